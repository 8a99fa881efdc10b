//! How far a nearby run of the specification may be from the run itself.

use std::sync::OnceLock;

use indexmap::IndexMap;

use crate::case::Case;
use crate::closeness::not_negative;
use crate::error::Problem;
use crate::model::{Model, StateKind};
use crate::words;

/// The key of `margin` that is no state.
pub const TIME: &str = "time";

#[derive(Debug, Clone, PartialEq)]
pub struct Margins {
    /// How far an input, an action or a timer may be moved.
    pub time: f64,
    /// For each state of a specification that is a model, how far it may be nudged.
    pub states: Vec<f64>,
}

impl Margins {
    /// A margin of time alone, which is also that of the model's timers.
    pub fn of_time(time: f64, spec: Option<&Model>) -> Self {
        let of_state = |kind| if let StateKind::Timer { rate } = kind { rate * time } else { 0.0 };
        Self { time, states: spec.into_iter().flat_map(Model::state_kinds).map(of_state).collect() }
    }

    /// From the entries of a campaign's `margin`. What they leave out has none.
    pub fn by_name(entries: &IndexMap<String, f64>, spec: Option<&Model>) -> Result<Self, Problem> {
        let states = spec.into_iter().flat_map(|model| &model.variables.states);
        let names: Vec<&str> = states.map(|(name, _)| name.as_str()).collect();
        let mut margins = Self::of_time(entries.get(TIME).copied().unwrap_or(0.0), spec);
        for (name, &margin) in entries {
            not_negative(margin).map_err(|problem| problem.under(&[name]))?;
            match names.iter().position(|own| own == name) {
                Some(place) => margins.states[place] = margin,
                None if name == TIME => {}
                None => {
                    let unknown = words::unknown("state", name, names.iter().chain(&[TIME]));
                    return Err(Problem::at(
                        &[name],
                        format!("{unknown} (only time and the states of a model have margins)"),
                    ));
                }
            }
        }
        Ok(margins)
    }
}

/// Which marginal failures a campaign accepts.
#[derive(Debug, Clone, PartialEq)]
pub enum Acceptance {
    /// They fail. Those within the automatic margins are marked.
    None,
    Auto,
    Within(Margins),
}

/// A campaign's `margin`.
#[derive(Clone)]
pub struct MarginSetting {
    pub acceptance: Acceptance,
    /// Cases that show what is usual for the specification.
    pub samples: Vec<Case>,
    /// Measured on the samples when a test first fails, so that a campaign which passes pays nothing.
    pub automatic: OnceLock<Margins>,
}

impl MarginSetting {
    pub fn new(acceptance: Acceptance, samples: Vec<Case>) -> Self {
        Self { acceptance, samples, automatic: OnceLock::new() }
    }
}
