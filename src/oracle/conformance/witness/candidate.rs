//! One run that might be the witness, and how well it fits the observed trace.

use std::cmp::Ordering;
use std::ops::Range;

use super::choices::{Choice, Support};
use super::history::History;
use super::observation::{Observation, ObservedStep};
use super::setup::SearchSetup;
use super::shared_list::SharedList;
use crate::closeness::{Conformance, Judge};
use crate::sim::{Halt, Recording, Run};
use crate::trace::{Origin, Trace};

/// What a guess costs, and a jump that is out of step with the observed ones. They are small beside
/// a misfit: they only order runs whose signals fit equally well.
const GUESS_COST: f64 = 1e-3;
const OUT_OF_STEP_COST: f64 = 1e-6;
/// The most that one signal adds to the misfit at one step. It stays finite even if ε is 0.
const WORST_MISFIT: f64 = 1e3;
/// The lag is that of so many of the latest actions, since only the latest choices are retimed.
const LAGGING_ACTIONS: usize = 4;
/// Their partners are sought among twice as many, so that the oldest still find theirs.
const PARTNER_ACTIONS: usize = 2 * LAGGING_ACTIONS;

/// The run that comes closest.
#[derive(Debug, Clone)]
pub struct Witness {
    pub recording: Recording,
    /// Why it ends early, if it does.
    pub halt: Option<Halt>,
    /// Whether it takes every input action that was sent.
    pub is_legal: bool,
}

#[derive(Clone)]
pub struct Candidate<'a> {
    pub run: Run<'a>,
    pub history: History<'a>,
    /// The distance from the observed trace at equal times, in units of ε, summed over the steps.
    pub misfit: f64,
    /// Jumps that nothing observed speaks for, and observed actions that it does not have.
    pub guesses: usize,
    /// The time of its first violation.
    pub violated_at: Option<f64>,
    pub choices: SharedList<Choice>,
    pub choices_in_step: usize,
    pub ignored_an_input: bool,
}

struct TimedAction<'a> {
    time: f64,
    name: &'a str,
}

impl<'a> Candidate<'a> {
    pub fn new(setup: &SearchSetup<'a>, run: Run<'a>) -> Self {
        Self {
            run,
            history: History::new(setup),
            misfit: 0.0,
            guesses: 0,
            violated_at: None,
            choices: SharedList::new(),
            choices_in_step: 0,
            ignored_an_input: false,
        }
    }

    /// Runs that last longer come first, and then those that cost less.
    pub fn rank(&self, other: &Self) -> Ordering {
        let lasts = |candidate: &Self| candidate.violated_at.unwrap_or(f64::INFINITY);
        lasts(other).total_cmp(&lasts(self)).then(self.cost().total_cmp(&other.cost()))
    }

    /// How badly it explains the observed trace.
    pub fn cost(&self) -> f64 {
        self.misfit + GUESS_COST * self.guesses as f64
    }

    /// By how many steps, in all, its latest output actions and the observed ones miss one another.
    pub fn lag(&self, setup: &SearchSetup<'_>, observation: &Observation<'_>) -> f64 {
        let now = self.run.time();
        let transitions = &setup.adapter.model.transitions;
        let own: Vec<_> = self
            .history
            .firings
            .newest_first()
            .filter(|firing| !transitions[firing.transition].is_input())
            .filter_map(|firing| {
                let name = setup.visible_action(firing.transition)?;
                Some(TimedAction { time: firing.time, name })
            })
            .take(PARTNER_ACTIONS)
            .collect();
        let times = observation.trace.times();
        let observed: Vec<_> = observation
            .trace
            .action_rows()
            .iter()
            .rev()
            .filter(|action| action.origin == Origin::System && setup.sees_actions())
            .map(|action| TimedAction { time: times[action.row], name: &action.name })
            .filter(|action| action.time <= now)
            .take(PARTNER_ACTIONS)
            .collect();
        (time_to_partners(&own, &observed, now) + time_to_partners(&observed, &own, now))
            / setup.grid.step()
    }

    /// When it last jumped, or −∞.
    pub fn last_jump_time(&self) -> f64 {
        self.history.firings.newest_first().next().map_or(f64::NEG_INFINITY, |firing| firing.time)
    }

    /// Fires a transition that is open now, and pays for it according to its support.
    pub fn choose(&mut self, transition: usize, support: Support) -> Result<(), Halt> {
        self.choices.push(Choice { time: self.run.time(), transition });
        self.choices_in_step += 1;
        if support == Support::Guess {
            self.guesses += 1;
        }
        if support != Support::Exact {
            self.misfit += OUT_OF_STEP_COST;
        }
        self.run.resolve(Some(transition), &mut self.history).map(drop)
    }

    /// Records boundaries at which nothing happens, and adds their misfit. Their rows in the
    /// observed trace start at `first_observed_row`.
    pub fn skip_quiet_steps(
        &mut self,
        setup: &SearchSetup<'_>,
        boundaries: Range<usize>,
        observed: &Trace,
        first_observed_row: usize,
    ) {
        let recent = &mut self.history.recent;
        let first_row = recent.times().len();
        self.run.write_rows(setup.grid, boundaries, self.history.columns, recent);
        for signal in 0..recent.signals().len() {
            let own = &recent.column(signal)[first_row..];
            let pairs = own.iter().zip(&observed.column(signal)[first_observed_row..]);
            let misfit = |(step, (&own, &other)): (usize, (&f64, &f64))| {
                let allowance = recent.allowance(signal, first_row + step);
                let allowance =
                    allowance.max(observed.allowance(signal, first_observed_row + step));
                misfit(setup, signal, [own, other], allowance)
            };
            self.misfit += pairs.enumerate().map(misfit).sum::<f64>();
        }
    }

    /// Records the end of the step that began at `start`, and adds the step's misfit and guesses.
    pub fn end_step(
        &mut self,
        setup: &SearchSetup<'_>,
        start: f64,
        step: &ObservedStep<'_>,
        observed: &Trace,
    ) {
        self.history.sample(self.run.time(), self.run.outputs());
        let misfit_to = |row: usize| -> f64 {
            let (outputs, allowances) = self.history.last_row.split_at(observed.signals().len());
            let of_signal = |(signal, &own): (usize, &f64)| {
                let allowance =
                    allowances.get(signal).copied().unwrap_or(observed.allowance(signal, row));
                misfit(setup, signal, [own, observed.column(signal)[row]], allowance)
            };
            outputs.iter().enumerate().map(of_signal).sum()
        };
        // A jump at the boundary gives it several rows, and any of them may be the matching one.
        self.misfit += step.rows_at_end.clone().map(misfit_to).reduce(f64::min).unwrap_or(0.0);
        if !step.jumps.is_empty() {
            self.compare_jumps(setup, start, step);
        }
    }

    /// Charges for a different number of jumps in a step, and for each observed action that it lacks.
    fn compare_jumps(&mut self, setup: &SearchSetup<'_>, start: f64, step: &ObservedStep<'_>) {
        let own_jumps =
            self.history.firings.newest_first().take_while(|firing| firing.time >= start);
        self.misfit += OUT_OF_STEP_COST * step.jumps.len().abs_diff(own_jumps.count()) as f64;
        if !setup.sees_actions() {
            return;
        }
        for jump in &step.jumps {
            let earliest = jump.time - setup.conformance.tau;
            if let Some(action) = jump.action
                && !self.history.recent.has_action_between(action, earliest, f64::INFINITY)
            {
                self.guesses += 1;
            }
        }
    }

    /// Notes its first violation in the interval that `conformance` names, unless it has one already.
    pub fn check(&mut self, setup: &SearchSetup<'_>, observed: &Trace, conformance: &Conformance) {
        if self.violated_at.is_some() {
            return;
        }
        let numbered = setup.is_one_to_one().then(|| self.history.numbered_recent());
        let own = numbered.as_ref().unwrap_or(&self.history.recent);
        let (reference, test) = if setup.must_accept { (own, observed) } else { (observed, own) };
        let violation = Judge::new(reference, test, conformance).first_violation();
        self.violated_at = violation.map(|violation| violation.time);
    }

    pub fn witness(&self, halt: Option<Halt>) -> Witness {
        Witness { recording: self.history.recording(), halt, is_legal: !self.ignored_an_input }
    }
}

/// The distance between two values of a signal, in units of its ε.
fn misfit(
    setup: &SearchSetup<'_>,
    signal: usize,
    [own, observed]: [f64; 2],
    allowance: f64,
) -> f64 {
    let epsilon = setup.conformance.tolerances[signal].at(own, setup.spans[signal]).max(allowance);
    if own == observed || epsilon == f64::INFINITY {
        0.0
    } else {
        ((own - observed).abs() / epsilon).min(WORST_MISFIT)
    }
}

/// The summed time from the latest `actions` to the nearest of the `others` with the same name.
fn time_to_partners(actions: &[TimedAction<'_>], others: &[TimedAction<'_>], now: f64) -> f64 {
    let to_nearest = |action: &TimedAction<'_>| {
        let partners = others.iter().filter(|other| other.name == action.name);
        // A partner that has not come yet is at least this late.
        let still_to_come = now - action.time;
        partners.map(|other| (other.time - action.time).abs()).fold(still_to_come, f64::min)
    };
    actions.iter().take(LAGGING_ACTIONS).map(to_nearest).sum()
}
