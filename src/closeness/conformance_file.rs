//! The `conformance` section of a campaign file.

use indexmap::IndexMap;
use serde::Deserialize;

use super::conformance::{
    ActionMatching, Between, Conformance, Direction, EXACT, Norm, Relation, Tolerance, not_negative,
};
use crate::error::Problem;
use crate::formats::yaml::Form;
use crate::trace::{Kind, Output};
use crate::words::{self, quoted};

/// The key of `epsilon` that stands for every signal without an entry of its own.
const OTHERS: &str = "*";

/// The `conformance` section of a campaign.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ConformanceFile {
    pub tau: Option<f64>,
    pub epsilon: Option<Form<f64, EpsilonMap>>,
    /// Needed unless the campaign has a `duration` of its own.
    pub duration: Option<f64>,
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
    /// Accepts failures on a knife's edge: `auto`, or a margin for `time` and for states by name.
    pub margin: Option<Form<AutoMargin, IndexMap<String, f64>>>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum AutoMargin {
    Auto,
}

/// Its keys are the names of outputs, or else the parts of one tolerance for all outputs.
type EpsilonMap = IndexMap<String, Form<f64, Tolerance>>;

impl ConformanceFile {
    /// Sets τ, and one absolute ε for all signals.
    pub fn set_tolerances(&mut self, tau: f64, epsilon: f64) {
        self.tau = Some(tau);
        self.epsilon = Some(Form::Short(epsilon));
    }

    /// All but τ and the tolerances, for traces that are judged up to `duration`.
    pub fn options(&self, duration: f64) -> Conformance {
        let Self { max_jumps, relation, norm, between, actions, .. } = *self;
        Conformance {
            duration,
            max_jumps,
            relation,
            norm,
            between,
            actions,
            ..Conformance::new(0.0, Vec::new())
        }
    }

    /// What the section means for these outputs and for tests that last `duration`, checked.
    pub fn build(&self, outputs: &[Output], duration: f64) -> Result<Conformance, Problem> {
        let options = self.options(duration);
        if self.relation == Relation::Hioco {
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
        let mut tolerances = self.tolerances(outputs).map_err(|p| p.under(&["epsilon"]))?;
        for (tolerance, output) in tolerances.iter_mut().zip(outputs) {
            if output.kind == Kind::Boolean {
                *tolerance = Tolerance { tau: tolerance.tau, ..Tolerance::default() };
            }
        }
        Ok(Conformance { tau, tolerances, ..options })
    }

    /// The tolerance of each output.
    fn tolerances(&self, outputs: &[Output]) -> Result<Vec<Tolerance>, Problem> {
        let epsilon = match &self.epsilon {
            None if outputs.iter().all(|output| output.kind == Kind::Boolean) => {
                Epsilon::Shared(Tolerance::default())
            }
            None => return Err(Problem::new("the key `epsilon` is missing")),
            Some(Form::Short(absolute)) => Epsilon::Shared(Tolerance::absolute(*absolute)),
            Some(Form::Full(entries)) => Epsilon::of_map(entries, outputs)?,
        };
        match epsilon {
            Epsilon::Shared(tolerance) => {
                tolerance.check(self.norm)?;
                Ok(vec![tolerance; outputs.len()])
            }
            Epsilon::ByName(by_name) => {
                for (name, tolerance) in &by_name {
                    tolerance.check(self.norm).map_err(|p| p.under(&[name]))?;
                }
                outputs.iter().map(|output| tolerance_of(output, &by_name)).collect()
            }
        }
    }
}

/// The two things that `epsilon` can say.
enum Epsilon<'a> {
    Shared(Tolerance),
    ByName(IndexMap<&'a str, Tolerance>),
}

impl<'a> Epsilon<'a> {
    /// A key that is both the name of an output and a part of a tolerance is taken for the output.
    fn of_map(entries: &'a EpsilonMap, outputs: &[Output]) -> Result<Self, Problem> {
        let names = || outputs.iter().map(|output| output.name.as_str());
        let mut by_name = IndexMap::new();
        let mut shared = Tolerance::default();
        for (key, entry) in entries {
            if key == OTHERS || names().any(|name| name == key) {
                let tolerance = match entry {
                    Form::Short(absolute) => Tolerance::absolute(*absolute),
                    Form::Full(tolerance) => *tolerance,
                };
                by_name.insert(key.as_str(), tolerance);
                continue;
            }
            match (key.as_str(), entry) {
                ("absolute", Form::Short(part)) => shared.absolute = *part,
                ("relative", Form::Short(part)) => shared.relative = *part,
                ("of_range", Form::Short(part)) => shared.of_range = *part,
                _ => {
                    let known = names().chain(["absolute", "relative", "of_range"]);
                    return Err(Problem::at(&[key], words::unknown("output", key, known)));
                }
            }
        }
        if by_name.len() == entries.len() {
            Ok(Self::ByName(by_name))
        } else if by_name.is_empty() {
            Ok(Self::Shared(shared))
        } else {
            Err(Problem::new(
                "give one tolerance for all outputs or one for each; put the shared one under \"*\"",
            ))
        }
    }
}

/// A boolean needs no entry, as it must be equal whatever that says.
fn tolerance_of(
    output: &Output,
    by_name: &IndexMap<&str, Tolerance>,
) -> Result<Tolerance, Problem> {
    let given = by_name.get(&*output.name).or(by_name.get(OTHERS)).copied();
    given.or((output.kind == Kind::Boolean).then(Tolerance::default)).ok_or_else(|| {
        Problem::new(format!(
            "the output {} has no tolerance; give it one, or give one for all others under \"*\"",
            quoted(&output.name)
        ))
    })
}
