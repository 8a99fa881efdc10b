//! What is done with a failure: save it, confirm it, shrink it, and save it again.

use std::time::{Duration, Instant};

use super::plan::Plan;
use super::store::Store;
use super::{Campaign, Control, Event};
use crate::case::Case;
use crate::drive::{Abort, Outcome, Symptom, Tester};
use crate::error::Result;
use crate::report::{Evidence, Failure, Report, Verdict};
use crate::shrink::{self, Failing, Trial};

/// How often a failure must repeat before it is trusted to shrink.
const CONFIRMATIONS: u64 = 3;
/// Runs kept back to check the shrunk case.
const LAST_CHECKS: u64 = 2;
/// A shrunk case must miss the tolerance by the first of these factors that the original does.
const MARGINS: [f64; 4] = [2.0, 1.5, 1.2, 1.0];

/// Adds the failure to `report`.
pub fn investigate(
    campaign: &Campaign,
    plan: &Plan,
    found_at_test: u64,
    original: Outcome,
    report: &mut Report,
    store: &Store<'_>,
    control: &Control<'_>,
) -> Result<()> {
    let Some(symptom) = original.symptom.clone() else { return Ok(()) };
    let describe = |outcome: &Outcome, shrink_runs: u64, flaky: bool| Failure {
        found_at_test: Some(found_at_test),
        shrink_runs: Some(shrink_runs),
        flaky: Some(flaky),
        inputs: Some(outcome.case.describe(&plan.rig.interface)),
        evidence: Some(Evidence::of(outcome, &plan.rig).into()),
        ..Failure::new(outcome.symptom.as_ref().unwrap_or(&symptom), outcome.deviation)
    };
    report.verdict = Verdict::Fail;
    report.failures.push(describe(&original, 0, false));
    let place = report.failures.len() - 1;
    let folder = store.new_failure(&original)?;
    store.case(folder.as_deref(), &original, &mut report.failures[place])?;
    store.report(report)?;

    let most = campaign.file.shrink.runs;
    let mut inquiry = Inquiry {
        plan,
        control,
        symptom: &symptom,
        runs: 0,
        most,
        start: Instant::now(),
        time: campaign.file.shrink.time.0,
        is_flaky: false,
        is_over: false,
    };
    // A slow SUT is confirmed just once, so that there is time left to shrink.
    let confirmed = (0..CONFIRMATIONS.min(most)).all(|run| {
        (run > 0 && inquiry.start.elapsed() > inquiry.time / 20)
            || inquiry.repeats(&original.case).is_some()
    });
    inquiry.is_flaky = !confirmed && !inquiry.is_over;
    let shrunk = if confirmed && most > CONFIRMATIONS + LAST_CHECKS {
        inquiry.shrink(&original, &mut report.notes)
    } else {
        None
    };
    let outcome = shrunk.as_ref().unwrap_or(&original);
    let first_found = report.failures[place].evidence.take().filter(|_| shrunk.is_some());
    report.failures[place] =
        Failure { original: first_found, ..describe(outcome, inquiry.runs, inquiry.is_flaky) };
    report.notes.extend(outcome.search_note());
    store.case(folder.as_deref(), outcome, &mut report.failures[place])
}

struct Inquiry<'a> {
    plan: &'a Plan,
    control: &'a Control<'a>,
    symptom: &'a Symptom,
    runs: u64,
    most: u64,
    start: Instant,
    time: Duration,
    is_flaky: bool,
    /// Ctrl-C has come, or the SUT no longer starts.
    is_over: bool,
}

impl Inquiry<'_> {
    /// The outcome, if the case fails in the same way.
    fn run(&mut self, tester: &mut Tester<'_>, case: &Case) -> Option<Outcome> {
        let result = tester.run(case, &|| self.control.is_stopped());
        self.runs += 1;
        self.is_over |= matches!(result, Err(Abort::Cancelled | Abort::Setup(_)));
        self.control.tell(Event::Shrinking { runs: self.runs, most: self.most });
        result.ok().filter(|outcome| {
            outcome.symptom.as_ref().is_some_and(|symptom| symptom.is_like(self.symptom))
        })
    }

    /// On a new instance of the SUT, as `replay` will meet it.
    fn repeats(&mut self, case: &Case) -> Option<Outcome> {
        self.run(&mut Tester::new(&self.plan.rig), case)
    }

    fn shrink(&mut self, original: &Outcome, notes: &mut Vec<String>) -> Option<Outcome> {
        let (margin, evident_after) = MARGINS
            .into_iter()
            .find_map(|margin| Some((margin, original.evident_after(margin)?)))?;
        let Plan { rig, space, .. } = self.plan;
        let mut tester = Tester::new(rig);
        let mut trial = |case: &Case| {
            if self.is_over
                || self.runs + LAST_CHECKS >= self.most
                || self.start.elapsed() >= self.time
            {
                return Trial::OutOfBudget;
            }
            let Some(outcome) = self.run(&mut tester, case) else { return Trial::DoesNot };
            let Some(evident_after) = outcome.evident_after(margin) else { return Trial::DoesNot };
            let failing = Failing { case: outcome.case.clone(), evident_after };
            Trial::Fails(failing, outcome)
        };
        let failing = Failing { case: original.case.clone(), evident_after };
        let shrunk = shrink::shrink(space, rig.conformance.widest_tau(), failing, &mut trial);
        drop(tester);
        let seen = shrunk.evidence;
        if self.is_over {
            return seen;
        } else if shrunk.ran_out {
            let (budget, key) = match self.runs + LAST_CHECKS >= self.most {
                true => (format!("{} runs", self.most), "runs"),
                false => (humantime::format_duration(self.time).to_string(), "time"),
            };
            notes.push(format!(
                "shrinking used up its {budget}; raise `shrink: {{ {key}: … }}` to let it go on"
            ));
        }
        let cut =
            self.repeats(&shrunk.case).filter(|outcome| outcome.evident_after(margin).is_some());
        let checked = cut.or_else(|| self.repeats(&seen.as_ref().unwrap_or(original).case));
        self.is_flaky = checked.is_none() && !self.is_over;
        checked.or(seen.filter(|_| self.is_over))
    }
}
