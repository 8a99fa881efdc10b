//! One requirement on one record: the value of each of its parts over time, and the verdict.

use std::collections::BTreeMap;

use super::atom::{Atom, Units};
use super::formula::{Bounds, Formulas, Horizon, Operator, Part};
use super::position::{Clock, Position};
use super::record::{Ending, Record};
use super::signal::{Signal, View};
use super::syntax::{Connective, Direction, Mistake, Quantifier};
use super::temporal;
use super::value::Value;
use super::window::{Slide, Window};

/// The limit on the pieces of all the parts of one requirement. They take 4 GiB, and at worst 12.
const MAX_PIECES: usize = 1 << 28;
/// A part is worked out for this many slacks past the last time that is asked of it.
const SPARE_SLACKS: f64 = 4.0;

/// Whether a requirement holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Holds,
    Fails,
    /// It depends on what the trace does not have.
    Undecided,
}

/// The times at which a part bears on the requirement, counted from the first row.
#[derive(Debug, Clone, Copy)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
}

impl Stretch {
    /// The times that a window covers from any of these.
    pub fn through(self, Bounds { from, to }: Bounds, direction: Direction) -> Self {
        match direction {
            Direction::Future => Self { from: self.from + from, to: self.to + to },
            Direction::Past => Self { from: (self.from - to).max(0.0), to: self.to - from },
        }
    }
}

/// The parts of a requirement, each in the sense in which the requirement needs it to hold: under an
/// odd number of negations a part is negated. A comparison with NaN fails in either sense.
pub struct Evaluation<'a> {
    pub(super) formulas: &'a Formulas,
    pub(super) record: Record<'a>,
    pub(super) requirement: usize,
    pub(super) clock: Clock,
    pub(super) bounds: BTreeMap<usize, Bounds>,
    pub(super) horizons: BTreeMap<usize, Horizon>,
    pub(super) stretches: BTreeMap<Part, Stretch>,
    /// The value of the part's node, before any negation.
    signals: BTreeMap<Part, Signal>,
}

impl<'a> Evaluation<'a> {
    /// Fails if the record's parameters give bounds that make no window, or memory would run out.
    pub fn new(
        formulas: &'a Formulas,
        requirement: usize,
        record: Record<'a>,
        units: Units,
    ) -> Result<Self, Mistake> {
        let bounds =
            formulas.bounds(formulas.nodes_of(formulas.roots[requirement]), record.parameters)?;
        let reach: f64 =
            bounds.values().map(|own| if own.to.is_finite() { own.to } else { own.from }).sum();
        let mut evaluation = Self {
            formulas,
            record,
            requirement,
            clock: Clock::new(record.origin(), reach.min(record.length())),
            horizons: formulas.horizons_of_nodes(&bounds),
            bounds,
            stretches: BTreeMap::new(),
            signals: BTreeMap::new(),
        };
        let mut pieces = 0;
        let mut registers = formulas.graph.registers();
        for (part, needed_until) in evaluation.plan() {
            let signal = evaluation.compute(part, units, needed_until, &mut registers);
            pieces += signal.count();
            if pieces > MAX_PIECES {
                let cause = format!("its parts times the rows are over the limit of {MAX_PIECES}");
                return Err(Mistake::of_whole(&formulas.syntax[requirement].name, cause));
            }
            evaluation.signals.insert(part, signal);
        }
        Ok(evaluation)
    }

    /// Finds each part's stretch. Returns the parts, operands first, with how far each is needed.
    fn plan(&mut self) -> BTreeMap<Part, f64> {
        let mut needs = BTreeMap::new();
        let mut waiting = BTreeMap::from([(self.root(), (Stretch { from: 0.0, to: 0.0 }, 0.0))]);
        while let Some((part, (stretch, until))) = waiting.pop_last() {
            let until = until + SPARE_SLACKS * self.clock.slack(until);
            self.stretches.insert(part, stretch);
            needs.insert(part, until);
            let operator = self.formulas.operator(part);
            let bounds = self.bounds[&part.node];
            for (place, operand) in operator.operands().into_iter().enumerate() {
                let (inner, direction) = match *operator {
                    Operator::Until(direction, ..) if place == 0 => {
                        (Bounds { from: 0.0, ..bounds }, direction)
                    }
                    Operator::Until(direction, ..) | Operator::Window(_, direction, ..) => {
                        (bounds, direction)
                    }
                    _ => (bounds, Direction::Future),
                };
                let stretch = stretch.through(inner, direction);
                let until = if direction == Direction::Future { until + inner.to } else { until };
                let known = waiting.entry(operand.under(part)).or_insert((stretch, until));
                known.0 = Stretch {
                    from: known.0.from.min(stretch.from),
                    to: known.0.to.max(stretch.to),
                };
                known.1 = f64::max(known.1, until);
            }
        }
        needs
    }

    fn compute(
        &self,
        part: Part,
        units: Units,
        needed_until: f64,
        registers: &mut Vec<f64>,
    ) -> Signal {
        let clock = self.clock;
        let bounds = self.bounds[&part.node];
        // An operand as the operator itself reads it.
        let view = |operand: Part| {
            let view = self.view(operand.under(part));
            if part.is_negated { !view } else { view }
        };
        let slide = |direction| Slide {
            clock,
            window: Window::within(bounds, direction),
            end: self.end_of(bounds, direction),
            needed_until,
        };
        match *self.formulas.operator(part) {
            Operator::Atom(relation, ref terms) => {
                let nan = if part.is_negated { Value::TRUE } else { Value::FALSE };
                let mut atom =
                    Atom::new(relation, terms, &self.formulas.graph, self.record, clock, registers);
                atom.signal(units, nan, needed_until)
            }
            Operator::Logic(Connective::And, operands) => {
                temporal::combine(clock, operands.map(view), needed_until, Value::and)
            }
            Operator::Logic(_, operands) => {
                temporal::combine(clock, operands.map(view), needed_until, Value::or)
            }
            Operator::Window(quantifier, direction, _, body) => {
                let slide = slide(direction);
                match quantifier {
                    Quantifier::Some => temporal::some(slide, view(body)),
                    Quantifier::Every if slide.end == Position::NEVER || self.outlasts(body) => {
                        temporal::every(slide, view(body))
                    }
                    Quantifier::Every => {
                        temporal::every_decided(slide, view(body), self.near_end(body))
                    }
                }
            }
            Operator::Until(direction, _, operands) => {
                temporal::until(slide(direction), bounds, direction, operands.map(view))
            }
            Operator::Rise(body) => {
                let last_row = |time| self.record.last_position(clock, time);
                temporal::rise(clock, [body, !body].map(view), self.record.length(), last_row)
            }
        }
    }

    /// Whether a part looks further ahead than the whole trace is long. To pass over the times at which
    /// it is undecided would then be to pass over all those at which it could fail.
    fn outlasts(&self, part: Part) -> bool {
        let Horizon { length, is_open } = self.horizons[&part.node];
        let whole = self.record.length();
        !is_open && length > whole + self.clock.slack(whole)
    }

    /// From where on only the end of the trace can leave a part undecided, and no empty cell.
    fn near_end(&self, part: Part) -> Position {
        let horizon = self.horizons[&part.node];
        if !horizon.is_open {
            return Position::at(self.record.length() - horizon.length);
        }
        let signals = self.formulas.signals_of(part).into_iter();
        Position::at(signals.map(|signal| self.record.known_from(signal)).fold(0.0, f64::max))
    }

    /// Where an operator stops looking, apart from its bounds.
    fn end_of(&self, bounds: Bounds, direction: Direction) -> Position {
        let runs_to_end = bounds.to.is_infinite() && direction == Direction::Future;
        if runs_to_end && self.record.ending == Ending::Complete {
            Position::after(self.record.length())
        } else {
            Position::NEVER
        }
    }

    pub(super) fn root(&self) -> Part {
        self.formulas.roots[self.requirement]
    }

    /// A part's value over its stretch.
    pub(super) fn view(&self, part: Part) -> View<'_> {
        let view = self.signals[&part].view();
        if part.is_negated { !view } else { view }
    }

    pub(super) fn value(&self) -> Value {
        self.view(self.root()).value(0)
    }

    pub fn answer(&self) -> Answer {
        match self.value() {
            value if value.holds() => Answer::Holds,
            value if value.fails() => Answer::Fails,
            _ => Answer::Undecided,
        }
    }

    /// If the trace is too short to fix it, this is the bound on it that the trace has set.
    pub fn robustness(&self) -> f64 {
        self.value().number()
    }
}
