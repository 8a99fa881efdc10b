//! Names the pipes that are read from a child process.

/// One of a child's two output streams.
#[derive(Debug, Clone, Copy)]
pub enum Stream {
    Stdout,
    Stderr,
}
