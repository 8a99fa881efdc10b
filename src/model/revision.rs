//! Programs that decide a mode's switches again when only a few variables have changed.

use super::{Mode, Transition};
use crate::expr::{Id, Program};

/// With fewer switches there is little to save. With more work to prepare, loading would be slow.
const FEWEST_SWITCHES: usize = 12;
const MOST_WORK: usize = 1_000_000;

#[derive(Debug)]
pub struct Revisions {
    /// After time has passed.
    pub time: Revision,
    /// After each transition that stays in the mode, by its number.
    pub jumps: Vec<(usize, Revision)>,
    /// For each of the mode's switches: the part of `settle` that follows from it.
    pub after_flip: Vec<Program>,
}

#[derive(Debug)]
pub struct Revision {
    pub decide: Program,
    /// The switches that it decides, by their places in the mode.
    pub switches: Vec<usize>,
    pub settle: Program,
}

impl Revisions {
    /// `index` is the mode's own.
    pub(super) fn new(
        mode: &Mode,
        index: usize,
        time: Id,
        transitions: &[Transition],
    ) -> Option<Self> {
        let work =
            (mode.switches.len() + mode.edges.len()) * (mode.decide.size() + mode.settle.size());
        if mode.switches.len() < FEWEST_SWITCHES || work > MOST_WORK {
            return None;
        }
        let revision = |changed: Vec<Id>, settles: bool| {
            let decide = mode.decide.after(changed.iter().copied());
            let switches =
                decide.results().filter_map(|id| mode.switches.binary_search(&id).ok()).collect();
            Revision {
                decide,
                switches,
                settle: mode.settle.after(changed.into_iter().filter(|_| settles)),
            }
        };
        let staying =
            mode.edges.iter().filter(|edge| edge.target == index).map(|edge| edge.transition);
        let reset = |transition: usize| {
            transitions[transition].reset.pairs.iter().map(|pair| pair.0).collect()
        };
        Some(Self {
            // What moves is computed afresh wherever it is needed, so it need not be settled.
            time: revision(mode.flows.iter().map(|flow| flow.0).chain([time]).collect(), false),
            jumps: staying
                .map(|transition| (transition, revision(reset(transition), true)))
                .collect(),
            after_flip: mode.switches.iter().map(|&switch| mode.settle.after([switch])).collect(),
        })
    }

    pub fn after_jump(&self, transition: usize) -> Option<&Revision> {
        self.jumps
            .binary_search_by_key(&transition, |jump| jump.0)
            .ok()
            .map(|place| &self.jumps[place].1)
    }
}
