//! Proposes the cases that a campaign runs. `docs/search.md` describes the strategies for users.
//!
//! The run loop asks a [`Generator`] for a [`Job`]. A worker turns the job into a case, runs it, and
//! hands back [`Feedback`]. `random` needs none. The other strategies are a blend of three searches:
//! tours test for many likely faults at once, the guided search climbs the score, and the coverage
//! search seeks the specification's extremes and boundaries.
//! A generator's cases depend only on the seed and on the order of the calls to it.
//!
//! | term | meaning |
//! |---|---|
//! | score | how near the SUT came to failing a test; infinite if it failed |
//! | coordinate | one number of a case that a search can move |
//! | climber | a coordinate search for the case with the highest score |
//! | trial | one case that a climber wants scored |
//! | variation | a case with a few random edits; the case it comes from is its *parent* |
//! | probe | what runs the specification alone, to learn a case's coverage without a test |
//! | plan | a search for one test's case that uses only the probe |
//! | wide test | one that may have waves, and more points and requests than *usual* |
//! | boundary | where a tiny move of a coordinate changes what the specification does |
//!
//! `coverage` defines features, goals, records and the archive. `hypotheses` is the fault model,
//! and `tour` builds the cases that test most of it. `black_box` searches where there is no model to plan on.

mod behaviour_edge;
mod black_box;
mod blend;
mod breadth;
mod climber;
mod coordinate;
mod coverage;
mod coverage_search;
mod eigenvalues;
mod extreme_search;
#[cfg(feature = "fuzz")]
mod fuzzer_bytes;
mod generator;
mod guided_search;
mod hypotheses;
mod job;
mod planner;
mod probe;
mod random;
mod random_parts;
mod random_wave;
mod rng;
mod strategy;
mod time_scales;
mod tour;
mod variation;

pub use coverage::{Coverage, Layout, Watcher};
#[cfg(feature = "fuzz")]
pub use fuzzer_bytes::decode;
pub use generator::{Generator, Streams};
pub use job::{Feedback, Job};
pub use probe::CoverageProbe;
#[cfg(test)]
pub use random::random_case;
pub use random::{random_delays, sample_cases};
pub use rng::{fresh_seed, stream};
pub use strategy::{Strategy, generator};
pub use time_scales::time_scales;
pub use tour::Course;
