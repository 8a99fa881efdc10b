//! Looks for a case that is worth a run of the SUT, by running the specification alone.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::coverage::{Archive, Coverage, Crossing, FeatureKind, action_sequences};
use super::probe::CoverageProbe;
use super::random::random_test;
use super::variation::vary;
use crate::case::{Case, Space};

/// About how many runs of the specification one plan may take: enough for a short climb or two
/// bisections, and still cheap beside one run of a real SUT.
const RUNS_PER_PLAN: u32 = 48;
/// Without a run, so many variations are compared by their sequences of actions.
const BLIND_VARIATIONS: usize = 12;
/// The chance that a parent comes from the archive. The others are random, to leave its bounds.
const ARCHIVED_PARENT_CHANCE: f64 = 0.8;

/// What a plan looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// A record for one goal.
    Extreme,
    /// Cases on both sides of a boundary.
    Boundary,
}

impl Aim {
    /// In the order of their discriminants.
    pub const ALL: [Self; 2] = [Self::Extreme, Self::Boundary];
}

/// What a plan has turned up, besides the case to run.
#[derive(Default)]
pub struct Findings {
    pub probe_runs: u32,
    /// Whether the plan found what it aimed for.
    pub succeeded: bool,
    /// More cases that are worth a test.
    pub more_cases: Vec<Case>,
    /// The boundaries that it tried to narrow down.
    pub crossings: Vec<Crossing>,
    /// The goal that it climbed in vain.
    pub stalled_goal: Option<usize>,
    /// A new record that is too small a step to be worth a test.
    pub small_gain: Option<ProbedCase>,
}

/// A case, and its peak for each goal.
pub struct ProbedCase {
    pub case: Case,
    pub peaks: Vec<f64>,
}

/// Makes one test's case from a snapshot of the archive.
pub struct Planner<'a> {
    pub space: &'a Space,
    pub probe: &'a dyn CoverageProbe,
    pub archive: &'a Archive,
    pub rng: ChaCha8Rng,
    pub findings: Findings,
}

impl<'a> Planner<'a> {
    pub fn new(
        space: &'a Space,
        probe: &'a dyn CoverageProbe,
        archive: &'a Archive,
        rng: ChaCha8Rng,
    ) -> Self {
        Self { space, probe, archive, rng, findings: Findings::default() }
    }

    /// A case that serves the aim or, if none is found, a blind variation.
    pub fn plan(&mut self, aim: Aim) -> Case {
        let planned = match aim {
            Aim::Extreme => self.seek_extreme(),
            Aim::Boundary => {
                self.findings.more_cases = self.seek_boundary();
                self.findings.more_cases.pop()
            }
        };
        planned.unwrap_or_else(|| self.vary_blindly())
    }

    /// A variation that is chosen without a run: the one with the most new sequences of actions.
    pub fn vary_blindly(&mut self) -> Case {
        let archive = self.archive;
        let novelty = |case: &Case| {
            let actions: Vec<usize> = case.actions.iter().map(|request| request.action).collect();
            archive.novelty(action_sequences(&actions))
        };
        let count = if self.space.actions.len() > 1 { BLIND_VARIATIONS } else { 1 };
        let cases = (0..count).map(|_| vary(&self.choose_parent(), self.space, &mut self.rng));
        cases.max_by_key(novelty).unwrap_or_else(|| self.space.nominal())
    }

    pub(super) fn has_runs_left(&self) -> bool {
        self.findings.probe_runs < RUNS_PER_PLAN
    }

    /// Runs the specification, and counts the run.
    pub(super) fn run_probe(&mut self, case: &Case) -> Option<Coverage> {
        self.findings.probe_runs += 1;
        self.probe.look(case)
    }

    /// A case to start from: mostly one of the archive, or else a random one.
    pub(super) fn choose_parent(&mut self) -> Case {
        match self.archive.choose_parent(&mut self.rng) {
            Some(case) if self.rng.random_bool(ARCHIVED_PARENT_CHANCE) => {
                self.space.fitted(Case::clone(case))
            }
            _ => random_test(self.space, &mut self.rng),
        }
    }

    /// Climbs one goal from its record by random variations. `None` if the gain is not worth a test.
    fn seek_extreme(&mut self) -> Option<Case> {
        let goal = self.archive.choose_goal(self.probe.layout(), &mut self.rng)?;
        let record = self.archive.record(goal);
        let record_case: &Case = record.case.as_ref()?;
        let mut best: Option<ProbedCase> = None;
        while self.has_runs_left() {
            let parent = best.as_ref().map_or(record_case, |best| &best.case);
            let case = vary(parent, self.space, &mut self.rng);
            let Some(coverage) = self.run_probe(&case) else { continue };
            // Whatever the goal, a new transition is better.
            if self.has_new_transition(&coverage) {
                self.findings.succeeded = true;
                return Some(case);
            }
            if coverage.peaks[goal] >= best.as_ref().map_or(record.best, |best| best.peaks[goal]) {
                best = Some(ProbedCase { case, peaks: coverage.peaks });
            }
        }
        if let Some(best) = best.take_if(|best| record.is_worth_a_test(best.peaks[goal])) {
            self.findings.succeeded = true;
            return Some(best.case);
        }
        self.findings.stalled_goal = Some(goal);
        self.findings.small_gain = best;
        None
    }

    fn has_new_transition(&self, coverage: &Coverage) -> bool {
        let features = coverage.features.iter().copied();
        let transitions =
            features.filter(|feature| feature.worth >= FeatureKind::Transition.worth());
        self.archive.novelty(transitions) > 0
    }
}
