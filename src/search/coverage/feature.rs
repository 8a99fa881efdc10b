//! The kinds of feature, what each is worth, and how a feature is hashed.

/// Features are hashed into this many slots, so a set of them takes a fixed 64 KiB.
pub const SLOTS: usize = 1 << 19;
/// The longest sequence of actions that is a feature. Their number grows exponentially with it.
const LONGEST_SEQUENCE: usize = 6;
/// 2⁶⁴ over the golden ratio: multiplying by it mixes all bits into the top ones.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feature {
    /// Less than [`SLOTS`].
    pub slot: u32,
    /// How much it is worth to reach it first.
    pub worth: u32,
}

/// The discriminants are hashed, so to change them changes the cases that a seed gives.
#[derive(Debug, Clone, Copy)]
pub enum FeatureKind {
    /// Input actions that follow one another.
    ActionSequence = 0,
    /// The value of one switch in a mode.
    SwitchValue = 1,
    /// The values of all the switches of a mode at once.
    SwitchPattern = 2,
    /// The part of its range that a quantity is in, in a mode.
    Region = 3,
    /// Coarser regions of two quantities at once.
    RegionPair = 4,
    /// A transition from a mode.
    Transition = 5,
    /// Two transitions in a row.
    TransitionPair = 6,
    /// How often a transition has fired.
    FiringCount = 7,
}

impl FeatureKind {
    /// The fewer features a kind has, the more each is worth. So one new transition is not drowned
    /// out by the many new regions and sequences that almost any case reaches.
    pub const fn worth(self) -> u32 {
        match self {
            Self::Transition => 1000,
            Self::TransitionPair | Self::SwitchValue => 100,
            Self::SwitchPattern | Self::FiringCount => 30,
            Self::Region => 10,
            Self::RegionPair => 3,
            Self::ActionSequence => 1,
        }
    }

    /// The feature of this kind that the `parts` identify.
    pub fn feature(self, parts: impl IntoIterator<Item = u64>) -> Feature {
        let hash = hash([self as u64].into_iter().chain(parts));
        Feature { slot: (hash >> (u64::BITS - SLOTS.ilog2())) as u32, worth: self.worth() }
    }
}

/// A quick hash that is the same on every machine and in every release.
pub fn hash(parts: impl IntoIterator<Item = u64>) -> u64 {
    let mix =
        |hash: u64, part: u64| (hash.rotate_left(23) ^ part).wrapping_add(1).wrapping_mul(MIXER);
    parts.into_iter().fold(0, mix)
}

/// The sequences in a list of input actions. A SUT may remember them even if the specification does not.
pub fn action_sequences(actions: &[usize]) -> impl Iterator<Item = Feature> {
    (2..=LONGEST_SEQUENCE).flat_map(|length| actions.windows(length)).map(|sequence| {
        FeatureKind::ActionSequence.feature(sequence.iter().map(|&action| action as u64))
    })
}
