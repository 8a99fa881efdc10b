//! A response that differs from row to row: a first-order lag with its own decay and gains in each.
//!
//! That is the linearisation of a simple system along the anchor's run, so it follows gains that depend
//! on the time or the state, as those of a gearbox or a saturated actuator do.

use super::cholesky::Cholesky;
use super::response_model::{Difference, Response};

/// Where the runs leave a row open, this penalty makes it keep the output and ignore the inputs.
const PENALTY: f64 = 0.01;

struct VaryingLag {
    rows: Vec<Row>,
}

struct Row {
    /// The share of the effect so far that outlasts the row.
    kept: f64,
    /// One for each channel.
    gains: Vec<f64>,
}

/// Fits each row of each output by least squares.
pub fn fit_varying_lag(differences: &[Difference], rows: usize) -> Option<Vec<Box<dyn Response>>> {
    let fit = |output| {
        let rows = (0..rows).map(|row| fit_row(differences, output, row)).collect::<Option<_>>()?;
        Some(Box::new(VaryingLag { rows }) as _)
    };
    (0..differences[0].effects.len()).map(fit).collect()
}

fn fit_row(differences: &[Difference], output: usize, row: usize) -> Option<Row> {
    let rows = differences[0].effects[output].len();
    let size = 1 + differences[0].change.len() / rows;
    let before =
        |own: &Difference| row.checked_sub(1).map_or(0.0, |last| own.effects[output][last]);
    // In this unit the effects are of the order of the changes, so that one penalty suits both.
    let squares = differences.iter().map(|own| own.weight * before(own).powi(2));
    let unit = (squares.sum::<f64>() / differences.len() as f64).sqrt().max(f64::MIN_POSITIVE);
    let mut matrix = vec![0.0; size * size];
    matrix.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal = PENALTY);
    let mut moments = vec![0.0; size];
    for own in differences {
        let changes = own.change[row..].iter().step_by(rows).copied();
        let causes: Vec<f64> = changes.chain([before(own) / unit]).collect();
        let growth = own.effects[output][row] - before(own);
        for ((entries, moment), cause) in matrix.chunks_mut(size).zip(&mut moments).zip(&causes) {
            *moment += own.weight * cause * growth;
            entries
                .iter_mut()
                .zip(&causes)
                .for_each(|(entry, other)| *entry += own.weight * cause * other);
        }
    }
    let mut gains = Cholesky::new(matrix, size)?.solve(moments);
    // An unstable row is far likelier to be a bad fit than to be true.
    let kept = (1.0 + gains.pop()? / unit).clamp(0.0, 1.0);
    Some(Row { kept, gains })
}

impl Response for VaryingLag {
    fn add_effect(&self, change: &[f64], output: &mut [f64]) {
        let mut effect = 0.0;
        for (row, (Row { kept, gains }, value)) in self.rows.iter().zip(output).enumerate() {
            let changes = change[row..].iter().step_by(self.rows.len());
            effect = kept * effect
                + gains.iter().zip(changes).map(|(gain, size)| gain * size).sum::<f64>();
            *value += effect;
        }
    }

    fn gains(&self, rows: usize) -> Vec<Vec<f64>> {
        let mut all = vec![vec![0.0; rows]; self.rows[0].gains.len()];
        let mut left = 1.0;
        for (row, Row { kept, gains }) in self.rows[..rows].iter().enumerate().rev() {
            all.iter_mut().zip(gains).for_each(|(own, gain)| own[row] = left * gain);
            left *= kept;
        }
        all
    }
}
