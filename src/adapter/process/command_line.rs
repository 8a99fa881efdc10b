//! A program that a campaign names.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use super::supervised::Process;
use crate::adapter::fault::Fault;
use crate::os;

/// A program with its arguments, and the folder that it starts in. `argv` must not be empty.
#[derive(Debug, Clone)]
pub struct CommandLine {
    pub argv: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl CommandLine {
    /// The command, with each argument passed through `rewrite`. No shell is involved.
    pub fn command(&self, rewrite: impl Fn(&str) -> OsString) -> Command {
        let name = &self.argv[0];
        // A bare name is looked for on the PATH.
        let program = if os::is_bare_name(name) { name.into() } else { self.folder.join(name) };
        let mut command = Command::new(program);
        command.args(self.argv[1..].iter().map(|argument| rewrite(argument)));
        command.current_dir(&self.folder);
        command
    }

    /// Runs it to its end, and returns the end of its log.
    pub fn run(&self) -> Result<String, Fault> {
        Process::run(&mut self.command(|argument| argument.into()), self.timeout)
    }
}
