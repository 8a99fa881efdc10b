//! The fault model: the many ways in which a SUT may differ from its specification, and which of
//! them a run puts to the test.
//!
//! No faulty model is ever built. A hypothesis names a situation, such as "this transition, while
//! that input is in this part of its range", and claims that the SUT goes wrong in it. A [`Tracker`]
//! reads the situations off one run of the specification, and a [`Tally`] counts the tests of each.
//!
//! | term | meaning |
//! |---|---|
//! | event | a transition fires, a switch flips up or down, or the tester moves an input up or down |
//! | facet | one coarse fact about a state: a mode, the value of a switch, or the region of a quantity |
//! | stimulus | what the tester does at one instant. It may hide what went wrong before it |
//! | worth | how much a test of a hypothesis is worth. It falls with each test that it has had |

mod bins;
mod credit;
mod facets;
mod history;
mod hypothesis;
mod lengths;
mod memory;
mod sites;
mod situation;
mod tally;
mod tracker;

pub use credit::{Emphasis, Valuation};
pub use history::PastEvent;
pub use hypothesis::FaultKind;
pub use lengths::Lengths;
pub use sites::{Sites, WatchedSwitch};
pub use tally::Tally;
pub use tracker::Tracker;
