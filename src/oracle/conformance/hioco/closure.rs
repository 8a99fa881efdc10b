//! The states that time and hidden transitions lead to, with no action in between.

use crate::closeness::EXACT;
use crate::model::Model;
use crate::sim::Run;

/// The most states in a set. A hidden choice may lead to infinitely many.
pub const MOST_STATES: usize = 256;
/// The most hidden transitions that are tried in one closure, so that a loop of them ends.
const MOST_HIDDEN: usize = 100_000;
/// States this close are one. It is well below the tolerance, so merging them changes no answer.
const SAME_STATE: f64 = 0.01 * EXACT;

/// All states at `until` that the paused `runs` lead to. They are paused too.
pub fn closure<'m>(model: &'m Model, mut runs: Vec<Run<'m>>, until: f64) -> Vec<Run<'m>> {
    runs.reverse();
    let mut closure = Closure { model, until, waiting: runs, reached: Vec::new(), hidden_tried: 0 };
    while closure.reached.len() < MOST_STATES
        && let Some(run) = closure.waiting.pop()
    {
        closure.explore(run);
    }
    closure.reached
}

struct Closure<'m> {
    model: &'m Model,
    until: f64,
    /// A stack of the runs that are yet to be explored.
    waiting: Vec<Run<'m>>,
    reached: Vec<Run<'m>>,
    hidden_tried: usize,
}

impl<'m> Closure<'m> {
    /// Lets time pass in a run for as long as it can, branching off at each pause.
    fn explore(&mut self, mut run: Run<'m>) {
        let until = self.until;
        let slack = EXACT * until;
        loop {
            let now = run.choice_point().time;
            if now >= until - slack {
                if self.reached.iter().any(|other| are_equivalent(&run, other)) {
                    return;
                }
                self.reached.push(run.clone());
            }
            self.branch_on_hidden_transitions(&run);
            let must_jump = run.choice_point().default_transition().is_some();
            if must_jump || run.resolve(None, &mut ()).is_err() {
                return;
            }
            // Just past `until` it looks only for what rounding has put off.
            let goal = if now < until { until } else { until + slack };
            match run.proceed(goal, f64::INFINITY, &mut ()) {
                Ok(true) => {}
                Ok(false) if goal == until && slack > 0.0 => run.pause(),
                _ => return,
            }
        }
    }

    fn branch_on_hidden_transitions(&mut self, run: &Run<'m>) {
        for transition in open_transitions(run) {
            if self.model.transitions[transition].action.is_some() {
                continue;
            }
            self.hidden_tried += 1;
            let mut branch = run.clone();
            if self.hidden_tried <= MOST_HIDDEN && branch.resolve(Some(transition), &mut ()).is_ok()
            {
                branch.pause();
                self.waiting.push(branch);
            }
        }
    }
}

/// The transitions that a paused run may fire of its own accord.
pub fn open_transitions(run: &Run<'_>) -> impl Iterator<Item = usize> {
    run.choice_point().openings.iter().map(|opening| opening.transition)
}

fn are_equivalent(a: &Run<'_>, b: &Run<'_>) -> bool {
    a.is_like(b, SAME_STATE) && open_transitions(a).eq(open_transitions(b))
}
