//! Steps of the Radau IIA method, for stiff flows.
//!
//! Radau's own control holds only the end of a step to the tolerance, while guards are located on
//! the curve in between. So a point inside is solved for as well: it checks the curve, and raises
//! its degree to that of the explicit method's.

use std::cell::RefCell;

use ivp::dense::StepInterpolant;
use ivp::ivp::FirstOrderSystem;
use ivp::matrix::{Matrix, MatrixStorage};
use ivp::methods::RADAU;
use ivp::solout::{ControlFlag, SolOut};

use super::bumps;
use super::dynamics::Dynamics;
use super::piece::{Piece, Polynomial, horner, interpolate};

/// The fractions of a step at which Radau's cubic is solved for.
const NODES: [f64; 4] = [0.0, 0.155_051_025_721_682_2, 0.644_948_974_278_317_8, 1.0];
/// The fraction at which the cubic is checked: midway in the widest gap between nodes.
const CHECK: f64 = 0.4;
/// The cubic may miss by this many tolerances, since the quartic that is kept is much closer.
const LENIENCE: f64 = 30.0;
/// The usual step control: aim a little below the tolerance, and limit the factor between steps.
const SAFETY: f64 = 0.9;
const MIN_FACTOR: f64 = 0.2;
const MAX_FACTOR: f64 = 8.0;
/// A step that has passed over a bump is tried again at this fraction of its length.
const BUMP_FACTOR: f64 = 0.5;
/// Reaching the check point should take one Radau step. This many mean that it is failing.
const MAX_RADAU_STEPS: usize = 200;
/// The size of a state that has only ever been 0, since Radau needs a tolerance above 0.
const MIN_SIZE: f64 = 1e-100;
/// A solution that ends within this fraction of its goal has reached it.
const END_ROUNDING: f64 = 1e-12;

/// Where a step starts.
pub struct Start<'a> {
    pub time: f64,
    pub states: &'a [f64],
    /// For each state, the size below which it is held to no finer a tolerance.
    pub floors: &'a [f64],
}

/// Takes a step of at most `length` and writes it to `piece`. Returns the length to try next, or
/// `None` if no step that is longer than `shortest` meets the tolerance.
pub fn step(
    flow: &mut impl Dynamics,
    start: &Start<'_>,
    mut length: f64,
    shortest: f64,
    piece: &mut Piece,
) -> Option<f64> {
    let equation = Equation { tolerance: flow.tolerance(), flow: RefCell::new(flow), start };
    while length > shortest {
        let whole = equation.solve(length, Extent::OneStep)?;
        let part = equation.solve(CHECK * whole.length, Extent::WholeLength)?;
        let error = equation.fit(&whole, &part, piece);
        // The cubic's error goes with the fourth power of the step.
        length = whole.length * (SAFETY * error.powf(-0.25)).clamp(MIN_FACTOR, MAX_FACTOR);
        if error <= 1.0 && piece.length() > 0.0 {
            if !equation.missed_a_bump(piece) {
                return Some(length);
            }
            length = BUMP_FACTOR * whole.length;
        }
    }
    None
}

/// The flow, with time counted from the start of the step.
struct Equation<'a, D> {
    flow: RefCell<&'a mut D>,
    start: &'a Start<'a>,
    tolerance: f64,
}

/// How far Radau goes, given a length.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// One step of at most that length.
    OneStep,
    WholeLength,
}

/// How far Radau got, and the states at the nodes of its last step.
struct Solved {
    extent: Extent,
    length: f64,
    at_nodes: [Vec<f64>; 4],
}

impl<D: Dynamics> Equation<'_, D> {
    fn size(&self, state: usize) -> f64 {
        let size = self.start.states[state].abs().max(self.start.floors[state]);
        if size > 0.0 { size } else { MIN_SIZE }
    }

    fn missed_a_bump(&self, piece: &Piece) -> bool {
        let allowed = |state| self.tolerance * self.size(state);
        bumps::in_implicit_step(*self.flow.borrow_mut(), piece, allowed)
    }

    /// Writes to `piece` the quartics through the nodes of `whole` and the end of `part`. Returns
    /// the cubics' largest miss at that end, in units of what is allowed.
    fn fit(&self, whole: &Solved, part: &Solved, piece: &mut Piece) -> f64 {
        piece.start = self.start.time;
        piece.end = self.start.time + whole.length;
        piece.states.clear();
        let [.., at_check] = &part.at_nodes;
        let mut error: f64 = 0.0;
        for (state, &origin) in self.start.states.iter().enumerate() {
            let [_, a, b, c] = whole.at_nodes.each_ref().map(|values| values[state] - origin);
            let (cubic, vanishing) = interpolate(NODES, [0.0, a, b, c]);
            let miss = at_check[state] - origin - horner(&cubic, CHECK);
            let size = origin.abs().max((origin + c).abs()).max(self.start.floors[state]);
            let allowed = LENIENCE * self.tolerance * size + f64::MIN_POSITIVE;
            error = if miss.is_finite() { error.max(miss.abs() / allowed) } else { f64::INFINITY };
            let weight = miss / horner(&vanishing, CHECK);
            let mut quartic: Polynomial = std::array::from_fn(|k| cubic[k] + weight * vanishing[k]);
            quartic[0] = origin;
            piece.states.push(quartic);
        }
        error
    }

    /// Runs Radau from the start of the step. `None` if it fails or falls short of `extent`.
    fn solve(&self, length: f64, extent: Extent) -> Option<Solved> {
        let method = RADAU::builder()
            .first_step(length)
            .max_steps(MAX_RADAU_STEPS)
            .mass_storage(MatrixStorage::Identity)
            .build();
        let sizes = (0..self.start.states.len()).map(|state| self.tolerance * self.size(state));
        let absolute: Vec<f64> = sizes.collect();
        let relative = vec![self.tolerance; absolute.len()];
        let mut solved = Solved { extent, length: 0.0, at_nodes: Default::default() };
        let states = self.start.states;
        method
            .solve(self, 0.0, states, length, relative.into(), absolute.into(), Some(&mut solved))
            .ok()?;
        let required = match extent {
            Extent::OneStep => 0.0,
            Extent::WholeLength => length * (1.0 - END_ROUNDING),
        };
        (solved.length > required).then_some(solved)
    }
}

impl<D: Dynamics> FirstOrderSystem for Equation<'_, D> {
    fn derivative(&self, elapsed: f64, states: &[f64], rates: &mut [f64]) {
        self.flow.borrow_mut().rates(self.start.time + elapsed, states, rates);
    }

    // The `ivp` crate's own Jacobian would nudge every state by at least 1e-8, whatever its unit.
    fn jac(&self, elapsed: f64, states: &[f64], jacobian: &mut Matrix) {
        let mut nudged = states.to_vec();
        let mut here = vec![0.0; states.len()];
        let mut there = vec![0.0; states.len()];
        self.derivative(elapsed, states, &mut here);
        for (column, &state) in states.iter().enumerate() {
            nudged[column] += f64::EPSILON.sqrt() * state.abs().max(self.size(column));
            self.derivative(elapsed, &nudged, &mut there);
            let nudge = nudged[column] - state;
            nudged[column] = state;
            for (row, (there, here)) in there.iter().zip(&here).enumerate() {
                jacobian[(row, column)] = (there - here) / nudge;
            }
        }
    }
}

impl SolOut for Solved {
    fn solout(
        &mut self,
        from: f64,
        to: &mut f64,
        states: &mut [f64],
        curve: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        let Some(curve) = curve else { return ControlFlag::Continue };
        self.length = *to;
        for (values, node) in self.at_nodes.iter_mut().zip(NODES) {
            values.resize(states.len(), 0.0);
            curve.interpolate(from + node * (*to - from), values);
        }
        match self.extent {
            Extent::OneStep => ControlFlag::Interrupt,
            Extent::WholeLength => ControlFlag::Continue,
        }
    }
}
