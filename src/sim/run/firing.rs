//! Fires a transition, together with those of other parts that share its action.

use super::Run;
use crate::model::{Edge, Listener, TickOrder, Trigger};
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::jump::Move;
use crate::sim::recording::{Firing, Jump, Recorder};
use crate::sim::zeno::Excess;

/// The most ways to take one input action. The choices of several parts multiply.
const MAX_MOVES: usize = 4096;

impl<'m> Run<'m> {
    /// The edge by which an output or hidden transition leaves the present mode.
    pub(super) fn edge_of(&self, transition: usize) -> Option<&'m Edge> {
        let mode = self.state.mode();
        mode.edges.iter().chain(&mode.tick_edges).find(|edge| edge.transition == transition)
    }

    /// The ways in which a paused run may take an output action now.
    pub fn output_edges(&self, action: &str) -> Vec<Move<'m>> {
        let open = self.openings.iter().map(|opening| opening.transition);
        let named =
            open.filter(|&open| self.model().transitions[open].action_name() == Some(action));
        named.filter_map(|transition| self.edge_of(transition)).map(Move::alone).collect()
    }

    /// The ways in which an input action may be taken now. There is none unless every automaton
    /// that has the action enables it.
    pub fn input_edges(&mut self, action: &str) -> Vec<Move<'m>> {
        let model = self.model();
        let position = model.interface.input_actions.iter().position(|own| **own == *action);
        let Some((&first, others)) =
            position.and_then(|at| model.input_listeners[at].split_first())
        else {
            return Vec::new();
        };
        let mut moves: Vec<Move<'m>> =
            self.enabled_edges(first).into_iter().map(Move::alone).collect();
        for &listener in others {
            if moves.is_empty() {
                break;
            }
            let edges = self.enabled_edges(listener);
            let longer = moves.iter().flat_map(|so_far| edges.iter().map(|edge| so_far.with(edge)));
            moves = longer.take(MAX_MOVES).collect();
        }
        moves
    }

    /// A listener's first transition that is enabled and, while they have `urgent: false`, the next.
    fn enabled_edges(&mut self, listener: Listener) -> Vec<&'m Edge> {
        let mut edges = Vec::new();
        for edge in &self.state.mode().input_edges {
            let transition = &self.state.model.transitions[edge.transition];
            if transition.trigger == Trigger::Action(listener) && self.state.accepts(edge) {
                edges.push(edge);
                if transition.urgent {
                    break;
                }
            }
        }
        edges
    }

    /// The other edges of a move, and those of the parts that hear its action and enable it.
    pub(super) fn partners(&mut self, chosen: &Move<'m>) -> Vec<&'m Edge> {
        let mut partners = chosen.others.clone();
        for part in &self.model().transitions[chosen.first.transition].audience {
            let edges = part.iter().map(|&listener| self.enabled_edges(listener).first().copied());
            partners.extend(edges.collect::<Option<Vec<_>>>().unwrap_or_default());
        }
        partners
    }

    /// Makes a move from the present mode, and records it. It halts if that is one jump too many,
    /// or if a reset has no finite value.
    pub fn fire(&mut self, chosen: &Move<'m>, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        let edge = chosen.first;
        let transitions = &self.model().transitions;
        let transition = &transitions[edge.transition];
        let partners = self.partners(chosen);
        if transition.is_sampled() {
            self.tick_progress = Some(TickOrder::of(edge, transitions).after_firing());
            if transition.action.is_none() {
                return self.fire_unseen_tick(edge, &partners, recorder);
            }
        } else if let Err(excess) =
            self.counter.count(edge.transition, self.time(), &self.state.limits)
        {
            return Err(self.too_many_jumps(&transition.label, excess));
        }
        self.keep_outputs_before();
        self.changed_at = None;
        self.state.fire(edge, &partners)?;
        self.state.outputs(&mut self.outputs);
        self.openings.clear();
        self.must_check_transitions = true;
        self.flow_failure = None;
        recorder.jump(Jump {
            time: self.state.recorded_time(),
            index: edge.transition,
            transition,
            target: self.state.mode_of(transition.automaton),
            before: &self.outputs_before,
            after: &self.outputs,
        });
        for partner in partners {
            recorder.firing_without_rows(self.firing(partner));
        }
        Ok(())
    }

    fn too_many_jumps(&self, label: &str, excess: Excess) -> Halt {
        let halt = |what: &str, why: &str| {
            self.state.halt(HaltCause::Zeno, what, &format!("transition {label} {why}"))
        };
        match excess {
            Excess::Bound(bound) => {
                halt("jump limit", &format!("would go past `max_jumps`, which is {bound}"))
                    .at_jump_bound()
            }
            Excess::Zeno(why) => halt("Zeno behaviour", &why),
        }
    }

    /// A tick without an action is no jump of the trace. On a step boundary, what it changes shows
    /// in the next row, as it does for a change of input, and for code that sets its outputs once in
    /// each step. Elsewhere see [`Self::record_change`].
    pub(super) fn fire_unseen_tick(
        &mut self,
        edge: &Edge,
        partners: &[&Edge],
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        let transition = &self.model().transitions[edge.transition];
        let mode_before = self.state.mode_of(transition.automaton);
        self.begin_change();
        if self.state.fire_if_it_changes(edge, partners)? {
            self.must_check_transitions = true;
            self.inputs_changed = true;
            self.flow_failure = None;
        }
        let firing = self.firing(edge);
        let is_first = self.counter.note_tick(edge.transition);
        if is_first || firing.target != mode_before {
            recorder.firing_without_rows(firing);
        }
        for partner in partners {
            recorder.firing_without_rows(self.firing(partner));
        }
        Ok(())
    }

    /// The record of an edge that has just fired.
    fn firing(&self, edge: &Edge) -> Firing {
        let automaton = self.model().transitions[edge.transition].automaton;
        Firing {
            time: self.state.recorded_time(),
            transition: edge.transition,
            target: self.state.mode_of(automaton),
        }
    }
}
