//! Makes a failing case simpler, for as long as it fails in the same way.
//!
//! The shrinker keeps the simplest failing case so far. Each *pass* tries one kind of edit on it:
//! those in `remove` leave something out, those in `round` make numbers rounder and times
//! earlier, and those in `waves` turn a wave into points or a plain tone.
//! An edited case is run, and then *cut*: it ends as soon as its failure is evident. It is
//! kept if its *complexity* is lower. The passes repeat until none helps, or the budget is spent.
//! What counts as failing is up to the caller, so any oracle will do.

mod complexity;
mod digits;
mod passes;
mod place;
mod remove;
mod round;
mod shrinker;
#[cfg(test)]
mod tests;
mod waves;

pub use passes::shrink;
pub use shrinker::{Failing, Shrunk, Trial};
