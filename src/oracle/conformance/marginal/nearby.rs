//! Makes the nearby runs of one test.

use super::automatic::automatic_margins;
use super::moves::{Move, nudges, shifted, with_edges_as_points};
use crate::adapter::{ModelAdapter, System};
use crate::case::{Case, Sending};
use crate::closeness::{Conformance, Direction, Mismatch};
use crate::oracle::conformance::nearness::{Acceptance, Margins};
use crate::oracle::conformance::reference::{ReferenceRun, Variation, Watch, run_varied};
use crate::oracle::conformance::run_pair::Runs;
use crate::oracle::conformance::setup::ConformanceTest;
use crate::oracle::conformance::verdict::Decision;
use crate::sim::Plan;

/// Lets a margin of exactly so many steps count as that many.
const ROUNDING: f64 = 1e-9;

pub struct NearbyRuns<'a, 's> {
    pub test: ConformanceTest<'a>,
    pub margins: &'a Margins,
    /// The case, with its actions at the times at which the SUT got them.
    pub case: Case,
    /// The relation as the test was judged by it, with tolerances that do not depend on a run's range.
    pub conformance: Conformance,
    sent: Vec<Sending>,
    /// For a specification that follows the SUT, the choices to make.
    schedule: Option<Vec<Plan>>,
    system: &'a mut System<'s>,
}

impl<'a, 's> NearbyRuns<'a, 's> {
    pub fn new(
        test: ConformanceTest<'a>,
        system: &'a mut System<'s>,
        runs: &Runs,
        decision: &Decision,
        mismatch: &Mismatch,
    ) -> Self {
        let oracle = test.oracle;
        let margins = match &oracle.margin.acceptance {
            Acceptance::Within(margins) => margins,
            Acceptance::None | Acceptance::Auto => {
                oracle.margin.automatic.get_or_init(|| automatic_margins(oracle))
            }
        };
        let mut conformance = decision.conformance.clone();
        for (signal, tolerance) in conformance.tolerances.iter_mut().enumerate() {
            tolerance.absolute =
                tolerance.absolute.max(tolerance.of_range * runs.reference.trace.span(signal));
            tolerance.of_range = 0.0;
        }
        let follower = oracle.follower(Direction::SutInSpec);
        let setup = &oracle.setup;
        let as_sent = test.case.as_sent(setup.grid, &runs.reference.sent);
        Self {
            test,
            margins,
            case: with_edges_as_points(as_sent, setup.grid, setup.steps(test.case)),
            conformance,
            sent: runs.reference.sent.clone(),
            schedule: follower.map(|spec| schedule(spec, runs, mismatch.time - oracle.tau())),
            system,
        }
    }

    pub fn model(&self) -> Option<&'a ModelAdapter> {
        self.test.oracle.spec.model()
    }

    /// The most steps by which an input may be shifted.
    pub fn most_steps(&self) -> isize {
        (self.margins.time / self.test.oracle.setup.grid.step() + ROUNDING) as isize
    }

    /// Whether a mismatch with this nearby run is the SUT's fault. With other choices, or after an
    /// input that it did not enable, the specification might well agree.
    pub fn can_convict(&self, run: &ReferenceRun) -> bool {
        self.schedule.is_none() && !run.ignored_an_input
    }

    /// The run with these moves, far enough to be judged `until` then. `None` if it will not run.
    pub fn run(
        &mut self,
        moves: &[Move],
        until: f64,
        watch: Option<Watch<'_, 'a>>,
    ) -> Option<ReferenceRun> {
        let setup = &self.test.oracle.setup;
        let case = shifted(&self.case, moves, setup.grid, self.most_steps());
        let steps = setup.grid.index_from(until + setup.lookahead).min(setup.steps(&case));
        let run = match self.model() {
            Some(spec) => {
                let variation = Variation {
                    nudges: nudges(moves),
                    rounds_inputs: moves.contains(&Move::SinglePrecision),
                    schedule: self.schedule.clone(),
                    last_boundary: Some(steps),
                };
                run_varied(setup, spec, &case, &variation, watch).ok()?
            }
            None => self.run_system(&case, steps)?,
        };
        // As a reference it stands for the test that the SUT ran.
        Some(ReferenceRun { sent: self.sent.clone(), ..run })
    }

    fn run_system(&mut self, case: &Case, steps: usize) -> Option<ReferenceRun> {
        let mut sent = case.sendings(self.test.oracle.setup.grid);
        sent.retain(|sending| sending.boundary <= steps);
        let ended_at = match self.system.play(case, &sent, steps, self.test.cancelled) {
            Ok(()) => None,
            Err(end) if end.is_normal_end() => Some(end.time()),
            Err(_) => return None,
        };
        Some(ReferenceRun::of_system(self.system.take_trace(), sent, ended_at))
    }
}

/// The choices of the closest run, as far as it can be `trusted`. After that its hidden choices stand,
/// and the visible ones are made when the SUT shows their actions.
fn schedule(spec: &ModelAdapter, runs: &Runs, trusted: f64) -> Vec<Plan> {
    let transitions = &spec.model.transitions;
    let firings = runs.reference.path.iter().flat_map(|path| &path.firings);
    let kept = firings.filter(|firing| {
        transitions[firing.transition].is_choice()
            && (firing.time < trusted || transitions[firing.transition].action.is_none())
    });
    let mut plans: Vec<Plan> =
        kept.map(|firing| Plan { transition: firing.transition, time: firing.time }).collect();
    for (time, name) in runs.observed.trace.actions().filter(|&(time, _)| time >= trusted) {
        let has_action = |&transition: &usize| {
            transitions[transition].is_choice()
                && transitions[transition].action_name() == Some(name)
        };
        // The plan that fires drops those before it, so the likeliest goes last.
        plans.extend(
            (0..transitions.len())
                .rev()
                .filter(has_action)
                .map(|transition| Plan { transition, time }),
        );
    }
    plans.sort_by(|a, b| a.time.total_cmp(&b.time));
    plans
}
