//! One side of a campaign: from its keys to an adapter.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use crate::adapter::{Adapter, Batch, CommandLine, Fmu, ModelAdapter, NativeCode, Wiring};
use crate::campaign::definition::{Campaign, GivenSystem};
use crate::campaign::file::SideFile;
use crate::error::{Error, Result};
use crate::formats::yaml::{Form, Problem};
use crate::model::{Model, ModelSource};
use crate::sim::{Choices, Limits};
use crate::trace::{Interface, Variable};
use crate::words::{self, quoted};

/// The default waits, each far above what such a thing takes unless it hangs.
const REPLY_TIMEOUT: Duration = Duration::from_secs(10);
const BATCH_TIMEOUT: Duration = Duration::from_secs(600);
const BUILD_TIMEOUT: Duration = Duration::from_secs(3600);
/// From near the limit of `f64` to where results stop meaning much.
const SOLVER_TOLERANCES: RangeInclusive<f64> = 1e-13..=1e-2;

/// The keys of a side that only code has given.
static NO_KEYS: LazyLock<SideFile> = LazyLock::new(SideFile::default);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Spec,
    Sut,
}

impl Role {
    fn key(self) -> &'static str {
        match self {
            Self::Spec => "spec",
            Self::Sut => "sut",
        }
    }
}

impl Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Spec => "specification",
            Self::Sut => "SUT",
        })
    }
}

/// What a campaign says of one of its systems.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    campaign: &'a Campaign,
    pub role: Role,
    pub file: &'a SideFile,
    /// It takes the place of the system that the keys name. The other keys still apply.
    given: Option<&'a GivenSystem>,
}

/// A system that has been read or built, and is not yet fitted to an interface.
pub enum Source {
    Model(Box<Model>),
    Fmu(Arc<Fmu>),
    Ready(Adapter),
}

/// A system, with the way in which its names map to the campaign's.
pub struct LoadedSystem<'a> {
    pub side: Side<'a>,
    pub source: Source,
    /// `None` if the system is given the interface just as it is.
    pub wiring: Option<Arc<Wiring>>,
}

impl<'a> Side<'a> {
    pub fn spec_of(campaign: &'a Campaign) -> Option<Self> {
        Self::new(campaign, Role::Spec, campaign.file.spec.as_ref(), campaign.spec.as_ref())
    }

    pub fn sut_of(campaign: &'a Campaign) -> Result<Self> {
        if let Some(GivenSystem::SutOf(other)) = &campaign.sut {
            return Self::sut_of(other);
        }
        Self::new(campaign, Role::Sut, campaign.file.sut.as_ref(), campaign.sut.as_ref())
            .ok_or_else(|| campaign.error_at(&[], "the key `sut` is missing"))
    }

    fn new(
        campaign: &'a Campaign,
        role: Role,
        file: Option<&'a SideFile>,
        given: Option<&'a GivenSystem>,
    ) -> Option<Self> {
        let file = file.or(given.map(|_| &*NO_KEYS))?;
        Some(Self { campaign, role, file, given })
    }

    /// Loads a system that must fit an interface which the other side has declared.
    pub fn load_for(self, interface: &Arc<Interface>) -> Result<LoadedSystem<'a>> {
        let wiring = self.wiring(interface)?;
        let own = wiring.as_ref().map_or(interface, |wiring| &wiring.own);
        Ok(LoadedSystem { side: self, source: self.source(&own.parameters)?, wiring })
    }

    pub fn error_at(&self, keys: &[&str], cause: impl Display) -> Error {
        self.error(&[], Problem::at(keys, cause))
    }

    fn error(&self, keys: &[&str], problem: Problem) -> Error {
        self.campaign.error(problem.under(keys).under(&[self.role.key()]))
    }

    /// The one key that says what the system is, once the others are seen to go with it.
    fn kind(&self) -> Result<&'static str> {
        let file = self.file;
        let kinds = [
            ("model", file.model.is_some()),
            ("builtin", file.builtin.is_some()),
            ("command", file.command.is_some()),
            ("batch", file.batch.is_some()),
            ("library", file.library.is_some()),
            ("fmu", file.fmu.is_some()),
        ];
        let given: Vec<&str> =
            kinds.iter().filter(|(_, is_given)| *is_given).map(|&(key, _)| key).collect();
        let [kind] = given[..] else {
            let keys = words::list(kinds.map(|(key, _)| key));
            return Err(self.error_at(&[], format!("give exactly one of: {keys}")));
        };
        self.check_options(kind).map(|()| kind)
    }

    fn check_options(&self, kind: &str) -> Result<()> {
        let file = self.file;
        let options: [(&str, bool, &[&str]); 8] = [
            ("read", file.read.is_some(), &["batch"]),
            ("parts", !file.parts.is_empty(), &["model"]),
            ("choices", file.choices.is_some(), &["model"]),
            ("timeout", file.timeout.is_some(), &["command", "batch", "library", "fmu"]),
            ("isolate", file.isolate.is_some(), &["library", "fmu"]),
            ("kind", file.kind.is_some(), &["fmu"]),
            ("tolerance", file.tolerance.is_some(), &["fmu"]),
            ("logging", file.logging.is_some(), &["fmu"]),
        ];
        for (key, is_given, kinds) in options {
            if is_given && !kinds.contains(&kind) {
                return Err(
                    self.error_at(&[key], format!("this key is only for: {}", words::list(kinds)))
                );
            }
        }
        if file.timeout.is_some_and(|timeout| timeout.0.is_zero()) {
            return Err(self.error_at(&["timeout"], "the timeout must be above 0"));
        }
        if file.tolerance.is_some_and(|tolerance| !SOLVER_TOLERANCES.contains(&tolerance)) {
            return Err(self.error_at(&["tolerance"], "the tolerance must be from 1e-13 to 0.01"));
        }
        Ok(())
    }

    fn existing(&self, key: &str, path: &Path) -> Result<PathBuf> {
        self.existing_under(&[key], path)
    }

    fn existing_under(&self, keys: &[&str], path: &Path) -> Result<PathBuf> {
        let path = self.campaign.beside(path);
        if path.exists() {
            return Ok(path);
        }
        let cause =
            format!("there is no file {}; paths are relative to the campaign", path.display());
        Err(self.error_at(keys, cause))
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        let path = self.campaign.beside(path);
        path.canonicalize().unwrap_or(path)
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

    /// Builds the system if it has a `build`, and reads it. A model takes the `shared` parameters that it has names for.
    pub fn source(&self, shared: &[Variable]) -> Result<Source> {
        if let Some(GivenSystem::Adapter(adapter)) = self.given {
            return Ok(Source::Ready(adapter.clone()));
        }
        if self.given.is_none() {
            self.kind()?;
            self.build()?;
        }
        if let Some(model) = self.model_source(shared)? {
            return Ok(Source::Model(Box::new(model.build()?)));
        }
        match &self.file.fmu {
            Some(path) => Ok(Source::Fmu(Arc::new(Fmu::open(&self.existing("fmu", path)?)?))),
            None => self.ready_adapter().map(Source::Ready),
        }
    }

    fn build(&self) -> Result<()> {
        let Some(argv) = &self.file.build else { return Ok(()) };
        let failed = |fault| {
            Error::unavailable(format!("the build of the {} failed: {fault}", self.role.key()))
        };
        self.command_line("build", argv, BUILD_TIMEOUT)?.run().map(drop).map_err(failed)
    }

    /// For the kinds of system that need not know the interface in advance.
    fn ready_adapter(&self) -> Result<Adapter> {
        let file = self.file;
        if let Some(path) = &file.library {
            self.existing("library", path)?;
            Ok(self.hosted(NativeCode::Library(self.absolute(path)), None))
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

    /// The model with the campaign's parameters, if the system is one.
    pub fn model_source(&self, shared: &[Variable]) -> Result<Option<ModelSource>> {
        let mut source = match (self.given, &self.file.model) {
            (Some(GivenSystem::Model(source)), _) => ModelSource::clone(source),
            (None, Some(path)) => ModelSource::load(&self.existing("model", path)?)?,
            _ => return Ok(None),
        };
        for (name, part) in &self.file.parts {
            self.replace_part(&mut source, name, part)?;
        }
        self.share_parameters(&mut source, shared)?;
        self.set_parameters(&mut source)?;
        Ok(Some(source))
    }

    /// Gives a part another model, other parameters, or both.
    fn replace_part(&self, source: &mut ModelSource, name: &str, part: &SideFile) -> Result<()> {
        let error = |keys: &[&str], cause| self.error(&["parts", name], Problem::at(keys, cause));
        if !part.has_only_model_and_parameters() {
            let cause = "a part is given a `model`, `parameters`, or both".to_owned();
            return Err(error(&[], cause));
        }
        if let Some(path) = &part.model {
            let model = ModelSource::load(&self.existing_under(&["parts", name, "model"], path)?)?;
            source.replace_part(name, model).map_err(|cause| error(&[], cause))?;
        }
        for (parameter, value) in &part.parameters {
            let fixed = match value {
                Form::Short(value) => source.fix_part_parameter(name, parameter, *value),
                Form::Full(_) => Err("a part's parameter is given a number here".to_owned()),
            };
            fixed.map_err(|cause| error(&["parameters", parameter], cause))?;
        }
        Ok(())
    }

    fn share_parameters(&self, source: &mut ModelSource, shared: &[Variable]) -> Result<()> {
        for parameter in shared {
            let name = &parameter.name;
            if source.parameters().any(|own| own == name) {
                source.range_parameter(parameter);
            } else if self.file.gives_name(name) && !self.file.parameters.contains_key(name) {
                return Err(self
                    .error_at(&["names"], words::unknown("parameter", name, source.parameters())));
            }
        }
        Ok(())
    }

    fn set_parameters(&self, source: &mut ModelSource) -> Result<()> {
        for (name, value) in &self.file.parameters {
            let refuse = |cause: &str| Err(self.error_at(&["parameters", name], cause));
            if !source.parameters().any(|own| own == name) {
                return refuse(&words::unknown("parameter", name, source.parameters()));
            }
            match value {
                Form::Short(value) => source.fix_parameter(name, *value),
                Form::Full(_) if !self.declares_interface() => {
                    return refuse("only the specification's parameters can be ranged");
                }
                Form::Full(declared) => {
                    let variable = declared
                        .build_bounded(name)
                        .map_err(|problem| self.error(&["parameters"], problem))?;
                    source.range_parameter(&variable);
                }
            }
        }
        Ok(())
    }

    fn declares_interface(&self) -> bool {
        self.role == Role::Spec || Self::spec_of(self.campaign).is_none()
    }

    /// `None` if the system is given the interface just as it is.
    pub fn wiring(&self, interface: &Arc<Interface>) -> Result<Option<Arc<Wiring>>> {
        // A model's parameters are compiled into it.
        let is_model =
            self.file.model.is_some() || matches!(self.given, Some(GivenSystem::Model(_)));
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

    /// Words that are the same for the same system, wherever its campaign lies.
    pub fn identity(&self) -> Result<String> {
        let file = self.file;
        let folder = self.absolute(Path::new("."));
        let paths = [&file.model, &file.library, &file.fmu].into_iter().flatten();
        let paths = paths.map(|path| self.absolute(path).display().to_string());
        let arguments = file.arguments().map(|argument| {
            folder
                .join(argument)
                .canonicalize()
                .map_or(argument.clone(), |path| path.display().to_string())
        });
        let fixed = file.parameters.iter().filter_map(|(name, value)| match value {
            Form::Short(value) => Some(format!("with {name} = {value}")),
            Form::Full(_) => None,
        });
        let mut settings: Vec<String> =
            fixed.chain(file.kind.map(|kind| format!("as {kind:?}"))).collect();
        for (name, part) in &file.parts {
            let model = part.model.as_ref().map(|path| self.absolute(path));
            settings.push(format!("with {name} as {model:?} {:?}", part.parameters));
        }
        settings.sort();
        let words: Vec<String> =
            paths.chain(arguments).chain(file.builtin.clone()).chain(settings).collect();
        Ok(format!("the {} {}", self.kind()?, words.join(" ")))
    }
}

impl LoadedSystem<'_> {
    pub fn model(&self) -> Option<&Model> {
        if let Source::Model(model) = &self.source { Some(model) } else { None }
    }

    /// Whether it is a model with choices that the campaign has not resolved.
    pub fn has_open_choices(&self) -> bool {
        self.side.file.choices.is_none() && self.model().is_some_and(Model::has_choices)
    }

    /// A model gets `choices` unless the campaign gives it others.
    pub fn into_adapter(
        self,
        interface: &Interface,
        choices: Choices,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Adapter> {
        let Self { side, source, wiring } = self;
        let own = wiring.as_ref().map_or(interface, |wiring| &wiring.own);
        let adapter = match source {
            Source::Ready(adapter) => adapter,
            Source::Model(model) => {
                let adapter =
                    ModelAdapter::new(*model, own, side.file.choices.unwrap_or(choices), limits);
                Adapter::Model(Arc::new(adapter.map_err(|cause| side.error_at(&["model"], cause))?))
            }
            Source::Fmu(fmu) => {
                check_fmu_actions(side, interface, wiring.as_deref(), warnings)?;
                fmu_adapter(side, fmu, own, limits.step, warnings)?
            }
        };
        Ok(match wiring {
            Some(wiring) => Adapter::Wired(Box::new(adapter), wiring),
            None => adapter,
        })
    }
}

fn fmu_adapter(
    side: Side<'_>,
    fmu: Arc<Fmu>,
    own: &Interface,
    step: f64,
    warnings: &mut Vec<String>,
) -> Result<Adapter> {
    let is_named = |name: &str| side.declares_interface() || side.file.gives_name(name);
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
