//! From two traces to a report.

use indexmap::IndexSet;

use super::group::Group;
use super::pairing::Pairing;
use super::{Comparison, hints};
use crate::closeness::{Conformance, Degree, Tolerance};
use crate::error::{Error, Result};
use crate::report::{Failure, Report, SignalResult, Verdict};
use crate::trace::{Kind, Trace};
use crate::words::{self, exact};

impl Comparison {
    pub(super) fn run(&self, mut reference: Trace, mut test: Trace) -> Result<Report> {
        let mut report = Report::new(Verdict::Inconclusive, 0.0);
        let warnings: IndexSet<_> = reference.warnings().iter().chain(test.warnings()).collect();
        report.warnings = warnings.into_iter().cloned().collect();
        self.align(&mut reference, &mut test)?;
        report.notes.extend(reference.zero().map(|zero| format!("t = 0 is {zero}")));
        let (ends, rows) = ([reference.ends(), test.ends()], reference.times().len());
        let tau = self.conformance.tau.max(self.tau_of_span * (ends[0].1 - ends[0].0));

        let mut pairing = Pairing::new(&reference, &test, &self.selection);
        report.notes.append(&mut pairing.notes);
        let misfits = std::mem::take(&mut pairing.misfits);
        let groups = pairing.into_groups(reference, test).into_iter().enumerate();
        let groups = groups.map(|(place, traces)| self.group(traces, tau, place > 0));
        let groups: Vec<Group> = groups.collect::<Result<_>>()?;
        report.notes.extend(self.what_is_left_out(&groups, ends));
        let degree = self.degree.as_ref().map(|asked| {
            let span = ends[0].1.max(ends[1].1) - ends[0].0.min(ends[1].0);
            degree(&groups, &Degree::taus(asked, tau, span / rows as f64), span)
        });
        let mut parts: Vec<Report> = groups.into_iter().map(Group::report).collect();
        let first_time = |part: &Report| part.failures.first().map_or(0.0, |first| first.time);
        parts.sort_by(|a, b| first_time(a).total_cmp(&first_time(b)));

        for symptom in &misfits {
            report.absorb(Report::of_one(Some(symptom), f64::INFINITY, true));
        }
        report.signals.extend(report.failures.iter().map(Failure::as_signal_result));
        parts.into_iter().for_each(|part| report.absorb(part));
        SignalResult::sort(&mut report.signals);
        report.degree = degree.flatten().filter(|_| report.verdict != Verdict::Inconclusive);
        report.degree.iter_mut().filter(|_| !misfits.is_empty()).for_each(Degree::make_infinite);
        self.conclude(&mut report, ends, tau);
        Ok(report)
    }

    fn align(&self, reference: &mut Trace, test: &mut Trace) -> Result<()> {
        if let (Some(own), Some(other)) = (reference.time_unit(), test.time_unit())
            && own != other
        {
            return Err(Error::input(format!(
                "the reference's times are in {own} and the test's in {other}; `--time-unit {own}={other}` turns both into seconds, in which tau is then given"
            )));
        } else if self.align_starts {
            reference.start_at_zero();
            test.start_at_zero();
        } else {
            test.share_zero_with(reference);
        }
        Ok(())
    }

    fn group(&self, [reference, test]: [Trace; 2], tau: f64, is_partial: bool) -> Result<Group> {
        let tolerances = reference.signals().iter().enumerate().map(|(place, signal)| {
            let given = self.tolerances.of(&signal.name);
            let exact =
                Tolerance { tau: given.as_ref().ok().and_then(|t| t.tau), ..Default::default() };
            // A tolerance that is meant for other signals must not make true the same as false.
            let spans_both = |t: &Tolerance| t.absolute.max(t.relative).max(t.of_range) >= 1.0;
            match signal.kind {
                _ if reference.states(place).is_some() => Ok(exact),
                Kind::Boolean => Ok(given.ok().filter(|t| !spans_both(t)).unwrap_or(exact)),
                _ => given,
            }
        });
        let tolerances = tolerances.collect::<Result<_>>()?;
        let mut conformance = Conformance { tau, tolerances, ..self.conformance };
        if self.overlap && !reference.times().is_empty() && !test.times().is_empty() {
            let (start, end) = overlap([reference.ends(), test.ends()]);
            conformance.start = conformance.start.max(start);
            conformance.duration = conformance.duration.min(end);
        }
        Ok(Group { reference, test, conformance, is_partial })
    }

    fn what_is_left_out(&self, groups: &[Group], ends: [(f64, f64); 2]) -> Vec<String> {
        let mut notes = Vec::new();
        if groups.len() > 1 {
            let names = words::list(groups[1..].iter().flat_map(|group| group.reference.names()));
            notes.push(format!("judged only in the rows where they have a value: {names}"));
        }
        let whole = (ends[0].0.min(ends[1].0), ends[0].1.max(ends[1].1));
        let judged = |group: &Group| {
            (group.conformance.start.max(whole.0), group.conformance.duration.min(whole.1))
        };
        for group in groups {
            let (start, end) = judged(group);
            let wider = if group.is_partial { judged(&groups[0]) } else { whole };
            if start <= end && (start, end) != wider {
                let what = match group.is_partial {
                    true => format!(" for {}", words::list(group.reference.names())),
                    false => format!(": {}", hints::extents(ends)),
                };
                notes.push(format!("only t = {} to {} is judged{what}", exact(start), exact(end)));
            }
        }
        notes
    }

    fn conclude(&self, report: &mut Report, ends: [(f64, f64); 2], tau: f64) {
        let unjudged = report.signals.iter().filter(|s| s.verdict == Verdict::Inconclusive);
        let unjudged = words::list(unjudged.map(|signal| &signal.name));
        if report.verdict == Verdict::Inconclusive {
            let note =
                "nothing was judged: no signal or action lies within the limits that were given";
            report.notes.push(note.to_owned());
        } else if !unjudged.is_empty() {
            report.warnings.push(format!("not judged, for want of values: {unjudged}"));
        }
        let Conformance { start, duration, .. } = self.conformance;
        let [own, other] = ends.map(|(first, last)| (first.max(start), last.min(duration)));
        let lacks_data = report.deviation.is_infinite() && !self.overlap && own != other;
        if lacks_data || report.verdict == Verdict::Inconclusive {
            report.notes.extend(hints::for_extents(ends, tau));
        }
    }
}

fn overlap([own, other]: [(f64, f64); 2]) -> (f64, f64) {
    (own.0.max(other.0), own.1.min(other.1))
}

fn degree(groups: &[Group], taus: &[f64], span: f64) -> Option<Degree> {
    let of_numbers = groups.iter().flat_map(|group| {
        let tolerances = group.conformance.tolerances.iter().enumerate();
        tolerances.filter(|(signal, _)| !group.has_states(*signal)).map(|(_, tolerance)| tolerance)
    });
    let is_absolute = Degree::can_be_absolute(of_numbers);
    let degrees = groups.iter().filter(|group| group.has_content());
    degrees.map(|group| group.degree(taus, span, is_absolute)).reduce(|mut all, degree| {
        all.include(&degree);
        all
    })
}
