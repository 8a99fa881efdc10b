//! Adapters for the systems that are not models, and the names that they go by.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::keys::{Role, Side};
use crate::adapter::{
    Adapter, Batch, CommandLine, Fmu, HostedClass, NativeCode, ParameterValue, Wiring,
};
use crate::campaign::definition::GivenSystem;
use crate::error::{Error, Result};
use crate::trace::Interface;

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
                let setup = side.fit_fmu(&fmu, interface, wiring, step, warnings)?;
                Ok(side.hosted(setup, Some(fmu)))
            }
        }
    }
}

impl Side<'_> {
    /// Reads a system that is not a model, once it has been built.
    pub(super) fn stepped_source(&self) -> Result<SteppedSource> {
        Ok(match (self.given, &self.file.fmu) {
            (Some(GivenSystem::Adapter(adapter)), _) => SteppedSource::Ready(adapter.clone()),
            (_, Some(path)) => SteppedSource::Fmu(Arc::new(self.open_fmu(path)?)),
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
        } else if let Some(name) = &file.python {
            self.hosted_class(name)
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

    fn hosted_class(&self, name: &str) -> Result<Adapter> {
        HostedClass::check_name(name).map_err(|cause| self.error_at(&["python"], cause))?;
        let class =
            HostedClass::new(name, self.absolute(Path::new(".")), self.timeout_or(REPLY_TIMEOUT));
        let failed =
            |e| Error::unavailable(format!("cannot write a host for {}: {e}", self.name()));
        Ok(Adapter::Python(Arc::new(class.map_err(failed)?)))
    }

    fn batch(&self, argv: &[String]) -> Result<Adapter> {
        if !argv.iter().any(|argument| argument.contains("{output}")) {
            return Err(self.error_at(
                &["batch"],
                "no argument has `{output}`, the file that the program must write",
            ));
        }
        let read = self.file.read.clone().unwrap_or_default();
        let reading = read.build().map_err(|problem| self.error(&["read"], problem))?;
        let program = self.command_line("batch", argv, self.timeout_or(BATCH_TIMEOUT))?;
        Ok(Adapter::Batch(Arc::new(Batch { program, reading, gaps: read.gaps })))
    }

    /// `None` if the system is given the interface just as it is.
    pub fn wiring(&self, interface: &Arc<Interface>) -> Result<Option<Arc<Wiring>>> {
        // A model's parameters are compiled into it. They mean nothing to code that takes its place.
        let is_model = self.part.is_none()
            && (self.file.model.is_some() || matches!(self.given, Some(GivenSystem::Model(_))));
        // An FMU is given its own when it is opened.
        let is_fmu = self.file.fmu.is_some() && self.given.is_none();
        let fixed = if is_model || is_fmu { Vec::new() } else { self.fixed_numbers()? };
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

    fn fixed_numbers(&self) -> Result<Vec<(String, f64)>> {
        let number = |(name, value): (&str, &ParameterValue)| match value.number() {
            Ok(number) => Ok((name.to_owned(), number)),
            Err(cause) => Err(self.error_at(&["parameters", name], cause)),
        };
        self.fixed_values()?.into_iter().map(number).collect()
    }
}
