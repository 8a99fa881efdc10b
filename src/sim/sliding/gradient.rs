//! How the argument of a switch changes with the states and with time.

use super::dual::{Dual, add, differentiate, mul};
use crate::expr::{Id, Number};
use crate::model::{EventFunction, Mode, Model};

/// Gradients are parallel if they differ by this fraction of their largest component: well above
/// rounding, and below any angle that is meant.
const PARALLEL: f64 = 1e-8;

pub struct Gradient<N> {
    /// The argument itself.
    pub value: N,
    /// Its derivative by each state that it reads, with the state's position among the flows.
    pub by_state: Vec<(usize, N)>,
    pub by_time: N,
}

impl<N: Number> Gradient<N> {
    /// `leaf` gives the value of each leaf of the function's program.
    pub fn of(
        model: &Model,
        mode: &Mode,
        function: &EventFunction,
        leaf: impl Fn(Id) -> N,
    ) -> Self {
        let mut registers = Vec::new();
        let mut by = |variable: Id| {
            let seeded =
                |id| Dual { value: leaf(id), slope: (id == variable).then(|| N::exactly(1.0)) };
            differentiate(&model.graph, function, &mut registers, seeded)
        };
        let slope = |dual: Dual<N>| dual.slope.unwrap_or(N::exactly(0.0));
        let in_time = by(model.variables.time);
        let reads = function.reads.iter();
        let by_state = reads.map(|&state| (state, slope(by(mode.flows[state].0)))).collect();
        Self { value: in_time.value, by_state, by_time: slope(in_time) }
    }

    /// The change of the argument when the states change by `change`.
    pub fn along(&self, change: &[N]) -> N {
        let terms = self.by_state.iter().map(|&(state, slope)| mul(slope, change[state]));
        terms.reduce(add).unwrap_or(N::exactly(0.0))
    }

    /// The argument's rate of change when the states have these rates.
    pub fn speed(&self, rates: &[N]) -> N {
        add(self.along(rates), self.by_time)
    }
}

impl Gradient<f64> {
    /// The most that the argument changes when each state changes by at most its `size`.
    pub fn reach(&self, size: impl Fn(usize) -> f64) -> f64 {
        self.by_state.iter().map(|&(state, slope)| slope.abs() * size(state)).sum()
    }

    /// 1 if `other` points the same way, −1 if it points the opposite way, and else `None`. A
    /// gradient that no state has a part in points nowhere.
    pub fn orientation(&self, other: &Self) -> Option<f64> {
        let &(largest, own) =
            self.by_state.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let theirs = other.component(largest);
        let factor = theirs / own;
        let agree = |own: f64, other: f64| {
            (other - factor * own).abs() <= PARALLEL * theirs.abs().max(other.abs())
        };
        let mut states = self.by_state.iter().chain(&other.by_state).map(|&(state, _)| state);
        let is_parallel = factor.is_normal()
            && agree(self.by_time, other.by_time)
            && states.all(|state| agree(self.component(state), other.component(state)));
        is_parallel.then(|| factor.signum())
    }

    fn component(&self, state: usize) -> f64 {
        self.by_state.iter().find(|(own, _)| *own == state).map_or(0.0, |&(_, slope)| slope)
    }
}
