//! Surrogates of the dynamics: how the outputs respond to a change of the inputs.
//!
//! They take a case's outputs to be those of a known run, the *anchor*, plus a linear function of the
//! difference of their inputs. Every row of a run is a sample of that function, so a few runs are enough.

use super::domain::Domain;
use super::features::{Channel, squared_distance};
use super::history::Run;
use crate::case::{Case, Space};

/// The most rows of a test, and the most of all channels together. A fit may cost the cube of that.
const MOST_ROWS: usize = 128;
const MOST_INPUT_ROWS: usize = 192;
/// With fewer rows a model would be too coarse to help.
const FEWEST_ROWS: usize = 8;
/// A model is fitted to so many runs, those nearest to the anchor.
const MOST_RUNS: usize = 12;
/// Inputs count as at least this far apart, in their mean square, so that one close pair is not all.
const LEAST_DISTANCE: f64 = 1e-3;

/// Into how many rows a test is cut. A reading has the outputs at their ends, and at time 0.
pub fn response_rows(space: &Space) -> usize {
    let rows = (MOST_INPUT_ROWS / Channel::all(space).len().max(1)).min(MOST_ROWS);
    rows.max(FEWEST_ROWS).min(space.last_step()).max(1)
}

/// How one output responds. Changes of the inputs are laid out as in a [`Difference`].
pub trait Response {
    /// Adds the effect of a change to the output at the end of each row.
    fn add_effect(&self, change: &[f64], output: &mut [f64]);

    /// For each channel, what each of the first `rows` rows adds to the output at the end of the last.
    fn gains(&self, rows: usize) -> Vec<Vec<f64>>;
}

/// How one run differs from the anchor.
pub struct Difference {
    /// What it counts for in a fit. The error of a linear guess grows with the distance.
    pub weight: f64,
    /// In the inputs: the rows of one channel after those of another.
    pub change: Vec<f64>,
    /// In each output, at the end of each row.
    pub effects: Vec<Vec<f64>>,
}

/// Gives a response for each output, from at least one difference of so many rows.
pub type Fit = fn(&[Difference], usize) -> Option<Vec<Box<dyn Response>>>;

pub struct ResponseModel<'a> {
    domain: &'a Domain,
    anchor: &'a Run,
    pub rows: usize,
    /// Those of the anchor.
    inputs: Vec<f64>,
    pub responses: Vec<Box<dyn Response>>,
}

impl<'a> ResponseModel<'a> {
    /// Fits the differences between the anchor and the runs near it. `None` if there are no such runs,
    /// or too many channels.
    pub fn fit(domain: &'a Domain, runs: &[Run], anchor: &'a Run, fit: Fit) -> Option<Self> {
        let rows = anchor.reading.outputs.first()?.len() - 1;
        if rows * domain.channels.len() > MOST_INPUT_ROWS {
            return None;
        }
        let inputs = inputs_of(&anchor.case, rows, domain);
        let difference = |run: &Run| {
            let own = inputs_of(&run.case, rows, domain);
            let distance = squared_distance(&own, &inputs) / rows as f64;
            let outputs = run.reading.outputs.iter().zip(&anchor.reading.outputs);
            (distance > 0.0).then(|| Difference {
                weight: 1.0 / (distance + LEAST_DISTANCE),
                change: subtract(&own, &inputs),
                effects: outputs.map(|(own, base)| subtract(&own[1..], &base[1..])).collect(),
            })
        };
        let mut differences: Vec<Difference> = runs.iter().filter_map(difference).collect();
        differences.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        differences.truncate(MOST_RUNS);
        differences.first()?;
        Some(Self { domain, anchor, rows, inputs, responses: fit(&differences, rows)? })
    }

    /// The outputs that it expects of a case.
    pub fn predict(&self, case: &Case) -> Vec<Vec<f64>> {
        let change = subtract(&inputs_of(case, self.rows, self.domain), &self.inputs);
        let mut outputs = self.anchor.reading.outputs.clone();
        for (output, response) in outputs.iter_mut().zip(&self.responses) {
            response.add_effect(&change, &mut output[1..]);
        }
        outputs
    }
}

fn inputs_of(case: &Case, rows: usize, domain: &Domain) -> Vec<f64> {
    let mut inputs = vec![0.0; rows * domain.channels.len()];
    for (channel, own) in domain.channels.iter().zip(inputs.chunks_mut(rows)) {
        channel.sample(case, &domain.space, domain.space.duration, own);
    }
    inputs
}

fn subtract(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
