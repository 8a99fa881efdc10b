//! A system that is sent its requests ahead of their replies.

use super::call::Call;
use super::fault::Fault;
use super::io::Io;

pub trait Pipelined {
    /// Queues the request for a call that starts at `time`. `io` holds its parameters and inputs.
    fn send(&mut self, call: Call, time: f64, dt: f64, io: &Io);

    /// Waits for the reply to the oldest request, and gives it to `io`.
    fn receive(&mut self, io: &mut Io) -> Result<(), Fault>;

    /// How many requests have no reply yet.
    fn unanswered(&self) -> usize;

    /// The end of what it has logged since the last reset.
    fn log(&self) -> String;

    /// Ends it at once, and returns the end of its log.
    fn kill(&mut self) -> String;
}
