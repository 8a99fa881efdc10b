//! How far a run's outputs are from the observed ones at the same time, in units of ε.

use super::setup::SearchSetup;
use crate::trace::Trace;

/// A misfit below this comes from the solver alone.
pub const SOLVER_MISFIT: f64 = 1e-3;
/// The most that one signal adds to the misfit at one step. It stays finite even if ε is 0.
const WORST_MISFIT: f64 = 1e3;

/// Each signal's misfit to an observed row: negative where the run is below it. `own` gives the
/// columns that are recorded of the run.
pub fn to_row(
    setup: &SearchSetup<'_>,
    own: impl Fn(usize) -> Option<f64>,
    observed: &Trace,
    row: usize,
) -> impl Iterator<Item = f64> {
    let signals = observed.signals().len();
    (0..signals).map(move |signal| {
        let value = own(signal).unwrap_or(f64::NAN);
        let other = observed.column(signal)[row];
        let allowance = own(signals + signal).unwrap_or(observed.allowance(signal, row));
        let epsilon = setup.conformance.tolerances[signal].at(value, setup.spans[signal]);
        between(value, other, epsilon.max(allowance)).copysign(value - other)
    })
}

/// The summed misfit of the rows of `own` from `first` on, to as many from `first_observed` on.
pub fn of_rows(
    setup: &SearchSetup<'_>,
    own: &Trace,
    first: usize,
    observed: &Trace,
    first_observed: usize,
) -> f64 {
    let mut sum = 0.0;
    for (signal, tolerance) in setup.conformance.tolerances.iter().enumerate() {
        let others = &observed.column(signal)[first_observed..];
        for (step, (&value, &other)) in own.column(signal)[first..].iter().zip(others).enumerate() {
            if value != other {
                let epsilon = tolerance
                    .at(value, setup.spans[signal])
                    .max(own.allowance(signal, first + step))
                    .max(observed.allowance(signal, first_observed + step));
                sum += between(value, other, epsilon);
            }
        }
    }
    sum
}

fn between(own: f64, observed: f64, epsilon: f64) -> f64 {
    if own == observed || epsilon == f64::INFINITY {
        0.0
    } else {
        ((own - observed).abs() / epsilon).min(WORST_MISFIT)
    }
}
