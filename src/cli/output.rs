//! What a command gives back: standard output, standard error and the exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::error::{Error, ErrorKind, Result};
use crate::report::{Report, Verdict};

/// How a command prints its result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    /// One object, and nothing else on standard output.
    Json,
}

/// The exit status.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    /// Also the status of a command that judges nothing and has done its work.
    Pass = 0,
    Fail = 1,
    /// A file or a flag is wrong.
    WrongInput = 2,
    NoVerdict = 3,
}

impl Status {
    pub fn of_verdict(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Pass,
            Verdict::Fail => Self::Fail,
            Verdict::Inconclusive => Self::NoVerdict,
        }
    }

    pub fn of_error(error: &Error) -> Self {
        if error.kind() == ErrorKind::Input { Self::WrongInput } else { Self::NoVerdict }
    }

    pub fn exit_code(self) -> ExitCode {
        ExitCode::from(self as u8)
    }
}

/// Writes to standard output. A reader that has left, as `head` does, is no error.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(e) if e.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::input(format!("cannot write to standard output: {e}")))
        }
        _ => Ok(()),
    }
}

/// Writes `label: message` to standard error.
pub fn print_diagnostic(label: &str, message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}

/// Prints the JSON of a command that ended in an error. That error is the one to report, so a
/// failure to print is not.
pub fn print_error_as_json(error: &Error) {
    let _ = print(|out| Report::of_error(error).write_json(out));
}
