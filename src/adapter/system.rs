//! One instance of a system, driven a call at a time, with its trace recorded and its faults caught.

use std::sync::Arc;

use super::{Adapter, Fault, Io, Sut, panics};
use crate::case::Case;
use crate::trace::{Grid, Interface, Trace};

pub struct System<'a> {
    adapter: &'a Adapter,
    /// Made when it is first needed, and again after a fault.
    sut: Option<Box<dyn Sut + 'a>>,
    io: Io,
    grid: Grid,
    /// The step boundary that it has reached.
    boundary: usize,
}

impl<'a> System<'a> {
    pub fn new(adapter: &'a Adapter, interface: Arc<Interface>, grid: Grid) -> Self {
        Self { adapter, sut: None, io: Io::new(interface), grid, boundary: 0 }
    }

    /// `steps` is how long the test will be.
    pub fn reset(&mut self, case: &Case, steps: usize) -> Result<(), Fault> {
        self.boundary = 0;
        self.io.begin_test(case, steps + 16);
        case.inputs_at(0.0, &mut self.io.inputs);
        self.io.begin_call(0.0, 0.0, None);
        self.call(|sut, io| sut.reset(io))
    }

    pub fn step(&mut self, case: &Case) -> Result<(), Fault> {
        let (start, dt) = (self.grid.time(self.boundary), self.grid.step());
        self.boundary += 1;
        case.inputs_at(start, &mut self.io.inputs);
        self.io.begin_call(start, self.grid.time(self.boundary), None);
        self.call(|sut, io| sut.step(dt, io))
    }

    pub fn action(&mut self, action: usize) -> Result<(), Fault> {
        let (name, now) =
            (self.io.interface.input_actions[action].clone(), self.grid.time(self.boundary));
        self.io.begin_call(now, now, Some(name.clone()));
        self.call(|sut, io| sut.action(&name, io))
    }

    pub fn trace(&self) -> &Trace {
        &self.io.trace
    }

    pub fn take_trace(&mut self) -> Trace {
        std::mem::replace(&mut self.io.trace, Trace::new(self.io.interface.outputs.clone()))
    }

    /// How many of the case's delays its choices have used.
    pub fn delays_used(&self) -> usize {
        self.io.delays_used
    }

    /// Drops the instance, so that the next test meets a new one.
    pub fn discard(&mut self) {
        let sut = self.sut.take();
        // A broken system may well panic again as it is dropped.
        let _ = panics::catch(|| drop(sut));
    }

    fn call(
        &mut self,
        call: impl FnOnce(&mut dyn Sut, &mut Io) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let sut = match &mut self.sut {
            Some(sut) => sut,
            empty => {
                empty.insert(panics::catch(|| self.adapter.start()).map_err(Fault::unavailable)?)
            }
        };
        let returned = panics::catch(|| call(&mut **sut, &mut self.io))
            .unwrap_or_else(|panic| Err(Fault::crash(panic)));
        // A wrong name gives a NaN, which may be just what the system then tripped over.
        let result = self.io.take_fault().map_or(returned, Err).and_then(|()| self.io.end_call());
        result.map_err(|fault| {
            self.discard();
            fault.or_at(self.io.end)
        })
    }
}

impl Drop for System<'_> {
    fn drop(&mut self) {
        self.discard();
    }
}
