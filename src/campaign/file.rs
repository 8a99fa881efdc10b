//! The campaign file, as it is written.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use serde::Deserialize;

use crate::adapter::{FmuKind, NamesFile, ParameterValue, ReadFile};
use crate::closeness::ConformanceFile;
use crate::error::Result;
use crate::formats::yaml::{Form, Format, Span, Text};
use crate::formats::{ActionsFile, GenerateFile, InterfaceFile, VariableFile};
use crate::model::{ModelSource, PartOutline};
use crate::report::Required;
use crate::search::Strategy;
use crate::sim::Choices;
use crate::trace::Kind;

/// Enough for every fault of the search benchmark, and about a second's work for a small system.
const DEFAULT_TESTS: u64 = 1000;
/// Most cases are as small as they get within a tenth of these runs. The time bounds the wait for a slow SUT.
const DEFAULT_SHRINK_RUNS: u64 = 500;
const DEFAULT_SHRINK_TIME: Duration = Duration::from_secs(60);

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct CampaignFile {
    #[serde(default, rename = "format")]
    _format: Format,
    #[serde(rename = "name")]
    _name: Option<String>,
    /// Not needed if requirements judge the tests.
    pub spec: Option<SideFile>,
    /// May be left to the code that runs the campaign.
    pub sut: Option<SideFile>,
    pub interface: Option<InterfaceFile>,
    pub step: f64,
    /// How long a test lasts. By default it is `conformance.duration`, or as far as the requirements look.
    pub duration: Option<f64>,
    pub conformance: Option<ConformanceFile>,
    /// Formulas of signal temporal logic, by name, which every test must satisfy.
    #[serde(default)]
    pub requirements: IndexMap<String, Text>,
    #[serde(default)]
    pub generate: GenerateFile,
    #[serde(default)]
    pub search: SearchFile,
    #[serde(default)]
    pub shrink: ShrinkFile,
    #[serde(default)]
    pub require: Required,
}

impl CampaignFile {
    /// With nothing but its times.
    pub fn new(step: f64, duration: f64) -> Self {
        Self {
            _format: Format,
            _name: None,
            spec: None,
            sut: None,
            interface: None,
            step,
            duration: Some(duration),
            conformance: None,
            requirements: IndexMap::new(),
            generate: GenerateFile::default(),
            search: SearchFile::default(),
            shrink: ShrinkFile::default(),
            require: Required::default(),
        }
    }
}

/// One side of a campaign. It has exactly one of the first seven keys.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SideFile {
    /// A model file.
    pub model: Option<PathBuf>,
    /// A Rust adapter that is registered under this name.
    pub builtin: Option<String>,
    /// A Python class, as `module:Class`.
    pub python: Option<String>,
    /// A process that speaks the protocol.
    pub command: Option<Vec<String>>,
    /// A program that is run once for each test, on the files `{input}` and `{output}`.
    pub batch: Option<Vec<String>>,
    /// A shared library with the interface of `hyconform.h`.
    pub library: Option<PathBuf>,
    /// An FMI 2 or FMI 3 unit.
    pub fmu: Option<PathBuf>,
    /// A command that is run first, to make the system.
    pub build: Option<Vec<String>>,
    /// The longest wait for one reply, or for one run of a batch program.
    pub timeout: Option<Span>,
    /// How to read a batch program's file, where it does not tell.
    pub read: Option<ReadFile>,
    /// Whether a library or an FMU runs in a child process. By default it does.
    pub isolate: Option<bool>,
    pub kind: Option<FmuKind>,
    /// The relative tolerance of an FMU's solver.
    pub tolerance: Option<f64>,
    /// Whether an FMU is asked for its debug log.
    pub logging: Option<bool>,
    /// An FMU's own time at the start of a test. By default that of its default experiment.
    pub start_time: Option<f64>,
    /// Whether an FMI 3 FMU in co-simulation stops at its events. By default only if it has clocks.
    pub event_mode: Option<bool>,
    pub choices: Option<Choices>,
    #[serde(default)]
    pub parameters: IndexMap<String, Form<ParameterValue, VariableFile>>,
    /// For a name of the specification, the system's own.
    #[serde(default)]
    pub names: NamesFile,
    /// What takes the place of each of these parts of the model. The wiring stays.
    #[serde(default)]
    pub parts: IndexMap<String, SideFile>,
    /// For a part that is not a model: the time between its steps. By default the campaign's step.
    pub period: Option<f64>,
    /// Whether such a part's outputs take effect at the start of its period, and not at the end.
    pub immediate: Option<bool>,
    /// The outputs of such a part, unless it is an FMU or replaces a model.
    pub outputs: Option<Form<Vec<String>, IndexMap<String, PartOutputFile>>>,
    /// The actions of such a part, unless it replaces a model.
    pub actions: Option<ActionsFile>,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PartOutputFile {
    #[serde(rename = "type", default)]
    pub kind: Kind,
}

impl SideFile {
    /// The keys of a part that is not a model, from the model file that has it. Its `parameters`
    /// and `inputs` are expressions, which are left to the model.
    pub fn of_part(part: &PartOutline) -> Result<Self> {
        part.document.as_ref().map_or(Ok(Self::default()), |document| {
            document.read_under(&["parts", &part.key], &["parameters", "inputs"])
        })
    }

    /// Whether the campaign says that the system has this name.
    pub fn gives_name(&self, own: &str) -> bool {
        self.parameters.contains_key(own) || self.names_for(own).next().is_some()
    }

    /// The campaign's names that `names` maps to one of the system's.
    pub fn names_for(&self, own: &str) -> impl Iterator<Item = &String> {
        let entries = self.names.iter().filter(move |(_, entry)| match entry {
            Form::Short(name) => name == own,
            Form::Full(file) => file.own_name() == Some(own),
        });
        entries.map(|(name, _)| name)
    }

    /// The system's name for one of the campaign's, unless `names` also converts its unit.
    pub fn unscaled_name<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        match self.names.get(name) {
            None => Some(name),
            Some(Form::Short(own)) => Some(own),
            Some(Form::Full(file)) => (!file.is_scaled()).then(|| file.own_name().unwrap_or(name)),
        }
    }

    /// Whether it names a system that is not a model.
    pub fn is_stepped(&self) -> bool {
        self.builtin.is_some()
            || self.python.is_some()
            || self.command.is_some()
            || self.batch.is_some()
            || self.library.is_some()
            || self.fmu.is_some()
    }

    /// Whether it has `model` or `parameters`, and no other key.
    pub fn has_only_model_and_parameters(&self) -> bool {
        let others = [
            self.is_stepped(),
            self.period.is_some(),
            self.immediate.is_some(),
            self.outputs.is_some(),
            self.actions.is_some(),
            self.build.is_some(),
            self.timeout.is_some(),
            self.read.is_some(),
            self.isolate.is_some(),
            self.kind.is_some(),
            self.tolerance.is_some(),
            self.logging.is_some(),
            self.start_time.is_some(),
            self.event_mode.is_some(),
            self.choices.is_some(),
            !self.names.is_empty(),
            !self.parts.is_empty(),
        ];
        (self.model.is_some() || !self.parameters.is_empty()) && !others.contains(&true)
    }

    /// `library`, with the placeholders of this system filled in.
    pub fn library_path(&self) -> Option<PathBuf> {
        let path = self.library.as_ref()?;
        Some(path.to_str().map_or(path.clone(), |text| crate::os::fill_placeholders(text).into()))
    }

    /// The file of a `python` class's module, if that lies beside these keys and is no package.
    pub fn python_file(&self) -> Option<PathBuf> {
        let (module, _) = self.python.as_ref()?.split_once(':')?;
        Some(PathBuf::from_iter(module.split('.')).with_extension("py"))
    }

    /// The files that make up the system, as far as its keys tell. A program's arguments may be such files.
    pub fn files(&self) -> Vec<PathBuf> {
        let named = [self.model.clone(), self.library_path(), self.fmu.clone(), self.python_file()]
            .into_iter()
            .flatten();
        let arguments = self.arguments().map(PathBuf::from);
        let parts = self.parts.values().filter(|part| part.build.is_none()).flat_map(Self::files);
        named.chain(arguments.filter(|argument| argument.is_relative())).chain(parts).collect()
    }

    /// The files that its models name as their parts. `beside` finds a file of the campaign.
    pub fn part_files(&self, beside: impl Fn(&Path) -> PathBuf) -> Vec<PathBuf> {
        let models = [self].into_iter().chain(self.parts.values()).flat_map(|side| &side.model);
        let sources = models.filter_map(|path| ModelSource::load(&beside(path)).ok());
        let mut files = Vec::new();
        for mut source in sources {
            files.extend(source.part_files());
            for part in source.other_parts().iter().filter_map(|path| source.outline(path).ok()) {
                let keys = Self::of_part(&part).ok().filter(|keys| keys.build.is_none());
                if let (Some(keys), Some(document)) = (keys, &part.document) {
                    let folder = document.path().with_file_name("");
                    files.extend(keys.files().iter().map(|file| folder.join(file)));
                }
            }
        }
        files
    }

    /// The words of the command that runs it, if it is a program.
    pub fn arguments(&self) -> impl Iterator<Item = &String> {
        [&self.command, &self.batch].into_iter().flatten().flatten()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct SearchFile {
    pub strategy: Strategy,
    pub tests: Option<u64>,
    pub time: Option<Span>,
    pub seed: Option<u64>,
    /// How many tests an adaptive strategy may run at once.
    pub width: Option<NonZero<u64>>,
    /// The most runs of a specification with choices that are kept in the search for one that fits.
    pub candidates: Option<usize>,
    /// A folder of cases that have reached something new, kept between runs.
    pub corpus: Option<PathBuf>,
    /// A folder of cases that are run first. Shrunk failures are added to it.
    pub regressions: Option<PathBuf>,
}

impl SearchFile {
    pub fn most_tests(&self) -> Option<u64> {
        self.tests.or(self.time.is_none().then_some(DEFAULT_TESTS))
    }
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct ShrinkFile {
    pub runs: u64,
    pub time: Span,
}

impl Default for ShrinkFile {
    fn default() -> Self {
        Self { runs: DEFAULT_SHRINK_RUNS, time: Span(DEFAULT_SHRINK_TIME) }
    }
}
