//! Drives the outputs to their extremes with real tests, where the specification cannot be run alone.

use rand_chacha::ChaCha8Rng;

use super::archive::Archive;
use super::coverage::{Coverage, Layout};
use super::guided::Climber;
use crate::case::{Case, Space};

#[derive(Default)]
pub struct ExtremeSearch {
    push: Option<Push>,
    finished: u32,
}

struct Push {
    goal: usize,
    /// Heights count from here, so that an offset does not make every gain look small.
    floor: f64,
    climber: Climber,
}

impl ExtremeSearch {
    /// Its weight among the other ways to choose a case. Few outputs gain from many pushes.
    pub fn weight(&self, layout: &Layout) -> f64 {
        1.0 / (1.0 + f64::from(self.finished) / layout.goal_count().max(1) as f64).powi(2)
    }

    /// The next case and its number, unless it must wait for those that are out.
    pub fn next(
        &mut self,
        archive: &Archive,
        layout: &Layout,
        space: &Space,
        rng: &mut ChaCha8Rng,
    ) -> Option<(usize, Case)> {
        if self.push.is_none() {
            let goal = archive.goal(layout, rng)?;
            let record = &archive.records[goal];
            let start = space.fitted(Case::clone(record.case.as_ref()?));
            let climber = Climber::new(start, self.finished.is_multiple_of(2), space, rng);
            self.push = Some(Push { goal, floor: record.worst, climber });
        }
        self.push.as_mut()?.climber.next(space)
    }

    /// Returns the goal of a push that has ended.
    pub fn learn(
        &mut self,
        trial: usize,
        sight: Option<&Coverage>,
        space: &Space,
        rng: &mut ChaCha8Rng,
    ) -> Option<usize> {
        let Push { goal, floor, climber } = self.push.as_mut()?;
        let height = sight.map_or(0.0, |sight| (sight.peaks[*goal] - *floor).max(0.0));
        climber.learn(trial, height, space, rng);
        let ended = self.push.take_if(|push| push.climber.is_done())?;
        self.finished += 1;
        Some(ended.goal)
    }
}
