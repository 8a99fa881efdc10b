//! Finds cases on either side of a boundary: where a tiny change makes the specification do
//! something clearly different. That is where a SUT's thresholds and deadlines show.

use rand::RngExt;

use super::coordinate::{Coordinate, Grouping};
use super::coverage::{Coverage, Crossing};
use super::planner::Planner;
use super::rng::{pick, weighted};
use crate::case::Case;
use crate::trace::Kind;
use crate::words;

/// A boundary is narrowed down to this share of a range. The cases then keep `CLEARANCE` away from
/// it, which is well above the solver's error.
const NARROW: f64 = 4e-6;
const CLEARANCE: f64 = 1e-6;
/// A boundary that has been tried this often no longer counts as a success.
const ENOUGH_TRIES: u32 = 4;
/// So many coordinates are tried on one parent, which saves its own run each time.
const COORDINATES_PER_PARENT: usize = 4;
/// Only the first so many coordinates are drawn from, since weighing each takes a pass over all.
const MOST_COORDINATES: usize = 200;
/// How far the first jump may go, as a share of the range. Short ones find the nearby boundaries.
const JUMP_SCALES: [f64; 3] = [1.0, 1.0, 0.2];
/// A number of so many significant digits may be a threshold that someone wrote.
const ROUND_DIGITS: usize = 3;

/// One end of the interval of a coordinate that holds a boundary.
struct Endpoint {
    position: f64,
    coverage: Coverage,
}

impl Planner<'_> {
    /// The cases on both sides of a boundary, and on the boundary itself if it lies at a round
    /// number. Empty if the runs are used up first.
    pub(super) fn seek_boundary(&mut self) -> Vec<Case> {
        while self.has_runs_left() {
            let parent = self.choose_parent();
            let Some(coverage) = self.run_probe(&parent) else { continue };
            let coordinates = Coordinate::all(&parent, self.space, Grouping::Grouped);
            let weights = equal_by_subject(&coordinates, &parent);
            for _ in 0..COORDINATES_PER_PARENT {
                let Some(index) = weighted(&mut self.rng, weights.iter().copied()) else {
                    return Vec::new();
                };
                let coordinate = coordinates[index];
                let position = coordinate.position(&parent, self.space);
                let near = Endpoint { position, coverage: coverage.clone() };
                if let Some(cases) = self.seek_along(&parent, coordinate, near) {
                    return cases;
                }
            }
        }
        Vec::new()
    }

    /// Jumps along a coordinate and, if the specification behaves differently there, bisects.
    fn seek_along(
        &mut self,
        parent: &Case,
        coordinate: Coordinate,
        near: Endpoint,
    ) -> Option<Vec<Case>> {
        let jump = self.rng.random_range(-1.0..1.0_f64) * pick(&mut self.rng, &JUMP_SCALES)?;
        let far = self.endpoint(parent, coordinate, (near.position + jump).clamp(0.0, 1.0))?;
        let crossing = (0..near.coverage.counts.len())
            .filter(|&counter| near.coverage.counts[counter] != far.coverage.counts[counter])
            .map(|counter| Crossing { counter, subject: coordinate.subject(parent) })
            .min_by_key(|&crossing| self.tries(crossing))?;
        // The more often it has been tried beyond the rarest boundary, the less likely another try.
        let tries = self.tries(crossing);
        let excess = tries.saturating_sub(self.archive.fewest_tries());
        if !self.rng.random_bool(1.0 / f64::from(1 + excess)) {
            return None;
        }
        self.findings.crossings.push(crossing);
        let positions = self.bisect(parent, coordinate, crossing, near, far)?;
        self.findings.succeeded |= tries < ENOUGH_TRIES;
        Some(self.cases_around(parent, coordinate, positions))
    }

    /// Two positions less than `NARROW` apart with the crossing between them. `None` if the traces
    /// come to look alike on the way, for then no test could tell the sides apart.
    fn bisect(
        &mut self,
        parent: &Case,
        coordinate: Coordinate,
        crossing: Crossing,
        mut near: Endpoint,
        mut far: Endpoint,
    ) -> Option<[f64; 2]> {
        let value = |position: f64| coordinate.value_at(position, self.space);
        let count = |endpoint: &Endpoint| endpoint.coverage.counts[crossing.counter];
        while self.probe.differ(&near.coverage.trace, &far.coverage.trace) {
            if (far.position - near.position).abs() < NARROW {
                return Some([near.position, far.position]);
            }
            let middle = 0.5 * (near.position + far.position);
            // Times and integers have few values, so most halvings need no run.
            if value(middle) == value(near.position) {
                near.position = middle;
            } else if value(middle) == value(far.position) {
                far.position = middle;
            } else {
                let endpoint = self.endpoint(parent, coordinate, middle)?;
                if count(&endpoint) == count(&near) {
                    near = endpoint;
                } else {
                    far = endpoint;
                }
            }
        }
        None
    }

    fn endpoint(
        &mut self,
        parent: &Case,
        coordinate: Coordinate,
        position: f64,
    ) -> Option<Endpoint> {
        let value = coordinate.value_at(position, self.space);
        let coverage = self.run_probe(&coordinate.with_value(parent, value, self.space))?;
        Some(Endpoint { position, coverage })
    }

    /// How often a boundary has been tried, by this plan and by earlier ones.
    fn tries(&self, crossing: Crossing) -> u32 {
        let own = self.findings.crossings.iter().filter(|&&own| own == crossing).count() as u32;
        own + self.archive.tries(crossing)
    }

    /// The cases just outside two positions, and at a round real value between them if there is one.
    fn cases_around(&self, parent: &Case, coordinate: Coordinate, [a, b]: [f64; 2]) -> Vec<Case> {
        let low = coordinate.value_at(a.min(b) - CLEARANCE, self.space);
        let high = coordinate.value_at(a.max(b) + CLEARANCE, self.space);
        let mut values = vec![low, high];
        if coordinate.variable(self.space).is_some_and(|variable| variable.kind == Kind::Real) {
            let round = [0.0, words::rounded(0.5 * (low + high), ROUND_DIGITS)];
            values.extend(round.into_iter().find(|&round| low < round && round < high));
        }
        values.into_iter().map(|value| coordinate.with_value(parent, value, self.space)).collect()
    }
}

/// Weights that give each subject the same share, however many coordinates it has.
fn equal_by_subject(coordinates: &[Coordinate], case: &Case) -> Vec<f64> {
    let weight = |coordinate: &Coordinate| {
        let subject = coordinate.subject(case);
        1.0 / coordinates.iter().filter(|other| other.subject(case) == subject).count() as f64
    };
    coordinates.iter().take(MOST_COORDINATES).map(weight).collect()
}
