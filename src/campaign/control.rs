//! How a caller follows a running campaign, and stops it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::oracle::Outcome;
use crate::os::shell_path;

/// What a running campaign tells its listener.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something in the set-up is unlikely to be meant.
    Warning(&'a str),
    /// The tests begin.
    #[non_exhaustive]
    Started {
        /// The seed of this run.
        seed: u64,
        /// Whether it was drawn for this run, as none was given.
        is_fresh: bool,
        /// The most tests that will run, unless only their time is limited.
        tests: Option<u64>,
    },
    /// A test has been run and counted.
    #[non_exhaustive]
    Tested {
        /// The tests so far.
        tests: u64,
    },
    /// A failure is being confirmed and shrunk.
    #[non_exhaustive]
    Shrinking {
        /// The runs that this has taken so far.
        runs: u64,
        /// The most that it may take.
        most: u64,
    },
}

/// The caller's hold on a running campaign.
#[derive(Default, Clone)]
pub struct Control<'a> {
    pub stop: Option<&'a AtomicBool>,
    pub listener: Option<&'a (dyn Fn(Event<'_>) + Sync)>,
    /// Is shown each test's outcome, by any worker and in any order.
    pub inspector: Option<&'a (dyn Fn(&Outcome) + Sync)>,
    /// How to start this program again, for the replay command.
    pub program: Option<String>,
}

impl Control<'_> {
    pub fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    /// There is none outside the command line, or for a campaign that has no file.
    pub fn replay_command(&self, campaign: Option<&Path>, case: &Path) -> Option<String> {
        Some(format!(
            "{} replay {} {}",
            self.program.as_ref()?,
            shell_path(campaign?),
            shell_path(case)
        ))
    }

    pub fn tell(&self, event: Event<'_>) {
        if let Some(listener) = self.listener {
            listener(event);
        }
    }
}
