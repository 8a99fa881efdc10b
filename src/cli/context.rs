//! What the commands share while one of them runs.

use std::cell::OnceCell;
use std::path::Path;

use super::output::{Format, Status};
use super::progress::Progress;
use crate::adapter::Registry;
use crate::campaign::{Campaign, Control, Event, GivenSystem};
use crate::error::Result;
use crate::model::ModelSource;
use crate::os::InterruptWatch;

pub struct Context {
    pub format: Format,
    /// This program as a shell would run it, for the commands that are suggested to the user.
    pub program: String,
    registry: Registry,
    /// Only a command that can stop early and report takes over Ctrl-C. It keeps it until it has printed.
    interrupt: OnceCell<InterruptWatch>,
}

impl Context {
    pub fn new(format: Format, program: String, registry: Registry) -> Self {
        Self { format, program, registry, interrupt: OnceCell::new() }
    }

    /// Loads a campaign, which may name this program's built-in systems.
    pub fn load(&self, path: &Path) -> Result<Campaign> {
        Ok(Campaign::load(path)?.with_registry(self.registry.clone()))
    }

    /// A campaign with no oracle, which runs a model that has parts of other kinds.
    pub fn campaign_of_loop(&self, model: ModelSource, step: f64, duration: f64) -> Campaign {
        let mut campaign = Campaign::new(step, duration).with_registry(self.registry.clone());
        campaign.sut = Some(GivenSystem::Model(Box::new(model)));
        campaign
    }

    /// Does work that shows its progress, and that Ctrl-C asks to stop.
    pub fn supervise<T>(&self, work: impl FnOnce(&Control<'_>) -> T) -> T {
        let progress = Progress::new();
        let listener = |event: Event<'_>| progress.show(event);
        let interrupt =
            self.interrupt.get_or_init(|| InterruptWatch::start(Status::NoVerdict as u8));
        let result = work(&Control {
            stop: Some(interrupt.flag()),
            listener: Some(&listener),
            inspector: None,
            program: Some(self.program.clone()),
        });
        progress.clear();
        result
    }
}
