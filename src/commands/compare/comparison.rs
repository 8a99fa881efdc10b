//! The settings of a comparison.

use super::selection::{NamePair, Selection};
use super::time_spans::Span;
use super::tolerances::Tolerances;
use crate::closeness::{self, ActionMatching, Between, Conformance, Norm, Relation};
use crate::error::{Error, Result};
use crate::formats::Gaps;

/// The settings for comparing two recorded traces.
///
/// ```no_run
/// use hyconform::{Comparison, Trace};
///
/// let (reference, test) = (Trace::load("reference.csv")?, Trace::load("test.csv")?);
/// Comparison::new(0.1, 0.5).duration(10.0).judge(reference, test)?.assert_pass();
/// # Ok::<(), hyconform::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Comparison {
    /// Without tolerances, which depend on the signals.
    pub(super) conformance: Conformance,
    pub(super) tolerances: Tolerances,
    pub(super) tau_of_span: f64,
    pub(super) selection: Selection,
    pub(super) span: Span,
    pub(super) gaps: Gaps,
    pub(super) align_starts: bool,
    /// The taus at which to measure the degree, if it was asked for.
    pub(super) degree: Option<Vec<f64>>,
}

impl Comparison {
    /// The paper's relation, over the whole of both traces and all the reference's signals.
    pub fn new(tau: f64, epsilon: f64) -> Self {
        Self::without_tolerances().tau(tau).epsilon(epsilon)
    }

    /// With τ = 0, and no ε for any signal.
    pub(crate) fn without_tolerances() -> Self {
        Self {
            conformance: Conformance::new(0.0, Vec::new()),
            tolerances: Tolerances::default(),
            tau_of_span: 0.0,
            selection: Selection::default(),
            span: Span::Whole,
            gaps: Gaps::default(),
            align_starts: false,
            degree: None,
        }
    }

    pub(crate) fn tau(mut self, tau: f64) -> Self {
        self.conformance.tau = tau;
        self
    }

    /// Also allows this fraction of the reference's length in time, where that is more than τ.
    pub(crate) fn tau_of_span(self, tau_of_span: f64) -> Self {
        Self { tau_of_span, ..self }
    }

    pub(crate) fn epsilon(mut self, epsilon: f64) -> Self {
        self.tolerances.shared_mut().absolute = epsilon;
        self
    }

    /// Also allows this fraction of a value, where that is more than ε.
    pub fn relative(mut self, fraction: f64) -> Self {
        self.tolerances.shared_mut().relative = fraction;
        self
    }

    /// Also allows this fraction of the range of the reference's signal, where that is more than ε.
    pub fn of_range(mut self, fraction: f64) -> Self {
        self.tolerances.shared_mut().of_range = fraction;
        self
    }

    /// Judges only rows in the time that both traces cover. If that is less than a tenth of the
    /// reference, the result is never a pass.
    pub fn overlap(self) -> Self {
        Self { span: Span::Overlap, ..self }
    }

    /// Judges only rows in the time that the reference covers. The test may be longer, but not shorter.
    pub fn reference_span(self) -> Self {
        Self { span: Span::Reference, ..self }
    }

    /// Takes every empty cell of a file as not sampled. Otherwise, if the traces have the same times,
    /// one that only the test has is NaN.
    pub fn unsampled_gaps(self) -> Self {
        self.gaps(Gaps::Unsampled)
    }

    pub(crate) fn gaps(self, gaps: Gaps) -> Self {
        Self { gaps, ..self }
    }

    /// Also allows this fraction of the size of the least value of the reference's signal.
    #[cfg(feature = "cli")]
    pub(crate) fn of_minimum(mut self, fraction: f64) -> Self {
        self.tolerances.set_of_minimum(fraction);
        self
    }

    /// Counts each trace's times from its first row.
    pub fn align_starts(self) -> Self {
        Self { align_starts: true, ..self }
    }

    /// Judges no row before this time.
    pub fn start(mut self, time: f64) -> Self {
        self.conformance.start = time;
        self
    }

    /// Judges no row after this time: the paper's T.
    pub fn duration(mut self, time: f64) -> Self {
        self.conformance.duration = time;
        self
    }

    /// Judges no row after this many jumps: the paper's J.
    pub fn max_jumps(mut self, jumps: usize) -> Self {
        self.conformance.max_jumps = Some(jumps);
        self
    }

    /// Sets whether actions are judged.
    pub fn relation(mut self, relation: Relation) -> Self {
        self.conformance.relation = relation;
        self
    }

    /// Sets how several signals are compared.
    pub fn norm(mut self, norm: Norm) -> Self {
        self.conformance.norm = norm;
        self
    }

    /// Sets how the traces are read between their rows.
    pub fn between(mut self, between: Between) -> Self {
        self.conformance.between = between;
        self
    }

    /// Sets how actions find their partners.
    pub fn actions(mut self, matching: ActionMatching) -> Self {
        self.conformance.actions = matching;
        self
    }

    /// Compares this pair of signals. Once any is named, the others are left out.
    ///
    /// `*` and `?` are wildcards. What they stand for in the reference carries over to the test.
    pub fn signal(mut self, in_reference: &str, in_test: &str) -> Self {
        self.selection.chosen.push(NamePair::new(in_reference, in_test));
        self
    }

    /// As [`signal`](Self::signal), but leaves no other signal out.
    pub fn rename(mut self, in_reference: &str, in_test: &str) -> Self {
        self.selection.renamed.push(NamePair::new(in_reference, in_test));
        self
    }

    /// Leaves out the signals that match. `*` and `?` are wildcards.
    pub fn ignore(mut self, pattern: &str) -> Self {
        self.selection.ignored.push(pattern.into());
        self
    }

    /// Also reports the least ε at each of these τ, or at some around the given one if there are
    /// none, and the least τ at the given ε.
    pub fn degree(mut self, taus: &[f64]) -> Self {
        self.degree = Some(taus.to_vec());
        self
    }

    /// Refuses a setting that is out of range, or that does not apply to recorded traces.
    pub(super) fn check(&self) -> Result<()> {
        let settings = [("tau", self.conformance.tau), ("tau-of-span", self.tau_of_span)];
        let taus = self.degree.iter().flatten().map(|&tau| ("degree", tau));
        for (name, value) in settings.into_iter().chain(self.tolerances.settings()).chain(taus) {
            closeness::not_negative(value)
                .map_err(|problem| Error::input(format!("{name}: {}", problem.cause())))?;
        }
        if self.conformance.start.is_nan() || self.conformance.duration.is_nan() {
            return Err(Error::input("the start and the duration must be numbers"));
        }
        if self.conformance.relation == Relation::Hioco {
            return Err(Error::input(
                "hioco relates two models; recorded traces take the relation extended or hconf",
            ));
        }
        self.tolerances.check(self.conformance.norm)?;
        self.selection.check()
    }
}
