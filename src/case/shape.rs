//! The forms that an input signal can have.

use serde::Deserialize;

use crate::trace::Kind;

/// How a signal gets from one point to the next, or which [`Wave`](crate::Wave) it is. Simpler
/// shapes come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shape {
    /// Keeps each value until the next point.
    #[default]
    Hold,
    /// A straight line.
    Linear,
    /// A cubic that is level at both points, so it never overshoots them.
    Smooth,
    /// A wave of one frequency.
    Sine,
    /// A wave that jumps between two levels at even times.
    Square,
    /// A sine whose frequency sweeps from one value to another.
    Chirp,
    /// A switch from one level to another, which chatters before it settles.
    Bounce,
    /// Random samples, joined by straight lines.
    Noise,
}

impl Shape {
    pub(crate) const WAVES: [Self; 5] =
        [Self::Sine, Self::Square, Self::Chirp, Self::Bounce, Self::Noise];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hold => "hold",
            Self::Linear => "linear",
            Self::Smooth => "smooth",
            Self::Sine => "sine",
            Self::Square => "square",
            Self::Chirp => "chirp",
            Self::Bounce => "bounce",
            Self::Noise => "noise",
        }
    }

    pub(crate) fn is_wave(self) -> bool {
        Self::WAVES.contains(&self)
    }

    /// Whether it jumps from level to level, and takes no value between them.
    pub(crate) fn jumps(self) -> bool {
        matches!(self, Self::Hold | Self::Square | Self::Bounce)
    }

    /// Whether it is a wave that cannot go on for ever.
    pub(crate) fn needs_end(self) -> bool {
        matches!(self, Self::Chirp | Self::Bounce)
    }

    pub(crate) fn is_random(self) -> bool {
        matches!(self, Self::Bounce | Self::Noise)
    }

    /// Refuses a shape that would take a signal of whole numbers through fractions.
    pub(crate) fn check(self, kind: Kind, points: usize) -> Result<(), String> {
        if kind != Kind::Real && !self.jumps() && (points > 1 || self.is_wave()) {
            let allowed = "`hold`, `square` or `bounce`";
            return Err(format!("an integer or a boolean can only have the shape {allowed}"));
        }
        Ok(())
    }

    /// The steepest slope between two points, as a multiple of the mean slope.
    pub(crate) fn steepness(self) -> f64 {
        if self == Self::Smooth { 1.5 } else { 1.0 }
    }
}
