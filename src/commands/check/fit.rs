//! Whether the parts of a campaign fit one another.

use super::{Findings, Level};
use crate::campaign::{Control, Plan};
use crate::closeness::Relation;
use crate::oracle::conformance::{TestSetup, Tester};
use crate::search;
use crate::trace::Trace;
use crate::words::{brief, quoted};

/// How many runs of the specification show how fast its outputs move.
const RUNS: [u64; 2] = [3, 30];

/// What the campaign can run with, but is unlikely to be meant.
pub fn interfaces(rig: &TestSetup, findings: &mut Findings) {
    let Some(sut) = rig.sut.model() else { return };
    let (spec, own) = (&*rig.interface, &sut.model.interface);
    let mut warn = |message: String| findings.add(Level::Warning, "interface", message);
    if rig.conformance.relation != Relation::Hconf {
        for (has, lacks, sides) in
            [(spec, own, ["specification", "SUT"]), (own, spec, ["SUT", "specification"])]
        {
            for action in
                has.output_actions.iter().filter(|action| !lacks.output_actions.contains(action))
            {
                warn(format!(
                    "the {} has the output action {}, and the {} does not",
                    sides[0],
                    quoted(action),
                    sides[1]
                ));
            }
        }
    }
    for input in &spec.inputs {
        match own.inputs.iter().find(|own| own.name == input.name) {
            None => warn(format!("the SUT has no input {}; it ignores it", quoted(&input.name))),
            Some(own) if own.low > input.low || own.high < input.high => {
                warn(format!(
                    "the SUT's range for {} is narrower than the specification's",
                    quoted(&input.name)
                ));
            }
            Some(_) => {}
        }
    }
}

pub fn step(plan: &Plan, control: &Control<'_>, findings: &mut Findings) {
    let Plan { rig, space, .. } = plan;
    if rig.conformance.relation == Relation::Hioco {
        return;
    }
    let mut tester = Tester::new(rig);
    let mut worst = vec![Pace::default(); rig.interface.outputs.len()];
    for test in 0..RUNS[usize::from(rig.spec.model().is_some())] {
        // An input that jumps makes an output jump at any step, so the inputs are held.
        let mut case = search::random_case(space, &mut search::stream(0, test));
        case.signals.iter_mut().for_each(|signal| signal.points.truncate(1));
        let Ok(lead) = tester.lead(&case, &|| control.is_stopped()) else { return };
        for (signal, worst) in worst.iter_mut().enumerate() {
            worst.include(&lead.trace, signal, rig);
        }
    }
    let step = brief(rig.grid.step());
    if rig.conformance.tau < rig.grid.step() {
        let tau = brief(rig.conformance.tau);
        let message = format!(
            "the step ({step}) is too coarse for tau ({tau}): a sampled SUT cannot act or be seen more exactly than to a step"
        );
        findings.add(Level::Warning, "step", message);
    }
    for ((output, pace), tolerance) in
        rig.interface.outputs.iter().zip(worst).zip(&rig.conformance.tolerances)
    {
        let (name, tau) = (quoted(&output.name), tolerance.tau.unwrap_or(rig.conformance.tau));
        let message = if pace.bend > 1.0 {
            format!(
                "between two rows {name} strays {} times epsilon from a straight line, which no test sees",
                brief(pace.bend)
            )
        } else if pace.rise > 1.0 && tau < rig.grid.step() {
            format!(
                "{name} moves {} times epsilon in one step and tau is less than a step, so a SUT that lags by one sample fails",
                brief(pace.rise)
            )
        } else {
            continue;
        };
        findings.add(
            Level::Warning,
            "step",
            format!("the step ({step}) is too coarse for epsilon: {message}"),
        );
    }
}

/// How far an output moves in a step, and how far from a straight line, in units of ε.
#[derive(Debug, Clone, Copy, Default)]
struct Pace {
    rise: f64,
    bend: f64,
}

impl Pace {
    fn include(&mut self, trace: &Trace, signal: usize, rig: &TestSetup) {
        let (tolerance, span) = (rig.conformance.tolerances[signal], trace.span(signal));
        if trace.signals()[signal].kind != crate::trace::Kind::Real {
            return;
        }
        for (t, y) in trace.times().windows(3).zip(trace.column(signal).windows(3)) {
            let epsilon = tolerance.at(y[1], span);
            let is_whole = |length: f64| length > 0.999 * rig.grid.step();
            if epsilon > 0.0 && is_whole(t[1] - t[0]) && is_whole(t[2] - t[1]) {
                self.rise = self.rise.max((y[2] - y[1]).abs() / epsilon);
                self.bend = self.bend.max((y[2] - 2.0 * y[1] + y[0]).abs() / 8.0 / epsilon);
            }
        }
    }
}
