//! Drives the outputs to their extremes with real tests, where the specification cannot be run alone.

use rand::rngs::ChaCha8Rng;

use super::climber::{Climber, Proposal, Start};
use super::coverage::{Archive, Coverage, Layout};
use crate::case::{Case, Space};

/// Climbs one goal after another.
#[derive(Default)]
pub struct ExtremeSearch {
    current: Option<GoalClimb>,
    finished_climbs: u32,
}

struct GoalClimb {
    goal: usize,
    /// Scores count from here, so that an offset in the output does not make every gain look small.
    baseline: f64,
    climber: Climber,
}

impl ExtremeSearch {
    /// The share of the coverage search's tests that it should get: half at first, and less as the
    /// goals have had their turns, since few gain from a second climb.
    pub fn share(&self, layout: &Layout) -> f64 {
        let climbs_per_goal = f64::from(self.finished_climbs) / layout.goal_count().max(1) as f64;
        let odds = 1.0 / (1.0 + climbs_per_goal).powi(2);
        odds / (1.0 + odds)
    }

    /// The next trial. `None` if it waits for results, or no goal is worth climbing.
    pub fn propose(
        &mut self,
        archive: &Archive,
        layout: &Layout,
        space: &Space,
        rng: &mut ChaCha8Rng,
    ) -> Option<Proposal> {
        if self.current.is_none() {
            let goal = archive.choose_goal(layout, rng)?;
            let record = archive.record(goal);
            let case = space.fitted(Case::clone(record.case.as_ref()?));
            let start =
                if self.finished_climbs.is_multiple_of(2) { Start::Coarse } else { Start::AsGiven };
            let climber = Climber::new(case, start, space, rng);
            self.current = Some(GoalClimb { goal, baseline: record.worst, climber });
        }
        self.current.as_mut()?.climber.propose(space)
    }

    /// Takes in what a trial reached. If that ends the climb, it returns the climb's goal.
    pub fn learn(
        &mut self,
        trial: usize,
        coverage: Option<&Coverage>,
        space: &Space,
        rng: &mut ChaCha8Rng,
    ) -> Option<usize> {
        let climb = self.current.as_mut()?;
        let score =
            coverage.map_or(0.0, |coverage| (coverage.peaks[climb.goal] - climb.baseline).max(0.0));
        climb.climber.learn(trial, score, space, rng);
        let ended = self.current.take_if(|climb| climb.climber.is_done())?;
        self.finished_climbs += 1;
        Some(ended.goal)
    }
}
