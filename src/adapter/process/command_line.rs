//! A program that a campaign names.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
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
        let arguments = self.argv[1..].iter().map(|argument| rewrite(argument));
        os::command(&self.argv[0], arguments.collect(), &self.folder)
    }

    /// Runs it to its end as a `build`, with the placeholders of this system filled in.
    pub fn build(&self) -> Result<(), Fault> {
        let argv = self.argv.iter().map(|word| os::fill_placeholders(word)).collect();
        let filled = Self { argv, ..self.clone() };
        if let Some(folder) = filled.compiler_output().and_then(Path::parent) {
            // No compiler makes it, and there is no portable command that does. If this fails,
            // the compiler says so.
            let _ = std::fs::create_dir_all(self.folder.join(folder));
        }
        Process::run(&mut filled.command(|argument| argument.into()), self.timeout).map(drop)
    }

    /// The file that it writes, if it is the C compiler.
    fn compiler_output(&self) -> Option<&Path> {
        let output = self.argv.iter().skip_while(|word| *word != "-o").nth(1);
        output.filter(|_| self.argv[0] == "cc").map(Path::new)
    }
}
