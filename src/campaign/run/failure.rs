//! What is done with a failure: save it, confirm it, shrink it, and save it again.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::campaign::control::{Control, Event};
use crate::campaign::definition::Campaign;
use crate::campaign::plan::Plan;
use crate::campaign::saved::{self, OutputFolder};
use crate::case::{Case, Shape};
use crate::error::Result;
use crate::oracle::{Abort, Effort, FailedTest, Tester};
use crate::report::{Failure, FailureKind, Violation};
use crate::shrink::{self, Failing, Shrunk, Trial};

/// How often a failure must repeat before it is trusted to shrink.
const CONFIRMATIONS: u64 = 3;
/// Confirming stops early once it has taken this share of the time, so that a slow SUT is still shrunk.
const CONFIRMATION_SHARE: f64 = 0.05;
/// Runs kept back to check the shrunk case.
const LAST_CHECKS: u64 = 2;
/// A shrunk case must fail by the first of these factors that the original does, so that a gross
/// fault does not come to look like noise.
const SEVERITIES: [f64; 4] = [2.0, 1.5, 1.2, 1.0];
/// The most that is kept for a square wave. The sine that it should shrink to is only π/4 as strong.
const SEVERITY_OF_SQUARE: f64 = 1.5;
/// A value that is off by the square of one of these must stay off by that factor. The rest of its
/// miss is left for the shrinker to trade for simpler inputs.
const GROSS_SEVERITIES: [f64; 2] = [100.0, 10.0];

/// Deals with the failures of one campaign.
pub struct FailureHandler<'a> {
    campaign: &'a Campaign,
    plan: &'a Plan,
    control: &'a Control<'a>,
    pub output: OutputFolder<'a>,
}

impl<'a> FailureHandler<'a> {
    pub fn new(campaign: &'a Campaign, plan: &'a Plan, control: &'a Control<'a>) -> Self {
        let output = OutputFolder::new(campaign, &plan.setup.interface, control);
        Self { campaign, plan, control, output }
    }

    /// Saves a failure as it was found. `found_in` is the file that its case was read from, if any.
    pub fn save(
        &self,
        original: &FailedTest,
        found_at_test: u64,
        found_in: Option<&Path>,
    ) -> Result<Failure> {
        let mut failure = Failure {
            found_at_test: Some(found_at_test),
            found_in: found_in.map(Path::to_owned),
            shrink_runs: Some(0),
            flaky: Some(false),
            ..original.describe(&self.plan.setup)
        };
        let folder = self.output.save_original(original)?;
        self.output.save_case(folder.as_deref(), original, &mut failure)?;
        Ok(failure)
    }

    /// Confirms and shrinks a failure that has been saved, and saves the result in its place.
    pub fn shrink(
        &self,
        original: &FailedTest,
        failure: &mut Failure,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let mut reruns = Reruns::new(self, &original.violation);
        let is_confirmed = reruns.confirm(original);
        let has_runs_to_spare = reruns.most_runs > CONFIRMATIONS + LAST_CHECKS;
        let shrunk =
            if is_confirmed && has_runs_to_spare { reruns.shrink(original, notes) } else { None };

        let simplest = shrunk.as_ref().unwrap_or(original);
        let folder = failure.case.as_deref().and_then(Path::parent).map(Path::to_owned);
        *failure = Failure {
            found_at_test: failure.found_at_test,
            found_in: failure.found_in.take(),
            occurrences: failure.occurrences,
            shrink_runs: Some(reruns.runs),
            flaky: Some(reruns.is_flaky),
            original: failure.evidence.take().filter(|_| shrunk.is_some()),
            ..simplest.describe(&self.plan.setup)
        };
        // One certain failure settles that the SUT is at fault.
        notes.extend(original.doubt.as_ref().and(simplest.doubt.clone()));
        self.output.save_case(folder.as_deref(), simplest, failure)?;
        if is_confirmed {
            notes.extend(self.keep_as_regression(simplest, failure.found_in.as_deref())?);
        }
        Ok(())
    }

    /// Returns a note that says where, if the campaign keeps regressions and the failure does not
    /// come from one of them.
    fn keep_as_regression(
        &self,
        test: &FailedTest,
        found_in: Option<&Path>,
    ) -> Result<Option<String>> {
        let folder = self.campaign.regressions_folder().filter(|_| !self.campaign.is_read_only);
        let is_new = |folder: &PathBuf| !found_in.is_some_and(|file| file.starts_with(folder));
        let Some(folder) = folder.filter(is_new) else { return Ok(None) };
        let interface = &self.plan.setup.interface;
        let path =
            saved::add_regression(&folder, &test.run.case, &test.violation.headline, interface)?;
        Ok(Some(format!("kept as a regression case, to be committed: {}", path.display())))
    }
}

/// The factor by which a shrunk case must still miss the tolerance.
fn severity_to_keep(original: &FailedTest) -> Option<f64> {
    let shows = |severity: f64| original.evident_after(severity).is_some();
    // For an action the factor is on τ, and a longer wait makes nothing plainer.
    let is_of_value = original.violation.kind == FailureKind::Value;
    let gross = GROSS_SEVERITIES.into_iter().find(|factor| is_of_value && shows(factor * factor));
    let has_square = original.run.case.signals.iter().any(|signal| signal.form() == Shape::Square);
    let most = if has_square { SEVERITY_OF_SQUARE } else { f64::INFINITY };
    gross.or_else(|| SEVERITIES.into_iter().find(|&factor| factor <= most && shows(factor)))
}

/// The runs that are made to confirm and shrink one failure, and their budget.
struct Reruns<'a> {
    plan: &'a Plan,
    control: &'a Control<'a>,
    violation: &'a Violation,
    /// Where failures are told apart by their mode, one must not shrink into another.
    keeps_mode: bool,
    runs: u64,
    most_runs: u64,
    start: Instant,
    most_time: Duration,
    is_flaky: bool,
    /// The campaign has been cancelled, or the SUT no longer starts.
    is_over: bool,
}

impl<'a> Reruns<'a> {
    fn new(handler: &FailureHandler<'a>, violation: &'a Violation) -> Self {
        let budget = &handler.campaign.file.shrink;
        Self {
            plan: handler.plan,
            control: handler.control,
            violation,
            keeps_mode: handler.campaign.keeps_going,
            runs: 0,
            most_runs: budget.runs,
            start: Instant::now(),
            most_time: budget.time.0,
            is_flaky: false,
            is_over: handler.control.is_stopped(),
        }
    }

    /// The failure, if the case fails in the same way.
    fn run(&mut self, tester: &mut Tester<'_>, case: &Case) -> Option<FailedTest> {
        let result = tester.run(case, &|| self.control.is_stopped());
        self.runs += 1;
        self.is_over |= matches!(result, Err(Abort::Cancelled | Abort::Setup(_)));
        self.control.tell(Event::Shrinking { runs: self.runs, most: self.most_runs });
        let is_same = |FailedTest { violation, .. }: &FailedTest| {
            violation.is_like(self.violation)
                && (!self.keeps_mode || violation.mode == self.violation.mode)
        };
        result.ok()?.into_failures().into_iter().find(is_same)
    }

    /// On a new instance of the SUT, as `replay` will meet it.
    fn run_afresh(&mut self, case: &Case) -> Option<FailedTest> {
        self.run(&mut self.plan.tester(), case)
    }

    /// Whether the case fails in the same way every time.
    fn confirm(&mut self, original: &FailedTest) -> bool {
        if self.is_over {
            return false;
        }
        let mut may_skimp = original.is_costly() && self.most_runs > CONFIRMATIONS;
        for _ in 0..CONFIRMATIONS.min(self.most_runs) {
            may_skimp = may_skimp && self.repeats_its_trace(original);
            if !may_skimp && self.run_afresh(&original.run.case).is_none() {
                self.is_flaky = !self.is_over;
                return false;
            }
            if self.start.elapsed() > self.most_time.mul_f64(CONFIRMATION_SHARE) {
                break;
            }
        }
        true
    }

    /// Whether a new instance does exactly what it did in a failed test. The oracle's full effort would
    /// then come to the same verdict, so the least is enough here.
    fn repeats_its_trace(&mut self, original: &FailedTest) -> bool {
        let mut tester = self.plan.tester().with_effort(Effort::Least);
        let rerun = self.run(&mut tester, &original.run.case);
        rerun.is_some_and(|rerun| rerun.run.trace == original.run.trace)
    }

    /// The simplest failure that was found, unless that is the original.
    fn shrink(&mut self, original: &FailedTest, notes: &mut Vec<String>) -> Option<FailedTest> {
        let severity = severity_to_keep(original)?;
        let evident_after = original.evident_after(severity)?;
        let failing = Failing { case: original.run.case.clone(), evident_after };
        let is_evident = |test: &FailedTest| test.evident_after(severity).is_some();

        // An oracle's full effort may cost seconds on each case that fails.
        // The least effort may convict wrongly, so it serves only if the full one agrees on the result.
        if original.is_costly() {
            let shrunk = self.simplify(Effort::Least, failing.clone(), severity, LAST_CHECKS + 1);
            let note = shrunk.ran_out.then(|| self.budget_note(LAST_CHECKS + 1));
            if let Some(checked) = self.run_afresh(&shrunk.case).filter(is_evident) {
                notes.extend(note);
                return Some(checked);
            }
        }

        let Shrunk { case, evidence: last_failure, ran_out } =
            self.simplify(Effort::Full, failing, severity, LAST_CHECKS);
        if self.is_over {
            return last_failure;
        }
        notes.extend(ran_out.then(|| self.budget_note(LAST_CHECKS)));
        // The shrunk case has been cut to the least duration, and has not yet been run so.
        let uncut = &last_failure.as_ref().unwrap_or(original).run.case;
        let checked = self.run_afresh(&case).filter(is_evident).or_else(|| self.run_afresh(uncut));
        self.is_flaky = checked.is_none() && !self.is_over;
        checked.or(last_failure.filter(|_| self.is_over))
    }

    /// Runs the shrinker, and leaves `spare_runs` of the budget.
    fn simplify(
        &mut self,
        effort: Effort,
        failing: Failing,
        severity: f64,
        spare_runs: u64,
    ) -> Shrunk<FailedTest> {
        let plan = self.plan;
        let mut tester = plan.tester().with_effort(effort);
        let mut trial = |case: &Case| {
            if self.is_over
                || self.runs + spare_runs >= self.most_runs
                || self.start.elapsed() >= self.most_time
            {
                return Trial::OutOfBudget;
            }
            let Some(test) = self.run(&mut tester, case) else { return Trial::DoesNot };
            let Some(evident_after) = test.evident_after(severity) else { return Trial::DoesNot };
            Trial::Fails(Failing { case: test.run.case.clone(), evident_after }, test)
        };
        shrink::shrink(&plan.space, plan.setup.lookahead, failing, &mut trial)
    }

    fn budget_note(&self, spare_runs: u64) -> String {
        let (budget, key) = if self.runs + spare_runs >= self.most_runs {
            (format!("{} runs", self.most_runs), "runs")
        } else {
            (humantime::format_duration(self.most_time).to_string(), "time")
        };
        format!("shrinking used up its {budget}; raise `shrink: {{ {key}: … }}` to let it go on")
    }
}
