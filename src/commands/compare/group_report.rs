//! Judges a group of signals, all together and each alone, and reports on it.

use std::collections::HashSet;
use std::sync::Arc;

use super::hints;
use super::parallel::in_parallel;
use super::signal_group::{Rows, SignalGroup};
use crate::closeness::{Cause, Conformance, Judge, Mismatch, Norm, Relation};
use crate::oracle::conformance::Wording;
use crate::report::{Evidence, Expected, Failure, Report, SignalResult, Verdict};
use crate::trace::Trace;
use crate::words::{self, printable};

/// Fewer values than this are judged sooner than threads are started.
const LEAST_VALUES_FOR_THREADS: usize = 50_000;

/// How far off some signals are, and where they first leave the tolerance.
#[derive(Clone, Default)]
struct Finding {
    deviation: f64,
    mismatch: Option<Mismatch>,
}

impl Finding {
    fn of(judge: &Judge<'_>) -> Self {
        Self::with_deviation(judge.deviation(), judge)
    }

    fn with_deviation(deviation: f64, judge: &Judge<'_>) -> Self {
        let mismatch = if deviation > 1.0 { judge.first_violation() } else { None };
        Self { deviation, mismatch }
    }

    fn time(&self) -> Option<f64> {
        self.mismatch.as_ref().map(|mismatch| mismatch.time)
    }
}

#[derive(Default)]
struct Findings {
    together: Finding,
    /// One for each signal.
    alone: Vec<Finding>,
    /// The first action that has no partner.
    unpartnered: Option<Mismatch>,
}

impl SignalGroup {
    /// The verdict is that of all signals together. Each signal is listed with its own.
    pub fn into_report(self) -> Report {
        let has_content = self.has_content();
        let is_judged = has_content && self.judge().judges_anything();
        let findings = if has_content { self.findings() } else { Findings::default() };
        let verdict = |finding: &Finding| Verdict::of(finding.deviation > 1.0, is_judged);
        let mut report = Report::new(verdict(&findings.together), findings.together.deviation);
        let signals =
            self.reference.names().zip(&findings.alone).map(|(name, finding)| SignalResult {
                name: name.to_owned(),
                verdict: verdict(finding),
                deviation: finding.deviation,
                time: finding.time(),
            });
        report.signals = signals.collect();
        report.warnings.extend(self.shared_nans());
        if report.verdict == Verdict::Fail {
            let time = findings.together.time().unwrap_or(0.0);
            report.notes.extend(hints::rounding_or_edges(&self, time));
            if findings.unpartnered.is_none() {
                report.notes.extend(hints::only_together(&report.signals));
            }
            report.notes.extend(hints::absolute_tolerances(&self, &report.signals));
            report.failures = self.failures(findings);
            self.attach_as_evidence(&mut report.failures);
        }
        report
    }

    fn findings(&self) -> Findings {
        let unpartnered = self.judge().first_unpartnered(self.conformance.tau);
        let signals = self.conformance.tolerances.len();
        if signals == 1 && unpartnered.is_none() {
            let finding = Finding::of(&self.judge());
            return Findings { together: finding.clone(), alone: vec![finding], unpartnered };
        }
        // An action without a partner is no fault of any signal.
        let relation =
            if unpartnered.is_some() { Relation::Hconf } else { self.conformance.relation };
        // Then the deviation of all together is that of the worst, and need not be computed again.
        let is_separable =
            self.conformance.norm == Norm::Each && signals > 0 && unpartnered.is_none();
        // Each thread holds a copy of one signal. This many keep the copies about as large as the traces.
        let is_small = signals * self.reference.times().len() < LEAST_VALUES_FOR_THREADS;
        let threads = if is_small { 1 } else { signals.div_ceil(2) };
        // The first task, which is the longest, judges all together.
        let mut alone = in_parallel(signals + 1, threads, |task| match task.checked_sub(1) {
            Some(signal) => self.judge_alone(signal, relation),
            None if is_separable => Finding::default(),
            None => Finding::of(&self.judge()),
        });
        let mut together = alone.remove(0);
        if is_separable {
            let worst = alone.iter().map(|finding| finding.deviation).fold(0.0, f64::max);
            together = Finding::with_deviation(worst, &self.judge());
        }
        Findings { together, alone, unpartnered }
    }

    /// The finding names the signal by its column in the group.
    fn judge_alone(&self, signal: usize, relation: Relation) -> Finding {
        let tolerances = vec![self.conformance.tolerances[signal]];
        let conformance = Conformance { tolerances, relation, ..self.conformance };
        let reference = self.reference.only(signal);
        let test = self.test.only(signal);
        let mut finding = Finding::of(&Judge::new(&reference, &test, &conformance));
        if let Some(Mismatch { cause: Cause::Value { differences, .. }, .. }) =
            &mut finding.mismatch
        {
            differences[0].signal = signal;
        }
        finding
    }

    /// Where the traces first part, and then each other thing that is wrong, the worst first.
    fn failures(&self, Findings { together, mut alone, unpartnered }: Findings) -> Vec<Failure> {
        alone.sort_by(|a, b| b.deviation.total_cmp(&a.deviation));
        let of_action = Finding { deviation: f64::INFINITY, mismatch: unpartnered };
        let wording = Wording {
            reference: &self.reference,
            test: &self.test,
            conformance: &self.conformance,
            names: ["reference", "test"],
        };
        let mut reported = HashSet::new();
        let mut failures = Vec::new();
        for Finding { deviation, mismatch } in [together, of_action].into_iter().chain(alone) {
            let Some(mismatch) = mismatch else { continue };
            let mut violation = wording.violation(&mismatch);
            let lacks_data = mismatch.cause == Cause::NoData;
            if lacks_data && self.rows == Rows::WithValues {
                violation.headline += &format!(" for {}", words::list(self.reference.names()));
            }
            if reported.insert((lacks_data, violation.signal.clone())) {
                failures.push(Failure::new(&violation, deviation));
            }
        }
        failures
    }

    /// Gives the traces to the group's failures, which share them.
    fn attach_as_evidence(self, failures: &mut [Failure]) {
        let time = failures.first().map_or(0.0, |failure| failure.time);
        let expected = Some(Expected { trace: self.reference, conformance: self.conformance });
        let evidence = Arc::new(Evidence { expected, ..Evidence::new(self.test, time) });
        for failure in failures {
            failure.evidence = Some(evidence.clone());
        }
    }

    /// A warning for signals with NaN in both traces. NaN equals NaN, so they would pass unnoticed.
    fn shared_nans(&self) -> Option<String> {
        let first_nan =
            |trace: &Trace, signal| trace.column(signal).iter().position(|v| v.is_nan());
        let signals = self.reference.names().enumerate().filter_map(|(signal, name)| {
            let row = first_nan(&self.reference, signal)?;
            let time = words::exact(self.reference.times()[row]);
            first_nan(&self.test, signal).map(|_| format!("{} (from t = {time})", printable(name)))
        });
        let list = words::list(signals);
        (!list.is_empty()).then(|| format!("NaN in both files, which counts as equal: {list}"))
    }
}
