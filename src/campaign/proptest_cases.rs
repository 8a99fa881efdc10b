//! A campaign's cases as a proptest strategy.

use proptest::collection::vec;
use proptest::prelude::{BoxedStrategy, Strategy};

use super::harness::Harness;
use crate::case::{ActionSpace, Case, NamedCase, Request, Signal, SignalSpace, Space};
use crate::trace::Variable;
use crate::words::rounded;

/// Values are drawn in thousandths of the way from nominal to an end of the range. Those past 1000
/// give the end itself, which is so drawn often.
const MOST_THOUSANDTHS: i32 = 1150;
/// A model's random choices get so many delays, each up to this share of the duration.
const MOST_DELAYS: usize = 16;
const LONGEST_DELAY: f64 = 0.25;

impl Harness {
    /// The campaign's cases, for proptest. They shrink to fewer actions and points, nominal values
    /// and early times.
    ///
    /// ```
    /// use proptest::prelude::*;
    ///
    /// let harness = hyconform::Campaign::load("campaigns/thermostat.yaml")?.harness()?;
    /// proptest!(|(case in harness.cases())| harness.run(&case)?.assert_pass());
    /// # Ok::<(), hyconform::Error>(())
    /// ```
    pub fn cases(&self) -> BoxedStrategy<NamedCase> {
        let space = self.plan.space.clone();
        let interface = self.plan.setup.interface.clone();
        unfitted_case(&space)
            .prop_map(move |case| NamedCase::of(space.fitted(case), interface.clone()))
            .boxed()
    }
}

fn unfitted_case(space: &Space) -> impl Strategy<Value = Case> + use<> {
    let duration = space.duration;
    let actions: Vec<_> = space
        .actions
        .iter()
        .enumerate()
        .map(|(action, limits)| requests(space, action, limits))
        .collect();
    let signals: Vec<_> = space.signals.iter().map(|limits| signal(space, limits)).collect();
    let parameters: Vec<_> = space.parameters.iter().map(value).collect();
    let most_delays = if space.has_delays { MOST_DELAYS } else { 0 };
    let delays = vec(time(space).prop_map(|time| LONGEST_DELAY * time), 0..=most_delays);
    (actions, signals, parameters, delays).prop_map(
        move |(actions, signals, parameters, delays)| Case {
            duration,
            parameters,
            signals,
            actions: actions.concat(),
            delays,
        },
    )
}

fn time(space: &Space) -> impl Strategy<Value = f64> + use<> {
    let grid = space.grid;
    (0..=space.last_step()).prop_map(move |boundary| grid.time(boundary))
}

/// It shrinks to nominal.
fn value(variable: &Variable) -> impl Strategy<Value = f64> + use<> {
    let variable = variable.clone();
    (-MOST_THOUSANDTHS..=MOST_THOUSANDTHS).prop_map(move |thousandths| {
        let Variable { low, high, nominal, .. } = variable;
        let goes_down = (thousandths < 0 && low < nominal) || high == nominal;
        let end = if goes_down { low } else { high };
        let value = nominal + (end - nominal) * f64::from(thousandths.abs()) / 1000.0;
        variable.nearest(rounded(value, 12))
    })
}

fn signal(space: &Space, limits: &SignalSpace) -> impl Strategy<Value = Signal> + use<> {
    let later = vec((time(space), value(&limits.variable)), 0..limits.max_points);
    let shape = proptest::sample::select(limits.shapes.clone());
    (later, shape, value(&limits.variable)).prop_map(|(later, shape, first)| Signal {
        shape,
        points: [vec![(0.0, first)], later].concat(),
    })
}

fn requests(
    space: &Space,
    action: usize,
    limits: &ActionSpace,
) -> impl Strategy<Value = Vec<Request>> + use<> {
    vec(time(space).prop_map(move |time| Request { time, action }), 0..=limits.max_count)
}
