//! A campaign as a value: its systems, its oracles and its settings.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use indexmap::IndexMap;

use super::control::{Control, Event};
use super::file::CampaignFile;
use crate::adapter::{Adapter, Registry, Sut};
use crate::case::NamedCase;
use crate::closeness::{Conformance, ConformanceFile};
use crate::error::{Error, Result};
use crate::formats::yaml::{Document, Problem, Span, Text};
use crate::model::{Model, ModelSource};
use crate::oracle::{ClosureOracle, Margin};
use crate::report::Shard;
use crate::search::Strategy;
use crate::stl::Syntax;
use crate::trace::{Interface, Trace};

/// What to test, how to judge it, and on which inputs.
///
/// A campaign is read from a file, with any changes made to it from code:
///
/// ```
/// use hyconform::{Campaign, Verdict};
///
/// let report = Campaign::load("campaigns/thermostat-faulty.yaml")?.seed(7).run()?;
/// assert_eq!(report.verdict, Verdict::Fail);
/// println!("{report}");
/// # Ok::<(), hyconform::Error>(())
/// ```
///
/// Or it is built in code alone:
///
/// ```
/// use hyconform::{Campaign, Model};
///
/// let lag = |rate| Model::parse(&format!(
///     "{{ inputs: {{ u: {{ range: [0, 1] }} }}, states: {{ x: 0 }}, outputs: [x],
///         modes: {{ on: {{ flow: {{ x: {rate} * (u - x) }} }} }} }}"
/// ));
/// let campaign = Campaign::new(0.1, 5.0).spec_model(&lag(1.0)?).sut_model(&lag(1.01)?);
/// campaign.tolerances(0.1, 0.05).tests(20).run()?.assert_pass();
/// # Ok::<(), hyconform::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Campaign {
    /// The settings that a file can give, whether or not one did.
    pub(crate) file: CampaignFile,
    /// The text that they were read from, which gives a mistake its line.
    pub(super) document: Option<Document>,
    /// These take the place of the file's.
    pub(crate) spec: Option<GivenSystem>,
    pub(crate) sut: Option<GivenSystem>,
    /// These take the place of parts of the SUT.
    pub(crate) parts: IndexMap<String, GivenSystem>,
    pub(crate) interface: Option<Interface>,
    pub(crate) conformance: Option<Conformance>,
    corpus: Option<PathBuf>,
    /// Set once code has replaced the file's limits on the tests and their time.
    has_own_limit: bool,
    pub(crate) closures: Vec<ClosureOracle>,
    /// What requirements read in place of the systems' fixed parameters, which a mutant may have changed.
    pub(crate) fixed_parameters: Option<Vec<Syntax>>,
    pub(crate) registry: Registry,
    pub(crate) jobs: Option<usize>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) keeps_going: bool,
    /// Whether the corpus and the regressions are left as they are, because the SUT is not theirs.
    pub(crate) is_read_only: bool,
    pub(crate) shard: Shard,
    /// The taus at which the degree is wanted.
    pub(crate) degree: Option<Vec<f64>>,
    listener: Option<Arc<Listener>>,
    stop: Option<Arc<AtomicBool>>,
}

type Listener = dyn Fn(Event<'_>) + Send + Sync;

/// A system that code gives to a campaign.
#[derive(Clone)]
pub enum GivenSystem {
    Adapter(Adapter),
    Model(Box<ModelSource>),
    /// The `sut` of another campaign.
    SutOf(Box<Campaign>),
}

/// Making a campaign.
impl Campaign {
    /// A campaign whose tests last `duration`, in steps of `step`.
    ///
    /// It needs a SUT, and a specification with [`tolerances`](Self::tolerances), a
    /// [`requirement`](Self::requirement) or an [`oracle`](Self::oracle).
    /// Unless a model declares the [`interface`](Self::interface), it needs that too.
    pub fn new(step: f64, duration: f64) -> Self {
        Self::of(CampaignFile::new(step, duration), None)
    }

    /// Reads a campaign file. The files that it names are read when it is run.
    ///
    /// # Errors
    /// If the file cannot be read or is not a campaign. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::of_document(Document::load(path.as_ref())?)
    }

    /// Reads the text of a campaign file. Paths in it are relative to the working directory.
    ///
    /// # Errors
    /// If it is not a campaign. The message calls it `campaign.yaml`, and gives the line.
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_document(Document::parse(Path::new("campaign.yaml"), text)?)
    }

    pub(crate) fn of_document(document: Document) -> Result<Self> {
        if document.has_key("modes") {
            return Err(Error::in_file(
                document.path(),
                "this is a model; a campaign is needed here",
            ));
        }
        Ok(Self::of(document.read()?, Some(document)))
    }

    fn of(file: CampaignFile, document: Option<Document>) -> Self {
        Self {
            file,
            document,
            spec: None,
            sut: None,
            parts: IndexMap::new(),
            interface: None,
            conformance: None,
            corpus: None,
            has_own_limit: false,
            closures: Vec::new(),
            fixed_parameters: None,
            registry: crate::demo::registry(),
            jobs: None,
            out: None,
            keeps_going: false,
            is_read_only: false,
            shard: Shard::WHOLE,
            degree: None,
            listener: None,
            stop: None,
        }
    }
}

/// Its systems and its oracles.
impl Campaign {
    /// Tests this system instead of the file's `sut`. Each worker calls `make` for its own instance.
    pub fn sut<S: Sut + 'static>(self, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self { sut: Some(GivenSystem::Adapter(Adapter::rust(make))), ..self }
    }

    /// Tests this model instead of the file's `sut`.
    pub fn sut_model(self, model: &Model) -> Self {
        Self { sut: Some(GivenSystem::Model(Box::new(model.source().clone()))), ..self }
    }

    /// Puts this system in the place of a part of the SUT's model, such as `control` or `car.engine`.
    ///
    /// The part keeps its wiring, and the `period`, `immediate`, `parameters` and `names` that the
    /// campaign's `sut.parts` gives it. `docs/parts.md` says how it is stepped.
    pub fn part<S: Sut + 'static>(
        mut self,
        name: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        self.parts.insert(name.to_owned(), GivenSystem::Adapter(Adapter::rust(make)));
        self
    }

    /// Compares the SUT with this system instead of the file's `spec`.
    pub fn spec<S: Sut + 'static>(self, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self { spec: Some(GivenSystem::Adapter(Adapter::rust(make))), ..self }
    }

    /// Compares the SUT with this model instead of the file's `spec`.
    pub fn spec_model(self, model: &Model) -> Self {
        Self { spec: Some(GivenSystem::Model(Box::new(model.source().clone()))), ..self }
    }

    /// Makes a system available to the file as `builtin: name`, on either side.
    pub fn register<S: Sut + 'static>(
        mut self,
        name: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        self.registry.insert(name, Adapter::rust(make));
        self
    }

    /// Declares what the tests can set and see, where no model does. It replaces the file's `interface`.
    pub fn interface(self, interface: Interface) -> Self {
        Self { interface: Some(interface), ..self }
    }

    /// Sets τ, and one absolute ε for all outputs. The file's other `conformance` keys stay.
    pub fn tolerances(mut self, tau: f64, epsilon: f64) -> Self {
        self.file
            .conformance
            .get_or_insert_with(ConformanceFile::default)
            .set_tolerances(tau, epsilon);
        self
    }

    /// Also judges each test by a formula of temporal logic, such as `always[0, 20] (speed < 120)`. It
    /// replaces the file's requirement of this name. A mistake in it is an error when the campaign is run.
    pub fn requirement(mut self, name: &str, formula: &str) -> Self {
        self.file.requirements.insert(name.to_owned(), Text(formula.to_owned()));
        self
    }

    /// Also judges each test by a closure, which is given the case and the SUT's outputs, and returns a [`Margin`].
    ///
    /// The trace may run a little past the case's duration. A failure has the kind `requirement` and this `name`.
    pub fn oracle<M: Into<Margin>>(
        mut self,
        name: &str,
        judge: impl Fn(&NamedCase, &Trace) -> M + Send + Sync + 'static,
    ) -> Self {
        let closure = Arc::new(move |case: &NamedCase, trace: &Trace| judge(case, trace).into());
        self.closures.push(ClosureOracle { name: name.to_owned(), closure });
        self
    }
}

/// How it is run.
impl Campaign {
    /// Sets the seed. With none here or in the file, a fresh one is drawn.
    pub fn seed(mut self, seed: u64) -> Self {
        self.file.search.seed = Some(seed);
        self
    }

    /// Stops after this many tests. It replaces the file's `tests` and `time`.
    pub fn tests(mut self, tests: u64) -> Self {
        self.forget_file_limits();
        self.file.search.tests = Some(tests);
        self
    }

    /// Starts no test after this long. It replaces the file's `tests` and `time`.
    pub fn time(mut self, time: Duration) -> Self {
        self.forget_file_limits();
        self.file.search.time = Some(Span(time));
        self
    }

    /// Sets how cases are picked.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.file.search.strategy = strategy;
        self
    }

    /// Also reports the least ε at each of these τ, or at some around the file's if there are none,
    /// and the least τ at the file's ε. All tests are then run, also after a failure.
    pub fn degree(self, taus: &[f64]) -> Self {
        Self { degree: Some(taus.to_vec()), ..self }
    }

    /// Goes on after a failure, and reports one for each kind, signal, action or requirement, and mode.
    pub fn keep_going(self) -> Self {
        Self { keeps_going: true, ..self }
    }

    /// Starts from the cases in this folder, and keeps there those that reach something new.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(folder.into()), ..self }
    }

    /// Sets the number of workers. The default is one for each core. The result does not depend on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// Saves the report and the failures in this folder. By default nothing is written.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Tells `listener` of warnings and progress. It is called from the workers, which wait for it.
    pub fn on_event(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Stops soon after `flag` is set. The report is then `interrupted`, and holds what was found so far.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: Some(flag), ..self }
    }

    pub(crate) fn with_registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    fn forget_file_limits(&mut self) {
        if !self.has_own_limit {
            self.has_own_limit = true;
            self.file.search.tests = None;
            self.file.search.time = None;
        }
    }
}

impl Campaign {
    /// Its file, if it has one.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.document.as_ref().map(Document::path)
    }

    /// A path that the campaign's file names, as seen from the working directory.
    pub(crate) fn beside(&self, path: &Path) -> PathBuf {
        self.path().and_then(Path::parent).unwrap_or(Path::new("")).join(path)
    }

    /// A mistake in the campaign, with its line if it is in a file.
    pub(crate) fn error(&self, problem: Problem) -> Error {
        match &self.document {
            Some(document) => document.error(problem),
            None => problem.into_error(),
        }
    }

    pub(crate) fn error_at(&self, keys: &[&str], cause: impl Display) -> Error {
        self.error(Problem::at(keys, cause))
    }

    /// The listener and the flag that code has given.
    pub(crate) fn control(&self) -> Control<'_> {
        let listener = self.listener.as_deref().map(|listener| listener as _);
        Control { stop: self.stop.as_deref(), listener, ..Control::default() }
    }

    /// Whether all its tests are run even if one fails.
    pub(crate) fn runs_all_tests(&self) -> bool {
        self.keeps_going || self.degree.is_some()
    }

    pub(crate) fn regressions_folder(&self) -> Option<PathBuf> {
        self.file.search.regressions.as_ref().map(|folder| self.beside(folder))
    }

    pub(crate) fn corpus_folder(&self) -> Option<PathBuf> {
        let in_file = || self.file.search.corpus.as_ref().map(|folder| self.beside(folder));
        self.corpus.clone().or_else(in_file)
    }
}
