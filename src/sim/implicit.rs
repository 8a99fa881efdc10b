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

use super::dynamics::Dynamics;
use super::piece::{Piece, Terms, horner};

/// The fractions of a step at which Radau's cubic is solved for, and the one that is added.
const NODES: [f64; 4] = [0.0, 0.155_051_025_721_682_2, 0.644_948_974_278_317_8, 1.0];
const CHECK: f64 = 0.4;
/// The cubic may miss by this many tolerances, since the quartic that is kept is much closer.
const LENIENCE: f64 = 30.0;

pub struct Start<'a> {
    pub time: f64,
    pub states: &'a [f64],
    /// For each state, the size below which it is held to no finer a tolerance.
    pub floors: &'a [f64],
}

/// Takes a step of at most `length`, and returns the length to try next. `None` if no step that is
/// longer than `shortest` will do.
pub fn step(
    flow: &mut impl Dynamics,
    start: &Start<'_>,
    mut length: f64,
    shortest: f64,
    piece: &mut Piece,
) -> Option<f64> {
    let equation = Equation { tolerance: flow.tolerance(), flow: RefCell::new(flow), start };
    while length > shortest {
        let first = equation.solve(length, true)?;
        let inside = equation.solve(CHECK * first.length, false)?;
        (piece.start, piece.end) = (start.time, start.time + first.length);
        piece.states.clear();
        let mut error: f64 = 0.0;
        for (state, &origin) in start.states.iter().enumerate() {
            let [_, a, b, c] = first.at_nodes.each_ref().map(|values| values[state] - origin);
            let (cubic, vanishing) = through([0.0, a, b, c]);
            let miss = inside.at_nodes[3][state] - origin - horner(&cubic, CHECK);
            let size = origin.abs().max((origin + c).abs()).max(start.floors[state]);
            let allowed = LENIENCE * equation.tolerance * size + f64::MIN_POSITIVE;
            error = if miss.is_finite() { error.max(miss.abs() / allowed) } else { f64::INFINITY };
            let weight = miss / horner(&vanishing, CHECK);
            let mut terms: Terms = std::array::from_fn(|k| cubic[k] + weight * vanishing[k]);
            terms[0] = origin;
            piece.states.push(terms);
        }
        length = first.length * (0.9 * error.powf(-0.25)).clamp(0.2, 8.0);
        if error <= 1.0 && piece.length() > 0.0 {
            return Some(length);
        }
    }
    None
}

/// The cubic with these values at the nodes, and the quartic that is 0 at all of them.
fn through(mut values: [f64; 4]) -> (Terms, Terms) {
    let (mut cubic, mut basis): (Terms, Terms) = ([0.0; 5], [1.0, 0.0, 0.0, 0.0, 0.0]);
    for order in 0..4 {
        cubic = std::array::from_fn(|k| cubic[k] + values[order] * basis[k]);
        basis = std::array::from_fn(
            |k| if k > 0 { basis[k - 1] } else { 0.0 } - NODES[order] * basis[k],
        );
        for later in order + 1..4 {
            values[later] = (values[later] - values[order]) / (NODES[later] - NODES[order]);
        }
    }
    (cubic, basis)
}

/// The flow, with time counted from the start of the step.
struct Equation<'a, D> {
    flow: RefCell<&'a mut D>,
    start: &'a Start<'a>,
    tolerance: f64,
}

/// The last step that was taken.
#[derive(Default)]
struct Solved {
    only_one: bool,
    length: f64,
    at_nodes: [Vec<f64>; 4],
}

impl<D: Dynamics> Equation<'_, D> {
    fn size(&self, state: usize) -> f64 {
        let size = self.start.states[state].abs().max(self.start.floors[state]);
        if size > 0.0 { size } else { 1e-100 }
    }

    /// Goes on for `length`, or for `only_one` step of at most that.
    fn solve(&self, length: f64, only_one: bool) -> Option<Solved> {
        let method = RADAU::builder()
            .first_step(length)
            .max_steps(200)
            .mass_storage(MatrixStorage::Identity)
            .build();
        let sizes = (0..self.start.states.len()).map(|state| self.tolerance * self.size(state));
        let absolute: Vec<f64> = sizes.collect();
        let relative = vec![self.tolerance; absolute.len()];
        let mut solved = Solved { only_one, ..Solved::default() };
        let states = self.start.states;
        method
            .solve(self, 0.0, states, length, relative.into(), absolute.into(), Some(&mut solved))
            .ok()?;
        (solved.length > if only_one { 0.0 } else { length * (1.0 - 1e-12) }).then_some(solved)
    }
}

impl<D: Dynamics> FirstOrderSystem for Equation<'_, D> {
    fn derivative(&self, elapsed: f64, states: &[f64], rates: &mut [f64]) {
        self.flow.borrow_mut().rates(self.start.time + elapsed, states, rates);
    }

    // The library's own would nudge every state by at least 1e-8, whatever its unit.
    fn jac(&self, elapsed: f64, states: &[f64], jacobian: &mut Matrix) {
        let (mut nudged, mut here, mut there) = (states.to_vec(), states.to_vec(), states.to_vec());
        self.derivative(elapsed, states, &mut here);
        for (column, &state) in states.iter().enumerate() {
            nudged[column] += f64::EPSILON.sqrt() * state.abs().max(self.size(column));
            self.derivative(elapsed, &nudged, &mut there);
            let nudge = std::mem::replace(&mut nudged[column], state) - state;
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
        if self.only_one { ControlFlag::Interrupt } else { ControlFlag::Continue }
    }
}
