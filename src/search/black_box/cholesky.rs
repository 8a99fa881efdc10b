//! Solves linear systems whose matrix is symmetric and positive definite.

/// The lower triangle L of a matrix L Lᵀ.
pub struct Cholesky {
    size: usize,
    /// Row by row.
    lower: Vec<f64>,
}

/// The sum of the products, as far as the shorter goes.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    /// Sums that do not wait for one another are several times as fast.
    const LANES: usize = 4;
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks::<LANES>();
    let (b, b_rest) = b[..length].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl Cholesky {
    /// Reads only the lower triangle of a matrix that is given row by row. `None` if it is not
    /// positive definite.
    pub fn new(mut matrix: Vec<f64>, size: usize) -> Option<Self> {
        for row in 0..size {
            let (above, own) = matrix.split_at_mut(row * size);
            for (column, other) in above.chunks(size).enumerate() {
                own[column] = (own[column] - dot(&own[..column], other)) / other[column];
            }
            own[row] = (own[row] - dot(&own[..row], &own[..row])).sqrt();
            if !own[row].is_normal() {
                return None;
            }
        }
        Some(Self { size, lower: matrix })
    }

    /// Replaces b by L⁻¹ b.
    pub fn solve_lower(&self, vector: &mut [f64]) {
        for (row, own) in self.lower.chunks(self.size).enumerate() {
            vector[row] = (vector[row] - dot(&vector[..row], own)) / own[row];
        }
    }

    /// The x for which L Lᵀ x is this vector.
    pub fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.solve_lower(&mut vector);
        for (row, own) in self.lower.chunks(self.size).enumerate().rev() {
            let solved = vector[row] / own[row];
            vector[row] = solved;
            for (entry, factor) in vector[..row].iter_mut().zip(own) {
                *entry -= factor * solved;
            }
        }
        vector
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_a_system_and_refuses_an_indefinite_one() {
        let matrix = vec![4.0, 2.0, 0.0, 2.0, 5.0, 2.0, 0.0, 2.0, 10.0];
        let solution = Cholesky::new(matrix, 3).unwrap().solve(vec![0.0, -2.0, 26.0]);
        assert_eq!(solution, [1.0, -2.0, 3.0]);
        assert!(Cholesky::new(vec![1.0, 2.0, 2.0, 1.0], 2).is_none());
    }
}
