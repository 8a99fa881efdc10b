//! Solves for the time within a step at which a choice brings a run to the observed row at its end.
//!
//! A stepped system shows that it has switched only by where it is after the step. A run that fires
//! on a boundary instead is off by up to a step's worth of the change in its rates.

use super::choices::Choice;
use super::misfit;
use super::observation::ObservedStep;
use super::setup::SearchSetup;
use crate::sim::{Halt, Recorder, Run};
use crate::trace::Trace;

/// A distance below this, in units of ε, needs no explaining.
const NEGLIGIBLE: f64 = 1e-5;
/// A choice is worth making if it leaves at most this share of the distance.
const LEFT_OVER: f64 = 0.5;
/// One secant is exact for constant rates. For others each about doubles the correct digits.
const SECANTS: usize = 4;
/// A run cannot pause where it stands, so the earliest choice is this share of a step later.
const EARLIEST: f64 = 1e-7;

/// A firing time, and each signal's misfit at the end of the step.
struct Attempt {
    time: f64,
    misfits: Vec<f64>,
}

impl Attempt {
    fn distance(&self) -> f64 {
        length(self.misfits.iter().copied())
    }
}

/// Fits choices in the step that ends at `end`.
pub struct Fitter<'s, 'a> {
    pub setup: &'s SearchSetup<'a>,
    pub observed: &'s Trace,
    pub step: &'s ObservedStep<'s>,
    pub end: f64,
    /// The model's columns that are recorded.
    pub columns: &'s [usize],
    /// A run to make the attempts in.
    pub scratch: &'s mut Run<'a>,
}

impl<'a> Fitter<'_, 'a> {
    /// The choices that bring a run at the start of the step much nearer to the observed row.
    pub fn choices(&mut self, start: &Run<'a>) -> Vec<Choice> {
        let mut open = Vec::new();
        self.scratch.clone_from(start);
        let unchosen = self.finish_step(|run| {
            for opening in run.choice_point().choices() {
                if !open.contains(&opening.transition) {
                    open.push(opening.transition);
                }
            }
        });
        let distance = unchosen.map_or(f64::INFINITY, |misfits| length(misfits.into_iter()));
        if distance <= NEGLIGIBLE {
            return Vec::new();
        }
        let mut choices = Vec::new();
        for transition in open {
            let times = self.best_times(start, transition, distance).unwrap_or_default();
            choices.extend(times.into_iter().map(|time| Choice { time, transition }));
        }
        choices
    }

    /// The time that fits best or, if the outputs do not tell, the earliest and the latest. `None`
    /// unless that does much better than `unchosen`, the distance without a choice.
    fn best_times(
        &mut self,
        start: &Run<'a>,
        transition: usize,
        unchosen: f64,
    ) -> Option<Vec<f64>> {
        let action = self.setup.visible_action(transition);
        if action.is_some() && !self.step.jumps.iter().any(|jump| jump.action == action) {
            return None;
        }
        let earliest = start.time() + EARLIEST * self.setup.grid.step();
        let first = self.attempt(start, Choice { time: earliest, transition })?;
        let last = self.attempt(start, Choice { time: self.end, transition })?;
        // An observed action is tried at its own time anyway.
        let to_beat = if action.is_some() { last.distance() } else { unchosen };
        let window = [first.time, last.time];
        let (best, times) = if length(differences(&first, &last)) <= NEGLIGIBLE {
            (last.distance(), window.to_vec())
        } else {
            let best = self.refine(start, transition, [first, last]);
            (best.distance(), vec![best.time])
        };
        (to_beat > NEGLIGIBLE && best <= LEFT_OVER * to_beat).then_some(times)
    }

    /// The best time between those of two attempts, by the secant method.
    fn refine(&mut self, start: &Run<'a>, transition: usize, mut pair: [Attempt; 2]) -> Attempt {
        let [earliest, latest] = pair.each_ref().map(|attempt| attempt.time);
        for _ in 0..SECANTS {
            pair.sort_by(|a, b| a.distance().total_cmp(&b.distance()));
            let [best, other] = &pair;
            let along: f64 = differences(best, other).zip(&best.misfits).map(|(a, b)| a * b).sum();
            let share = along / length(differences(best, other)).powi(2);
            let time = (best.time + share * (other.time - best.time)).max(earliest).min(latest);
            if self.setup.coincide(time, best.time) {
                break;
            }
            match self.attempt(start, Choice { time, transition }) {
                Some(next) if next.distance() < other.distance() => pair[1] = next,
                _ => break,
            }
        }
        let [a, b] = pair;
        if a.distance() <= b.distance() { a } else { b }
    }

    /// `None` if the choice cannot be made in this step, or the run halts.
    fn attempt(&mut self, start: &Run<'a>, choice: Choice) -> Option<Attempt> {
        self.scratch.clone_from(start);
        run_to_choice(self.scratch, choice, self.end, &mut ()).ok()?.then_some(())?;
        let time = self.scratch.time();
        self.scratch.resolve(Some(choice.transition), &mut ()).ok()?;
        Some(Attempt { time, misfits: self.finish_step(|_| {})? })
    }

    /// Takes the scratch run to the end of the step without a choice, and gives its misfits there.
    /// `watch` sees it at the start and at each pause. `None` if it halts.
    fn finish_step(&mut self, mut watch: impl FnMut(&Run<'a>)) -> Option<Vec<f64>> {
        let run = &mut *self.scratch;
        watch(run);
        while run.proceed(self.end, f64::INFINITY, &mut ()).ok()? {
            watch(run);
            run.resolve(None, &mut ()).ok()?;
        }
        let outputs = run.outputs();
        let own = |place: usize| Some(outputs[*self.columns.get(place)?]);
        Some(misfit::to_row(self.setup, own, self.observed, self.step.rows_at_end.start).collect())
    }
}

/// Runs on without a choice, and pauses where the transition is open: at the choice's time or as soon
/// after as it opens, or before that at its last chance. Returns `false` if it gets to `end` instead.
pub fn run_to_choice(
    run: &mut Run<'_>,
    choice: Choice,
    end: f64,
    recorder: &mut dyn Recorder,
) -> Result<bool, Halt> {
    while run.proceed(end, choice.time, recorder)? {
        let moment = run.choice_point();
        let is_due = moment.time >= choice.time || moment.default_transition().is_some();
        let opening = moment.choices().find(|opening| opening.transition == choice.transition);
        if opening.is_some_and(|opening| is_due || opening.closing) {
            return Ok(true);
        }
        run.resolve(None, recorder)?;
    }
    Ok(false)
}

fn differences<'a>(a: &'a Attempt, b: &'a Attempt) -> impl Iterator<Item = f64> + 'a {
    a.misfits.iter().zip(&b.misfits).map(|(a, b)| a - b)
}

fn length(parts: impl Iterator<Item = f64>) -> f64 {
    parts.map(|part| part * part).sum::<f64>().sqrt()
}
