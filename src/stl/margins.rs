//! The margin of each condition of each goal (see `goals`), for a search to steer by.
//!
//! A condition's margin is taken only over the times at which those before it fail.

use super::evaluate::{Evaluation, Stretch};
use super::formula::{Bounds, Part};
use super::position::Position;
use super::syntax::Quantifier;

/// The time to spare is looked up in so many spans, which keeps the cost linear in the rows.
const MOST_TIMED_SPANS: usize = 64;

/// How far one condition is from failing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Margin {
    /// Finite, and negative just if the condition fails. Each condition has a scale of its own.
    pub value: f64,
    /// Nothing after this time can bear on it.
    pub horizon: f64,
    /// In this run it was settled by this time. Only an earlier change can improve on that worst moment.
    pub settled_at: f64,
}

impl Margin {
    /// One of which nothing is known but its value, in a test of this duration.
    pub fn plain(value: f64, duration: f64) -> Self {
        Self { value, horizon: duration, settled_at: duration }
    }
}

/// The times from `from` up to `to`, but not `to` itself.
#[derive(Clone, Copy)]
struct Span {
    from: Position,
    to: Position,
}

/// The least that something comes to, and the time by which the run has shown that.
#[derive(Clone, Copy)]
struct Worst {
    value: f64,
    settled_at: f64,
}

impl Evaluation<'_> {
    /// For each goal, the margins of its conditions. If the requirement fails, all those of some goal
    /// are negative. The converse may not hold, as a goal's stretch can be wider than it is needed.
    pub fn margins(&self) -> impl Iterator<Item = Vec<Margin>> {
        self.formulas.goals(self.requirement).into_iter().map(|goal| self.margins_of(goal))
    }

    /// As [`Self::margins`], for the goal with this index alone.
    pub fn margins_of_goal(&self, goal: usize) -> Option<Vec<Margin>> {
        Some(self.margins_of(*self.formulas.goals(self.requirement).get(goal)?))
    }

    fn margins_of(&self, goal: Part) -> Vec<Margin> {
        let Stretch { from, to } = self.stretches[&goal];
        let mut spans = vec![Span { from: Position::at(from), to: Position::after(to) }];
        let margin = |condition: Part| {
            let Worst { value, settled_at } = self.narrow(condition, &mut spans);
            Margin { value, horizon: self.looks_until(condition, to), settled_at }
        };
        self.formulas.conditions(goal).into_iter().map(margin).collect()
    }

    /// The last time that a part's value at `time` can depend on.
    fn looks_until(&self, part: Part, time: f64) -> f64 {
        let horizon = self.horizons[&part.node];
        let end = self.record.length();
        if horizon.is_open { end } else { (time + horizon.length).min(end) }
    }

    /// As [`Self::looks_until`], but `always` counts only up to its worst moment.
    fn settled_at(&self, part: Part, time: f64) -> f64 {
        let Some((Quantifier::Every, body)) = self.formulas.future_window(part) else {
            return self.looks_until(part, time);
        };
        let Bounds { from, to } = self.bounds[&part.node];
        let window = Span { from: Position::at(time + from), to: Position::after(time + to) };
        let worst = self.signed_pieces(body, window).min_by(|a, b| a.1.total_cmp(&b.1));
        self.looks_until(body, worst.map_or(time + to, |(piece, _)| piece.to.time))
    }

    /// The margin of a condition over the spans. They are then narrowed to where it fails or, if it
    /// never does, to where it comes nearest.
    fn narrow(&self, condition: Part, spans: &mut Vec<Span>) -> Worst {
        let mut failing: Vec<Span> = Vec::new();
        let mut nearest = spans[0];
        let mut least = f64::INFINITY;
        for (piece, value) in spans.iter().flat_map(|&span| self.signed_pieces(condition, span)) {
            if value < least {
                nearest = piece;
                least = value;
            }
            if value < 0.0 {
                match failing.last_mut() {
                    Some(last) if last.to == piece.from => last.to = piece.to,
                    _ => failing.push(piece),
                }
            }
        }
        let mut worst = if least.is_finite() {
            Worst { value: least, settled_at: self.settled_at(condition, nearest.from.time) }
        } else {
            Worst { value: least.signum(), settled_at: self.record.length() }
        };
        if !failing.is_empty() {
            *spans = failing;
            return worst;
        }
        // Robustness is flat for a discrete signal, and says nothing of a response that is nearly late.
        let timed = spans.iter().take(MOST_TIMED_SPANS);
        let spares = timed.filter_map(|&span| self.time_to_spare(condition, span, least));
        if let Some(spare) = spares.min_by(|a, b| a.value.total_cmp(&b.value)) {
            worst.value *= spare.value;
            if least.is_infinite() {
                worst.settled_at = spare.settled_at;
            }
        }
        *spans = vec![nearest];
        worst
    }

    /// The pieces of a part within a span, each with a robustness that is negative just if it fails.
    fn signed_pieces(&self, part: Part, span: Span) -> impl Iterator<Item = (Span, f64)> {
        let clock = self.clock;
        let pieces = self.view(part).between(clock, span.from, span.to.time);
        let mut pieces =
            pieces.take_while(move |own| clock.is_before(own.start, span.to)).peekable();
        std::iter::from_fn(move || {
            let piece = pieces.next()?;
            let to = pieces.peek().map_or(span.to, |next| next.start);
            let size = piece.value.high.number().abs();
            let value = if piece.value.fails() { -size.max(f64::MIN_POSITIVE) } else { size };
            Some((Span { from: piece.start, to }, value))
        })
    }

    /// From 0 to 1: by how much the bounds of a part that holds throughout a span could be tightened.
    /// `None` where the part's `robustness` says all.
    fn time_to_spare(&self, part: Part, span: Span, robustness: f64) -> Option<Worst> {
        let (quantifier, body) = self.formulas.future_window(part)?;
        let end = self.record.length();
        let Bounds { from, to } = self.bounds[&part.node];
        let length = Some(to.min(end) - from).filter(|&length| length > 0.0)?;
        let last = span.to.time.min(end);
        let from_then_on = |time: f64| {
            self.signed_pieces(body, Span { from: Position::at(time), to: Position::after(end) })
        };
        if quantifier == Quantifier::Every {
            let mut later = robustness.is_infinite().then(|| from_then_on(last + to.min(end)))?;
            let settled_at = later.find(|&(_, value)| value < 0.0)?.0.from.time;
            let spare = (settled_at - last - to).max(0.0);
            return Some(Worst { value: spare / (spare + length), settled_at });
        }
        // The longest that the body is waited for, and when that wait ends.
        let mut longest = 0.0;
        let mut longest_until = Position::at(span.from.time + from);
        let mut waits_since = None;
        for (piece, value) in from_then_on(span.from.time + from) {
            let since = waits_since.unwrap_or(piece.from.time);
            if since > last + from {
                break;
            }
            waits_since = (value < 0.0).then_some(since);
            if value < 0.0 && piece.to.time - since > longest {
                longest = piece.to.time - since;
                longest_until = piece.to;
            }
        }
        if robustness.is_infinite() && self.formulas.future_window(body).is_some() {
            let first_hold = Span { from: longest_until, to: Position::after(longest_until.time) };
            return self.time_to_spare(body, first_hold, robustness);
        }
        Some(Worst { value: (1.0 - longest / length).max(0.0), settled_at: longest_until.time })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stl::{Formulas, Meaning, Record, Scope, Syntax, Units};
    use crate::trace::Trace;

    fn compile(text: &str) -> Formulas {
        let mut scope = Scope::default();
        scope.names.extend([("x".into(), Meaning::Signal(0)), ("gear".into(), Meaning::Signal(1))]);
        Formulas::compile(vec![Syntax::parse("f", text).unwrap()], &scope).unwrap()
    }

    fn margins(text: &str) -> Vec<Vec<Margin>> {
        let x = vec![2.0, 7.0, 4.0, 6.0, 1.0, 0.0, 0.0, 0.0, 0.0];
        let gear = vec![1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0];
        let trace =
            Trace::from_columns((0..9).map(f64::from).collect(), [("x", x), ("gear", gear)])
                .unwrap();
        let formulas = compile(text);
        Evaluation::new(&formulas, 0, Record::whole(&trace, &[]), Units::Relative)
            .unwrap()
            .margins()
            .collect()
    }

    fn values(text: &str) -> Vec<Vec<f64>> {
        margins(text).iter().map(|goal| goal.iter().map(|margin| margin.value).collect()).collect()
    }

    #[test]
    fn a_consequence_counts_only_where_its_premise_holds_or_comes_nearest() {
        assert_eq!(values("always (gear == 2 -> x < 8)"), [[-1.0, 0.25]]);
        assert_eq!(values("always (gear > 4 -> x < 8)"), [[0.25, 1.0]]);
        assert_eq!(values("always not (gear == 2 and x > 4)"), [[-1.0, -0.5]]);
        assert_eq!(values("always (x < 8 and gear < 4)"), [[0.25], [0.125]]);
    }

    #[test]
    fn each_condition_has_its_own_horizon() {
        let premise = Margin { value: -0.25, horizon: 8.0, settled_at: 8.0 };
        let consequence = Margin { value: 0.125, horizon: 4.0, settled_at: 2.0 };
        assert_eq!(
            margins("(always (gear < 4)) -> always[0, 4] (x < 8)"),
            [[premise, consequence]]
        );
    }

    #[test]
    fn a_discrete_signal_has_the_margin_of_its_timing() {
        // The gear comes after 2 of the 8 allowed. It then stays 2 longer than the 3 required.
        assert_eq!(values("eventually[0, 8] (gear == 2)"), [[0.75]]);
        assert_eq!(values("always (rise(gear == 2) -> always[0, 3] (gear == 2))"), [[-0.5, 0.4]]);
        assert_eq!(values("eventually[0, 4] always[0, 3] (gear == 2)"), [[0.4]]);
    }
}
