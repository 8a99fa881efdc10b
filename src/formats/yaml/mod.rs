//! YAML files, read strictly and with the position of every value.
//!
//! The reader is our own, on top of saphyr-parser's events, because serde_yaml cannot do three things
//! that users' files need:
//!
//! - A mistake found long after parsing, such as an unknown name in an expression, still needs its line
//!   and column. serde_yaml's values have no positions.
//! - A tag must be refused. YAML reads `guard: ! open` as `open`, which would flip the guard.
//! - The limits on nesting and on what aliases expand to must be ours, with messages that state them.
//!
//! serde_yaml writes our scalars, and `formats::second_reader` holds our reader against it.

mod de;
mod document;
mod parser;
mod quote;
#[cfg(test)]
mod schema;
mod shapes;
mod tree;

pub use document::Document;
pub use quote::scalar;
#[cfg(test)]
pub use schema::schema;
pub use shapes::{Form, Format, OneOrMore, Span, Text};
