//! Decides when the explicit method should hand over to the implicit one.

/// The implicit method takes over after this many steps that were kept short by stability.
const PATIENCE: u32 = 12;
/// Each time that it fails the wait doubles, up to this, so that little work goes into failures.
const MAX_PATIENCE: u32 = 64 * PATIENCE;
/// An implicit step costs as much as dozens of explicit ones, so it pays only if there is room for
/// it to be this many times as long.
const MIN_GAIN: f64 = 30.0;
/// While there is no sign of stiffness, only one step in this many is tested.
const TEST_EVERY: u64 = 8;
/// A step counts as kept short by stability if its length times the fastest rate of decay is above
/// this. A step that follows that decay accurately is well below it.
const STIFF_STEP: f64 = 0.5;

#[derive(Debug, Clone)]
pub struct StiffnessDetector {
    steps: u64,
    /// Goes up with each stiff step, and down with each other.
    stiff_steps: u32,
    patience: u32,
}

impl StiffnessDetector {
    pub fn new() -> Self {
        Self { steps: 0, stiff_steps: 0, patience: PATIENCE }
    }

    /// Takes note of an accepted explicit step, which could have been as long as `longest`. Returns
    /// whether the implicit method should take over. `apart` is as [`is_stiff`] takes it.
    #[inline]
    pub fn observe(
        &mut self,
        step: f64,
        longest: f64,
        apart: impl Iterator<Item = (f64, f64)>,
    ) -> bool {
        self.steps += 1;
        let is_due = self.stiff_steps > 0 || self.steps.is_multiple_of(TEST_EVERY);
        if MIN_GAIN * step > longest || !is_due {
            return false;
        }
        if is_stiff(apart) {
            self.stiff_steps += 1;
        } else {
            self.stiff_steps = self.stiff_steps.saturating_sub(1);
        }
        let hands_over = self.stiff_steps >= self.patience;
        if hands_over {
            self.stiff_steps = 0;
        }
        hands_over
    }

    /// Waits longer before the next hand-over, since the implicit method has failed.
    pub fn back_off(&mut self) {
        self.patience = self.patience.saturating_mul(2).min(MAX_PATIENCE);
    }
}

/// `apart` gives, for each state, the difference of its rates at two stages that are at one time, and
/// that of its values divided by the step. Their ratio estimates the step times the fastest rate of
/// decay.
fn is_stiff(apart: impl Iterator<Item = (f64, f64)>) -> bool {
    let mut rates_apart = 0.0;
    let mut states_apart = 0.0;
    for (rates, states) in apart {
        rates_apart += rates.powi(2);
        states_apart += states.powi(2);
    }
    rates_apart > STIFF_STEP * STIFF_STEP * states_apart
}
