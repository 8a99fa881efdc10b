//! A campaign's cases as a proptest strategy.

use proptest::collection::vec;
use proptest::prelude::{BoxedStrategy, Strategy, any};

use super::harness::Harness;
use crate::case::{ActionSpace, Case, Request, Signal, SignalSpace, Space, Wave, named};
use crate::trace::Variable;
use crate::words::rounded;

/// Values are drawn in thousandths of the way from nominal to an end of the range. Those past 1000
/// give the end itself, which is so drawn often.
const MOST_THOUSANDTHS: i32 = 1150;
/// A model's random choices get so many delays, each up to this share of the duration.
const MOST_DELAYS: usize = 16;
const LONGEST_DELAY: f64 = 0.25;
/// The chance that a signal is a wave, where it may be either.
const WAVE_CHANCE: f64 = 0.15;
/// A frequency is one of so many, which are evenly spaced on a logarithmic scale.
const FREQUENCIES: u32 = 1000;
/// Few enough to read in a shrunk case.
const FREQUENCY_DIGITS: usize = 3;
/// A value is rounded to so many digits, which drops the noise of its sum.
const EXACT_DIGITS: usize = 12;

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
    pub fn cases(&self) -> BoxedStrategy<named::Case> {
        let space = self.plan.space.clone();
        let interface = self.plan.setup.interface.clone();
        unfitted_case(&space)
            .prop_map(move |case| named::Case::of(space.fitted(case), interface.clone()))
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
        variable.nearest(rounded(value, EXACT_DIGITS))
    })
}

/// A wave shrinks to points, unless the user has asked for it.
fn signal(space: &Space, limits: &SignalSpace) -> BoxedStrategy<Signal> {
    if limits.wants_wave() {
        return wave(space, limits).prop_map(Signal::from).boxed();
    }
    let later = vec((time(space), value(&limits.variable)), 0..limits.usual_points);
    let shape = proptest::sample::select(limits.shapes.clone());
    let points = (later, shape, value(&limits.variable))
        .prop_map(|(later, shape, first)| Signal::new(shape, [vec![(0.0, first)], later].concat()));
    if limits.waves.is_empty() {
        return points.boxed();
    }
    (proptest::option::weighted(WAVE_CHANCE, wave(space, limits)), points)
        .prop_map(|(wave, points)| wave.map_or(points, Signal::from))
        .boxed()
}

/// It shrinks to a slow sine that lasts the whole test.
fn wave(space: &Space, limits: &SignalSpace) -> impl Strategy<Value = Wave> + use<> {
    let shape = proptest::sample::select(limits.waves.clone());
    let levels = [value(&limits.variable), value(&limits.variable)];
    let start_and_length = proptest::option::of((time(space), time(space)));
    let limits = limits.clone();
    (shape, levels, [0..=FREQUENCIES, 0..=FREQUENCIES], start_and_length, any::<u8>()).prop_map(
        move |(shape, levels, frequencies, start_and_length, seed)| {
            let plain = Wave::new(shape, levels, 1.0);
            let [lowest, highest] = limits.frequencies(&plain);
            let [frequency, end_frequency] = frequencies.map(|index| {
                let position = f64::from(index) / f64::from(FREQUENCIES);
                rounded(lowest * (highest / lowest).powf(position), FREQUENCY_DIGITS)
            });
            let (start, length) = start_and_length.unwrap_or((0.0, f64::INFINITY));
            Wave {
                frequency,
                end_frequency,
                seed: seed.into(),
                start,
                end: start + length,
                ..plain
            }
        },
    )
}

fn requests(
    space: &Space,
    action: usize,
    limits: &ActionSpace,
) -> impl Strategy<Value = Vec<Request>> + use<> {
    vec(time(space).prop_map(move |time| Request { time, action }), 0..=limits.usual_count)
}
