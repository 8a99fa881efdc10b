//! A stretch of time, with its inputs and what is known of its outputs.

use crate::closeness::EXACT;

/// A stretch of time without an action. Its times count from its own start.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Trajectory {
    pub(super) duration: f64,
    /// In order of time.
    pub(super) samples: Vec<Sample>,
}

/// The value of one signal at one time.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pub time: f64,
    pub name: String,
    pub value: f64,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    /// The value is held from then on.
    Input,
    /// The signal passes through the value.
    Output,
}

impl Trajectory {
    /// Time passes with the inputs as they were, and the outputs may be anything.
    pub fn new(duration: f64) -> Self {
        Self { duration, samples: Vec::new() }
    }

    /// Holds an input at a value from a time on.
    pub fn input(self, time: f64, name: &str, value: f64) -> Self {
        self.with(Sample { time, name: name.to_owned(), value, role: Role::Input })
    }

    /// Has an output pass through a value at a time.
    pub fn output(self, time: f64, name: &str, value: f64) -> Self {
        self.with(Sample { time, name: name.to_owned(), value, role: Role::Output })
    }

    /// How long it lasts.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// The time, name and value of each output that is known.
    pub fn outputs(&self) -> impl Iterator<Item = (f64, &str, f64)> {
        self.samples_of(Role::Output)
            .map(|sample| (sample.time, sample.name.as_str(), sample.value))
    }

    /// Whether it is the same as another, up to the numerical tolerance.
    pub fn is_like(&self, other: &Self) -> bool {
        let same = |(a, b): (&Sample, &Sample)| {
            a.time == b.time && a.name == b.name && agree(a.value, b.value, 0.0)
        };
        self.has_inputs_of(other)
            && self.samples.len() == other.samples.len()
            && self.samples_of(Role::Output).zip(other.samples_of(Role::Output)).all(same)
    }

    /// Whether it has exactly the duration and the inputs of another.
    pub(super) fn has_inputs_of(&self, other: &Self) -> bool {
        self.duration == other.duration
            && self.samples_of(Role::Input).eq(other.samples_of(Role::Input))
    }

    pub(super) fn samples_of(&self, role: Role) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(move |sample| sample.role == role)
    }

    /// The times of its samples, and its end.
    pub(super) fn times(&self) -> impl Iterator<Item = f64> {
        self.samples.iter().map(|sample| sample.time).chain([self.duration])
    }

    /// Its part up to `end`. Samples at `end` itself are left out, unless that is the start.
    pub(super) fn before(&self, end: f64) -> Self {
        let is_before = |sample: &&Sample| sample.time < end || (end == 0.0 && sample.time <= 0.0);
        Self { duration: end, samples: self.samples.iter().filter(is_before).cloned().collect() }
    }

    /// Adds a sample after all that are not later.
    fn with(mut self, sample: Sample) -> Self {
        let index = self.samples.partition_point(|other| other.time <= sample.time);
        self.samples.insert(index, sample);
        self
    }
}

/// Whether two values are equal up to the numerical tolerance.
/// `size` is how large the signal gets, which matters where it passes through 0.
pub fn agree(a: f64, b: f64, size: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() <= EXACT * a.abs().min(b.abs()).max(size)
}
