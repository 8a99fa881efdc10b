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
        let Some(place) = self.place_of_compiler_output() else { return filled.run() };
        let output = Path::new(&filled.argv[place]);
        let cannot_write =
            |error| Fault::unavailable(format!("cannot write {}: {error}", output.display()));
        let target = self.folder.join(output);
        let folder = target.parent().unwrap_or(&self.folder);
        // No compiler makes it, and there is no portable command that does.
        std::fs::create_dir_all(folder).map_err(cannot_write)?;
        if !self.argv[place].ends_with("{dll}") {
            return filled.run();
        }
        // Another campaign may be loading the library, so it is built aside and replaced in one step.
        let aside = tempfile::tempdir_in(folder).map_err(cannot_write)?;
        let draft = output
            .with_file_name(aside.path().file_name().unwrap_or_default())
            .join(output.file_name().unwrap_or_default());
        let mut redirected = filled.clone();
        redirected.argv[place] = os::with_slashes(&draft);
        redirected.run()?;
        os::replace_file(&self.folder.join(draft), &target).map_err(cannot_write)
    }

    fn run(&self) -> Result<(), Fault> {
        Process::run(&mut self.command(|argument| argument.into()), self.timeout).map(drop)
    }

    /// Which word names the file that it writes, if it is the C compiler.
    fn place_of_compiler_output(&self) -> Option<usize> {
        let place = self.argv.iter().position(|word| word == "-o")? + 1;
        (self.argv[0] == "cc" && place < self.argv.len()).then_some(place)
    }
}
