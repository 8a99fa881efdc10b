//! Finds the program that a campaign names.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use super::files::is_bare_name;

/// Names for one tool. If the name that is asked for is not on the PATH, another stands in.
const SYNONYMS: [&[&str]; 2] = [&["python3", "python"], &["cc", "gcc", "clang"]];

/// A command that starts in `folder`, with no shell. A bare name is looked for on the PATH, and any
/// other from `folder`. `python3`, `python` and `cc` are this system's Python and C compiler.
pub fn command(program: &str, arguments: Vec<OsString>, folder: &Path) -> Command {
    let mut command = if is_bare_name(program) {
        Command::new(installed_name(program))
    } else {
        Command::new(folder.join(program))
    };
    command.args(arguments).current_dir(folder);
    command
}

fn installed_name(name: &str) -> &str {
    let Some(synonyms) = SYNONYMS.iter().find(|synonyms| synonyms.contains(&name)) else {
        return name;
    };
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed =
        |name: &&str| std::env::split_paths(&path).any(|folder| folder.join(name).is_file());
    [name].into_iter().chain(synonyms.iter().copied()).find(is_installed).unwrap_or(name)
}
