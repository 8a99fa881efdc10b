//! Campaigns: the file, the run loop, and what is kept of a failure.

mod control;
pub(crate) mod corpus;
mod file;
mod harness;
mod investigate;
mod plan;
mod run;
pub(crate) mod side;
mod single;
mod store;
mod totals;
mod workers;

pub use control::{Control, Event};
pub use file::CampaignFile;
pub use harness::{Case, Harness};
pub use plan::Plan;

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::adapter::{Adapter, Registry, Sut};
use crate::closeness::Conformance;
use crate::error::{Error, Result};
use crate::formats::yaml::Document;
use crate::model::ModelSource;
use crate::report::{Report, Shard};
use crate::search::Strategy;

/// A campaign file, with any changes that are made to it from code.
///
/// ```
/// use hyconform::{Campaign, Verdict};
///
/// let report = Campaign::load("campaigns/thermostat-faulty.yaml")?.seed(7).run()?;
/// assert_eq!(report.verdict, Verdict::Fail);
/// println!("{report}");
/// # Ok::<(), hyconform::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Campaign {
    pub(crate) document: Document,
    pub(crate) file: CampaignFile,
    pub(crate) sut: Option<OtherSut>,
    /// In place of the file's.
    pub(crate) conformance: Option<Conformance>,
    pub(crate) registry: Registry,
    pub(crate) jobs: Option<usize>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) keeps_going: bool,
    /// Whether the corpus and the regressions are left as they are, because the SUT is not theirs.
    pub(crate) is_read_only: bool,
    /// In place of the file's.
    pub(crate) corpus: Option<PathBuf>,
    pub(crate) shard: Shard,
    /// The taus at which the degree is wanted.
    pub(crate) degree: Option<Vec<f64>>,
    /// Set if the limits in the file have been overridden.
    pub(crate) has_own_limit: bool,
}

/// A system that is tested in place of the file's `sut`.
#[derive(Clone)]
pub(crate) enum OtherSut {
    Adapter(Adapter),
    /// The `sut` of another campaign.
    Of(Box<Campaign>),
    Model(Box<ModelSource>),
}

impl Campaign {
    /// Reads a campaign file. The files that it names are read when it is run.
    ///
    /// # Errors
    /// If the file cannot be read or is not a campaign. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let document = Document::load(path.as_ref())?;
        if document.has_key("modes") {
            return Err(Error::in_file(
                document.path(),
                "this is a model; a campaign is needed here",
            ));
        }
        let file = document.read()?;
        Ok(Self {
            document,
            file,
            sut: None,
            conformance: None,
            registry: crate::demo::registry(),
            jobs: None,
            out: None,
            degree: None,
            keeps_going: false,
            is_read_only: false,
            corpus: None,
            shard: Shard::WHOLE,
            has_own_limit: false,
        })
    }

    /// Tests this system instead of the file's `sut`. Each worker calls `make` for its own instance.
    pub fn sut<S: Sut + 'static>(self, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self { sut: Some(OtherSut::Adapter(Adapter::rust(make))), ..self }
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
        self.file.search.time = Some(crate::formats::yaml::Span(time));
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

    /// Goes on after a failure, and reports one for each kind, signal or action, and mode.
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

    /// Generates cases, runs and judges them, and shrinks the first failure.
    ///
    /// # Errors
    /// If the set-up is wrong, the specification breaks down, or a system will not start. A failure
    /// of the system under test is no error: it is in the report.
    pub fn run(&self) -> Result<Report> {
        self.run_under(&Control::default())
    }

    /// Runs and judges one saved case.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if the case does not fit the campaign.
    pub fn replay(&self, case: impl AsRef<Path>) -> Result<Report> {
        self.replay_under(case.as_ref(), &Control::default())
    }

    pub(crate) fn with_registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    fn forget_file_limits(&mut self) {
        if !std::mem::replace(&mut self.has_own_limit, true) {
            (self.file.search.tests, self.file.search.time) = (None, None);
        }
    }

    pub(crate) fn run_under(&self, control: &Control<'_>) -> Result<Report> {
        run::run(self, &Plan::announced(self, control)?, control)
    }

    pub(crate) fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    fn goes_on(&self) -> bool {
        self.keeps_going || self.degree.is_some()
    }

    fn regressions(&self) -> Option<PathBuf> {
        self.file.search.regressions.as_ref().map(|folder| self.beside(folder))
    }

    fn corpus_folder(&self) -> Option<PathBuf> {
        self.corpus
            .clone()
            .or_else(|| self.file.search.corpus.as_ref().map(|folder| self.beside(folder)))
    }

    /// The same for runs that can be merged, wherever their files lie. What is built is left out,
    /// since two machines seldom build the same bytes.
    fn digest(&self) -> String {
        let sides = [Some(&self.file.spec), self.file.sut.as_ref()].into_iter().flatten();
        let named = sides.flat_map(|side| {
            let files = [&side.model, &side.library, &side.fmu].into_iter().flatten().cloned();
            let arguments =
                [&side.command, &side.batch].into_iter().flatten().flatten().map(PathBuf::from);
            files
                .chain(arguments.filter(|argument| argument.is_relative()))
                .filter(|_| side.build.is_none())
        });
        let paths = named.map(|path| self.beside(&path)).chain([self.document.path().to_owned()]);
        let files = paths
            .filter(|path| path.is_file())
            .map(|path| corpus::digest(&std::fs::read(path).unwrap_or_default()));
        let settings = format!("{:?} {:?}", self.file.search.strategy, self.degree);
        corpus::digest(files.chain([settings]).collect::<String>().as_bytes())
    }
}
