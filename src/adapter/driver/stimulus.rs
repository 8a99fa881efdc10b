//! The parameters and inputs that go with each call of a test.

use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::batch::InputTable;
use crate::adapter::names::{Latch, Wiring};
use crate::adapter::sut::Sut;
use crate::case::{Case, Sending};
use crate::trace::Grid;

/// Works out the values of one call after another, in the system's own terms. It keeps its own
/// clock, since requests to a process run ahead of the replies.
pub struct Stimulus<'a> {
    wiring: Option<&'a Wiring>,
    grid: Grid,
    pub step: f64,
    /// The step boundary at which the next call starts.
    boundary: usize,
    latches: Vec<Latch>,
}

impl<'a> Stimulus<'a> {
    pub fn new(wiring: Option<&'a Wiring>, grid: Grid) -> Self {
        Self { wiring, grid, step: grid.step(), boundary: 0, latches: Vec::new() }
    }

    /// Whether the system is told of a call. An action that sets a signal shows only in the next step.
    pub fn is_delivered(&self, call: Call) -> bool {
        match (call, self.wiring) {
            (Call::Action(action), Some(wiring)) => !wiring.is_sent_as_signal(action),
            _ => true,
        }
    }

    /// Prepares a call, and makes it on a system in this process.
    pub fn deliver(
        &mut self,
        sut: &mut (impl Sut + ?Sized),
        call: Call,
        case: &Case,
        io: &mut Io,
    ) -> Result<(), Fault> {
        self.prepare(call, case, io);
        if self.is_delivered(call) { call.invoke(sut, self.step, io) } else { Ok(()) }
    }

    /// The values of all the calls of a test, for a system that takes them at once.
    pub fn input_table(
        &mut self,
        case: &Case,
        sent: &[Sending],
        steps: usize,
        io: &mut Io,
    ) -> InputTable {
        let mut table = InputTable::new(io);
        self.prepare(Call::Reset, case, io);
        // A row is at the start of its step, so one more step gives the row at the end of the test.
        for call in Call::after_reset(sent, steps).chain([Call::Step]) {
            let time = self.prepare(call, case, io);
            if self.is_delivered(call) {
                let action = if let Call::Action(action) = call { Some(action) } else { None };
                table.add(time, action, io);
            }
        }
        table
    }

    /// Skips steps whose inputs are those of the last one.
    pub fn skip_to(&mut self, boundary: usize) {
        self.boundary = boundary;
    }

    /// Puts the next call's values in `io`, and returns the time at which the call starts.
    pub fn prepare(&mut self, call: Call, case: &Case, io: &mut Io) -> f64 {
        if call == Call::Reset {
            self.boundary = 0;
            io.parameters.clone_from(&case.parameters);
            if let Some(wiring) = self.wiring {
                wiring.convert_parameters(&mut io.parameters);
                self.latches = wiring.latches();
            }
        }
        let time = self.grid.time(self.boundary);
        match (call, self.wiring) {
            (Call::Action(action), Some(wiring)) => wiring.apply_action(action, &mut self.latches),
            (Call::Action(_), None) => {}
            (Call::Reset | Call::Step, wiring) => {
                case.inputs_at(time, &mut io.inputs);
                if let Some(wiring) = wiring {
                    wiring.convert_inputs(&mut io.inputs, &mut self.latches);
                }
            }
        }
        self.boundary += usize::from(call == Call::Step);
        time
    }
}
