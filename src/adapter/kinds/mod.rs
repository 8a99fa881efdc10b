//! The kinds of system, one to a file or folder.

pub mod batch;
pub mod closed_loop;
pub mod command;
#[cfg_attr(not(feature = "fmi"), path = "fmu/disabled.rs")]
pub mod fmu;
pub mod library;
pub mod model;
pub mod python;
pub mod rust;
