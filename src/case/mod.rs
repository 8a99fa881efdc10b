//! Test cases, and the space that they are drawn from.

mod by_name;
mod named;
mod recorded;
mod requests;
mod signal;
mod space;
mod values;

pub use named::NamedCase;
pub use requests::Requests;
pub use signal::{Shape, Signal};
pub use space::{ActionSpace, DEFAULT_COUNT, SignalSpace, Space};
pub use values::{Case, Request, Sending};
