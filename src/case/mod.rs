//! Test cases, and the space that they are drawn from.

mod recorded;
mod requests;
mod signal;
mod space;

pub use requests::Requests;
pub use signal::{Shape, Signal};
pub use space::{ActionSpace, GenerateFile, SignalSpace, Space};

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::trace::{Grid, Interface};
use crate::words::{self, exact, printable};

/// The input of one test. Its lists run in step with those of an [`Interface`].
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
    /// The same case, with its requests replaced by what came of them.
    pub fn as_sent(&self, grid: Grid, sent: &[Sending]) -> Self {
        let actions = sent
            .iter()
            .map(|&Sending { boundary, action }| Request { time: grid.time(boundary), action });
        Self { actions: actions.collect(), ..self.clone() }
    }

    pub fn nominal(interface: &Interface, duration: f64) -> Self {
        Self {
            duration,
            parameters: interface.parameters.iter().map(|parameter| parameter.nominal).collect(),
            signals: interface.inputs.iter().map(|input| Signal::constant(input.nominal)).collect(),
            actions: Vec::new(),
            delays: Vec::new(),
        }
    }

    pub fn inputs_at(&self, time: f64, inputs: &mut Vec<f64>) {
        inputs.clear();
        inputs.extend(self.signals.iter().map(|signal| signal.at(time)));
    }

    /// The first boundary after this one at which the inputs may be different.
    pub fn next_change(&self, grid: Grid, boundary: usize) -> usize {
        let time = self
            .signals
            .iter()
            .map(|signal| signal.steady_until(grid.time(boundary)))
            .fold(f64::INFINITY, f64::min);
        if time.is_finite() {
            grid.end_before(time * (1.0 - 1e-13)).max(boundary + 1)
        } else {
            usize::MAX
        }
    }

    /// The times of all points and actions.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        let points =
            self.signals.iter().flat_map(|signal| signal.points.iter().map(|point| point.0));
        points.chain(self.actions.iter().map(|request| request.time))
    }

    pub fn times_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let points = self
            .signals
            .iter_mut()
            .flat_map(|signal| signal.points.iter_mut().map(|point| &mut point.0));
        points.chain(self.actions.iter_mut().map(|request| &mut request.time))
    }

    /// Equal for equal cases, and almost never for others.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let levels =
            self.signals.iter().flat_map(|signal| signal.points.iter().map(|point| point.1));
        let numbers =
            [self.duration].into_iter().chain(self.parameters.iter().chain(&self.delays).copied());
        numbers
            .chain(levels)
            .chain(self.times())
            .for_each(|number| number.to_bits().hash(&mut hasher));
        self.signals
            .iter()
            .for_each(|signal| (signal.shape as u8, signal.points.len()).hash(&mut hasher));
        self.actions.iter().for_each(|request| request.action.hash(&mut hasher));
        hasher.finish()
    }

    pub fn sort_actions(&mut self) {
        self.actions.sort_by(|a, b| a.time.total_cmp(&b.time));
    }

    pub fn describe_actions(&self, interface: &Interface) -> String {
        let actions = self
            .actions
            .iter()
            .map(|r| format!("{} at {}", interface.input_actions[r.action], exact(r.time)));
        if self.actions.is_empty() { "none".to_owned() } else { words::list(actions) }
    }

    /// One line on all that is not nominal: "x0 = 5; ON at 4.25".
    pub fn describe(&self, interface: &Interface) -> String {
        let parameters = interface.parameters.iter().zip(&self.parameters);
        let parameters = parameters
            .filter(|(p, value)| p.nominal != **value)
            .map(|(p, &value)| format!("{} = {}", p.name, exact(value)));
        let signals = interface.inputs.iter().zip(&self.signals);
        let signals = signals
            .filter(|(input, signal)| !signal.is_constant_at(input.nominal))
            .map(|(input, signal)| format!("{} = {signal}", input.name));
        let actions = (!self.actions.is_empty()).then(|| self.describe_actions(interface));
        let delays = (!self.delays.is_empty()).then(|| {
            format!("choices wait {}", words::list(self.delays.iter().map(|&d| exact(d))))
        });
        let mut parts: Vec<String> =
            parameters.chain(signals).chain(actions).chain(delays).collect();
        if parts.is_empty() {
            parts.push("all inputs nominal".to_owned());
        }
        printable(&format!("{}; duration {}", parts.join("; "), exact(self.duration)))
    }
}
