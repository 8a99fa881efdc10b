//! Traces, and the interfaces that they are recorded at.

mod action;
mod allowances;
mod columns;
mod grid;
mod interface;
mod metadata;
mod names;
mod parts;
mod rows;
mod series;
mod time_base;
mod time_unit;
mod variable;

pub(crate) use action::{Action, Origin};
pub use grid::{BOUNDARY_TOLERANCE, Grid};
pub use interface::Interface;
pub use metadata::{BILLION, TimeBase};
pub use names::{Namesakes, Pattern};
pub(crate) use rows::Allowances;
pub use rows::Trace;
pub use series::{NOT_SAMPLED, Series, state_value};
pub use time_unit::TimeUnit;
pub use variable::{Kind, Output, Variable};
