//! Explores a model for breaches of the paper's axioms, and for parts that do nothing.

use super::findings::{Findings, Level};
use crate::adapter::ModelAdapter;
use crate::campaign::Control;
use crate::case::{Case, Space};
use crate::model::Model;
use crate::oracle::conformance::run_watched;
use crate::oracle::{Abort, TestSetup};
use crate::report::Automaton;
use crate::search;
use crate::sim::{Choices, HaltCause, Run};
use crate::words::{self, quoted};

/// A transition counts as put off for ever if it stays open for this many durations more.
const FOR_EVER: f64 = 10.0;

/// How long the runs of an exploration are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Horizon {
    Meant,
    /// Perhaps longer than the model is meant to run. Many sound models then overflow, which is forgiven.
    Overlong,
}

/// The first example of each thing that was seen.
pub struct Survey {
    automaton: Automaton,
    tests: u64,
    halts: Vec<(HaltCause, String)>,
    nan: Option<String>,
    /// For each input action, and for each transition.
    disabled: Vec<Option<String>>,
    put_off: Vec<Option<String>>,
}

impl Survey {
    pub fn new(model: &Model) -> Self {
        Self {
            automaton: Automaton::new(model),
            tests: 0,
            halts: Vec::new(),
            nan: None,
            disabled: vec![None; model.interface.input_actions.len()],
            put_off: vec![None; model.transitions.len()],
        }
    }

    /// Runs the model on its nominal case and on random ones, under each rule for its choices in turn.
    pub fn explore(
        &mut self,
        setup: &TestSetup,
        adapter: &ModelAdapter,
        space: &Space,
        tests: u64,
        horizon: Horizon,
        control: &Control<'_>,
    ) {
        let space = Space { has_delays: adapter.model.has_choices(), ..space.clone() };
        let cases = std::iter::once(space.nominal()).chain(search::sample_cases(&space));
        for (test, mut case) in (0..tests).zip(cases).take_while(|_| !control.is_stopped()) {
            let choices = [Choices::Latest, Choices::Earliest, Choices::Random][test as usize % 3];
            if let Some((cause, message)) = self.run(setup, adapter, choices, &case, control) {
                let is_forgiven = horizon == Horizon::Overlong && cause == HaltCause::Numerical;
                if !is_forgiven && self.halts.iter().all(|halt| halt.0 != cause) {
                    case.delays.clear();
                    self.halts.push((
                        cause,
                        format!("{message}\nwith {}", case.describe(&setup.interface)),
                    ));
                }
                // Such runs are slow to end, and the next would say the same.
                if cause == HaltCause::Numerical {
                    return;
                }
            }
        }
    }

    /// Runs one case and notes what it shows. Returns why the run halted, if it did.
    fn run(
        &mut self,
        setup: &TestSetup,
        adapter: &ModelAdapter,
        choices: Choices,
        case: &Case,
        control: &Control<'_>,
    ) -> Option<(HaltCause, String)> {
        let mut watch = |boundary: usize, run: &mut Run<'_>| {
            for (name, example) in setup.interface.input_actions.iter().zip(&mut self.disabled) {
                if example.is_none() && run.input_edges(name).is_empty() {
                    *example = Some(format!(
                        "{} is not always enabled, as at {}",
                        quoted(name),
                        run.describe()
                    ));
                }
            }
            if boundary == setup.steps(case) {
                for opening in run.choice_point().choices() {
                    let example = &mut self.put_off[opening.transition];
                    if example.is_none() && stays_open(run.clone(), opening.transition) {
                        *example = Some(run.describe());
                    }
                }
            }
        };
        self.tests += 1;
        match run_watched(setup, adapter, choices, case, &|| control.is_stopped(), &mut watch) {
            Ok(run) => {
                if let (None, Some((name, time))) = (&self.nan, run.trace.first_nan()) {
                    let name = quoted(name);
                    let time = words::brief(time);
                    let case = case.describe(&setup.interface);
                    self.nan = Some(format!("the output {name} is NaN at t = {time}\nwith {case}"));
                }
                run.path.inspect(|path| self.automaton.count(path));
                run.halt
                    .map(|halt| (halt.cause, format!("{}: {halt}", adapter.model.path.display())))
            }
            Err(Abort::Specification(error) | Abort::Setup(error)) => {
                Some((HaltCause::Numerical, error.to_string()))
            }
            Err(Abort::Cancelled) => None,
        }
    }

    /// Adds all that was seen. `side` is put before each message.
    pub fn report(&self, side: &str, findings: &mut Findings) {
        for (cause, message) in &self.halts {
            let (level, kind, axiom) = match cause {
                HaltCause::Zeno => (Level::Warning, "zeno", "\nsuch tests are cut short"),
                HaltCause::TimeLock => (Level::Error, "time-lock", "\nthis breaks the axiom E2"),
                HaltCause::Numerical => (Level::Error, "numerical", ""),
            };
            findings.add(level, kind, format!("{side}{message}{axiom}"));
        }
        if let Some(example) = &self.nan {
            findings.add(Level::Warning, "nan", format!("{side}{example}"));
        }
        let unreached = self.automaton.unreached();
        for (what, names) in [("modes", unreached.modes), ("transitions", unreached.transitions)] {
            if !names.is_empty() {
                let tests = words::count(self.tests, "run");
                let names = words::list(names);
                findings.add(
                    Level::Warning,
                    "unreached",
                    format!("{side}{what} never reached in {tests}: {names}"),
                );
            }
        }
        for (transition, example) in self.automaton.transitions.iter().zip(&self.put_off) {
            if let Some(state) = example {
                let message = format!(
                    "{side}transition {} may be put off for ever, as from {state}\n\
                     a SUT that never takes it passes; an invariant would set a deadline",
                    transition.label
                );
                findings.add(Level::Warning, "put-off", message);
            }
        }
        for example in self.disabled.iter().flatten() {
            let message = format!(
                "{side}the input {example}\nno test sends it there; to test that the SUT ignores it, add a transition that changes nothing"
            );
            findings.add(Level::Note, "input-not-enabled", message);
        }
    }
}

/// Whether nothing forces the run on, or closes the transition, for a long time.
fn stays_open(mut run: Run<'_>, transition: usize) -> bool {
    let until = (1.0 + FOR_EVER) * run.time();
    loop {
        match run.proceed(until, f64::INFINITY, &mut ()) {
            Ok(true) if run.resolve(None, &mut ()).is_ok() => {}
            Ok(false) => {
                return run
                    .choice_point()
                    .choices()
                    .any(|opening| opening.transition == transition);
            }
            _ => return false,
        }
    }
}
