//! The eigenvalues of a small real matrix, by the shifted QR method in complex numbers.

use std::ops::{Add, Mul, Sub};

/// The method takes two or three steps for each eigenvalue. One that takes this many is left as it is.
const MOST_STEPS: usize = 60;
/// An entry below the diagonal counts as 0 at this share of its neighbours on the diagonal.
const NEGLIGIBLE: f64 = 1e-13;
/// Every so many steps the shift is disturbed, since a symmetry can stall the usual one.
const STEPS_PER_DISTURBANCE: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Complex {
    pub fn size(self) -> f64 {
        self.re.hypot(self.im)
    }

    pub fn ln(self) -> Self {
        Self { re: self.size().ln(), im: self.im.atan2(self.re) }
    }

    fn conjugate(self) -> Self {
        Self { im: -self.im, ..self }
    }

    fn scaled(self, factor: f64) -> Self {
        Self { re: factor * self.re, im: factor * self.im }
    }

    fn sqrt(self) -> Self {
        let (im, re) = (0.5 * self.im.atan2(self.re)).sin_cos();
        Self { re, im }.scaled(self.size().sqrt())
    }
}

impl Add for Complex {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let re = self.re * other.re - self.im * other.im;
        Self { re, im: self.re * other.im + self.im * other.re }
    }
}

/// In no order. The matrix is square, and its entries are finite.
pub fn eigenvalues(mut matrix: Vec<Vec<f64>>) -> Vec<Complex> {
    reduce_to_hessenberg(&mut matrix);
    let complex = |row: &Vec<f64>| row.iter().map(|&re| Complex { re, im: 0.0 }).collect();
    let mut matrix: Vec<Vec<Complex>> = matrix.iter().map(complex).collect();
    for last in (1..matrix.len()).rev() {
        for step in 1..=MOST_STEPS {
            let below = matrix[last][last - 1].size();
            if below <= NEGLIGIBLE * (matrix[last][last].size() + matrix[last - 1][last - 1].size())
            {
                break;
            }
            let disturbance = if step.is_multiple_of(STEPS_PER_DISTURBANCE) { below } else { 0.0 };
            let shift = corner_eigenvalue(&matrix, last) + Complex { re: disturbance, im: 0.0 };
            qr_step(&mut matrix[..=last], shift);
        }
    }
    matrix.iter().enumerate().map(|(index, row)| row[index]).collect()
}

/// Clears all that is more than one place below the diagonal, and keeps the eigenvalues.
fn reduce_to_hessenberg(matrix: &mut [Vec<f64>]) {
    for pivot in 1..matrix.len() {
        let size = |row: &usize| matrix[*row][pivot - 1].abs();
        let largest =
            (pivot..matrix.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(pivot);
        matrix.swap(pivot, largest);
        matrix.iter_mut().for_each(|row| row.swap(pivot, largest));
        for row in pivot + 1..matrix.len() {
            if matrix[row][pivot - 1] == 0.0 {
                continue;
            }
            let factor = matrix[row][pivot - 1] / matrix[pivot][pivot - 1];
            let (above, rest) = matrix.split_at_mut(row);
            rest[0].iter_mut().zip(&above[pivot]).for_each(|(own, other)| *own -= factor * other);
            matrix.iter_mut().for_each(|own| own[pivot] += factor * own[row]);
        }
    }
}

/// Of the two eigenvalues of the 2 × 2 block that ends at `last`, the one nearer to its last entry.
fn corner_eigenvalue(matrix: &[Vec<Complex>], last: usize) -> Complex {
    let half_difference = (matrix[last - 1][last - 1] - matrix[last][last]).scaled(0.5);
    let product = matrix[last - 1][last] * matrix[last][last - 1];
    let root = (half_difference * half_difference + product).sqrt();
    let [a, b] = [half_difference + root, half_difference - root];
    matrix[last][last] + if a.size() < b.size() { a } else { b }
}

/// Factors the square block of these rows, less the shift, into QR, and replaces it by RQ plus the shift.
fn qr_step(rows: &mut [Vec<Complex>], shift: Complex) {
    let count = rows.len();
    rows.iter_mut().enumerate().for_each(|(index, row)| row[index] = row[index] - shift);
    let mut rotations = Vec::new();
    for index in 0..count - 1 {
        let (above, below) = rows.split_at_mut(index + 1);
        let pair = [above[index][index], below[0][index]];
        let length = pair[0].size().hypot(pair[1].size());
        if length == 0.0 {
            continue;
        }
        let [cos, sin] = pair.map(|entry| entry.scaled(1.0 / length));
        for (a, b) in above[index][index..count].iter_mut().zip(&mut below[0][index..]) {
            [*a, *b] = [cos.conjugate() * *a + sin.conjugate() * *b, cos * *b - sin * *a];
        }
        rotations.push((index, cos, sin));
    }
    for (index, cos, sin) in rotations {
        for row in &mut rows[..=index + 1] {
            let [a, b] = [row[index], row[index + 1]];
            row[index] = a * cos + b * sin;
            row[index + 1] = b * cos.conjugate() - a * sin.conjugate();
        }
    }
    rows.iter_mut().enumerate().for_each(|(index, row)| row[index] = row[index] + shift);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A chain of n unit masses and springs between two walls swings at 2 sin(kπ / (2n + 2)).
    #[test]
    fn a_chain_of_springs_has_its_known_frequencies() {
        let masses = 5_usize;
        let mut matrix = vec![vec![0.0; 2 * masses]; 2 * masses];
        for mass in 0..masses {
            matrix[mass][masses + mass] = 1.0;
            for other in (0..masses).filter(|other| other.abs_diff(mass) <= 1) {
                matrix[masses + mass][other] = if other == mass { -2.0 } else { 1.0 };
            }
        }
        let mut found: Vec<f64> = eigenvalues(matrix).iter().map(|value| value.im).collect();
        found.sort_by(f64::total_cmp);
        for (k, found) in (1..).zip(&found[masses..]) {
            let expected = 2.0 * (f64::from(k) * std::f64::consts::PI / 12.0).sin();
            assert!((found - expected).abs() < 1e-9, "{found} against {expected}");
        }
    }
}
