//! Searches the runs of a model with choices for one that is close to an observed trace.
//!
//! The search keeps a bounded set of candidate runs, so its cost grows with the length of the test
//! and not with the number of choices. The candidates advance step by step, split where the model
//! has a choice, and are dropped when they violate the relation. The search widens in stages, each
//! only if the last has lost the trace: it follows the observed jumps, then tries firing at every
//! step, then between steps, and then does so again with more candidates.
//!
//! | term | meaning |
//! |---|---|
//! | witness | a run of the model that is close to the observed trace |
//! | choice | a transition that may fire or not, with the time at which a run fires it |
//! | candidate | a run so far that might become the witness |
//! | beam | the candidates that advance together; its *width* is how many it may keep |
//! | lost | a beam has lost the trace when each of its candidates has a violation, or has halted |
//! | misfit | a candidate's distance from the observed trace at equal times, which ranks it |
//! | guess | a choice for which nothing observed speaks |
//! | retime | to move a candidate's choices to times between the steps |

mod beam;
mod candidate;
mod choices;
mod history;
mod numbering;
mod observation;
mod prune;
mod retime;
mod search;
mod setup;
mod shared_list;

pub use candidate::Witness;
pub use observation::Observation;
pub use search::{CANDIDATES, WitnessSearch};
pub use setup::SearchSetup;
