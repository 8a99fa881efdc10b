//! Finds the time scales that a campaign's waves are drawn at.

use crate::campaign::plan::Plan;
use crate::search;
use crate::trace::Variable;

/// The shortest time scale that an input can follow, in steps, and the longest, in durations.
const LEAST_STEPS: usize = 1;
const MOST_DURATIONS: f64 = 2.0;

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
        let testable = space.grid.time(LEAST_STEPS)..=MOST_DURATIONS * space.duration;
        scales.retain(|scale| testable.contains(scale));
        self.space.time_scales = scales;
        self
    }
}
