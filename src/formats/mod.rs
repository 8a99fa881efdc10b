//! Users' files: bytes to values and back.

mod atomic;
mod budget;
mod case_file;
pub mod csv;
mod diagnostic;
mod generate_file;
pub mod infinite_as_null;
mod interface_file;
#[cfg(all(test, feature = "excel", feature = "mat", feature = "mdf"))]
mod library_tests;
mod line_set;
mod mat;
#[cfg(feature = "mdf")]
mod mdf;
mod open;
mod read_options;
mod recording;
#[cfg(any(test, fuzzing))]
pub mod second_reader;
mod signature;
mod table;
#[cfg(test)]
mod testing;
pub mod text;
mod trace_file;
#[cfg(feature = "excel")]
pub mod workbook;
pub mod yaml;

pub use atomic::write_atomically;
#[cfg(test)]
pub use case_file::CaseFile;
pub use generate_file::GenerateFile;
pub use interface_file::{ActionsFile, InterfaceFile, VariableFile};
pub use line_set::LineSet;
pub use open::read_text;
pub use read_options::{DateOrder, Decimal, Gaps, InMemory, ReadOptions};
