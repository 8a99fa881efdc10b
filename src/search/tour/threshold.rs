//! Finds the values of an input at which a switch flips, without running the model.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::search::coverage::hash;
use crate::search::hypotheses::{Sites, WatchedSwitch};
use crate::search::rng::{below, pick};
use crate::sim::Run;
use crate::trace::{Kind, Variable};
use crate::words;

/// So many halvings place a threshold to well within `HAIR`.
const HALVINGS: usize = 26;
/// A value at a threshold is this share of the range from it, which is well above rounding errors.
const HAIR: f64 = 2e-6;
/// A value that is merely near a threshold is between these shares of the range from it.
const NEAR: [f64; 2] = [0.003, 0.15];
/// A number of so many significant digits may be a threshold that someone wrote.
const ROUND_DIGITS: usize = 3;

/// A value of an input at or near one of its thresholds, given the state of a run. With it comes a
/// key for the threshold and the side, if it is a hair away. `None` if the search finds no threshold.
pub fn near_threshold(
    sites: &Sites<'_>,
    run: &Run<'_>,
    signal: usize,
    variable: &Variable,
    registers: &mut [f64],
    rng: &mut ChaCha8Rng,
) -> Option<(f64, Option<u64>)> {
    let input = sites.model.variables.inputs[signal];
    let readers = sites.switches.iter().filter(|switch| switch.program.leaves().contains(&input));
    let switch: &WatchedSwitch = pick(rng, &Vec::from_iter(readers))?;
    registers[..run.variables().len()].copy_from_slice(run.variables());
    let mut switch_at = |value: f64| {
        registers[input.index()] = value;
        switch.program.run(&sites.model.graph, registers);
        registers[switch.node.index()]
    };

    let width = variable.high - variable.low;
    // Where both ends of the range are on one side, as those of a band are, the start lies between.
    let differs_at_ends = switch_at(variable.low) != switch_at(variable.high);
    let mut inner = variable.low + if differs_at_ends { 0.0 } else { width * rng.random::<f64>() };
    let start = switch_at(inner);
    let ends =
        if rng.random() { [variable.low, variable.high] } else { [variable.high, variable.low] };
    let mut outer = ends.into_iter().find(|&end| (switch_at(end) - start).abs() >= 1.0)?;
    // Each breakpoint of a table is as likely, however narrow its cells are.
    let flips = ((switch_at(outer) - start).abs() * rng.random::<f64>()).floor();
    for _ in 0..HALVINGS {
        let middle = 0.5 * (inner + outer);
        if (switch_at(middle) - start).abs() <= flips { inner = middle } else { outer = middle }
    }

    let side = below(rng, 3) as f64 - 1.0;
    let is_whole = variable.kind != Kind::Real;
    if !is_whole && (!switch.is_exact || rng.random()) {
        let distance = width * NEAR[0] * (NEAR[1] / NEAR[0]).powf(rng.random());
        let value = if rng.random() { inner + distance } else { inner - distance };
        return Some((variable.nearest(value), None));
    }
    let hair = if is_whole { 1.0 } else { HAIR * width };
    let round = [0.0, words::rounded(inner, ROUND_DIGITS)]
        .into_iter()
        .find(|round| (round - inner).abs() < 0.1 * hair);
    let value = match round {
        Some(round) => round + side * hair,
        None => inner + hair.copysign(side),
    };
    let value = variable.nearest(value);
    let around = [value - hair, value, value + hair].map(|value| switch_at(value).to_bits());
    let edge = hash(around.into_iter().chain([switch.node.index() as u64]));
    Some((value, Some(edge).filter(|_| !is_whole)))
}
