//! Seeks what the specification has not yet done: decides what kind of case comes next, and keeps
//! the archive up to date.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::coverage::{Archive, Layout};
use super::extreme_search::ExtremeSearch;
use super::job::{Feedback, Source, Task};
use super::planner::{Aim, Findings};
use super::probe::CoverageProbe;
use super::rng::weighted;
use crate::case::{Case, Space};

/// The extreme search waits for so many results, which show which outputs vary at all.
const RESULTS_BEFORE_EXTREMES: u64 = 16;
/// After n results, plans may have made `FIRST_PROBE_RUNS + PROBE_RUNS_PER_ROOT × √n` runs. The
/// first part pays for some sixty plans, which is when they find most. The root makes planning ever
/// rarer, so that it does not hold up a long campaign on a fast SUT. A costly SUT multiplies both.
const FIRST_PROBE_RUNS: f64 = 3000.0;
const PROBE_RUNS_PER_ROOT: f64 = 600.0;
/// After n results, an aim weighs at least `LEAST_WEIGHT_SCALE / (LEAST_WEIGHT_DELAY + n)`: a tenth
/// at first. So one that has failed for a while is still tried, but ever less often.
const LEAST_WEIGHT_SCALE: f64 = 4.0;
const LEAST_WEIGHT_DELAY: f64 = 40.0;
/// The weights of the cases that need no plan, against at most 1 for each aim. They find the faults
/// of which the specification gives no hint.
const VARIATION_WEIGHT: f64 = 0.25;
const RANDOM_WEIGHT: f64 = 0.25;
/// An aim's success rate is a moving average with these weights, so it follows its last five plans.
const EARLIER_PLANS_WEIGHT: f64 = 0.8;
const LATEST_PLAN_WEIGHT: f64 = 0.2;

pub struct CoverageSearch<'a> {
    space: &'a Space,
    layout: Layout,
    archive: Archive,
    /// Whether the specification can be run alone. If not, `extremes` stands in for the plans.
    can_plan: bool,
    sut_cost: f64,
    extremes: ExtremeSearch,
    /// For each aim, how often its plans have lately succeeded, from 0 to 1.
    success_rates: [f64; Aim::ALL.len()],
    /// How many runs of the specification the plans have made.
    probe_runs: u64,
    /// Cases that plans have found, and that are yet to be run.
    planned: VecDeque<Case>,
}

impl<'a> CoverageSearch<'a> {
    pub fn new(space: &'a Space, probe: &dyn CoverageProbe) -> Self {
        Self {
            space,
            layout: probe.layout().clone(),
            archive: Archive::new(probe.layout()),
            can_plan: probe.is_cheap(),
            sut_cost: probe.sut_cost(),
            extremes: ExtremeSearch::default(),
            success_rates: [1.0; Aim::ALL.len()],
            probe_runs: 0,
            planned: VecDeque::new(),
        }
    }

    /// Archives what a corpus reaches, and drops from it the cases that are known to add nothing.
    pub fn import(&mut self, corpus: &mut Vec<Arc<Case>>, probe: &dyn CoverageProbe) {
        corpus.retain(|case| {
            probe.look(case).is_none_or(|coverage| self.archive.add_tested(case, &coverage))
        });
    }

    /// The cases of the archive, with repeats.
    pub fn cases(&self) -> impl Iterator<Item = &Arc<Case>> {
        self.archive.cases()
    }

    /// The next task, now that so many `results` are in. `rng` is the test's own stream.
    pub fn propose(
        &mut self,
        results: u64,
        rng: &mut ChaCha8Rng,
        shared_rng: &mut ChaCha8Rng,
    ) -> Task {
        if let Some(case) = self.planned.pop_front() {
            return Task::Run(case.into(), Source::Other);
        }
        if !self.can_plan
            && results >= RESULTS_BEFORE_EXTREMES
            && rng.random_bool(self.extremes.share(&self.layout))
            && let Some(proposal) =
                self.extremes.propose(&self.archive, &self.layout, self.space, shared_rng)
        {
            return Task::Run(proposal.case.into(), Source::Extremes { trial: proposal.trial });
        }
        let weights =
            self.aim_weights(results).into_iter().chain([VARIATION_WEIGHT, RANDOM_WEIGHT]);
        match weighted(rng, weights) {
            Some(index) if index < Aim::ALL.len() => {
                Task::Plan(Aim::ALL[index], self.archive.clone())
            }
            Some(index) if index == Aim::ALL.len() => Task::Vary(self.archive.clone()),
            _ => Task::Random,
        }
    }

    /// The weight of a plan for each aim. All are 0 while planning is over its budget.
    fn aim_weights(&self, results: u64) -> [f64; Aim::ALL.len()] {
        let runs = FIRST_PROBE_RUNS + PROBE_RUNS_PER_ROOT * (results as f64).sqrt();
        let budget = self.sut_cost * runs;
        let may_plan = self.can_plan && (self.probe_runs as f64) < budget;
        let least = LEAST_WEIGHT_SCALE / (LEAST_WEIGHT_DELAY + results as f64);
        self.success_rates.map(|rate| if may_plan { rate.max(least) } else { 0.0 })
    }

    /// Archives what a test has reached, whichever search proposed it.
    pub fn record(&mut self, feedback: &Feedback) {
        if let Some(coverage) = &feedback.coverage {
            self.archive.add_tested(&feedback.case, coverage);
        }
    }

    /// Takes in how one of its own proposals fared.
    pub fn learn(&mut self, feedback: Feedback, shared_rng: &mut ChaCha8Rng) {
        let coverage = feedback.coverage.as_ref();
        match feedback.source {
            Source::Extremes { trial } => {
                if let Some(goal) = self.extremes.learn(trial, coverage, self.space, shared_rng) {
                    self.archive.add_stall(goal);
                }
            }
            Source::Plan(aim, findings) => self.learn_from_plan(aim, findings),
            Source::Guided { .. } | Source::Tour(_) | Source::Other => {}
        }
    }

    fn learn_from_plan(&mut self, aim: Aim, findings: Findings) {
        let rate = &mut self.success_rates[aim as usize];
        *rate = EARLIER_PLANS_WEIGHT * *rate + LATEST_PLAN_WEIGHT * f64::from(findings.succeeded);
        self.probe_runs += u64::from(findings.probe_runs);
        self.planned.extend(findings.more_cases);
        for crossing in findings.crossings {
            self.archive.add_crossing(crossing);
        }
        if let Some(gain) = findings.small_gain {
            self.archive.add_untested(&gain.case.into(), &gain.peaks);
        }
        if let Some(goal) = findings.stalled_goal {
            self.archive.add_stall(goal);
        }
    }
}
