//! Linux and macOS.

pub mod child;
pub mod files;
#[cfg(feature = "fmi")]
pub mod fmi;
pub mod own_process;
pub mod process_group;
pub mod shell;
