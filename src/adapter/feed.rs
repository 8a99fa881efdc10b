//! The calls of a test, and the inputs that go with each.

use std::sync::Arc;

use super::{Fault, Io, Sut, Wiring};
use crate::case::{Case, Sending};
use crate::trace::{Grid, Interface};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Reset,
    Step,
    Action(usize),
}

impl Call {
    pub fn action_name(self, interface: &Interface) -> Option<Arc<str>> {
        let Self::Action(action) = self else { return None };
        Some(interface.input_actions[action].clone())
    }

    /// `io` holds its values.
    pub fn make(self, sut: &mut (impl Sut + ?Sized), dt: f64, io: &mut Io) -> Result<(), Fault> {
        match self {
            Self::Reset => sut.reset(io),
            Self::Step => sut.step(dt, io),
            Self::Action(action) => sut.action(&io.interface.input_actions[action].clone(), io),
        }
    }
}

/// What follows the reset of a test whose input actions are known.
pub fn calls(sent: &[Sending], steps: usize) -> impl Iterator<Item = Call> + Clone {
    let (mut boundary, mut sent) = (0, sent.iter().peekable());
    std::iter::from_fn(move || match sent.next_if(|sending| sending.boundary == boundary) {
        Some(sending) => Some(Call::Action(sending.action)),
        None => {
            boundary += 1;
            (boundary <= steps).then_some(Call::Step)
        }
    })
}

/// Works out the inputs of one call after another. It may be ahead of the replies.
pub struct Feed<'a> {
    wiring: Option<&'a Wiring>,
    grid: Grid,
    step: f64,
    boundary: usize,
    latches: Vec<(f64, f64)>,
}

impl<'a> Feed<'a> {
    pub fn new(wiring: Option<&'a Wiring>, grid: Grid) -> Self {
        Self { wiring, grid, step: grid.step(), boundary: 0, latches: Vec::new() }
    }

    /// Whether the system is told of a call. An action that drives a signal shows in the next step.
    pub fn reaches(&self, call: Call) -> bool {
        !matches!((call, self.wiring), (Call::Action(action), Some(wiring)) if wiring.is_driven(action))
    }

    /// Makes a call on a system in this process.
    pub fn call(
        &mut self,
        sut: &mut (impl Sut + ?Sized),
        call: Call,
        case: &Case,
        io: &mut Io,
    ) -> Result<(), Fault> {
        self.next(call, case, io);
        if self.reaches(call) { call.make(sut, self.step, io) } else { Ok(()) }
    }

    /// Passes over steps whose inputs are those of the last.
    pub fn skip_to(&mut self, boundary: usize) {
        self.boundary = boundary;
    }

    /// Puts the call's values in `io`, and returns the time at which it starts.
    pub fn next(&mut self, call: Call, case: &Case, io: &mut Io) -> f64 {
        if call == Call::Reset {
            self.boundary = 0;
            io.parameters.clone_from(&case.parameters);
            if let Some(wiring) = self.wiring {
                wiring.parameters(&mut io.parameters);
                self.latches = wiring.latches();
            }
        }
        let time = self.grid.time(self.boundary);
        match (call, self.wiring) {
            (Call::Action(action), Some(wiring)) => wiring.drive(action, &mut self.latches),
            (Call::Action(_), None) => {}
            (_, wiring) => {
                case.inputs_at(time, &mut io.inputs);
                wiring.inspect(|wiring| wiring.inputs(&mut io.inputs, &mut self.latches));
            }
        }
        self.boundary += usize::from(call == Call::Step);
        time
    }
}
