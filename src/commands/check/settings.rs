//! Whether a campaign's two interfaces, its step and its tolerances fit one another.

use super::findings::{Findings, Level};
use crate::campaign::{Control, Role};
use crate::case::{Signal, Space};
use crate::closeness::{Relation, Tolerance};
use crate::oracle::conformance::{ConformanceOracle, run_alone};
use crate::search;
use crate::trace::{Kind, Trace};
use crate::words::{brief, quoted};

/// How many runs of the specification show how fast its outputs move. A model's are cheap.
const RUNS_OF_MODEL: usize = 30;
const RUNS_OF_SYSTEM: usize = 3;
/// Rows that are closer than this share of a step have a jump at one end.
const WHOLE_STEP: f64 = 0.999;

/// Warns of what the campaign can run with, but is unlikely to be meant.
pub fn check_interfaces(oracle: &ConformanceOracle, findings: &mut Findings) {
    let Some(sut) = oracle.setup.sut.model() else { return };
    let spec = &*oracle.setup.interface;
    let sut = &sut.model.interface;
    let mut warn = |message: String| findings.add(Level::Warning, "interface", message);
    if oracle.conformance.relation != Relation::Hconf {
        for (one, own, another, other) in
            [(Role::Spec, spec, Role::Sut, sut), (Role::Sut, sut, Role::Spec, spec)]
        {
            for action in
                own.output_actions.iter().filter(|action| !other.output_actions.contains(action))
            {
                warn(format!(
                    "the {one} has the output action {}, and the {another} does not",
                    quoted(action)
                ));
            }
        }
    }
    for input in &spec.inputs {
        let name = quoted(&input.name);
        match sut.inputs.iter().find(|own| own.name == input.name) {
            None => warn(format!("the SUT has no input {name}; it ignores it")),
            Some(own) if own.low > input.low || own.high < input.high => {
                warn(format!("the SUT's range for {name} is narrower than the specification's"));
            }
            Some(_) => {}
        }
    }
}

/// Warns of a step that is too coarse for the tolerances.
pub fn check_step(
    oracle: &ConformanceOracle,
    space: &Space,
    control: &Control<'_>,
    findings: &mut Findings,
) {
    let conformance = &oracle.conformance;
    if conformance.relation == Relation::Hioco {
        return;
    }
    let Some(paces) = measure_paces(oracle, space, control) else { return };
    let step = oracle.setup.grid.step();
    let period = oracle.spec.model().and_then(|spec| spec.model.shortest_period());
    if let Some(period) = period.filter(|_| oracle.setup.sut.model().is_none()) {
        check_period(step, period, findings);
    }
    let mut warn = |what: &str| {
        findings.add(
            Level::Warning,
            "step",
            format!("the step ({}) is too coarse for {what}", brief(step)),
        )
    };
    // A τ of 0 asks for a comparison sample by sample, which is no mistake.
    let is_too_fine = |tau: f64| 0.0 < tau && tau < step;
    if is_too_fine(conformance.tau) {
        warn(&format!(
            "tau ({}): a sampled SUT cannot act or be seen more exactly than to a step",
            brief(conformance.tau)
        ));
    }
    for ((output, pace), tolerance) in
        oracle.setup.interface.outputs.iter().zip(paces).zip(&conformance.tolerances)
    {
        let name = quoted(&output.name);
        let tau = tolerance.tau.unwrap_or(conformance.tau);
        // What ticks make of an output are stairs, and no finer step would smooth them.
        if pace.bend > 1.0 && tau > 0.0 && period.is_none() {
            warn(&format!(
                "epsilon: between two rows {name} strays {} times epsilon from a straight line, which no test sees",
                brief(pace.bend)
            ));
        } else if pace.rise > 1.0 && is_too_fine(tau) {
            warn(&format!(
                "epsilon: {name} moves {} times epsilon in one step and tau is less than a step, so a SUT that lags by one sample fails",
                brief(pace.rise)
            ));
        }
    }
}

/// Most code does one tick's work in each call, whatever time it is told has passed.
fn check_period(step: f64, period: f64, findings: &mut Findings) {
    let [step, period] = [step, period].map(brief);
    if step != period {
        let message = format!(
            "the specification ticks every {period}, and the step is {step}\n\
             code that ticks once in each call needs `step: {period}`"
        );
        findings.add(Level::Note, "step", message);
    }
}

/// The pace of each output. `None` if the specification does not run.
fn measure_paces(
    oracle: &ConformanceOracle,
    space: &Space,
    control: &Control<'_>,
) -> Option<Vec<Pace>> {
    let mut spec = oracle.setup.instance(&oracle.spec);
    let mut paces = vec![Pace::default(); oracle.setup.interface.outputs.len()];
    let runs = if oracle.spec.model().is_some() { RUNS_OF_MODEL } else { RUNS_OF_SYSTEM };
    for mut case in search::sample_cases(space).take(runs) {
        // An input that jumps makes an output jump at any step, so the inputs are held.
        for signal in &mut case.signals {
            *signal = Signal::constant(signal.at(0.0));
        }
        let trace = run_alone(oracle, &mut spec, &case, &|| control.is_stopped()).ok()?.trace;
        for (signal, pace) in paces.iter_mut().enumerate() {
            pace.include(&trace, signal, oracle.conformance.tolerances[signal], space.grid.step());
        }
    }
    Some(paces)
}

/// The most that an output moves in a step, and strays from a straight line, in units of ε.
#[derive(Debug, Clone, Copy, Default)]
struct Pace {
    rise: f64,
    bend: f64,
}

impl Pace {
    fn include(&mut self, trace: &Trace, signal: usize, tolerance: Tolerance, step: f64) {
        if trace.signals()[signal].kind != Kind::Real {
            return;
        }
        let span = trace.span(signal);
        let is_whole_step = |length: f64| length > WHOLE_STEP * step;
        for (t, y) in trace.times().windows(3).zip(trace.column(signal).windows(3)) {
            let epsilon = tolerance.at(y[1], span);
            if epsilon > 0.0 && is_whole_step(t[1] - t[0]) && is_whole_step(t[2] - t[1]) {
                self.rise = self.rise.max((y[2] - y[1]).abs() / epsilon);
                // A parabola strays from its chord by an eighth of its second difference.
                self.bend = self.bend.max((y[2] - 2.0 * y[1] + y[0]).abs() / 8.0 / epsilon);
            }
        }
    }
}
