//! Runs one model on given inputs, with nothing to compare it to.

use crate::case::{Case, Request};
use crate::model::Model;
use crate::sim::{Choices, Halt, Limits, Run, Simulation};
use crate::trace::{Grid, Trace};

pub struct Stimulus {
    pub case: Case,
    pub grid: Grid,
    /// Whether inputs change and actions come at their own times, and not at step boundaries.
    pub is_exact: bool,
    pub choices: Choices,
    pub max_jumps: Option<usize>,
}

pub struct Simulated {
    pub trace: Trace,
    pub halt: Option<Halt>,
    /// The input actions that were not enabled when they came.
    pub ignored: Vec<Request>,
}

pub fn simulate(model: &Model, stimulus: &Stimulus) -> Simulated {
    let mut simulated = Simulated {
        trace: Trace::new(model.interface.outputs.clone()),
        halt: None,
        ignored: Vec::new(),
    };
    simulated.halt = drive(model, stimulus, &mut simulated).err();
    simulated
}

fn drive(
    model: &Model,
    stimulus: &Stimulus,
    Simulated { trace, ignored, .. }: &mut Simulated,
) -> Result<(), Halt> {
    let Stimulus { ref case, grid, is_exact, choices, max_jumps } = *stimulus;
    let due = |request: &Request| {
        if is_exact { request.time } else { grid.time(grid.index_from(request.time)) }
    };
    let mut changes = if is_exact { changes(case) } else { Vec::new() }.into_iter().peekable();
    let (mut requests, mut inputs) = (case.actions.iter().peekable(), Vec::new());
    case.inputs_at(0.0, &mut inputs);
    let limits = Limits { max_jumps, ..Limits::new(grid.step(), case.duration) };
    let mut simulation =
        Simulation::new(Run::new(model, &case.parameters, &inputs, limits)?, choices, &case.delays);
    simulation.settle(trace)?;
    let steps = grid.index_from(case.duration);
    for boundary in 0..=steps {
        let until = if boundary == steps { case.duration } else { grid.time(boundary) };
        loop {
            let now = simulation.run.time();
            if now >= until {
                trace.sample(now, simulation.run.outputs());
            }
            while let Some(request) =
                requests.next_if(|request| due(request) <= now * (1.0 + 1e-14))
            {
                if !simulation.send(&model.interface.input_actions[request.action], trace)? {
                    ignored.push(Request { time: now, ..*request });
                }
            }
            if now >= until {
                break;
            }
            while changes.next_if(|&time| time <= now * (1.0 + 1e-14)).is_some() {}
            case.inputs_at(now, &mut inputs);
            simulation.step(
                &inputs,
                changes
                    .peek()
                    .copied()
                    .filter(|&time| time < until * (1.0 - 1e-14))
                    .unwrap_or(until),
                trace,
            )?;
        }
    }
    Ok(())
}

/// The times at which anything comes in, in order.
fn changes(case: &Case) -> Vec<f64> {
    let mut times: Vec<f64> = case.times().collect();
    times.sort_by(f64::total_cmp);
    times
}
