//! What "close" means for one comparison: tolerances and options.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::yaml::{Form, Problem};
use crate::trace::Output;
use crate::words::{self, exact, quoted};

/// Under hioco, values may differ by this fraction of their size, and times by this fraction of the duration.
pub const EXACT: f64 = 1e-6;

/// Which rules of closeness apply.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Relation {
    /// Signals must be close, and every action needs a partner.
    #[default]
    Extended,
    /// Signals must be close. Actions are ignored.
    Hconf,
    /// The exact relation, for a model against a model. τ and ε play no part.
    Hioco,
}

/// How several signals are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Norm {
    /// All signals are compared at one shared time, by Euclidean distance.
    #[default]
    Euclidean,
    /// Every signal finds its own time, and may have its own τ.
    Each,
}

/// How a trace is read between its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Between {
    /// A straight line, except for signals declared as integers or booleans.
    #[default]
    Linear,
    /// A value holds until the next row.
    Hold,
    /// Only the rows count.
    None,
}

/// How actions find their partners.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ActionMatching {
    /// One partner may serve many actions, in any order.
    #[default]
    Any,
    /// One to one and in order, which catches chatter and swaps.
    Ordered,
}

/// Whose runs must all be matched by a run of the other side.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    #[default]
    SutInSpec,
    SpecInSut,
}

/// One signal's ε. The largest of the parts applies.
#[derive(Debug, Clone, Copy, PartialEq, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Tolerance {
    pub absolute: f64,
    /// A fraction of the accused value.
    pub relative: f64,
    /// A fraction of the range that the reference signal spans.
    pub of_range: f64,
    /// The signal's own τ, under `norm: each`.
    pub tau: Option<f64>,
}

impl Tolerance {
    pub fn absolute(absolute: f64) -> Self {
        Self { absolute, ..Self::default() }
    }

    /// For a signal that has this value now, and spans this range.
    pub fn at(&self, value: f64, span: f64) -> f64 {
        self.absolute.max(self.relative * value.abs()).max(self.of_range * span)
    }

    pub fn check(&self, norm: Norm) -> Result<(), Problem> {
        [self.absolute, self.relative, self.of_range, self.tau.unwrap_or(0.0)]
            .into_iter()
            .try_for_each(not_negative)?;
        if self.tau.is_some() && norm != Norm::Each {
            return Err(Problem::at(
                &["tau"],
                "a signal can have its own `tau` only with `norm: each`",
            ));
        }
        Ok(())
    }
}

pub fn not_negative(value: f64) -> Result<(), Problem> {
    if value >= 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(Problem::new(format!("expected a number that is 0 or more, found {}", exact(value))))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Conformance {
    pub tau: f64,
    /// One for each signal.
    pub tolerances: Vec<Tolerance>,
    /// Rows before `start` or after `duration` may excuse, but are not accused.
    pub start: f64,
    pub duration: f64,
    pub max_jumps: Option<usize>,
    pub relation: Relation,
    pub norm: Norm,
    pub between: Between,
    pub actions: ActionMatching,
}

impl Conformance {
    /// The paper's relation, over whole traces.
    pub fn new(tau: f64, tolerances: Vec<Tolerance>) -> Self {
        Self {
            tau,
            tolerances,
            start: f64::NEG_INFINITY,
            duration: f64::INFINITY,
            max_jumps: None,
            relation: Relation::default(),
            norm: Norm::default(),
            between: Between::default(),
            actions: ActionMatching::default(),
        }
    }

    /// How far past a row its partner may lie.
    pub fn widest_tau(&self) -> f64 {
        self.tolerances.iter().filter_map(|tolerance| tolerance.tau).fold(self.tau, f64::max)
    }
}

/// The `conformance` section of a campaign.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConformanceFile {
    tau: Option<f64>,
    epsilon: Option<Form<f64, ByName>>,
    duration: f64,
    max_jumps: Option<usize>,
    #[serde(default)]
    relation: Relation,
    #[serde(default)]
    norm: Norm,
    #[serde(default)]
    between: Between,
    #[serde(default)]
    actions: ActionMatching,
    #[serde(default)]
    pub direction: Direction,
}

type ByName = IndexMap<String, Form<f64, Tolerance>>;

/// The key of `epsilon` that stands for every signal without an entry of its own.
const OTHERS: &str = "*";

impl ConformanceFile {
    pub fn build(&self, outputs: &[Output]) -> Result<Conformance, Problem> {
        if self.duration <= 0.0 {
            return Err(Problem::at(&["duration"], "the duration must be above 0"));
        }
        let Self { duration, max_jumps, relation, norm, between, actions, .. } = *self;
        let options = Conformance {
            duration,
            max_jumps,
            relation,
            norm,
            between,
            actions,
            ..Conformance::new(0.0, Vec::new())
        };
        if relation == Relation::Hioco {
            let tolerance = Tolerance { relative: EXACT, of_range: EXACT, ..Tolerance::default() };
            return Ok(Conformance {
                tau: EXACT * duration,
                tolerances: vec![tolerance; outputs.len()],
                norm: Norm::Each,
                between: Between::Linear,
                actions: ActionMatching::Ordered,
                ..options
            });
        }
        let tau = self.tau.ok_or_else(|| Problem::new("the key `tau` is missing"))?;
        not_negative(tau).map_err(|p| p.under(&["tau"]))?;
        let tolerances = self.tolerances(outputs).map_err(|p| p.under(&["epsilon"]))?;
        Ok(Conformance { tau, tolerances, ..options })
    }

    fn tolerances(&self, outputs: &[Output]) -> Result<Vec<Tolerance>, Problem> {
        let shared = |tolerance: Tolerance| {
            tolerance.check(self.norm).map(|()| vec![tolerance; outputs.len()])
        };
        let entries = match &self.epsilon {
            None => return Err(Problem::new("the key `epsilon` is missing")),
            Some(Form::Short(epsilon)) => return shared(Tolerance::absolute(*epsilon)),
            Some(Form::Full(entries)) => entries,
        };
        let names = || outputs.iter().map(|output| output.name.as_str());
        let mut by_name = IndexMap::new();
        let mut parts = Tolerance::default();
        for (key, entry) in entries {
            let is_signal = key == OTHERS || names().any(|name| name == key);
            match (key.as_str(), entry) {
                _ if is_signal => {
                    let tolerance = match entry {
                        Form::Short(epsilon) => Tolerance::absolute(*epsilon),
                        Form::Full(tolerance) => *tolerance,
                    };
                    by_name.insert(key.as_str(), tolerance);
                }
                ("absolute", Form::Short(part)) => parts.absolute = *part,
                ("relative", Form::Short(part)) => parts.relative = *part,
                ("of_range", Form::Short(part)) => parts.of_range = *part,
                _ => {
                    let known = names().chain(["absolute", "relative", "of_range"]);
                    return Err(Problem::at(&[key], words::unknown("output", key, known)));
                }
            }
        }
        if by_name.is_empty() && !entries.is_empty() {
            return shared(parts);
        } else if by_name.len() < entries.len() {
            return Err(Problem::new(
                "give one tolerance for all outputs or one for each; put the shared one under \"*\"",
            ));
        }
        by_name.iter().try_for_each(|(name, tolerance)| {
            tolerance.check(self.norm).map_err(|p| p.under(&[name]))
        })?;
        let of_output = |name: &str| {
            by_name.get(name).or(by_name.get(OTHERS)).copied().ok_or_else(|| {
                Problem::new(format!("the output {} has no tolerance; give it one, or give one for all others under \"*\"", quoted(name)))
            })
        };
        names().map(of_output).collect()
    }
}
