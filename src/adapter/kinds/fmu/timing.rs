//! The length and the step that suit an FMU, for a user who has given none.

use super::package::Fmu;
use crate::words::rounded;

/// A run has about this many steps, unless the FMU suggests a step.
const DEFAULT_STEPS: f64 = 1000.0;
/// A suggested step that gives more than this many is made longer, if the FMU allows that.
const MOST_STEPS: f64 = 1e5;
/// Times are rounded to this many digits, which hides the errors of their sums and products.
const DIGITS: usize = 12;
/// A remainder below this share of a time is a rounding error.
const NEGLIGIBLE: f64 = 1e-9;

impl Fmu {
    /// From its start time to its declared stop time.
    pub fn declared_length(&self) -> Option<f64> {
        let length = self.description.experiment.stop? - self.start_time();
        (length > 0.0).then(|| rounded(length, DIGITS))
    }

    /// A step for a run of this length. It is a multiple of the FMU's internal step, and meets the
    /// ticks of its clocks if the FMU cannot stop for them inside a step.
    pub fn suitable_step(&self, length: f64) -> f64 {
        let has_variable_step = self.capabilities.has_variable_step;
        let internal = self.capabilities.internal_step;
        let suggested = self.description.experiment.step.filter(|&step| step <= length);
        let usual = rounded(length / DEFAULT_STEPS, 1);
        let mut step = suggested.or(internal).unwrap_or(usual);
        if has_variable_step && length / step > MOST_STEPS {
            step = usual;
        }
        if !has_variable_step {
            let periods = self.periodic_clocks().into_iter().filter_map(|clock| clock.period);
            let times = periods.flat_map(|period| [period.interval, period.shift]);
            if let Some(common) = times.reduce(common_divisor) {
                step = common / (common / step * (1.0 - NEGLIGIBLE)).ceil();
            }
        }
        let multiple = |internal: f64| (step / internal).round().max(1.0) * internal;
        tidied(internal.map_or(step, multiple))
    }
}

/// The decimal that a time is but for rounding errors. One such as 1/3 stays as it is.
fn tidied(time: f64) -> f64 {
    let decimal = rounded(time, DIGITS);
    if (decimal / time - 1.0).abs() < 16.0 * f64::EPSILON { decimal } else { time }
}

/// The greatest time of which both are multiples, by Euclid's algorithm.
fn common_divisor(mut a: f64, mut b: f64) -> f64 {
    let largest = a.max(b);
    while b > NEGLIGIBLE * largest {
        let remainder = (a - (a / b).round() * b).abs();
        a = std::mem::replace(&mut b, remainder);
    }
    largest / (largest / a).round()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_times_have_their_common_divisor() {
        for (a, b, divisor) in [(0.3, 0.2, 0.1), (0.25, 0.0, 0.25), (0.07, 1.0, 0.01)] {
            assert!((common_divisor(a, b) - divisor).abs() < 1e-15);
        }
    }
}
