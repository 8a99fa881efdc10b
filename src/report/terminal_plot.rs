//! A small plot under each failure in the terminal. It is legible without colour, as in a log.

use std::fmt::{self, Display};

use console::Style;

use super::polyline::{BandPart, Point, Viewport, range, unbroken_parts};
use super::text::INDENT;
use super::{Evidence, Failure, Report};
use crate::trace::{Origin, Trace};
use crate::words::{self, printable, resolving};

/// In characters. An odd height gives a constant signal a middle row.
const HEIGHT: usize = 9;
const LEAST_WIDTH: usize = 16;
/// With the indent and the labels, this fills 80 columns.
const MOST_WIDTH: usize = 60;
/// The room for the labels of the vertical axis, and for the axis itself.
const LABEL_WIDTH: usize = 14;
/// Enough that thinning does not show.
const BUCKETS_IN_A_COLUMN: usize = 4;

/// What the terminal can show.
#[derive(Debug, Clone, Copy)]
pub struct Terminal {
    pub columns: usize,
    pub has_colour: bool,
}

impl Report {
    /// The report's text, with a plot under each failure that has a signal to draw.
    pub(crate) fn with_plots(&self, terminal: Terminal) -> impl Display {
        fmt::from_fn(move |f| {
            self.write_text(f, &|failure| plot(failure, terminal).unwrap_or_default())
        })
    }
}

/// What a character of the plot shows.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Blank,
    Shaded,
    Band,
    Expected,
    Sut,
    Violation,
}

impl Cell {
    fn repeated(self, times: usize, terminal: Terminal) -> String {
        let (symbol, style) = match self {
            Cell::Blank => (" ", Style::new()),
            Cell::Shaded => ("╱", Style::new().red().dim()),
            Cell::Band => ("░", Style::new().dim()),
            Cell::Expected => ("─", Style::new().cyan()),
            Cell::Sut => ("•", Style::new().yellow()),
            Cell::Violation => ("▲", Style::new().red()),
        };
        style.force_styling(terminal.has_colour).apply_to(symbol.repeat(times)).to_string()
    }
}

/// The lines of a plot of the time around a failure. `None` if there is no signal to draw.
fn plot(failure: &Failure, terminal: Terminal) -> Option<Vec<String>> {
    let evidence = failure.evidence.as_deref()?;
    let signal = evidence.leading_outputs(failure.signal.as_ref()).first().copied().unwrap_or(0);
    let name = &evidence.outputs().signals().get(signal)?.name;
    let (from, to) = evidence.close_up(failure.time);
    let room = terminal.columns.saturating_sub(INDENT.len() + LABEL_WIDTH);
    let axis = TimeAxis { from, to, width: room.clamp(LEAST_WIDTH, MOST_WIDTH) };
    let canvas = Canvas::draw(evidence, signal, failure.time, &axis);

    let label = |value: f64| match evidence.outputs().state(signal, value.round()) {
        Some(state) => printable(state).chars().take(LABEL_WIDTH - 2).collect(),
        None => resolving(value, canvas.high - canvas.low),
    };
    let top = label(canvas.high);
    let bottom = label(canvas.low);
    let margin = top.chars().count().max(bottom.chars().count());
    let mut lines = Vec::new();
    for (row, cells) in canvas.rows.iter().enumerate() {
        let (label, tick) = match row {
            0 => (top.as_str(), '┤'),
            _ if row == HEIGHT - 1 => (bottom.as_str(), '┤'),
            _ => ("", '│'),
        };
        let cells =
            cells.chunk_by(|a, b| a == b).map(|same| same[0].repeated(same.len(), terminal));
        let line = format!("{label:>margin$} {tick}{}", cells.collect::<String>());
        lines.push(line.trim_end().to_owned());
    }

    let mut footer = Vec::from(axis.lines(failure.time, terminal));
    footer.push(format!(" {}: {}", printable(name), legend(evidence, name, terminal)));
    if failure.action.is_some() {
        let expected = evidence.expected_trace().map(|trace| (evidence.expected_label(), trace));
        for (label, trace) in expected.into_iter().chain([(evidence.sut_label(), &evidence.sut)]) {
            footer.push(format!(" the {label}'s actions here: {}", actions_within(trace, &axis)));
        }
    }
    lines.extend(footer.iter().map(|line| format!("{:margin$} {line}", "")));
    Some(lines)
}

fn legend(evidence: &Evidence, signal: &str, terminal: Terminal) -> String {
    let has_expected = evidence.expected.is_some();
    let entries = [
        has_expected.then_some((Cell::Expected, evidence.expected_label())),
        Some((Cell::Sut, evidence.sut_label())),
        has_expected.then_some((Cell::Band, "tolerance")),
        evidence.shaded_on(signal).map(|_| (Cell::Shaded, "violated")),
    ];
    let entry = |(cell, label): (Cell, &str)| format!("{} {label}", cell.repeated(1, terminal));
    entries.into_iter().flatten().map(entry).collect::<Vec<_>>().join("  ")
}

/// A list of the output actions that lie on the axis.
fn actions_within(trace: &Trace, axis: &TimeAxis) -> String {
    let outputs = trace.action_rows().iter().filter(|action| action.origin == Origin::System);
    let list = words::list(outputs.filter_map(|action| {
        let time = trace.times()[action.row];
        let is_within = (axis.from..=axis.to).contains(&time);
        is_within.then(|| format!("{} at {}", action.name, resolving(time, axis.to - axis.from)))
    }));
    if list.is_empty() { "none".into() } else { list }
}

/// The characters of a plot from the top row down, and the values at its edges.
struct Canvas {
    rows: Vec<Vec<Cell>>,
    low: f64,
    high: f64,
}

impl Canvas {
    fn draw(evidence: &Evidence, signal: usize, time: f64, axis: &TimeAxis) -> Self {
        let buckets = BUCKETS_IN_A_COLUMN * MOST_WIDTH;
        let viewport = Viewport { from: axis.from, to: axis.to, buckets, detail: (time, time) };
        let lines = evidence.lines(signal, viewport);
        // A later layer covers an earlier one.
        let layers = [
            (Cell::Band, axis.spans(lines.band.iter().flat_map(BandPart::edges))),
            (Cell::Expected, axis.spans(unbroken_parts(&lines.expected))),
            (Cell::Sut, axis.spans(unbroken_parts(&lines.sut))),
        ];
        let spans = layers.iter().flat_map(|(_, spans)| spans.iter().flatten());
        let (low, high) = range(spans.flat_map(|&(low, high)| [low, high]));
        let row_of =
            |value: f64| (((high - value) / (high - low) * HEIGHT as f64) as usize).min(HEIGHT - 1);

        let mut background = vec![Cell::Blank; axis.width];
        if let Some((from, to)) = evidence.shaded_on(&evidence.outputs().signals()[signal].name) {
            background[axis.column(from)..=axis.column(to)].fill(Cell::Shaded);
        }
        let mut rows = vec![background; HEIGHT];
        for (cell, spans) in &layers {
            for (column, span) in spans.iter().enumerate() {
                let covered = span.iter().flat_map(|&(low, high)| row_of(high)..=row_of(low));
                covered.for_each(|row| rows[row][column] = *cell);
            }
        }
        Self { rows, low, high }
    }
}

struct TimeAxis {
    from: f64,
    to: f64,
    width: usize,
}

impl TimeAxis {
    /// In columns from the left edge, which it may lie outside.
    fn position(&self, time: f64) -> f64 {
        (time - self.from) / (self.to - self.from) * self.width as f64
    }

    fn column(&self, time: f64) -> usize {
        (self.position(time) as usize).min(self.width - 1)
    }

    /// The axis with a mark at `violation`, and the times of its ends.
    fn lines(&self, violation: f64, terminal: Terminal) -> [String; 2] {
        let column = self.column(violation);
        let before = "─".repeat(column);
        let mark = Cell::Violation.repeated(1, terminal);
        let after = "─".repeat(self.width - 1 - column);
        let [start, end] = [self.from, self.to].map(|time| resolving(time, self.to - self.from));
        let room = self.width.saturating_sub(start.len() + 1);
        [format!("└{before}{mark}{after}"), format!(" {start} {end:>room$}")]
    }

    /// The least and the greatest value that some lines have in each column: at their points, and
    /// where they cross its middle.
    fn spans<'a>(&self, lines: impl Iterator<Item = &'a [Point]>) -> Vec<Option<(f64, f64)>> {
        let mut spans = vec![None; self.width];
        let mut add = |column: usize, value: f64| {
            let (low, high) = spans[column].unwrap_or((value, value));
            spans[column] = Some((value.min(low), value.max(high)));
        };
        for line in lines {
            let inside = line.iter().filter(|point| (self.from..=self.to).contains(&point.0));
            inside.for_each(|&(time, value)| add(self.column(time), value));
            for pair in line.windows(2) {
                let start = self.position(pair[0].0);
                let end = self.position(pair[1].0);
                for column in self.column(pair[0].0)..=self.column(pair[1].0) {
                    let fraction = (column as f64 + 0.5 - start) / (end - start);
                    if (0.0..=1.0).contains(&fraction) {
                        add(column, pair[0].1 + fraction * (pair[1].1 - pair[0].1));
                    }
                }
            }
        }
        spans
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_without_an_expected_trace_is_drawn_with_its_shaded_stretch() {
        let text = crate::report::example::report()
            .with_plots(Terminal { columns: 80, has_colour: false })
            .to_string();
        assert!(text.contains(": • SUT  ╱ violated\n") && !text.contains('░'), "{text}");
        // Times 4 to 6 of 0 to 10 are columns 24 to 36 of 60, which the ramp has not reached in the top row.
        let top = text.lines().find_map(|line| line.split_once('┤')).unwrap().1;
        assert!(top.starts_with(&(" ".repeat(24) + &"╱".repeat(13) + " ")), "{text}");
    }
}
