//! Fixed rules for when a transition with `urgent: false` fires.

use schemars::JsonSchema;
use serde::Deserialize;

use super::halt::Halt;
use super::recording::Recorder;
use super::run::Run;
use crate::trace::Grid;

/// How a model that is simulated, or is the system under test, resolves its choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, JsonSchema)]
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
    used: usize,
    /// The open transitions, each with the time at which it is to fire.
    due: Vec<(usize, f64)>,
}

impl<'m> Simulation<'m> {
    /// `delays` serve [`Choices::Random`]. When they run out, the delay is 0.
    pub fn new(run: Run<'m>, choices: Choices, delays: &[f64]) -> Self {
        Self { run, choices, delays: delays.to_vec(), used: 0, due: Vec::new() }
    }

    pub fn delays_used(&self) -> usize {
        self.used.min(self.delays.len())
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

    /// The first boundary that is not before a choice that it has planned.
    pub fn next_plan(&self, grid: Grid) -> usize {
        self.due.iter().map(|due| grid.end_before(due.1)).min().unwrap_or(usize::MAX)
    }

    /// Fires all that is to fire at this instant.
    pub fn settle(&mut self, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        self.advance(self.run.time(), recorder)
    }

    /// Takes an input action. Returns whether it was enabled; if not, it is ignored.
    pub fn send(&mut self, action: &str, recorder: &mut dyn Recorder) -> Result<bool, Halt> {
        let mut edges = self.run.input_edges(action);
        if self.choices == Choices::Random && edges.len() > 1 {
            let mut raced: Vec<_> =
                edges.into_iter().map(|edge| (self.next_delay(), edge)).collect();
            raced.sort_by(|a, b| a.0.total_cmp(&b.0));
            edges = vec![raced[0].1];
        }
        let Some(edge) = edges.first() else { return Ok(false) };
        self.run.fire(edge, recorder)?;
        self.due.clear();
        self.settle(recorder).map(|()| true)
    }

    /// Lets time pass with the inputs as they are.
    pub fn advance(&mut self, until: f64, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        while self.run.proceed(
            until,
            self.due.iter().map(|due| due.1).fold(f64::INFINITY, f64::min),
            recorder,
        )? {
            let moment = self.run.moment();
            let chosen = match self.choices {
                Choices::Earliest => moment.openings.first().map(|opening| opening.transition),
                Choices::Latest => {
                    moment.urgent().or(moment.choices().find(|o| o.closing).map(|o| o.transition))
                }
                Choices::Random => self.race(),
            };
            if self.run.resolve(chosen, recorder)? {
                self.due.clear();
            }
        }
        Ok(())
    }

    fn next_delay(&mut self) -> f64 {
        self.used += 1;
        self.delays.get(self.used - 1).copied().unwrap_or(0.0)
    }

    fn race(&mut self) -> Option<usize> {
        let moment = self.run.moment();
        let (now, forced) = (moment.time, moment.blocked && moment.urgent().is_none());
        let open: Vec<usize> = moment.choices().map(|opening| opening.transition).collect();
        let closing: Vec<usize> =
            moment.choices().filter(|o| o.closing).map(|o| o.transition).collect();
        self.due.retain(|due| open.contains(&due.0));
        for transition in open {
            if !self.due.iter().any(|due| due.0 == transition) {
                let delay = self.next_delay();
                self.due.push((transition, now + delay));
            }
        }
        let (transition, time) = *self.due.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        self.due.retain(|due| !closing.contains(&due.0));
        (time <= now || forced).then_some(transition)
    }
}
