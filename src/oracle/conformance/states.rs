//! Runs the specification of a failed test again, to show its states and modes.

use super::reference::{Variation, run_varied};
use super::setup::ConformanceOracle;
use crate::adapter::{Adapter, ModelAdapter};
use crate::case::Case;
use crate::closeness::{Direction, EXACT};
use crate::oracle::TestSetup;
use crate::sim::{Firing, Path, Plan};
use crate::trace::{Interface, Trace};

/// What it takes to run a specification again.
pub struct Rerun {
    setup: TestSetup,
    spec: Adapter,
    /// Whether its choices followed the SUT, so that its policy does not give them.
    has_followed: bool,
}

impl Rerun {
    pub fn new(oracle: &ConformanceOracle) -> Self {
        let has_followed = oracle.follower(Direction::SutInSpec).is_some();
        Self { setup: oracle.setup.clone(), spec: oracle.spec.clone(), has_followed }
    }

    /// The outputs, states and modes of the run that gave `reference` and `path`. It ends where the
    /// new run departs from those, as it does from a nearby run.
    pub fn states(&self, case: &Case, reference: &Trace, path: &Path) -> Option<Trace> {
        let spec = self.spec.model()?;
        let model = spec.model.source().build_showing_states().ok()?;
        let outputs = model.interface.outputs.clone();
        let interface = Interface { outputs, ..(*self.setup.interface).clone() };
        let showing = ModelAdapter::new(model, &interface, spec.choices, spec.limits).ok()?;
        let is_choice = |firing: &&Firing| spec.model.transitions[firing.transition].is_choice();
        let choices = path.firings.iter().filter(is_choice);
        let plans = choices.map(|&Firing { transition, time, .. }| Plan { transition, time });
        let schedule = self.has_followed.then(|| plans.collect());
        let variation = Variation { schedule, ..Variation::default() };
        let run = run_varied(&self.setup, &showing, case, &variation, None).ok()?;
        let end = first_other_firing(path, &run.path?).min(first_other_row(reference, &run.trace));
        let rows = run.trace.times().partition_point(|&time| time < end);
        Some(showing.model.with_mode_names(run.trace.slice(0..rows)))
    }
}

/// When two paths part, or ∞.
fn first_other_firing(a: &Path, b: &Path) -> f64 {
    let differ = |(a, b): &(&Firing, &Firing)| {
        a.transition != b.transition || (a.time - b.time).abs() > EXACT * a.time
    };
    let first = a.firings.iter().zip(&b.firings).find(differ);
    first.map_or(f64::INFINITY, |(a, b)| a.time.min(b.time))
}

/// The first time at which both have a row, and no row of `rerun` has the values of the reference's.
fn first_other_row(reference: &Trace, rerun: &Trace) -> f64 {
    let signals = 0..reference.signals().len();
    let slacks: Vec<f64> = signals.map(|signal| EXACT * rerun.span(signal)).collect();
    let differ = |row: usize, other: usize| {
        slacks.iter().enumerate().any(|(signal, &slack)| {
            let own = reference.column(signal)[row];
            (own - rerun.column(signal)[other]).abs() > slack.max(EXACT * own.abs())
        })
    };
    let is_other = |&(row, &time): &(usize, &f64)| {
        let mut near = rerun.rows_between(time * (1.0 - EXACT), time * (1.0 + EXACT));
        !near.is_empty() && near.all(|other| differ(row, other))
    };
    reference.times().iter().enumerate().find(is_other).map_or(f64::INFINITY, |(_, &time)| time)
}
