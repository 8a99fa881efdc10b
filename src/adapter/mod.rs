//! The [`Sut`] trait, and the kinds of system that implement it.

mod builtin;
mod fault;
mod io;
mod model;
mod panics;
mod system;

pub use builtin::Registry;
pub use fault::{Fault, FaultKind};
pub use io::Io;
pub use model::ModelAdapter;
pub use system::System;

use std::sync::Arc;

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
}

impl Adapter {
    pub fn rust<S: Sut + 'static>(make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self::Rust(Arc::new(move || Box::new(make())))
    }

    pub fn model(&self) -> Option<&ModelAdapter> {
        if let Self::Model(adapter) = self { Some(adapter) } else { None }
    }

    fn start(&self) -> Box<dyn Sut + '_> {
        match self {
            Self::Model(adapter) => Box::new(adapter.start()),
            Self::Rust(make) => make(),
        }
    }
}
