//! One call of a [`Sut`] method, as a value.

use std::sync::Arc;

use super::fault::Fault;
use super::io::Io;
use super::sut::Sut;
use crate::case::Sending;
use crate::trace::Interface;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Reset,
    Step,
    /// An input action, by its index in the interface.
    Action(usize),
}

impl Call {
    /// The calls that follow the reset in a test of so many steps, with these input actions.
    pub fn after_reset(sent: &[Sending], steps: usize) -> impl Iterator<Item = Self> + Clone {
        let mut boundary = 0;
        let mut sent = sent.iter().peekable();
        std::iter::from_fn(move || match sent.next_if(|sending| sending.boundary == boundary) {
            Some(sending) => Some(Self::Action(sending.action)),
            None => {
                boundary += 1;
                (boundary <= steps).then_some(Self::Step)
            }
        })
    }

    pub fn action_name(self, interface: &Interface) -> Option<Arc<str>> {
        let Self::Action(action) = self else { return None };
        Some(interface.input_actions[action].clone())
    }

    /// Calls the method. `io` must hold the call's parameters and inputs.
    pub fn invoke(self, sut: &mut (impl Sut + ?Sized), dt: f64, io: &mut Io) -> Result<(), Fault> {
        match self {
            Self::Reset => sut.reset(io),
            Self::Step => sut.step(dt, io),
            Self::Action(action) => sut.action(&io.interface.input_actions[action].clone(), io),
        }
    }
}
