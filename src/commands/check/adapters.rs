//! Tries the two sides of a campaign: do they start, give every output, and repeat themselves?

use super::{Findings, Level};
use crate::campaign::{Control, Plan};
use crate::closeness::{ActionMatching, Conformance, Judge, Tolerance};
use crate::error::Result;
use crate::oracle::conformance::{Abort, Outcome, Tester};
use crate::search;
use crate::trace::Trace;
use crate::words::{brief, quoted};

/// Each case is run on a new instance, and again after the others.
const CASES: u64 = 3;

pub fn try_both(
    Plan { rig, space, .. }: &Plan,
    control: &Control<'_>,
    findings: &mut Findings,
) -> Result<()> {
    let cases = (0..CASES).map(|test| search::random_case(space, &mut search::stream(0, test)));
    let (mut used, mut runs) = (Tester::new(rig), Vec::new());
    for (round, case) in
        [0, 1].into_iter().flat_map(|round| cases.clone().map(move |case| (round, case)))
    {
        let cancelled = || control.is_stopped();
        let result = if round == 0 {
            Tester::new(rig).run(&case, &cancelled)
        } else {
            used.run(&case, &cancelled)
        };
        match result {
            Ok(Outcome { symptom: Some(symptom), case, .. }) if symptom.kind.is_breakdown() => {
                let case = case.describe(&rig.interface);
                findings.add(
                    Level::Failure,
                    "adapter",
                    format!("{}\nwith {case}\n{}", symptom.headline, symptom.detail),
                );
                return Ok(());
            }
            Ok(outcome) => runs.push(outcome),
            Err(Abort::Cancelled) => return Ok(()),
            // The exploration has reported what is wrong with a model.
            Err(Abort::Specification(_)) if findings.worst() == Some(Level::Error) => return Ok(()),
            Err(Abort::Setup(error) | Abort::Specification(error)) => return Err(error),
        }
    }
    let (fresh, again) = runs.split_at(CASES as usize);
    let mut look_at = |side: &str, trace: fn(&Outcome) -> &Trace| {
        if let Some(time) =
            fresh.iter().zip(again).find_map(|(a, b)| first_difference(trace(a), trace(b)))
        {
            let message = format!(
                "the {side} does not repeat itself after a reset: two runs of one case part at t = {}\n\
                 does it keep state across a reset, or use chance or a clock?",
                brief(time)
            );
            findings.add(Level::Failure, "repeat", message);
        }
        let is_nan = |signal: usize| {
            fresh.iter().any(|run| trace(run).column(signal).iter().any(|value| value.is_nan()))
        };
        for (_, output) in
            rig.interface.outputs.iter().enumerate().filter(|(signal, _)| is_nan(*signal))
        {
            findings.add(
                Level::Failure,
                "nan",
                format!("the {side} gives NaN for {}", quoted(&output.name)),
            );
        }
    };
    look_at("SUT", |outcome| &outcome.test);
    // One that follows the SUT is only as steady as that.
    if rig.follower.is_none() {
        look_at("specification", |outcome| &outcome.reference);
    }
    Ok(())
}

fn first_difference(a: &Trace, b: &Trace) -> Option<f64> {
    let tolerances = vec![
        Tolerance { relative: 1e-9, of_range: 1e-9, ..Tolerance::default() };
        a.signals().len()
    ];
    let conformance =
        Conformance { actions: ActionMatching::Ordered, ..Conformance::new(0.0, tolerances) };
    Judge::new(a, b, &conformance).first_violation().map(|violation| violation.time)
}
