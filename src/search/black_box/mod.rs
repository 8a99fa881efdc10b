//! Searches a system of which nothing is known but its runs, so that every run counts.
//!
//! It opens with corners and switching inputs. Then each test is aimed at one goal, by one of a few
//! tactics, most of which fit a surrogate to the runs so far.
//!
//! | term | meaning |
//! |---|---|
//! | goal | one way for a test to fail, or an extreme of an output |
//! | condition, margin | a goal is reached when each of its conditions has a negative margin |
//! | reading | the margins and the sampled outputs of one test |
//! | channel | a parameter, a signal or an input action that cases may vary |
//! | tactic | a way to get a case from the runs so far |
//! | spread | how much a margin has varied over those runs; the unit in which margins are compared |

mod cholesky;
mod convolution;
mod domain;
mod features;
mod generator;
mod history;
mod kriging;
mod margin_model;
mod mending;
mod moves;
mod opening;
mod push;
mod range_end;
mod response_model;
mod search;
mod stretches;
mod tactic;
#[cfg(test)]
mod tests;
mod varying_lag;

pub use generator::with_black_box_search;
