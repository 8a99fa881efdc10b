//! A stretch of time, with its inputs and what is known of its outputs.

use crate::closeness::EXACT;

/// A stretch of time without an action. Its times count from its own start.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Trajectory {
    pub(super) duration: f64,
    /// In order of time.
    pub(super) marks: Vec<Mark>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Mark {
    pub time: f64,
    pub name: String,
    pub value: f64,
    pub is_input: bool,
}

impl Trajectory {
    /// Time passes with the inputs as they were, and the outputs may be anything.
    pub fn new(duration: f64) -> Self {
        Self { duration, marks: Vec::new() }
    }

    /// Holds an input at a value from a time on.
    pub fn input(self, time: f64, name: &str, value: f64) -> Self {
        self.with(Mark { time, name: name.to_owned(), value, is_input: true })
    }

    /// Has an output pass through a value at a time.
    pub fn output(self, time: f64, name: &str, value: f64) -> Self {
        self.with(Mark { time, name: name.to_owned(), value, is_input: false })
    }

    /// How long it lasts.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// The time, name and value of each output that is known.
    pub fn outputs(&self) -> impl Iterator<Item = (f64, &str, f64)> {
        self.marks(false).map(|mark| (mark.time, mark.name.as_str(), mark.value))
    }

    /// Whether it is the same as another, up to the numerical tolerance.
    pub fn is_like(&self, other: &Self) -> bool {
        let same = |(a, b): (&Mark, &Mark)| {
            (a.time, &a.name) == (b.time, &b.name) && agree(a.value, b.value, 0.0)
        };
        self.has_inputs_of(other)
            && self.marks.len() == other.marks.len()
            && self.marks(false).zip(other.marks(false)).all(same)
    }

    pub(super) fn has_inputs_of(&self, other: &Self) -> bool {
        self.duration == other.duration && self.marks(true).eq(other.marks(true))
    }

    pub(super) fn marks(&self, is_input: bool) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(move |mark| mark.is_input == is_input)
    }

    fn with(mut self, mark: Mark) -> Self {
        let place = self.marks.partition_point(|other| other.time <= mark.time);
        self.marks.insert(place, mark);
        self
    }
}

/// `size` is how large the signal gets, which matters where it passes through 0.
pub fn agree(a: f64, b: f64, size: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() <= EXACT * a.abs().min(b.abs()).max(size)
}
