//! How often each hypothesis has been tested. Its size is fixed.

use std::sync::Arc;

/// Hypotheses are hashed into so many slots of a byte each.
const SLOTS: usize = 1 << 20;

/// A clone is cheap: the counts are shared with the tours in progress, and copied when they change.
#[derive(Clone)]
pub struct Tally(Arc<Vec<u8>>);

impl Tally {
    pub fn new() -> Self {
        Self(vec![0; SLOTS].into())
    }

    pub(super) fn slot(key: u64) -> u32 {
        (key >> (u64::BITS - SLOTS.ilog2())) as u32
    }

    pub(super) fn tests(&self, slot: u32) -> u8 {
        self.0[slot as usize]
    }

    /// Counts one more test of the hypotheses in these slots.
    pub fn add(&mut self, slots: &[u32]) {
        let counts = Arc::make_mut(&mut self.0);
        for &slot in slots {
            counts[slot as usize] = counts[slot as usize].saturating_add(1);
        }
    }
}
