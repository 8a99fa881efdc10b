//! The parts of file names that a campaign leaves to the system that it runs on.

use std::env::consts::DLL_EXTENSION;

/// This system, as the FMI standard calls it.
pub const SYSTEM: &str = if cfg!(windows) {
    "windows"
} else if cfg!(target_os = "macos") {
    "darwin"
} else {
    "linux"
};

/// The folder in which an FMU of FMI 2 keeps this platform's binary: `linux64`, `win64`, `darwin64`.
pub fn fmi2_platform() -> String {
    format!("{}{}", if cfg!(windows) { "win" } else { SYSTEM }, usize::BITS)
}

/// Replaces `{dll}` by the extension of a shared library, and `{platform}` by the name of the
/// folder in which an FMU keeps its binary.
pub fn fill_placeholders(text: &str) -> String {
    text.replace("{dll}", DLL_EXTENSION).replace("{platform}", &fmi2_platform())
}
