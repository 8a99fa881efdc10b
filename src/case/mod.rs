//! Test cases, and the space that they are drawn from.

mod assumptions;
mod by_name;
mod named;
mod recorded;
mod requests;
mod shape;
mod signal;
mod signal_space;
mod space;
mod values;
mod wave;

pub use assumptions::{Assumptions, Breach, Condition};
pub use named::NamedCase;
pub use requests::Requests;
pub use shape::Shape;
pub use signal::Signal;
pub use signal_space::{DUTIES, SignalSpace};
pub use space::{ActionSpace, DEFAULT_COUNT, GROWN_COUNT, Space};
pub use values::{Case, Request, Sending};
pub use wave::{EVEN_DUTY, Wave, WaveNumber};
