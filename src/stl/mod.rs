//! Signal temporal logic: requirements as formulas, and their verdicts on traces.
//!
//! Text is parsed (`syntax`, `parse`) and its names are looked up (`compile`), which gives
//! [`Formulas`]. An [`Evaluation`] works out each part of one formula as a function of dense time
//! (`signal`), from the comparisons (`atom`) up through the temporal operators (`temporal`). The
//! verdict, the reason for a failure (`explain`) and the score for a search (`guidance`) are all
//! read from those functions. `docs/requirements.md` defines the meaning.

mod arithmetic;
mod atom;
#[cfg(any(test, fuzzing))]
pub mod brute_force;
mod compile;
mod evaluate;
mod explain;
mod formula;
mod goals;
mod guidance;
mod margins;
mod order;
mod parse;
mod position;
mod record;
mod scope;
mod signal;
mod spelling;
mod syntax;
mod temporal;
#[cfg(test)]
mod tests;
mod timing;
mod value;
mod warnings;
mod window;

pub use atom::Units;
pub use evaluate::{Answer, Evaluation};
pub use explain::Explanation;
pub use formula::{Formulas, Horizon};
pub use guidance::search_score;
pub use margins::Margin;
pub use record::{Ending, Record};
pub use scope::{Meaning, Scope};
pub use syntax::{Mistake, Syntax};
pub use timing::Timing;
pub use warnings::warnings;
