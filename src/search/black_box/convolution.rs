//! A response that is the same at all times: the convolution with a pulse response of any form.
//!
//! It is exact for a linear system of any order, so it can time a resonance.

use super::cholesky::{Cholesky, dot};
use super::response_model::{Difference, Response};

/// The penalties on the size of a pulse response and on its slope, against the weight of one run's row.
const SIZE_PENALTY: f64 = 0.01;
const SLOPE_PENALTY: f64 = 1.0;

struct Convolution {
    rows: usize,
    /// That of one channel after that of another.
    pulse_responses: Vec<f64>,
}

/// Fits each output by least squares.
pub fn fit_convolution(differences: &[Difference], rows: usize) -> Option<Vec<Box<dyn Response>>> {
    let size = differences[0].change.len();
    let mut matrix = vec![0.0; size * size];
    let mut moments = vec![vec![0.0; size]; differences[0].effects.len()];
    for Difference { weight, change, effects } in differences {
        for (effect, moments) in effects.iter().zip(&mut moments) {
            for (moments, change) in moments.chunks_mut(rows).zip(change.chunks(rows)) {
                for (lag, moment) in moments.iter_mut().enumerate() {
                    *moment += weight * dot(&effect[lag..], change);
                }
            }
        }
        let reversed: Vec<f64> =
            change.chunks(rows).flat_map(|own| own.iter().rev()).copied().collect();
        for (entries, own) in matrix.chunks_mut(size).zip(&reversed) {
            let factor = weight * own;
            entries.iter_mut().zip(&reversed).for_each(|(entry, other)| *entry += factor * other);
        }
    }
    sum_diagonals(&mut matrix, size, rows);
    penalise(&mut matrix, size, rows);
    let matrix = Cholesky::new(matrix, size)?;
    let solve =
        |moments| Box::new(Convolution { rows, pulse_responses: matrix.solve(moments) }) as _;
    Some(moments.into_iter().map(solve).collect())
}

/// Turns the products of inputs, reversed in time, into the normal equations of a convolution: each
/// entry becomes the sum along its diagonal, to the end of its pair of channels.
fn sum_diagonals(matrix: &mut [f64], size: usize, rows: usize) {
    for row in (0..size).rev().filter(|row| (row + 1) % rows != 0) {
        let (own, below) = matrix[row * size..].split_at_mut(size);
        for (own, below) in own.chunks_mut(rows).zip(below.chunks(rows)) {
            own.iter_mut().zip(&below[1..]).for_each(|(entry, next)| *entry += next);
        }
    }
}

/// Where the runs leave a response open, this makes it small and smooth.
fn penalise(matrix: &mut [f64], size: usize, rows: usize) {
    for row in 0..size {
        matrix[row * size + row] += SIZE_PENALTY;
        if row % rows > 0 {
            matrix[row * size + row] += SLOPE_PENALTY;
            matrix[(row - 1) * size + row - 1] += SLOPE_PENALTY;
            matrix[row * size + row - 1] -= SLOPE_PENALTY;
        }
    }
}

impl Response for Convolution {
    fn add_effect(&self, change: &[f64], output: &mut [f64]) {
        for (change, response) in
            change.chunks(self.rows).zip(self.pulse_responses.chunks(self.rows))
        {
            for (row, size) in change.iter().enumerate().filter(|&(_, &size)| size != 0.0) {
                output[row..]
                    .iter_mut()
                    .zip(response)
                    .for_each(|(value, gain)| *value += gain * size);
            }
        }
    }

    fn gains(&self, rows: usize) -> Vec<Vec<f64>> {
        let backwards = |response: &[f64]| response[..rows].iter().rev().copied().collect();
        self.pulse_responses.chunks(self.rows).map(backwards).collect()
    }
}
