//! Records what fires in a walker's run.

use crate::search::hypotheses::Sites;
use crate::sim::{Change, Firing, Jump, Recorder};

/// The transitions that have fired, with their times.
pub struct Firings<'a> {
    sites: &'a Sites<'a>,
    pub all: Vec<Firing>,
    /// Whether the run is to return at a landmark.
    pub stops: bool,
}

impl<'a> Firings<'a> {
    pub fn new(sites: &'a Sites<'a>) -> Self {
        Self { sites, all: Vec::new(), stops: false }
    }

    pub fn has_landmark(&self) -> bool {
        self.all.iter().any(|firing| self.sites.is_landmark_transition(firing.transition))
    }
}

impl Recorder for Firings<'_> {
    fn jump(&mut self, jump: Jump<'_>) {
        self.all.push(Firing { time: jump.time, transition: jump.index, target: jump.target });
    }

    fn firing_without_rows(&mut self, firing: Firing) {
        self.all.push(firing);
    }

    fn change(&mut self, _: Change<'_>) {}

    fn keeps_rows(&self) -> bool {
        false
    }

    fn holds_time(&self) -> bool {
        self.stops && self.has_landmark()
    }
}
