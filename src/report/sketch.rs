//! A small plot for the terminal. It is legible without colour, as it must be in a log.

use console::Style;

use super::Failure;
use super::picture::{Point, View, range, runs};
use crate::trace::Origin;
use crate::words::{self, printable, resolving};

const HEIGHT: usize = 9;
const WIDTHS: (usize, usize) = (16, 60);

#[derive(Debug, Clone, Copy)]
pub struct Look {
    pub width: usize,
    pub has_colour: bool,
}

/// What a character shows. A later one covers an earlier.
#[derive(Clone, Copy, PartialEq)]
enum Ink {
    Blank,
    Band,
    Reference,
    Test,
    Mark,
}

impl Ink {
    fn shown(self, length: usize, look: Look) -> String {
        let (symbol, style) = match self {
            Ink::Blank => (" ", Style::new()),
            Ink::Band => ("░", Style::new().dim()),
            Ink::Reference => ("─", Style::new().cyan()),
            Ink::Test => ("•", Style::new().yellow()),
            Ink::Mark => ("▲", Style::new().red()),
        };
        style.force_styling(look.has_colour).apply_to(symbol.repeat(length)).to_string()
    }
}

/// The lines of a plot of the time around a failure. `None` if there is no signal to draw.
pub fn of(failure: &Failure, look: Look) -> Option<Vec<String>> {
    let evidence = failure.evidence.as_deref()?;
    let signal = evidence.blamed(failure).unwrap_or(0);
    let name = &evidence.reference.signals().get(signal)?.name;
    let (from, to) = evidence.close_up(failure.time);
    let view = View { from, to, buckets: 4 * WIDTHS.1, detail: (failure.time, failure.time) };
    let picture = evidence.picture(signal, view);
    let label_room = 14;
    let axis =
        Axis { from, to, width: look.width.saturating_sub(label_room).clamp(WIDTHS.0, WIDTHS.1) };
    let band = axis.spans(picture.band.iter().flatten().map(Vec::as_slice));
    let layers = [
        (Ink::Band, band),
        (Ink::Reference, axis.spans(runs(&picture.reference))),
        (Ink::Test, axis.spans(runs(&picture.test))),
    ];
    let spans = layers.iter().flat_map(|(_, spans)| spans.iter().flatten());
    let (low, high) = range(spans.flat_map(|&(low, high)| [low, high]));
    let row_of =
        |value: f64| (((high - value) / (high - low) * HEIGHT as f64) as usize).min(HEIGHT - 1);
    let mut grid = vec![vec![Ink::Blank; axis.width]; HEIGHT];
    for (ink, spans) in &layers {
        for (column, span) in spans.iter().enumerate() {
            let rows = span.iter().flat_map(|&(low, high)| row_of(high)..=row_of(low));
            rows.for_each(|row| grid[row][column] = *ink);
        }
    }

    let label = |value: f64| match evidence.reference.state(signal, value.round()) {
        Some(state) => printable(state).chars().take(label_room - 2).collect(),
        None => resolving(value, high - low),
    };
    let (top, bottom) = (label(high), label(low));
    let margin = top.chars().count().max(bottom.chars().count());
    let rows = grid.iter().enumerate().map(|(row, inks)| {
        let label = [(0, &*top), (HEIGHT - 1, &*bottom)].into_iter().find(|label| label.0 == row);
        let cells = inks.chunk_by(|a, b| a == b).map(|run| run[0].shown(run.len(), look));
        let (label, tick) = label.map_or(("", '│'), |label| (label.1, '┤'));
        format!("{label:>margin$} {tick}{}", cells.collect::<String>()).trim_end().to_owned()
    });
    let mut lines: Vec<String> = rows.collect();
    let (at, mark) = (axis.column(failure.time), Ink::Mark.shown(1, look));
    lines.push(format!(
        "{:margin$} └{}{mark}{}",
        "",
        "─".repeat(at),
        "─".repeat(axis.width - 1 - at)
    ));
    let [start, end] = [from, to].map(|time| resolving(time, to - from));
    let room = axis.width.saturating_sub(start.len() + 1);
    lines.push(format!("{:margin$}  {start} {end:>room$}", ""));
    let [own, other] = evidence.sides();
    let [reference, test, band] =
        [Ink::Reference, Ink::Test, Ink::Band].map(|ink| ink.shown(1, look));
    lines.push(format!(
        "{:margin$}  {}: {reference} {own}  {test} {other}  {band} tolerance",
        "",
        printable(name)
    ));
    if failure.action.is_some() {
        for (side, trace) in [(own, &evidence.reference), (other, &evidence.test)] {
            let actions =
                trace.action_rows().iter().filter(|action| action.origin == Origin::System);
            let actions = actions.map(|action| (trace.times()[action.row], &action.name));
            let actions = actions.filter(|(time, _)| (from..=to).contains(time));
            let list = words::list(
                actions.map(|(t, name)| format!("{name} at {}", resolving(t, to - from))),
            );
            let list = if list.is_empty() { "none".into() } else { list };
            lines.push(format!("{:margin$}  the {side}'s actions here: {list}", ""));
        }
    }
    Some(lines)
}

struct Axis {
    from: f64,
    to: f64,
    width: usize,
}

impl Axis {
    fn position(&self, time: f64) -> f64 {
        (time - self.from) / (self.to - self.from) * self.width as f64
    }

    fn column(&self, time: f64) -> usize {
        (self.position(time) as usize).min(self.width - 1)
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
                let (start, end) = (self.position(pair[0].0), self.position(pair[1].0));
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
