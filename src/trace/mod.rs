//! Traces, and the interfaces that they are recorded at.

mod action;
mod allowances;
mod from_columns;
mod grid;
mod interface;
mod metadata;
mod names;
mod series;
mod slicing;
mod time_base;
mod time_unit;
mod trace_type;
mod unit;
mod variable;

pub(crate) use action::{Action, Origin};
pub use grid::{BOUNDARY_TOLERANCE, Grid};
pub use interface::Interface;
pub use metadata::{BILLION, TimeBase};
pub use names::{Namesakes, Pattern, first_repeated, is_same_text};
pub use series::{NOT_SAMPLED, Series, state_index, state_value};
pub use time_unit::TimeUnit;
pub(crate) use trace_type::Allowances;
pub use trace_type::Trace;
pub use unit::{Conversion, Unit};
pub use variable::{Kind, Output, Variable};
