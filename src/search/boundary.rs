//! Finds cases on either side of a boundary: where a tiny change makes the specification do
//! something clearly different. That is where a SUT's thresholds and deadlines show.

use rand::RngExt;

use super::archive::Crossing;
use super::coordinate::Coordinate;
use super::coverage::Coverage;
use super::planner::Planner;
use super::{pick, weighted};
use crate::case::Case;
use crate::words;

/// A boundary is narrowed down to this share of a range, and then kept clear of by `CLEARANCE`,
/// which is well above the solver's error.
const NARROW: f64 = 4e-6;
const CLEARANCE: f64 = 1e-6;
/// A boundary that has been tried this often is no longer news.
const ENOUGH: u32 = 4;

/// One side of a boundary, by the position of a knob.
struct Side {
    position: f64,
    sight: Coverage,
}

impl Planner<'_> {
    /// The cases on both sides, and on the boundary itself if it lies at a round number.
    pub(super) fn cross(&mut self) -> Vec<Case> {
        while self.has_runs() {
            let parent = self.parent();
            let Some(sight) = self.look(&parent) else { continue };
            let knobs = Coordinate::all(&parent, self.space, true);
            for _ in 0..4 {
                // Each kind of knob gets the same share, however many of it there are.
                let share = |knob: &Coordinate| {
                    1.0 / knobs
                        .iter()
                        .filter(|other| other.kind(&parent) == knob.kind(&parent))
                        .count() as f64
                };
                let shares: Vec<f64> = knobs.iter().take(200).map(share).collect();
                let Some(knob) =
                    weighted(&mut self.rng, shares.iter().copied()).map(|index| knobs[index])
                else {
                    return Vec::new();
                };
                let near = Side { position: knob.get(&parent, self.space), sight: sight.clone() };
                if let Some(cases) = self.cross_by(&parent, knob, near) {
                    return cases;
                }
            }
        }
        Vec::new()
    }

    fn side(&mut self, parent: &Case, knob: Coordinate, position: f64) -> Option<Side> {
        Some(Side {
            position,
            sight: self.look(&knob.turned(parent, knob.at(position, self.space), self.space))?,
        })
    }

    fn tries(&self, crossing: Crossing) -> u32 {
        let own = self.found.crossings.iter().filter(|&&own| own == crossing).count() as u32;
        own + self.archive.crossings.get(&crossing).unwrap_or(&0)
    }

    fn cross_by(&mut self, parent: &Case, knob: Coordinate, mut near: Side) -> Option<Vec<Case>> {
        let reach = self.rng.random_range(-1.0..1.0_f64) * pick(&mut self.rng, &[1.0, 1.0, 0.2])?;
        let mut far = self.side(parent, knob, (near.position + reach).clamp(0.0, 1.0))?;
        let differing = (0..near.sight.counts.len())
            .filter(|&part| near.sight.counts[part] != far.sight.counts[part]);
        let crossing = differing
            .map(|part| (part, knob.kind(parent)))
            .min_by_key(|&crossing| self.tries(crossing))?;
        let least = self.archive.crossings.values().min().copied().unwrap_or(0);
        let tries = self.tries(crossing);
        if !self.rng.random_bool(1.0 / f64::from(1 + tries.saturating_sub(least))) {
            return None;
        }
        self.found.crossings.push(crossing);
        let value = |position: f64| knob.at(position, self.space);
        // A kink is given up as soon as its two sides look alike.
        while self.scout.differ(&near.sight.trace, &far.sight.trace) {
            let middle = 0.5 * (near.position + far.position);
            if (far.position - near.position).abs() < NARROW {
                self.found.is_news |= tries < ENOUGH;
                return Some(self.straddle(parent, knob, near.position, far.position));
            }
            // Times and integers have few values, so most halvings need no run.
            if value(middle) == value(near.position) {
                near.position = middle;
            } else if value(middle) == value(far.position) {
                far.position = middle;
            } else {
                let side = self.side(parent, knob, middle)?;
                let is_near = side.sight.counts[crossing.0] == near.sight.counts[crossing.0];
                *if is_near { &mut near } else { &mut far } = side;
            }
        }
        None
    }

    fn straddle(&self, parent: &Case, knob: Coordinate, a: f64, b: f64) -> Vec<Case> {
        let [low, high] = [a.min(b) - CLEARANCE, a.max(b) + CLEARANCE]
            .map(|position| knob.at(position, self.space));
        let round = [0.0, words::rounded(0.5 * (low + high), 3)]
            .into_iter()
            .find(|round| low < *round && *round < high);
        let is_real = knob
            .variable(self.space)
            .is_some_and(|variable| variable.kind == crate::trace::Kind::Real);
        [low, high]
            .into_iter()
            .chain(round.filter(|_| is_real))
            .map(|value| knob.turned(parent, value, self.space))
            .collect()
    }
}
