//! One case on its own: replayed, or shrunk.

use std::path::Path;

use super::failure::FailureHandler;
use crate::campaign::control::Control;
use crate::campaign::definition::Campaign;
use crate::campaign::plan::Plan;
use crate::campaign::saved;
use crate::case::Case;
use crate::error::Result;
use crate::oracle::{Abort, Outcome, Tester};
use crate::report::{Report, Verdict};
use crate::words::brief;

impl Campaign {
    /// Runs and judges one saved case.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if the case does not fit the campaign.
    pub fn replay(&self, case: impl AsRef<Path>) -> Result<Report> {
        self.replay_under(case.as_ref(), &self.control())
    }

    pub(crate) fn replay_under(&self, path: &Path, control: &Control<'_>) -> Result<Report> {
        let plan = Plan::for_run(self, control)?;
        let path = &saved::case_at(path);
        let case = saved::read_case(path, &plan)?;
        let result = plan.run_saved(&mut plan.tester(), &case, &|| control.is_stopped());
        let Some((longer, outcome)) = unless_cancelled(result)? else { return Ok(interrupted()) };
        if let Some(inspect) = control.inspector {
            inspect(&outcome);
        }
        if let Some(folder) = &self.out {
            saved::write_traces(folder, "", outcome.expected(), &outcome.sut_trace())?;
            saved::write_states(folder, outcome.expected_states())?;
        }
        let mut report = self.report_case(&plan, longer.as_ref().unwrap_or(&case), outcome);
        report.notes.extend(longer.map(|longer| {
            format!(
                "the case lasts {}, too short to decide the requirements, so it was run for the campaign's {}",
                brief(case.duration),
                brief(longer.duration)
            )
        }));
        report.command = control.replay_command(self.path(), path);
        if let Some(folder) = &self.out {
            report.save(folder)?;
        }
        Ok(report)
    }

    /// The file is a case if it is named like one, and else a fuzzer's bytes.
    #[cfg(feature = "cli")]
    pub(crate) fn shrink_under(&self, path: &Path, control: &Control<'_>) -> Result<Report> {
        let plan = Plan::for_run(self, control)?.with_time_scales();
        let path = &saved::case_at(path);
        let case = if saved::is_case_file(path) {
            saved::read_case(path, &plan)?
        } else {
            decode_file(path, &plan)?
        };
        match plan.run_case(&case, control)? {
            Some(outcome) => self.shrink_case(&plan, &case, Some(path), outcome, control),
            None => Ok(interrupted()),
        }
    }

    /// The report of one test, with its failures as they are.
    pub(crate) fn report_case(&self, plan: &Plan, case: &Case, outcome: Outcome) -> Report {
        let mut report = self.report_without_failures(plan, case, &outcome);
        for failure in outcome.into_failures() {
            report.failures.push(failure.describe(&plan.setup));
            report.notes.splice(0..0, failure.doubt);
        }
        report
    }

    /// The report of one test, with its failures shrunk. It is saved, and so are they. `file` is
    /// the one that the case was read from, if any.
    pub(crate) fn shrink_case(
        &self,
        plan: &Plan,
        case: &Case,
        file: Option<&Path>,
        outcome: Outcome,
        control: &Control<'_>,
    ) -> Result<Report> {
        let mut report = self.report_without_failures(plan, case, &outcome);
        if report.verdict == Verdict::Fail {
            // They are about the case as it was.
            report.notes.clear();
        }
        let handler = FailureHandler::new(self, plan, control);
        for original in outcome.into_failures() {
            let mut failure = handler.save(&original, 1, file)?;
            handler.shrink(&original, &mut failure, &mut report.notes)?;
            report.failures.push(failure);
        }
        handler.output.save_report(&report).map(|()| report)
    }

    fn report_without_failures(&self, plan: &Plan, case: &Case, outcome: &Outcome) -> Report {
        let mut summary = plan.summary();
        summary.add(outcome.statistics(case));
        let mut report = summary.report_of_one();
        report.subject = self.path().map(|path| path.display().to_string());
        if outcome.violations().next().is_some() {
            report.verdict = Verdict::Fail;
        }
        // That one case's requests are not sent says nothing about the campaign.
        if let Some(extent) = &mut report.extent {
            extent.input_actions.clear();
        }
        report.weigh(self.file.require);
        if outcome.run.case.actions != case.actions {
            let sent = outcome.run.case.describe_actions(&plan.setup.interface);
            report.notes.push(format!(
                "input actions wait until the specification enables them; sent were: {sent}"
            ));
        }
        report
    }
}

impl Plan {
    /// Runs a case on new instances of the systems. There is no outcome if it is interrupted.
    pub fn run_case(&self, case: &Case, control: &Control<'_>) -> Result<Option<Outcome>> {
        unless_cancelled(self.tester().run(case, &|| control.is_stopped()))
    }

    /// Runs a case that may have been shrunk. If it is too short to decide a requirement, it is run
    /// again for as long as the campaign's tests, and that longer case comes with the outcome.
    pub(super) fn run_saved(
        &self,
        tester: &mut Tester<'_>,
        case: &Case,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(Option<Case>, Outcome), Abort> {
        let outcome = tester.run(case, cancelled)?;
        let is_too_short = case.duration < self.space.duration
            && outcome.violations().next().is_none()
            && outcome.statistics(case).requirements.iter().any(|result| result.is_of_short_test);
        let longer = is_too_short.then(|| Case { duration: self.space.duration, ..case.clone() });
        match longer.filter(|longer| self.space.is_assumed(longer)) {
            Some(longer) => tester.run(&longer, cancelled).map(|outcome| (Some(longer), outcome)),
            None => Ok((None, outcome)),
        }
    }
}

fn unless_cancelled<T>(result: Result<T, Abort>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Abort::Cancelled) => Ok(None),
        Err(Abort::Setup(error) | Abort::Specification(error)) => Err(error),
    }
}

/// The report of a test that was cut off.
pub fn interrupted() -> Report {
    Report { interrupted: true, ..Report::new(Verdict::Inconclusive, 0.0) }
}

#[cfg(feature = "cli")]
fn decode_file(path: &Path, plan: &Plan) -> Result<Case> {
    use std::io::Read;
    /// More of a fuzzer's file than any case is decoded from.
    const MOST_BYTES: u64 = 1 << 20;
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
        .map_err(|error| {
            crate::Error::in_file(path, format!("cannot read the file: {error}")).caused_by(error)
        })?;
    Ok(crate::search::decode(&plan.space, &mut arbitrary::Unstructured::new(&bytes)))
}
