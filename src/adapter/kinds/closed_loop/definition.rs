//! A loop that is ready to run: its model, and when each of its other parts is stepped.

use std::sync::Arc;

use crate::adapter::kinds::model::ModelAdapter;
use crate::model::CutPart;
use crate::trace::{Grid, Interface};

/// When the outputs of a part's step take effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputTiming {
    /// As a controller's do.
    AtTick,
    /// As a plant's do.
    AtEndOfPeriod,
}

/// A part that is not a model.
#[derive(Debug, Clone)]
pub struct LoopPart {
    pub place: CutPart,
    pub interface: Arc<Interface>,
    /// Its period in the campaign's steps, and its ticks as times.
    pub steps: usize,
    pub ticks: Grid,
    pub timing: OutputTiming,
}

#[derive(Debug)]
pub struct LoopAdapter {
    /// The loop without those parts. It is fitted to the campaign's interface, with the outputs of
    /// the parts as further inputs.
    pub model: ModelAdapter,
    /// First those whose outputs take effect at the end of their periods, and then the others, in
    /// the order in which they are stepped at a tick.
    pub parts: Vec<LoopPart>,
    /// Indices of `parts`. Within each of those two groups, a part comes after those that it reads,
    /// unless some form a circle.
    pub reset_order: Vec<usize>,
    pub grid: Grid,
}
