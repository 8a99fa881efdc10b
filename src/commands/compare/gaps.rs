//! Decides what an empty cell stands for.
//!
//! A logger leaves a cell empty where it took no sample, and pandas where the value is NaN. To
//! skip a NaN would pass a test that has broken down.

use serde::Deserialize;

use crate::trace::{Action, Series};
use crate::words;

/// Times that differ by less than this share of the reference's length are the same to the digits
/// that files keep.
const SAME_TIME: f64 = 1e-6;

/// What an empty cell of a file stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Gaps {
    /// NaN where the files have the same times and only the test's cell is empty, and otherwise no sample.
    #[default]
    Auto,
    Unsampled,
    Nan,
}

pub struct GapReader {
    gaps: Gaps,
    /// If the files have the same times: for each row that both have, whether the test must have a
    /// value where the reference has one.
    needs_value: Option<Vec<bool>>,
    taken_as_nan: Vec<String>,
    /// The signals that have gaps only in the test, at times of its own.
    in_doubt: Vec<String>,
}

impl GapReader {
    /// `times` are the reference's and the test's, and `actions` the test's.
    pub fn new(gaps: Gaps, times: [&[f64]; 2], actions: &[Action], tau: f64) -> Self {
        let [reference, test] = times;
        let length =
            reference.last().zip(reference.first()).map_or(0.0, |(last, first)| last - first);
        let slack = tau.max(SAME_TIME * length);
        // One record may be longer. If so, τ must not make two rates look like one.
        let slack = if reference.len() == test.len() { slack } else { SAME_TIME * length };
        let are_same = reference.iter().zip(test).all(|(own, other)| (own - other).abs() <= slack);
        let needs_value = are_same.then(|| {
            let mut needs_value = vec![true; reference.len().min(test.len())];
            // A row that is there for its action need not repeat the values.
            for action in actions {
                needs_value.get_mut(action.row).into_iter().for_each(|needs| *needs = false);
            }
            needs_value
        });
        Self { gaps, needs_value, taken_as_nan: Vec::new(), in_doubt: Vec::new() }
    }

    /// Turns those empty cells of a pair of signals into NaN that stand for it.
    pub fn read(&mut self, reference: &mut Series, test: &mut Series) {
        let name = &reference.signal.name;
        match (self.gaps, &self.needs_value) {
            (Gaps::Nan, _) => {
                make_nan(reference, |_| true);
                make_nan(test, |_| true);
            }
            (Gaps::Auto, Some(needs_value)) => {
                let has_value =
                    |row: usize| reference.sampled.as_ref().is_none_or(|rows| rows[row]);
                let is_number = |row: usize| !reference.values[row].is_nan();
                let is_lost =
                    |row| needs_value.get(row) == Some(&true) && has_value(row) && is_number(row);
                if make_nan(test, is_lost) {
                    self.taken_as_nan.push(name.clone());
                }
            }
            (Gaps::Auto, None) if test.sampled.is_some() && reference.sampled.is_none() => {
                self.in_doubt.push(name.clone());
            }
            _ => {}
        }
    }

    pub fn note(&self) -> Option<String> {
        let names = words::list(&self.taken_as_nan);
        (!names.is_empty()).then(|| {
            format!("the files have the same times, so cells that are empty only in the test count as NaN, unless `--gaps unsampled` is given: {names}")
        })
    }

    pub fn warning(&self) -> Option<String> {
        let names = words::list(&self.in_doubt);
        (!names.is_empty()).then(|| {
            format!("only the test has empty cells, which are taken as not sampled; `--gaps nan` or `--gaps unsampled` says what they are: {names}")
        })
    }
}

/// Makes the empty cells of the chosen rows NaN, and returns whether there were any.
fn make_nan(series: &mut Series, is_chosen: impl Fn(usize) -> bool) -> bool {
    let mut has_any = false;
    for (row, is_sampled) in series.sampled.iter_mut().flatten().enumerate() {
        if !*is_sampled && is_chosen(row) {
            *is_sampled = true;
            series.values[row] = f64::NAN;
            has_any = true;
        }
    }
    series.sampled.take_if(|sampled| !sampled.contains(&false));
    has_any
}
