//! Shows the states and the modes as outputs, for a person to read.

use std::sync::Arc;

use super::Scope;
use crate::expr::Id;
use crate::model::instance::Instance;
use crate::trace::{Interface, Kind, Output};

/// An output that is the number of an automaton's mode.
#[derive(Debug)]
pub struct ModeOutput {
    pub output: usize,
    pub names: Arc<[String]>,
}

impl Scope {
    /// Adds an output for each state that is not one already, and for the mode of each automaton.
    /// With parts, those that have only one mode are left out.
    pub fn show_states(
        &mut self,
        instances: &[Instance<'_>],
        interface: &mut Interface,
    ) -> Vec<ModeOutput> {
        let mut outputs = interface.outputs.to_vec();
        for (name, id) in self.variables.states.clone() {
            let mut shown = outputs.iter().zip(&self.outputs);
            if !shown.any(|(output, &own)| output.name == name && own == id) {
                self.show(&mut outputs, name, Kind::Real, id);
            }
        }
        let mut modes = Vec::new();
        for (index, instance) in instances.iter().enumerate() {
            let only = (instances.len() == 1).then(|| self.graph.constant(0.0));
            if let Some(id) = self.mode_variables[index].or(only) {
                let names = instance.file.modes.keys().cloned().collect();
                modes.push(ModeOutput { output: outputs.len(), names });
                self.show(&mut outputs, instance.qualified("mode"), Kind::Integer, id);
            }
        }
        interface.outputs = outputs.into();
        self.columns.clone_from(&self.outputs);
        modes
    }

    fn show(&mut self, outputs: &mut Vec<Output>, mut name: String, kind: Kind, id: Id) {
        while name == "action" || outputs.iter().any(|output| output.name == name) {
            name.push('_');
        }
        outputs.push(Output { name, kind });
        self.outputs.push(id);
    }
}
