//! The small changes that make a run of the specification a nearby one.

use crate::case::{Case, Shape, Signal};
use crate::oracle::conformance::reference::Nudge;
use crate::trace::Grid;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Move {
    /// Makes inputs come so many steps later, or earlier if that is negative.
    Shift {
        inputs: Inputs,
        steps: isize,
    },
    Nudge(Nudge),
    /// Reads the inputs as code in single precision does.
    SinglePrecision,
}

impl Move {
    pub fn opposite(self) -> Self {
        match self {
            Self::Shift { inputs, steps } => Self::Shift { inputs, steps: -steps },
            Self::Nudge(nudge) => Self::Nudge(Nudge { amount: -nudge.amount, ..nudge }),
            Self::SinglePrecision => self,
        }
    }
}

/// Some of the points and actions of a case.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Inputs {
    All,
    Signal(usize),
    /// The points at which a held signal goes up, and those at which it goes down.
    Rises(usize),
    Falls(usize),
    Point {
        signal: usize,
        point: usize,
    },
    /// Every sending of one action, and one sending by its place in the case.
    Action(usize),
    Sending(usize),
}

impl Inputs {
    fn has_point(self, signal: usize, point: usize, points: &[(f64, f64)]) -> bool {
        let change = || points[point].1 - points[point.saturating_sub(1)].1;
        match self {
            Self::All => true,
            Self::Signal(own) => own == signal,
            Self::Rises(own) => own == signal && change() > 0.0,
            Self::Falls(own) => own == signal && change() < 0.0,
            _ => self == Self::Point { signal, point },
        }
    }

    fn has_sending(self, place: usize, action: usize) -> bool {
        [Self::All, Self::Action(action), Self::Sending(place)].contains(&self)
    }
}

/// The same inputs for so many steps, with points in place of square waves and bounce, so that each
/// edge can move on its own.
pub fn with_edges_as_points(mut case: Case, grid: Grid, steps: usize) -> Case {
    for signal in &mut case.signals {
        if signal.wave.is_some_and(|wave| wave.shape.jumps()) {
            *signal = signal.held_points(grid, steps);
        }
    }
    case
}

/// The case with the shifts among `moves`. However many of them it has, nothing moves by over `most_steps`.
pub fn shifted(case: &Case, moves: &[Move], grid: Grid, most_steps: isize) -> Case {
    let shift_of = |is_among: &dyn Fn(Inputs) -> bool| {
        let steps = moves.iter().map(|&own| match own {
            Move::Shift { inputs, steps } if is_among(inputs) => steps,
            _ => 0,
        });
        steps.sum::<isize>().clamp(-most_steps, most_steps) as f64 * grid.step()
    };
    let mut moved = case.clone();
    for (index, (signal, original)) in moved.signals.iter_mut().zip(&case.signals).enumerate() {
        if signal.wave.is_some() {
            let shift = shift_of(&|inputs| [Inputs::All, Inputs::Signal(index)].contains(&inputs));
            signal.times_mut().for_each(|time| *time += shift);
        }
        shift_points(signal, original, grid, |point| {
            shift_of(&|inputs| inputs.has_point(index, point, &original.points))
        });
    }
    let last = grid.time(grid.index_until(case.duration));
    // Both sides are told of the actions in one order, so that is no matter of timing.
    let mut earliest = 0.0;
    for (place, request) in moved.actions.iter_mut().enumerate() {
        let shift = shift_of(&|inputs| inputs.has_sending(place, request.action));
        request.time = grid.nearest(request.time + shift).min(last).max(earliest);
        earliest = request.time;
    }
    moved
}

/// The points keep their order, and a step between them, so that no pulse is lost.
fn shift_points(
    signal: &mut Signal,
    original: &Signal,
    grid: Grid,
    shift_of: impl Fn(usize) -> f64,
) {
    // A held signal has its first value from the start, whereas a ramp may start late or early.
    let first = usize::from(signal.shape == Shape::Hold);
    for point in first..signal.points.len() {
        let time = original.points[point].0 + shift_of(point);
        let earliest = point.checked_sub(1).map_or(f64::NEG_INFINITY, |before| {
            let gap = original.points[point].0 - original.points[before].0;
            signal.points[before].0 + gap.min(grid.step())
        });
        signal.points[point].0 = on_boundary_if_near(time.max(earliest), grid);
    }
}

/// Sums of steps miss a boundary by rounding, which would put a point in another step.
fn on_boundary_if_near(time: f64, grid: Grid) -> f64 {
    const NEAR: f64 = 1e-6;
    let boundary = grid.nearest(time);
    if (time - boundary).abs() < NEAR * grid.step() { boundary } else { time }
}

pub fn nudges(moves: &[Move]) -> Vec<Nudge> {
    moves
        .iter()
        .filter_map(|&own| if let Move::Nudge(nudge) = own { Some(nudge) } else { None })
        .collect()
}
