//! Campaigns: the file, the run loop, and what is kept of a failure.

mod file;
mod investigate;
mod ledger;
mod plan;
mod refine;
mod run;
mod side;
pub mod starter;
mod store;

pub use file::CampaignFile;
pub use plan::Plan;
pub use refine::{Refinement, refine};
pub use run::{Control, Event};

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::adapter::{Adapter, Registry, Sut};
use crate::case::Case;
use crate::drive::{Abort, Tester};
use crate::error::{Error, Result};
use crate::file::yaml::Document;
use crate::judge::Conformance;
use crate::report::{Automaton, Evidence, Report, Verdict};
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
    document: Document,
    file: CampaignFile,
    sut: Option<OtherSut>,
    /// In place of the file's.
    conformance: Option<Conformance>,
    registry: Registry,
    jobs: Option<usize>,
    out: Option<PathBuf>,
    /// The taus at which the degree is wanted.
    degree: Option<Vec<f64>>,
    /// Set if the limits in the file have been overridden.
    has_own_limit: bool,
}

/// A system that is tested in place of the file's `sut`.
#[derive(Clone)]
enum OtherSut {
    Adapter(Adapter),
    /// The `sut` of another campaign.
    Of(Box<Campaign>),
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
            registry: Registry::default(),
            jobs: None,
            out: None,
            degree: None,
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
        self.file.search.time = Some(crate::file::yaml::Span(time));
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

    pub(crate) fn replay_under(&self, path: &Path, control: &Control<'_>) -> Result<Report> {
        let Plan { rig, space, .. } = Plan::announced(self, control)?;
        let document = Document::load(path)?;
        let case = Case::read(&document, &rig.interface, Some(space.duration))?;
        case.check_ranges(&rig.interface).map_err(|problem| document.error(problem))?;
        rig.grid.check_length(case.duration).map_err(|cause| Error::in_file(path, cause))?;
        let outcome = match Tester::new(&rig).run(&case, &|| control.is_stopped()) {
            Ok(outcome) => outcome,
            Err(Abort::Cancelled) => {
                return Ok(Report { interrupted: true, ..Report::new(Verdict::Inconclusive, 0.0) });
            }
            Err(Abort::Setup(error) | Abort::Specification(error)) => return Err(error),
        };
        let mut report =
            Report::of_one(outcome.symptom.as_ref(), outcome.deviation, outcome.is_judged);
        for failure in &mut report.failures {
            failure.inputs = Some(outcome.case.describe(&rig.interface));
            failure.evidence = Some(Evidence::of(&outcome, &rig).into());
        }
        report.subject = Some(self.document.path().display().to_string());
        report.automaton = rig.spec.model().map(|spec| Automaton::new(&spec.model));
        if let (Some(automaton), Some(path)) = (&mut report.automaton, &outcome.path) {
            automaton.count(path);
        }
        report.notes.extend(outcome.search_note());
        report.notes.extend(
            outcome
                .cut_short
                .iter()
                .map(|why| format!("the specification cut the test short: {why}")),
        );
        if outcome.case.actions != case.actions {
            let sent = outcome.case.describe_actions(&rig.interface);
            report.notes.push(format!(
                "input actions wait until the specification enables them; sent were: {sent}"
            ));
        }
        if let Some(folder) = &self.out {
            store::write_traces(folder, "", &outcome)?;
            report.save(folder)?;
        }
        Ok(report)
    }
}
