//! Measurement files in ASAM's MDF 4.
//!
//! A file is a graph of *blocks*. A *data group* has a stream of records. Each record belongs to one
//! of its *channel groups*, whose *channels* are fields of that record. The group's *master* channel is
//! its time, and a *conversion* turns a channel's raw value into a physical one.

mod block;
mod channel;
mod channel_reader;
mod conversion;
mod data;
mod decode;
mod field;
mod formula;
mod group;
mod read;
mod records;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod writer;

pub use read::read;
