//! The caller's view of a running campaign.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::oracle::conformance::Outcome;
use crate::os::shell_path;

/// What a campaign tells whoever is watching.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    Warning(&'a str),
    Started {
        seed: u64,
        is_fresh: bool,
        tests: Option<u64>,
    },
    /// From any worker, in any order.
    Judged(&'a Outcome),
    Tested(u64),
    Shrinking {
        runs: u64,
        most: u64,
    },
}

/// The caller's hold on a running campaign.
#[derive(Default)]
pub struct Control<'a> {
    pub stop: Option<&'a AtomicBool>,
    pub listener: Option<&'a (dyn Fn(Event<'_>) + Sync)>,
    /// How to start this program again, for the replay command.
    pub program: Option<String>,
}

impl Control<'_> {
    pub fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    pub fn replay_command(&self, campaign: &Path, case: &Path) -> Option<String> {
        Some(format!(
            "{} replay {} {}",
            self.program.as_ref()?,
            shell_path(campaign),
            shell_path(case)
        ))
    }

    pub fn tell(&self, event: Event<'_>) {
        if let Some(listener) = self.listener {
            listener(event);
        }
    }
}
