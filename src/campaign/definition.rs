//! A campaign as a value: its systems, its oracles and its settings.

use std::fmt;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexMap;

use super::control::{Control, Event};
use super::file::CampaignFile;
use crate::adapter::{Adapter, Registry};
use crate::closeness::Conformance;
use crate::error::{Error, Problem, Result};
use crate::formats::yaml::Document;
use crate::model::ModelSource;
use crate::oracle::ClosureOracle;
use crate::report::Shard;
use crate::stl::Syntax;
use crate::trace::Interface;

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
    pub(super) corpus: Option<PathBuf>,
    /// Set once code has replaced the file's limits on the tests and their time.
    pub(super) has_own_limit: bool,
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
    pub(super) listener: Option<Arc<Listener>>,
    pub(super) stop: Option<Arc<AtomicBool>>,
}

impl fmt::Debug for Campaign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Campaign").field("path", &self.path()).finish_non_exhaustive()
    }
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
