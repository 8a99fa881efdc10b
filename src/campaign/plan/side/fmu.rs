//! A side or a part that is an FMU: opens it with the campaign's keys, and fits it to an interface.

use std::path::Path;

use indexmap::IndexMap;

use super::keys::{PartPlace, Side};
use crate::adapter::{Fmu, FmuOptions, NativeCode, ParameterValue, Wiring};
use crate::error::Result;
use crate::formats::yaml::Text;
use crate::trace::Interface;
use crate::words::quoted;

impl Side<'_> {
    /// The FMU at `path`, with its fixed parameters.
    pub(super) fn open_fmu(&self, path: &Path) -> Result<Fmu> {
        let file = self.file;
        let options = FmuOptions {
            kind: file.kind,
            tolerance: file.tolerance,
            start_time: file.start_time,
            event_mode: file.event_mode,
            logging: file.logging.unwrap_or(false),
        };
        let mut fmu = Fmu::open(&self.existing("fmu", path)?, options)?;
        let constants = self.constants_in_model(&fmu)?;
        let constants = constants.iter().map(|(name, value)| (&**name, value));
        fmu.fix(self.fixed_values()?.into_iter().chain(constants))
            .map_err(|(name, cause)| self.error_at(&["parameters", name], cause))?;
        Ok(fmu)
    }

    /// Whether a parameter in a model's entry for this part is a value for the FMU, and no expression.
    pub(super) fn is_constant_of(&self, fmu: &Fmu, name: &str) -> bool {
        self.model_file().is_some() && fmu.needs_fixed_value(name)
    }

    /// The values of those parameters.
    fn constants_in_model(&self, fmu: &Fmu) -> Result<Vec<(String, ParameterValue)>> {
        #[derive(serde::Deserialize)]
        struct Entry {
            #[serde(default)]
            parameters: IndexMap<String, Text>,
        }
        let Some(PartPlace { entry: Some((document, key)), .. }) = self.part else {
            return Ok(Vec::new());
        };
        let Entry { mut parameters } = document.read_under(&["parts", key], &[])?;
        parameters.retain(|name, _| self.is_constant_of(fmu, name));
        Ok(parameters
            .into_iter()
            .map(|(name, text)| (name, ParameterValue::Text(text.0)))
            .collect())
    }

    /// The FMU as it is run in steps of this length, for an interface in the campaign's names.
    pub(super) fn fit_fmu(
        &self,
        fmu: &Fmu,
        interface: &Interface,
        wiring: Option<&Wiring>,
        step: f64,
        warnings: &mut Vec<String>,
    ) -> Result<NativeCode> {
        self.check_actions(interface, wiring, warnings)?;
        let names_all = if self.part.is_some() {
            self.model_file().is_some()
        } else {
            self.declares_interface()
        };
        let is_named = |name: &str| names_all || self.file.gives_name(name);
        let own = wiring.map_or(interface, |wiring| &wiring.own);
        let setup = fmu.setup(own, step, is_named, warnings)?;
        if self.file.isolate == Some(false) && setup.allows_one_instance() {
            let cause = "this FMU allows only one instance in a process, so it must be isolated";
            return Err(self.error_at(&["isolate"], cause));
        }
        Ok(NativeCode::Fmu(Box::new(setup)))
    }

    /// An FMU has only signals, so `names` must turn each action into one.
    fn check_actions(
        &self,
        interface: &Interface,
        wiring: Option<&Wiring>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        for action in &interface.output_actions {
            if !wiring.is_some_and(|wiring| wiring.is_derived(action)) {
                let name = quoted(action);
                warnings.push(format!("an FMU has no actions, so {name} never comes; `names: {{ {action}: {{ rising: SIGNAL }} }}` derives it"));
            }
        }
        for (index, action) in interface.input_actions.iter().enumerate() {
            if !wiring.is_some_and(|wiring| wiring.is_sent_as_signal(index)) {
                let name = quoted(action);
                let cause = format!(
                    "an FMU takes no actions; send {name} as a signal, with `names: {{ {action}: {{ pulse: INPUT }} }}`"
                );
                return Err(self.error_at(&["fmu"], cause));
            }
        }
        Ok(())
    }
}
