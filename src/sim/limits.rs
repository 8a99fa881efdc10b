//! The bounds of one run.

/// Near time 0, rounding errors are judged as at this fraction of the output step.
const MIN_TIME_SCALE: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The output step. It is the first solver step tried, and tells which ticks get rows of their
    /// own. It does not affect what is found.
    pub step: f64,
    /// How far the run is meant to go. Only used to give up on one that would never get there.
    pub horizon: f64,
    /// A run with more jumps than this halts. The default is [`Self::DEFAULT_MAX_JUMPS`].
    pub max_jumps: Option<usize>,
    /// The solver's tolerance, in place of the model's own.
    pub tolerance: Option<f64>,
}

impl Limits {
    /// The jump bound of a run that is given none.
    pub const DEFAULT_MAX_JUMPS: usize = 1_000_000;

    pub fn new(step: f64, horizon: f64) -> Self {
        Self { step, horizon, max_jumps: None, tolerance: None }
    }

    /// The size against which a difference between two times near `time` is measured.
    pub(super) fn time_scale(&self, time: f64) -> f64 {
        time.max(MIN_TIME_SCALE * self.step)
    }
}
