//! What counts as a short or a long time in a campaign's tests.

/// A stay is measured in so many parts of a test.
const STAY_PARTS: usize = 8;
/// A pause that lets a slow difference grow past ε, and the widest window, are a test over this.
const LONG_PAUSES_PER_TEST: usize = 25;
/// A short visit to a region is at least a test over this.
const VISITS_PER_TEST: usize = 100;

/// All are in steps.
pub struct Lengths {
    /// A difference that lasts so long cannot be excused by τ.
    pub pause: usize,
    pub long_pause: usize,
    /// A fault in a region may show at once, or need time. In order.
    pub(super) visits: [usize; 3],
    /// A long stay counts at each multiple of this.
    pub(super) part: usize,
}

impl Lengths {
    /// For tests of so many `steps`, and a τ of so many.
    pub fn new(steps: usize, tau: usize) -> Self {
        // A row may be excused by one that is τ before it or after it.
        let pause = (2 * tau).min(steps / LONG_PAUSES_PER_TEST) + 1;
        let long_pause = (steps / LONG_PAUSES_PER_TEST).max(3 * pause);
        let visits = [0, (steps / VISITS_PER_TEST).max(pause), long_pause];
        Self { pause, long_pause, visits, part: steps.div_ceil(STAY_PARTS).max(1) }
    }

    /// Which window a gap of so many steps is in, from the narrowest. `None` if it is too long.
    pub(super) fn window(&self, steps: usize) -> Option<u64> {
        let widths = [1, self.pause.max(self.long_pause / 4), self.long_pause];
        widths.iter().position(|&width| steps <= width).map(|index| index as u64)
    }

    /// How many parts of a test a stay of so many steps has lasted.
    pub(super) fn parts(&self, steps: usize) -> u64 {
        (steps / self.part) as u64
    }
}
