//! Everything that differs between operating systems, behind one portable interface.
//!
//! The files in this folder are portable. A platform has a folder of its own, which must supply
//! the names that are re-exported from `platform` below.

#[cfg(feature = "fuzz")]
mod fuzzer_counters;
#[cfg(feature = "cli")]
mod interrupt;
mod shared_object;

#[cfg(unix)]
mod unix;
#[cfg(unix)]
use unix as platform;

#[cfg(feature = "fuzz")]
pub use fuzzer_counters::set_fuzzer_counter;
#[cfg(feature = "cli")]
pub use interrupt::InterruptWatch;
pub use platform::child::{Child, Stream, describe_exit};
pub use platform::files::{UnnamedFile, is_bare_name};
#[cfg(feature = "fmi")]
pub use platform::fmi;
pub use platform::own_process::{own_executable, parent_id, take_standard_streams};
pub use platform::shell::{shell_command, shell_path};
pub use shared_object::{SharedObject, c_text};
