//! Co-simulation: the FMU moves itself on, and may stop short of where it was asked to go.

use super::api::{Arrival, FmiInstance, StepResult};
use super::setup::Setup;
use crate::adapter::fault::{Fault, FaultKind};

/// The most calls that it may take to reach one goal.
const MOST_CALLS: usize = 100_000;

/// Moves `time` on to `goal`, or to the first event or end before that. It never asks the FMU to
/// pass `stop`, not even by a rounding error.
pub fn advance(
    api: &mut dyn FmiInstance,
    setup: &Setup,
    time: &mut f64,
    goal: f64,
    stop: f64,
) -> Result<Arrival, Fault> {
    let slack = setup.slack(goal);
    let mut longest = f64::INFINITY;
    for _ in 0..MOST_CALLS {
        if goal - *time <= slack {
            *time = goal;
            return Ok(Arrival::Plain);
        }
        let aim = if *time + longest < goal - slack { *time + longest } else { goal };
        let length = step_length(setup, *time, aim, stop);
        match api.do_step(*time, length)? {
            StepResult::Taken(arrival, reached) => {
                let short = reached.filter(|&reached| reached < aim - slack);
                *time = short.map_or(aim, |reached| reached.max(*time));
                if arrival == Arrival::End || (arrival == Arrival::Event && setup.uses_event_mode) {
                    return Ok(arrival);
                }
            }
            StepResult::Discarded(reached) => {
                longest = 0.5 * length;
                let can_retry = setup.capabilities.has_variable_step && longest > slack;
                let reached = reached.filter(|reached| (*time..aim - slack).contains(reached));
                let Some(reached) = reached.filter(|_| can_retry) else {
                    return Err(Fault::crash(
                        "its step returned Discard, and no shorter one helps",
                    ));
                };
                if reached > *time {
                    longest = f64::INFINITY;
                }
                *time = reached;
            }
        }
    }
    Err(Fault::new(FaultKind::Zeno, "the FMU keeps returning before the end of the step"))
}

/// A whole step has the same length each time, where the difference of its ends would vary by
/// rounding. But an event must be reached, and the stop time must not be passed.
fn step_length(setup: &Setup, time: f64, aim: f64, stop: f64) -> f64 {
    let is_whole = (aim - time - setup.step).abs() <= setup.slack(aim);
    let end = time + setup.step;
    let misses_event = setup.uses_event_mode && setup.capabilities.has_variable_step && end < aim;
    if is_whole && end <= stop && !misses_event { setup.step } else { aim.min(stop) - time }
}
