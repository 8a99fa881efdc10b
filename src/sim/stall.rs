//! Tells when a run has become too slow ever to reach its end.

/// The mean step is measured over this many, so that a short hard stretch does not end a run.
const WINDOW: usize = 100_000;
/// A run is given up if the rest of it would take more steps than this: minutes of work.
const MAX_STEPS: f64 = 1e8;

/// Counts solver steps and events.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    steps: usize,
    window_start: f64,
}

impl Progress {
    /// Counts a step at `time`. The error is the mean step, if that is too short to reach
    /// `horizon`.
    pub fn count(&mut self, time: f64, horizon: f64) -> Result<(), f64> {
        self.steps += 1;
        if self.steps < WINDOW {
            return Ok(());
        }
        let mean_step = (time - self.window_start) / WINDOW as f64;
        if horizon - time > mean_step * MAX_STEPS {
            return Err(mean_step);
        }
        *self = Self { steps: 0, window_start: time };
        Ok(())
    }
}
