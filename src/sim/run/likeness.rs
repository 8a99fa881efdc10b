//! Tells whether two runs of a model have the same future.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Run;

impl Run<'_> {
    /// A key that tells runs in different modes apart. With parts it is a hash, not an index.
    pub fn mode(&self) -> usize {
        if self.model().automata.len() == 1 {
            return self.state.mode_of(0);
        }
        let mut hasher = DefaultHasher::new();
        self.modes().for_each(|mode| mode.hash(&mut hasher));
        hasher.finish() as usize
    }

    /// The index and value of each state that can still affect an output or a transition.
    pub fn live_states(&self) -> impl Iterator<Item = (usize, f64)> {
        let places = self.state.model.live_states(self.state.mode_index());
        places.iter().map(|&place| (place, self.states()[place]))
    }

    /// Whether `other` is in the same mode, with live states and a past in its delays that differ
    /// by at most a fraction `slack`.
    pub fn is_like(&self, other: &Self, slack: f64) -> bool {
        let same =
            |(place, own): (usize, f64)| (own - other.states()[place]).abs() <= slack * own.abs();
        self.modes().eq(other.modes())
            && self.clocks.next_tick() == other.clocks.next_tick()
            && self.tick_progress == other.tick_progress
            && self.state.arrival_is_due() == other.state.arrival_is_due()
            && self.live_states().all(same)
            && self.has_same_past(other, slack)
    }

    /// Whether the delays of both hold the same, but for a fraction `slack`.
    pub fn has_same_past(&self, other: &Self, slack: f64) -> bool {
        self.state.has_same_past(&other.state, slack)
    }

    /// What decides the future of a paused run if an open transition fires now: the time, the next
    /// tick, and the live states after the jump. Two runs in one mode that agree in it go on alike.
    /// `None` if more matters: a delay's past, or the parts that hear the transition.
    pub fn landing(&mut self, transition: usize) -> Option<impl Iterator<Item = f64>> {
        let model = self.model();
        let is_all = model.delays.is_empty() && model.transitions[transition].audience.is_empty();
        let edge = self.edge_of(transition).filter(|_| is_all)?;
        let times = [self.time(), self.clocks.next_tick()];
        Some(times.into_iter().chain(self.state.live_states_after(edge)))
    }
}
