//! The methods with which code changes a campaign.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::control::Event;
use super::definition::{Campaign, GivenSystem};
use crate::adapter::{Adapter, Registry, Sut};
use crate::case::named;
use crate::closeness::ConformanceFile;
use crate::formats::yaml::{Span, Text};
use crate::model::Model;
use crate::oracle::{ClosureOracle, Margin};
use crate::report::Shard;
use crate::search::Strategy;
use crate::trace::{Interface, Trace};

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
        judge: impl Fn(&named::Case, &Trace) -> M + Send + Sync + 'static,
    ) -> Self {
        let closure = Arc::new(move |case: &named::Case, trace: &Trace| judge(case, trace).into());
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
