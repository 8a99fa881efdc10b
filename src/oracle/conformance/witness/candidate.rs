//! One run that might be the witness, and how well it fits the observed trace.

use std::cmp::Ordering;
use std::ops::Range;

use super::choices::{Choice, Support};
use super::history::History;
use super::misfit;
use super::observation::{Observation, ObservedStep};
use super::setup::SearchSetup;
use super::shared_list::SharedList;
use crate::closeness::{Conformance, Judge};
use crate::sim::{Halt, Recording, Run, clone_by_field};
use crate::trace::{Origin, Trace};

/// What a guess costs, and a jump that is out of step with the observed ones. They are small beside
/// a misfit: they only order runs whose signals fit equally well.
const GUESS_COST: f64 = 1e-3;
const OUT_OF_STEP_COST: f64 = 1e-6;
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
    /// The end of the last step in which it strayed, or −∞.
    strayed_at: f64,
    pub is_doomed: bool,
}

clone_by_field!(Candidate<'_>:
    run, history, misfit, guesses, violated_at, choices, choices_in_step, ignored_an_input,
    strayed_at, is_doomed,
);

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
            strayed_at: f64::NEG_INFINITY,
            is_doomed: false,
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
        let last_time = setup.grid.time(boundaries.end - 1);
        self.run.write_rows(setup.grid, boundaries, self.history.columns, recent);
        let misfit = misfit::of_rows(setup, recent, first_row, observed, first_observed_row);
        self.misfit += misfit;
        if misfit > 1.0 {
            self.strayed_at = last_time;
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
        let own = |place: usize| self.history.last_row.get(place).copied();
        let misfit_to = |row| misfit::to_row(setup, own, observed, row).map(f64::abs).sum::<f64>();
        // A jump at the boundary gives it several rows, and any of them may be the matching one.
        let misfit = step.rows_at_end.clone().map(misfit_to).reduce(f64::min);
        self.misfit += misfit.unwrap_or(0.0);
        if !step.jumps.is_empty() {
            self.compare_jumps(setup, start, step);
        }
        if misfit.is_none_or(|misfit| misfit > 1.0) || !self.has_plain_jumps(setup, start, step) {
            self.strayed_at = self.run.time();
        }
    }

    /// Whether it has had the observed actions since `start`, and no value that the rows at the ends
    /// of the step do not show, as it may have between two jumps.
    fn has_plain_jumps(
        &self,
        setup: &SearchSetup<'_>,
        start: f64,
        step: &ObservedStep<'_>,
    ) -> bool {
        let mut own = self.history.firings.newest_first().take_while(|firing| firing.time >= start);
        let transitions = &setup.adapter.model.transitions;
        let output = own.next().filter(|firing| !transitions[firing.transition].is_input());
        let own_action = output.and_then(|firing| setup.visible_action(firing.transition));
        let observed = step.jumps.iter().filter_map(|jump| jump.action);
        own.next().is_none() && (!setup.sees_actions() || observed.eq(own_action))
    }

    pub fn has_strayed_since(&self, time: f64) -> bool {
        self.strayed_at > time
    }

    /// Whether nothing in its past can fail it: it has no violation up to `judged_until`, has not
    /// strayed since, and has not jumped since the step began at `start`.
    pub fn has_safe_past(&self, judged_until: f64, start: f64) -> bool {
        self.violated_at.is_none()
            && !self.has_strayed_since(judged_until)
            && self.last_jump_time() <= start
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
