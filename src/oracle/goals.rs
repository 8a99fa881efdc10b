//! A campaign's oracles as goals for the black-box search.

use std::ops::Range;

use super::conformance::ConformanceOracle;
use super::judgement::Judgement;
use super::objective::{Goal, GoalKind, Objective, Reading};
use super::outcome::Outcome;
use super::requirement::Requirements;
use crate::case::Case;
use crate::stl::{Margin, Timing};
use crate::trace::Trace;

/// The search is given so many goals of the requirements, and so many outputs of a reference. The cost
/// of choosing a test grows with them. The other searches still see all.
const MOST_REQUIREMENT_GOALS: usize = 64;
const MOST_COMPARED_OUTPUTS: usize = 8;
/// If the requirements read more outputs than this, none is predicted.
const MOST_READ_OUTPUTS: usize = 32;
/// Two sides whose deviation is below this differ only by their solvers' noise, which is no slope.
const NOISE: f64 = 1e-5;

/// Where a goal's margins come from.
#[derive(Clone, Copy)]
enum Origin {
    Requirement {
        requirement: usize,
        goal: usize,
    },
    /// The judgement of the oracle with this index.
    Closure(usize),
    /// How near the SUT comes to departing from the reference.
    Deviation,
    /// The greatest of an output of the reference times a sign.
    Extreme {
        output: usize,
        sign: f64,
    },
}

pub struct OracleGoals<'a> {
    requirements: &'a Requirements,
    /// The conformance oracle, if its specification cannot be run alone.
    reference: Option<&'a ConformanceOracle>,
    has_specification: bool,
    /// Those of the requirements come first.
    goals: Vec<Origin>,
    timing: Timing,
    /// A reading's outputs are these, which requirements read, then the first `compared` outputs of the
    /// reference, and then the SUT's departures from those in units of ε.
    read: Vec<usize>,
    compared: usize,
}

/// A signal at each of the times. What is not a finite number counts as 0.
fn sampled(trace: &Trace, signal: usize, times: &[f64]) -> Vec<f64> {
    let at = |&time: &f64| {
        let row = trace.times().partition_point(|&own| own <= time).saturating_sub(1);
        trace.column(signal).get(row).copied().filter(|value| value.is_finite()).unwrap_or(0.0)
    };
    times.iter().map(at).collect()
}

/// The greatest of the finite values times a sign, or 0 if there is none.
fn peak(values: &[f64], sign: f64) -> f64 {
    let finite = values.iter().filter(|value| value.is_finite());
    finite.map(|value| sign * value).reduce(f64::max).unwrap_or(0.0)
}

impl<'a> OracleGoals<'a> {
    /// `closures` are the indices of the oracles that are closures. Conformance is the first oracle.
    pub fn new(
        requirements: &'a Requirements,
        conformance: Option<&'a ConformanceOracle>,
        closures: Range<usize>,
    ) -> Self {
        let Requirements { formulas, interface, .. } = requirements;
        let of_requirement = |requirement| {
            (0..formulas.goal_count(requirement))
                .map(move |goal| Origin::Requirement { requirement, goal })
        };
        let all = (0..formulas.requirements().len()).flat_map(of_requirement);
        let mut goals: Vec<Origin> = all.take(MOST_REQUIREMENT_GOALS).collect();
        goals.extend(closures.map(Origin::Closure));
        let reference = conformance.filter(|oracle| oracle.spec.model().is_none());
        let compared = reference.map_or(0, |_| interface.outputs.len().min(MOST_COMPARED_OUTPUTS));
        goals.extend(reference.map(|_| Origin::Deviation));
        for output in 0..compared {
            goals.extend([1.0, -1.0].map(|sign| Origin::Extreme { output, sign }));
        }
        let read = Some(requirements.outputs_read()).filter(|read| read.len() <= MOST_READ_OUTPUTS);
        Self {
            requirements,
            reference,
            has_specification: conformance.is_some(),
            goals,
            timing: formulas.timing(&Case::nominal(interface, 0.0).parameters),
            read: read.unwrap_or_default(),
            compared,
        }
    }

    /// `None` if there is only conformance to a model, since that is planned on the model.
    pub fn objective(&self) -> Option<&dyn Objective> {
        (!self.goals.is_empty()).then_some(self)
    }

    /// The step boundaries that cut a test into so many rows most evenly.
    fn times(&self, rows: usize) -> Vec<f64> {
        let Requirements { grid, duration, .. } = self.requirements;
        let end = grid.time(grid.index_until(*duration));
        (0..=rows).map(|row| grid.nearest(end * row as f64 / rows as f64)).collect()
    }

    /// Reads a test, with its outputs at the ends of so many rows. `None` if it gave nothing to judge.
    pub fn read(&self, outcome: &Outcome, rows: usize) -> Option<Reading> {
        let run = &outcome.run;
        let times = self.times(rows);
        let mut of_requirements = self.requirements.margins(run);
        let plain = |value| vec![Margin::plain(value, run.case.duration)];
        let goal = |origin: &Origin| {
            let margins = match *origin {
                Origin::Requirement { .. } => of_requirements.next()??,
                Origin::Closure(oracle) => plain(finite_margin(&outcome.judgements[oracle])),
                Origin::Deviation => plain(match outcome.judgements[0].score(run) {
                    f64::INFINITY => -1.0,
                    // The gap that breaks ties may take the score of a pass a little over 1.
                    score if score > NOISE => (1.0 - score).max(0.0),
                    _ => 1.0,
                }),
                Origin::Extreme { output, sign } => {
                    plain(-peak(outcome.expected()?.column(output), sign))
                }
            };
            let is_extreme = matches!(origin, Origin::Extreme { .. });
            Some(Goal {
                kind: if is_extreme { GoalKind::Extreme } else { GoalKind::Failure },
                margins,
            })
        };
        let goals = self.goals.iter().map(goal).collect::<Option<_>>()?;
        let mut outputs: Vec<Vec<f64>> =
            self.read.iter().map(|&output| sampled(&run.trace, output, &times)).collect();
        if let Some(oracle) = self.reference {
            outputs.extend(self.compare(oracle, outcome.expected()?, &run.trace, &times));
        }
        Some(Reading { has_failed: outcome.violations().next().is_some(), goals, outputs })
    }

    /// The samples of the reference's outputs, and then of the SUT's departures from them.
    fn compare(
        &self,
        oracle: &ConformanceOracle,
        reference: &Trace,
        sut: &Trace,
        times: &[f64],
    ) -> Vec<Vec<f64>> {
        let mut outputs: Vec<Vec<f64>> =
            (0..self.compared).map(|output| sampled(reference, output, times)).collect();
        for (output, tolerance) in
            oracle.conformance.tolerances.iter().enumerate().take(self.compared)
        {
            let span = reference.span(output);
            let departure = |(actual, &expected): (f64, &f64)| {
                let share = (actual - expected) / tolerance.at(expected, span);
                if share.is_finite() { share } else { 0.0 }
            };
            let pairs = sampled(sut, output, times).into_iter().zip(&outputs[output]);
            outputs.push(pairs.map(departure).collect());
        }
        outputs
    }
}

/// Negative just if the test failed.
fn finite_margin(judgement: &Judgement) -> f64 {
    if judgement.margin.is_finite() { judgement.margin } else { judgement.margin.signum() }
}

impl Objective for OracleGoals<'_> {
    fn margins(&self, goal: usize, case: &Case, outputs: &[Vec<f64>]) -> Option<Vec<Margin>> {
        let (read, of_reference) = outputs.split_at(self.read.len());
        let (expected, departures) = of_reference.split_at(self.compared);
        let value = match self.goals[goal] {
            Origin::Requirement { requirement, goal } => {
                let times = self.times(outputs.first()?.len() - 1);
                let outputs = self.read.iter().copied().zip(read).collect();
                return self.requirements.predicted_margins(
                    requirement,
                    goal,
                    case,
                    &times,
                    &outputs,
                );
            }
            Origin::Closure(_) => return None,
            Origin::Deviation => {
                1.0 - departures.iter().flatten().fold(0.0, |most, own| own.abs().max(most))
            }
            Origin::Extreme { output, sign } => -peak(&expected[output], sign),
        };
        Some(vec![Margin::plain(value, case.duration)])
    }

    fn timing(&self) -> &Timing {
        &self.timing
    }

    fn has_specification(&self) -> bool {
        self.has_specification
    }
}
