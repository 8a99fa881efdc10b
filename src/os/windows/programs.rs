//! Finds the program that a campaign names.

use std::env::consts::ARCH;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::files::{ascii_form, is_bare_name};
use crate::os::msvc_flags;

/// A command that starts in `folder`, with no shell. A bare name is looked for on the PATH, and any
/// other from `folder`; either may lack its `.exe` or `.bat`. `python3`, `python` and `cc` are this
/// system's Python and C compiler.
pub fn command(program: &str, mut arguments: Vec<OsString>, folder: &Path) -> Command {
    let tool = match program {
        "python3" | "python" => python(),
        "cc" => c_compiler(&mut arguments),
        _ => None,
    };
    let mut command = tool.unwrap_or_else(|| {
        let name = if is_bare_name(program) { program.into() } else { folder.join(program) };
        Command::new(which::which(&name).unwrap_or(name))
    });
    // Python would read and write its pipes in the system's code page.
    if std::env::var_os("PYTHONIOENCODING").is_none() {
        command.env("PYTHONIOENCODING", "utf-8");
    }
    command.args(arguments).current_dir(folder);
    command
}

/// `python` comes first, as the only name that a virtual environment has.
fn python() -> Option<Command> {
    // Unless Python came from the Store, the programs of these names there only advertise it.
    let is_of_the_store =
        |path: &PathBuf| path.parent().is_some_and(|p| p.ends_with("WindowsApps"));
    let candidates = ["python", "python3", "py"].into_iter().flat_map(which::which_all).flatten();
    candidates.min_by_key(is_of_the_store).map(Command::new)
}

/// Also rewrites the arguments, which are GCC's, for the compiler that is found.
fn c_compiler(arguments: &mut Vec<OsString>) -> Option<Command> {
    if let Ok(gcc) = which::which("cc").or_else(|_| which::which("gcc")) {
        let mut gcc = Command::new(gcc);
        // Its assembler and its linker open their temporary files by the code page.
        gcc.envs(ascii_form(&std::env::temp_dir()).map(|folder| ("TMP", folder)));
        return Some(gcc);
    }
    // It is found outside a developer's prompt too, with the variables that it needs.
    if let Some(cl) = find_msvc_tools::find(ARCH, "cl.exe") {
        let words: Vec<String> = arguments.iter().map(|word| word.display().to_string()).collect();
        *arguments = msvc_flags::translate(&words).into_iter().map(Into::into).collect();
        return Some(cl);
    }
    let clang = which::which("clang").ok()?;
    arguments.retain(|word| word != "-fPIC" && word != "-lm");
    Some(Command::new(clang))
}
