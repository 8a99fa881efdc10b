//! Finds the time scales that a campaign's waves are drawn at.

use crate::campaign::plan::Plan;
use crate::case::Space;
use crate::search;
use crate::trace::{Kind, Variable};

/// The shortest time scale that an input can follow, in steps, and the longest, in durations.
const LEAST_STEPS: usize = 1;
const MOST_DURATIONS: f64 = 2.0;
/// Stepped code follows continuous equations only for inputs that are slow beside its step: the
/// usual rule is twenty samples in a cycle. Faster waves would fail it for its discretisation.
const STEPS_PER_TURN: usize = 10;
/// Whatever the step, waves may turn so many times within the model's shortest time scale.
const TURNS_PER_SCALE: f64 = 4.0;

impl Plan {
    /// The plan, with the time scales of its specification if that is a model. With no specification
    /// they are those of the SUT, if that is one.
    pub fn with_time_scales(mut self) -> Self {
        let system = self.conformance.as_ref().map_or(&self.setup.sut, |oracle| &oracle.spec);
        let space = &self.space;
        let has_waves = space.signals.iter().any(|signal| !signal.waves.is_empty());
        let Some(adapter) = system.model().filter(|_| has_waves) else { return self };
        // A time scale may depend on parameters and inputs, so the ends of their ranges count too.
        let corners: [fn(&Variable) -> f64; 3] = [|own| own.nominal, |own| own.low, |own| own.high];
        let start = |corner: fn(&Variable) -> f64| {
            let parameters: Vec<f64> = space.parameters.iter().map(corner).collect();
            let inputs: Vec<f64> = space.signals.iter().map(|own| corner(&own.variable)).collect();
            Some(adapter.begin(&parameters, &inputs).ok()?.variables().to_vec())
        };
        let starts: Vec<Vec<f64>> = corners.into_iter().filter_map(start).collect();
        let mut scales = search::time_scales(&adapter.model, &starts);
        if self.conformance.as_ref().is_some_and(|oracle| oracle.conformance.stepped.is_some()) {
            slow_waves_down(&mut self.space, scales.first().copied().unwrap_or(f64::INFINITY));
        }
        let space = &self.space;
        let testable = space.grid.time(LEAST_STEPS)..=MOST_DURATIONS * space.duration;
        scales.retain(|scale| testable.contains(scale));
        self.space.time_scales = scales;
        self
    }
}

/// Keeps the waves on real signals to what stepped code can follow, unless the user has asked for one.
fn slow_waves_down(space: &mut Space, shortest_scale: f64) {
    let dwell = space.grid.time(STEPS_PER_TURN).min(shortest_scale / TURNS_PER_SCALE);
    for signal in &mut space.signals {
        if signal.variable.kind == Kind::Real && signal.has_optional_waves() {
            signal.wave_dwell = dwell;
        }
    }
}
