//! MAT files.
//!
//! `version_4` and `version_5` turn the bytes into MATLAB's values. A result of Dymola or OpenModelica
//! has a fixed layout, which `result_file` knows. In any other file, a `workspace`, the signals have to
//! be found: each belongs to a *clock*, the time vector that is as long as it is.

#[cfg(feature = "mat")]
mod elements;
mod numbers;
mod result_file;
mod source;
#[cfg(test)]
mod tests;
mod timed_matrix;
mod value;
mod version_4;
#[cfg(feature = "mat")]
mod version_5;
mod walk;
mod workspace;
#[cfg(all(test, feature = "mat"))]
mod workspace_tests;

pub use version_4::has_signature as is_version_4;

use super::diagnostic::Diagnostic;
use super::read_options::ReadOptions;
use super::text;
use crate::trace::Trace;

/// Whether the bytes start as a MAT file of version 5 to 7 does. Its header has free text, and ends
/// in a version and a mark of the byte order.
pub fn is_version_5(bytes: &[u8]) -> bool {
    matches!(bytes.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"))
        || bytes.starts_with(b"MATLAB 5.0 MAT-file")
}

/// The same for version 7.3, which is HDF5 behind such a header.
pub fn is_version_7_3(bytes: &[u8]) -> bool {
    matches!(bytes.get(124..128), Some(b"\0\x02IM" | b"\x02\0MI"))
        || bytes.starts_with(b"MATLAB 7.3 MAT-file")
}

pub fn read_version_4(
    bytes: &[u8],
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, String> {
    let matrices = version_4::parse(bytes)?;
    if matrices.iter().any(|matrix| result_file::is_mark(matrix.name)) {
        return result_file::read(matrices, options);
    }
    let variables = matrices.iter().map(|matrix| (text::decode(matrix.name, None), matrix.value()));
    workspace::read(&variables.collect(), options, warnings)
}

#[cfg(feature = "mat")]
pub fn read_version_5(
    bytes: &[u8],
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, String> {
    let file = version_5::File::unpack(bytes)?;
    let variables = file.variables()?;
    if variables.iter().any(|(name, _)| result_file::is_mark(name.as_bytes())) {
        return Err("this is a Dymola or OpenModelica result in a later MAT version; read the file that the simulator wrote, or save it with `-v4`".into());
    }
    workspace::read(&variables, options, warnings)
}
