//! Decides what an empty cell in a batch program's file stands for.
//!
//! A logger leaves a cell empty where it took no sample, and pandas where the value is NaN. To
//! fill in a NaN from its neighbours would pass a system that has broken down.

use crate::trace::Trace;

/// Whether the empty cells of a column are NaN. They are if the program answers its `input` row by
/// row, unless the column is of a slower rate, and so never has values in two rows running.
pub fn are_nan(written: &Trace, column: usize, input: &Trace) -> bool {
    let rows = written.times().len();
    let samples = |trace: &Trace| trace.times().len() - trace.action_rows().len();
    let is_row_by_row = rows == input.times().len() || samples(written) == samples(input);
    let has_value = |row| written.is_sampled(column, row);
    is_row_by_row
        && written.unsampled_rows(column).any(|row| written.action_at(row).is_none())
        && (1..rows).any(|row| has_value(row - 1) && has_value(row))
}
