//! The expression language of models.
//!
//! Text is parsed to postfix order (`parse`) and lowered (`lower`, `table`) into one [`Graph`] for
//! the whole model, in which equal subexpressions are one node. A [`Program`] is the flat list of
//! operations that computes some of the nodes. It runs on any [`Number`]: plain `f64`, an
//! [`Approximate`] value at an instant, or an [`Interval`] or [`Enclosure`] over a span of time.
//!
//! - A **register** is the place of a node's value while a program runs. A node's [`Id`] is its
//!   index.
//! - A **switch** ([`Switch`]) is a node whose value is a step function of its argument. Every kink
//!   and jump in an expression (a comparison, `abs`, `floor`, a table's breakpoint) comes from one.
//!   It **flips** when its value changes.
//! - A switch is **frozen** when its register is kept as it is, whatever its argument does. With
//!   all switches frozen an expression is smooth, so a solver can integrate it and look for the
//!   first flip.

mod cursor;
mod enclosure;
mod fused;
mod graph;
mod interval;
mod lower;
mod op;
pub mod order;
mod parse;
mod program;
mod rounding_error;
mod table;
#[cfg(test)]
mod tests;
mod tokens;

pub use cursor::{Cursor, with_place};
pub use enclosure::{DEGREE, Enclosure};
pub use fused::Fused;
pub use graph::{Graph, Id};
pub use interval::Interval;
pub use lower::{Names, is_reserved};
pub use op::{Function, Number, Op, Switch};
pub use parse::{DelayCall, Expression};
pub use program::{Program, Readers};
pub use rounding_error::{Approximate, StableRange};
pub use table::TableFile;
pub use tokens::{first_token, is_name, tokens};
