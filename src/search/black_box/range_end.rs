//! The two ends of a variable's range.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::trace::Variable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Low,
    High,
}

impl End {
    pub fn random(rng: &mut ChaCha8Rng) -> Self {
        if rng.random() { Self::High } else { Self::Low }
    }

    /// The end that a change of this sign leads to.
    pub fn towards(change: f64) -> Self {
        if change > 0.0 { Self::High } else { Self::Low }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Low => Self::High,
            Self::High => Self::Low,
        }
    }

    pub fn of(self, variable: &Variable) -> f64 {
        match self {
            Self::Low => variable.low,
            Self::High => variable.high,
        }
    }
}
