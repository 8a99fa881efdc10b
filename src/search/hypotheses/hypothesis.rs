//! One way in which a SUT may be wrong.

use crate::search::coverage::hash;

/// The discriminants are hashed, so to change them changes the cases that a seed gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaultKind {
    /// An event is handled wrongly in a mode, or in a part of the state space.
    Event,
    /// A flow, an output or a table is wrong in a part of the state space.
    Region,
    /// An event is handled wrongly soon after another, or just before a switch flips.
    Timing,
    /// Something goes wrong after a long stay.
    Stay,
    /// Something goes wrong after many repeats.
    Repeat,
    /// An event clears a hidden state that it should keep, or keeps one that it should clear.
    Memory,
    /// A threshold on an input is off by a hair.
    Threshold,
    /// The SUT remembers a sequence of transitions.
    Sequence,
}

impl FaultKind {
    /// In the order of their discriminants.
    pub const ALL: [Self; 8] = [
        Self::Event,
        Self::Region,
        Self::Timing,
        Self::Stay,
        Self::Repeat,
        Self::Memory,
        Self::Threshold,
        Self::Sequence,
    ];
}

/// A family of hypotheses or, once it is narrow enough, one of them.
#[derive(Debug, Clone, Copy)]
pub struct Hypothesis {
    pub key: u64,
    /// Its worth before any test, which stands for how likely it is.
    pub worth: f32,
    pub kind: FaultKind,
    /// The event that it is about, if any.
    pub event: Option<u16>,
}

impl Hypothesis {
    pub fn new(kind: FaultKind, event: Option<u16>) -> Self {
        let key = hash([kind as u64, event.map_or(u64::MAX, u64::from)]);
        Self { key, worth: 1.0, kind, event }
    }

    /// The same claim, for the narrower situation that `detail` identifies.
    #[must_use]
    pub fn within(self, detail: u64) -> Self {
        Self { key: hash([self.key, detail]), ..self }
    }

    #[must_use]
    pub fn worth(self, worth: f32) -> Self {
        Self { worth, ..self }
    }
}
