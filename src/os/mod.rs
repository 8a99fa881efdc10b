//! Everything that differs between operating systems, behind one portable interface.
//!
//! The files in this folder are portable. `unix` and `windows` have the same modules, and one of
//! the two is the `platform`. The rest of the crate uses only the names that are re-exported here.

#[cfg(feature = "fmi")]
pub mod fmi;
#[cfg(feature = "fuzz")]
mod fuzzer_counters;
#[cfg(feature = "cli")]
mod interrupt;
mod live_children;
#[cfg(any(windows, test))]
mod msvc_flags;
mod placeholders;
mod shared_object;
mod slashes;
mod stream;

#[cfg(unix)]
mod unix;
#[cfg(unix)]
use unix as platform;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
use windows as platform;

#[cfg(feature = "fuzz")]
pub use fuzzer_counters::set_fuzzer_counter;
#[cfg(feature = "cli")]
pub use interrupt::InterruptWatch;
#[cfg(feature = "python")]
pub use live_children::{
    allow_new as allow_children, kill_all_and_forbid_new as kill_and_forbid_children,
};
pub use placeholders::fill_placeholders;
pub use platform::child::{Child, describe_exit};
pub use platform::files::{UnnamedFile, canonical, is_bare_name, is_file_name, replace_file};
pub use platform::own_process::{
    own_executable, parent_id, take_standard_streams, with_large_stack,
};
pub use platform::programs::command;
pub use platform::shell::{shell_command, shell_path, shell_program};
pub use shared_object::{SharedObject, c_text};
pub use slashes::with_slashes;
pub use stream::Stream;
