//! The `generate` section of a campaign: the user's limits on the cases that are generated.

use indexmap::IndexMap;
use serde::Deserialize;

use super::yaml::{Form, OneOrMore, Text};
use crate::case::{ActionSpace, DEFAULT_COUNT, GROWN_COUNT, Shape, SignalSpace, Space};
use crate::error::Problem;
use crate::trace::{Grid, Interface, Kind, Variable};
use crate::words::{exact, quoted};

/// The limit on the points of a signal and on the count of an action. It keeps a mistyped number
/// from filling the memory.
const MAX_COUNT: usize = 100_000;

/// The `generate` section of a campaign.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct GenerateFile {
    parameters: IndexMap<String, ParameterFile>,
    signals: IndexMap<String, SignalFile>,
    actions: IndexMap<String, ActionFile>,
    /// The least time between any two sendings of input actions.
    min_gap: f64,
    /// Formulas over inputs and parameters that every case keeps: one, a list, or a map by name.
    assume: Option<Form<OneOrMore, IndexMap<String, Text>>>,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
struct ActionFile {
    max_count: Option<usize>,
    /// The least time between two sendings of this action.
    min_gap: f64,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
struct ParameterFile {
    range: (f64, f64),
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
struct SignalFile {
    range: Option<(f64, f64)>,
    shape: Option<Shape>,
    points: Option<usize>,
    max_rate: Option<f64>,
    /// The least time between two changes.
    min_dwell: Option<f64>,
    /// Points lie only at multiples of this time.
    every: Option<f64>,
}

impl GenerateFile {
    /// The cases of an interface that are within these limits. The caller adds the assumptions.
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
        let signals = self.signals(interface, grid, duration)?;
        Ok(Space {
            grid,
            duration,
            parameters,
            signals,
            actions,
            has_delays: false,
            min_gap: checked_gap(self.min_gap)?,
            assumptions: None,
            time_scales: Vec::new(),
        })
    }

    /// The key and the text of each formula of `assume`. Those of a list have their index as key.
    pub fn assumptions(&self) -> Vec<(String, &str)> {
        match &self.assume {
            None => Vec::new(),
            Some(Form::Short(OneOrMore(texts))) => {
                texts.iter().enumerate().map(|(index, text)| (index.to_string(), &**text)).collect()
            }
            Some(Form::Full(named)) => {
                named.iter().map(|(name, text)| (name.clone(), &*text.0)).collect()
            }
        }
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

    /// Whether it says anything of this input.
    pub fn has_signal(&self, name: &str) -> bool {
        self.signals.contains_key(name)
    }

    fn signals(
        &self,
        interface: &Interface,
        grid: Grid,
        duration: f64,
    ) -> Result<Vec<SignalSpace>, Problem> {
        let signals = interface.inputs.iter().map(|input| {
            let file = self.signals.get(&input.name).cloned().unwrap_or_default();
            file.build(input, grid, duration).map_err(|p| p.under(&["signals", &input.name]))
        });
        signals.collect()
    }

    fn actions(&self, interface: &Interface) -> Result<Vec<ActionSpace>, Problem> {
        let mut actions = vec![ActionFile::default().build()?; interface.input_actions.len()];
        for (name, file) in &self.actions {
            let keys = ["actions", name];
            let index =
                interface.input_action_position(name).map_err(|cause| Problem::at(&keys, cause))?;
            actions[index] = file.build().map_err(|p| p.under(&keys))?;
        }
        Ok(actions)
    }
}

impl ActionFile {
    fn build(self) -> Result<ActionSpace, Problem> {
        let max_count = self.max_count.unwrap_or(GROWN_COUNT);
        if max_count > MAX_COUNT {
            return Err(Problem::at(&["max_count"], format!("the limit is {MAX_COUNT}")));
        }
        let usual_count = self.max_count.unwrap_or(DEFAULT_COUNT);
        Ok(ActionSpace { max_count, usual_count, min_gap: checked_gap(self.min_gap)? })
    }
}

fn checked_gap(gap: f64) -> Result<f64, Problem> {
    if gap >= 0.0 { Ok(gap) } else { Err(Problem::at(&["min_gap"], "a gap cannot be negative")) }
}

impl SignalFile {
    fn build(&self, input: &Variable, grid: Grid, duration: f64) -> Result<SignalSpace, Problem> {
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
        if self.points.is_some_and(|points| !(1..=MAX_COUNT).contains(&points)) {
            let cause = format!("a signal has from 1 to {MAX_COUNT} points");
            return Err(Problem::at(&["points"], cause));
        }
        let max_rate = self.max_rate.unwrap_or(f64::INFINITY);
        if max_rate < 0.0 {
            return Err(Problem::at(&["max_rate"], "a rate limit cannot be negative"));
        }
        let every = self.steps_of_every(grid, duration)?;
        let dwell = self.steps_of_dwell(grid, duration)?.next_multiple_of(every);
        let (waves, mut shapes): (Vec<_>, Vec<_>) =
            self.shapes(input.kind)?.into_iter().partition(|shape| shape.is_wave());
        let mut points = self.points;
        if shapes.is_empty() {
            shapes.push(Shape::Hold);
            points = Some(1);
        } else if self.every.is_some() {
            // A ramp also needs the point at which its last stretch ends.
            let stretches = grid.index_until(duration).div_ceil(every);
            let places = stretches + usize::from(shapes != [Shape::Hold]);
            points = points.or(Some(places.clamp(1, MAX_COUNT)));
        }
        let max_points = points.unwrap_or(GROWN_COUNT);
        let usual_points = points.unwrap_or(DEFAULT_COUNT);
        Ok(SignalSpace {
            variable,
            grid,
            duration,
            shapes,
            waves,
            max_points,
            usual_points,
            max_rate,
            dwell,
            wave_dwell: 0.0,
            every,
        })
    }

    /// The shape that is named, or else all that suit the kind and the limits. Limits on points leave
    /// no room for waves, which have none.
    fn shapes(&self, kind: Kind) -> Result<Vec<Shape>, Problem> {
        let limits_points = self.points.is_some() || self.every.is_some();
        if let Some(shape) = self.shape {
            let wrong = |cause: String| Problem::at(&["shape"], cause);
            shape.check(kind, self.points.unwrap_or(DEFAULT_COUNT)).map_err(wrong)?;
            if shape.is_wave() && limits_points {
                return Err(wrong(
                    "a wave has no points, so it takes no `points` or `every`".into(),
                ));
            }
            return Ok(vec![shape]);
        }
        let mut shapes = vec![Shape::Hold, Shape::Linear, Shape::Smooth];
        shapes.extend(Shape::WAVES.into_iter().filter(|_| !limits_points));
        if kind == Kind::Real && self.max_rate.is_some_and(f64::is_finite) {
            shapes.retain(|shape| !shape.jumps());
        } else if kind != Kind::Real || self.min_dwell.is_some_and(|dwell| dwell > 0.0) {
            shapes.retain(|shape| shape.jumps());
        }
        Ok(shapes)
    }

    fn steps_of_every(&self, grid: Grid, duration: f64) -> Result<usize, Problem> {
        let Some(every) = self.every else { return Ok(1) };
        let steps = grid.index_from(every);
        if every > 0.0 && every <= duration && steps == grid.index_until(every) {
            return Ok(steps);
        }
        let step = exact(grid.step());
        let cause = format!("this is a multiple of the step ({step}), up to the duration");
        Err(Problem::at(&["every"], cause))
    }

    fn steps_of_dwell(&self, grid: Grid, duration: f64) -> Result<usize, Problem> {
        let dwell = self.min_dwell.unwrap_or(0.0);
        if dwell >= 0.0 {
            // Any dwell past the duration means a constant.
            Ok(grid.index_from(dwell.min(2.0 * duration)).max(1))
        } else {
            Err(Problem::at(&["min_dwell"], "a dwell time cannot be negative"))
        }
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
