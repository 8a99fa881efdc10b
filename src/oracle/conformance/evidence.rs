//! What the report draws of a failed conformance test.

use super::{Outcome, TestSetup};
use crate::report::{Evidence, Expected};

impl Evidence {
    pub fn of(outcome: &Outcome, rig: &TestSetup) -> Self {
        let end = outcome.case.duration + rig.conformance.widest_tau();
        let modes = rig.spec.model().zip(outcome.path.as_ref()).map(|(spec, path)| {
            let entries = path.firings.iter().map(|firing| (firing.time, firing.target));
            let entries = [(0.0, path.initial_mode)].into_iter().chain(entries);
            entries.map(|(time, mode)| (time, spec.model.modes[mode].name.clone())).collect()
        });
        let time = outcome.symptom.as_ref().map_or(0.0, |symptom| symptom.time);
        Self {
            expected: Some(Expected {
                trace: outcome.reference.clone(),
                conformance: outcome.conformance.clone(),
            }),
            judged_until: outcome.conformance.duration,
            inputs: Some(outcome.case.sampled(&rig.interface, rig.grid, rig.grid.index_from(end))),
            modes: modes.unwrap_or_default(),
            case: Some(outcome.case.describe(&rig.interface)),
            ..Self::new(outcome.test.clone(), time)
        }
    }
}
