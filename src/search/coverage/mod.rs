//! What a run of the specification reaches, and what all the tests so far have reached.
//!
//! A [`Watcher`] turns one run into a [`Coverage`]: a set of features, and a peak for each goal. The
//! [`Archive`] holds the union of these over the tests, with the cases that added to it.
//!
//! | term | meaning |
//! |---|---|
//! | quantity | a state, output, input or parameter of the specification |
//! | switch | an operation with a jump in its result, such as a comparison; its *argument* is what it tests |
//! | feature | something that a run does or does not do, such as a transition; it has a *worth* |
//! | novelty | the worth of a run's features that no test has reached |
//! | goal | a number to make as large as can be, such as the stay in a mode |
//! | peak, record | the most that one run has reached for a goal, and the most that any has |

mod archive;
mod feature;
mod layout;
mod recorder;
mod run_coverage;

pub use archive::{Archive, Crossing};
pub use feature::{FeatureKind, action_sequences, hash};
pub use layout::Layout;
pub use recorder::Watcher;
pub use run_coverage::Coverage;
