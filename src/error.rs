//! Faults of the set-up. A fault of the system under test is a verdict, not an error.

use std::fmt::{self, Display};
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use crate::words::printable;

/// Why no verdict could be reached. The message names the file, the place and the cause.
///
/// Where another error lies behind it, such as one of I/O, [`source`](std::error::Error::source)
/// gives that error. The message is complete without it. Two errors are equal if their kinds and
/// messages are.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The source is only ever read, so a panic cannot leave it half changed.
    source: Option<Arc<AssertUnwindSafe<AnyError>>>,
}

pub(crate) type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// Whose problem an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an option is wrong. The command line exits with status 2.
    Input,
    /// A system would not start. The command line exits with status 3.
    Unavailable,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whose problem this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self { kind: ErrorKind::Input, message: message.to_string(), source: None }
    }

    pub(crate) fn unavailable(message: impl Display) -> Self {
        Self { kind: ErrorKind::Unavailable, message: message.to_string(), source: None }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::input(format!("{}: {cause}", path.display()))
    }

    /// The same error with one more line of explanation.
    pub(crate) fn with_note(mut self, note: impl Display) -> Self {
        self.message = format!("{}\n  {note}", self.message);
        self
    }

    /// The same error, with the one that lies behind it. The message does not change.
    pub(crate) fn caused_by(mut self, source: impl Into<AnyError>) -> Self {
        self.source = Some(Arc::new(AssertUnwindSafe(source.into())));
        self
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let source = self.source.as_deref()?;
        Some(&*source.0)
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.message == other.message
    }
}

impl Eq for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

// Tests end in `?` or `unwrap`, which print with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A mistake in a nested value, at a path of keys and list positions. It prints as its cause alone.
///
/// If the value came from a file, `Document::error` turns the path into a line and a column.
/// Otherwise [`Problem::into_error`] spells the path out.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    keys: Vec<String>,
    cause: String,
}

impl Problem {
    pub fn new(cause: impl Display) -> Self {
        Self { keys: Vec::new(), cause: cause.to_string() }
    }

    pub fn at(keys: &[&str], cause: impl Display) -> Self {
        Self::new(cause).under(keys)
    }

    /// The same problem, with `keys` put in front of its path.
    pub fn under(mut self, keys: &[&str]) -> Self {
        self.keys.splice(0..0, keys.iter().map(ToString::to_string));
        self
    }

    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The error for a value that was built in code: "signals.u.points[1]: the cause".
    pub fn into_error(self) -> Error {
        let mut path = String::new();
        for key in &self.keys {
            if key.parse::<usize>().is_ok() {
                path += &format!("[{key}]");
            } else {
                path += if path.is_empty() { "" } else { "." };
                path += &printable(key);
            }
        }
        let separator = if path.is_empty() { "" } else { ": " };
        Error::input(format!("{path}{separator}{}", self.cause))
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Problem {}

#[cfg(test)]
mod tests {
    use std::error::Error as _;
    use std::io;
    use std::panic::{RefUnwindSafe, UnwindSafe};

    use super::*;

    #[test]
    fn a_source_is_kept_and_changes_neither_message_nor_equality() {
        fn shareable<T: Clone + Eq + Send + Sync + UnwindSafe + RefUnwindSafe>(error: &T) -> T {
            error.clone()
        }
        let plain = Error::input("no luck");
        let caused = shareable(&plain.clone().caused_by(io::Error::from(io::ErrorKind::NotFound)));
        assert_eq!(caused, plain);
        assert_eq!(caused.to_string(), "no luck");
        assert!(plain.source().is_none());
        let source = caused.source().unwrap().downcast_ref::<io::Error>().unwrap();
        assert_eq!(source.kind(), io::ErrorKind::NotFound);
    }
}
