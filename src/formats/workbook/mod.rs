//! Excel workbooks.
//!
//! calamine parses the XML. The cells of one sheet are then spelt out as text, and read by the rules
//! of any other table.

mod archive;
mod cell_text;
mod read;
mod rows;
#[cfg(test)]
mod tests;
#[cfg(any(test, fuzzing))]
pub mod writer;

pub use read::read;
