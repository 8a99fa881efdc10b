//! Programs that evaluate a mode's switches again when only a few variables have changed.
//!
//! They save time in a mode with many switches, and change no result.

use super::transition::{Edge, Transition};
use crate::expr::{Id, Program, Readers};

/// With fewer switches there is little to save.
const MIN_SWITCHES: usize = 12;
/// With more steps in all the updates of a mode, loading would be slow.
const MAX_STEPS: usize = 1_000_000;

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
        if self.switches.len() < MIN_SWITCHES {
            return None;
        }
        let switch_readers = Readers::new(self.switch_program);
        let frozen_readers = Readers::new(self.frozen_program);
        let mut steps_left = MAX_STEPS;
        let mut cut = |readers: &Readers<'_>, changed: &[Id]| {
            let program = readers.affected_by(changed);
            steps_left = steps_left.checked_sub(program.size())?;
            Some(program)
        };
        // What moves is computed afresh wherever it is needed, so its registers may go stale.
        let after_flow = self.update(cut(&switch_readers, moving)?, Program::default());
        let mut after_jumps = Vec::new();
        for edge in edges.iter().filter(|edge| edge.target == mode) {
            let pairs = &transitions[edge.transition].reset.pairs;
            let reset: Vec<Id> = pairs.iter().map(|&(state, _)| state).collect();
            let update = self.update(cut(&switch_readers, &reset)?, cut(&frozen_readers, &reset)?);
            after_jumps.push((edge.transition, update));
        }
        let after_flip = self.switches.iter().map(|&switch| cut(&frozen_readers, &[switch]));
        Some(Updates { after_flow, after_jumps, after_flip: after_flip.collect::<Option<_>>()? })
    }

    fn update(&self, switch_program: Program, frozen_program: Program) -> Update {
        let position = |id| self.switches.binary_search(&id).ok();
        let switches = switch_program.results().filter_map(position).collect();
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
