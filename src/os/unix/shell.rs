//! Quotes commands for the user to paste into a shell.

use std::path::Path;

/// A path as one word of a shell command, which no program takes for a flag.
pub fn shell_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
    shlex::try_quote(&text).map_or_else(|_| text.clone(), Into::into)
}

/// How to start the program that was started as `name`.
pub fn shell_program(name: &Path) -> String {
    shell_path(name)
}

/// A command that a shell splits into just these words. `None` if one of them holds a NUL.
pub fn shell_command(words: &[String]) -> Option<String> {
    shlex::try_join(words.iter().map(String::as_str)).ok()
}
