//! Rows at which nothing can happen, read from the solver's polynomials many at a time.
//!
//! Writing rows does not move the state. It catches up when time is next made to pass.

use std::ops::Range;

use super::{Ahead, HybridState, ON_BOUNDARY};
use crate::model::DirectOutput;
use crate::sim::halt::Halt;
use crate::sim::piece::horner;
use crate::trace::{Grid, Trace};

/// A time that is early enough not to be merged with a boundary or an event at `time`.
fn safely_before(time: f64) -> f64 {
    time * (1.0 - 2.0 * ON_BOUNDARY)
}

impl HybridState<'_> {
    /// The time before which there is surely no event, or 0 if nothing is known.
    pub fn clear_until(&self) -> f64 {
        match self.ahead {
            // A sliding state is read row by row, so that each is on the surface.
            _ if !self.invariant_holds() || self.slide.is_some() => 0.0,
            Ahead::Clear => self.piece.end,
            Ahead::Event { time, .. } => safely_before(time),
            Ahead::Restart | Ahead::Search => 0.0,
        }
    }

    /// If the piece has no event and ends before `time`, moves to its end and takes the next solver
    /// step. Returns whether it did.
    pub fn next_piece_before(&mut self, time: f64) -> Result<bool, Halt> {
        let can_move = self.ahead == Ahead::Clear
            && self.piece.end < safely_before(time)
            && self.invariant_holds();
        if can_move {
            self.move_to(self.piece.end, self.piece.end);
            self.look_ahead()?;
        }
        Ok(can_move)
    }

    /// Adds a row for each of these boundaries, which must all be before [`Self::clear_until`].
    /// `shown` gives, for each of the trace's signals, the index of the model's output.
    pub fn write_rows(
        &mut self,
        grid: Grid,
        boundaries: Range<usize>,
        shown: &[usize],
        trace: &mut Trace,
    ) {
        let (times, columns) = trace.add_rows(boundaries.map(|boundary| grid.time(boundary)));
        match &self.mode().direct_outputs {
            Some(outputs) => self.write_direct_outputs(outputs, times, shown, columns),
            None => self.write_computed_outputs(times, shown, columns),
        }
    }

    /// Fills one column at a time, with no program to run.
    fn write_direct_outputs(
        &self,
        outputs: &[DirectOutput],
        times: &[f64],
        shown: &[usize],
        columns: &mut [Vec<f64>],
    ) {
        let piece = &self.piece;
        for (column, &output) in columns.iter_mut().zip(shown) {
            match outputs[output] {
                DirectOutput::Moving(state) => {
                    let polynomial = piece.states[state];
                    let fractions = times.iter().map(|&time| piece.fraction(time));
                    column.extend(fractions.map(|fraction| horner(&polynomial, fraction)));
                }
                DirectOutput::Constant(id) => {
                    column.resize(column.len() + times.len(), self.registers.frozen[id]);
                }
            }
        }
    }

    fn write_computed_outputs(&mut self, times: &[f64], shown: &[usize], columns: &mut [Vec<f64>]) {
        let model = self.model;
        let flows = &self.mode().flows;
        let plain = &mut self.registers.plain;
        plain[..self.values.len()].copy_from_slice(&self.values);
        for &time in times {
            plain[model.variables.time] = time;
            for (&(state, _), value) in flows.iter().zip(self.piece.at(time)) {
                plain[state] = value;
            }
            model.output_program.run(&model.graph, plain);
            for (column, &output) in columns.iter_mut().zip(shown) {
                column.push(plain[model.columns[output]]);
            }
        }
    }
}
