//! Warnings, and a progress bar if standard error is a terminal.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::output::print_diagnostic;
use crate::campaign::Event;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        Self(ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr()))
    }

    pub fn show(&self, event: Event<'_>) {
        match event {
            Event::Warning(warning) => self.0.suspend(|| print_diagnostic("warning", warning)),
            Event::Started { seed, is_fresh, tests } => {
                if is_fresh {
                    self.0.suspend(|| print_diagnostic("seed", seed));
                }
                match tests {
                    Some(tests) => self
                        .restart(tests, "testing {wide_bar} {human_pos}/{human_len}, {eta} left"),
                    None => self.restart(u64::MAX, "{spinner} {human_pos} tests in {elapsed}"),
                }
            }
            Event::Tested { tests } => self.0.set_position(tests),
            Event::Shrinking { runs, most } => {
                if runs == 1 {
                    self.restart(
                        most,
                        "{spinner} found a failure; shrinking it, run {pos} of at most {len}",
                    );
                }
                self.0.set_position(runs);
            }
        }
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }

    fn restart(&self, length: u64, template: &str) {
        self.0.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.0.set_length(length);
        self.0.reset();
    }
}
