//! Gaussian process regression, which also learns how much each feature matters.

use super::cholesky::{Cholesky, dot};
use super::features::squared_differences;

/// The share of the variance that is taken for noise. Margins jump where a system switches.
const NUGGET: f64 = 1e-4;
/// The weights are fitted in so many steps. Their logarithms first move by `FIRST_STEP`.
const FITTING_STEPS: usize = 10;
const FIRST_STEP: f64 = 0.6;
/// The variances of the priors on those logarithms: of what a group has in common, and of the rest.
const GROUP_VARIANCE: f64 = 2.0;
const FEATURE_VARIANCE: f64 = 1.5;

pub struct Kriging {
    points: Vec<Vec<f64>>,
    /// What each feature's squared difference counts for.
    weights: Vec<f64>,
    correlations: Cholesky,
    coefficients: Vec<f64>,
    mean: f64,
    variance: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Prediction {
    pub mean: f64,
    pub deviation: f64,
}

/// The logarithm of a factor on some weights. It moves by the sign of its gradient, as in Rprop.
#[derive(Clone, Copy)]
struct LogFactor {
    value: f64,
    last_step: f64,
}

impl LogFactor {
    fn climb(&mut self, likelihood_slope: f64, prior_variance: f64) {
        let slope = likelihood_slope - self.value / prior_variance;
        let size = match self.last_step * slope {
            turn if turn < 0.0 => 0.5 * self.last_step.abs(),
            turn if turn > 0.0 => self.last_step.abs(),
            _ => FIRST_STEP,
        };
        self.last_step = size.copysign(slope);
        // A faint slope must not carry it as far as a steep one.
        self.value += self.last_step * (slope.abs() * prior_variance / size).min(1.0);
    }
}

/// Matérn's correlation of order 5/2 at a squared distance, and its derivative by that.
fn correlation(squared_distance: f64) -> [f64; 2] {
    let reach = (5.0 * squared_distance).sqrt();
    let decay = (-reach).exp();
    [(1.0 + reach + reach * reach / 3.0) * decay, -5.0 / 6.0 * (1.0 + reach) * decay]
}

impl Kriging {
    /// Fits the values at points whose features are of the order of 1. The features come in groups of
    /// these sizes, whose members likely matter alike. `None` if the values are all the same.
    pub fn fit(points: Vec<Vec<f64>>, values: &[f64], groups: &[usize]) -> Option<Self> {
        let count = points.len();
        let size: usize = groups.iter().sum();
        if size == 0 || values.iter().all(|&value| value == values[0]) {
            return None;
        }
        let pairs: Vec<[usize; 2]> =
            (0..count).flat_map(|row| (0..row).map(move |column| [row, column])).collect();
        let differences: Vec<f64> =
            pairs.iter().flat_map(|&[a, b]| squared_differences(&points[a], &points[b])).collect();
        let group_of: Vec<usize> =
            (0..groups.len()).flat_map(|group| std::iter::repeat_n(group, groups[group])).collect();
        let unmoved = LogFactor { value: 0.0, last_step: 0.0 };
        let mut of_groups = vec![unmoved; groups.len()];
        let mut of_features = vec![unmoved; size];
        let mean = values.iter().sum::<f64>() / count as f64;
        let residuals: Vec<f64> = values.iter().map(|value| value - mean).collect();
        let mut steps = 0;
        loop {
            let weight = |(own, &group): (&LogFactor, &usize)| {
                (own.value + of_groups[group].value).exp() / groups[group] as f64
            };
            let weights: Vec<f64> = of_features.iter().zip(&group_of).map(weight).collect();
            let of_pairs: Vec<[f64; 2]> =
                differences.chunks(size).map(|pair| correlation(dot(pair, &weights))).collect();
            let mut matrix = vec![1.0 + NUGGET; count * count];
            for (&[row, column], [correlation, _]) in pairs.iter().zip(&of_pairs) {
                matrix[row * count + column] = *correlation;
            }
            let correlations = Cholesky::new(matrix, count)?;
            let coefficients = correlations.solve(residuals.clone());
            let variance = dot(&coefficients, &residuals) / count as f64;
            if steps == FITTING_STEPS {
                return Some(Self { points, weights, correlations, coefficients, mean, variance });
            }
            steps += 1;

            // The slope of the log likelihood is half the trace of (α αᵀ / σ² − K⁻¹) dK.
            let unit = |row: usize| (0..count).map(|column| f64::from(row == column)).collect();
            let inverse: Vec<Vec<f64>> =
                (0..count).map(|row| correlations.solve(unit(row))).collect();
            let mut slopes = vec![0.0; size];
            for ((&[a, b], [_, derivative]), pair) in
                pairs.iter().zip(&of_pairs).zip(differences.chunks(size))
            {
                let factor =
                    (coefficients[a] * coefficients[b] / variance - inverse[a][b]) * derivative;
                slopes.iter_mut().zip(pair).for_each(|(slope, square)| *slope += factor * square);
            }
            let mut group_slopes = vec![0.0; groups.len()];
            for (feature, own) in of_features.iter_mut().enumerate() {
                let slope = slopes[feature] * weights[feature];
                own.climb(slope, FEATURE_VARIANCE);
                group_slopes[group_of[feature]] += slope;
            }
            for (own, slope) in of_groups.iter_mut().zip(group_slopes) {
                own.climb(slope, GROUP_VARIANCE);
            }
        }
    }

    pub fn predict(&self, point: &[f64]) -> Prediction {
        let mut squares = Vec::with_capacity(point.len());
        let with_point = |known: &Vec<f64>| {
            squares.clear();
            squares.extend(squared_differences(known, point));
            correlation(dot(&squares, &self.weights))[0]
        };
        let mut correlations: Vec<f64> = self.points.iter().map(with_point).collect();
        let mean = self.mean + dot(&correlations, &self.coefficients);
        self.correlations.solve_lower(&mut correlations);
        let unexplained = (1.0 - dot(&correlations, &correlations)).max(NUGGET * NUGGET);
        Prediction { mean, deviation: (self.variance * unexplained).sqrt() }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::search::rng::stream;

    #[test]
    fn it_finds_the_one_feature_that_matters_and_knows_where_it_has_no_data() {
        let mut rng = stream(1, 0);
        let mut point = || (0..6).map(|_| rng.random()).collect::<Vec<f64>>();
        let function = |point: &Vec<f64>| (4.0 * point[2]).sin();
        let points: Vec<Vec<f64>> = (0..24).map(|_| point()).collect();
        let values: Vec<f64> = points.iter().map(function).collect();
        let model = Kriging::fit(points.clone(), &values, &[1; 6]).unwrap();
        for fresh in (0..20).map(|_| point()) {
            assert!((model.predict(&fresh).mean - function(&fresh)).abs() < 0.1, "{fresh:?}");
        }
        assert!(model.predict(&[3.0; 6]).deviation > 20.0 * model.predict(&points[0]).deviation);
        assert!(Kriging::fit(points, &[1.0; 24], &[1; 6]).is_none());
    }
}
