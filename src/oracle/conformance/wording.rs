//! Puts a mismatch between two traces into words.

use crate::closeness::{Cause, Mismatch, Side};
use crate::report::{FailureKind, Violation};
use crate::trace::Trace;
use crate::words::{brief, printable, quoted, resolving};

impl Violation {
    pub fn of_missing_signal(name: &str, time: f64, test: &Trace) -> Self {
        let headline = format!("{} is missing from the test", printable(name));
        let names = test.names().chain(test.skipped().iter().map(String::as_str));
        let detail = format!("the test has: {}", crate::words::list(names));
        Self::of_whole(Some(name), time, headline, detail)
    }

    /// Of a signal or a file that cannot be compared at all.
    pub fn of_whole(signal: Option<&str>, time: f64, headline: String, detail: String) -> Self {
        Self {
            signal: signal.map(str::to_owned),
            ..Self::new(FailureKind::Value, time, headline, detail)
        }
    }

    /// `sides` are what to call the reference and the test.
    pub fn of_violation(violation: &Mismatch, reference: &Trace, sides: [&str; 2]) -> Self {
        let Mismatch { accused, time, tau, ref cause } = *violation;
        let (own, other) =
            if accused == Side::Reference { (sides[0], sides[1]) } else { (sides[1], sides[0]) };
        let moment =
            |time: f64| resolving(time, if tau > 0.0 { tau } else { 1e-7 * time.abs().min(1.0) });
        let (at, within) = (moment(time), format!("within ± {}", brief(tau)));
        let blank = Self::new(FailureKind::Value, time, String::new(), String::new());
        let of_action = |action: &str, detail: String| {
            let (kind, headline) = match accused {
                Side::Reference => (
                    FailureKind::MissingAction,
                    format!("{} is missing at t = {at}", printable(action)),
                ),
                Side::Test => (
                    FailureKind::UnexpectedAction,
                    format!("{} was not expected at t = {at}", printable(action)),
                ),
            };
            Self {
                kind,
                action: Some(action.to_owned()),
                headline,
                detail: printable(&detail),
                ..blank.clone()
            }
        };
        match cause {
            &Cause::Value { signal, expected, got, .. } if reference.states(signal).is_some() => {
                let name = &reference.signals()[signal].name;
                let shown = |value| reference.state(signal, value).map_or("NaN".into(), quoted);
                let headline = format!("{} differs at t = {at}", printable(name));
                let detail = format!("expected {} {within}, got {}", shown(expected), shown(got));
                Self::of_whole(Some(name), time, headline, detail)
            }
            &Cause::Value { signal, expected, got, epsilon } => {
                let (name, shown) =
                    (&reference.signals()[signal].name, |value| resolving(value, epsilon));
                let jointly = if (got - expected).abs() <= epsilon {
                    "; the signals are too far off together"
                } else {
                    ""
                };
                let detail = format!(
                    "expected {} ± {} {within}, got {}{jointly}",
                    shown(expected),
                    brief(epsilon),
                    shown(got)
                );
                Self {
                    signal: Some(name.clone()),
                    headline: format!("{} left the tolerance at t = {at}", printable(name)),
                    detail,
                    ..blank
                }
            }
            Cause::NoData => {
                let detail =
                    format!("the {own} has a row there, and the {other} has none {within}");
                let signal = reference.names().next().map(str::to_owned);
                Self {
                    signal,
                    headline: format!("the {other} has no data at t = {at}"),
                    detail,
                    ..blank
                }
            }
            Cause::NoPartner { action, nearest } => {
                let nearest = nearest.map_or("it has none at all".to_owned(), |time| {
                    format!("its nearest is at t = {}", moment(time))
                });
                of_action(action, format!("the {other} has no {action} {within}; {nearest}"))
            }
            Cause::OutOfOrder { action, instead } => {
                let instead =
                    instead.as_ref().map_or("no more actions".to_owned(), |(name, time)| {
                        format!("{} at t = {}", name, moment(*time))
                    });
                of_action(
                    action,
                    format!("counting actions in order, the {other} has {instead} in its place"),
                )
            }
        }
    }
}
