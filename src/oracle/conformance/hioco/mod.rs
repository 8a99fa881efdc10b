//! The operators that the exact relation hioco is made of.
//!
//! An implementation I conforms to a specification S if, after every trace t of S,
//!
//! - `out(I after t) ⊆ out(S after t)`, and
//! - `infilter(traj(I after t), traj(S after t)) ⊆ traj(S after t)`.
//!
//! A campaign with `relation: hioco` tests this on generated traces. The functions here answer for
//! one trace, which is a list of trajectories and actions. They start from the model's initial state,
//! and keep the set of all states that each step and any hidden transitions can lead to. A state is
//! *agile* if time can pass in it. Times and values count as equal if they differ by at most a
//! millionth of their size.
//!
//! ```
//! use hyconform::Model;
//! use hyconform::hioco::{Out, Step, Trajectory, after, out};
//!
//! let thermostat = Model::load("campaigns/models/thermostat.yaml")?;
//! let heating = |time| [Step::Trajectory(Trajectory::new(time))];
//! // It reaches 18 degrees at ln 7.5, and may then switch off or go on.
//! assert_eq!(out(&after(&thermostat, &[], &heating(1.0))?), [Out::Xi].into());
//! let allowed = out(&after(&thermostat, &[], &heating(7.5_f64.ln()))?);
//! assert_eq!(allowed, [Out::Action("OFF".into()), Out::Xi].into());
//! # Ok::<(), hyconform::Error>(())
//! ```

mod closure;
mod states;
mod trajectory;

pub use states::States;
pub use trajectory::Trajectory;

use std::collections::BTreeSet;
use std::fmt;

use crate::error::{Error, Result};
use crate::model::Model;
use crate::words::printable;

/// One part of a trace.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// Time passes.
    Trajectory(Trajectory),
    /// An input or an output action is taken.
    Action(String),
}

/// What a state can do of its own accord.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Out {
    /// Take an output action.
    Action(String),
    /// Let time pass: the paper's ξ.
    Xi,
}

impl fmt::Display for Out {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Out::Action(name) => f.write_str(&printable(name)),
            Out::Xi => f.write_str("ξ (time passes)"),
        }
    }
}

/// The states that a model can be in after a trace. There are none if it does not have the trace.
/// Ranged parameters that are not given are nominal.
///
/// A hidden transition with `urgent: false` may fire at infinitely many times. Those tried are the
/// ends of its window, and every time that a trajectory names.
///
/// # Errors
/// If a name is not the model's, or its initial state has no value.
pub fn after<'m>(
    model: &'m Model,
    parameters: &[(&str, f64)],
    trace: &[Step],
) -> Result<States<'m>> {
    let first = match trace.first() {
        Some(Step::Trajectory(trajectory)) => Some(trajectory),
        _ => None,
    };
    let start = States::start(model, parameters, first);
    let states = trace.iter().fold(start, |states, step| match step {
        Step::Trajectory(trajectory) => states?.after_trajectory(trajectory),
        Step::Action(name) => states?.after_action(name),
    });
    states.map_err(|cause| Error::in_file(&model.path, cause))
}

/// The output actions that any of the states enables, and ξ if any is agile.
pub fn out(states: &States<'_>) -> BTreeSet<Out> {
    let actions = states.output_actions().into_iter().map(Out::Action);
    actions.chain(states.is_agile().then_some(Out::Xi)).collect()
}

/// The trajectories that the states afford under the inputs of `stimulus`, for all its duration.
/// Each has every output at every time that `stimulus` names, and at its end.
///
/// # Errors
/// If a name is not the model's.
pub fn traj(states: &States<'_>, stimulus: &Trajectory) -> Result<Vec<Trajectory>> {
    states.trajectories(stimulus).map_err(Error::input)
}

/// The implementation's trajectories whose inputs are those of one of the specification's. Only
/// these are judged, so that a specification may be partial.
pub fn infilter(implementation: &[Trajectory], specification: &[Trajectory]) -> Vec<Trajectory> {
    let is_specified =
        |own: &&Trajectory| specification.iter().any(|other| own.has_inputs_of(other));
    implementation.iter().filter(is_specified).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(switch: &str) -> Model {
        Model::parse(&format!(
            "inputs: {{ u: {{ range: [0, 2] }} }}\nstates: {{ x: 0 }}\noutputs: [x]\nactions: {{ inputs: [BACK], outputs: [TURN] }}\n\
             modes: {{ up: {{ flow: {{ x: u }}, invariant: x <= 2 }}, down: {{ flow: {{ x: -1 }} }} }}\n\
             transitions: [{{ from: up, to: down, {switch} }}, {{ from: down, to: up, action: BACK }}]"
        ))
        .unwrap()
    }

    fn rising(time: f64) -> Step {
        Step::Trajectory(Trajectory::new(time).input(0.0, "u", 1.0))
    }

    #[test]
    fn out_has_xi_only_while_time_can_pass() {
        let model = model("action: TURN, guard: x >= 1, urgent: false");
        let turn = || Out::Action("TURN".into());
        let out_after = |trace: &[Step]| Vec::from_iter(out(&after(&model, &[], trace).unwrap()));
        assert_eq!(out_after(&[rising(0.99)]), [Out::Xi]);
        assert_eq!(out_after(&[rising(1.0)]), [turn(), Out::Xi]);
        assert_eq!(out_after(&[rising(2.0)]), [turn()]);
        assert_eq!(out_after(&[rising(2.01)]), []);
        assert_eq!(out_after(&[rising(2.0), Step::Action("TURN".into())]), [Out::Xi]);
        assert_eq!(out_after(&[rising(0.5), Step::Action("BACK".into())]), []);
    }

    #[test]
    fn outputs_tell_which_way_a_hidden_choice_went() {
        let model = model("guard: x >= 1, urgent: false");
        let modes = |x| {
            let observed = Trajectory::new(1.5).input(0.0, "u", 1.0).output(1.5, "x", x);
            Vec::from_iter(after(&model, &[], &[Step::Trajectory(observed)]).unwrap().modes())
        };
        assert_eq!(modes(0.5), ["down"]);
        assert_eq!(modes(1.5), ["down", "up"]);
        assert!(modes(1.6).is_empty());
    }

    #[test]
    fn a_tick_reads_the_inputs_of_its_own_instant_and_shows_its_action() {
        let model = Model::parse(
            "inputs: { u: }\nstates: { held: 0 }\noutputs: [held]\nactions: { outputs: [HIGH] }\n\
             transitions: [{ every: 1, reset: { held: u } }, { every: 1, guard: u > 5, action: HIGH }]",
        )
        .unwrap();
        let out_after = |trace: &[Step]| Vec::from_iter(out(&after(&model, &[], trace).unwrap()));
        let stepped =
            |duration, u| Trajectory::new(duration).input(0.0, "u", 1.0).input(1.0, "u", u);
        let showing = |held| [Step::Trajectory(stepped(1.5, 2.0).output(1.5, "held", held))];
        assert_eq!(out_after(&showing(2.0)), [Out::Xi]);
        assert_eq!(out_after(&showing(1.0)), []);
        let high = || Step::Trajectory(stepped(1.0, 6.0));
        assert_eq!(out_after(&[high()]), [Out::Action("HIGH".into())]);
        assert_eq!(out_after(&[high(), Step::Action("HIGH".into())]), [Out::Xi]);
        assert_eq!(out_after(&[Step::Trajectory(stepped(1.5, 6.0))]), []);
    }

    #[test]
    fn only_trajectories_whose_inputs_are_specified_are_judged() {
        let partial = model("action: TURN, guard: x >= 2");
        let total = model("guard: x >= 2");
        let afforded = |model| {
            let states = after(model, &[], &[]).unwrap();
            [0.5, 2.0]
                .map(|u| traj(&states, &Trajectory::new(2.0).input(0.0, "u", u)).unwrap())
                .concat()
        };
        let specified = afforded(&partial);
        let implemented = afforded(&total);
        let ends: Vec<f64> = implemented
            .iter()
            .flat_map(|t| t.outputs().filter(|o| o.0 == 2.0).map(|o| o.2))
            .collect();
        assert!(ends.len() == 2 && ends.iter().all(|x| (x - 1.0).abs() < 1e-9), "{ends:?}");
        let judged = infilter(&implemented, &specified);
        assert!(judged.len() == 1 && judged[0].is_like(&specified[0]));
    }
}
