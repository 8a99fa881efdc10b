//! The formulas of the Dormand–Prince 5(4) method, for one state.

use super::piece::Polynomial;

pub const STAGES: usize = 7;
/// The fraction of the step at which each stage is.
pub const NODES: [f64; STAGES] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
/// The weights of stages 2 onwards. They multiply differences from stage 1, whose own weight then
/// follows from the rest; that way a constant rate is integrated exactly.
const WEIGHTS: [&[f64]; STAGES] = [
    &[],
    &[],
    &[9.0 / 40.0],
    &[-56.0 / 15.0, 32.0 / 9.0],
    &[-25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[-355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
/// The weights of the error estimate, and of the quartic term of the dense output.
const ERROR: [f64; STAGES - 1] =
    [0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339_200.0, 22.0 / 525.0, -1.0 / 40.0];
const DENSE: [f64; STAGES - 1] = [
    0.0,
    87_487_479_700.0 / 32_700_410_799.0,
    -10_690_763_975.0 / 1_880_347_072.0,
    701_980_252_875.0 / 199_316_789_632.0,
    -1_453_857_185.0 / 822_651_844.0,
    69_997_945.0 / 29_380_423.0,
];

/// One state's rate at each stage.
pub type StageRates = [f64; STAGES];

/// The state at which a stage is evaluated, from the rates of the stages before it. With the stage
/// a constant, its sum is unrolled.
#[inline(always)]
pub fn stage_state<const STAGE: usize>(start: f64, step: f64, rates: &StageRates) -> f64 {
    let Some((newest, older)) = WEIGHTS[STAGE].split_last() else {
        return start + step * NODES[STAGE] * rates[0];
    };
    // The newest rate comes in last, so that the rest need not wait for it.
    start
        + step * (NODES[STAGE] * rates[0] + weighted(older, rates))
        + step * newest * (rates[STAGE - 1] - rates[0])
}

/// The state over the whole step, as a polynomial in the fraction of the step.
#[inline(always)]
pub fn dense_output(start: f64, step: f64, rates: &StageRates) -> Polynomial {
    let beyond_tangent = step * weighted(WEIGHTS[STAGES - 1], rates);
    let change_of_slope = step * (rates[STAGES - 1] - rates[0]);
    let quartic = step * weighted(&DENSE, rates);
    [
        start,
        step * rates[0],
        3.0 * beyond_tangent - change_of_slope + quartic,
        change_of_slope - 2.0 * (beyond_tangent + quartic),
        quartic,
    ]
}

/// The size of the difference between the results of order 5 and of order 4.
#[inline(always)]
pub fn error_estimate(step: f64, rates: &StageRates) -> f64 {
    (step * weighted(&ERROR, rates)).abs()
}

/// The difference between the rates of the last two stages, which are at one time, and that between
/// their states, divided by the step.
#[inline(always)]
pub fn last_stages_apart(rates: &StageRates) -> (f64, f64) {
    let states = weighted(WEIGHTS[STAGES - 1], rates) - weighted(WEIGHTS[STAGES - 2], rates);
    (rates[STAGES - 1] - rates[STAGES - 2], states)
}

#[inline(always)]
fn weighted(weights: &[f64], rates: &StageRates) -> f64 {
    weights.iter().zip(&rates[1..]).map(|(weight, rate)| weight * (rate - rates[0])).sum()
}
