//! Whether guards and invariants hold: at this instant, within the solver's error, or over a piece.

use super::HybridState;
use crate::expr::{Id, Interval, Number, Program};
use crate::model::Edge;
use crate::sim::piece::TIME_ERROR;
use crate::sim::solver::SIZE_FLOOR;

/// The solver's error over a run, as a multiple of its tolerance for one step.
const GLOBAL_ERROR: f64 = 100.0;
/// Rounding errors are widened this much, since an event comes up to twice the error past its
/// limit.
const ERROR_MARGIN: f64 = 4.0;
/// Relative room for the rounding errors that a state may gather over a piece. It is generous,
/// since too much only costs a closer look.
const PIECE_MARGIN: f64 = 1e-9;

impl HybridState<'_> {
    /// Whether one of the mode's output or hidden transitions is enabled.
    pub fn is_enabled(&self, edge: &Edge) -> bool {
        self.registers.frozen[edge.enabled] != 0.0
    }

    /// Whether an input or sampled transition is enabled. Its guard raises no events, so it is
    /// evaluated here.
    pub fn accepts(&mut self, edge: &Edge) -> bool {
        self.evaluate(&edge.program)[edge.enabled].value != 0.0
    }

    /// Whether a transition is enabled to within the solver's error.
    pub fn is_nearly_enabled(&mut self, edge: &Edge) -> bool {
        self.may_hold(&edge.program, edge.enabled, self.time())
    }

    /// False only if an input transition is disabled throughout the piece.
    pub fn may_accept(&mut self, edge: &Edge) -> bool {
        let flows = &self.mode().flows;
        let intervals = &mut self.registers.intervals;
        let variables =
            || edge.program.leaves().iter().take_while(|leaf| leaf.index() < self.values.len());
        for &variable in variables() {
            intervals[variable] = Interval::exactly(self.values[variable]);
        }
        intervals[self.model.variables.time] = self.piece.times();
        for (index, &(state, _)) in flows.iter().enumerate() {
            intervals[state] = self.piece.bounds(index);
        }
        // Numbers that differ by rounding count as equal at an instant.
        for &variable in variables() {
            let Interval { low, high } = intervals[variable];
            let margin = self.errors[variable] + PIECE_MARGIN * low.abs().max(high.abs());
            intervals[variable] = Interval { low: low - margin, high: high + margin };
        }
        edge.program.run(&self.model.graph, intervals);
        intervals[edge.enabled] != Interval::exactly(0.0)
    }

    pub(super) fn invariant_holds(&self) -> bool {
        self.registers.frozen[self.mode().invariant] != 0.0
    }

    /// Whether the invariant of one automaton of a model with parts does not hold.
    pub fn breaks_invariant(&self, automaton: usize) -> bool {
        let invariant = self.model.automata[automaton].invariant;
        invariant.is_some_and(|invariant| self.registers.frozen[invariant] == 0.0)
    }

    /// Whether an invariant is broken, but not that of this transition's automaton.
    pub fn is_bystander(&self, transition: usize) -> bool {
        self.model.automata.len() > 1
            && !self.invariant_holds()
            && !self.breaks_invariant(self.model.transitions[transition].automaton)
    }

    /// Whether the invariant keeps time from passing. A state that only tends to the invariant's
    /// limit can stray over it by the solver's error, and that does not count.
    pub fn is_blocked(&mut self) -> bool {
        if self.invariant_holds() {
            return false;
        }
        let mode = self.mode();
        let now = self.time();
        let Ok(next) = self.look_ahead() else { return true };
        let times = [now, 0.5 * (now + next), next];
        !times.into_iter().all(|time| self.may_hold(&mode.invariant_program, mode.invariant, time))
    }

    /// Whether a condition can hold at `time`, now or later in the piece, given the solver's error.
    fn may_hold(&mut self, program: &Program, condition: Id, time: f64) -> bool {
        let is_later = time > self.time();
        let flows = &self.mode().flows;
        let intervals = &mut self.registers.intervals;
        let variables = self.values.iter().zip(&self.errors);
        for (register, (&value, &error)) in intervals.iter_mut().zip(variables) {
            *register = Interval::around(value, error);
        }
        intervals[self.model.variables.time] =
            Interval::around(time, ERROR_MARGIN * TIME_ERROR * time);
        let mut later_values = self.piece.at(time).filter(|_| is_later);
        for &(state, _) in flows {
            let value = later_values.next().unwrap_or(self.values[state]);
            let size = value.abs().max(SIZE_FLOOR * self.solver.peaks[state]);
            let error = GLOBAL_ERROR * self.tolerance * size + ERROR_MARGIN * self.errors[state];
            intervals[state] = Interval::around(value, error);
        }
        program.run(&self.model.graph, intervals);
        intervals[condition] != Interval::exactly(0.0)
    }
}
