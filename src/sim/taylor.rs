//! The step of an affine flow, for one state: the series of its closed form, the matrix exponential.
//!
//! If the rate is f(x) = A x + b, each term of the series is the one before it times A and the step,
//! over its order. A v is f(x + v) − f(x), so the flow's own program serves at any size.
//! For a few states, `small_matrix` gives the same rates faster.
//!
//! The series is far more accurate than a Runge–Kutta step of as many stages. What limits the step
//! is how well a quartic can follow it, and that allows about twice the length.

use super::dormand_prince::{STAGES, StageRates};
use super::piece::Polynomial;
use crate::expr::DEGREE;

/// The quartic meets the series at the end of the step and at these fractions of it, which keep
/// its error even. At the start it has the slope too, so a state leaves a limit on the right side.
const MEETINGS: [f64; 2] = [0.43, 0.78];
/// s² (s − a) (s − b) (s − 1), with a and b the meetings, has these factors of s², s³ and s⁴…
const VANISHING: [f64; 3] = {
    let [a, b] = MEETINGS;
    [-a * b, a * b + a + b, -(a + b + 1.0)]
};
/// …and is at most this large within the step.
const VANISHING_SIZE: f64 = 0.0047;
/// The terms that are left out count as this share of the last one. That is about right for a step
/// of two time constants, and too much for any that is short enough to be accurate.
const TAIL: f64 = 0.25;

/// The term of the series of an order from 1 on, from the rates of the stages before that one.
#[inline(always)]
fn term(order: usize, step: f64, rates: &StageRates) -> f64 {
    match order {
        1 => step * rates[0],
        _ => step * (1.0 / order as f64) * (rates[order - 1] - rates[0]),
    }
}

/// The state at which a stage is evaluated: the start, and the term of the stage's order.
#[inline(always)]
pub fn stage_state<const STAGE: usize>(start: f64, step: f64, rates: &StageRates) -> f64 {
    if STAGE == 0 { start } else { start + term(STAGE, step, rates) }
}

/// The fraction of the step at which a stage is. Time is a state whose series has only one term.
pub const fn node(stage: usize) -> f64 {
    if stage == 1 { 1.0 } else { 0.0 }
}

/// The state over the whole step, as a polynomial in the fraction of the step, and its largest error
/// anywhere in the step.
#[inline(always)]
pub fn dense_output(start: f64, step: f64, rates: &StageRates) -> (Polynomial, f64) {
    let mut terms: [f64; STAGES + 1] =
        std::array::from_fn(|order| if order == 0 { start } else { term(order, step, rates) });
    let mut error = TAIL * terms[STAGES].abs();
    // The quartic is the remainder of a long division by the vanishing polynomial.
    for order in (DEGREE + 1..=STAGES).rev() {
        let quotient = terms[order];
        for (place, factor) in VANISHING.into_iter().enumerate() {
            terms[order - VANISHING.len() + place] -= quotient * factor;
        }
        error += VANISHING_SIZE * quotient.abs();
    }
    (std::array::from_fn(|order| terms[order]), error)
}

/// As [`super::dormand_prince::last_stages_apart`]. The states count twice, since an accurate step is
/// twice as long here.
#[inline(always)]
pub fn last_stages_apart(rates: &StageRates) -> (f64, f64) {
    (rates[STAGES - 1] - rates[0], 2.0 * term(STAGES - 1, 1.0, rates))
}
