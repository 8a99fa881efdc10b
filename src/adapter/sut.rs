//! The trait that every system implements.

use super::fault::Fault;
use super::io::Io;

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
