//! The one way in for trace files, whatever their format.

use std::io::Read;
use std::path::Path;

use super::diagnostic::Diagnostic;
use super::read_options::ReadOptions;
use super::{mat, open, table, text};
use crate::error::{Error, Result};
use crate::trace::Trace;

const MAX_FILE_BYTES: u64 = 4 << 30;
/// Enough bytes for the longest of [`OTHER_FORMATS`], and for the header of a MAT v4 matrix.
const SIGNATURE_BYTES: u64 = 32;
/// The first bytes of files that people take for traces, and what to tell them.
const OTHER_FORMATS: [(&[u8], &str); 8] = [
    (b"MATLAB 5", "a MAT file of version 5 to 7; only version 4 is read"),
    (b"MATLAB 7", "a MAT file of version 7.3; only version 4 is read"),
    (b"PK\x03\x04", "a workbook or a zip archive; save the table as CSV"),
    (b"\xD0\xCF\x11\xE0", "a workbook; save the table as CSV"),
    (b"\x1F\x8B", "compressed with gzip; unpack it"),
    (b"\x89HDF", "an HDF5 file; export it as CSV"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the file with `git lfs pull`"),
];

impl Trace {
    /// Reads a trace from a table such as a CSV file, or from a MAT v4 result file.
    ///
    /// # Errors
    /// If the file cannot be read, is not a trace, or is ambiguous. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref(), &ReadOptions::default())
    }

    /// As [`Self::load`], with what the user has said about the file.
    pub(crate) fn read(path: &Path, options: &ReadOptions<'_>) -> Result<Self> {
        if let Some(table) = &options.in_memory {
            return table.read(options).map_err(|cause| Error::in_file(path, cause));
        }
        Self::of_input(path, &mut open::open(path, MAX_FILE_BYTES)?, options)
    }

    /// `path` is only the name that messages give.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn of_bytes(path: &Path, mut bytes: &[u8]) -> Result<Self> {
        Self::of_input(path, &mut bytes, &ReadOptions::default())
    }

    fn of_input(path: &Path, input: &mut dyn Read, options: &ReadOptions<'_>) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut trace = read_any_format(input, options, &mut warnings)
            .map_err(|diagnostic| diagnostic.into_error(path))?;
        if let Some(unit) = options.time_unit {
            let stated = trace.time_unit().filter(|&stated| stated != unit);
            let is_converted = trace.convert_to_seconds(unit);
            if is_converted && let Some(stated) = stated {
                let text =
                    format!("the file says its times are in {stated}; they are read as {unit}");
                warnings.push(text.into());
            }
        }
        let (first, last) = trace.ends();
        if !(last - first).is_finite() {
            return Err(Error::in_file(path, "the times are too far apart to compute with"));
        }
        trace.metadata_mut().warnings =
            warnings.iter().map(|warning| warning.message(path)).collect();
        trace.drop_empty_metadata();
        Ok(trace)
    }
}

/// The format is told by the first bytes, since file names mislead.
fn read_any_format(
    input: &mut dyn Read,
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, Diagnostic> {
    let mut start = Vec::new();
    input.take(SIGNATURE_BYTES).read_to_end(&mut start).map_err(Diagnostic::unreadable)?;
    if let Some((_, what)) = OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(format!("this is {what}").into());
    }
    let mut input = start.as_slice().chain(input);
    if mat::has_signature(&start) {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(Diagnostic::unreadable)?;
        Ok(mat::read(&bytes, options)?)
    } else {
        let input = text::unmarked(input).map_err(Diagnostic::unreadable)?;
        table::read(input, options, warnings)
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error as _;
    use std::io;

    use super::*;

    #[test]
    fn an_error_of_io_is_kept_as_the_source() {
        let folder = tempfile::tempdir().unwrap();
        let missing = Trace::load(folder.path().join("absent.csv")).unwrap_err();
        let source = missing.source().unwrap().downcast_ref::<io::Error>().unwrap();
        assert_eq!(source.kind(), io::ErrorKind::NotFound);

        let half_a_character = Trace::of_bytes(Path::new("t.csv"), b"\xFF\xFEa\0b").unwrap_err();
        assert!(half_a_character.source().unwrap().is::<io::Error>());
    }
}
