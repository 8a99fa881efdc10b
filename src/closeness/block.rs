//! Excuses several rows of one signal at once, without a branch, so that vector instructions do it.

pub const BLOCK: usize = 16;
/// Below this size, the difference of two values cannot overflow.
pub const LARGEST_SAFE_VALUE: f64 = 1e300;

/// Accused rows, as many rows of the other trace to go with them, and one more of those at each end.
pub struct Block<'a> {
    times: &'a [f64; BLOCK],
    values: &'a [f64; BLOCK],
    other_times: &'a [f64; BLOCK + 2],
    others: &'a [f64; BLOCK + 2],
}

impl<'a> Block<'a> {
    /// Pairs the accused row `start` with the other row `at`, and so on. Each trace is given as its
    /// times and values. `None` if one has too few rows.
    #[inline]
    pub fn new(
        [times, values]: [&'a [f64]; 2],
        start: usize,
        [other_times, others]: [&'a [f64]; 2],
        at: usize,
    ) -> Option<Self> {
        let before = at.checked_sub(1)?;
        Some(Self {
            times: times.get(start..)?.first_chunk()?,
            values: values.get(start..)?.first_chunk()?,
            other_times: other_times.get(before..)?.first_chunk()?,
            others: others.get(before..)?.first_chunk()?,
        })
    }

    /// Whether each row is within `tau` and `reach` of the one that goes with it.
    #[inline]
    pub fn is_near_rows(&self, tau: f64, reach: f64) -> bool {
        let is_near = |row: usize| {
            ((self.other_times[row + 1] - self.times[row]).abs() <= tau)
                & ((self.others[row + 1] - self.values[row]).abs() <= reach)
        };
        is_near(0) && all(BLOCK, is_near)
    }

    /// Whether each row is within `reach` of a value that the other signal passes on the lines to
    /// both sides of the row that goes with it, and those lines are within `tau`.
    #[inline]
    pub fn is_near_lines(&self, tau: f64, reach: f64) -> bool {
        let Self { times, values, other_times, others } = self;
        let is_passed = |row: usize| {
            let before = others[row];
            let after = others[row + 2];
            let low = if before < after { before } else { after };
            let high = if before > after { before } else { after };
            (low - values[row] <= reach)
                & (values[row] - high <= reach)
                & (times[row] - other_times[row] <= tau)
                & (other_times[row + 2] - times[row] <= tau)
        };
        all(BLOCK, is_passed)
            && all(BLOCK + 1, |row| other_times[row] < other_times[row + 1])
            && all(BLOCK + 2, |row| others[row].abs() < LARGEST_SAFE_VALUE)
    }
}

/// Unlike `Iterator::all` it has no early exit, which would keep it from being vectorised.
#[inline(always)]
fn all(rows: usize, condition: impl Fn(usize) -> bool) -> bool {
    let mut failures = 0_u64;
    for row in 0..rows {
        failures += u64::from(!condition(row));
    }
    failures == 0
}
