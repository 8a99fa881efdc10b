//! Records what ticks and the arrivals of delays do to the outputs. Neither is a jump of the trace.
//!
//! On a step boundary such a change shows in the next row, as a change of input does. Inside a step
//! it has a row on each side, so that no value is held unseen between two rows.

use super::Run;
use crate::sim::clocks::is_inside_step;
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::recording::{Change, Recorder};

/// The most changes in a run that get rows. Each takes about 60 bytes, and 16 more for each output.
const MAX_RECORDED_CHANGES: usize = 5_000_000;

impl Run<'_> {
    pub(super) fn is_inside_step(&self) -> bool {
        is_inside_step(self.state.recorded_time(), self.state.limits.step)
    }

    /// Takes the present outputs as those before a jump, unless a change has begun at this instant.
    pub(super) fn keep_outputs_before(&mut self) {
        if self.changed_at != Some(self.state.recorded_time()) {
            self.state.outputs(&mut self.outputs_before);
        }
    }

    /// Must be called before each change. All those of one instant count as one.
    pub(super) fn begin_change(&mut self) {
        self.keep_outputs_before();
        self.changed_at = Some(self.state.recorded_time());
    }

    /// Gives rows to this instant's change, if it is inside a step and has affected an output. It is
    /// called when the instant is over, because a jump that the change sets off shows it in its own
    /// rows.
    pub(super) fn record_change(&mut self, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        let time = self.state.recorded_time();
        if self.changed_at != Some(time) || !self.is_inside_step() || !recorder.keeps_rows() {
            return Ok(());
        }
        self.changed_at = None;
        self.state.outputs(&mut self.outputs);
        let change = Change { time, before: &self.outputs_before, after: &self.outputs };
        if !change.affects(0..self.outputs.len()) {
            return Ok(());
        }
        self.recorded_changes += 1;
        if self.recorded_changes > MAX_RECORDED_CHANGES {
            let why = format!(
                "more than {MAX_RECORDED_CHANGES} ticks or delayed jumps inside steps change an output; shorten the run, or choose a step that puts them on its boundaries"
            );
            return Err(self.state.halt(HaltCause::Numerical, "too many rows", &why));
        }
        recorder.change(change);
        Ok(())
    }
}
