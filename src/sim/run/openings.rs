//! Finds the transitions that can fire at an instant.

use super::Run;
use crate::model::Edge;
use crate::sim::choice::Opening;

impl Run<'_> {
    /// Replaces the openings of the previous pause by those of this instant.
    pub(super) fn find_openings(&mut self) {
        if self.tick_progress.is_some() {
            // Nothing else comes between the transitions of one tick.
            self.openings.clear();
            return;
        }
        self.blocked = self.flow_failure.is_some() || self.state.is_blocked();
        // The new ones are put behind the previous ones, which saves an allocation.
        let previous = self.openings.len();
        let mut has_urgent = false;
        for edge in &self.state.mode().edges {
            let transition = edge.transition;
            let urgent = self.state.model.transitions[transition].urgent;
            let is_enabled = self.state.is_enabled(edge);
            let was_open =
                self.openings[..previous].iter().any(|opening| opening.transition == transition);
            let is_open = if urgent {
                is_enabled && !has_urgent
            } else {
                is_enabled
                    || (was_open && !self.inputs_changed)
                    || (self.blocked && self.state.is_nearly_enabled(edge))
            };
            if is_open {
                has_urgent |= urgent;
                self.openings.push(Opening {
                    transition,
                    urgent,
                    fresh: !was_open,
                    closing: !is_enabled,
                });
            }
        }
        self.openings.drain(..previous);
        self.inputs_changed = false;
        if self.blocked {
            self.find_way_out();
        }
    }

    /// Puts first the openings of the automata that keep time from passing, since the first is
    /// forced. If they have none, it looks for one that is nearly enabled.
    fn find_way_out(&mut self) {
        let state = &self.state;
        let is_bystander = |opening: &Opening| state.is_bystander(opening.transition);
        if self.openings.iter().all(|opening| !opening.urgent && is_bystander(opening)) {
            self.open_nearly_enabled();
        }
        self.openings
            .sort_by_key(|opening| !opening.urgent && self.state.is_bystander(opening.transition));
    }

    /// Opens the first transition that is enabled within the solver's error. A guard `h < 0`
    /// against the invariant `h >= 0` is meant to fire, though it never quite can.
    fn open_nearly_enabled(&mut self) {
        let edges = &self.state.mode().edges;
        let is_way_out = |edge: &&Edge| {
            (self.openings.is_empty() || !self.state.is_bystander(edge.transition))
                && self.state.is_nearly_enabled(edge)
        };
        if let Some(edge) = edges.iter().find(is_way_out) {
            let transition = edge.transition;
            self.openings.push(Opening { transition, urgent: true, fresh: true, closing: true });
        }
    }
}
