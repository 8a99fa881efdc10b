//! A system as a part of a loop, which drives it one call at a time.

use super::System;
use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::kinds::closed_loop::{LoopPart, Stepped};
use crate::adapter::system_kind::Adapter;
use crate::case::Case;
use crate::trace::Trace;

/// Whether a part can start at all is tried on plain cases of the whole loop.
pub fn new<'a>(adapter: &'a Adapter, part: &LoopPart) -> Box<dyn Stepped + 'a> {
    let mut system = System::new(adapter, part.interface.clone(), part.ticks);
    system.is_known_to_start = true;
    Box::new(system)
}

impl Stepped for System<'_> {
    fn reset(&mut self, case: &Case, steps: usize) -> Result<(), Fault> {
        System::reset(self, case, steps)
    }

    fn step(&mut self, case: &Case) -> Result<(), Fault> {
        self.perform(case, [Call::Step].into_iter(), &|| false)
    }

    fn action(&mut self, case: &Case, action: usize) -> Result<(), Fault> {
        System::action(self, case, action)
    }

    fn trace(&self) -> &Trace {
        System::trace(self)
    }

    fn log(&self) -> String {
        System::log(self)
    }
}
