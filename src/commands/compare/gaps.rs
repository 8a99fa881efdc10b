//! Decides what an empty cell stands for, in two files that are compared.
//!
//! Under [`Gaps::Auto`] it is NaN where the files have the same times and only the test's cell is empty.

use std::ops::Range;

use crate::formats::Gaps;
use crate::trace::{Action, Series};
use crate::words;

/// Times that differ by less than this share of the reference's length are the same to the digits
/// that files keep.
const SAME_TIME: f64 = 1e-6;
/// Files are of one rate, but for a few rows, if they share so many times for each that only one has.
/// At twice the rate they would share one.
const SHARED_FOR_EACH_OTHER: usize = 2;

/// Reads the empty cells of one pair of files, a pair of signals at a time.
pub struct GapReader<'a> {
    gaps: Gaps,
    /// The reference's and the test's.
    times: [&'a [f64]; 2],
    /// The test's. A row that is there for its action need not repeat the values.
    actions: &'a [Action],
    /// Times that differ by no more than this are the same.
    rounding: f64,
    /// Whether the rows that both files have are at the same times, one by one.
    rows_correspond: bool,
    taken_as_nan: Vec<String>,
    /// The signals that have gaps only in the test, at times of its own.
    in_doubt: Vec<String>,
}

impl<'a> GapReader<'a> {
    pub fn new(gaps: Gaps, times: [&'a [f64]; 2], actions: &'a [Action], tau: f64) -> Self {
        let [reference, test] = times;
        let length =
            reference.last().zip(reference.first()).map_or(0.0, |(last, first)| last - first);
        let rounding = SAME_TIME * length;
        // One record may be longer. If so, τ must not make two rates look like one.
        let slack = if reference.len() == test.len() { tau.max(rounding) } else { rounding };
        let rows_correspond =
            reference.iter().zip(test).all(|(own, other)| (own - other).abs() <= slack);
        Self {
            gaps,
            times,
            actions,
            rounding,
            rows_correspond,
            taken_as_nan: Vec::new(),
            in_doubt: Vec::new(),
        }
    }

    /// Turns those empty cells of a pair of signals into NaN that stand for it.
    pub fn read(&mut self, reference: &mut Series, test: &mut Series) {
        if self.gaps == Gaps::Nan {
            make_nan(reference, |_| true);
            make_nan(test, |_| true);
        } else if self.gaps == Gaps::Auto && test.sampled.is_some() {
            let is_lost = self.lost_rows(reference, test);
            let name = &reference.signal.name;
            if make_nan(test, |row| is_lost[row]) {
                self.taken_as_nan.push(name.clone());
            } else if !self.rows_correspond && reference.sampled.is_none() {
                self.in_doubt.push(name.clone());
            }
        }
    }

    /// For each row of the test, whether an empty cell there has lost a number that the reference has.
    /// None has unless the files have the same times, or nearly all of them.
    fn lost_rows(&self, reference: &Series, test: &Series) -> Vec<bool> {
        let has_number = |row: usize| is_sampled(reference, row) && !reference.values[row].is_nan();
        let mut is_lost = vec![false; test.values.len()];
        if self.rows_correspond {
            let shared_rows = 0..reference.values.len();
            is_lost.iter_mut().zip(shared_rows).for_each(|(lost, row)| *lost = has_number(row));
        } else if self.share_most_times() {
            for [mut in_reference, in_test] in self.instants() {
                let has_value = in_test.clone().any(|row| is_sampled(test, row));
                is_lost[in_test].fill(!has_value && in_reference.any(has_number));
            }
        }
        for action in self.actions {
            is_lost[action.row] = false;
        }
        is_lost
    }

    fn share_most_times(&self) -> bool {
        let shared = self.instants().filter(is_in_both).count();
        shared >= SHARED_FOR_EACH_OTHER * (self.instants().count() - shared)
    }

    /// The rows that each file has at one time after another, from the first that they share until
    /// either ends.
    fn instants(&self) -> impl Iterator<Item = [Range<usize>; 2]> {
        let mut next = [0, 0];
        let instants = std::iter::from_fn(move || {
            let time = self.times[0].get(next[0])?.min(*self.times[1].get(next[1])?);
            Some([0, 1].map(|file| {
                let first = next[file];
                let later = self.times[file][first..].iter();
                next[file] += later.take_while(|&&own| own <= time + self.rounding).count();
                first..next[file]
            }))
        });
        instants.skip_while(|rows| !is_in_both(rows))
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

fn is_in_both(rows: &[Range<usize>; 2]) -> bool {
    !rows.iter().any(Range::is_empty)
}

fn is_sampled(series: &Series, row: usize) -> bool {
    series.sampled.as_ref().is_none_or(|rows| rows[row])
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
