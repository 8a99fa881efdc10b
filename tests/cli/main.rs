//! Tests that run the real binary. They share one executable, to keep linking short.

mod bad_input;
mod campaign;
mod compare;
mod degree;
mod jumps;
mod sandbox;
mod simulate;
