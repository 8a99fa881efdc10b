//! Judges signals that share their rows: all together, and each alone.

use std::sync::Arc;

use super::hints;
use crate::drive::Symptom;
use crate::judge::{Cause, Conformance, Degree, Judge, Norm, Relation, Violation};
use crate::report::{Evidence, Failure, Report, SignalResult, Verdict};
use crate::trace::Trace;
use crate::words::{self, printable};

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
    violation: Option<Violation>,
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

    pub fn report(mut self) -> Report {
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

    fn findings(&mut self, has_unpartnered: bool) -> (Finding, Vec<Finding>) {
        let width = self.conformance.tolerances.len();
        let is_plain = !has_unpartnered && width > 0;
        if is_plain && width > 1 && self.conformance.norm == Norm::Each {
            let alone = self.each_alone(self.conformance.relation);
            let worst = alone.iter().map(|finding| finding.deviation).fold(0.0, f64::max);
            return (Finding::with(worst, &self.judge()), alone);
        }
        let together = Finding::of(&self.judge());
        let alone = if is_plain && (width == 1 || together.deviation == 0.0) {
            vec![together.clone(); width]
        } else {
            // An action without a partner is no fault of any signal.
            self.each_alone(if has_unpartnered {
                Relation::Hconf
            } else {
                self.conformance.relation
            })
        };
        (together, alone)
    }

    fn each_alone(&mut self, relation: Relation) -> Vec<Finding> {
        let tolerances = self.conformance.tolerances.iter().enumerate();
        let findings = tolerances.map(|(signal, &tolerance)| {
            let alone = Conformance { tolerances: vec![tolerance], relation, ..self.conformance };
            let (own, other) = (self.reference.narrow(signal), self.test.narrow(signal));
            let mut finding = Finding::of(&Judge::new(&self.reference, &self.test, &alone));
            self.reference.widen(own);
            self.test.widen(other);
            if let Some(Violation { cause: Cause::Value { signal: blamed, .. }, .. }) =
                &mut finding.violation
            {
                *blamed = signal;
            }
            finding
        });
        findings.collect()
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
                Symptom::of_violation(&violation, &self.reference, ["reference", "test"]);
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
        let evidence = Arc::new(Evidence::of_recorded(reference, test, conformance, time));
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

    /// As factors on the tolerances, unless `is_absolute`.
    pub fn degree(&self, taus: &[f64], searched_tau: f64, is_absolute: bool) -> Degree {
        let mut degree =
            Degree::of(&self.reference, &self.test, &self.conformance, taus, searched_tau);
        if degree.is_absolute && !is_absolute {
            let epsilon = self.conformance.tolerances.first().map_or(1.0, |t| t.absolute);
            let points = degree.curve.iter_mut().filter(|point| point.epsilon > 0.0);
            points.for_each(|point| point.epsilon /= epsilon);
        }
        Degree { is_absolute, ..degree }
    }
}
