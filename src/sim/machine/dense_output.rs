//! Rows at which nothing can happen, read off the solver's curve many at a time.
//!
//! The machine may be left behind the last of them. It catches up when it is next moved.

use std::ops::Range;

use super::motion::ON_BOUNDARY;
use super::{Ahead, Machine};
use crate::expr::{Interval, Number};
use crate::model::Edge;
use crate::sim::halt::Halt;
use crate::sim::piece::horner;
use crate::trace::{Grid, Trace};

impl Machine<'_> {
    /// The time before which there is surely no stop.
    pub fn clear_until(&self) -> f64 {
        match self.ahead {
            _ if !self.invariant_holds() => 0.0,
            Ahead::Clear => self.piece.end,
            Ahead::Stop { time, .. } => time * (1.0 - 2.0 * ON_BOUNDARY),
            Ahead::Restart | Ahead::Search => 0.0,
        }
    }

    /// Whether an input transition might be enabled anywhere in the solver's step.
    pub fn may_accept(&mut self, edge: &Edge) -> bool {
        let (flows, intervals) = (&self.mode().flows, &mut self.registers.intervals);
        for &leaf in
            edge.program.leaves().iter().take_while(|leaf| leaf.index() < self.values.len())
        {
            intervals[leaf] = Interval::exactly(self.values[leaf]);
        }
        intervals[self.model.variables.time] =
            Interval { low: self.piece.start, high: self.piece.end };
        flows
            .iter()
            .enumerate()
            .for_each(|(state, flow)| intervals[flow.0] = self.piece.bounds(state));
        // Numbers that differ by rounding count as equal at an instant.
        for &leaf in
            edge.program.leaves().iter().take_while(|leaf| leaf.index() < self.values.len())
        {
            let Interval { low, high } = intervals[leaf];
            let room = self.blurs[leaf] + 1e-9 * low.abs().max(high.abs());
            intervals[leaf] = Interval { low: low - room, high: high + room };
        }
        edge.program.run(&self.model.graph, intervals);
        intervals[edge.enabled] != Interval::exactly(0.0)
    }

    /// Goes to the end of the solver's step, if that has no stop and is before `time`, and takes the next.
    pub fn roll_on(&mut self, time: f64) -> Result<bool, Halt> {
        let can_roll = self.ahead == Ahead::Clear
            && self.piece.end < time * (1.0 - 2.0 * ON_BOUNDARY)
            && self.invariant_holds();
        if can_roll {
            self.move_to(self.piece.end, self.piece.end);
            self.look_ahead()?;
        }
        Ok(can_roll)
    }

    /// Adds a row for each of these boundaries, which must all be clear. `shown` gives, for each of
    /// the trace's signals, the model's output.
    pub fn write_rows(
        &mut self,
        grid: Grid,
        boundaries: Range<usize>,
        shown: &[usize],
        trace: &mut Trace,
    ) {
        let (model, mode, piece) = (self.model, self.mode(), &self.piece);
        let (times, columns) = trace.add_rows(boundaries.map(|boundary| grid.time(boundary)));
        if let Some(states) = &mode.shown_states {
            self.fractions.clear();
            self.fractions.extend(times.iter().map(|&time| piece.fraction(time)));
            for (column, &output) in columns.iter_mut().zip(shown) {
                match states[output].map(|state| piece.states[state]) {
                    Some(terms) => column
                        .extend(self.fractions.iter().map(|&fraction| horner(&terms, fraction))),
                    None => column.resize(
                        column.len() + times.len(),
                        self.registers.frozen[model.outputs[output]],
                    ),
                }
            }
            return;
        }
        let plain = &mut self.registers.plain;
        plain[..self.values.len()].copy_from_slice(&self.values);
        for &time in times {
            plain[model.variables.time] = time;
            mode.flows.iter().zip(piece.at(time)).for_each(|(flow, value)| plain[flow.0] = value);
            model.output_program.run(&model.graph, plain);
            columns
                .iter_mut()
                .zip(shown)
                .for_each(|(column, &output)| column.push(plain[model.outputs[output]]));
        }
    }
}
