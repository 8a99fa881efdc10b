//! Tells a run that jumps without end from one that merely jumps often.

use super::Limits;

const MOST_JUMPS: usize = Limits::MOST_JUMPS;
/// The most jumps at one instant, in a run that is given no larger bound.
const MOST_AT_ONCE: usize = 1000;
/// Times that differ by this fraction are one instant here.
const INSTANT: f64 = 1e-11;
/// Gaps that shrink this often in a row, down to an instant, are converging.
const CONVERGING: u32 = 5;

#[derive(Debug, Clone)]
pub struct JumpCounter {
    bound: Option<usize>,
    jumps: usize,
    instant: f64,
    at_instant: usize,
    rhythms: Vec<Rhythm>,
}

/// The recent firings of one transition.
#[derive(Debug, Clone, Copy, Default)]
struct Rhythm {
    time: f64,
    gap: f64,
    shrunk: u32,
}

impl JumpCounter {
    pub fn new(bound: Option<usize>, transitions: usize) -> Self {
        Self {
            bound,
            jumps: 0,
            instant: 0.0,
            at_instant: 0,
            rhythms: vec![Rhythm::default(); transitions],
        }
    }

    /// Counts a jump that is about to be made. The error says why it is one too many.
    pub fn count(&mut self, transition: usize, time: f64, output_step: f64) -> Result<(), String> {
        if time - self.instant > INSTANT * time.max(1e-6 * output_step) {
            (self.instant, self.at_instant) = (time, 0);
        }
        self.at_instant += 1;
        self.jumps += 1;
        let rhythm = &mut self.rhythms[transition];
        let gap = time - rhythm.time;
        if gap > 0.0 {
            *rhythm =
                Rhythm { time, gap, shrunk: if gap < rhythm.gap { rhythm.shrunk + 1 } else { 0 } };
        }
        let (bound, at_once) = (
            self.bound.unwrap_or(MOST_JUMPS),
            MOST_AT_ONCE.max(self.bound.unwrap_or(0).min(MOST_JUMPS)),
        );
        if self.jumps > bound {
            Err(format!("would go past the bound of {bound} jumps"))
        } else if self.at_instant > at_once {
            Err(format!("is still enabled after {at_once} jumps at this instant"))
        } else if rhythm.shrunk >= CONVERGING && rhythm.gap < INSTANT * time {
            Err("fires ever faster, and its jumps pile up here".to_owned())
        } else {
            Ok(())
        }
    }
}
