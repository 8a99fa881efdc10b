//! What running an FMU needs from the platform.

mod logger;
mod paths;

pub use libc::{calloc, free};
pub use logger::{LogSink, fmi2_logger};
pub use paths::{file_uri, fmi2_binary, fmi3_binary, folder_bytes};

pub use super::platform::fmi::{create_executable, symlink};
