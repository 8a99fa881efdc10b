//! Campaigns: what is tested and how, the run loop, and the cases that are saved.
//!
//! A [`Campaign`] is a value, made in code or read from a file. A [`Plan`] is a campaign that has been
//! checked, with its systems loaded and its oracles made. The run loop works from the plan.

mod control;
mod definition;
mod file;
mod harness;
mod plan;
#[cfg(feature = "proptest")]
mod proptest_cases;
mod run;
mod saved;
#[cfg(test)]
mod schema_tests;
mod setters;

pub use control::{Control, Event};
pub use definition::{Campaign, GivenSystem};
#[cfg(fuzzing)]
pub use file::CampaignFile;
pub use file::SideFile;
pub use harness::Harness;
pub use plan::{Plan, Role, Side, SystemAlone, fixed_parameters};
pub use saved::case_files;
