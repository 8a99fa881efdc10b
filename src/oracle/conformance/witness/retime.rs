//! Moves the latest choices of the best run to ever finer times between the steps, until the run
//! gets past the time at which the trace was lost.

use std::ops::RangeInclusive;

use super::beam::Beam;
use super::choices::{Choice, Scope};
use super::observation::Observation;
use crate::oracle::Effort;

/// How many of the choices before the loss are moved. The runs to try grow exponentially with it.
const MOVED_CHOICES: usize = 3;
/// Each round tries this many times on either side of a choice, and the next is that much finer.
const TIMES_EACH_SIDE: i32 = 3;
/// Enough rounds to come down to about a millionth of the first radius.
const ROUNDS: usize = 14;
/// With the least effort, to about a hundredth.
const FEWEST_ROUNDS: usize = 5;
/// The first radius is this share of the time from the last fixed choice to the loss, and at least
/// so many times τ and a step.
const RADIUS_SHARE: f64 = 0.25;
const LEAST_RADIUS_IN_TAUS: f64 = 2.0;
/// Over all rounds a choice moves by less than this many first radii: 1 + 1/3 + 1/9 + …
const TOTAL_MOVE_IN_RADII: f64 = 1.5;
/// A choice's effect takes time to show. So runs are compared until after the loss: by so many
/// times τ and a step, or by this share of the duration if that is longer.
const HORIZON_IN_TAUS: f64 = 4.0;
const HORIZON_SHARE: f64 = 0.04;

#[derive(Default)]
pub struct Retimer<'a> {
    /// Choices that have helped, in order of time.
    learnt: Vec<Choice>,
    /// The beam that the last retiming started from, so that the next need not replay the whole test.
    checkpoint: Option<Beam<'a>>,
    /// When the trace was lost before the last retiming.
    last_loss: Option<f64>,
    has_helped: bool,
}

impl<'a> Retimer<'a> {
    /// The scope of a wide beam that also tries the choices that have helped.
    pub fn wide_scope(&self, width: usize) -> Scope {
        Scope::Wide { listed: self.learnt.as_slice().into(), width }
    }

    /// Prepares for a search from time 0. Returns whether retiming has helped since the last one
    /// began. It keeps only one run's older choices, so the others then deserve another chance.
    pub fn start_over(&mut self) -> bool {
        self.checkpoint = None;
        self.last_loss = None;
        std::mem::take(&mut self.has_helped)
    }

    /// Whether enough is known to retime a lost beam: which way to move a choice shows only later.
    pub fn has_observed_enough(lost: &Beam<'_>, observation: &Observation<'_>) -> bool {
        let has_no_choices = lost.candidates().iter().all(|candidate| candidate.choices.is_empty());
        has_no_choices || observation.judged_until.is_some() || observation.steps >= horizon(lost)
    }

    /// A wide beam that goes on from before the loss, and knows of choices that get past it. `None`
    /// if none are found, or the last retiming has brought no progress.
    pub fn retime(
        &mut self,
        lost: &Beam<'a>,
        width: usize,
        observation: &Observation<'_>,
    ) -> Option<Beam<'a>> {
        let setup = lost.setup();
        let lost_at = lost.lost_at()?;
        if self.last_loss.replace(lost_at).is_some_and(|last| lost_at <= last) {
            return None;
        }
        let end = horizon(lost).max(lost.boundary()).min(observation.steps);
        let continued = lost.clone().keeping_violators().run_to(end, observation);
        let mut choices = best_choices(&continued, observation)?;
        let Window { movable, mut radius, start } = Window::before_loss(&choices, lost)?;
        let start_time = setup.grid.time(start);

        let checkpoint = self.replay_to(start, &choices, lost, observation);
        let checkpoint = self.checkpoint.insert(checkpoint);
        let rounds = if setup.effort == Effort::Full { ROUNDS } else { FEWEST_ROUNDS };
        for _ in 0..rounds {
            let scope = Scope::Only(with_neighbours(&choices, &movable, radius, start_time).into());
            let tried = checkpoint.with_scope(scope).keeping_violators().run_to(end, observation);
            choices = best_choices(&tried, observation)?;
            if tried.lost_at().is_none_or(|time| time > lost_at + setup.tau() + setup.grid.step()) {
                self.learn(choices, &tried, start_time);
                return Some(self.checkpoint.as_ref()?.with_scope(self.wide_scope(width)));
            }
            radius /= f64::from(TIMES_EACH_SIDE);
        }
        None
    }

    /// A beam that has made just these choices up to a boundary, from the checkpoint if possible.
    fn replay_to(
        &mut self,
        boundary: usize,
        choices: &[Choice],
        lost: &Beam<'a>,
        observation: &Observation<'_>,
    ) -> Beam<'a> {
        let scope = Scope::Only(choices.into());
        let beam = match self.checkpoint.take().filter(|beam| beam.boundary() <= boundary) {
            Some(checkpoint) => checkpoint.with_scope(scope),
            None => Beam::new(lost.setup(), scope, observation),
        };
        beam.run_to(boundary, observation)
    }

    /// Remembers the choices from `start_time` on of the run that fits best, and of the one that
    /// lasts longest.
    fn learn(&mut self, best_fitting: Vec<Choice>, tried: &Beam<'_>, start_time: f64) {
        let longest = tried.candidates().first().into_iter();
        let longest_lasting =
            longest.flat_map(|candidate| candidate.choices.newest_first().copied());
        let helpful = best_fitting.into_iter().chain(longest_lasting);
        self.learnt.extend(helpful.filter(|choice| choice.time >= start_time));
        self.learnt.sort_by(|a, b| a.time.total_cmp(&b.time));
        self.has_helped = true;
    }
}

/// Which of a run's choices are moved, and how far.
struct Window {
    /// The last few before the loss, and the first one after it.
    movable: RangeInclusive<usize>,
    /// How far the first round moves them.
    radius: f64,
    /// A boundary before any time that they can be moved to.
    start: usize,
}

impl Window {
    /// `None` if there is no choice to move.
    fn before_loss(choices: &[Choice], lost: &Beam<'_>) -> Option<Self> {
        let setup = lost.setup();
        let lost_at = lost.lost_at()?;
        let last = choices.partition_point(|choice| choice.time <= lost_at + setup.tau());
        let first = last.saturating_sub(MOVED_CHOICES);
        let last_fixed_time = first.checked_sub(1).map_or(0.0, |index| choices[index].time);
        let least_radius = LEAST_RADIUS_IN_TAUS * (setup.tau() + setup.grid.step());
        let radius = (RADIUS_SHARE * (lost_at - last_fixed_time)).max(least_radius);
        let earliest = (choices.get(first)?.time - TOTAL_MOVE_IN_RADII * radius).max(0.0);
        let start = setup.grid.index_until(earliest).saturating_sub(1);
        Some(Self { movable: first..=last, radius, start })
    }
}

/// The boundary up to which runs are compared after a loss.
fn horizon(lost: &Beam<'_>) -> usize {
    let setup = lost.setup();
    let least = HORIZON_IN_TAUS * (setup.tau() + setup.grid.step());
    let ahead = least.max(HORIZON_SHARE * setup.case.duration);
    setup.grid.index_from(lost.lost_at().unwrap_or(0.0) + ahead)
}

/// The choices of the candidate that fits best, in order of time.
fn best_choices(beam: &Beam<'_>, observation: &Observation<'_>) -> Option<Vec<Choice>> {
    Some(beam.best_fit(observation)?.choices.oldest_first().copied().collect())
}

/// The choices, and copies of the movable ones at other times after `earliest`, in order of time.
fn with_neighbours(
    choices: &[Choice],
    movable: &RangeInclusive<usize>,
    radius: f64,
    earliest: f64,
) -> Vec<Choice> {
    let mut all = choices.to_vec();
    for choice in movable.clone().filter_map(|index| choices.get(index)) {
        for k in (-TIMES_EACH_SIDE..=TIMES_EACH_SIDE).filter(|&k| k != 0) {
            let time = choice.time + radius * f64::from(k) / f64::from(TIMES_EACH_SIDE);
            if time > earliest {
                all.push(Choice { time, ..*choice });
            }
        }
    }
    all.sort_by(|a, b| a.time.total_cmp(&b.time));
    all
}
