//! Builds long, busy cases that each test many hypotheses of the fault model.
//!
//! A tour is made from its start to its end, while the specification runs. Several walkers each
//! try a short script from their own states. One whose script is over goes on from a copy of a
//! walker that has earned more. So each stretch of a tour is the best of many tries, at the cost of
//! one run for each walker.
//!
//! | term | meaning |
//! |---|---|
//! | tour | a case that is built in this way |
//! | course | what all tours of a campaign have in common |
//! | walker | a case in the making, with the specification's run up to its end |
//! | script | what a walker does next: stimuli, each with a wait after it |
//! | round | the steps after which the walkers are compared |
//! | landmark | a transition that changes a mode or has an output action |
//! | theme, focus | the kind of fault, and the transition, that a tour is mostly for |
//! | approach | the start of an earlier tour, up to a transition that it reached |

mod beam;
mod course;
mod draft;
mod firings;
mod improviser;
mod plan;
mod script;
mod threshold;
mod tour_search;
mod walker;

pub use course::Course;
pub use plan::{TourFindings, TourPlan};
pub use tour_search::TourSearch;
