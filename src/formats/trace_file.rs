//! The one way in for trace files, whatever their format.

use std::io::Read;
use std::path::Path;

use super::diagnostic::Diagnostic;
use super::read_options::ReadOptions;
use super::signature::{self, Format, SIGNATURE_BYTES};
use super::{mat, open, table, text};
use crate::error::{Error, Result};
use crate::trace::Trace;

const MAX_FILE_BYTES: u64 = 4 << 30;

impl Trace {
    /// Reads a trace from a table such as a CSV file, a MAT file, an Excel workbook or an MDF 4
    /// file. The format is told from the content.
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

    pub(super) fn of_input(
        path: &Path,
        input: &mut dyn Read,
        options: &ReadOptions<'_>,
    ) -> Result<Self> {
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

fn read_any_format(
    input: &mut dyn Read,
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, Diagnostic> {
    let mut bytes = Vec::new();
    input.take(SIGNATURE_BYTES).read_to_end(&mut bytes).map_err(Diagnostic::unreadable)?;
    let format = signature::identify(&bytes)?;
    // Only text is streamed.
    if format != Format::Text {
        input.read_to_end(&mut bytes).map_err(Diagnostic::unreadable)?;
    }
    match format {
        Format::Text => {
            let input = text::unmarked(bytes.as_slice().chain(input));
            table::read(input.map_err(Diagnostic::unreadable)?, options, warnings)
        }
        Format::Mat4 => Ok(mat::read_version_4(&bytes, options, warnings)?),
        #[cfg(feature = "mat")]
        Format::Mat5 => Ok(mat::read_version_5(&bytes, options, warnings)?),
        #[cfg(not(feature = "mat"))]
        Format::Mat5 => Err("MAT files of version 5 to 7 need the Cargo feature `mat`".into()),
        #[cfg(feature = "mdf")]
        Format::Mdf4 => Ok(super::mdf::read(&bytes, options, warnings)?),
        #[cfg(not(feature = "mdf"))]
        Format::Mdf4 => Err("MDF files need the Cargo feature `mdf`".into()),
        #[cfg(feature = "excel")]
        Format::Zip => super::workbook::read(&bytes, options, warnings),
        #[cfg(not(feature = "excel"))]
        Format::Zip => Err("workbooks need the Cargo feature `excel`".into()),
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
