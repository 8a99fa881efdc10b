//! From two traces to a report: align them, pair their signals, and judge each group of pairs.

use indexmap::IndexSet;

use super::comparison::Comparison;
use super::pairing::{LoneSignals, PairedTraces, Pairing};
use super::signal_group::{Rows, SignalGroup, joint_degree};
use super::time_spans::{Extents, Span, length, serial_dates};
use super::unmatched::UnmatchedPatterns;
use crate::closeness::{Conformance, Degree, Tolerance};
use crate::error::{Error, Result};
use crate::report::{Failure, Report, SignalResult, Verdict, Violation};
use crate::trace::{Kind, Trace};
use crate::words::{self, exact};

/// An overlap of less than this share of the reference is too little to pass on: a test that died at
/// its start would pass.
const LEAST_OVERLAP: f64 = 0.1;

impl Comparison {
    /// Judges `test` against `reference`.
    ///
    /// # Errors
    /// If a setting is out of range, a signal that was asked for is not in the reference, or the
    /// two files state different units of time.
    pub fn judge(&self, reference: Trace, test: Trace) -> Result<Report> {
        self.check()?;
        let mut unmatched = UnmatchedPatterns::new(self);
        unmatched.remove_matched(&reference, &test);
        let warnings = unmatched.finish()?;
        let mut report = self.judge_pair(reference, test, LoneSignals::Paired)?;
        report.warnings.extend(warnings);
        Ok(report)
    }

    /// Judges two traces under settings that were checked. Patterns that match nothing are not noticed.
    pub(super) fn judge_pair(
        &self,
        mut reference: Trace,
        mut test: Trace,
        lone: LoneSignals,
    ) -> Result<Report> {
        let mut report = Report::new(Verdict::Inconclusive, 0.0);
        let warnings: IndexSet<_> = reference.warnings().iter().chain(test.warnings()).collect();
        report.warnings = warnings.into_iter().cloned().collect();
        report.warnings.extend(serial_dates(&reference, &test).filter(|_| !self.align_starts));
        self.align(&mut reference, &mut test)?;
        report.notes.extend(reference.zero().map(|zero| format!("t = 0 is {zero}")));
        let extents = Extents::of(&reference, &test);
        let rows = reference.times().len();
        let has_signals = !(reference.signals().is_empty() && reference.skipped().is_empty());
        if !has_signals && reference.actions().next().is_none() {
            report.warnings.push("the reference has no signals and no actions".to_owned());
        }
        let tau = self.conformance.tau.max(self.tau_of_span * length(extents.reference));

        let mut pairing = Pairing::new(&reference, &test, &self.selection, lone);
        let unpaired = std::mem::take(&mut pairing.unpaired);
        let groups = pairing.groups(reference, test, self.gaps, tau).into_iter();
        report.notes.append(&mut pairing.notes);
        report.warnings.append(&mut pairing.warnings);
        let groups: Vec<_> = groups.map(|traces| self.group(traces, tau)).collect::<Result<_>>()?;
        report.notes.extend(notes_on_what_is_left_out(&groups, extents));
        let mut degree = self.degree.as_ref().and_then(|asked| {
            let span = length(extents.union());
            joint_degree(&groups, &Degree::taus(asked, tau, span / rows as f64), span)
        });
        if !unpaired.is_empty() {
            degree.iter_mut().for_each(Degree::make_infinite);
        }

        let too_short = groups.iter().find_map(|group| self.note_on_short_overlap(group));
        add_results(&mut report, &unpaired, groups);
        self.explain_what_was_not_judged(&mut report, extents, tau);
        if let Some(note) = too_short.filter(|_| report.verdict == Verdict::Pass) {
            report.verdict = Verdict::Inconclusive;
            report.notes.push(note);
        }
        report.degree = degree.filter(|_| report.verdict != Verdict::Inconclusive);
        Ok(report)
    }

    /// Puts both traces on one time axis. It is an error if their files state different units.
    fn align(&self, reference: &mut Trace, test: &mut Trace) -> Result<()> {
        if let (Some(own), Some(other)) = (reference.time_unit(), test.time_unit())
            && own != other
        {
            return Err(Error::input(format!(
                "the reference's times are in {own} and the test's in {other}; `--time-unit {own}={other}` turns both into seconds, in which tau is then given"
            )));
        }
        if self.align_starts {
            reference.start_at_zero();
            test.start_at_zero();
        } else {
            test.share_zero_with(reference);
        }
        Ok(())
    }

    /// Gives paired signals their tolerances, and the times between which they are judged.
    fn group(&self, traces: PairedTraces, tau: f64) -> Result<SignalGroup> {
        let PairedTraces { reference, test, rows } = traces;
        let signals = 0..reference.signals().len();
        let tolerances =
            signals.map(|signal| self.tolerance(&reference, signal)).collect::<Result<_>>()?;
        let mut conformance = Conformance { tau, tolerances, ..self.conformance };
        if self.span != Span::Whole && !reference.times().is_empty() && !test.times().is_empty() {
            let extents = Extents::of(&reference, &test);
            let (start, end) =
                if self.span == Span::Overlap { extents.overlap() } else { extents.reference };
            conformance.start = conformance.start.max(start);
            conformance.duration = conformance.duration.min(end);
        }
        Ok(SignalGroup { reference, test, conformance, rows })
    }

    /// A note if the test covers too little of the reference's time that the user wants judged.
    fn note_on_short_overlap(&self, group: &SignalGroup) -> Option<String> {
        let (first, last) = group.reference.ends();
        let wanted = last.min(self.conformance.duration) - first.max(self.conformance.start);
        let judged = (group.conformance.duration - group.conformance.start).max(0.0);
        let is_short =
            self.span == Span::Overlap && group.has_content() && judged < LEAST_OVERLAP * wanted;
        is_short.then(|| {
            format!(
                "the test covers only {} % of the reference's time, which is too little to pass; if that is meant, name the time with --start and --duration",
                words::brief(100.0 * judged / wanted)
            )
        })
    }

    /// Text and booleans must be equal, so only a signal of numbers needs to be given a tolerance.
    fn tolerance(&self, reference: &Trace, column: usize) -> Result<Tolerance> {
        let signal = &reference.signals()[column];
        let given = self.tolerances.for_signal(&signal.name, reference.column(column));
        let tau = given.as_ref().ok().and_then(|given| given.tau);
        let equality = Tolerance { tau, ..Tolerance::default() };
        // A tolerance that is meant for other signals must not make true the same as false.
        let spans_both = |t: &Tolerance| t.absolute.max(t.relative).max(t.of_range) >= 1.0;
        match signal.kind {
            _ if reference.states(column).is_some() => Ok(equality),
            Kind::Boolean => Ok(given.ok().filter(|given| !spans_both(given)).unwrap_or(equality)),
            _ => given,
        }
    }

    /// Adds notes and warnings if all or some signals got no verdict, or if a trace lacks data.
    fn explain_what_was_not_judged(&self, report: &mut Report, extents: Extents, tau: f64) {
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
        let judged = |(first, last): (f64, f64)| (first.max(start), last.min(duration));
        let extents_differ = judged(extents.reference) != judged(extents.test);
        let lacks_data =
            report.deviation.is_infinite() && self.span != Span::Overlap && extents_differ;
        if lacks_data || report.verdict == Verdict::Inconclusive {
            report.notes.extend(extents.mismatch_note(tau));
        }
    }
}

/// Adds the signals that have no partner, and then the groups in the order in which they fail.
fn add_results(report: &mut Report, unpaired: &[Violation], groups: Vec<SignalGroup>) {
    for violation in unpaired {
        report.absorb(Report::of_one(Some(violation), f64::INFINITY, true));
    }
    report.signals.extend(report.failures.iter().map(Failure::as_signal_result));
    let mut parts: Vec<Report> = groups.into_iter().map(SignalGroup::into_report).collect();
    let first_time = |part: &Report| part.failures.first().map_or(0.0, |first| first.time);
    parts.sort_by(|a, b| first_time(a).total_cmp(&first_time(b)));
    for part in parts {
        report.absorb(part);
    }
    SignalResult::sort(&mut report.signals);
}

/// Notes on the rows and times that are not judged. The first group is the one with all rows.
fn notes_on_what_is_left_out(groups: &[SignalGroup], extents: Extents) -> Vec<String> {
    let mut notes = Vec::new();
    if groups.len() > 1 {
        let names = words::list(groups[1..].iter().flat_map(|group| group.reference.names()));
        notes.push(format!("judged only in the rows where they have a value: {names}"));
    }
    let whole = extents.union();
    let judged = |group: &SignalGroup| {
        (group.conformance.start.max(whole.0), group.conformance.duration.min(whole.1))
    };
    for group in groups {
        let (start, end) = judged(group);
        let (already_stated, what) = match group.rows {
            Rows::All => (whole, format!(": {}", extents.describe())),
            Rows::WithValues => {
                (judged(&groups[0]), format!(" for {}", words::list(group.reference.names())))
            }
        };
        if start <= end && (start, end) != already_stated {
            notes.push(format!("only t = {} to {} is judged{what}", exact(start), exact(end)));
        }
    }
    notes
}
