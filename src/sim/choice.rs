//! What a paused run offers to whoever makes its choices.

/// An output or hidden transition that can fire now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Opening {
    pub transition: usize,
    pub urgent: bool,
    /// This is the first instant at which it can fire.
    pub fresh: bool,
    /// This is the last instant at which it can fire.
    pub closing: bool,
}

/// A choice point: an instant at which a run has paused, and what can fire there.
#[derive(Debug, Clone, Copy)]
pub struct ChoicePoint<'a> {
    pub time: f64,
    /// In the order of the file. Of the urgent transitions, only the first is here.
    pub openings: &'a [Opening],
    /// The invariant lets no more time pass.
    pub blocked: bool,
}

impl ChoicePoint<'_> {
    /// The openings that may fire, but need not.
    pub fn choices(&self) -> impl Iterator<Item = &Opening> {
        self.openings.iter().filter(|opening| !opening.urgent)
    }

    /// The transitions that may fire now, but not later.
    pub fn closing_choices(&self) -> impl Iterator<Item = usize> {
        self.choices().filter(|opening| opening.closing).map(|opening| opening.transition)
    }

    /// The urgent transition that is enabled, if there is one.
    pub fn urgent(&self) -> Option<usize> {
        self.openings.iter().find(|opening| opening.urgent).map(|opening| opening.transition)
    }

    /// What fires if nothing is chosen: the urgent transition or, if time cannot pass, the first.
    pub fn default_transition(&self) -> Option<usize> {
        let forced = self.openings.first().filter(|_| self.blocked);
        self.urgent().or(forced.map(|opening| opening.transition))
    }
}
