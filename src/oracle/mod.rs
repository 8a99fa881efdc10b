//! Oracles decide whether what a system did was acceptable.

pub mod conformance;
