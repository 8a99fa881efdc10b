//! What "close" means for one comparison: tolerances and options.

use serde::{Deserialize, Serialize};

use crate::error::Problem;
use crate::trace::Grid;
use crate::words::exact;

/// Under hioco, values may differ by this fraction of their size, and times by this fraction of the
/// duration.
pub const EXACT: f64 = 1e-6;

/// Which rules of closeness apply.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize)]
#[cfg_attr(any(test, feature = "cli"), derive(schemars::JsonSchema))]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize)]
#[cfg_attr(any(test, feature = "cli"), derive(schemars::JsonSchema))]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize)]
#[cfg_attr(any(test, feature = "cli"), derive(schemars::JsonSchema))]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, Serialize)]
#[cfg_attr(any(test, feature = "cli"), derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ActionMatching {
    /// One partner may serve many actions, in any order.
    #[default]
    Any,
    /// One to one and in order, which catches chatter and swaps.
    Ordered,
    /// One to one, which catches chatter. Actions with different names may come in any order.
    Paired,
}

/// Whose runs must all be matched by a run of the other side.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    #[default]
    SutInSpec,
    SpecInSut,
}

/// One signal's ε. The largest of the parts applies.
#[derive(Debug, Clone, Copy, PartialEq, Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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

    /// The ε of a signal that has this value now, and whose reference spans this range.
    pub fn at(&self, value: f64, span: f64) -> f64 {
        self.absolute.max(self.relative * value.abs()).max(self.of_range * span)
    }

    /// Refuses a part that is negative or not finite, and a τ of its own that `norm` does not allow.
    pub fn check(&self, norm: Norm) -> Result<(), Problem> {
        for part in [self.absolute, self.relative, self.of_range, self.tau.unwrap_or(0.0)] {
            not_negative(part)?;
        }
        if self.tau.is_some() && norm != Norm::Each {
            let cause = "a signal can have its own `tau` only with `norm: each`";
            return Err(Problem::at(&["tau"], cause));
        }
        Ok(())
    }
}

/// Refuses a number that is negative or not finite.
pub fn not_negative(value: f64) -> Result<(), Problem> {
    if value >= 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(Problem::new(format!("expected a number that is 0 or more, found {}", exact(value))))
    }
}

/// The tolerances and options of one comparison.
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
    /// The step boundaries, if one trace has a model's events, and one is that of a system which is stepped.
    pub stepped: Option<Grid>,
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
            stepped: None,
        }
    }

    /// How far past a row its partner may lie.
    pub fn widest_tau(&self) -> f64 {
        self.tolerances.iter().filter_map(|tolerance| tolerance.tau).fold(self.tau, f64::max)
    }
}
