//! What a trace from a file has beyond its numbers.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::time_unit::TimeUnit;

/// The parts of a unit in which [`TimeBase::zero`] is counted.
pub const BILLION: i128 = 1_000_000_000;

/// The unit and the zero of a file's times.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TimeBase {
    /// The unit, if the file or the user gave one.
    pub unit: Option<TimeUnit>,
    /// What the file's clock reads at time 0, in billionths. Dates and nanoseconds since 1970 have
    /// more digits than a float, so they are counted from the first row.
    pub zero: i128,
    pub has_dates: bool,
    /// Whether the dates have no year. They are then placed in 1970.
    pub lacks_year: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Metadata {
    pub warnings: Vec<String>,
    pub time_base: TimeBase,
    /// The signals of the file that were not read.
    pub skipped: Vec<String>,
    /// Whether the file has a column of actions with none in it.
    pub has_empty_action_column: bool,
    /// For each signal that holds text, the texts that its values stand for.
    pub(super) states: BTreeMap<usize, Arc<[String]>>,
    /// For each signal with empty cells, which rows were sampled.
    pub(super) sampled: BTreeMap<usize, Vec<bool>>,
    /// The unit of each signal that has one.
    pub(super) units: BTreeMap<usize, String>,
}
