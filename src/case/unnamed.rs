//! A case as the engine keeps it: values without their names.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::signal::Signal;
use crate::trace::{Grid, Interface};
use crate::words::{self, exact, printable};

/// A signal counts a point as reached a little before its time, to allow for rounding. A change is
/// looked for earlier by this share of the time, which is more than that, so that none is missed.
const EARLY_CHANGE: f64 = 1e-13;

/// The input of one test. Its lists are in the order of those of an [`Interface`].
#[derive(Debug, Clone, PartialEq)]
pub struct Case {
    pub duration: f64,
    pub parameters: Vec<f64>,
    pub signals: Vec<Signal>,
    /// In order of time.
    pub actions: Vec<Request>,
    /// How long a model with `choices: random` waits at each choice.
    pub delays: Vec<f64>,
}

/// An input action, to be sent at `time` or as soon after it as the specification allows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Request {
    pub time: f64,
    pub action: usize,
}

/// An input action, and the step boundary at which it was really sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sending {
    pub boundary: usize,
    pub action: usize,
}

impl Case {
    /// The case with nominal parameters and inputs, and no actions.
    pub fn nominal(interface: &Interface, duration: f64) -> Self {
        Self {
            duration,
            parameters: interface.parameters.iter().map(|parameter| parameter.nominal).collect(),
            signals: interface.inputs.iter().map(|input| Signal::constant(input.nominal)).collect(),
            actions: Vec::new(),
            delays: Vec::new(),
        }
    }

    /// The same case, with the actions that were really sent in place of those that were requested.
    pub fn as_sent(&self, grid: Grid, sent: &[Sending]) -> Self {
        let actions = sent
            .iter()
            .map(|&Sending { boundary, action }| Request { time: grid.time(boundary), action });
        Self { actions: actions.collect(), ..self.clone() }
    }

    /// Its actions, each sent at the first boundary from its time on. It undoes [`Self::as_sent`].
    pub fn sendings(&self, grid: Grid) -> Vec<Sending> {
        let sending =
            |&Request { time, action }| Sending { boundary: grid.index_from(time), action };
        self.actions.iter().map(sending).collect()
    }

    /// Replaces the contents of `inputs` by the value of each signal at a time.
    pub fn inputs_at(&self, time: f64, inputs: &mut Vec<f64>) {
        inputs.clear();
        inputs.extend(self.signals.iter().map(|signal| signal.at(time)));
    }

    /// The first boundary after this one at which the inputs may be different, or `usize::MAX`.
    pub fn next_change(&self, grid: Grid, boundary: usize) -> usize {
        let changes = self.signals.iter().map(|signal| signal.steady_until(grid.time(boundary)));
        let time = changes.fold(f64::INFINITY, f64::min);
        if time.is_finite() {
            grid.end_before(time * (1.0 - EARLY_CHANGE)).max(boundary + 1)
        } else {
            usize::MAX
        }
    }

    /// The times of all points and actions, and the starts and ends of waves.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        let actions = self.actions.iter().map(|request| request.time);
        self.signals.iter().flat_map(Signal::times).chain(actions)
    }

    /// As [`Self::times`]. The caller must put the points and actions back in order.
    pub fn times_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let actions = self.actions.iter_mut().map(|request| &mut request.time);
        self.signals.iter_mut().flat_map(Signal::times_mut).chain(actions)
    }

    /// How many requests it has for an action.
    pub fn count_of(&self, action: usize) -> usize {
        self.actions.iter().filter(|request| request.action == action).count()
    }

    /// A hash that is equal for equal cases, and almost never for others.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let numbers = std::iter::once(self.duration)
            .chain(self.parameters.iter().copied())
            .chain(self.delays.iter().copied())
            .chain(self.signals.iter().flat_map(Signal::levels))
            .chain(self.times());
        numbers.for_each(|number| number.to_bits().hash(&mut hasher));
        for signal in &self.signals {
            (signal.form() as u8, signal.points.len()).hash(&mut hasher);
            if let Some(wave) = signal.wave {
                let numbers = [wave.frequency, wave.end_frequency, wave.duty];
                (numbers.map(f64::to_bits), wave.seed).hash(&mut hasher);
            }
        }
        for request in &self.actions {
            request.action.hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Puts the actions in order of time. Those at one time keep their order.
    pub fn sort_actions(&mut self) {
        self.actions.sort_by(|a, b| a.time.total_cmp(&b.time));
    }

    /// "ON at 1, OFF at 4.25", or "none".
    pub fn describe_actions(&self, interface: &Interface) -> String {
        if self.actions.is_empty() {
            return "none".to_owned();
        }
        words::list(self.actions.iter().map(|request| {
            format!("{} at {}", interface.input_actions[request.action], exact(request.time))
        }))
    }

    /// One line on all that is not nominal: "x0 = 5; ON at 4.25; duration 10".
    pub fn describe(&self, interface: &Interface) -> String {
        let mut parts = Vec::new();
        for (parameter, &value) in interface.parameters.iter().zip(&self.parameters) {
            if value != parameter.nominal {
                parts.push(format!("{} = {}", parameter.name, exact(value)));
            }
        }
        for (input, signal) in interface.inputs.iter().zip(&self.signals) {
            if !signal.is_constant_at(input.nominal) {
                parts.push(format!("{} = {signal}", input.name));
            }
        }
        if !self.actions.is_empty() {
            parts.push(self.describe_actions(interface));
        }
        if !self.delays.is_empty() {
            let delays = words::list(self.delays.iter().map(|&delay| exact(delay)));
            parts.push(format!("choices wait {delays}"));
        }
        if parts.is_empty() {
            parts.push("all inputs nominal".to_owned());
        }
        printable(&format!("{}; duration {}", parts.join("; "), exact(self.duration)))
    }
}
