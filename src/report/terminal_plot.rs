//! A small plot under each failure in the terminal. It is legible without colour, as in a log.

use std::fmt::{self, Display};

use console::Style;

use super::action_lanes::{ActionLane, Actor, Simultaneous, nearest};
use super::polyline::{BandPart, Point, Viewport, range, unbroken_parts};
use super::text::INDENT;
use super::{Evidence, Failure, Report};
use crate::words::{count, printable, resolving};

/// In characters. An odd height gives a constant signal a middle row.
const HEIGHT: usize = 9;
const LEAST_WIDTH: usize = 16;
/// With the indent and the labels, this fills a line of text.
const MOST_WIDTH: usize = 60;
/// The room for the labels of the vertical axis, and for the axis itself.
const LABEL_WIDTH: usize = 15;
/// Enough that thinning does not show.
const BUCKETS_IN_A_COLUMN: usize = 4;
/// The actions of so many instants around the violation are named, for each lane.
const MOST_NAMED_INSTANTS: usize = 6;

/// What the terminal can show.
#[derive(Debug, Clone, Copy)]
pub struct Terminal {
    pub columns: usize,
    pub has_colour: bool,
}

impl Report {
    /// The report's text, with a plot under each failure that has a signal or an action to draw.
    pub(crate) fn with_plots(&self, terminal: Terminal) -> impl Display {
        fmt::from_fn(move |f| self.write_text(f, &|failure| plot(failure, terminal)))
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
    Action,
    BlamedAction,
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
            Cell::Action => ("◇", Style::new()),
            Cell::BlamedAction => ("◆", Style::new().red()),
        };
        style.force_styling(terminal.has_colour).apply_to(symbol.repeat(times)).to_string()
    }
}

/// A line of a plot: its label, its piece of the vertical axis, and its characters.
struct Row {
    label: String,
    axis: char,
    cells: Vec<Cell>,
}

/// The lines of a plot of the time around a failure. One about an action has its lanes first, and a
/// signal only if it blames that too.
fn plot(failure: &Failure, terminal: Terminal) -> Vec<String> {
    let Some(evidence) = failure.evidence.as_deref() else { return Vec::new() };
    let blamed = failure.action.as_deref();
    let lanes = evidence.action_lanes();
    let (from, to) = time_to_show(evidence, failure, &lanes);
    let room = terminal.columns.saturating_sub(INDENT.len() + LABEL_WIDTH);
    let axis = TimeAxis { from, to, width: room.clamp(LEAST_WIDTH, MOST_WIDTH) };

    let mut rows = Vec::new();
    let mut footer = Vec::from(axis.lines(failure.time, terminal));
    if let Some(action) = blamed {
        rows.extend(lanes.iter().map(|lane| lane_row(lane, blamed, &axis)));
        let [mark, other] =
            [Cell::BlamedAction, Cell::Action].map(|cell| cell.repeated(1, terminal));
        let has_others = rows.iter().any(|row| row.cells.contains(&Cell::Action));
        let others = if has_others { format!("  {other} other actions") } else { String::new() };
        footer.push(format!(" {mark} {}{others}", printable(action)));
    }
    let signal = evidence.leading_outputs(failure.signal.as_ref()).first().copied().unwrap_or(0);
    if let Some(output) = evidence.outputs().signals().get(signal)
        && (blamed.is_none() || failure.signal.is_some())
    {
        rows.extend(signal_rows(evidence, signal, failure.time, &axis));
        let legend = legend(evidence, &output.name, terminal);
        footer.push(format!(" {}: {legend}", printable(&output.name)));
    }
    footer.extend(lanes.iter().filter_map(|lane| name_actions(lane, failure, &axis)));

    let Some(margin) = rows.iter().map(|row| row.label.chars().count()).max() else {
        return Vec::new();
    };
    let rows = rows.iter().map(|Row { label, axis, cells }| {
        let cells =
            cells.chunk_by(|a, b| a == b).map(|same| same[0].repeated(same.len(), terminal));
        format!("{label:>margin$} {axis}{}", cells.collect::<String>()).trim_end().to_owned()
    });
    rows.chain(footer.iter().map(|line| format!("{:margin$} {line}", ""))).collect()
}

/// The close-up of a failure, widened to where each side comes nearest to it with the blamed action.
fn time_to_show(evidence: &Evidence, failure: &Failure, lanes: &[ActionLane<'_>]) -> (f64, f64) {
    let distance = |time: &f64| (time - failure.time).abs();
    let nearest_times = lanes.iter().filter_map(|lane| {
        let blamed = lane.instants.iter().filter(|instant| instant.has(failure.action.as_deref()));
        blamed.map(|instant| instant.time).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    range(nearest_times.chain(<[f64; 2]>::from(evidence.close_up(failure.time))))
}

fn signal_rows(evidence: &Evidence, signal: usize, time: f64, axis: &TimeAxis) -> Vec<Row> {
    let Canvas { rows, low, high } = Canvas::draw(evidence, signal, time, axis);
    let label = |value: f64| match evidence.outputs().state(signal, value.round()) {
        Some(state) => printable(state).chars().take(LABEL_WIDTH - 2).collect(),
        None => resolving(value, high - low),
    };
    let rows = rows.into_iter().enumerate().map(|(row, cells)| match row {
        0 => Row { label: label(high), axis: '┤', cells },
        _ if row == HEIGHT - 1 => Row { label: label(low), axis: '┤', cells },
        _ => Row { label: String::new(), axis: '│', cells },
    });
    rows.collect()
}

fn lane_row(lane: &ActionLane<'_>, blamed: Option<&str>, axis: &TimeAxis) -> Row {
    let mut cells = vec![Cell::Blank; axis.width];
    for instant in axis.within(&lane.instants) {
        let cell = &mut cells[axis.column(instant.time)];
        let is_blamed = instant.has(blamed) || *cell == Cell::BlamedAction;
        *cell = if is_blamed { Cell::BlamedAction } else { Cell::Action };
    }
    Row { label: lane.title.to_owned(), axis: '┤', cells }
}

/// A line that names a lane's actions on the axis. That there are none is said only of the two sides
/// of a failure about an action.
fn name_actions(lane: &ActionLane<'_>, failure: &Failure, axis: &TimeAxis) -> Option<String> {
    let whose = match lane.actor {
        Actor::Tester => "actions sent".to_owned(),
        _ => format!("the {}'s actions", lane.title),
    };
    let within = axis.within(&lane.instants);
    if within.is_empty() {
        let is_telling = failure.action.is_some() && lane.actor != Actor::Tester;
        return is_telling.then(|| format!(" {whose} here: none"));
    }
    let named = nearest(within, |instant| instant.time, failure.time, MOST_NAMED_INSTANTS);
    let parts = named.iter().map(|instant| {
        format!("{} at {}", instant.label(), resolving(instant.time, axis.to - axis.from))
    });
    let mut parts: Vec<String> = parts.collect();
    if within.len() > named.len() {
        parts.push(format!("and at {}", count(within.len() - named.len(), "other time")));
    }
    Some(format!(" {whose} here: {}", parts.join("; ")))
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

    fn within<'a, 'b>(&self, instants: &'a [Simultaneous<'b>]) -> &'a [Simultaneous<'b>] {
        let start = instants.partition_point(|instant| instant.time < self.from);
        let end = instants.partition_point(|instant| instant.time <= self.to);
        &instants[start..end]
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
        let text = crate::report::test_fixture::report()
            .with_plots(Terminal { columns: 100, has_colour: false })
            .to_string();
        assert!(text.contains(": • SUT  ╱ violated\n") && !text.contains('░'), "{text}");
        // Times 4 to 6 of 0 to 10 are columns 24 to 36 of 60, which the ramp has not reached in the top row.
        let top = text.lines().find_map(|line| line.split_once('┤')).unwrap().1;
        assert!(top.starts_with(&(" ".repeat(24) + &"╱".repeat(13) + " ")), "{text}");
    }
}
