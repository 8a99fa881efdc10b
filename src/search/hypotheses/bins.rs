//! Sorts values and counts into the bins that tell situations apart.

/// A distance of more than so many ranges counts as that, so a quantity that runs away does not
/// give situations without end.
const FARTHEST: f64 = 1e9;
/// Outside its range, a factor of e in the distance has this share of the bins inside it.
const BINS_PER_E_FOLD: f64 = 0.5;
/// Each count up to this has a bin of its own.
const EXACT_COUNTS: u32 = 12;
/// Above that, counts are told apart by so many leading bits.
const COUNT_BITS: u32 = 2;

/// Which of `count` equal parts of its usual range, from 0 to 1, a position is in. Each end is a bin
/// of its own, and outside the range the bins grow with the distance.
pub fn of_position(position: f64, count: f64) -> u64 {
    let outside = |distance: f64| {
        if distance == 1.0 {
            0.0
        } else {
            1.0 + (BINS_PER_E_FOLD * count * distance.min(FARTHEST).ln())
        }
    };
    let bin = if position <= 0.0 {
        -1.0 - outside(1.0 - position)
    } else if position >= 1.0 {
        count + outside(position)
    } else {
        count * position
    };
    bin as i64 as u64
}

/// Whether a count is the first of its bin.
pub fn starts_a_bin(count: u32) -> bool {
    count <= EXACT_COUNTS || count.trailing_zeros() + COUNT_BITS > count.ilog2()
}

/// One number for a place in a list and the bin or value that it has.
pub fn pair(index: usize, bin: u64) -> u64 {
    (index as u64) << 40 ^ bin & 0xFF_FFFF_FFFF
}
