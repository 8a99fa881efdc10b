//! The order of the passes.

use super::shrinker::{Failing, Shrinker, Shrunk, Trial};
use crate::case::{Case, Space};

/// The simplest case that it finds for which `run` still fails. It runs no case twice, and only
/// those that the space admits. `look_ahead` is the oracle's: how long after a case's duration its
/// signals still matter.
pub fn shrink<E>(
    space: &Space,
    look_ahead: f64,
    failing: Failing,
    run: &mut dyn FnMut(&Case) -> Trial<E>,
) -> Shrunk<E> {
    let mut shrinker = Shrinker::new(space, look_ahead, &failing, run);
    loop {
        let before = shrinker.complexity;
        // The boldest edits come first, since each that succeeds saves many finer ones.
        shrinker.concentrate();
        shrinker.drop_whole_parts();
        shrinker.make_signals_constant();
        shrinker.simplify_waves();
        shrinker.drop_stretches();
        shrinker.simplify_shapes();
        shrinker.drop_actions();
        shrinker.drop_points();
        shrinker.drop_delays();
        shrinker.round_together();
        // The fine edits cost several runs for each number, and use up the slack that would let more
        // be left out. So they wait until nothing more can be.
        if shrinker.complexity.is_smaller_than(&before) {
            continue;
        }
        shrinker.make_tones_of_points();
        shrinker.round_frequencies();
        shrinker.drop_pairs_of_actions();
        shrinker.merge_neighbours();
        shrinker.close_gaps();
        shrinker.round_values();
        shrinker.round_times();
        if shrinker.ran_out || shrinker.complexity == before {
            return shrinker.finish();
        }
    }
}
