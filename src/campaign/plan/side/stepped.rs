//! Adapters for the systems that are not models, and the names that they go by.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::keys::{Role, Side};
use crate::adapter::{Adapter, Batch, CommandLine, Fmu, NativeCode, Wiring};
use crate::campaign::definition::GivenSystem;
use crate::error::{Error, Result};
use crate::formats::yaml::Form;
use crate::trace::Interface;
use crate::words::quoted;

/// The default waits, each far above what such a thing takes unless it hangs.
const REPLY_TIMEOUT: Duration = Duration::from_secs(10);
const BATCH_TIMEOUT: Duration = Duration::from_secs(600);
const BUILD_TIMEOUT: Duration = Duration::from_secs(3600);

/// A system that is not a model, and is not yet fitted to an interface.
pub enum SteppedSource {
    Fmu(Arc<Fmu>),
    Ready(Adapter),
}

impl SteppedSource {
    /// The adapter in the system's own names, for steps of this length.
    pub(super) fn into_adapter(
        self,
        side: Side<'_>,
        interface: &Interface,
        wiring: Option<&Wiring>,
        step: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Adapter> {
        match self {
            Self::Ready(adapter) => Ok(adapter),
            Self::Fmu(fmu) => {
                check_fmu_actions(side, interface, wiring, warnings)?;
                fmu_adapter(
                    side,
                    fmu,
                    wiring.map_or(interface, |wiring| &wiring.own),
                    step,
                    warnings,
                )
            }
        }
    }
}

impl Side<'_> {
    /// Reads a system that is not a model, once it has been built.
    pub(super) fn stepped_source(&self) -> Result<SteppedSource> {
        Ok(match (self.given, &self.file.fmu) {
            (Some(GivenSystem::Adapter(adapter)), _) => SteppedSource::Ready(adapter.clone()),
            (_, Some(path)) => {
                SteppedSource::Fmu(Arc::new(Fmu::open(&self.existing("fmu", path)?)?))
            }
            _ => SteppedSource::Ready(self.ready_adapter()?),
        })
    }

    fn command_line(&self, key: &str, argv: &[String], timeout: Duration) -> Result<CommandLine> {
        if argv.is_empty() {
            return Err(self.error_at(&[key], "give a program and its arguments"));
        }
        Ok(CommandLine { argv: argv.to_vec(), folder: self.absolute(Path::new(".")), timeout })
    }

    fn timeout_or(&self, default: Duration) -> Duration {
        self.file.timeout.map_or(default, |timeout| timeout.0)
    }

    fn hosted(&self, foreign: NativeCode, files: Option<Arc<Fmu>>) -> Adapter {
        let timeout = self.file.isolate.unwrap_or(true).then(|| self.timeout_or(REPLY_TIMEOUT));
        Adapter::Native { foreign, timeout, _files: files }
    }

    pub(super) fn build(&self) -> Result<()> {
        let Some(argv) = &self.file.build else { return Ok(()) };
        let failed =
            |fault| Error::unavailable(format!("the build of {} failed: {fault}", self.name()));
        self.command_line("build", argv, BUILD_TIMEOUT)?.build().map_err(failed)
    }

    /// For the kinds of system that need not know the interface in advance.
    fn ready_adapter(&self) -> Result<Adapter> {
        let file = self.file;
        if let Some(path) = file.library_path() {
            self.existing("library", &path)?;
            Ok(self.hosted(NativeCode::Library(self.absolute(&path)), None))
        } else if let Some(argv) = &file.command {
            Ok(Adapter::Command(Arc::new(self.command_line(
                "command",
                argv,
                self.timeout_or(REPLY_TIMEOUT),
            )?)))
        } else if let Some(argv) = &file.batch {
            self.batch(argv)
        } else {
            let name = file.builtin.as_deref().unwrap_or_default();
            self.campaign.registry.get(name).map_err(|cause| self.error_at(&["builtin"], cause))
        }
    }

    fn batch(&self, argv: &[String]) -> Result<Adapter> {
        if !argv.iter().any(|argument| argument.contains("{output}")) {
            return Err(self.error_at(
                &["batch"],
                "no argument has `{output}`, the file that the program must write",
            ));
        }
        let reading = self.file.read.clone().unwrap_or_default().build();
        let reading = reading.map_err(|problem| self.error(&["read"], problem))?;
        let program = self.command_line("batch", argv, self.timeout_or(BATCH_TIMEOUT))?;
        Ok(Adapter::Batch(Arc::new(Batch { program, reading })))
    }

    /// `None` if the system is given the interface just as it is.
    pub fn wiring(&self, interface: &Arc<Interface>) -> Result<Option<Arc<Wiring>>> {
        // A model's parameters are compiled into it.
        let is_model = self.part.is_none()
            && (self.file.model.is_some() || matches!(self.given, Some(GivenSystem::Model(_))));
        let fixed = if is_model { Vec::new() } else { self.fixed_parameters()? };
        if self.file.names.is_empty() && fixed.is_empty() {
            return Ok(None);
        }
        if is_model && self.declares_interface() {
            let cause = match self.role {
                Role::Spec => "the specification's names are the campaign's; map the SUT's to them",
                Role::Sut => "without a specification, the model's names are the campaign's",
            };
            return Err(self.error_at(&["names"], cause));
        }
        let wiring = Wiring::new(interface.clone(), &self.file.names, &fixed);
        Ok(Some(Arc::new(wiring.map_err(|problem| self.error(&["names"], problem))?)))
    }

    fn fixed_parameters(&self) -> Result<Vec<(String, f64)>> {
        let fixed = |(name, value): (&String, &Form<f64, _>)| match value {
            Form::Short(value) => Ok((name.clone(), *value)),
            Form::Full(_) => Err(self.error_at(
                &["parameters", name],
                "a range belongs under the top-level `interface`",
            )),
        };
        self.file.parameters.iter().map(fixed).collect()
    }
}

fn fmu_adapter(
    side: Side<'_>,
    fmu: Arc<Fmu>,
    own: &Interface,
    step: f64,
    warnings: &mut Vec<String>,
) -> Result<Adapter> {
    let names_all =
        if side.part.is_some() { side.model_file().is_some() } else { side.declares_interface() };
    let is_named = |name: &str| names_all || side.file.gives_name(name);
    let mut setup = fmu.setup(side.file.kind, own, step, is_named, warnings)?;
    setup.tolerance = side.file.tolerance;
    setup.logging = side.file.logging.unwrap_or(false);
    if side.file.isolate == Some(false) && setup.allows_one_instance() {
        let cause = "this FMU allows only one instance in a process, so it must be isolated";
        return Err(side.error_at(&["isolate"], cause));
    }
    Ok(side.hosted(NativeCode::Fmu(Box::new(setup)), Some(fmu)))
}

/// An FMU has only signals, so `names` must turn each action into one.
fn check_fmu_actions(
    side: Side<'_>,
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
            return Err(side.error_at(&["fmu"], cause));
        }
    }
    Ok(())
}
