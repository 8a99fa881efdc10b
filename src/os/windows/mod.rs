//! Windows 10 and later, with Microsoft's toolchain or GNU's.

mod c_streams;
pub mod child;
mod ffi;
pub mod files;
#[cfg(feature = "fmi")]
pub mod fmi;
mod job;
pub mod library;
pub mod own_process;
mod pipe;
mod process_tree;
pub mod programs;
pub mod shell;
