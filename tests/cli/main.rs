//! Tests that run the real binary. They share one executable, to keep linking short.

mod bad_input;
mod batch;
mod campaign;
mod check;
mod choices;
mod compare;
mod degree;
mod fmu;
mod hioco;
mod init;
mod jumps;
mod lasting;
mod marginal;
mod monitor;
mod mutate;
mod parts;
mod refine;
mod requirements;
mod sandbox;
mod search;
mod shards;
mod shrinking;
mod simulate;
mod systems;
mod unruly;
mod verdicts;
