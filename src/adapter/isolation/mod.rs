//! Runs a C library or an FMU in a child process, the *host*, so that its globals are its own and
//! its crashes are verdicts.
//!
//! The host is this same executable, taken over before its `main`. So isolation works in any
//! program that uses the library, a test binary included. Under Python the executable is the
//! interpreter, so the package names a command that loads this crate and serves.

mod handshake;
mod host;
mod job;
mod parent;
mod reply;
mod reply_buffer;
mod request;

pub use job::NativeCode;
pub use parent::start_host;
#[cfg(feature = "python")]
pub use {handshake::set_host_command, host::serve_as_host};
