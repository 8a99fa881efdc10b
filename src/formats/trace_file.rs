//! The one way in for trace files, whatever their format.

use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;

use super::{DateOrder, Decimal, file, mat, table, text};
use crate::error::{Error, Result};
use crate::trace::{Pattern, TimeUnit, Trace};

const LARGEST_FILE: u64 = 4 << 30;
/// Aliases and arrays let a small file stand for many values, so these have a limit of their own.
const MOST_VALUES: usize = 1 << 29;

/// What the user has said about a file. The rest is found out from the file.
#[derive(Clone, Default)]
pub struct Reading<'a> {
    /// A name, or a position counted from 1.
    pub time_column: Option<String>,
    /// Times in this unit are turned into seconds.
    pub time_unit: Option<TimeUnit>,
    pub decimal: Option<Decimal>,
    pub dates: Option<DateOrder>,
    /// For lines that are not UTF-8.
    pub code_page: Option<&'static Encoding>,
    /// The names of the columns, for a file without a header.
    pub columns: Vec<String>,
    /// Columns that hold text even where it looks like a number.
    pub text: Vec<Pattern>,
    /// Whether a signal need not be read.
    pub skip: Option<&'a (dyn Fn(&str) -> bool + Sync)>,
}

impl Reading<'_> {
    pub(super) fn skips(&self, name: &str) -> bool {
        self.skip.is_some_and(|skip| skip(name))
    }
}

/// Something to say about a file: why it cannot be read, or a warning.
#[derive(Debug, Clone)]
pub struct Remark {
    line: Option<u64>,
    text: String,
}

impl Remark {
    pub fn at(line: u64, text: impl Into<String>) -> Self {
        Self { line: Some(line), text: text.into() }
    }

    /// Gives it a line unless it has one.
    pub fn or_at(self, line: u64) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    fn about(&self, path: &Path) -> String {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        format!("{}{line}: {}", path.display(), self.text)
    }
}

impl<T: Into<String>> From<T> for Remark {
    fn from(text: T) -> Self {
        Self { line: None, text: text.into() }
    }
}

pub fn check_size(rows: usize, signals: usize) -> Result<(), String> {
    if rows.saturating_mul(signals) <= MOST_VALUES {
        return Ok(());
    }
    Err(format!(
        "{signals} signals of {rows} rows are over the limit of {MOST_VALUES} values; pick some with --signal"
    ))
}

impl Trace {
    /// Reads a trace from a table such as a CSV file, or from a MAT v4 result file.
    ///
    /// # Errors
    /// If the file cannot be read, is not a trace, or is ambiguous. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref(), &Reading::default())
    }

    pub(crate) fn read(path: &Path, reading: &Reading<'_>) -> Result<Self> {
        Self::of_input(path, &mut file::open(path, LARGEST_FILE)?, reading)
    }

    /// `path` is only the name that messages give.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn of_bytes(path: &Path, mut bytes: &[u8]) -> Result<Self> {
        Self::of_input(path, &mut bytes, &Reading::default())
    }

    fn of_input(path: &Path, input: &mut dyn Read, reading: &Reading<'_>) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut trace = by_format(input, reading, &mut warnings)
            .map_err(|remark| Error::input(remark.about(path)))?;
        if let Some(unit) = reading.time_unit {
            let stated = trace.time_unit().filter(|&stated| stated != unit);
            if trace.convert_to_seconds(unit)
                && let Some(stated) = stated
            {
                let text =
                    format!("the file says its times are in {stated}; they are read as {unit}");
                warnings.push(text.into());
            }
        }
        let (first, last) = trace.ends();
        if !(last - first).is_finite() {
            return Err(Error::in_file(path, "the times are too far apart to compute with"));
        }
        trace.metadata_mut().warnings = warnings.iter().map(|remark| remark.about(path)).collect();
        trace.drop_empty_metadata();
        Ok(trace)
    }
}

/// The format is told by the first bytes, since file names mislead.
fn by_format(
    input: &mut dyn Read,
    reading: &Reading<'_>,
    warnings: &mut Vec<Remark>,
) -> Result<Trace, Remark> {
    let mut start = Vec::new();
    input.take(32).read_to_end(&mut start).map_err(|e| file::unreadable(&e))?;
    let others: [(&[u8], &str); 8] = [
        (b"MATLAB 5", "a MAT file of version 5 to 7; only version 4 is read"),
        (b"MATLAB 7", "a MAT file of version 7.3; only version 4 is read"),
        (b"PK\x03\x04", "a workbook or a zip archive; save the table as CSV"),
        (b"\xD0\xCF\x11\xE0", "a workbook; save the table as CSV"),
        (b"\x1F\x8B", "compressed with gzip; unpack it"),
        (b"\x89HDF", "an HDF5 file; export it as CSV"),
        (b"PAR1\x15", "a Parquet file; export it as CSV"),
        (b"version https://git-lfs", "a Git LFS pointer; fetch the file with `git lfs pull`"),
    ];
    if let Some((_, what)) = others.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(format!("this is {what}").into());
    }
    let mut input = start.as_slice().chain(input);
    if mat::starts(&start) {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(|e| file::unreadable(&e))?;
        Ok(mat::read(&bytes, reading)?)
    } else {
        let input = text::unmarked(input).map_err(|e| file::unreadable(&e))?;
        table::read(input, reading, warnings)
    }
}
