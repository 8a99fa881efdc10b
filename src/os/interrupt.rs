//! Ctrl-C, and other requests to terminate.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use super::live_children;
use crate::locks::locked;

/// What a shell reports for a program that Ctrl-C has ended.
const INTERRUPTED_STATUS: u8 = 130;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// For each live watch, the status with which a second Ctrl-C exits.
static WATCHES: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn watches() -> MutexGuard<'static, Vec<u8>> {
    locked(&WATCHES)
}

/// While one of these lives, Ctrl-C asks the work to stop instead of ending the program.
///
/// The first Ctrl-C raises [`flag`](Self::flag), kills every child process and lets no more start.
/// The second exits at once, for Rust code that hangs. When the last watch is dropped the flag is
/// lowered, children may start again, and Ctrl-C ends the program as it usually does.
pub struct InterruptWatch(());

impl InterruptWatch {
    /// A second Ctrl-C will exit with `exit_status`.
    pub fn start(exit_status: u8) -> Self {
        watches().push(exit_status);
        // This fails if an earlier watch has set the handler, or if the program has set its own
        // through the same crate. Either one stays.
        let _ = ctrlc::set_handler(on_interrupt);
        Self(())
    }

    /// Whether the work has been asked to stop.
    pub fn flag(&self) -> &AtomicBool {
        &IS_INTERRUPTED
    }
}

impl Drop for InterruptWatch {
    fn drop(&mut self) {
        let mut watches = watches();
        watches.pop();
        if watches.is_empty() {
            IS_INTERRUPTED.store(false, Relaxed);
            live_children::allow_new();
        }
    }
}

/// Runs on a thread of its own, so it may take locks.
fn on_interrupt() {
    let watches = watches();
    let is_second = IS_INTERRUPTED.swap(true, Relaxed);
    live_children::kill_all_and_forbid_new();
    match watches.last() {
        // The handler cannot be removed, so it stands in for the default action.
        None => std::process::exit(INTERRUPTED_STATUS.into()),
        Some(&status) if is_second => std::process::exit(status.into()),
        Some(_) => {}
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::os::Child;

    /// An interrupt kills the children of other tests too, so this one repeats itself in a process
    /// of its own.
    #[test]
    fn an_interrupt_lasts_only_as_long_as_its_watch() {
        const IS_ALONE: &str = "HYCONFORM_TEST_ALONE";
        let this_test = || {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.arg("an_interrupt_lasts_only_as_long_as_its_watch").env(IS_ALONE, "1");
            command
        };
        if std::env::var_os(IS_ALONE).is_none() {
            let output = this_test().output().unwrap();
            return assert_eq!(output.status.code(), Some(INTERRUPTED_STATUS.into()), "{output:?}");
        }
        let can_start_a_child = || Child::spawn(this_test().arg("--list")).is_ok();
        for _ in 0..2 {
            let watch = InterruptWatch::start(3);
            assert!(!watch.flag().load(Relaxed) && can_start_a_child());
            on_interrupt();
            assert!(watch.flag().load(Relaxed) && !can_start_a_child());
            drop(watch);
            assert!(can_start_a_child());
        }
        on_interrupt();
    }
}
