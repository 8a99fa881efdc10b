//! Reads a model's time scales off its equations, so that waves can be drawn at them.

use std::f64::consts::TAU;

use super::eigenvalues::{Complex, eigenvalues};
use crate::expr::{Id, Op, Program, Switch};
use crate::model::{Model, StateKind, Trigger};
use crate::words::rounded;

/// Only so many modes, timers and sampled transitions are looked at, which bounds the cost.
const MOST_OF_A_KIND: usize = 32;
/// The cost of eigenvalues grows with the cube of the states. Any past this many are held fixed.
const MOST_STATES: usize = 64;
/// A derivative is taken over this share of a state's size, or of 1.
const NUDGE: f64 = 1e-6;
/// Time scales that agree to so many digits are one.
const DIGITS: usize = 4;

/// The periods of a model's clocks, the times that its timers and counters run for, and the periods
/// that go with its natural frequencies, in order. Each of `starts` has values for all the model's
/// variables, about which it is linearised.
pub fn time_scales(model: &Model, starts: &[Vec<f64>]) -> Vec<f64> {
    let mut scales = Vec::new();
    for (index, variables) in starts.iter().enumerate() {
        if starts[..index].contains(variables) {
            continue;
        }
        let mut registers = model.graph.registers();
        registers[..variables.len()].copy_from_slice(variables);
        let mut point = OperatingPoint { model, registers };
        let ticks: Vec<Id> = model.clocks.iter().map(|clock| clock.every).collect();
        let ticks = point.values(&ticks);
        scales.extend(point.timeouts(&ticks));
        scales.extend(point.periods_of_filters(&ticks));
        scales.extend(point.periods_of_flows());
        scales.extend(ticks);
    }
    scales.retain(|scale| scale.is_normal() && *scale > 0.0);
    scales.iter_mut().for_each(|scale| *scale = rounded(*scale, DIGITS));
    scales.sort_by(f64::total_cmp);
    scales.dedup();
    scales
}

/// A model with a value for each of its variables.
struct OperatingPoint<'a> {
    model: &'a Model,
    registers: Vec<f64>,
}

impl OperatingPoint<'_> {
    fn values(&mut self, nodes: &[Id]) -> Vec<f64> {
        Program::new(&self.model.graph, nodes).run(&self.model.graph, &mut self.registers);
        nodes.iter().map(|&node| self.registers[node]).collect()
    }

    /// The values of the `nodes` that `program` computes, if one variable had another value.
    fn values_if(&mut self, variable: Id, value: f64, program: &Program, nodes: &[Id]) -> Vec<f64> {
        let own = std::mem::replace(&mut self.registers[variable], value);
        program.run(&self.model.graph, &mut self.registers);
        let values = nodes.iter().map(|&node| self.registers[node]).collect();
        self.registers[variable] = own;
        values
    }

    /// How long each timer, and each counter of ticks, takes between 0 and a value that it is compared
    /// with or reset to.
    fn timeouts(&mut self, ticks: &[f64]) -> Vec<f64> {
        let model = self.model;
        let graph = &model.graph;
        let roots = [model.mode_expressions.concat(), model.outputs.clone()].concat();
        let nodes = graph.needed(&roots, |_| false).into_iter().map(|id| graph.node(id));
        let comparisons = nodes.filter(|node| node.op == Op::Switch(Switch::Sign));
        let differences: Vec<Id> = comparisons.map(|node| node.args()[0]).collect();
        let program = Program::new(graph, &differences);

        let states = model.variables.states.iter().map(|state| state.1).zip(model.state_kinds());
        let counting = states.filter(|&(_, kind)| match kind {
            StateKind::Timer { .. } => true,
            StateKind::Discrete => !ticks.is_empty(),
            StateKind::Continuous => false,
        });
        let time = (model.variables.time, StateKind::Timer { rate: 1.0 });
        let mut timeouts = Vec::new();
        for (state, kind) in counting.take(MOST_OF_A_KIND).chain([time]) {
            let [at_0, at_1] =
                [0.0, 1.0].map(|at| self.values_if(state, at, &program, &differences));
            let resets = model.transitions.iter().flat_map(|transition| &transition.reset.pairs);
            let resets: Vec<Id> =
                resets.filter(|pair| pair.0 == state).map(|pair| pair.1).collect();
            let thresholds = at_0.iter().zip(at_1).map(|(at_0, at_1)| at_0 / (at_1 - at_0));
            for value in thresholds.chain(self.values(&resets)).map(f64::abs) {
                match kind {
                    StateKind::Timer { rate } => timeouts.push(value / rate),
                    _ if value.fract() == 0.0 => {
                        timeouts.extend(ticks.iter().map(|tick| value * tick))
                    }
                    _ => {}
                }
            }
        }
        timeouts
    }

    /// From the poles of the updates that sampled transitions make.
    fn periods_of_filters(&mut self, ticks: &[f64]) -> Vec<f64> {
        let sampled = self.model.transitions.iter().filter_map(|transition| {
            let Trigger::Tick(clock) = transition.trigger else { return None };
            Some((ticks[clock], &transition.reset.pairs))
        });
        let mut periods = Vec::new();
        for (tick, updates) in sampled.take(MOST_OF_A_KIND) {
            periods.extend(self.poles(updates).iter().map(|pole| TAU * tick / pole.ln().size()));
        }
        periods
    }

    /// From the poles of the flows in each mode. Parts go through their modes side by side.
    fn periods_of_flows(&mut self) -> Vec<f64> {
        let model = self.model;
        let most_modes = model.automata.iter().map(|automaton| automaton.modes.len()).max();
        let mut periods = Vec::new();
        for index in 0..most_modes.unwrap_or(1).min(MOST_OF_A_KIND) {
            for automaton in &model.automata {
                if let Some(variable) = automaton.variable {
                    self.registers[variable] = (index % automaton.modes.len()) as f64;
                }
            }
            let flows = &model.modes[index % model.modes.len()].flows;
            periods.extend(self.poles(flows).iter().map(|pole| TAU / pole.size()));
        }
        periods
    }

    /// The eigenvalues of the derivative of some nodes by the states that they are paired with.
    fn poles(&mut self, pairs: &[(Id, Id)]) -> Vec<Complex> {
        let (states, nodes): (Vec<Id>, Vec<Id>) = pairs.iter().copied().take(MOST_STATES).unzip();
        let program = Program::new(&self.model.graph, &nodes);
        let derivatives = |state: Id| {
            let value = self.registers[state];
            let nudge = NUDGE * value.abs().max(1.0);
            // Both nudges are to one side, as a state often starts on a jump in its rate.
            let [near, far] = [nudge, 2.0 * nudge]
                .map(|nudge| self.values_if(state, value + nudge, &program, &nodes));
            let slopes = near.iter().zip(far).map(|(near, far)| (far - near) / nudge);
            slopes.map(|slope| if slope.is_finite() { slope } else { 0.0 }).collect()
        };
        eigenvalues(states.into_iter().map(derivatives).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scales(text: &str) -> Vec<f64> {
        let model = Model::parse(text).unwrap();
        time_scales(&model, &[vec![0.0; model.variables.count()]])
    }

    #[test]
    fn resonances_and_timers_are_found_in_every_mode() {
        let model = "states: { x: 0, v: 0, c: 0 }\noutputs: [x]\ninitial: a\nmodes:\n  \
                     a: { flow: { x: v, v: -(2*pi*50)^2 * x - v, c: 2 } }\n  \
                     b: { flow: { x: -2*pi*x } }\n\
                     transitions: [{ from: a, to: b, guard: c >= 0.6 }]";
        assert_eq!(scales(model), [0.02, 0.3, 1.0]);
    }

    /// The update turns the state by a twentieth of a circle.
    #[test]
    fn ticks_counters_and_sampled_filters_are_found() {
        let model = "parameters: { c: cos(pi/10), s: sin(pi/10) }\nstates: { x: 0, y: 0, n: 0 }\n\
                     outputs: { late: n >= 7 }\nmodes: { on: {} }\n\
                     transitions: [{ every: 0.01, reset: { x: c*x - s*y, y: s*x + c*y, n: n + 1 } }]";
        let found = scales(model);
        assert!([0.01, 0.07, 0.2].iter().all(|scale| found.contains(scale)), "{found:?}");
    }
}
