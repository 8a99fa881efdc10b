//! The values that a run can have at one boundary, if it is to be close to the observed trace.
//!
//! The judge needs a run's rows up to τ later, and is asked only every few steps. Most wrong guesses
//! show much sooner against the observed trace alone, where that is known far enough ahead.

use super::observation::Observation;
use super::setup::SearchSetup;
use crate::expr::Interval;
use crate::trace::Allowances;

/// Room for rounding, as a share of ε and of the value. The judge decides what is that close.
const ROUNDING: f64 = 1e-9;

pub struct Corridor<'a> {
    setup: &'a SearchSetup<'a>,
    /// For each signal, all that it is observed to be within τ of the boundary.
    observed: Vec<Interval>,
}

impl<'a> Corridor<'a> {
    /// `None` if a row at `time` is not judged, or it is not known all that may excuse it.
    pub fn at(
        time: f64,
        setup: &'a SearchSetup<'a>,
        observation: &Observation<'_>,
    ) -> Option<Self> {
        let trace = observation.trace;
        let rows = trace.rows_between(time - setup.tau(), time + setup.tau());
        // Where τ ends on a row, rounding may let the window reach into the stretch beyond it.
        let last = rows.end + 1;
        let is_known = last < trace.times().len()
            && time <= observation.judged_until.unwrap_or(setup.case.duration)
            && setup.adapter.model.allowances == Allowances::None
            && trace.allowance_kind() == Allowances::None;
        let span = |signal: usize| {
            Interval::spanning(
                trace.column(signal)[rows.start.saturating_sub(2)..=last].iter().copied(),
            )
        };
        is_known.then(|| Self { setup, observed: (0..trace.signals().len()).map(span).collect() })
    }

    /// Whether a row with these values is sure to be a violation.
    pub fn excludes(&self, values: &[f64]) -> bool {
        let tolerances = &self.setup.conformance.tolerances;
        values.iter().zip(&self.observed).zip(tolerances).any(|((&value, observed), tolerance)| {
            let epsilon = tolerance.at(value, 0.0);
            let reach = epsilon + ROUNDING * (epsilon + value.abs());
            // The range of a signal is known only at the end.
            tolerance.of_range == 0.0
                && (value < observed.low - reach || value > observed.high + reach)
        })
    }
}
