//! The `generate` section of a campaign: the user's limits on the cases that are generated.

use indexmap::IndexMap;
use serde::Deserialize;

use crate::case::{ActionSpace, DEFAULT_COUNT, Shape, SignalSpace, Space};
use crate::error::Problem;
use crate::trace::{Grid, Interface, Kind, Variable};
use crate::words::quoted;

/// The limit on the points of a signal and on the count of an action. It keeps a mistyped number
/// from filling the memory.
const MAX_COUNT: usize = 100_000;

/// The `generate` section of a campaign.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct GenerateFile {
    parameters: IndexMap<String, ParameterFile>,
    signals: IndexMap<String, SignalFile>,
    actions: IndexMap<String, ActionSpace>,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
struct ParameterFile {
    range: (f64, f64),
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
struct SignalFile {
    range: Option<(f64, f64)>,
    shape: Option<Shape>,
    points: Option<usize>,
    max_rate: Option<f64>,
}

impl GenerateFile {
    /// The cases of an interface that are within these limits.
    pub fn build(
        &self,
        interface: &Interface,
        grid: Grid,
        duration: f64,
    ) -> Result<Space, Problem> {
        let parameters = self.parameters(interface)?;
        for name in self.signals.keys() {
            Variable::position(&interface.inputs, "input", name)
                .map_err(|cause| Problem::at(&["signals", name], cause))?;
        }
        let actions = self.actions(interface)?;
        let signals = self.signals(interface)?;
        Ok(Space { grid, duration, parameters, signals, actions, has_delays: false })
    }

    fn parameters(&self, interface: &Interface) -> Result<Vec<Variable>, Problem> {
        let mut parameters = interface.parameters.clone();
        for (name, file) in &self.parameters {
            let keys = ["parameters", name];
            let index = Variable::position(&parameters, "ranged parameter", name)
                .map_err(|cause| Problem::at(&keys, cause))?;
            parameters[index] =
                narrowed(&parameters[index], file.range).map_err(|p| p.under(&keys))?;
        }
        Ok(parameters)
    }

    fn signals(&self, interface: &Interface) -> Result<Vec<SignalSpace>, Problem> {
        let signals = interface.inputs.iter().map(|input| {
            let file = self.signals.get(&input.name).cloned().unwrap_or_default();
            file.build(input).map_err(|p| p.under(&["signals", &input.name]))
        });
        signals.collect()
    }

    fn actions(&self, interface: &Interface) -> Result<Vec<ActionSpace>, Problem> {
        let mut actions = vec![ActionSpace::default(); interface.input_actions.len()];
        for (name, space) in &self.actions {
            let index = interface
                .input_action_position(name)
                .map_err(|cause| Problem::at(&["actions", name], cause))?;
            if space.max_count > MAX_COUNT {
                let cause = format!("the limit is {MAX_COUNT}");
                return Err(Problem::at(&["actions", name, "max_count"], cause));
            }
            if space.min_gap < 0.0 {
                return Err(Problem::at(&["actions", name, "min_gap"], "a gap cannot be negative"));
            }
            actions[index] = *space;
        }
        Ok(actions)
    }
}

impl SignalFile {
    fn build(&self, input: &Variable) -> Result<SignalSpace, Problem> {
        let variable = match self.range {
            Some(range) => narrowed(input, range)?,
            None => input.clone(),
        };
        if !variable.is_bounded() {
            return Err(Problem::new(format!(
                "the input {} has no `range`; give it one here or where it is declared",
                quoted(&input.name)
            )));
        }
        let max_points = self.points.unwrap_or(DEFAULT_COUNT);
        if !(1..=MAX_COUNT).contains(&max_points) {
            let cause = format!("a signal has from 1 to {MAX_COUNT} points");
            return Err(Problem::at(&["points"], cause));
        }
        let max_rate = self.max_rate.unwrap_or(f64::INFINITY);
        if max_rate < 0.0 {
            return Err(Problem::at(&["max_rate"], "a rate limit cannot be negative"));
        }
        let shapes = match self.shape {
            Some(shape) => vec![shape],
            None if input.kind != Kind::Real => vec![Shape::Hold],
            None if max_rate.is_finite() => vec![Shape::Linear, Shape::Smooth],
            None => vec![Shape::Hold, Shape::Linear, Shape::Smooth],
        };
        shapes[0].check(input.kind, max_points).map_err(|cause| Problem::at(&["shape"], cause))?;
        Ok(SignalSpace { variable, shapes, max_points, max_rate })
    }
}

/// The variable with a range that must lie inside its own. The nominal value moves into that range.
fn narrowed(variable: &Variable, (low, high): (f64, f64)) -> Result<Variable, Problem> {
    for end in [low, high] {
        variable.check(end).map_err(|cause| Problem::at(&["range"], cause))?;
    }
    if low > high || !(high - low).is_finite() {
        return Err(Problem::at(&["range"], "a range is [lowest, highest]"));
    }
    Ok(Variable { low, high, nominal: variable.nominal.clamp(low, high), ..variable.clone() })
}

#[cfg(test)]
impl Space {
    /// From the input sections of a model, and a `generate` section.
    pub fn parse(inputs: &str, generate: &str, step: f64, duration: f64) -> Self {
        let model = format!("{inputs}\noutputs: []\nmodes: {{ run: }}");
        let model = crate::model::Model::parse(&model).unwrap();
        let document = super::yaml::Document::parse("generate".as_ref(), generate).unwrap();
        let file: GenerateFile = document.read().unwrap();
        file.build(&model.interface, Grid::new(step).unwrap(), duration).unwrap()
    }
}
