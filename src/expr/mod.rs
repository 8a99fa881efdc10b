//! The expression language: text is parsed once, joined into one graph, and run as flat programs.
//!
//! Every kink and jump in an expression (a comparison, `abs`, `floor`, a table's breakpoint) comes
//! from a [`Switch`]. With the switches frozen an expression is smooth, which is what lets the
//! simulator find the times at which one flips.

mod approximate;
mod enclosure;
mod fused;
mod graph;
mod interval;
mod lower;
mod op;
mod parse;
mod program;
mod table;
#[cfg(test)]
mod tests;

pub use approximate::{Approximate, Zone};
pub use enclosure::{DEGREE, Enclosure};
pub use fused::Fused;
pub use graph::{Graph, Id};
pub use interval::Interval;
pub use lower::{Names, is_reserved};
pub use op::{Function, Number, Op, Switch};
pub use parse::{Expression, is_name, tokens};
pub use program::Program;
pub use table::TableFile;
