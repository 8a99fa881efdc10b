//! Programs that evaluate a mode's switches again when only a few variables have changed.
//!
//! They save time in a mode with many switches, and change no result.

use super::transition::{Edge, Transition};
use crate::expr::{Id, Program};

/// With fewer switches there is little to save.
const MIN_SWITCHES: usize = 12;
/// With more steps to sift for the updates, loading would be slow.
const MAX_WORK: usize = 1_000_000;

#[derive(Debug)]
pub struct Updates {
    /// For when time has passed.
    pub after_flow: Update,
    /// For each transition that stays in the mode, in order of its index.
    after_jumps: Vec<(usize, Update)>,
    /// For each of the mode's switches: the part of its `frozen_program` that follows from it.
    pub after_flip: Vec<Program>,
}

/// The parts of a mode's programs that depend on some changed variables.
#[derive(Debug)]
pub struct Update {
    pub switch_program: Program,
    /// The switches that it evaluates, by their positions in the mode.
    pub switches: Vec<usize>,
    pub frozen_program: Program,
}

/// The fields of these names of a mode, from which its updates are cut.
pub struct FullUpdate<'a> {
    pub switches: &'a [Id],
    pub switch_program: &'a Program,
    pub frozen_program: &'a Program,
}

impl FullUpdate<'_> {
    /// The updates of mode number `mode`, in which the `moving` variables change with time. `None`
    /// if they would not pay.
    pub fn split(
        &self,
        mode: usize,
        moving: &[Id],
        edges: &[Edge],
        transitions: &[Transition],
    ) -> Option<Updates> {
        let size = self.switch_program.size() + self.frozen_program.size();
        let work = (self.switches.len() + edges.len()) * size;
        if self.switches.len() < MIN_SWITCHES || work > MAX_WORK {
            return None;
        }
        let after_jump = |edge: &Edge| {
            let pairs = &transitions[edge.transition].reset.pairs;
            let reset: Vec<Id> = pairs.iter().map(|&(state, _)| state).collect();
            (edge.transition, self.affected_by(&reset))
        };
        let after_flip = |&switch: &Id| self.frozen_program.affected_by([switch]);
        Some(Updates {
            // What moves is computed afresh wherever it is needed, so its registers may go stale.
            after_flow: Update { frozen_program: Program::default(), ..self.affected_by(moving) },
            after_jumps: edges.iter().filter(|edge| edge.target == mode).map(after_jump).collect(),
            after_flip: self.switches.iter().map(after_flip).collect(),
        })
    }

    fn affected_by(&self, changed: &[Id]) -> Update {
        let switch_program = self.switch_program.affected_by(changed.iter().copied());
        let position = |id| self.switches.binary_search(&id).ok();
        let switches = switch_program.results().filter_map(position).collect();
        let frozen_program = self.frozen_program.affected_by(changed.iter().copied());
        Update { switch_program, switches, frozen_program }
    }
}

impl Updates {
    /// The update for after a transition, if that stays in the mode.
    pub fn after_jump(&self, transition: usize) -> Option<&Update> {
        let index = self.after_jumps.binary_search_by_key(&transition, |(index, _)| *index).ok()?;
        Some(&self.after_jumps[index].1)
    }
}
