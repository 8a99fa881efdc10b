//! A case in the making, with the specification's run up to its end.

use std::collections::VecDeque;
use std::rc::Rc;

use super::course::Course;
use super::draft::Draft;
use super::firings::Firings;
use super::script::{Cue, Line, Setting, Stimulus, Wait};
use crate::case::Request;
use crate::search::hypotheses::{Tracker, Valuation};
use crate::sim::{Halt, Simulation};

/// How many of its latest lines a walker remembers, to repeat them.
const REMEMBERED_LINES: usize = 12;
/// Early in a test, to spend a share of a limited number must raise the earnings by this times that share.
const PRICE_OF_SPENDING: f64 = 1.0;

#[derive(Clone)]
pub struct Walker<'a> {
    course: &'a Course<'a>,
    pub draft: Draft<'a>,
    pub simulation: Simulation<'a>,
    pub tracker: Tracker<'a>,
    /// The run is here, and the actions and inputs of this boundary are yet to come.
    pub boundary: usize,
    /// How many of the case's requests have been dealt with.
    sent: usize,
    inputs: Vec<f64>,
    next_input_change: usize,
    /// The inputs that have been moved at this boundary, and by how much.
    moved: Vec<(Setting, f64)>,
    script: VecDeque<Line>,
    /// The present wait, and the boundary at which it began.
    wait: Wait,
    waiting_since: usize,
    /// The latest lines, the oldest first. The last one's wait is not over until the next begins.
    pub past: VecDeque<Line>,
    last_line_at: usize,
    /// The walker as it was just after its latest landmark, for others to react to that in their own ways.
    pub landmark: Option<Rc<Self>>,
    has_passed_landmark: bool,
}

impl<'a> Walker<'a> {
    /// One that follows a case for so many steps, and then needs a script.
    pub fn new(
        course: &'a Course<'a>,
        valuation: &'a Valuation<'a>,
        draft: Draft<'a>,
        steps: usize,
        registers: &mut [f64],
    ) -> Result<Self, Halt> {
        let case = &draft.case;
        let mut inputs = Vec::new();
        case.inputs_at(0.0, &mut inputs);
        let run = course.spec.begin(&case.parameters, &inputs)?;
        let mut walker = Self {
            course,
            simulation: Simulation::new(run, course.spec.choices, &case.delays),
            tracker: Tracker::new(&course.sites, valuation),
            draft,
            boundary: 0,
            sent: 0,
            inputs,
            next_input_change: 0,
            moved: Vec::new(),
            script: VecDeque::new(),
            wait: Wait::Steps(steps),
            waiting_since: 0,
            past: VecDeque::new(),
            last_line_at: 0,
            landmark: None,
            has_passed_landmark: false,
        };
        walker.tracker.look(&walker.simulation.run, 0, registers);
        walker.run_to(0, registers)?;
        Ok(walker)
    }

    /// What it has earned and the `stake` that it may yet earn, less for what it has spent of limited
    /// numbers of points and requests.
    pub fn promise(&self, stake: f64) -> f64 {
        let time_left = 1.0 - self.boundary as f64 / self.course.steps.max(1) as f64;
        (self.tracker.credit.worth + stake)
            * (-PRICE_OF_SPENDING * time_left * self.draft.spent()).exp()
    }

    pub fn needs_script(&self) -> bool {
        self.script.is_empty() && self.wait_ends_at() <= self.boundary
    }

    /// Drops all that its case and its script have for the future, and takes another script.
    pub fn follow(&mut self, script: Vec<Line>) {
        self.draft.begin_script(self.boundary, self.sent);
        self.next_input_change = self.boundary;
        self.script = script.into();
        self.begin_wait(Wait::Steps(0));
    }

    /// Follows its script up to a boundary. It returns early if `is_stopped`.
    pub fn walk(
        &mut self,
        end: usize,
        registers: &mut [f64],
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<(), Halt> {
        let grid = self.course.space.grid;
        while self.boundary < end && !is_stopped() {
            self.follow_script();
            self.send_actions(registers)?;
            self.set_inputs(registers);
            let request = self.draft.case.actions.get(self.sent);
            let next_request = request.map_or(usize::MAX, |request| grid.index_from(request.time));
            let next_line = if self.script.is_empty() { end } else { self.wait_ends_at() };
            let stop = end.min(next_request).min(next_line).min(self.next_input_change);
            let stop = if self.has_passed_landmark { self.boundary } else { stop };
            self.run_to(stop.max(self.boundary + 1), registers)?;
        }
        self.look(registers);
        Ok(())
    }

    fn wait_ends_at(&self) -> usize {
        self.waiting_since + self.wait.limit()
    }

    fn begin_wait(&mut self, wait: Wait) {
        self.wait = wait;
        self.waiting_since = self.boundary;
    }

    /// Runs to a boundary, or to the first at or after a landmark.
    fn run_to(&mut self, mut boundary: usize, registers: &mut [f64]) -> Result<(), Halt> {
        let grid = self.course.space.grid;
        let mut firings = Firings::new(&self.course.sites);
        firings.stops = true;
        self.simulation.advance(grid.time(boundary), &mut firings)?;
        if firings.has_landmark() {
            boundary =
                grid.index_from(self.simulation.run.time()).max(self.boundary + 1).min(boundary);
            firings.stops = false;
            self.simulation.advance(grid.time(boundary), &mut firings)?;
        }
        self.boundary = boundary;
        self.take_in(&firings, registers);
        if std::mem::take(&mut self.has_passed_landmark) {
            // The copy must not keep all the earlier landmarks alive.
            self.landmark = None;
            self.landmark = Some(Rc::new(self.clone()));
        }
        Ok(())
    }

    /// Tells the tracker and the present wait of what has fired.
    fn take_in(&mut self, firings: &Firings<'_>, registers: &mut [f64]) {
        if firings.all.is_empty() {
            return;
        }
        self.has_passed_landmark |= firings.has_landmark();
        for firing in &firings.all {
            let boundary = self.course.space.grid.index_from(firing.time).min(self.boundary);
            self.tracker.fire(firing.transition, boundary);
            let is_input = self.course.spec.model.transitions[firing.transition].is_input();
            if !is_input && self.course.sites.is_landmark_transition(firing.transition) {
                self.give_cue(Cue::Transition);
            }
        }
        self.look(registers);
    }

    /// Shows the tracker the present state, and ends a wait for a flip that has come or is near.
    fn look(&mut self, registers: &mut [f64]) {
        let flips = self.tracker.own_flips;
        self.tracker.look(&self.simulation.run, self.boundary, registers);
        if self.tracker.own_flips > flips {
            self.give_cue(Cue::Flip);
        }
        if let Wait::BeforeFlip { switches, lead, .. } = self.wait
            && let Some(steps) = (self.tracker.next_flip(switches).ceil() as usize)
                .checked_sub(self.boundary + 1 + lead)
            && steps < self.course.round
        {
            self.begin_wait(Wait::Steps(steps));
        }
    }

    fn give_cue(&mut self, given: Cue) {
        if let Wait::After { cue, delay, .. } = self.wait
            && cue == given
        {
            self.begin_wait(Wait::Steps(delay));
        }
    }

    /// Adds the stimuli that are due to the case.
    fn follow_script(&mut self) {
        while self.wait_ends_at() <= self.boundary
            && let Some(line) = self.script.pop_front()
        {
            match line.stimulus {
                Some(Stimulus::Send { action }) if self.may_send(action) => {
                    self.draft.request(action, self.boundary)
                }
                Some(Stimulus::Set(setting)) => {
                    if let Some(rise) = self.draft.set(setting, self.boundary) {
                        self.next_input_change = self.boundary;
                        self.moved.push((setting, rise));
                    }
                }
                _ => {}
            }
            self.begin_wait(line.wait);
            self.remember(line);
        }
    }

    fn remember(&mut self, line: Line) {
        if let Some(Line { wait: Wait::Steps(steps), .. }) = self.past.back_mut() {
            *steps = self.boundary - self.last_line_at;
        }
        if self.past.len() == REMEMBERED_LINES {
            self.past.pop_front();
        }
        self.past.push_back(line);
        self.last_line_at = self.boundary;
    }

    /// The steps since its latest line began.
    pub fn steps_in_line(&self) -> usize {
        self.boundary - self.last_line_at
    }

    /// Whether the limits let an action be sent now, and the specification enables it.
    pub fn may_send(&mut self, action: usize) -> bool {
        let name = &self.course.spec.model.interface.input_actions[action];
        self.draft.may_request(action, self.boundary)
            && !self.simulation.run.input_edges(name).is_empty()
    }

    /// Sends the requests that are due. One that is not enabled is dropped, as it would wait in a test.
    fn send_actions(&mut self, registers: &mut [f64]) -> Result<(), Halt> {
        let grid = self.course.space.grid;
        while let Some(&Request { time, action }) = self.draft.case.actions.get(self.sent)
            && grid.index_from(time) <= self.boundary
        {
            self.tracker.interrupt(self.boundary);
            self.look(registers);
            let mut firings = Firings::new(&self.course.sites);
            let name = &self.course.spec.model.interface.input_actions[action];
            if self.simulation.send(name, &mut firings)? {
                self.sent += 1;
            } else {
                self.draft.case.actions.remove(self.sent);
            }
            self.take_in(&firings, registers);
        }
        Ok(())
    }

    /// Gives the run the inputs of this boundary, and tells the tracker of those that the script has moved.
    fn set_inputs(&mut self, registers: &mut [f64]) {
        if self.boundary < self.next_input_change {
            return;
        }
        let grid = self.course.space.grid;
        if !self.moved.is_empty() {
            self.look(registers);
        }
        self.draft.case.inputs_at(grid.time(self.boundary), &mut self.inputs);
        self.simulation.run.set_inputs(&self.inputs);
        self.next_input_change = self.draft.case.next_change(grid, self.boundary);
        if !self.moved.is_empty() {
            // What the actions of this instant do is not hidden by inputs that come with them.
            let last_request = self.draft.case.actions.last();
            if last_request.is_none_or(|last| last.time < grid.time(self.boundary)) {
                self.tracker.interrupt(self.boundary);
            }
            self.look(registers);
        }
        for (setting, rise) in self.moved.drain(..) {
            self.tracker.move_input(setting.signal, rise, setting.edge);
        }
    }
}
