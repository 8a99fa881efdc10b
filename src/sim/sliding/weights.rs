//! The combination of the flows around some surfaces that stays on all of them.

use super::dual::{div, mul, sub};
use super::gradient::Gradient;
use crate::expr::Number;

/// A sum below this fraction of its terms is what rounding has left of 0.
pub const CANCELLED: f64 = 16.0 * f64::EPSILON;

/// The flows around the surfaces that the state slides on, at one time or over a span of it.
pub struct Flows<N> {
    /// The rates below all surfaces.
    pub below: Vec<N>,
    /// For each surface: the jump of the rates across it, and its gradient.
    pub jumps: Vec<Vec<N>>,
    pub gradients: Vec<Gradient<N>>,
}

impl<N: Number> Flows<N> {
    /// `rates` has those below all surfaces, and then those above each one alone.
    pub fn new(mut rates: Vec<Vec<N>>, gradients: Vec<Gradient<N>>) -> Self {
        let below = rates.remove(0);
        for above in &mut rates {
            above.iter_mut().zip(&below).for_each(|(rate, &below)| *rate = sub(*rate, below));
        }
        Self { below, jumps: rates, gradients }
    }

    /// The weight of each jump in the flow that keeps every surface's argument constant.
    pub fn weights(&self) -> Vec<N> {
        self.cancel(self.gradients.iter().map(|gradient| gradient.speed(&self.below)).collect())
    }

    /// The multiples of the jumps that together take `excess` off each surface's argument. They are
    /// not finite if the jumps cannot.
    pub fn cancel(&self, excess: Vec<N>) -> Vec<N> {
        let row = |gradient: &Gradient<N>| -> Vec<N> {
            self.jumps.iter().map(|jump| gradient.along(jump)).collect()
        };
        let mut matrix: Vec<Vec<N>> = self.gradients.iter().map(row).collect();
        let mut result: Vec<N> = excess.into_iter().map(|own| sub(N::exactly(0.0), own)).collect();
        // Gauss–Jordan elimination. Surfaces that attract have no zero pivot, so rows stay in order.
        let count = result.len();
        for pivot in 0..count {
            let pivot_row = matrix[pivot].clone();
            for row in (0..count).filter(|&row| row != pivot) {
                let factor = div(matrix[row][pivot], pivot_row[pivot]);
                for (entry, &own) in matrix[row].iter_mut().zip(&pivot_row).skip(pivot + 1) {
                    *entry = sub(*entry, mul(factor, own));
                }
                result[row] = sub(result[row], mul(factor, result[pivot]));
            }
        }
        (0..count).map(|row| div(result[row], matrix[row][row])).collect()
    }
}

impl Flows<f64> {
    /// Adds these multiples of the jumps to `values`, leaving out any that is not finite. A sum
    /// that cancels is exactly 0, so that what sticks does not creep.
    pub fn add_jumps(&self, multiples: &[f64], values: &mut [f64]) {
        for (state, value) in values.iter_mut().enumerate() {
            let mut size = value.abs();
            for (jump, multiple) in self.jumps.iter().zip(multiples) {
                if multiple.is_finite() {
                    *value += multiple * jump[state];
                    size += (multiple * jump[state]).abs();
                }
            }
            if value.abs() < CANCELLED * size {
                *value = 0.0;
            }
        }
    }

    /// The rates of the sliding flow.
    pub fn sliding_rates(&self) -> Vec<f64> {
        let mut rates = self.below.clone();
        self.add_jumps(&self.weights(), &mut rates);
        rates
    }
}
