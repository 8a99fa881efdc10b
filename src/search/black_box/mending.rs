//! Makes a case keep the assumptions by the least change, so that it stays what it was chosen for.

use super::range_end::End;
use crate::case::{Breach, Case, Shape, Space};
use crate::trace::Variable;

/// So many breaches are mended one by one. Any more are left to [`Space::assumed`], which moves further.
const MOST_BREACHES: usize = 16;
/// The shares of the way to an end of its range that a value is moved, the least first.
const SHARES: [f64; 4] = [1.0 / 16.0, 0.25, 0.5, 1.0];

#[derive(Clone, Copy)]
enum Suspect {
    Signal(usize),
    Parameter(usize),
}

/// A case that the space admits, from one that is within its other limits.
pub fn mended(mut case: Case, space: &Space) -> Case {
    let Some(assumptions) = &space.assumptions else { return case };
    let breach_of = |case: &Case| assumptions.condition.breach(case);
    let Some(mut breach) = breach_of(&case) else { return case };
    for _ in 0..MOST_BREACHES {
        let helps = |changed: Case| {
            let next = breach_of(&changed);
            next.as_ref().is_none_or(|next| next.time > breach.time).then_some((changed, next))
        };
        let found = changes(&case, &breach, space).find_map(helps);
        match found {
            Some((changed, None)) => return changed,
            Some((changed, Some(next))) => {
                case = changed;
                breach = next;
            }
            None => break,
        }
    }
    space.assumed(case)
}

/// The case with one of the values that a breach reads moved down or up, by ever more.
fn changes(case: &Case, breach: &Breach, space: &Space) -> impl Iterator<Item = Case> {
    let signals = breach.signals.iter().copied().map(Suspect::Signal);
    let mut suspects: Vec<Suspect> =
        signals.chain(breach.parameters.iter().copied().map(Suspect::Parameter)).collect();
    // Which of them gives way first must not always be the same.
    let first = case.fingerprint() % suspects.len().max(1) as u64;
    suspects.rotate_left(first as usize);
    let mut moves = Vec::new();
    for share in SHARES {
        moves.extend(suspects.iter().flat_map(|&suspect| [(suspect, -share), (suspect, share)]));
    }
    let moved = |(suspect, share)| moved(case, suspect, share, breach.time, space);
    moves.into_iter().map(moved).filter(move |changed| changed != case)
}

/// A negative share is one of the way down.
fn moved(case: &Case, suspect: Suspect, share: f64, time: f64, space: &Space) -> Case {
    let shift = |value: &mut f64, variable: &Variable| {
        let end = End::towards(share).of(variable);
        *value = end + (1.0 - share.abs()) * (*value - end);
    };
    let mut case = case.clone();
    match suspect {
        Suspect::Parameter(index) => shift(&mut case.parameters[index], &space.parameters[index]),
        Suspect::Signal(index) => {
            let signal = &mut case.signals[index];
            let latest = signal.points.partition_point(|point| point.0 <= time).saturating_sub(1);
            let count = if signal.shape == Shape::Hold { 1 } else { 2 };
            for (_, value) in signal.points.iter_mut().skip(latest).take(count) {
                shift(value, &space.signals[index].variable);
            }
        }
    }
    space.repair(&mut case);
    case
}
