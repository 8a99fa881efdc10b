//! Runs a campaign's SUT once, with nothing to judge it.

use std::sync::Arc;

use super::interface::load_systems;
use super::side::LoadedSystem;
use crate::adapter::{Fault, System};
use crate::campaign::definition::Campaign;
use crate::error::Result;
use crate::oracle::{Abort, fault_of_test};
use crate::sim::{Limits, Stimulus};
use crate::trace::{Interface, Trace};

/// The SUT of a campaign that has no specification, built and loaded.
pub struct SystemAlone<'a> {
    pub interface: Arc<Interface>,
    system: LoadedSystem<'a>,
}

impl<'a> SystemAlone<'a> {
    pub fn load(campaign: &'a Campaign) -> Result<Self> {
        let (interface, _, system) = load_systems(campaign)?;
        Ok(Self { interface, system })
    }

    /// The trace up to the first boundary from the case's end on, or up to a fault. Inputs change
    /// and actions are sent only at boundaries. The error is that of a system which will not start.
    pub fn simulate(
        self,
        stimulus: &Stimulus,
        warnings: &mut Vec<String>,
    ) -> Result<(Trace, Option<Fault>)> {
        let Stimulus { ref case, grid, choices, max_jumps, .. } = *stimulus;
        let steps = grid.index_from(case.duration);
        let limits = Limits { max_jumps, ..Limits::new(grid.step(), grid.time(steps)) };
        let adapter = self.system.into_adapter(&self.interface, choices, limits, warnings)?;
        let sent = case.sendings(grid);
        let mut system = System::new(&adapter, self.interface, grid);
        match fault_of_test(system.play(case, &sent, steps, &|| false), "loop") {
            Ok(fault) => Ok((system.take_trace(), fault)),
            Err(Abort::Setup(error) | Abort::Specification(error)) => Err(error),
            Err(Abort::Cancelled) => Ok((system.take_trace(), None)),
        }
    }
}
