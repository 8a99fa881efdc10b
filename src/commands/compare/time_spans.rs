//! The times that the two traces cover, and what to say if they differ.

use std::ops::Range;

use crate::trace::Trace;
use crate::words::exact;

/// Ends that differ by less than this share of the reference's length differ only by rounding.
const ROUNDING: f64 = 1e-7;
/// The powers of ten between seconds and milli-, micro- and nanoseconds.
const UNIT_EXPONENTS: [f64; 3] = [3.0, 6.0, 9.0];
/// Lengths whose ratio is this near such a power, in its logarithm, suggest other units: about 12 %.
const UNIT_EXPONENT_MARGIN: f64 = 0.05;
/// The days since 1900, as spreadsheets count dates, of the years from 1970 to about 2100.
const SERIAL_DATES: Range<f64> = 25_569.0..73_000.0;

/// Which part of the traces' time is judged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Span {
    /// All that either covers.
    Whole,
    Overlap,
    Reference,
}

/// The times of each trace's first and last row.
#[derive(Debug, Clone, Copy)]
pub struct Extents {
    pub reference: (f64, f64),
    pub test: (f64, f64),
}

pub fn length((start, end): (f64, f64)) -> f64 {
    end - start
}

/// A warning if one trace has dates, and the other numbers that look like a spreadsheet's dates.
pub fn serial_dates(reference: &Trace, test: &Trace) -> Option<String> {
    let sides = [("reference", reference, test), ("test", test, reference)];
    let (side, ..) = sides.into_iter().find(|(_, own, other)| {
        other.zero().is_some() && own.time_unit().is_none() && SERIAL_DATES.contains(&own.ends().0)
    })?;
    Some(format!(
        "the {side}'s times look like days as a spreadsheet counts them; if they are, give `--time-unit d --align-starts`"
    ))
}

impl Extents {
    pub fn of(reference: &Trace, test: &Trace) -> Self {
        Self { reference: reference.ends(), test: test.ends() }
    }

    /// The time that both cover. It ends before it starts if there is none.
    pub fn overlap(self) -> (f64, f64) {
        (self.reference.0.max(self.test.0), self.reference.1.min(self.test.1))
    }

    /// From the earlier start to the later end.
    pub fn union(self) -> (f64, f64) {
        (self.reference.0.min(self.test.0), self.reference.1.max(self.test.1))
    }

    /// How far `time` is from the nearest start or end.
    pub fn distance_to_edge(self, time: f64) -> f64 {
        let edges = [self.reference.0, self.reference.1, self.test.0, self.test.1];
        edges.into_iter().map(|edge| (time - edge).abs()).fold(f64::INFINITY, f64::min)
    }

    pub fn describe(self) -> String {
        let [reference, test] = [self.reference, self.test]
            .map(|(start, end)| format!("{} to {}", exact(start), exact(end)));
        format!("the reference runs from {reference}, the test from {test}")
    }

    /// A note with the flag that would help, if the starts or the ends are more than τ apart.
    pub fn mismatch_note(self, tau: f64) -> Option<String> {
        let allowed = tau + ROUNDING * length(self.reference);
        let starts_differ = (self.reference.0 - self.test.0).abs() > allowed;
        let ends_differ = (self.reference.1 - self.test.1).abs() > allowed;
        if !starts_differ && !ends_differ {
            return None;
        }
        let exponent = (length(self.reference) / length(self.test)).log10().abs();
        let advice = if UNIT_EXPONENTS
            .iter()
            .any(|unit| (exponent - unit).abs() < UNIT_EXPONENT_MARGIN)
        {
            "if their units differ, give them as in `--time-unit s=ms`"
        } else if starts_differ {
            "--align-starts counts both from their first row, and --overlap judges only the time that both cover"
        } else if self.test.1 > self.reference.1 {
            "--reference-span judges only the reference's time, and --overlap only the time that both cover"
        } else {
            "--overlap judges only the time that both cover"
        };
        Some(format!("{}; {advice}", self.describe()))
    }
}
