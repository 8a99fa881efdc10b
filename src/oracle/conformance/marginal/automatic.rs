//! The margins of `margin: auto`, measured on sample runs of the specification.

use crate::adapter::ModelAdapter;
use crate::case::Case;
use crate::closeness::{Conformance, Judge};
use crate::model::StateKind;
use crate::oracle::conformance::nearness::Margins;
use crate::oracle::conformance::reference::{Nudge, Variation, run_model, run_varied};
use crate::oracle::conformance::setup::ConformanceOracle;
use crate::sim::Run;
use crate::trace::Trace;

/// Sampled code sees a cause up to a step late, and shows the effect up to a step after that.
const STEPS_OF_TIME: usize = 2;
/// A state's margin starts from half of the most that it moves in a step, which is about the error of
/// Euler's method, but from no less and no more than these shares of its range.
const LEAST_SHARE: f64 = 0.005;
const GREATEST_SHARE: f64 = 0.02;
/// The margin is halved until a nudge by it moves no output by more than this share of its ε at once,
const INSTANT_DEVIATION: f64 = 0.25;
/// and leaves three sample runs in four within this share of ε to their ends. So only an unusual
/// sensitivity can make a nearby run fail, and a drift that every run would show cannot.
const LASTING_DEVIATION: f64 = 0.5;
/// A state that is still too sensitive after so many halvings keeps what is left.
const MOST_HALVINGS: usize = 12;

/// A sample case as the specification took it, with what it did.
struct Sample {
    case: Case,
    trace: Trace,
}

/// How a state moves over the samples.
#[derive(Clone, Copy)]
struct Motion {
    low: f64,
    high: f64,
    largest_step: f64,
}

/// The margins of `auto`. A state that only resets change has none.
pub fn automatic_margins(oracle: &ConformanceOracle) -> Margins {
    let spec = oracle.spec.model();
    let mut margins =
        Margins::of_time(oracle.setup.grid.time(STEPS_OF_TIME), spec.map(|spec| &*spec.model));
    let Some(spec) = spec else { return margins };
    let (samples, motions) = run_samples(oracle, spec);
    for (place, (kind, motion)) in spec.model.state_kinds().into_iter().zip(motions).enumerate() {
        let range = motion.high - motion.low;
        if kind == StateKind::Continuous && range > 0.0 && range.is_finite() {
            let mut margin =
                (0.5 * motion.largest_step).clamp(LEAST_SHARE * range, GREATEST_SHARE * range);
            for _ in 0..MOST_HALVINGS {
                if is_harmless(oracle, spec, &samples, place, margin) {
                    break;
                }
                margin *= 0.5;
            }
            margins.states[place] = margin;
        }
    }
    margins
}

/// The samples on which the specification runs, and how each of its states moves in them.
fn run_samples(oracle: &ConformanceOracle, spec: &ModelAdapter) -> (Vec<Sample>, Vec<Motion>) {
    let setup = &oracle.setup;
    let still = Motion { low: f64::INFINITY, high: f64::NEG_INFINITY, largest_step: 0.0 };
    let mut motions = vec![still; spec.model.variables.states.len()];
    let mut samples = Vec::new();
    for case in &oracle.margin.samples {
        let Ok(run) = run_model(setup, spec, spec.choices, case, &|| false) else { continue };
        let case = case.as_sent(setup.grid, &run.sent);
        let mut before: Vec<f64> = Vec::new();
        let mut watch = |_, run: &mut Run<'_>| {
            for (place, (motion, &value)) in motions.iter_mut().zip(run.states()).enumerate() {
                motion.low = motion.low.min(value);
                motion.high = motion.high.max(value);
                motion.largest_step =
                    motion.largest_step.max((value - before.get(place).unwrap_or(&value)).abs());
            }
            run.states().clone_into(&mut before);
        };
        if let Ok(run) = run_varied(setup, spec, &case, &Variation::default(), Some(&mut watch)) {
            samples.push(Sample { case, trace: run.trace });
        }
    }
    (samples, motions)
}

/// Whether a nudge of a state by `amount` makes little difference to most runs.
fn is_harmless(
    oracle: &ConformanceOracle,
    spec: &ModelAdapter,
    samples: &[Sample],
    place: usize,
    amount: f64,
) -> bool {
    let grid = oracle.setup.grid;
    let is_harmed = |(number, sample): &(usize, &Sample)| {
        // The nudges come early, to have time to act, at three times in turn and in both directions.
        let boundary = grid.index_until(sample.case.duration) * (number % 3) / 8;
        let amount = if number % 2 == 0 { amount } else { -amount };
        let variation =
            Variation { nudges: vec![Nudge { place, boundary, amount }], ..Variation::default() };
        let Ok(nudged) = run_varied(&oracle.setup, spec, &sample.case, &variation, None) else {
            return false;
        };
        // Either run may halt, as a nudge can break an invariant.
        let duration = sample.trace.ends().1.min(nudged.trace.ends().1) - oracle.tau();
        let lasting = Conformance { duration, max_jumps: None, ..oracle.conformance.clone() };
        instant_deviation(oracle, &sample.trace, &nudged.trace, grid.time(boundary + 1))
            > INSTANT_DEVIATION
            || Judge::new(&sample.trace, &nudged.trace, &lasting).deviation() > LASTING_DEVIATION
    };
    4 * samples.iter().enumerate().filter(is_harmed).count() <= samples.len()
}

/// The largest difference of an output at one time, in units of its ε.
fn instant_deviation(oracle: &ConformanceOracle, a: &Trace, b: &Trace, time: f64) -> f64 {
    let row = |trace: &Trace| trace.rows_between(time, time).next();
    let (Some(row_a), Some(row_b)) = (row(a), row(b)) else { return 0.0 };
    let deviations = oracle.conformance.tolerances.iter().enumerate().map(|(signal, tolerance)| {
        let value = a.column(signal)[row_a];
        (value - b.column(signal)[row_b]).abs() / tolerance.at(value, a.span(signal))
    });
    deviations.fold(0.0, f64::max)
}
