//! The [`Sut`] trait, and the kinds of system that implement it.

mod batch;
mod command;
mod fault;
mod feed;
mod fmu;
mod host;
mod io;
mod library;
mod model;
mod panics;
mod process;
mod protocol;
mod registry;
mod shared_object;
mod system;
mod wiring;

pub use batch::{Batch, ReadFile};
pub use command::CommandLine;
pub use fault::{Fault, FaultKind};
pub use fmu::{Fmu, FmuKind};
pub use host::Foreign;
pub use io::Io;
pub use model::ModelAdapter;
pub use registry::Registry;
pub use system::System;
pub use wiring::{NamesFile, Wiring};

use std::sync::Arc;
use std::time::Duration;

use feed::Call;

/// A system under test, or a reference to compare one with.
///
/// Each worker thread makes its own instance and uses it for many tests. A test is one
/// [`reset`](Sut::reset) followed by steps, with input actions between them. Time is simulated: a
/// step should return as soon as it can.
///
/// An error or a panic during a test is a failure of that test, and the instance is replaced.
///
/// ```
/// use hyconform::{Fault, Io, Sut};
///
/// #[derive(Default)]
/// struct Lag(f64);
///
/// impl Sut for Lag {
///     fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
///         self.0 = 0.0;
///         io.set("y", self.0);
///         Ok(())
///     }
///
///     fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
///         self.0 += dt * (io.input("u") - self.0);
///         io.set("y", self.0);
///         Ok(())
///     }
/// }
/// ```
pub trait Sut {
    /// Starts a test at time 0, forgetting the last one, and sets every output.
    ///
    /// # Errors
    /// Any [`Fault`]. Use [`Fault::unavailable`] if the system cannot be started at all.
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault>;

    /// Advances by `dt` with the inputs held, and sets every output to its value at the end.
    ///
    /// # Errors
    /// Any [`Fault`].
    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault>;

    /// Takes an input action, in no time. Outputs that are not set keep their values.
    ///
    /// # Errors
    /// Any [`Fault`]. Unless this is implemented, an action is an error in the set-up.
    fn action(&mut self, name: &str, io: &mut Io) -> Result<(), Fault> {
        let _ = io;
        Err(Fault::mistake(format!(
            "it was sent the input action `{name}`, but does not implement `Sut::action`"
        )))
    }
}

type Factory = Arc<dyn Fn() -> Box<dyn Sut> + Send + Sync>;

/// How to make instances of one side of a campaign.
#[derive(Clone)]
pub enum Adapter {
    Model(Arc<ModelAdapter>),
    Rust(Factory),
    Command(Arc<CommandLine>),
    Batch(Arc<Batch>),
    /// Without a `timeout` it runs in this process. An FMU's files last as long as `_files`.
    Hosted {
        foreign: Foreign,
        timeout: Option<Duration>,
        _files: Option<Arc<Fmu>>,
    },
    /// With names of its own.
    Wired(Box<Adapter>, Arc<Wiring>),
}

impl Adapter {
    pub fn rust<S: Sut + 'static>(make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self::Rust(Arc::new(move || Box::new(make())))
    }

    pub fn model(&self) -> Option<&ModelAdapter> {
        if let Self::Model(adapter) = self { Some(adapter) } else { None }
    }

    pub fn parts(&self) -> (&Self, Option<&Wiring>) {
        if let Self::Wired(inner, wiring) = self { (inner, Some(wiring)) } else { (self, None) }
    }

    /// Whether its input actions can depend on what it has done.
    pub fn can_react(&self) -> bool {
        !matches!(self.parts().0, Self::Batch(_))
    }

    /// Whether it is foreign code in this process, whose globals all workers would share.
    pub fn is_exposed(&self) -> bool {
        matches!(self.parts().0, Self::Hosted { timeout: None, .. })
    }

    fn is_foreign(&self) -> bool {
        matches!(self, Self::Command(_) | Self::Batch(_) | Self::Hosted { .. })
    }
}

#[cfg(fuzzing)]
pub fn read_anything(bytes: &[u8], interface: Arc<crate::trace::Interface>) {
    let mut io = Io::new(interface);
    io.begin_call(0.0, 1.0, None);
    let read = protocol::read_reply(bytes, &mut io);
    let _ = (io.end_call(read), str::from_utf8(bytes).map(fmu::Description::parse));
    assert!(io.trace.times().is_sorted());
}
