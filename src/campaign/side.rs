//! One side of a campaign: from its keys to an adapter.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Campaign;
use super::file::SideFile;
use crate::adapter::{Adapter, Batch, CommandLine, Fmu, Foreign, ModelAdapter, Wiring};
use crate::error::{Error, Result};
use crate::formats::yaml::Form;
use crate::model::{Model, ModelSource};
use crate::sim::{Choices, Limits};
use crate::trace::{Interface, Variable};
use crate::words::{self, quoted};

/// The default waits: for one reply, for a batch program, and for a build.
const REPLY: Duration = Duration::from_secs(10);
const BATCH: Duration = Duration::from_secs(600);
const BUILD: Duration = Duration::from_secs(3600);

#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub campaign: &'a Campaign,
    pub key: &'static str,
    pub file: &'a SideFile,
}

/// A system, before it is wired to the interface.
pub enum Source {
    Model(Box<Model>, Option<Choices>),
    Fmu(Arc<Fmu>),
    Ready(Adapter),
}

impl Source {
    /// Whether it is a model whose choices the campaign has left open.
    pub fn is_free(&self) -> bool {
        matches!(self, Source::Model(model, None) if model.has_choices())
    }
}

impl SideFile {
    /// Whether the campaign says that the system has this name.
    pub fn gives_name(&self, own: &str) -> bool {
        self.parameters.contains_key(own)
            || self.names.values().any(|entry| match entry {
                Form::Short(name) => name == own,
                Form::Full(file) => file.own_name() == Some(own),
            })
    }
}

impl Side<'_> {
    fn wrong(&self, keys: &[&str], cause: impl std::fmt::Display) -> Error {
        self.campaign.wrong(&[&[self.key], keys].concat(), cause)
    }

    /// The one key that says what the system is, once the others are seen to go with it.
    fn kind(&self) -> Result<&'static str> {
        let f = self.file;
        let kinds = [
            ("model", f.model.is_some()),
            ("builtin", f.builtin.is_some()),
            ("command", f.command.is_some()),
            ("batch", f.batch.is_some()),
            ("library", f.library.is_some()),
            ("fmu", f.fmu.is_some()),
        ];
        let [(kind, _)] = kinds.into_iter().filter(|kind| kind.1).collect::<Vec<_>>()[..] else {
            return Err(self.wrong(
                &[],
                format!("give exactly one of: {}", words::list(kinds.map(|kind| kind.0))),
            ));
        };
        let options: [(&str, bool, &[&str]); 7] = [
            ("read", f.read.is_some(), &["batch"]),
            ("choices", f.choices.is_some(), &["model"]),
            ("timeout", f.timeout.is_some(), &["command", "batch", "library", "fmu"]),
            ("isolate", f.isolate.is_some(), &["library", "fmu"]),
            ("kind", f.kind.is_some(), &["fmu"]),
            ("tolerance", f.tolerance.is_some(), &["fmu"]),
            ("logging", f.logging.is_some(), &["fmu"]),
        ];
        if let Some((key, _, kinds)) =
            options.into_iter().find(|(_, is_given, kinds)| *is_given && !kinds.contains(&kind))
        {
            return Err(self.wrong(&[key], format!("this key is only for: {}", words::list(kinds))));
        } else if f.timeout.is_some_and(|timeout| timeout.0.is_zero()) {
            return Err(self.wrong(&["timeout"], "the timeout must be above 0"));
        } else if f.tolerance.is_some_and(|tolerance| !(1e-13..=1e-2).contains(&tolerance)) {
            return Err(self.wrong(&["tolerance"], "the tolerance must be from 1e-13 to 0.01"));
        }
        Ok(kind)
    }

    fn existing(&self, key: &str, path: &Path) -> Result<PathBuf> {
        let path = self.campaign.beside(path);
        let missing = || {
            self.wrong(
                &[key],
                format!("there is no file {}; paths are relative to the campaign", path.display()),
            )
        };
        if path.exists() { Ok(path) } else { Err(missing()) }
    }

    fn whole(&self, path: &Path) -> PathBuf {
        let path = self.campaign.beside(path);
        path.canonicalize().unwrap_or(path)
    }

    fn program(&self, key: &str, argv: &[String], timeout: Duration) -> Result<CommandLine> {
        if argv.is_empty() {
            return Err(self.wrong(&[key], "give a program and its arguments"));
        }
        Ok(CommandLine { argv: argv.to_vec(), folder: self.whole(Path::new(".")), timeout })
    }

    fn timeout(&self, default: Duration) -> Duration {
        self.file.timeout.map_or(default, |timeout| timeout.0)
    }

    fn hosted(&self, foreign: Foreign, files: Option<Arc<Fmu>>) -> Adapter {
        Adapter::Hosted {
            foreign,
            timeout: self.file.isolate.unwrap_or(true).then(|| self.timeout(REPLY)),
            _files: files,
        }
    }

    /// A model takes the `shared` parameters that it has names for.
    pub fn source(&self, shared: &[Variable]) -> Result<Source> {
        let (kind, file) = (self.kind()?, self.file);
        if let Some(argv) = &file.build {
            let failed = |fault| {
                Error::unavailable(format!("the build of the {} failed: {fault}", self.key))
            };
            self.program("build", argv, BUILD)?.run().map_err(failed)?;
        }
        let adapter = if let Some(path) = &file.model {
            return Ok(Source::Model(Box::new(self.model(path, shared)?.build()?), file.choices));
        } else if let Some(path) = &file.fmu {
            return Ok(Source::Fmu(Arc::new(Fmu::open(&self.existing(kind, path)?)?)));
        } else if let Some(path) = &file.library {
            self.hosted(
                Foreign::Library(self.existing(kind, path).map(|_| self.whole(path))?),
                None,
            )
        } else if let Some(argv) = &file.command {
            Adapter::Command(Arc::new(self.program(kind, argv, self.timeout(REPLY))?))
        } else if let Some(argv) = &file.batch {
            if !argv.iter().any(|argument| argument.contains("{output}")) {
                return Err(self.wrong(
                    &[kind],
                    "no argument has `{output}`, the file that the program must write",
                ));
            }
            let reading = file.read.clone().unwrap_or_default().build();
            let reading =
                reading.map_err(|p| self.campaign.document.error(p.under(&[self.key, "read"])))?;
            Adapter::Batch(Arc::new(Batch {
                program: self.program(kind, argv, self.timeout(BATCH))?,
                reading,
            }))
        } else {
            let name = file.builtin.as_deref().unwrap_or_default();
            self.campaign.registry.get(name).map_err(|cause| self.wrong(&[kind], cause))?
        };
        Ok(Source::Ready(adapter))
    }

    pub fn model(&self, path: &Path, shared: &[Variable]) -> Result<ModelSource> {
        let mut source = ModelSource::load(&self.existing("model", path)?)?;
        for parameter in shared {
            if source.parameters().any(|name| name == parameter.name) {
                source.range_parameter(parameter);
            } else if self.file.gives_name(&parameter.name)
                && !self.file.parameters.contains_key(&parameter.name)
            {
                return Err(self.wrong(
                    &["names"],
                    words::unknown("parameter", &parameter.name, source.parameters()),
                ));
            }
        }
        for (name, value) in &self.file.parameters {
            if !source.parameters().any(|own| own == name) {
                return Err(self.wrong(
                    &["parameters", name],
                    words::unknown("parameter", name, source.parameters()),
                ));
            }
            match value {
                Form::Short(value) => source.fix_parameter(name, *value),
                Form::Full(_) if self.key == "sut" => {
                    return Err(self.wrong(
                        &["parameters", name],
                        "only the specification's parameters can be ranged",
                    ));
                }
                Form::Full(declared) => {
                    let wrong = |p: crate::formats::yaml::Problem| {
                        self.campaign.document.error(p.under(&[self.key, "parameters"]))
                    };
                    source.range_parameter(&declared.build_bounded(name).map_err(wrong)?);
                }
            }
        }
        Ok(source)
    }

    /// `None` if the system is given the interface just as it is.
    pub fn wiring(&self, interface: &Arc<Interface>) -> Result<Option<Arc<Wiring>>> {
        let is_model = self.file.model.is_some();
        let fixed =
            self.file.parameters.iter().filter(|_| !is_model).map(|(name, value)| match value {
                Form::Short(value) => Ok((name.clone(), *value)),
                Form::Full(_) => Err(self.wrong(
                    &["parameters", name],
                    "a range belongs under the top-level `interface`",
                )),
            });
        let fixed = fixed.collect::<Result<Vec<_>>>()?;
        if self.file.names.is_empty() && fixed.is_empty() {
            return Ok(None);
        } else if is_model && self.key == "spec" {
            return Err(self.wrong(
                &["names"],
                "the specification's names are the campaign's; map the SUT's to them",
            ));
        }
        let wiring = Wiring::new(interface.clone(), &self.file.names, &fixed);
        wiring
            .map(|wiring| Some(Arc::new(wiring)))
            .map_err(|p| self.campaign.document.error(p.under(&[self.key, "names"])))
    }

    /// A model gets `choices` unless it has its own.
    pub fn adapter(
        &self,
        source: Source,
        wiring: Option<Arc<Wiring>>,
        interface: &Interface,
        (choices, limits): (Choices, Limits),
        warnings: &mut Vec<String>,
    ) -> Result<Adapter> {
        let own = wiring.as_ref().map_or(interface, |wiring| &wiring.own);
        let adapter = match source {
            Source::Ready(adapter) => adapter,
            Source::Model(model, given) => {
                let adapter = ModelAdapter::new(*model, own, given.unwrap_or(choices), limits);
                Adapter::Model(Arc::new(adapter.map_err(|cause| self.wrong(&["model"], cause))?))
            }
            Source::Fmu(fmu) => {
                self.check_actions(interface, wiring.as_deref(), warnings)?;
                let is_named = |name: &str| self.key == "spec" || self.file.gives_name(name);
                let mut setup = fmu.setup(self.file.kind, own, limits.step, is_named, warnings)?;
                (setup.tolerance, setup.logging) =
                    (self.file.tolerance, self.file.logging.unwrap_or(false));
                if self.file.isolate == Some(false) && setup.allows_one_instance() {
                    return Err(self.wrong(
                        &["isolate"],
                        "this FMU allows only one instance in a process, so it must be isolated",
                    ));
                }
                self.hosted(Foreign::Fmu(Box::new(setup)), Some(fmu))
            }
        };
        Ok(match wiring {
            Some(wiring) => Adapter::Wired(Box::new(adapter), wiring),
            None => adapter,
        })
    }

    fn check_actions(
        &self,
        interface: &Interface,
        wiring: Option<&Wiring>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        for action in interface
            .output_actions
            .iter()
            .filter(|action| !wiring.is_some_and(|wiring| wiring.is_derived(action)))
        {
            warnings.push(format!("an FMU has no actions, so {} never comes; `names: {{ {action}: {{ rising: SIGNAL }} }}` derives it", quoted(action)));
        }
        match interface.input_actions.iter().enumerate().find(|(action, _)| !wiring.is_some_and(|wiring| wiring.is_driven(*action))) {
            Some((_, action)) => Err(self.wrong(&["fmu"], format!("an FMU takes no actions; send {} as a signal, with `names: {{ {action}: {{ pulse: INPUT }} }}`", quoted(action)))),
            None => Ok(()),
        }
    }

    /// Words that are the same for the same system, wherever its campaign lies.
    pub fn identity(&self) -> Result<String> {
        let (file, here) = (self.file, self.whole(Path::new(".")));
        let path = [&file.model, &file.library, &file.fmu]
            .into_iter()
            .flatten()
            .map(|path| self.whole(path).display().to_string());
        let argv =
            [&file.command, &file.batch].into_iter().flatten().flatten().map(|argument| match here
                .join(argument)
                .canonicalize()
            {
                Ok(path) => path.display().to_string(),
                Err(_) => argument.clone(),
            });
        let fixed = file.parameters.iter().filter_map(|(name, value)| match value {
            Form::Short(value) => Some(format!("with {name} = {value}")),
            Form::Full(_) => None,
        });
        let mut settings: Vec<String> =
            fixed.chain(file.kind.map(|kind| format!("as {kind:?}"))).collect();
        settings.sort();
        let words: Vec<String> =
            path.chain(argv).chain(file.builtin.clone()).chain(settings).collect();
        Ok(format!("the {} {}", self.kind()?, words.join(" ")))
    }
}
