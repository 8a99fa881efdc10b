//! Decides what an empty cell in a batch program's file stands for.

use crate::formats::Gaps;
use crate::trace::{Kind, Trace};

/// Whether the empty cells of a column are NaN, for an output of this kind. `input` is the program's.
pub fn are_nan(gaps: Gaps, written: &Trace, column: usize, kind: Kind, input: &Trace) -> bool {
    match gaps {
        Gaps::Auto => {
            kind == Kind::Real && is_row_by_row(written, input) && is_dense(written, column)
        }
        Gaps::Unsampled => false,
        Gaps::Nan => true,
    }
}

fn is_row_by_row(written: &Trace, input: &Trace) -> bool {
    let samples = |trace: &Trace| trace.times().len() - trace.action_rows().len();
    written.times().len() == input.times().len() || samples(written) == samples(input)
}

/// Whether most of a column's values follow another. Those of a slower rate do not, nor do those
/// that are written only when they change.
fn is_dense(written: &Trace, column: usize) -> bool {
    let has_value = |row| written.is_sampled(column, row);
    let with_value = || (1..written.times().len()).filter(|&row| has_value(row));
    2 * with_value().filter(|&row| has_value(row - 1)).count() > with_value().count()
}
