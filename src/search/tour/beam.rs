//! Takes the walkers through a test side by side, and lets those that have earned most multiply.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::course::Course;
use super::draft::Draft;
use super::improviser::Improviser;
use super::walker::Walker;
use crate::case::{Case, Shape, Signal};
use crate::search::hypotheses::{FaultKind, Valuation};
use crate::search::random::random_case;
use crate::search::random_parts::random_value;
use crate::search::rng::{below, pick};

/// The longest usual wait of the least and of the most patient walker, as shares of a test.
const USUAL_PATIENCE: [f64; 2] = [0.01, 0.6];
const QUICK_PATIENCE: [f64; 2] = [0.005, 0.15];
const STAY_PATIENCE: [f64; 2] = [0.03, 1.0];
/// The chance that a walker goes back to a recent landmark.
const REACTION_CHANCE: f64 = 0.4;
/// The chance that the best walker in a mode goes on by itself, which keeps the way to rare modes open.
const KEEP_MODE_CHANCE: f64 = 0.8;
/// The chance that any other copies the best of all, rather than the best in some mode.
const COPY_LEADER_CHANCE: f64 = 0.6;
/// The chance that a signal which may jump has ramps instead.
const RAMP_CHANCE: f64 = 0.15;
/// A uniform draw to this power is the share of an approach that a walker leaves out. Most follow nearly all.
const EARLY_TURN_POWER: i32 = 6;
/// The clock is read once in so many steps, which makes its cost vanish.
const STEPS_PER_CLOCK_READING: u32 = 256;

/// The start of a tour, up to a boundary at which it reached something.
#[derive(Clone)]
pub struct Approach {
    pub case: Arc<Case>,
    pub boundary: usize,
    /// The shares of the test's time, points and requests that it takes, added up.
    pub cost: f64,
}

pub struct Beam<'a> {
    course: &'a Course<'a>,
    theme: Option<FaultKind>,
    /// About what the tour will earn.
    stake: f64,
    walkers: Vec<Walker<'a>>,
    /// For each walker, its promise at the end of the last round.
    promises: Vec<f64>,
    registers: Vec<f64>,
    rng: ChaCha8Rng,
}

impl<'a> Beam<'a> {
    /// So many walkers, of which half follow the `approach` for a while if there is one.
    pub fn new(
        course: &'a Course<'a>,
        valuation: &'a Valuation<'a>,
        size: usize,
        stake: f64,
        approach: Option<&Approach>,
        mut rng: ChaCha8Rng,
    ) -> Self {
        let mut registers = course.spec.model.graph.registers();
        let head_start = rng.random::<f64>().powi(2);
        let shapes = shapes(course, &mut rng);
        let start = |index: usize| {
            let (case, steps) = match approach {
                Some(Approach { case, boundary, .. }) if index % 2 == 1 => {
                    let early =
                        (*boundary as f64 * rng.random::<f64>().powi(EARLY_TURN_POWER)) as usize;
                    (Case::clone(case), (boundary + 1).saturating_sub(early))
                }
                _ => (first_values(course, &shapes, &mut rng), 0),
            };
            let draft = Draft::new(course.space, case, head_start);
            Walker::new(course, valuation, draft, steps, &mut registers).ok()
        };
        let walkers = (0..size).filter_map(start).collect();
        Self {
            course,
            theme: valuation.emphasis.theme,
            stake,
            walkers,
            promises: vec![0.0; size],
            registers,
            rng,
        }
    }

    /// The walker that has earned most by the end of the test, or by the time that `is_stopped`.
    /// A walker for which the specification breaks down is dropped. `None` if all are.
    pub fn finish(mut self, is_stopped: &dyn Fn() -> bool) -> Option<Walker<'a>> {
        let calls = Cell::new(0_u32);
        let has_stopped = Cell::new(false);
        let is_stopped = || {
            if calls.replace(calls.get().wrapping_add(1)).is_multiple_of(STEPS_PER_CLOCK_READING) {
                has_stopped.set(is_stopped());
            }
            has_stopped.get()
        };
        let mut boundary = 0;
        while boundary < self.course.steps && !has_stopped.get() && !self.walkers.is_empty() {
            for index in 0..self.walkers.len() {
                if self.walkers[index].needs_script() {
                    if boundary > 0 {
                        self.select(index);
                    }
                    self.improvise(index, boundary);
                }
            }
            boundary = (boundary + self.course.round).min(self.course.steps);
            self.walkers.retain_mut(|walker| {
                walker.walk(boundary, &mut self.registers, &is_stopped).is_ok()
            });
            self.promises = self.walkers.iter().map(|walker| walker.promise(self.stake)).collect();
        }
        let best = self.best(|_| true)?;
        Some(self.walkers.swap_remove(best))
    }

    /// The first of those with the most promise, among some walkers.
    fn best(&self, is_among: impl Fn(&Walker<'a>) -> bool) -> Option<usize> {
        let among = self.walkers.iter().enumerate().rev().filter(|(_, walker)| is_among(walker));
        among
            .max_by(|a, b| self.promises[a.0].total_cmp(&self.promises[b.0]))
            .map(|(index, _)| index)
    }

    fn best_in_mode_of(&self, index: usize) -> Option<usize> {
        let own = &self.walkers[index].simulation.run;
        self.best(|other| other.simulation.run.modes().eq(own.modes()))
    }

    /// Decides where a walker whose script is over goes on from.
    fn select(&mut self, index: usize) {
        if self.best_in_mode_of(index) == Some(index) && self.rng.random_bool(KEEP_MODE_CHANCE) {
            return;
        }
        let source = if self.rng.random_bool(COPY_LEADER_CHANCE) {
            self.best(|_| true)
        } else {
            let other = below(&mut self.rng, self.walkers.len());
            self.best_in_mode_of(other)
        };
        if let Some(source) = source.filter(|&source| source != index) {
            self.walkers[index] = self.walkers[source].clone();
            self.promises[index] = self.promises[source];
        }
    }

    /// Gives a walker its next script. It may first go back to a recent landmark, to react to that.
    fn improvise(&mut self, index: usize, boundary: usize) {
        let Self { course, theme, registers, rng, .. } = self;
        let [least, most] = match theme {
            Some(FaultKind::Stay) => STAY_PATIENCE,
            Some(FaultKind::Timing | FaultKind::Sequence | FaultKind::Threshold) => QUICK_PATIENCE,
            _ => USUAL_PATIENCE,
        };
        let rank = (index as f64 + rng.random::<f64>()) / self.walkers.len() as f64;
        let patience = (course.steps as f64 * least * (most / least).powf(rank)).ceil() as usize;
        let walker = &mut self.walkers[index];
        let is_recent =
            |own: &Rc<Walker<'_>>| boundary - own.boundary <= course.lengths.pause + course.round;
        let landmark = walker
            .landmark
            .clone()
            .filter(|own| is_recent(own) && rng.random_bool(REACTION_CHANCE));
        let reacts = landmark.is_some();
        if let Some(landmark) = landmark {
            *walker = Walker::clone(&landmark);
            walker.landmark = Some(landmark);
        }
        let mut improviser = Improviser { course, walker, patience, registers, rng };
        let script = if reacts { improviser.reaction() } else { improviser.script(*theme) };
        walker.follow(script);
    }
}

/// A shape for each signal. Jumps are tried most, since they make a situation at once.
fn shapes(course: &Course<'_>, rng: &mut ChaCha8Rng) -> Vec<Shape> {
    let signals = course.space.signals.iter();
    let shapes = signals.map(|limits| {
        let may_jump = limits.shapes.contains(&Shape::Hold) && limits.max_rate.is_infinite();
        let any = pick(rng, &limits.shapes).copied().unwrap_or_default();
        if may_jump && !rng.random_bool(RAMP_CHANCE) { Shape::Hold } else { any }
    });
    shapes.collect()
}

/// A random case without actions, in which the signals that can be steered have only their first point.
fn first_values(course: &Course<'_>, shapes: &[Shape], rng: &mut ChaCha8Rng) -> Case {
    let space = course.space;
    let mut case = random_case(space, rng);
    case.actions.clear();
    let drawn = case.clone();
    for index in course.steered_signals() {
        let value = random_value(&space.signals[index].variable, rng);
        case.signals[index] = Signal::new(shapes[index], vec![(0.0, value)]);
    }
    if !space.is_assumed(&case) {
        for index in course.steered_signals() {
            case.signals[index].points[0].1 = drawn.signals[index].at(0.0);
        }
    }
    case
}
