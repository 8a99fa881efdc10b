//! Users' files: bytes to values and back.

mod atomic;
mod case_file;
pub mod csv;
mod file;
pub mod infinite_as_null;
mod mat;
mod table;
pub mod text;
mod trace_file;
pub mod yaml;

pub use atomic::write_atomically;
pub use case_file::{CaseFile, position};
pub use file::read_text;
pub use table::{DateOrder, Decimal};
pub use trace_file::Reading;
