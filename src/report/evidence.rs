//! One failing run, as any oracle can describe it. The terminal and the page both plot it.

use super::Expected;
use super::polyline::{self, BandPart, Interpolation, Point, Viewport, range};
use crate::trace::{Kind, Trace};

/// Only this many failures of a report are plotted, which bounds its memory and its page.
pub const MOST_PLOTTED_FAILURES: usize = 30;

/// A close-up shows this many rows on either side of the violation: one for each terminal column.
const CLOSE_UP_ROWS: usize = 30;

/// What a report needs in order to plot a failing run.
#[derive(Debug, Clone, PartialEq)]
pub struct Evidence {
    /// The SUT's outputs. In a comparison, the trace under test.
    pub sut: Trace,
    /// When the run first fails.
    pub time: f64,
    /// The end of what was judged. The modes are not known beyond it.
    pub judged_until: f64,
    /// The input signals, held between their rows. Recorded traces have none.
    pub inputs: Option<Trace>,
    /// Each of the specification's modes, with the time at which it is entered.
    pub modes: Vec<(f64, String)>,
    /// The case, in a line.
    pub case: Option<String>,
    /// The names of the outputs and inputs to plot first, after the one that the failure blames.
    pub leading_signals: Vec<String>,
    /// A stretch of time to shade: on the leading signals, or on all if there are none.
    pub shaded: Option<(f64, f64)>,
    /// What the SUT should have done, if the oracle has such a trace.
    pub expected: Option<Expected>,
}

/// The lines that plot one output. Only `sut` has points if there is no expected trace.
#[derive(Default)]
pub(super) struct OutputLines {
    pub sut: Vec<Point>,
    pub expected: Vec<Point>,
    pub band: Vec<BandPart>,
}

impl Evidence {
    /// A run that fails at `time`, of which nothing is known but the SUT's outputs.
    pub fn new(sut: Trace, time: f64) -> Self {
        Self {
            sut,
            time,
            judged_until: f64::INFINITY,
            inputs: None,
            modes: Vec::new(),
            case: None,
            leading_signals: Vec::new(),
            shaded: None,
            expected: None,
        }
    }

    pub fn expected_trace(&self) -> Option<&Trace> {
        self.expected.as_ref().map(|expected| &expected.trace)
    }

    /// Whether it compares two recorded traces, so that no SUT was driven.
    pub(super) fn is_recorded(&self) -> bool {
        self.expected.is_some() && self.inputs.is_none()
    }

    pub(super) fn sut_label(&self) -> &'static str {
        if self.is_recorded() { "test" } else { "SUT" }
    }

    pub(super) fn expected_label(&self) -> &'static str {
        if self.is_recorded() { "reference" } else { "specification" }
    }

    /// The trace that gives the outputs their names and kinds.
    pub(super) fn outputs(&self) -> &Trace {
        self.expected_trace().unwrap_or(&self.sut)
    }

    /// The columns of the `blamed` output and of the leading outputs, each once.
    pub(super) fn leading_outputs(&self, blamed: Option<&String>) -> Vec<usize> {
        let mut columns = Vec::new();
        for name in blamed.into_iter().chain(&self.leading_signals) {
            let column = self.outputs().names().position(|output| output == name);
            columns.extend(column.filter(|column| !columns.contains(column)));
        }
        columns
    }

    pub(super) fn is_leading(&self, signal: &str) -> bool {
        self.leading_signals.iter().any(|name| name == signal)
    }

    /// The stretch to shade in this signal's plot, in order and cut to the times that are plotted.
    pub(super) fn shaded_on(&self, signal: &str) -> Option<(f64, f64)> {
        let applies = self.leading_signals.is_empty() || self.is_leading(signal);
        let (from, to) = self.shaded.filter(|_| applies)?;
        let (start, end) = self.extent(self.time);
        Some((from.max(start), to.min(end))).filter(|(from, to)| from <= to)
    }

    fn traces_with_rows(&self) -> impl Iterator<Item = &Trace> {
        let traces = self.expected_trace().into_iter().chain([&self.sut]);
        traces.filter(|trace| !trace.times().is_empty())
    }

    /// The times that the traces and `time` lie between.
    pub(super) fn extent(&self, time: f64) -> (f64, f64) {
        let ends = self.traces_with_rows().flat_map(|trace| <[f64; 2]>::from(trace.ends()));
        range(ends.chain([time]))
    }

    /// The times of about `rows` rows before and after `time`, in the trace that has them closest.
    pub(super) fn around(&self, time: f64, rows: usize) -> (f64, f64) {
        let radius_in = |trace: &Trace| {
            let times = trace.times();
            let row = times.partition_point(|&other| other < time);
            let first = row.saturating_sub(rows);
            let last = (row + rows).min(times.len() - 1);
            (time - times[first]).max(times[last] - time)
        };
        let radii = self.traces_with_rows().map(radius_in).filter(|&radius| radius > 0.0);
        let radius = radii.fold(f64::INFINITY, f64::min);
        let (start, end) = self.extent(time);
        (start.max(time - radius), end.min(time + radius))
    }

    /// The times between which a violation at `time` is seen best. They hold the shaded stretch.
    pub(super) fn close_up(&self, time: f64) -> (f64, f64) {
        let (start, end) = self.extent(time);
        let (from, to) = self.around(time, CLOSE_UP_ROWS);
        let radius = self.expected.as_ref().map_or(0.0, Expected::close_up_radius);
        let (shaded_from, shaded_to) = self.shaded.unwrap_or((time, time));
        let from = from.min(time - radius).min(shaded_from);
        let to = to.max(time + radius).max(shaded_to);
        range([from.max(start), to.min(end)])
    }

    /// The lines of the output in this column, thinned to the viewport.
    pub(super) fn lines(&self, signal: usize, viewport: Viewport) -> OutputLines {
        let interpolation = match (self.outputs().signals()[signal].kind, &self.expected) {
            (Kind::Real, Some(expected)) => expected.interpolation(),
            // A requirement, which shades its violation, holds each value up to the next row.
            (Kind::Real, None) if self.shaded.is_none() => Interpolation::Linear,
            _ => Interpolation::Hold,
        };
        let sut = polyline::of_signal(&self.sut, signal, interpolation, viewport);
        let Some(expected) = &self.expected else {
            return OutputLines { sut, ..OutputLines::default() };
        };
        OutputLines {
            sut,
            expected: polyline::of_signal(&expected.trace, signal, interpolation, viewport),
            band: expected.band(signal, interpolation, viewport),
        }
    }
}
