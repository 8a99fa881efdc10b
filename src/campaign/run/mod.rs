//! The run loop: generate a case, have it judged, and shrink it if it fails.

mod coverage_probe;
mod deadline;
mod failure;
mod progress;
mod single_case;
mod time_scales;
mod totals;
mod watched_model;
mod whole_campaign;
mod workers;

pub use single_case::interrupted;
