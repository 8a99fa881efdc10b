//! Records the jumps of a loop's model, and notes the actions that reach its other parts.

use std::collections::VecDeque;

use super::definition::LoopAdapter;
use crate::adapter::io::Io;
use crate::adapter::kinds::model::TraceRecorder;
use crate::model::Occasion;
use crate::sim::{Change, Firing, Jump, Recorder};

/// An input action that has reached a part, and that the part has not been sent yet.
#[derive(Clone, Copy)]
pub struct Delivery {
    pub part: usize,
    pub action: usize,
    pub occasion: Occasion,
}

pub struct LoopRecorder<'a> {
    adapter: &'a LoopAdapter,
    rows: TraceRecorder<'a>,
    deliveries: &'a mut VecDeque<Delivery>,
    /// The time of the last jump, whose partners are reported after it.
    jumped_at: Option<f64>,
}

impl<'a> LoopRecorder<'a> {
    pub fn new(
        adapter: &'a LoopAdapter,
        io: &'a mut Io,
        deliveries: &'a mut VecDeque<Delivery>,
    ) -> Self {
        let rows = TraceRecorder { adapter: &adapter.model, io };
        Self { adapter, rows, deliveries, jumped_at: None }
    }

    fn note(&mut self, transition: usize, occasion: Occasion) {
        for (part, definition) in self.adapter.parts.iter().enumerate() {
            let listening = &definition.place.input_actions;
            if let Some(action) = listening.iter().position(|&own| own == transition) {
                self.deliveries.push_back(Delivery { part, action, occasion });
            }
        }
    }
}

impl Recorder for LoopRecorder<'_> {
    fn jump(&mut self, jump: Jump<'_>) {
        self.rows.jump(jump);
        self.jumped_at = Some(jump.time);
        self.note(jump.index, Occasion::Jump);
    }

    fn change(&mut self, change: Change<'_>) {
        self.rows.change(change);
    }

    fn firing_without_rows(&mut self, firing: Firing) {
        let is_in_jump = self.jumped_at == Some(firing.time);
        self.note(firing.transition, if is_in_jump { Occasion::Jump } else { Occasion::Tick });
    }

    fn holds_time(&self) -> bool {
        !self.deliveries.is_empty()
    }
}
