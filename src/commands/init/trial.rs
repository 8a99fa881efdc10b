//! Tries a system on some cases within a short time, to see how long it takes and what it puts up with.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::adapter::{Fault, System};
use crate::case::{Case, Shape, Signal, Space};
use crate::search::sample_cases;

/// A run is given up after this long, and no further case is begun.
const BUDGET: Duration = Duration::from_secs(3);
/// So many random cases are tried, if the budget allows.
const RANDOM_CASES: usize = 30;

/// Bounds the size of a case whose inputs keep leaping.
const MOST_LEAPS: usize = 500;

/// What came of a run.
pub struct Tried {
    /// Never a normal end.
    pub fault: Option<Fault>,
    /// The simulated time at which it was given up, if it was.
    pub given_up_at: Option<f64>,
    pub cost: Duration,
}

pub struct Trial<'a> {
    system: System<'a>,
    /// The longest that any call has taken.
    pub longest_wait: Duration,
}

impl<'a> Trial<'a> {
    pub fn new(system: System<'a>) -> Self {
        Self { system, longest_wait: Duration::ZERO }
    }

    /// The budget counts from the end of the reset, which may include loading the system.
    pub fn run(&mut self, case: &Case, steps: usize) -> Tried {
        let start = Instant::now();
        let was_reset = Cell::new(None);
        let last_call = Cell::new(start);
        let longest_wait = Cell::new(self.longest_wait);
        let is_given_up = Cell::new(false);
        // It is asked before each step.
        let is_over_budget = || {
            let now = Instant::now();
            longest_wait.set(longest_wait.get().max(now - last_call.replace(now)));
            was_reset.set(was_reset.get().or(Some(now)));
            is_given_up.set(was_reset.get().is_some_and(|reset| now - reset > BUDGET));
            is_given_up.get()
        };
        let result = self.system.play(case, &[], steps, &is_over_budget);
        self.longest_wait = longest_wait.get().max(last_call.get().elapsed());
        Tried {
            fault: result.err().filter(|fault| !fault.is_normal_end()),
            given_up_at: is_given_up.get().then(|| self.system.trace().ends().1),
            cost: start.elapsed(),
        }
    }

    /// Runs the harshest cases and some random ones, up to the first fault. The result has the mean
    /// cost, and the earliest time at which a run was given up.
    pub fn explore(&mut self, space: &Space, steps: usize) -> Tried {
        let harsh = harsh_cases(space, steps);
        let least_runs = harsh.len() as u32;
        let random = sample_cases(space).take(RANDOM_CASES);
        let mut given_up_at: Option<f64> = None;
        let mut spent = Duration::ZERO;
        let mut runs = 0;
        for case in harsh.into_iter().chain(random) {
            let tried = self.run(&case, steps);
            if tried.fault.is_some() {
                return tried;
            }
            given_up_at = given_up_at.into_iter().chain(tried.given_up_at).reduce(f64::min);
            spent += tried.cost;
            runs += 1;
            if spent > BUDGET && runs >= least_runs {
                break;
            }
        }
        Tried { fault: None, given_up_at, cost: spent / runs }
    }
}

/// All inputs at their lowest, all at their highest, and all leaping between the two.
fn harsh_cases(space: &Space, steps: usize) -> [Case; 3] {
    let with = |signal: &dyn Fn(f64, f64) -> Signal| {
        let signals = space.signals.iter().map(|own| signal(own.variable.low, own.variable.high));
        Case { signals: signals.collect(), ..space.nominal() }
    };
    let leaping = |low, high| {
        let times =
            (0..steps).step_by(steps.div_ceil(MOST_LEAPS).max(1)).map(|step| space.grid.time(step));
        Signal::new(Shape::Hold, times.zip([low, high].into_iter().cycle()).collect())
    };
    [with(&|low, _| Signal::constant(low)), with(&|_, high| Signal::constant(high)), with(&leaping)]
}
