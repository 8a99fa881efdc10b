//! The adaptive generator: shares the tests out among the corpus, the tours, the guided search
//! and the coverage search, and shows every result to each of them.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::breadth::Breadth;
use super::coverage_search::CoverageSearch;
use super::generator::{Generator, Streams};
use super::guided_search::GuidedSearch;
use super::job::{Feedback, Job, Source, Task};
use super::probe::CoverageProbe;
use super::rng::stream;
use super::tour::TourSearch;
use crate::case::{Case, Space};

/// Tests are random until so many results are in, to have something to start from.
const RESULTS_BEFORE_SEARCH: u64 = 4;
/// Climbing costs many tests, so it waits for a few more starting points to choose from.
const RESULTS_BEFORE_CLIMBING: u64 = 8;
/// The share of the tests that climb under `guided`. The rest are random, and find new starts.
const GUIDED_SHARE: f64 = 0.9;
/// Under `auto`, climbing gets most tests while it gains, and enough to recover when it does not.
const RISING_SHARE: f64 = 0.7;
const STALLED_SHARE: f64 = 0.25;

/// Which searches propose cases.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mix {
    Guided,
    Coverage,
    Both,
}

pub struct Blend<'a> {
    mix: Mix,
    space: &'a Space,
    seed: u64,
    /// For choices that belong to no one test.
    shared_rng: ChaCha8Rng,
    /// The cases of the corpus that are yet to be run.
    unrun_corpus: VecDeque<Arc<Case>>,
    guided: GuidedSearch<'a>,
    /// It knows only the usual cases. Waves and long cases reach much at once, so they would crowd
    /// out the short ones, in which a boundary is easy to find.
    coverage: CoverageSearch<'a>,
    /// For the wide tests, if there are any. It knows all cases.
    wide_coverage: Option<CoverageSearch<'a>>,
    /// If the specification is a model that can be steered.
    tours: Option<TourSearch>,
    /// How many results it has learnt from.
    results: u64,
}

impl<'a> Blend<'a> {
    /// If coverage is sought, the `corpus` is pruned to the cases that add some.
    pub fn new(
        mix: Mix,
        space: &'a Space,
        probe: &dyn CoverageProbe,
        streams: Streams,
        mut corpus: Vec<Arc<Case>>,
    ) -> Self {
        let mut coverage = CoverageSearch::new(space, probe);
        let mut wide_coverage = space.can_widen().then(|| CoverageSearch::new(space, probe));
        if mix != Mix::Guided {
            wide_coverage.as_mut().unwrap_or(&mut coverage).import(&mut corpus, probe);
            if wide_coverage.is_some() {
                let usual = corpus.iter().filter(|case| space.is_usual(case));
                coverage.import(&mut usual.cloned().collect(), probe);
            }
        }
        // With a cheap probe every shard knows what the cases reach, so only one need run each.
        if probe.is_cheap() {
            let from_first_own = corpus.into_iter().skip(streams.shard_index as usize);
            corpus = from_first_own.step_by(streams.shard_count as usize).collect();
        }
        Self {
            mix,
            space,
            seed: streams.seed,
            // Tests take their streams from the other end.
            shared_rng: stream(streams.seed, u64::MAX - streams.shard_index),
            unrun_corpus: corpus.into(),
            guided: GuidedSearch::new(space),
            coverage,
            wide_coverage,
            tours: probe
                .course()
                .filter(|_| mix != Mix::Guided)
                .map(|course| TourSearch::new(course, probe.sut_cost())),
            results: 0,
        }
    }

    /// The task of the test whose stream is `rng`. The corpus gets every second test while it lasts.
    fn choose(&mut self, breadth: Breadth, rng: &mut ChaCha8Rng) -> Task {
        if let Some(case) = self.unrun_corpus.pop_front_if(|_| rng.random()) {
            return Task::Run(case, Source::Other);
        }
        if let Some(plan) = self.tours.as_mut().and_then(|tours| tours.propose(rng)) {
            return Task::Tour(plan);
        }
        if self.results < RESULTS_BEFORE_SEARCH {
            return Task::Random;
        }
        if rng.random_bool(self.climbing_share())
            && let Some(task) = self.guided.propose(&mut self.shared_rng)
        {
            return task;
        }
        match self.mix {
            Mix::Guided => Task::Random,
            Mix::Coverage | Mix::Both => {
                let wide = self.wide_coverage.as_mut().filter(|_| breadth != Breadth::Usual);
                wide.unwrap_or(&mut self.coverage).propose(self.results, rng, &mut self.shared_rng)
            }
        }
    }

    /// The chance that the next test goes to the guided search.
    fn climbing_share(&self) -> f64 {
        if self.guided.is_flat() || self.results < RESULTS_BEFORE_CLIMBING {
            return 0.0;
        }
        match self.mix {
            Mix::Guided => GUIDED_SHARE,
            Mix::Both if self.guided.is_rising(self.results) => RISING_SHARE,
            Mix::Both => STALLED_SHARE,
            Mix::Coverage => 0.0,
        }
    }
}

impl Generator for Blend<'_> {
    fn propose(&mut self, number: u64) -> Job {
        let mut rng = stream(self.seed, number);
        let breadth = Breadth::of_test(number, self.space);
        let task = self.choose(breadth, &mut rng);
        Job::new(task, breadth, rng)
    }

    fn learn(&mut self, feedback: Feedback) {
        self.results += 1;
        if let Some(tours) = &mut self.tours {
            let findings =
                if let Source::Tour(findings) = &feedback.source { Some(findings) } else { None };
            tours.learn(feedback.score, findings);
        }
        self.guided.learn(&feedback, self.results, &mut self.shared_rng);
        if self.wide_coverage.is_none() || self.space.is_usual(&feedback.case) {
            self.coverage.record(&feedback);
        }
        if let Some(wide) = &mut self.wide_coverage {
            wide.record(&feedback);
        }
        let wide = self.wide_coverage.as_mut().filter(|_| feedback.breadth != Breadth::Usual);
        wide.unwrap_or(&mut self.coverage).learn(feedback, &mut self.shared_rng);
    }

    fn corpus(&self) -> Vec<Arc<Case>> {
        let coverage = self.wide_coverage.as_ref().unwrap_or(&self.coverage);
        coverage.cases().chain(&self.unrun_corpus).cloned().collect()
    }
}
