//! What the solver needs to know of a differential equation.

use super::piece::Piece;
use crate::expr::Interval;

pub trait Dynamics {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]);

    /// As `rates`, with the states taken from one function and the rates given to another, each of
    /// which is passed a state's entry in `stages`. `scratch` has room for two of each state.
    #[inline(always)]
    fn stage<T>(
        &mut self,
        time: f64,
        stages: &mut [T],
        scratch: &mut [f64],
        state: impl Fn(usize, &T) -> f64,
        keep: impl Fn(&mut T, f64),
    ) {
        let (states, rates) = scratch.split_at_mut(stages.len());
        states
            .iter_mut()
            .zip(&*stages)
            .enumerate()
            .for_each(|(index, (value, entry))| *value = state(index, entry));
        self.rates(time, states, rates);
        stages.iter_mut().zip(rates).for_each(|(entry, rate)| keep(entry, *rate));
    }

    /// The error that a step may make, as a fraction of a state's size.
    fn tolerance(&self) -> f64;

    /// Where a state's peak is kept, which outlasts a change in the set of states that move.
    fn slot(&self, state: usize) -> usize {
        state
    }

    /// How much of each rate may be rounding error.
    fn noise(&mut self, _time: f64, _states: &[f64], _noise: &mut [f64]) {}

    /// Whether any rate `stands_out`, given all that it can be over a piece.
    fn any_rate(&mut self, _: &Piece, _stands_out: impl Fn(usize, Interval) -> bool) -> bool {
        false
    }
}
