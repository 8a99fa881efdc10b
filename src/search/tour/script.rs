//! What a walker is to do.

/// One thing that the tester does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stimulus {
    Send { action: usize },
    Set(Setting),
}

/// A new value for an input signal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setting {
    pub signal: usize,
    pub value: f64,
    /// The steps that it takes to get there, unless the signal is held.
    pub ramp: usize,
    /// Identifies the side of a threshold that the value is a hair from.
    pub edge: Option<u64>,
}

/// What the tester waits for. Times are in steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Wait {
    Steps(usize),
    /// Until `delay` after the cue, or for `limit` if it does not come.
    After {
        cue: Cue,
        delay: usize,
        limit: usize,
    },
    /// Until `lead` before the last boundary at which none of some switches, given by their
    /// bits, has flipped.
    BeforeFlip {
        switches: u128,
        lead: usize,
        limit: usize,
    },
}

/// Something that the specification does by itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cue {
    /// A landmark that no input action sets off.
    Transition,
    Flip,
}

/// One line of a script. Those with a wait of no steps happen at one instant with the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Line {
    pub stimulus: Option<Stimulus>,
    pub wait: Wait,
}

impl Wait {
    /// The most steps that it takes, not counting the delay after a cue.
    pub fn limit(self) -> usize {
        match self {
            Self::Steps(limit) | Self::After { limit, .. } | Self::BeforeFlip { limit, .. } => {
                limit
            }
        }
    }
}
