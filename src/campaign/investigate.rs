//! What is done with a failure: save it, confirm it, shrink it, and save it again.

use std::path::Path;
use std::time::{Duration, Instant};

use super::plan::Plan;
use super::store::Store;
use super::{Campaign, Control, Event, corpus};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::oracle::conformance::witness::CANDIDATES;
use crate::oracle::conformance::{Abort, Outcome, TestSetup, Tester};
use crate::report::Violation;
use crate::report::{Evidence, Failure};
use crate::shrink::{self, Failing, Shrunk, Trial};

/// How often a failure must repeat before it is trusted to shrink.
const CONFIRMATIONS: u64 = 3;
/// Runs kept back to check the shrunk case.
const LAST_CHECKS: u64 = 2;
/// A shrunk case must miss the tolerance by the first of these factors that the original does.
const MARGINS: [f64; 4] = [2.0, 1.5, 1.2, 1.0];

pub struct Investigation<'a> {
    pub campaign: &'a Campaign,
    pub plan: &'a Plan,
    pub store: &'a Store<'a>,
    pub control: &'a Control<'a>,
}

impl Investigation<'_> {
    fn describe(&self, outcome: &Outcome) -> Result<Failure> {
        let symptom =
            outcome.symptom.as_ref().ok_or_else(|| Error::input("the case does not fail"))?;
        Ok(Failure {
            inputs: Some(outcome.case.describe(&self.plan.rig.interface)),
            evidence: Some(Evidence::of(outcome, &self.plan.rig).into()),
            ..Failure::new(symptom, outcome.deviation)
        })
    }

    /// Saves a failure as it was found.
    pub fn save(&self, original: &Outcome, found_at_test: Option<u64>) -> Result<Failure> {
        let mut failure = Failure {
            found_at_test,
            shrink_runs: Some(0),
            flaky: Some(false),
            ..self.describe(original)?
        };
        self.store.case(self.store.new_failure(original)?.as_deref(), original, &mut failure)?;
        Ok(failure)
    }

    /// Confirms and shrinks a failure that has been saved.
    pub fn shrink(
        &self,
        original: &Outcome,
        failure: &mut Failure,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let Self { campaign, plan, control, .. } = *self;
        let Some(symptom) = &original.symptom else {
            return Ok(());
        };
        let (most, time) = (campaign.file.shrink.runs, campaign.file.shrink.time.0);
        let keeps_mode = campaign.keeps_going;
        let mut inquiry = Inquiry {
            plan,
            control,
            symptom,
            keeps_mode,
            runs: 0,
            most,
            start: Instant::now(),
            time,
            is_flaky: false,
            is_over: control.is_stopped(),
        };
        // A slow SUT is confirmed just once, so that there is time left to shrink.
        let confirmed = !inquiry.is_over
            && (0..CONFIRMATIONS.min(most)).all(|run| {
                (run > 0 && inquiry.start.elapsed() > time / 20)
                    || inquiry.repeats(&original.case).is_some()
            });
        inquiry.is_flaky = !confirmed && !inquiry.is_over;
        let shrunk = (confirmed && most > CONFIRMATIONS + LAST_CHECKS)
            .then(|| inquiry.shrink(original, notes))
            .flatten();
        let (outcome, folder) = (
            shrunk.as_ref().unwrap_or(original),
            failure.case.as_ref().and_then(|case| case.parent()).map(Path::to_owned),
        );
        *failure = Failure {
            found_at_test: failure.found_at_test,
            occurrences: failure.occurrences,
            shrink_runs: Some(inquiry.runs),
            flaky: Some(inquiry.is_flaky),
            original: failure.evidence.take().filter(|_| shrunk.is_some()),
            ..self.describe(outcome)?
        };
        notes.extend(outcome.search_note());
        self.store.case(folder.as_deref(), outcome, failure)?;
        if let Some(folder) = campaign.regressions().filter(|_| confirmed && !campaign.is_read_only)
        {
            let path = corpus::add_regression(
                &folder,
                &outcome.case,
                &failure.message,
                &plan.rig.interface,
            )?;
            notes.push(format!("kept as a regression case, to be committed: {}", path.display()));
        }
        Ok(())
    }
}

struct Inquiry<'a> {
    plan: &'a Plan,
    control: &'a Control<'a>,
    symptom: &'a Violation,
    /// Where failures are told apart by their mode, one must not shrink into another.
    keeps_mode: bool,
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
            outcome.symptom.as_ref().is_some_and(|symptom| {
                symptom.is_like(self.symptom)
                    && (!self.keeps_mode || symptom.mode == self.symptom.mode)
            })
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
        let (rig, failing) =
            (&self.plan.rig, Failing { case: original.case.clone(), evident_after });
        let is_evident = |outcome: &Outcome| outcome.evident_after(margin).is_some();
        // A full search for a witness costs seconds on each case that fails. The least one may convict
        // wrongly, so it serves only if the full one agrees on the case that it leads to.
        if original.search_cut_off {
            let hasty = TestSetup { most_candidates: Some(*CANDIDATES.start()), ..rig.clone() };
            let shrunk = self.simplify(&hasty, failing.clone(), margin, LAST_CHECKS + 1);
            let note = shrunk.ran_out.then(|| self.budget_note(LAST_CHECKS + 1));
            if let Some(outcome) = self.repeats(&shrunk.case).filter(is_evident) {
                notes.extend(note);
                return Some(outcome);
            }
        }
        let Shrunk { case, evidence: seen, ran_out } =
            self.simplify(rig, failing, margin, LAST_CHECKS);
        if self.is_over {
            return seen;
        }
        notes.extend(ran_out.then(|| self.budget_note(LAST_CHECKS)));
        let cut = self.repeats(&case).filter(is_evident);
        let checked = cut.or_else(|| self.repeats(&seen.as_ref().unwrap_or(original).case));
        self.is_flaky = checked.is_none() && !self.is_over;
        checked.or(seen.filter(|_| self.is_over))
    }

    /// It leaves `spare` runs of the budget.
    fn simplify(
        &mut self,
        rig: &TestSetup,
        failing: Failing,
        margin: f64,
        spare: u64,
    ) -> Shrunk<Outcome> {
        let (space, mut tester) = (&self.plan.space, Tester::new(rig));
        let mut trial = |case: &Case| {
            if self.is_over || self.runs + spare >= self.most || self.start.elapsed() >= self.time {
                return Trial::OutOfBudget;
            }
            let Some(outcome) = self.run(&mut tester, case) else { return Trial::DoesNot };
            let Some(evident_after) = outcome.evident_after(margin) else { return Trial::DoesNot };
            let failing = Failing { case: outcome.case.clone(), evident_after };
            Trial::Fails(failing, outcome)
        };
        shrink::shrink(space, rig.conformance.widest_tau(), failing, &mut trial)
    }

    fn budget_note(&self, spare: u64) -> String {
        let (budget, key) = match self.runs + spare >= self.most {
            true => (format!("{} runs", self.most), "runs"),
            false => (humantime::format_duration(self.time).to_string(), "time"),
        };
        format!("shrinking used up its {budget}; raise `shrink: {{ {key}: … }}` to let it go on")
    }
}
