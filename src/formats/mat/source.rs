//! Where the times and the values of a signal lie in a file's arrays.

use super::value::Array;
use crate::formats::budget::with_room;
use crate::formats::recording::{Sample, check_times};
use crate::trace::TimeUnit;
use crate::words::quoted;

/// The numbers along one axis of an array.
#[derive(Clone, Copy)]
pub struct Lane<'a> {
    pub array: &'a Array<'a>,
    start: usize,
    stride: usize,
    pub length: usize,
}

impl<'a> Lane<'a> {
    /// All numbers of a vector.
    pub fn of_vector(array: &'a Array<'a>) -> Self {
        Self { array, start: 0, stride: 1, length: array.numbers.len() }
    }

    /// The lane that starts at the number `start`, which must be the first along the axis.
    pub fn along(array: &'a Array<'a>, axis: usize, start: usize) -> Self {
        Self { array, start, stride: array.stride(axis), length: array.sizes[axis] }
    }

    pub fn samples(self) -> impl Iterator<Item = Sample<'static>> {
        (0..self.length).map(move |row| self.array.numbers.get(self.start + row * self.stride))
    }

    pub fn numbers(self) -> impl Iterator<Item = f64> {
        self.samples().map(Sample::number)
    }

    /// Whether it could be times: it never falls, and it rises somewhere.
    pub fn rises(self) -> bool {
        let first = self.numbers().next();
        self.numbers().is_sorted() && self.numbers().any(|time| Some(time) != first)
    }
}

/// The times of some signals.
pub struct Clock<'a> {
    /// What messages call it.
    pub name: String,
    pub lane: Lane<'a>,
    pub unit: Option<TimeUnit>,
}

impl Clock<'_> {
    /// Refuses times that are not finite, not in order, or not kept by a float.
    pub fn times(&self) -> Result<Vec<f64>, String> {
        let name = quoted(&self.name);
        if self.lane.samples().any(Sample::is_rounded) {
            return Err(format!(
                "the times in {name} have more digits than can be kept; subtract the first from them"
            ));
        }
        let mut times = with_room(self.lane.length)?;
        times.extend(self.lane.numbers());
        check_times(&times).map_err(|cause| {
            format!("in {name}, {cause}; if that is not the time, name it with --time-column")
        })?;
        Ok(times)
    }
}

/// A variable or a field that holds one or more signals.
pub struct Source<'a> {
    pub name: String,
    /// Other names, in case another source has the same.
    pub alternatives: Vec<Option<String>>,
    /// An index into the file's clocks.
    pub clock: usize,
    pub data: Data<'a>,
}

pub enum Data<'a> {
    /// An array, and the axis along which time runs in it.
    Array(&'a Array<'a>, usize),
    Lane(Lane<'a>),
    Texts(Vec<&'a str>),
}
