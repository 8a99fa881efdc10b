//! Searches the runs of a model with choices for one that is close to an observed trace.
//!
//! The search keeps a bounded set of candidate runs, so its cost grows with the length of the test
//! and not with the number of choices. The candidates advance step by step, split where the model
//! has a choice, and are dropped when they violate the relation. The search widens in stages, each
//! only if the last has lost the trace: it copies the observed jumps, then tries times near them, then
//! tries firing at every step, then between steps, and then does so again with more candidates.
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
//! | fit | to solve for the time in a step at which a choice leads to the observed row |
//! | stray | to be over ε from the observed trace at equal times, or to differ from it in actions |
//! | doomed | of a candidate with a row that is sure to be a violation, though it is not yet judged |
//! | retime | to move a candidate's choices to times between the steps |

mod beam;
mod candidate;
mod choices;
mod corridor;
mod fit;
mod history;
mod misfit;
mod numbering;
mod observation;
mod pool;
mod prune;
mod retime;
mod search;
mod setup;
mod shared_list;

pub use candidate::Witness;
pub use observation::Observation;
pub use search::{CANDIDATES, WitnessSearch};
pub use setup::SearchSetup;
