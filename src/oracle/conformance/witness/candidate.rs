//! One run that might be the witness, with its history and its standing.

use super::Witness;
use super::chain::Chain;
use super::observation::{Observation, SearchSetup};
use super::offer::{Backing, Choice, Offers};
use crate::adapter::ModelAdapter;
use crate::closeness::{Conformance, Judge};
use crate::sim::{Firing, Halt, Jump, Path, Recorder, Recording, Run};
use crate::trace::{Origin, Trace};

/// What a guess, and any jump that is out of step with the observed ones, add to the misfit. They
/// are small: they only order runs whose signals fit equally well.
const GUESS: f64 = 1e-3;
const OUT_OF_STEP: f64 = 1e-6;
/// The most that one signal adds at one step.
const WORST_MISFIT: f64 = 1e3;
/// The lag is that of so many of the latest actions.
const LAGGING: usize = 8;
/// Judged rows are moved out of a candidate in pieces of at least this many.
const PIECE: usize = 32;

#[derive(Clone)]
pub struct Candidate<'a> {
    pub run: Run<'a>,
    pub history: History<'a>,
    /// The distance from the observed trace at equal times, summed over the steps.
    pub misfit: f64,
    /// Jumps that nothing observed speaks for, and observed actions that it does not have.
    pub guesses: usize,
    pub violated_at: Option<f64>,
    pub choices: Chain<Choice>,
    pub choices_in_step: usize,
    pub ignored_an_input: bool,
}

#[derive(Clone)]
pub struct History<'a> {
    adapter: &'a ModelAdapter,
    /// The rows that have yet to be judged, or may yet excuse one.
    recent: Trace,
    past: Chain<Trace>,
    past_actions: usize,
    firings: Chain<Firing>,
    row: Vec<f64>,
}

impl History<'_> {
    fn show(&mut self, outputs: &[f64]) {
        self.row.clear();
        self.row.extend(self.adapter.shown(outputs));
    }
}

impl Recorder for History<'_> {
    fn jump(&mut self, jump: Jump<'_>) {
        self.show(jump.before);
        self.recent.sample(jump.time, &self.row);
        self.show(jump.after);
        self.recent.push_jump(jump.time, &self.row, jump.transition.action.as_ref());
        self.firings.push(Firing { time: jump.time, transition: jump.index, target: jump.target });
    }
}

impl<'a> Candidate<'a> {
    pub fn new(problem: &SearchSetup<'a>, run: Run<'a>) -> Self {
        let recent = Trace::new(problem.interface.outputs.clone());
        let history = History {
            adapter: problem.adapter,
            recent,
            past: Chain::new(),
            past_actions: 0,
            firings: Chain::new(),
            row: Vec::new(),
        };
        Self {
            run,
            history,
            misfit: 0.0,
            guesses: 0,
            violated_at: None,
            choices: Chain::new(),
            choices_in_step: 0,
            ignored_an_input: false,
        }
    }

    /// Runs that last longer come first, and then those that fit better.
    pub fn rank(&self, other: &Self) -> std::cmp::Ordering {
        let lasts = |candidate: &Self| candidate.violated_at.unwrap_or(f64::INFINITY);
        lasts(other).total_cmp(&lasts(self)).then(self.score().total_cmp(&other.score()))
    }

    pub fn score(&self) -> f64 {
        self.misfit + GUESS * self.guesses as f64
    }

    /// By how many steps, in all, the latest actions of either side are off the other's nearest.
    pub fn lag(&self, problem: &SearchSetup<'_>, seen: &Observation<'_>) -> f64 {
        let (now, transitions) = (self.run.time(), &problem.adapter.model.transitions);
        let outputs =
            self.history.firings.iter().filter(|firing| !transitions[firing.transition].is_input());
        let own: Vec<_> = outputs
            .filter_map(|firing| Some((firing.time, problem.visible_action(firing.transition)?)))
            .take(LAGGING)
            .collect();
        let (times, actions) = (seen.trace.times(), seen.trace.action_rows().iter().rev());
        let observed = actions.filter(|action| {
            action.origin == Origin::System && times[action.row] <= now && problem.sees_actions()
        });
        let observed: Vec<_> =
            observed.map(|action| (times[action.row], &*action.name)).take(LAGGING).collect();
        let off = |actions: &[(f64, &str)], others: &[(f64, &str)]| -> f64 {
            // A partner that has not come yet is at least this late.
            let nearest = |&(time, name): &(f64, &str)| {
                let partners = others.iter().filter(|other| other.1 == name);
                partners.map(|other| (other.0 - time).abs()).fold(now - time, f64::min)
            };
            actions.iter().take(LAGGING / 2).map(nearest).sum()
        };
        (off(&own, &observed) + off(&observed, &own)) / problem.grid.step()
    }

    /// When it last jumped.
    pub fn last_hop(&self) -> f64 {
        self.history.firings.iter().next().map_or(f64::NEG_INFINITY, |firing| firing.time)
    }

    pub fn choose(&mut self, transition: usize, backing: Backing) -> Result<(), Halt> {
        self.choices.push((self.run.time(), transition));
        self.choices_in_step += 1;
        self.guesses += usize::from(backing == Backing::Guess);
        self.misfit += if backing == Backing::Exact { 0.0 } else { OUT_OF_STEP };
        self.run.resolve(Some(transition), &mut self.history).map(drop)
    }

    pub fn record(&mut self) {
        self.history.show(self.run.outputs());
        self.history.recent.sample(self.run.time(), &self.history.row);
    }

    /// Records and weighs quiet boundaries. The observed ones start at `first_row`.
    pub fn dense_output(
        &mut self,
        problem: &SearchSetup<'_>,
        boundaries: std::ops::Range<usize>,
        seen: &Observation<'_>,
        first_row: usize,
    ) {
        let recent = &mut self.history.recent;
        let first = recent.times().len();
        self.run.write_rows(problem.grid, boundaries, &problem.adapter.outputs, recent);
        for signal in 0..recent.signals().len() {
            let pairs =
                recent.column(signal)[first..].iter().zip(&seen.trace.column(signal)[first_row..]);
            self.misfit +=
                pairs.map(|(&own, &other)| gap(problem, signal, own, other)).sum::<f64>();
        }
    }

    /// Weighs the step from `start` to now against what was observed in it.
    pub fn weigh(&mut self, start: f64, offers: &Offers<'_>) {
        let Offers { problem, seen, stretch, .. } = offers;
        let misfit = |row: usize| {
            self.history
                .row
                .iter()
                .enumerate()
                .map(|(signal, &own)| gap(problem, signal, own, seen.trace.column(signal)[row]))
                .sum::<f64>()
        };
        self.misfit += stretch.rows_at_end.clone().map(misfit).reduce(f64::min).unwrap_or(0.0);
        if stretch.jumps.is_empty() {
            return;
        }
        let own_jumps =
            self.history.firings.iter().take_while(|firing| firing.time >= start).count();
        self.misfit += OUT_OF_STEP * stretch.jumps.len().abs_diff(own_jumps) as f64;
        let lacks = |(time, name): &&(f64, Option<std::sync::Arc<str>>)| {
            name.as_ref().is_some_and(|name| {
                !self.history.recent.has_action_between(
                    name,
                    time - problem.conformance.tau,
                    f64::INFINITY,
                )
            })
        };
        self.guesses +=
            stretch.jumps.iter().filter(lacks).filter(|_| problem.sees_actions()).count();
    }

    /// Judges the stretch that `conformance` names, and lets go of the rows before `keep_from`.
    pub fn check(
        &mut self,
        observed: &Trace,
        conformance: &Conformance,
        ordered: bool,
        keep_from: f64,
    ) {
        let History { recent, past, past_actions, .. } = &mut self.history;
        if self.violated_at.is_none() {
            let numbered = ordered.then(|| recent.clone().with_numbered_actions(*past_actions));
            let violation = Judge::new(numbered.as_ref().unwrap_or(recent), observed, conformance)
                .first_violation();
            self.violated_at = violation.map(|violation| violation.time);
        }
        let done = recent.times().partition_point(|&time| time < keep_from).saturating_sub(1);
        if done >= PIECE {
            *past_actions += recent.output_actions_before(done);
            past.push(recent.slice(0..done));
            *recent = recent.slice(done..recent.times().len());
        }
    }

    pub fn witness(&self, halt: Option<Halt>) -> Witness {
        let History { recent, past, firings, adapter, .. } = &self.history;
        let mut trace = recent.slice(0..0);
        past.oldest_first().chain([recent]).for_each(|piece| trace.append(piece));
        let path = Path {
            initial_mode: adapter.model.initial_mode,
            firings: firings.oldest_first().copied().collect(),
        };
        Witness { recording: Recording { trace, path }, halt, is_legal: !self.ignored_an_input }
    }
}

fn gap(problem: &SearchSetup<'_>, signal: usize, own: f64, other: f64) -> f64 {
    let epsilon = problem.conformance.tolerances[signal].at(own, problem.spans[signal]);
    if own == other { 0.0 } else { ((own - other).abs() / epsilon).min(WORST_MISFIT) }
}
