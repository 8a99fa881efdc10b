//! What all the tours of a campaign have in common.

use crate::adapter::ModelAdapter;
use crate::case::Space;
use crate::expr::Id;
use crate::search::hypotheses::{Lengths, Sites};

/// A tour has about so many rounds. More would cost more copies of walkers.
const ROUNDS: usize = 128;
/// The solver's tolerance for a walker. A tour need not be exact, as its test is judged by another run.
const TOLERANCE: f64 = 1e-5;

pub struct Course<'a> {
    pub(super) spec: ModelAdapter,
    pub(super) space: &'a Space,
    pub(super) sites: Sites<'a>,
    /// The steps in a test, and in a round.
    pub(super) steps: usize,
    pub(super) round: usize,
    pub(super) lengths: Lengths,
}

impl<'a> Course<'a> {
    /// `ranges` has the usual range of each state, output, input and parameter.
    pub fn new(
        spec: &'a ModelAdapter,
        space: &'a Space,
        tau: f64,
        ranges: impl IntoIterator<Item = (Id, (f64, f64))>,
    ) -> Self {
        let steps = space.last_step();
        let mut rough = spec.clone();
        rough.limits.tolerance = Some(TOLERANCE.max(spec.model.tolerance));
        Self {
            spec: rough,
            space,
            sites: Sites::new(&spec.model, ranges),
            steps,
            round: steps.div_ceil(ROUNDS).max(1),
            lengths: Lengths::new(steps, space.grid.index_from(tau).min(steps)),
        }
    }

    /// Whether the tester can do anything once a test has begun.
    pub fn can_be_steered(&self) -> bool {
        self.steered_signals().next().is_some() || self.sent_actions().next().is_some()
    }

    pub(super) fn steered_signals(&self) -> impl Iterator<Item = usize> {
        let signals = self.space.signals.iter().enumerate();
        let free =
            signals.filter(|(_, own)| own.max_points > 1 && own.variable.low < own.variable.high);
        free.map(|(index, _)| index)
    }

    pub(super) fn sent_actions(&self) -> impl Iterator<Item = usize> {
        (0..self.space.actions.len()).filter(|&action| self.space.actions[action].max_count > 0)
    }
}
