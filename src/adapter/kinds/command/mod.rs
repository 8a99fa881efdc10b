//! A long-lived process that speaks the protocol: one JSON object a line, in each direction.

mod client;
pub mod json;
mod lenient;
mod reply;
mod request;

pub use client::{Client, Transport};
pub use reply::read_reply;
pub use request::JsonLines;
