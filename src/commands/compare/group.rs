//! Judges signals that share their rows: all together, and each alone.

use std::sync::Arc;

use super::hints;
use super::parallel::in_parallel;
use crate::closeness::{Cause, Conformance, Degree, Judge, Mismatch, Norm, Relation};
use crate::report::Violation;
use crate::report::{Evidence, Expected, Failure, Report, SignalResult, Verdict};
use crate::trace::{Kind, Trace};
use crate::words::{self, printable};

/// Fewer values than this are judged sooner than threads are started.
const SMALL: usize = 50_000;

pub struct Group {
    pub reference: Trace,
    pub test: Trace,
    pub conformance: Conformance,
    /// Set if it has only the rows in which its signals were sampled.
    pub is_partial: bool,
}

/// How far off some signals are, and where they first leave the tolerance.
#[derive(Clone, Default)]
struct Finding {
    deviation: f64,
    violation: Option<Mismatch>,
}

impl Finding {
    fn of(judge: &Judge<'_>) -> Self {
        Self::with(judge.deviation(), judge)
    }

    fn with(deviation: f64, judge: &Judge<'_>) -> Self {
        Self { deviation, violation: (deviation > 1.0).then(|| judge.first_violation()).flatten() }
    }
}

impl Group {
    pub fn judge(&self) -> Judge<'_> {
        Judge::new(&self.reference, &self.test, &self.conformance)
    }

    /// Whether there is a signal or an action to judge.
    pub fn has_content(&self) -> bool {
        let has_actions = self.conformance.relation != Relation::Hconf
            && self.reference.actions().chain(self.test.actions()).next().is_some();
        has_actions || !self.conformance.tolerances.is_empty()
    }

    pub fn report(self) -> Report {
        let has_content = self.has_content();
        let is_judged = has_content && self.judge().judges_anything();
        let unpartnered = self.judge().first_unpartnered(self.conformance.tau);
        let (together, alone) = match has_content {
            true => self.findings(unpartnered.is_some()),
            false => Default::default(),
        };
        let verdict = Verdict::of(together.deviation > 1.0, is_judged);
        let mut report = Report::new(verdict, together.deviation);
        let signals = self.reference.names().zip(&alone).map(|(name, finding)| SignalResult {
            name: name.to_owned(),
            verdict: Verdict::of(finding.deviation > 1.0, is_judged),
            deviation: finding.deviation,
            time: finding.violation.as_ref().map(|violation| violation.time),
        });
        report.signals = signals.collect();
        report.warnings.extend(self.shared_nans());
        if verdict == Verdict::Fail {
            let first = together.violation.as_ref().map_or(0.0, |violation| violation.time);
            report.notes = hints::for_failure(&self, first, &report.signals, unpartnered.is_some());
            let of_action = Finding { deviation: f64::INFINITY, violation: unpartnered };
            report.failures = self.failures(together, of_action, alone);
        }
        report
    }

    /// For all signals together, and for each alone.
    fn findings(&self, has_unpartnered: bool) -> (Finding, Vec<Finding>) {
        let width = self.conformance.tolerances.len();
        if width == 1 && !has_unpartnered {
            let finding = Finding::of(&self.judge());
            return (finding.clone(), vec![finding]);
        }
        // An action without a partner is no fault of any signal.
        let relation = if has_unpartnered { Relation::Hconf } else { self.conformance.relation };
        let is_worst_alone = self.conformance.norm == Norm::Each && width > 0 && !has_unpartnered;
        // Each thread holds a copy of one signal. This many keep the copies about as large as the traces.
        let threads =
            if width * self.reference.times().len() < SMALL { 1 } else { width.div_ceil(2) };
        let mut alone = in_parallel(width + 1, threads, |task| match task.checked_sub(1) {
            Some(signal) => self.alone(signal, relation),
            None if is_worst_alone => Finding::default(),
            None => Finding::of(&self.judge()),
        });
        let together = alone.remove(0);
        let worst = alone.iter().map(|finding| finding.deviation).fold(0.0, f64::max);
        (if is_worst_alone { Finding::with(worst, &self.judge()) } else { together }, alone)
    }

    fn alone(&self, signal: usize, relation: Relation) -> Finding {
        let tolerances = vec![self.conformance.tolerances[signal]];
        let conformance = Conformance { tolerances, relation, ..self.conformance };
        let (reference, test) = (self.reference.only(signal), self.test.only(signal));
        let mut finding = Finding::of(&Judge::new(&reference, &test, &conformance));
        if let Some(Mismatch { cause: Cause::Value { signal: blamed, .. }, .. }) =
            &mut finding.violation
        {
            *blamed = signal;
        }
        finding
    }

    /// Where the traces first part, and then each other thing that is wrong, the worst first.
    fn failures(
        self,
        together: Finding,
        of_action: Finding,
        mut alone: Vec<Finding>,
    ) -> Vec<Failure> {
        alone.sort_by(|a, b| b.deviation.total_cmp(&a.deviation));
        let mut seen = std::collections::HashSet::new();
        let findings = [together, of_action].into_iter().chain(alone);
        let failures = findings.filter_map(|Finding { deviation, violation }| {
            let violation = violation?;
            let mut symptom =
                Violation::of_violation(&violation, &self.reference, ["reference", "test"]);
            let lacks_data = violation.cause == Cause::NoData;
            if lacks_data && self.is_partial {
                symptom.headline += &format!(" for {}", words::list(self.reference.names()));
            }
            let is_new = seen.insert((lacks_data, symptom.signal.clone()));
            is_new.then(|| Failure::new(&symptom, deviation))
        });
        let mut failures: Vec<Failure> = failures.collect();
        let Self { reference, test, conformance, .. } = self;
        let time = failures.first().map_or(0.0, |failure| failure.time);
        let expected = Some(Expected { trace: reference, conformance });
        let evidence = Arc::new(Evidence { expected, ..Evidence::new(test, time) });
        failures.iter_mut().for_each(|failure| failure.evidence = Some(evidence.clone()));
        failures
    }

    /// NaN equals NaN, so a signal that is broken on both sides would pass unnoticed.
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

    /// Whether a signal holds text or booleans, between which there is no near miss.
    pub fn has_states(&self, signal: usize) -> bool {
        self.reference.states(signal).is_some()
            || self.reference.signals()[signal].kind == Kind::Boolean
    }

    /// As factors on the tolerances, unless `is_absolute`.
    pub fn degree(&self, taus: &[f64], searched_tau: f64, is_absolute: bool) -> Degree {
        let (traces, has_states) =
            ([&self.reference, &self.test], |signal| self.has_states(signal));
        Degree::in_terms(is_absolute, has_states, traces, &self.conformance, taus, searched_tau)
    }
}
