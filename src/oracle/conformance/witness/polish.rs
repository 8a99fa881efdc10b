//! The last stage of the search: moves the latest choices of the best run to times between steps.

use super::beam::Beam;
use super::observation::Observation;
use super::offer::{Choice, Reach};

/// How many of the choices before the trace was lost are moved.
const MOVED: usize = 3;
/// Each round tries this many times on either side of a choice, and the next is that much finer.
const EACH_SIDE: i32 = 3;
const ROUNDS: usize = 14;

#[derive(Default)]
pub struct Polisher<'a> {
    /// Firing times that have helped, in order.
    learnt: Vec<Choice>,
    /// Where the last polish started from, so that the next need not replay the whole test.
    base: Option<Beam<'a>>,
    /// When the trace was lost before the last polish.
    last_loss: Option<f64>,
    has_helped: bool,
}

impl<'a> Polisher<'a> {
    pub fn reach(&self, width: usize) -> Reach {
        Reach::Wide { firings: self.learnt.as_slice().into(), width }
    }

    /// A polish keeps only one run's older choices. Returns whether any has been done since the
    /// search last began, in which case others deserve another chance.
    pub fn start_over(&mut self) -> bool {
        (self.base, self.last_loss) = (None, None);
        std::mem::take(&mut self.has_helped)
    }

    /// Misfits only say which way to move a choice once its effect has had time to show.
    pub fn has_seen_enough(&self, lost: &Beam<'a>, seen: &Observation<'_>) -> bool {
        let nothing_to_move =
            lost.best(usize::MAX).all(|candidate| candidate.choices.iter().next().is_none());
        nothing_to_move || seen.judged_until.is_some() || seen.steps >= look_until(lost)
    }

    /// A beam that goes on from before the loss, knowing of firing times that get past it.
    pub fn polish(
        &mut self,
        lost: &Beam<'a>,
        width: usize,
        seen: &Observation<'_>,
    ) -> Option<Beam<'a>> {
        let (problem, lost_at) = (lost.problem(), lost.lost_at()?);
        if self.last_loss.replace(lost_at).is_some_and(|last| lost_at <= last) {
            return None;
        }
        let end = look_until(lost).max(lost.boundary()).min(seen.steps);
        let mut choices = best_choices(&run_to(lost.clone().keeping_strays(), end, seen), seen)?;
        let before_loss = choices.partition_point(|choice| choice.0 <= lost_at + problem.tau());
        let first = before_loss.saturating_sub(MOVED);
        let earliest = first.checked_sub(1).map_or(0.0, |previous| choices[previous].0);
        let mut radius =
            (0.25 * (lost_at - earliest)).max(2.0 * (problem.tau() + problem.grid.step()));
        let start = problem
            .grid
            .index_until((choices.get(first)?.0 - 1.5 * radius).max(0.0))
            .saturating_sub(1);
        let start_time = problem.grid.time(start);

        let fixed = Reach::Only(choices.as_slice().into());
        let base = match self.base.take().filter(|base| base.boundary() <= start) {
            Some(base) => base.with_reach(fixed),
            None => Beam::new(problem, fixed, seen),
        };
        let base = self.base.insert(run_to(base, start, seen));
        for _ in 0..ROUNDS {
            let movable = |index: usize| (first..before_loss + 1).contains(&index);
            let tried = run_to(
                base.with_reach(Reach::Only(around(&choices, movable, radius, start_time).into()))
                    .keeping_strays(),
                end,
                seen,
            );
            choices = best_choices(&tried, seen)?;
            if tried
                .lost_at()
                .is_none_or(|time| time > lost_at + problem.tau() + problem.grid.step())
            {
                let lasting = tried.best(1).flat_map(|best| best.choices.iter().copied());
                self.learnt.extend(
                    choices.iter().copied().chain(lasting).filter(|choice| choice.0 >= start_time),
                );
                self.learnt.sort_by(|a, b| a.0.total_cmp(&b.0));
                self.has_helped = true;
                return Some(
                    base.with_reach(Reach::Wide { firings: self.learnt.as_slice().into(), width }),
                );
            }
            radius /= f64::from(EACH_SIDE);
        }
        None
    }
}

fn look_until(lost: &Beam<'_>) -> usize {
    let problem = lost.problem();
    let ahead = (4.0 * (problem.tau() + problem.grid.step())).max(0.04 * problem.case.duration);
    problem.grid.index_from(lost.lost_at().unwrap_or(0.0) + ahead)
}

fn run_to<'a>(mut beam: Beam<'a>, boundary: usize, seen: &Observation<'_>) -> Beam<'a> {
    while beam.boundary() < boundary && !beam.problem().is_cancelled() && beam.advance(seen) {}
    beam.check(seen);
    beam
}

fn best_choices(beam: &Beam<'_>, seen: &Observation<'_>) -> Option<Vec<Choice>> {
    Some(beam.best_fit(seen)?.choices.oldest_first().copied().collect())
}

/// The choices, with other times around those that may move.
fn around(
    choices: &[Choice],
    movable: impl Fn(usize) -> bool,
    radius: f64,
    earliest: f64,
) -> Vec<Choice> {
    let mut firings = choices.to_vec();
    for (_, &(time, transition)) in choices.iter().enumerate().filter(|(index, _)| movable(*index))
    {
        let shifts = (-EACH_SIDE..=EACH_SIDE)
            .filter(|&k| k != 0)
            .map(|k| radius * f64::from(k) / f64::from(EACH_SIDE));
        firings.extend(
            shifts.map(|shift| (time + shift, transition)).filter(|firing| firing.0 > earliest),
        );
    }
    firings.sort_by(|a, b| a.0.total_cmp(&b.0));
    firings
}
