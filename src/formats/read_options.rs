//! How a trace file is to be read, and how much of it may be.

use std::sync::Arc;

use encoding_rs::Encoding;
use serde::Deserialize;

use super::line_set::LineSet;
use crate::trace::{Pattern, TimeUnit, Trace};

/// The limit on the values of a trace, which take 4 GiB. Aliases and arrays let a small file stand for
/// many values, so the limit on the file's size is not enough.
const MAX_VALUES: usize = 1 << 29;

/// What the user has said about a file. The rest is found out from the file.
#[derive(Clone, Default)]
pub struct ReadOptions<'a> {
    /// A name, or a position counted from 1.
    pub time_column: Option<String>,
    /// Times in this unit are turned into seconds.
    pub time_unit: Option<TimeUnit>,
    pub decimal: Option<Decimal>,
    pub dates: Option<DateOrder>,
    /// For lines that are not UTF-8.
    pub code_page: Option<&'static Encoding>,
    /// The line that has the names, counted from 1, or 0 if none has.
    pub header_line: Option<u64>,
    /// Lines that are not read at all.
    pub skip_lines: LineSet,
    /// The time between the rows of a table that has no times.
    pub sample_interval: Option<TimeUnit>,
    /// The sheet of a workbook: a name, or a position counted from 1.
    pub sheet: Option<String>,
    /// The names of the columns, for a file without a header.
    pub columns: Vec<String>,
    /// Columns that hold text even where it looks like a number.
    pub text: Vec<Pattern>,
    /// Whether a signal need not be read.
    pub skip: Option<&'a (dyn Fn(&str) -> bool + Sync)>,
    /// Read in the place of the file, whose path is then only the name that messages give.
    pub in_memory: Option<Arc<dyn InMemory>>,
}

/// What an empty cell stands for.
///
/// A logger leaves a cell empty where it took no sample, and pandas where the value is NaN. To fill
/// in a NaN from its neighbours would pass a system that has broken down.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Gaps {
    /// Whichever the rest of the file suggests.
    #[default]
    Auto,
    Unsampled,
    Nan,
}

/// A table that a caller already has in memory.
pub trait InMemory: std::fmt::Debug + Send + Sync {
    /// The trace, by those of the options that apply. It may be read only once.
    fn read(&self, options: &ReadOptions<'_>) -> Result<Trace, String>;
}

impl ReadOptions<'_> {
    pub(super) fn skips(&self, name: &str) -> bool {
        self.skip.is_some_and(|skip| skip(name))
    }

    pub(super) fn holds_text(&self, name: &str) -> bool {
        self.text.iter().any(|pattern| pattern.matches(name))
    }
}

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    Point,
    Comma,
}

/// What `01/02/2024` means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// Refuses a trace of more values than the limit.
pub fn check_size(rows: usize, signals: usize) -> Result<(), String> {
    if rows.saturating_mul(signals) <= MAX_VALUES {
        return Ok(());
    }
    Err(format!(
        "{signals} signals of {rows} rows are over the limit of {MAX_VALUES} values; pick some with --signal"
    ))
}
