//! Collects the groups of a file, within the limits on a trace.

use super::merge::{Group, merge};
use super::remarks::Remarks;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::check_size;
use crate::trace::{Series, TimeUnit, Trace, first_repeated};
use crate::words::{exact, quoted};

/// The limit on the signals of a file, read or not. Each costs a name, however few its samples are.
const MAX_SIGNALS: usize = 1 << 20;

#[derive(Default)]
pub struct Recording {
    pub remarks: Remarks,
    /// The signals that the user does not want.
    pub skipped: Vec<String>,
    groups: Vec<Group>,
    /// The unit of the times, if any group states one.
    unit: Option<TimeUnit>,
    /// The rows of the longest group, and the signals of all. The trace will be at least so large.
    rows: usize,
    signals: usize,
}

impl Recording {
    /// To be called before a group is decoded. Refuses one that takes the trace over its limit.
    pub fn make_room(&mut self, rows: usize, signals: usize) -> Result<(), String> {
        self.rows = self.rows.max(rows);
        self.signals += signals;
        check_size(self.rows, self.signals.max(1))
    }

    /// Adds a group. Its times must have passed [`check_times`], and each series has a value for each.
    pub fn add(
        &mut self,
        times: Vec<f64>,
        unit: Option<TimeUnit>,
        series: Vec<Series>,
    ) -> Result<(), String> {
        if let Some((earlier, unit)) = self.unit.zip(unit).filter(|(a, b)| a != b) {
            return Err(format!(
                "some signals have their times in {earlier} and others in {unit}; pick one kind with --signal"
            ));
        }
        self.unit = self.unit.or(unit);
        self.groups.push(Group { times, series });
        Ok(())
    }

    /// The trace of all groups, of which there must be one.
    pub fn finish(self, warnings: &mut Vec<Diagnostic>) -> Result<Trace, String> {
        if self.groups.is_empty() {
            return Err(self.remarks.explain("the file has no signal that can be read"));
        }
        let (times, series) = merge(self.groups)?;
        if let Some(name) = first_repeated(series.iter().map(|series| &series.signal.name)) {
            return Err(format!("two signals are named {}", quoted(name)));
        }
        warnings.extend(self.remarks.warnings().into_iter().map(Diagnostic::from));
        let mut trace = Trace::of_series(times, series, Vec::new());
        trace.metadata_mut().time_base.unit = self.unit;
        trace.metadata_mut().skipped = self.skipped;
        Ok(trace)
    }
}

pub fn check_signal_count(signals: usize) -> Result<(), String> {
    if signals <= MAX_SIGNALS {
        return Ok(());
    }
    Err(format!("the file is over the limit of {MAX_SIGNALS} signals"))
}

/// Refuses times that are not finite or not in order.
pub fn check_times(times: &[f64]) -> Result<(), String> {
    if let Some(row) = times.iter().position(|time| !time.is_finite()) {
        Err(format!("the time of row {} is {}", row + 1, times[row]))
    } else if let Some(row) = times.windows(2).position(|pair| pair[1] < pair[0]) {
        let from = exact(times[row]);
        let to = exact(times[row + 1]);
        Err(format!("at row {} time runs backwards, from {from} to {to}", row + 2))
    } else {
        Ok(())
    }
}
