//! The span of time in which a row may find its partner.

/// How many rounding errors, each relative to the time elapsed, a time may have gathered.
const ROUNDING_ERRORS: f64 = 16.0;

/// The times within τ of a row.
#[derive(Debug, Clone, Copy, Default)]
pub struct Window {
    pub centre: f64,
    /// The ends, widened by `slack`.
    pub from: f64,
    pub to: f64,
    /// How far rounding alone may have moved a time.
    pub slack: f64,
}

impl Window {
    /// `origin` is when the earlier of the two traces starts.
    pub fn new(centre: f64, tau: f64, origin: f64) -> Self {
        // Sums of steps err in proportion to the time elapsed. The clock's reading only adds the
        // error of storing it, so a late start (epoch seconds, say) does not widen the window.
        let elapsed = (centre - origin).abs();
        let slack = f64::EPSILON * (centre.abs() + ROUNDING_ERRORS * (elapsed + tau));
        Self { centre, from: centre - (tau + slack), to: centre + (tau + slack), slack }
    }

    pub fn contains(&self, time: f64) -> bool {
        self.from <= time && time <= self.to
    }
}

/// The first index from `start` on whose time is not `before`. An exponential search, so it is
/// quick when that index is near.
pub fn gallop(times: &[f64], mut start: usize, before: impl Fn(f64) -> bool) -> usize {
    let mut stride = 1;
    while times.get(start + stride - 1).is_some_and(|&time| before(time)) {
        start += stride;
        stride *= 2;
    }
    start + times[start..times.len().min(start + stride - 1)].partition_point(|&time| before(time))
}
