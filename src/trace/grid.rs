//! The step boundaries of a run.

use crate::words;

/// The limit on the steps of one run. One signal of that many rows takes 800 MB.
const MAX_STEPS: f64 = 1e8;
/// A time within this share of a boundary is on it. That is some fifty rounding errors.
pub const BOUNDARY_TOLERANCE: f64 = 1e-14;
/// A step with a numerator below this is kept as a decimal. Times [`MAX_STEPS`], it is still exact.
const MAX_NUMERATOR: f64 = 1e7;
/// The powers of ten from 1 to 1e22 are exact in a float.
const EXACT_POWERS_OF_TEN: usize = 23;

/// Times `0, step, 2 × step, …`, each the number that a person would write: 0.3, not
/// 0.30000000000000004.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    /// The step is `numerator / denominator`; both are whole if it is a short decimal.
    numerator: f64,
    denominator: f64,
}

impl Grid {
    /// Refuses a step that is not above 0.
    pub fn new(step: f64) -> Result<Self, String> {
        if !(step.is_normal() && step > 0.0) {
            return Err(format!("the step must be above 0, not {}", words::exact(step)));
        }
        let mut denominators =
            std::iter::successors(Some(1.0), |d| Some(d * 10.0)).take(EXACT_POWERS_OF_TEN);
        let decimal = denominators
            .find(|&d: &f64| step * d < MAX_NUMERATOR && (step * d).round() / d == step);
        Ok(match decimal {
            Some(denominator) => Self { numerator: (step * denominator).round(), denominator },
            None => Self { numerator: step, denominator: 1.0 },
        })
    }

    /// The grid of a test that lasts `duration`, and whose run goes on for `lookahead` more.
    pub fn for_run(step: f64, duration: f64, lookahead: f64) -> Result<Self, String> {
        let grid = Self::new(step)?;
        if step > duration {
            let step = words::exact(step);
            return Err(format!(
                "the step ({step}) is longer than the duration ({})",
                words::exact(duration)
            ));
        }
        grid.check_length(duration + lookahead).map(|()| grid)
    }

    pub fn step(&self) -> f64 {
        self.time(1)
    }

    /// The time of a boundary.
    pub fn time(&self, index: usize) -> f64 {
        // Converting a signed integer is one instruction, and an unsigned one is several.
        index as i64 as f64 * self.numerator / self.denominator
    }

    /// The first boundary at or after `time`, give or take rounding.
    pub fn index_from(&self, time: f64) -> usize {
        (time / self.step() * (1.0 - BOUNDARY_TOLERANCE)).ceil() as usize
    }

    /// The last boundary at or before `time`, give or take rounding.
    pub fn index_until(&self, time: f64) -> usize {
        (time / self.step() * (1.0 + BOUNDARY_TOLERANCE)).floor() as usize
    }

    /// A boundary such that all those before it are before `time`.
    pub fn end_before(&self, time: f64) -> usize {
        let steps = time * self.denominator / self.numerator * (1.0 - BOUNDARY_TOLERANCE);
        (steps as i64 as usize).saturating_add(usize::from(time > 0.0))
    }

    /// The time of the nearest boundary.
    pub fn nearest(&self, time: f64) -> f64 {
        self.time((time / self.step()).round() as usize)
    }

    /// Refuses a run of more steps than can be recorded.
    pub fn check_length(&self, duration: f64) -> Result<(), String> {
        let steps = duration / self.step();
        if steps > MAX_STEPS {
            let duration = words::brief(duration);
            let step = words::brief(self.step());
            return Err(format!(
                "a run of {duration} in steps of {step} takes {} steps; the limit is {MAX_STEPS}",
                words::brief(steps)
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boundaries_are_the_decimals_that_people_write() {
        for (step, index, time) in
            [(0.1, 3, 0.3), (0.01, 435, 4.35), (2.5e-9, 3, 7.5e-9), (60.0, 7, 420.0)]
        {
            let grid = Grid::new(step).unwrap();
            assert_eq!(grid.time(index), time);
            assert_eq!((grid.index_from(time), grid.index_until(time)), (index, index));
            assert_eq!(grid.index_from(time + step / 2.0), index + 1);
            assert_eq!(grid.index_until(time + step / 2.0), index);
        }
    }
}
