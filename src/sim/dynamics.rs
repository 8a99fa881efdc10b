//! What the solver needs to know of a differential equation.

use std::ops::Range;

use super::piece::Piece;
use crate::expr::Interval;

/// A system of ordinary differential equations, smooth over one solver step.
pub trait Dynamics {
    /// Writes each state's derivative to `rates`.
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]);

    /// As `rates`, for a caller that keeps one entry of `stages` for each state. `state` computes a
    /// state from its index and entry, and `keep` stores its rate in the entry. `scratch` has room
    /// for twice the states. Overriding this saves copying.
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
        for (index, (value, entry)) in states.iter_mut().zip(&*stages).enumerate() {
            *value = state(index, entry);
        }
        self.rates(time, states, rates);
        for (entry, rate) in stages.iter_mut().zip(rates) {
            keep(entry, *rate);
        }
    }

    /// Whether each rate is a constant plus multiples of the states and of time.
    fn is_affine(&self) -> bool {
        false
    }

    /// The error that a step may make, as a fraction of a state's size.
    fn tolerance(&self) -> f64;

    /// A state's index among the solver's peaks. It stays the same when the set of moving states
    /// changes.
    fn slot(&self, state: usize) -> usize {
        state
    }

    /// Writes each rate's rounding error to `noise`, if that can be estimated.
    fn noise(&mut self, _time: f64, _states: &[f64], _noise: &mut [f64]) {}

    /// Whether `stands_out` holds of any state's index and the bounds of its rate over a span of
    /// a piece. False if no bounds can be had.
    fn any_rate(
        &mut self,
        _: &Piece,
        _span: Range<f64>,
        _stands_out: impl FnMut(usize, Interval) -> bool,
    ) -> bool {
        false
    }
}
