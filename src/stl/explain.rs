//! Why a requirement fails or is undecided: which part, when, and by how much.

use std::collections::BTreeSet;

use super::atom::Atom;
use super::evaluate::{Evaluation, Stretch};
use super::formula::{Operator, Part};
use super::position::Position;
use super::signal::Piece;
use super::syntax::{Connective, Direction};
use crate::words::{self, brief, printable, quoted};

/// The reason for a failure. Its times are the trace's own.
#[derive(Debug, Clone, PartialEq)]
pub struct Explanation {
    /// When the violation begins.
    pub time: f64,
    /// The times that show it.
    pub stretch: (f64, f64),
    /// Which part fails, when and by how much, in a line.
    pub summary: String,
    /// What triggered it, and the values that it read.
    pub details: Vec<String>,
}

/// A part that fails at a position.
#[derive(Clone, Copy)]
struct Blame {
    part: Part,
    at: Position,
    /// The last time at which the enclosing operator needs it to hold.
    needed_until: f64,
    /// The nearest implication around it: its text's node, and when its condition held.
    trigger: Option<(usize, f64)>,
}

/// What there is to say of the part that is blamed.
struct Finding {
    begins: f64,
    stretch: Stretch,
    /// Where the margin that the text gives is reached.
    telling: Position,
    text: String,
}

impl Evaluation<'_> {
    /// For a requirement that fails.
    pub fn explain(&self) -> Explanation {
        let blame = self.first_blame();
        let Finding { begins, stretch, telling, mut text } = self.describe(blame);
        let mut details = Vec::new();
        if let Some((node, time)) = blame.trigger {
            let implication = quoted(&self.formulas.text(node));
            details.push(format!("{implication} was triggered at t = {}", self.time(time)));
        }
        details.extend(self.values(blame.part, telling));
        let is_unbounded = self.robustness() == f64::NEG_INFINITY;
        let elsewhere = || self.nan_in(self.root(), None).filter(|_| is_unbounded);
        if let Some(nan) = self.nan_in(blame.part, Some(stretch)).or_else(elsewhere) {
            text += &format!("; {nan}");
        }
        let own = |time: f64| self.record.origin() + time.clamp(0.0, self.record.length());
        let stretch = (own(stretch.from.min(begins)), own(stretch.to.max(begins)));
        Explanation { time: own(begins), stretch, summary: text, details }
    }

    /// For a requirement that is undecided: what the trace lacks.
    pub fn shortfall(&self) -> String {
        let horizon = self.horizons[&self.root().node];
        let length = self.record.length();
        let end = self.time(length);
        let signals = self.formulas.signals(self.requirement).into_iter();
        let latest = signals.map(|signal| (self.record.held(signal).first_known, signal)).max();
        if horizon.length > length + self.clock.slack(length) {
            let needed = self.time(horizon.length);
            let more = brief(horizon.length - length);
            format!("the trace ends at t = {end}, and {more} more is needed, up to t = {needed}")
        } else if let Some((row @ 1.., signal)) = latest {
            let name = quoted(&self.record.trace.signals()[signal].name);
            let Some(time) = self.record.times().get(row) else {
                return format!("{name} has no value in any row");
            };
            format!(
                "{name} has no value before t = {}; a lower bound, as in `always[a, inf]`, leaves out the start",
                self.time(time - self.record.origin())
            )
        } else if horizon.length > 0.0 {
            format!(
                "the trace ends at t = {end}, and up to {} more is needed",
                brief(horizon.length)
            )
        } else {
            format!("the trace ends at t = {end}, before the run does")
        }
    }

    /// Follows the failure down through the operators that need all their operands to hold, and takes
    /// the earliest part at which that ends.
    fn first_blame(&self) -> Blame {
        let whole =
            Blame { part: self.root(), at: Position::START, needed_until: 0.0, trigger: None };
        let mut first: Option<Blame> = None;
        let mut seen = BTreeSet::new();
        let mut waiting = vec![whole];
        while let Some(blame) = waiting.pop() {
            let causes = self.causes(blame);
            if causes.is_empty()
                && first.is_none_or(|first| self.clock.is_before(blame.at, first.at))
            {
                first = Some(blame);
            }
            waiting.extend(causes.into_iter().rev().filter(|cause| seen.insert(cause.part)));
        }
        first.unwrap_or(whole)
    }

    /// The operands whose failure is each enough to explain that of a part.
    fn causes(&self, blame: Blame) -> Vec<Blame> {
        let Blame { part, at, .. } = blame;
        match *self.formulas.operator(part) {
            Operator::Logic(Connective::Implies, [_, consequence]) if !part.is_negated => {
                vec![Blame { part: consequence, trigger: Some((part.node, at.time)), ..blame }]
            }
            Operator::Logic(_, operands) if self.formulas.needs_all(part) => {
                let operands = operands.into_iter().map(|operand| operand.under(part));
                let failing =
                    operands.filter(|&operand| self.view(operand).at(self.clock, at).fails());
                failing.map(|part| Blame { part, ..blame }).collect()
            }
            Operator::Window(_, direction, _, body) if self.formulas.needs_all(part) => {
                let body = body.under(part);
                let (from, to) = self.window(blame, direction);
                let first = self.pieces(body, from, to).find(|piece| piece.value.fails());
                first
                    .map(|piece| Blame { part: body, at: piece.start, needed_until: to, ..blame })
                    .into_iter()
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// The first position and the last time of a temporal part's window.
    fn window(&self, Blame { part, at, .. }: Blame, direction: Direction) -> (Position, f64) {
        let bounds = self.bounds[&part.node];
        let Stretch { from, to } =
            Stretch { from: at.time, to: at.time }.through(bounds, direction);
        let start = match direction {
            Direction::Future if bounds.from == 0.0 => at,
            _ if at.is_just_after() && (direction == Direction::Future || at.time >= bounds.to) => {
                Position::after(from)
            }
            _ => Position::at(from),
        };
        // A window from just after a time also reaches just after its last time.
        let beyond = if at.is_just_after() { 2.0 * self.clock.slack(to) } else { 0.0 };
        (start, if to.is_finite() { to + beyond } else { self.record.length() })
    }

    fn pieces(&self, part: Part, from: Position, to: f64) -> impl Iterator<Item = Piece> {
        self.view(part).between(self.clock, from, to)
    }

    fn describe(&self, blame: Blame) -> Finding {
        let part = blame.part;
        match *self.formulas.operator(part) {
            Operator::Window(_, direction, _, body) => {
                self.never(blame, direction, body.under(part))
            }
            Operator::Until(Direction::Future, _, [p, q]) if !part.is_negated => {
                let (_, to) = self.window(blame, Direction::Future);
                let Some(lapse) = self.pieces(p, blame.at, to).find(|piece| piece.value.fails())
                else {
                    return self.never(blame, Direction::Future, q);
                };
                let mut finding =
                    self.lapse(Blame { part: p, at: lapse.start, needed_until: to, ..blame });
                finding.text +=
                    &format!(", before {} is met", quoted(&self.formulas.text(part.node)));
                finding
            }
            _ => self.lapse(blame),
        }
    }

    /// For a part that fails from a position on.
    fn lapse(&self, Blame { part, at, needed_until, .. }: Blame) -> Finding {
        let mut end = needed_until.min(self.record.length()).max(at.time);
        let mut worst = Piece { start: at, value: self.view(part).at(self.clock, at) };
        for piece in self.pieces(part, at, end) {
            if !piece.value.fails() {
                end = piece.start.time;
                break;
            } else if piece.value.high < worst.value.high {
                worst = piece;
            }
        }
        let from = self.time(at.time);
        let is_instant = self.clock.is_same_time(at.time, end);
        let when = if is_instant {
            format!("at t = {from}")
        } else {
            format!("from t = {from} to {}", self.time(end))
        };
        let margin = match -worst.value.number() {
            f64::INFINITY => String::new(),
            0.0 => ", just at its limit".to_owned(),
            size if is_instant => format!(", by {}", brief(size)),
            size => format!(", by up to {}", brief(size)),
        };
        let what = if part.is_negated { "holds, but must not," } else { "fails" };
        let text = format!("{} {what} {when}{margin}", quoted(&self.formulas.text(part.node)));
        Finding {
            begins: at.time,
            stretch: Stretch { from: at.time, to: end },
            telling: worst.start,
            text,
        }
    }

    /// For a `body` that should hold somewhere in the blamed part's window.
    fn never(&self, blame: Blame, direction: Direction, body: Part) -> Finding {
        let (from, to) = self.window(blame, direction);
        let nearest = self
            .pieces(body, from, to)
            .reduce(|a, b| if b.value.high > a.value.high { b } else { a });
        let margin = match nearest.map(|piece| (-piece.value.number(), piece.start.time)) {
            Some((size, time)) if size.is_finite() => {
                format!(", and at best misses by {}, at t = {}", brief(size), self.time(time))
            }
            _ => String::new(),
        };
        let what = if body.is_negated { "never stops holding" } else { "never holds" };
        let text = quoted(&self.formulas.text(body.node));
        let text =
            format!("{text} {what} from t = {} to {}{margin}", self.time(from.time), self.time(to));
        let telling = nearest.map_or(blame.at, |piece| piece.start);
        Finding { begins: blame.at.time, stretch: Stretch { from: from.time, to }, telling, text }
    }

    /// "at t = 3, x = 1, y = 2" for the signals that a part reads, if it reads any.
    fn values(&self, part: Part, position: Position) -> Option<String> {
        let trace = self.record.trace;
        let row = self.record.rows_through(self.clock, position).checked_sub(1)?;
        let value = |signal: usize| {
            let value = self.record.held(signal).values[row];
            let state = trace.states(signal).and_then(|_| trace.state(signal, value));
            format!(
                "{} = {}",
                trace.signals()[signal].name,
                state.map_or_else(|| brief(value), printable)
            )
        };
        let values = words::list(self.formulas.signals_of(part).into_iter().map(value));
        (!values.is_empty()).then(|| format!("at t = {}: {values}", self.time(position.time)))
    }

    /// The first NaN in a comparison of a part, within a stretch or else wherever it is read.
    fn nan_in(&self, part: Part, within: Option<Stretch>) -> Option<String> {
        let nodes = self.formulas.nodes_of(part);
        let mut registers = self.formulas.graph.registers();
        let first_nan = |(atom, own): (&Part, &Stretch)| {
            let Operator::Atom(relation, terms) = self.formulas.operator(*atom) else {
                return None;
            };
            let Stretch { from, to } = within.unwrap_or(*own);
            let rows_through = |position| self.record.rows_through(self.clock, position);
            let rows = rows_through(Position::at(from)).saturating_sub(1)
                ..rows_through(Position::after(to));
            let row = Atom::new(
                *relation,
                terms,
                &self.formulas.graph,
                self.record,
                self.clock,
                &mut registers,
            )
            .first_nan(rows)?;
            Some((row, atom.node))
        };
        let parts = self.stretches.iter().filter(|(part, _)| nodes.contains(&part.node));
        let (row, node) = parts.filter_map(first_nan).min()?;
        let time = self.time(self.record.times()[row] - self.record.origin());
        Some(format!("{} meets NaN at t = {time}", quoted(&self.formulas.text(node))))
    }

    /// A time as the trace has it, with enough digits to find its row.
    fn time(&self, elapsed: f64) -> String {
        let time = self.record.origin() + elapsed;
        let spacing = self.record.length() / self.record.rows as f64;
        words::resolving(if self.clock.is_same_time(time, 0.0) { 0.0 } else { time }, spacing)
    }
}
