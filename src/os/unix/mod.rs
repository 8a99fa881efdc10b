//! Linux and macOS.

pub mod child;
pub mod files;
#[cfg(feature = "fmi")]
pub mod fmi;
pub mod library;
pub mod own_process;
mod process_tree;
pub mod programs;
pub mod shell;
