//! Which tests may have waves, and more points and requests than usual.

use crate::case::{DEFAULT_COUNT, GROWN_COUNT, Space};

/// The first tests are all usual, since most faults show in those.
const FIRST_WIDE_TEST: u64 = 10;
/// After them, one test in so many is wide.
const TESTS_PER_WIDE: u64 = 5;
/// The numbers of points and requests grow from this test on, and double each time that the tests do.
const FIRST_GROWN_TEST: u64 = 32;

/// How much of the space a test's case is taken from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// The usual numbers of points and requests, and only the waves that the user has asked for.
    Usual,
    /// Any wave, and `growth` times the usual numbers.
    Wide { growth: usize },
}

impl Breadth {
    /// Wide tests take each of the growths that have been reached in turn.
    pub fn of_test(number: u64, space: &Space) -> Self {
        if number < FIRST_WIDE_TEST || !number.is_multiple_of(TESTS_PER_WIDE) || !space.can_widen()
        {
            return Self::Usual;
        }
        let growth = (number / FIRST_GROWN_TEST).checked_ilog2().map_or(1, |doublings| {
            let growths = (doublings + 2).min((GROWN_COUNT / DEFAULT_COUNT).ilog2());
            2 << (number / TESTS_PER_WIDE % u64::from(growths))
        });
        Self::Wide { growth }
    }

    pub fn part_of(self, space: &Space) -> Space {
        match self {
            Self::Usual => space.usual(),
            Self::Wide { growth } => space.grown(growth),
        }
    }
}
