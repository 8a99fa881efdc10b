//! Freezes a mode's switches at an instant.

use super::{Ahead, HybridState};
use crate::expr::Id;
use crate::model::Update;
use crate::sim::locate::Monitor;
use crate::sim::registers::Registers;

impl HybridState<'_> {
    /// Evaluates the mode's switches at this instant, and freezes them so until the next event.
    /// With an `update`, only those that it covers are evaluated. The piece stays valid unless a
    /// switch of the flow has flipped.
    pub(super) fn freeze_switches(&mut self, update: Option<&Update>) {
        if self.slide.is_some() {
            return self.freeze_on_surfaces(&[]);
        }
        self.tangle.clear();
        let mode = self.mode();
        self.evaluate(update.map_or(&mode.switch_program, |update| &update.switch_program));
        let restarts = self.ahead == Ahead::Restart
            || mode.rates.switches.iter().any(|&switch| self.registers.has_flipped(switch));
        self.ahead = if restarts { Ahead::Restart } else { Ahead::Search };
        self.forget_false_events();
        self.store_switches(update);
        self.registers_are_current = true;
        self.activate_event_functions();
    }

    /// A restart or a flip ends a row of false events.
    fn forget_false_events(&mut self) {
        let functions = &self.mode().event_functions;
        let restarts = self.ahead == Ahead::Restart;
        self.monitors.resize(functions.len(), Monitor::default());
        for (monitor, function) in self.monitors.iter_mut().zip(functions) {
            if monitor.false_events > 0 && (restarts || self.registers.has_flipped(function.node)) {
                monitor.false_events = 0;
            }
        }
    }

    /// Copies the variables and the switches to the frozen registers, and computes what follows.
    fn store_switches(&mut self, update: Option<&Update>) {
        let mode = self.mode();
        let graph = &self.model.graph;
        let registers = &mut self.registers;
        registers.frozen[..self.values.len()].copy_from_slice(&self.values);
        let Some((update, updates)) = update.zip(mode.updates.as_ref()) else {
            for &switch in &mode.switches {
                registers.freeze(switch);
            }
            mode.frozen_program.run(graph, &mut registers.frozen);
            return;
        };
        update.frozen_program.run(graph, &mut registers.frozen);
        for &index in &update.switches {
            let switch = mode.switches[index];
            if registers.has_flipped(switch) {
                registers.freeze(switch);
                updates.after_flip[index].run(graph, &mut registers.frozen);
            }
        }
    }

    /// Lists the event functions that can affect the mode, and gives each its stable range.
    fn activate_event_functions(&mut self) {
        let mode = self.mode();
        let arrays = self.model.graph.arrays();
        let Registers { frozen, approximate, relevant, .. } = &mut self.registers;
        if let Some(relevance) = &mode.relevance {
            relevance.mark(frozen, relevant);
        }
        self.active.clear();
        for (index, function) in mode.event_functions.iter().enumerate() {
            if mode.relevance.is_none() || relevant[function.node] {
                self.monitors[index].range =
                    approximate[function.argument].stable_range(function.switch, arrays);
                self.active.push(index);
            }
        }
    }
}

impl Registers {
    /// Whether a switch that has just been evaluated differs from its frozen value.
    fn has_flipped(&self, switch: Id) -> bool {
        self.frozen[switch].to_bits() != self.approximate[switch].value.to_bits()
    }

    fn freeze(&mut self, switch: Id) {
        self.frozen[switch] = self.approximate[switch].value;
    }
}
