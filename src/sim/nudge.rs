//! Moves a state of a run by a small amount, as an error in an implementation might.

use super::halt::Halt;
use super::policy::Simulation;
use super::recording::Recording;

/// So many halvings place a flip to the last bit.
const HALVINGS: usize = 64;
/// A nudge ends after passing so many switches. A small one passes one or two.
const MOST_FLIPS: usize = 8;

impl Simulation<'_> {
    /// Adds up to `amount` to the state at `place`, in no time.
    ///
    /// The state passes through all the values on the way, and stops where a transition fires. So it
    /// never leaps a guard such as `x == 5`, which would excuse a SUT that lacks the transition.
    pub fn nudge(
        &mut self,
        place: usize,
        amount: f64,
        recording: &mut Recording,
    ) -> Result<(), Halt> {
        let firings = recording.path.firings.len();
        let mut left = amount;
        for _ in 0..MOST_FLIPS {
            let part = self.part_before_flip(place, left);
            self.run.add_to_state(place, part);
            self.settle(recording)?;
            if part == left || recording.path.firings.len() > firings {
                break;
            }
            left -= part;
        }
        Ok(())
    }

    /// The least part of `amount` that flips a switch, or all of it if none flips.
    fn part_before_flip(&self, place: usize, amount: f64) -> f64 {
        let flips = |part: f64| self.run.clone().add_to_state(place, part);
        if !flips(amount) {
            return amount;
        }
        let mut too_little = 0.0;
        let mut enough = amount;
        for _ in 0..HALVINGS {
            let middle = 0.5 * (too_little + enough);
            if flips(middle) { enough = middle } else { too_little = middle }
        }
        enough
    }
}
