//! Puts a mismatch between two traces into words: what is to blame, and which setting decides it.

use crate::closeness::{Blame, Cause, Conformance, Difference, Judge, Mismatch, Norm, Side};
use crate::report::{FailureKind, Violation};
use crate::trace::{Kind, Trace};
use crate::words::{self, brief, exact, printable, quoted, resolving};

/// With τ = 0, a time is shown to this share of itself, or of 1 if that is less.
const FINEST_TIME: f64 = 1e-7;
/// Of the signals that are too far off together, so many are shown.
const MOST_SIGNALS: usize = 4;

/// Two traces that have been compared.
pub struct Wording<'a> {
    pub reference: &'a Trace,
    pub test: &'a Trace,
    pub conformance: &'a Conformance,
    /// What to call the reference and the test.
    pub names: [&'static str; 2],
}

impl Wording<'_> {
    pub fn violation(&self, mismatch: &Mismatch) -> Violation {
        let [own, other] = self.accused_and_other(mismatch);
        let within = within(mismatch);
        let moment = |time| moment(time, mismatch);
        match &mismatch.cause {
            Cause::Value { blame, differences } => self.of_values(mismatch, blame, differences),
            Cause::NoData => {
                let headline = format!("the {other} has no data at t = {}", moment(mismatch.time));
                let detail =
                    format!("the {own} has a row there, and the {other} has none {within}");
                let signal = self.reference.names().next().map(str::to_owned);
                Violation {
                    signal,
                    ..Violation::new(FailureKind::Value, mismatch.time, headline, detail)
                }
            }
            Cause::NoPartner { action, nearest } => {
                let nearest = match nearest {
                    Some(time) => format!("its nearest is at t = {}", moment(*time)),
                    None => "it has none at all".to_owned(),
                };
                of_action(
                    mismatch,
                    action,
                    &format!("the {other} has no {action} {within}; {nearest}"),
                )
            }
            Cause::Unpaired { action, own_count, count } => {
                let detail = format!(
                    "it is the {own}'s {action} number {own_count}, and the {other} has had {count} {within} of it; under `actions: paired` each needs its own"
                );
                of_action(mismatch, action, &detail)
            }
            Cause::OutOfOrder { action, instead } => {
                let instead = match instead {
                    Some((name, time)) => format!("{name} at t = {}", moment(*time)),
                    None => "no more actions".to_owned(),
                };
                let detail =
                    format!("counting actions in order, the {other} has {instead} in its place");
                of_action(mismatch, action, &detail)
            }
        }
    }

    fn accused_and_other(&self, mismatch: &Mismatch) -> [&'static str; 2] {
        let [reference, test] = self.names;
        match mismatch.accused {
            Side::Reference => [reference, test],
            Side::Test => [test, reference],
        }
    }

    fn of_values(
        &self,
        mismatch: &Mismatch,
        blame: &Blame,
        differences: &[Difference],
    ) -> Violation {
        let worst = &differences[0];
        let name = self.name(worst);
        let at = moment(mismatch.time, mismatch);
        let within = within(mismatch);
        let (headline, detail) = match blame {
            Blame::Signal => {
                let how = if self.must_be_equal(worst) { "differs" } else { "left the tolerance" };
                let (expected, got) = self.values(worst);
                (
                    format!("{name} {how} at t = {at}"),
                    format!("expected {expected} {within}, got {got}"),
                )
            }
            Blame::SignalsTogether => (
                format!("the signals are too far off together at t = {at}"),
                format!(
                    "each is within its epsilon, but not their Euclidean distance: {}\n{}",
                    self.list(differences),
                    self.advice_on_norm()
                ),
            ),
            Blame::SharedTimeShift => (
                format!("the signals need different time shifts at t = {at}"),
                format!(
                    "each fits at some time {within}, but they must share one shift, and at the best: {}\n{}",
                    self.list(differences),
                    self.advice_on_norm()
                ),
            ),
            Blame::ValuesAtAction(action) => (
                format!("{} comes with other values at t = {at}", printable(action)),
                format!(
                    "the outputs must agree at the action itself, however near they come around it: {}\n\
                     if they are set after the action is emitted, set them first; if they are moving fast and the action is a little early or late, widen `epsilon`; `relation: hconf` would ignore actions",
                    self.list(differences)
                ),
            ),
        };
        Violation {
            signal: Some(self.reference.signals()[worst.signal].name.clone()),
            is_of_non_finite_value: mismatch.is_of_non_finite_value(),
            ..Violation::new(FailureKind::Value, mismatch.time, headline, detail)
        }
    }

    /// What becomes of the comparison if each signal is judged on its own.
    fn advice_on_norm(&self) -> String {
        let each = Conformance { norm: Norm::Each, ..self.conformance.clone() };
        let Some(mismatch) = Judge::new(self.reference, self.test, &each).first_violation() else {
            return "with `norm: each`, which judges each signal on its own, this passes"
                .to_owned();
        };
        format!(
            "`norm` decides that, but it also fails signal by signal: {}",
            self.violation(&mismatch).headline
        )
    }

    fn name(&self, difference: &Difference) -> String {
        printable(&self.reference.signals()[difference.signal].name)
    }

    fn must_be_equal(&self, difference: &Difference) -> bool {
        let is_boolean = self.reference.signals()[difference.signal].kind == Kind::Boolean;
        self.reference.states(difference.signal).is_some()
            || (is_boolean && difference.epsilon == 0.0)
    }

    /// "a: expected 0 ± 1, got 0.8; b: …", for the signals that differ most.
    fn list(&self, differences: &[Difference]) -> String {
        let differing =
            differences.iter().filter(|difference| difference.distance > 0.0).take(MOST_SIGNALS);
        let describe = |difference| {
            let (expected, got) = self.values(difference);
            format!("{} expected {expected}, got {got}", self.name(difference))
        };
        differing.map(describe).collect::<Vec<_>>().join("; ")
    }

    /// What was expected, with its tolerance, and what came.
    fn values(&self, difference: &Difference) -> (String, String) {
        let &Difference { signal, expected, got, epsilon, distance } = difference;
        if self.reference.states(signal).is_some() {
            let text = |value| self.reference.state(signal, value).map_or("NaN".into(), quoted);
            return (text(expected), text(got));
        }
        if self.must_be_equal(difference) {
            return (exact(expected), exact(got));
        }
        // With too few digits, a value just beyond its tolerance would look as if it were within.
        let excess = (got - expected).abs() - epsilon;
        let resolution = if distance > 1.0 && excess > 0.0 { excess.min(epsilon) } else { epsilon };
        let tolerance = if resolution < epsilon {
            resolving(epsilon, resolution)
        } else {
            words::brief(epsilon)
        };
        (format!("{} ± {tolerance}", resolving(expected, resolution)), resolving(got, resolution))
    }
}

fn of_action(mismatch: &Mismatch, action: &str, detail: &str) -> Violation {
    let (kind, how) = match mismatch.accused {
        Side::Reference => (FailureKind::MissingAction, "is missing"),
        Side::Test => (FailureKind::UnexpectedAction, "was not expected"),
    };
    let headline =
        format!("{} {how} at t = {}", printable(action), moment(mismatch.time, mismatch));
    Violation {
        action: Some(action.to_owned()),
        ..Violation::new(kind, mismatch.time, headline, printable(detail))
    }
}

/// A time, with the digits that matter at the mismatch's τ.
fn moment(time: f64, mismatch: &Mismatch) -> String {
    resolving(
        time,
        if mismatch.tau > 0.0 { mismatch.tau } else { FINEST_TIME * time.abs().min(1.0) },
    )
}

fn within(mismatch: &Mismatch) -> String {
    format!("within ± {}", brief(mismatch.tau))
}
