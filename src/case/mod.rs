//! Test cases, and the space that they are drawn from.

mod assumptions;
pub mod named;
mod recorded;
mod requests;
mod setters;
mod shape;
mod signal;
mod signal_space;
mod space;
mod unnamed;
mod wave;

pub use assumptions::{Assumptions, Breach, Condition};
pub use requests::Requests;
pub use shape::Shape;
pub use signal::Signal;
pub use signal_space::{DUTIES, SignalSpace};
pub use space::{ActionSpace, DEFAULT_COUNT, GROWN_COUNT, Space};
pub use unnamed::{Case, Request, Sending};
pub use wave::{EVEN_DUTY, Wave, WaveNumber};
