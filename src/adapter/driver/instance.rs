//! A started system, which takes one call at a time.

use super::stimulus::Stimulus;
use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::isolation::start_host;
use crate::adapter::kinds::closed_loop::{LoopPart, LoopSut, Stepped};
use crate::adapter::kinds::command::{Client, JsonLines};
use crate::adapter::kinds::model::ModelSut;
use crate::adapter::kinds::python::ClassClient;
use crate::adapter::pipelined::Pipelined;
use crate::adapter::sut::Sut;
use crate::adapter::system_kind::Adapter;
use crate::case::Case;
use crate::trace::{Grid, Interface};

/// How many requests are queued at a time. A round trip for each would cost more than most steps.
const PIPELINE_DEPTH: usize = 1024;

pub enum Instance<'a> {
    /// These two are kept apart from the other systems in this process, since they can skip steps.
    Model(Box<ModelSut<'a>>),
    Loop(Box<LoopSut<'a>>),
    InProcess(Box<dyn Sut>),
    /// A child process, or a Python class.
    Child(Box<dyn Pipelined>),
}

impl<'a> Instance<'a> {
    /// Starts a system. `interface` is in its own names. `new_part` makes a part of a loop.
    pub fn start(
        adapter: &'a Adapter,
        interface: &Interface,
        grid: Grid,
        new_part: fn(&'a Adapter, &LoopPart) -> Box<dyn Stepped + 'a>,
    ) -> Result<Self, Fault> {
        Ok(match adapter {
            Adapter::Model(model) => Self::Model(Box::new(model.instantiate())),
            Adapter::Loop(definition, adapters) => {
                let parts = adapters.iter().zip(&definition.parts);
                let systems = parts.map(|(adapter, part)| new_part(adapter, part));
                Self::Loop(Box::new(LoopSut::new(definition, systems)))
            }
            Adapter::Rust(factory) => Self::InProcess(factory.instantiate()?),
            Adapter::Command(program) => {
                let mut command = program.command(|argument| argument.into());
                Self::Child(Box::new(Client::start(&mut command, program.timeout, JsonLines)?))
            }
            Adapter::Python(class) => {
                Self::Child(Box::new(ClassClient::start(&**class, interface, grid.step())?))
            }
            Adapter::Native { foreign, timeout: None, .. } => Self::InProcess(foreign.load()?),
            Adapter::Native { foreign, timeout: Some(timeout), .. } => {
                Self::Child(Box::new(start_host(foreign, interface, grid, *timeout)?))
            }
            Adapter::Batch(_) | Adapter::Wired(..) => {
                return Err(Fault::mistake("it cannot be driven a step at a time"));
            }
        })
    }

    /// Makes a call, and leaves the system's answer in `io`. `unsent` are the calls, from this one
    /// on, that a child has not been sent yet. It is sent them ahead of time.
    pub fn call(
        &mut self,
        call: Call,
        unsent: &mut impl Iterator<Item = Call>,
        stimulus: &mut Stimulus<'_>,
        case: &Case,
        io: &mut Io,
    ) -> Result<(), Fault> {
        match self {
            Self::Model(sut) => stimulus.deliver(&mut **sut, call, case, io),
            Self::Loop(sut) => stimulus.deliver(&mut **sut, call, case, io),
            Self::InProcess(sut) => stimulus.deliver(&mut **sut, call, case, io),
            Self::Child(client) => {
                if client.unanswered() < PIPELINE_DEPTH {
                    for next in unsent.take(PIPELINE_DEPTH) {
                        let time = stimulus.prepare(next, case, io);
                        if stimulus.is_delivered(next) {
                            client.send(next, time, stimulus.step, io);
                        }
                    }
                }
                if stimulus.is_delivered(call) { client.receive(io) } else { Ok(()) }
            }
        }
    }

    /// Records the boundaries from `start` on that need no call, at most up to `end`. Returns the
    /// first that it has not recorded.
    pub fn dense_output(&mut self, grid: Grid, start: usize, end: usize, io: &mut Io) -> usize {
        match self {
            Self::Model(sut) => sut.dense_output(grid, start, end, io),
            Self::Loop(sut) => sut.dense_output(grid, start, end, io),
            Self::InProcess(_) | Self::Child(_) => start,
        }
    }

    /// Whether it still owes replies, as it does after a test that was cancelled.
    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Child(client) if client.unanswered() > 0)
    }
}
