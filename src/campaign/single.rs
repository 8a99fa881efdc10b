//! One case on its own: replayed, or shrunk.

use std::path::Path;

use arbitrary::Unstructured;

use super::investigate::Investigation;
use super::store::{self, Store};
use super::{Campaign, Control, Plan, corpus};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::oracle::conformance::{Abort, Outcome, Tester};
use crate::report::{Automaton, Evidence, Report, Verdict};
use crate::search;

/// More of a fuzzer's file than any case is decoded from.
const MOST_BYTES: u64 = 1 << 20;

impl Campaign {
    pub(crate) fn replay_under(&self, path: &Path, control: &Control<'_>) -> Result<Report> {
        let plan = Plan::announced(self, control)?;
        let (mut report, outcome) =
            self.run_one(&plan, &corpus::read_case(path, &plan)?, control)?;
        report.command = control.replay_command(self.document.path(), path);
        if let Some((folder, outcome)) = self.out.as_ref().zip(outcome) {
            store::write_traces(folder, "", &outcome)?;
            report.save(folder)?;
        }
        Ok(report)
    }

    /// The file is a case if it is named like one, and else a fuzzer's bytes.
    pub(crate) fn shrink_under(&self, path: &Path, control: &Control<'_>) -> Result<Report> {
        let plan = Plan::announced(self, control)?;
        let case = if path
            .extension()
            .is_some_and(|extension| extension == "yaml" || extension == "yml")
        {
            corpus::read_case(path, &plan)?
        } else {
            let mut bytes = Vec::new();
            let read = std::fs::File::open(path).and_then(|file| {
                std::io::Read::read_to_end(&mut std::io::Read::take(file, MOST_BYTES), &mut bytes)
            });
            read.map_err(|e| Error::in_file(path, format!("cannot read the file: {e}")))?;
            search::decode(&plan.space, &mut Unstructured::new(&bytes))
        };
        let (report, outcome) = self.run_one(&plan, &case, control)?;
        self.shrink_one(&plan, report, outcome.as_ref(), control)
    }

    pub(super) fn shrink_one(
        &self,
        plan: &Plan,
        mut report: Report,
        outcome: Option<&Outcome>,
        control: &Control<'_>,
    ) -> Result<Report> {
        let store = Store::new(self, &plan.rig.interface, control);
        if let Some(outcome) = outcome.filter(|outcome| outcome.symptom.is_some()) {
            let investigation = Investigation { campaign: self, plan, store: &store, control };
            report.failures = vec![investigation.save(outcome, Some(1))?];
            report.notes.clear();
            investigation.shrink(outcome, &mut report.failures[0], &mut report.notes)?;
        }
        store.report(&report).map(|()| report)
    }

    /// There is no outcome if it was interrupted.
    pub(super) fn run_one(
        &self,
        plan: &Plan,
        case: &Case,
        control: &Control<'_>,
    ) -> Result<(Report, Option<Outcome>)> {
        let rig = &plan.rig;
        let outcome = match Tester::new(rig).run(case, &|| control.is_stopped()) {
            Ok(outcome) => outcome,
            Err(Abort::Cancelled) => {
                return Ok((
                    Report { interrupted: true, ..Report::new(Verdict::Inconclusive, 0.0) },
                    None,
                ));
            }
            Err(Abort::Setup(error) | Abort::Specification(error)) => return Err(error),
        };
        let mut report =
            Report::of_one(outcome.symptom.as_ref(), outcome.deviation, outcome.is_judged);
        for failure in &mut report.failures {
            failure.inputs = Some(outcome.case.describe(&rig.interface));
            failure.evidence = Some(Evidence::of(&outcome, rig).into());
        }
        report.subject = Some(self.document.path().display().to_string());
        report.automaton = rig.spec.model().map(|spec| Automaton::new(&spec.model));
        if let (Some(automaton), Some(path)) = (&mut report.automaton, &outcome.path) {
            automaton.count(path);
        }
        report.notes.extend(outcome.search_note());
        report.notes.extend(
            outcome
                .cut_short
                .iter()
                .map(|why| format!("the specification cut the test short: {why}")),
        );
        if outcome.case.actions != case.actions {
            let sent = outcome.case.describe_actions(&rig.interface);
            report.notes.push(format!(
                "input actions wait until the specification enables them; sent were: {sent}"
            ));
        }
        Ok((report, Some(outcome)))
    }
}
