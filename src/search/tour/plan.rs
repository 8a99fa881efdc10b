//! The making of one tour, which a worker does.

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::beam::{Approach, Beam};
use super::course::Course;
use super::draft::spent;
use crate::case::Case;
use crate::search::hypotheses::{Emphasis, FaultKind, PastEvent, Tally, Valuation};

/// All that a worker needs to make one tour.
pub struct TourPlan {
    pub(super) tally: Tally,
    pub(super) emphasis: Emphasis,
    pub(super) approach: Option<Approach>,
    pub(super) walkers: usize,
    /// About what it will earn, which sets the price of limited points and requests.
    pub(super) stake: f64,
}

/// What a tour tests.
pub struct TourFindings {
    /// The slots of its hypotheses in the tally.
    pub(super) slots: Vec<u32>,
    /// For each transition that it fires, the way to the first firing.
    pub(super) approaches: Vec<(u16, Approach)>,
    pub(super) worth: f64,
    pub(super) theme: Option<FaultKind>,
    /// How often each event comes.
    pub(super) event_counts: Vec<u32>,
}

impl TourPlan {
    /// The tour, as far as it has got when `is_stopped`. `None` if the specification breaks down
    /// for every walker.
    pub fn make(
        &self,
        course: &Course<'_>,
        rng: &mut ChaCha8Rng,
        is_stopped: &dyn Fn() -> bool,
    ) -> Option<(Arc<Case>, TourFindings)> {
        let valuation = Valuation::new(&self.tally, &self.emphasis, &course.lengths);
        let rng = ChaCha8Rng::from_rng(rng);
        let beam =
            Beam::new(course, &valuation, self.walkers, self.stake, self.approach.as_ref(), rng);
        let best = beam.finish(is_stopped)?;
        let space = course.space;
        let case = Arc::new(space.fitted(best.draft.case));
        let approach = |&PastEvent { event, boundary }: &PastEvent| {
            let time = space.grid.time(boundary);
            let cost = time / space.duration + spent(&case, space, time);
            (event, Approach { case: case.clone(), boundary, cost })
        };
        let findings = TourFindings {
            event_counts: best.tracker.event_counts().to_vec(),
            approaches: best.tracker.first_firings.iter().map(approach).collect(),
            worth: best.tracker.credit.worth,
            theme: self.emphasis.theme,
            slots: best.tracker.credit.slots,
        };
        Some((case, findings))
    }
}
