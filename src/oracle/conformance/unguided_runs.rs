//! Runs of a specification with choices that follow no SUT, and what they show about a failed search for a witness.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::reference::{ReferenceRun, run_model};
use super::run_pair::Runs;
use super::setup::ConformanceTest;
use crate::adapter::ModelAdapter;
use crate::case::Sending;
use crate::closeness::Conformance;
use crate::oracle::Abort;
use crate::sim::{Choices, Halt, Path};
use crate::trace::{Allowances, Trace};

/// Beside the latest and the earliest run, so many random ones are tried, each with so many delays.
const RANDOM_RUNS: i32 = 12;
const DELAYS: usize = 256;
/// So many jumps at one instant are a loop that takes no time.
const JUMPS_OF_A_LOOP: usize = 8;
/// Two runs that come within this share of ε of one extreme show it to be a bound of the model.
const SAME_EXTREME: f64 = 0.01;

/// Whether a halt is the model's own doing, and not just the end of the jumps that the campaign allows.
pub fn ends_of_itself(halt: Option<&Halt>, path: &Path, conformance: &Conformance) -> bool {
    let Some(halt) = halt else { return false };
    let last_instant = path.firings.last().map(|firing| firing.time);
    let at_last_instant =
        path.firings.iter().rev().take_while(|firing| Some(firing.time) == last_instant);
    !is_at_jump_bound(halt, conformance) || at_last_instant.count() >= JUMPS_OF_A_LOOP
}

pub fn is_at_jump_bound(halt: &Halt, conformance: &Conformance) -> bool {
    halt.is_at_jump_bound() && conformance.max_jumps.is_some()
}

/// Runs with all sorts of choices, on the case with these input actions.
fn varied_runs(
    test: ConformanceTest<'_>,
    spec: &ModelAdapter,
    sent: &[Sending],
) -> impl Iterator<Item = Result<ReferenceRun, Abort>> {
    let setup = &test.oracle.setup;
    let mut case = test.case.as_sent(setup.grid, sent);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    // The longest delay halves from one random run to the next.
    let random = (0..RANDOM_RUNS).map(|number| (Choices::Random, 0.5_f64.powi(number)));
    [(Choices::Latest, 0.0), (Choices::Earliest, 0.0)].into_iter().chain(random).map(
        move |(choices, share)| {
            case.delays =
                (0..DELAYS).map(|_| share * case.duration * rng.random::<f64>()).collect();
            let run = run_model(setup, spec, choices, &case, test.cancelled)?;
            // These delays are not the case's.
            Ok(ReferenceRun { delays_used: 0, ..run })
        },
    )
}

/// A run that takes these input actions and does not halt, if one is found.
pub fn full_length_run(
    test: ConformanceTest<'_>,
    spec: &ModelAdapter,
    sent: &[Sending],
) -> Result<Option<ReferenceRun>, Abort> {
    let gets_through = |run: &ReferenceRun| run.halt.is_none() && run.sent == sent;
    varied_runs(test, spec, sent).find(|run| run.as_ref().map_or(true, gets_through)).transpose()
}

/// Whether some output of the SUT goes where no run of the specification could follow, at any time.
/// A search for a witness that was cut off has then missed none.
pub fn is_out_of_reach(test: ConformanceTest<'_>, spec: &ModelAdapter, runs: &Runs) -> bool {
    // A run that was not tried may allow the output to be anywhere.
    if spec.model.allowances != Allowances::None {
        return false;
    }
    let others: Vec<ReferenceRun> =
        varied_runs(test, spec, &runs.reference.sent).flatten().collect();
    let traces: Vec<&Trace> =
        others.iter().chain([&runs.reference]).map(|run| &run.trace).collect();
    let is_beyond = |signal: usize, sign: f64| {
        let extreme = |trace: &Trace, until: f64| {
            let values = &trace.column(signal)[trace.rows_between(0.0, until)];
            values.iter().map(|value| sign * value).fold(f64::NEG_INFINITY, f64::max)
        };
        let extremes: Vec<f64> = traces.iter().map(|trace| extreme(trace, f64::INFINITY)).collect();
        let furthest = extremes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let observed = extreme(&runs.observed.trace, test.duration());
        let span = traces.iter().map(|trace| trace.span(signal)).fold(0.0, f64::max);
        let epsilon = test.oracle.conformance.tolerances[signal].at(observed, span);
        let is_bound =
            extremes.iter().filter(|&&own| furthest - own <= SAME_EXTREME * epsilon).count() > 1;
        // Short of a bound, a run that was not tried may go further, but hardly by the whole span.
        observed > furthest + epsilon + if is_bound { 0.0 } else { span }
    };
    (0..runs.observed.trace.signals().len())
        .any(|signal| is_beyond(signal, 1.0) || is_beyond(signal, -1.0))
}
