//! Fixed rules for when a transition with `urgent: false` fires.

use serde::Deserialize;

use super::halt::Halt;
use super::recording::Recorder;
use super::run::Run;
use crate::trace::Grid;

/// How a model that is simulated, or is the system under test, resolves its choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Choices {
    /// A transition fires as soon as it is enabled.
    #[default]
    Earliest,
    /// A transition fires at the last instant at which it is enabled, or when the invariant
    /// forces it. If neither comes, it never fires.
    Latest,
    /// Each time that a transition becomes enabled, it waits for the case's next delay.
    Random,
}

/// A run that makes its own choices.
#[derive(Debug, Clone)]
pub struct Simulation<'m> {
    pub run: Run<'m>,
    choices: Choices,
    delays: Vec<f64>,
    /// How many delays have been asked for, which may be more than there are.
    delays_drawn: usize,
    /// With [`Choices::Random`], one for each open transition.
    plans: Vec<Plan>,
    /// Takes the place of `choices`: what is still to fire, in order of time.
    schedule: Option<Vec<Plan>>,
}

/// A transition that is to fire at `time`, if it is still open then.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub transition: usize,
    pub time: f64,
}

impl<'m> Simulation<'m> {
    /// `delays` serve [`Choices::Random`]. When they run out, the delay is 0.
    pub fn new(run: Run<'m>, choices: Choices, delays: &[f64]) -> Self {
        Self {
            run,
            choices,
            delays: delays.to_vec(),
            delays_drawn: 0,
            plans: Vec::new(),
            schedule: None,
        }
    }

    /// From now on a choice is made only where `schedule` plans it, or as soon after as it is open.
    /// A plan that is passed over by a later one is dropped.
    pub fn follow_schedule(&mut self, schedule: Vec<Plan>) {
        self.schedule = Some(schedule);
    }

    /// The plans whose time is still to come.
    fn pending_plans(&self) -> impl Iterator<Item = &Plan> {
        let scheduled = self.schedule.iter().flatten().find(|plan| plan.time > self.run.time());
        self.plans.iter().chain(scheduled)
    }

    /// How many of the given delays have had an effect so far.
    pub fn delays_used(&self) -> usize {
        self.delays_drawn.min(self.delays.len())
    }

    /// Holds the inputs at new values and lets time pass until `until`.
    pub fn step(
        &mut self,
        inputs: &[f64],
        until: f64,
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        self.run.set_inputs(inputs);
        self.advance(until, recorder)
    }

    /// The first boundary that is not before a planned transition, or `usize::MAX` if none is
    /// planned.
    pub fn next_planned_boundary(&self, grid: Grid) -> usize {
        self.pending_plans().map(|plan| grid.end_before(plan.time)).min().unwrap_or(usize::MAX)
    }

    /// Fires all that is to fire at this instant.
    pub fn settle(&mut self, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        self.advance(self.run.time(), recorder)
    }

    /// Takes an input action. Returns whether it was enabled; if not, it is ignored.
    pub fn send(&mut self, action: &str, recorder: &mut dyn Recorder) -> Result<bool, Halt> {
        let moves = self.run.input_edges(action);
        let chosen = if self.choices == Choices::Random && moves.len() > 1 {
            // Each draws a delay, and the shortest wins.
            let drawn = moves.into_iter().map(|own| (self.next_delay(), own));
            drawn.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, own)| own)
        } else {
            moves.into_iter().next()
        };
        let Some(chosen) = chosen else { return Ok(false) };
        self.run.fire(&chosen, recorder)?;
        chosen.transitions().for_each(|fired| self.drop_plans_after(fired));
        self.settle(recorder).map(|()| true)
    }

    /// Lets time pass with the inputs as they are.
    pub fn advance(&mut self, until: f64, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        while self.run.proceed(until, self.next_planned_time(), recorder)? {
            let chosen = self.choose().or(self.run.choice_point().default_transition());
            self.run.resolve(chosen, recorder)?;
            if let Some(fired) = chosen {
                self.drop_plans_after(fired);
            }
        }
        Ok(())
    }

    /// An automaton that has jumped plans afresh. The others go on waiting.
    fn drop_plans_after(&mut self, fired: usize) {
        let transitions = &self.run.model().transitions;
        let automaton = transitions[fired].automaton;
        self.plans.retain(|plan| transitions[plan.transition].automaton != automaton);
    }

    fn next_planned_time(&self) -> f64 {
        self.pending_plans().map(|plan| plan.time).fold(f64::INFINITY, f64::min)
    }

    /// The transition to fire where the run has paused. `None` leaves it to the run's default.
    fn choose(&mut self) -> Option<usize> {
        let point = self.run.choice_point();
        if let Some(schedule) = &mut self.schedule {
            let is_due = |plan: &Plan| {
                let is_open = point.choices().any(|opening| opening.transition == plan.transition);
                is_open && (plan.time <= point.time || point.blocked)
            };
            let place = schedule.iter().position(is_due)?;
            return schedule.drain(..=place).next_back().map(|plan| plan.transition);
        }
        match self.choices {
            Choices::Earliest => point.openings.first().map(|opening| opening.transition),
            Choices::Latest => point.urgent().or(point.closing_choices().next()),
            Choices::Random => self.choose_by_plan(),
        }
    }

    fn next_delay(&mut self) -> f64 {
        self.delays_drawn += 1;
        self.delays.get(self.delays_drawn - 1).copied().unwrap_or(0.0)
    }

    /// Plans each transition that has just opened. Returns the earliest planned one if its time has
    /// come, or if the invariant forces a way out.
    fn choose_by_plan(&mut self) -> Option<usize> {
        let point = self.run.choice_point();
        let now = point.time;
        let is_forced = point.blocked && point.urgent().is_none();
        let open: Vec<usize> = point.choices().map(|opening| opening.transition).collect();
        let closing: Vec<usize> = point.closing_choices().collect();
        self.plans.retain(|plan| open.contains(&plan.transition));
        for transition in open {
            if !self.plans.iter().any(|plan| plan.transition == transition) {
                let time = now + self.next_delay();
                self.plans.push(Plan { transition, time });
            }
        }
        let earliest = *self.plans.iter().min_by(|a, b| a.time.total_cmp(&b.time))?;
        self.plans.retain(|plan| !closing.contains(&plan.transition));
        (earliest.time <= now || is_forced).then_some(earliest.transition)
    }
}
