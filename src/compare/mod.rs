//! Judges two recorded traces.

use crate::drive::Symptom;
use crate::error::{Error, Result};
use crate::judge::{
    self, ActionMatching, Between, Conformance, Degree, Judge, Norm, Relation, Tolerance,
};
use crate::report::Report;
use crate::trace::{Output, Trace};
use crate::words::{self, brief, quoted};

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
    conformance: Conformance,
    tolerance: Tolerance,
    /// Each signal's name in the reference and in the test. Empty for all.
    signals: Vec<(String, String)>,
    degree: Option<Vec<f64>>,
}

impl Comparison {
    /// The paper's relation, over the whole of both traces and all the reference's signals.
    pub fn new(tau: f64, epsilon: f64) -> Self {
        Self {
            conformance: Conformance::new(tau, Vec::new()),
            tolerance: Tolerance::absolute(epsilon),
            signals: Vec::new(),
            degree: None,
        }
    }

    /// Also allows this fraction of a value, where that is more than ε.
    pub fn relative(mut self, fraction: f64) -> Self {
        self.tolerance.relative = fraction;
        self
    }

    /// Accuses no row before this time.
    pub fn start(mut self, time: f64) -> Self {
        self.conformance.start = time;
        self
    }

    /// Accuses no row after this time: the paper's T.
    pub fn duration(mut self, time: f64) -> Self {
        self.conformance.duration = time;
        self
    }

    /// Accuses no row after this many jumps: the paper's J.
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
    pub fn signal(mut self, in_reference: &str, in_test: &str) -> Self {
        self.signals.push((in_reference.to_owned(), in_test.to_owned()));
        self
    }

    /// Also reports the least ε at each of these τ, or at some around the given one if there are
    /// none, and the least τ at the given ε.
    pub fn degree(mut self, taus: &[f64]) -> Self {
        self.degree = Some(taus.to_vec());
        self
    }

    /// Judges `test` against `reference`.
    ///
    /// # Errors
    /// If a setting is out of range, or a signal that was asked for is not in the reference.
    pub fn judge(&self, reference: Trace, test: Trace) -> Result<Report> {
        self.check()?;
        let pairs = self.pairs(&reference, &test)?;
        if let Some((name, _)) = pairs.iter().find(|(_, in_test)| test.signal(in_test).is_none()) {
            let symptom = Symptom::of_missing_signal(name, reference.times()[0], &test);
            return Ok(Report::of_one(Some(&symptom), f64::INFINITY, true));
        }
        let extra: Vec<&str> = test
            .names()
            .filter(|name| self.signals.is_empty() && !pairs.iter().any(|pair| pair.1 == *name))
            .collect();
        let mut notes = Vec::from_iter(
            (!extra.is_empty())
                .then(|| format!("only in the test, and not compared: {}", words::list(extra))),
        );

        let signals: std::sync::Arc<[Output]> =
            pairs.iter().map(|pair| Output::real(&pair.0)).collect();
        let columns = |trace: &Trace, names: Vec<&String>| {
            names
                .into_iter()
                .filter_map(|name| trace.names().position(|n| n == name))
                .collect::<Vec<_>>()
        };
        let (in_reference, in_test) = (
            columns(&reference, pairs.iter().map(|p| &p.0).collect()),
            columns(&test, pairs.iter().map(|p| &p.1).collect()),
        );
        let (reference, test) =
            (reference.select(&in_reference, signals.clone()), test.select(&in_test, signals));

        let conformance = Conformance {
            tolerances: vec![self.tolerance; pairs.len()],
            ..self.conformance.clone()
        };
        let judge = Judge::new(&reference, &test, &conformance);
        let deviation = judge.deviation();
        let violation = (deviation > 1.0).then(|| judge.first_violation()).flatten();
        let symptom = violation
            .map(|violation| Symptom::of_violation(&violation, &reference, ["reference", "test"]));
        let has_actions = conformance.relation != Relation::Hconf
            && reference.actions().chain(test.actions()).next().is_some();
        let is_judged = judge.judges_anything() && (has_actions || !pairs.is_empty());
        if !is_judged {
            notes.push(
                "nothing was judged: no signal or action lies within the limits that were given"
                    .to_owned(),
            );
        } else if symptom.is_some() && judge.fails_only_at_edges() {
            notes.push(edge_note(&reference, &test, conformance.tau));
        }
        let degree = self.degree.as_ref().filter(|_| is_judged).map(|asked| {
            let times = || reference.times().iter().chain(test.times()).copied();
            let span = times().fold(f64::MIN, f64::max) - times().fold(f64::MAX, f64::min);
            let taus = Degree::taus(asked, conformance.tau, span / reference.times().len() as f64);
            Degree::of(&reference, &test, &conformance, &taus, span)
        });
        Ok(Report { notes, degree, ..Report::of_one(symptom.as_ref(), deviation, is_judged) })
    }

    fn check(&self) -> Result<()> {
        let settings = [
            ("tau", self.conformance.tau),
            ("epsilon", self.tolerance.absolute),
            ("relative", self.tolerance.relative),
        ];
        let taus = self.degree.iter().flatten().map(|&tau| ("degree", tau));
        for (name, value) in settings.into_iter().chain(taus) {
            judge::not_negative(value)
                .map_err(|problem| Error::input(format!("{name}: {}", problem.cause())))?;
        }
        if self.conformance.start.is_nan() || self.conformance.duration.is_nan() {
            return Err(Error::input("the start and the duration must be numbers"));
        }
        Ok(())
    }

    fn pairs(&self, reference: &Trace, test: &Trace) -> Result<Vec<(String, String)>> {
        if let Some((name, _)) =
            self.signals.iter().find(|pair| reference.signal(&pair.0).is_none())
        {
            return Err(Error::input(format!(
                "in the reference: {}",
                words::unknown("signal", name, reference.names())
            )));
        } else if let Some((_, pair)) = self
            .signals
            .iter()
            .enumerate()
            .find(|(index, pair)| self.signals[..*index].contains(pair))
        {
            return Err(Error::input(format!("the signal {} is named twice", quoted(&pair.0))));
        }
        Ok(match (reference.signals(), test.signals()) {
            _ if !self.signals.is_empty() => self.signals.clone(),
            ([only], [other]) => vec![(only.name.clone(), other.name.clone())],
            (all, _) => {
                all.iter().map(|signal| (signal.name.clone(), signal.name.clone())).collect()
            }
        })
    }
}

fn edge_note(reference: &Trace, test: &Trace, tau: f64) -> String {
    let ends = |trace: &Trace| (trace.times()[0], trace.times()[trace.times().len() - 1]);
    let ((start_a, end_a), (start_b, end_b)) = (ends(reference), ends(test));
    let (start, end) = (start_a.max(start_b) + tau, end_a.min(end_b) - tau);
    let shown =
        |time: f64| if tau > 0.0 { words::resolving(time, 1e-3 * tau) } else { words::exact(time) };
    let trim = if start <= end {
        format!("--start {} --duration {}", shown(start), shown(end))
    } else {
        "--start and --duration".to_owned()
    };
    format!(
        "every violation lies within tau ({}) of the start or end of a record, where its partner may be cut off; {trim} leave the edges out",
        brief(tau)
    )
}
