//! Tells a failure on a knife's edge from a plain one.
//!
//! A *move* shifts some inputs or actions in time, or nudges a state, by no more than its margin. A
//! *nearby run* is the specification's run with some moves. A mismatch is *marginal* if a nearby run
//! agrees with the SUT past it, and itself fails against the run without that move. The second
//! condition is what a slow drift never meets.
//!
//! After a marginal mismatch the test follows the nearby run, so a plain fault that comes later still shows.

mod automatic;
mod candidates;
mod cause;
mod displacement;
mod moves;
mod nearby;
mod search;
mod trials;

use super::nearness::Acceptance;
use super::run_pair::{EarlyEnd, Runs};
use super::setup::ConformanceTest;
use super::verdict::{Decision, decide};
use crate::adapter::System;
use crate::closeness::{Direction, Mismatch, Relation};
use crate::report::Marginal;
use crate::words::{brief, count};
use moves::Move;
use nearby::NearbyRuns;
use search::{Finding, Search};

/// A test with more marginal mismatches than this is cut short, which bounds its cost.
const MOST_MOVES: usize = 16;
/// A nearby run fits the SUT only roughly. So many moves may correct it without being marginal
/// themselves. With more, a slow drift could be corrected away.
const MOST_CORRECTIONS: usize = 2;
/// Tells a user who has given a margin why it does not apply.
const LIKE_DRIFT: &str = "\na shift in time within the margin would explain it, but the difference has built up as a drift does, which no margin accepts\n\
    if the SUT is right, widen `epsilon` or `tau`; `--degree` says how far";

/// Looks again at a decision that has found a mismatch. If that is marginal, the decision is marked
/// or, under a margin, made again with a nearby run as the reference. Returns the share of the margin
/// that this took. `spec` serves a specification that is no model.
pub fn reconsider(
    test: ConformanceTest<'_>,
    spec: &mut System<'_>,
    runs: &mut Runs,
    decision: &mut Decision,
) -> Option<f64> {
    let oracle = test.oracle;
    let mismatch = decision.mismatch.clone()?;
    if oracle.conformance.relation == Relation::Hioco
        || oracle.following == Some(Direction::SpecInSut)
    {
        return None;
    }
    let mut nearby = NearbyRuns::new(test, spec, runs, decision, &mismatch);
    let search = Search::new(&mut nearby, runs, &[], &mismatch);
    let explanation = match search.run() {
        Finding::Marginal(explanation) => explanation,
        Finding::Drift if oracle.margin.acceptance != Acceptance::None => {
            decision.violation.as_mut()?.detail += LIKE_DRIFT;
            return None;
        }
        _ => return None,
    };
    let marginal = cause::describe(&nearby, &runs.reference, &explanation, &mismatch);
    let margin_used = explanation.share_of_margin;

    let mut moves = vec![explanation.best_fit];
    let unmoved = std::mem::replace(&mut runs.reference, explanation.run);
    let mut followed = follow(&mut nearby, runs, &mut moves);
    if let Some(violation) = &mut followed.violation {
        let Marginal { cause, .. } = marginal;
        violation.detail += &format!(
            "\nthis is against a nearby run of the specification, after a marginal failure: {cause}"
        );
        if moves.len() > 1 {
            let more = count(moves.len() - 1, "more change");
            violation.detail += &format!("\nthat run has {more} of that kind");
        }
    } else if oracle.margin.acceptance == Acceptance::None {
        runs.reference = unmoved;
        decision.violation.as_mut()?.marginal = Some(marginal);
        return Some(margin_used);
    }
    *decision = followed;
    Some(margin_used)
}

/// The reference is a nearby run with these `moves`. Adds one after each further marginal mismatch,
/// and returns the decision against the last run.
fn follow(nearby: &mut NearbyRuns<'_, '_>, runs: &mut Runs, moves: &mut Vec<Move>) -> Decision {
    let mut corrections = 0;
    loop {
        let decision = decide_on_nearby_run(nearby.test, runs);
        let Some(mismatch) = &decision.mismatch else { return decision };
        let finding = if moves.len() < MOST_MOVES {
            Search::new(nearby, runs, moves, mismatch).run()
        } else {
            Finding::Sensitive
        };
        let next = match finding {
            Finding::Marginal(explanation) => explanation,
            Finding::Correction(explanation) if corrections < MOST_CORRECTIONS => {
                corrections += 1;
                explanation
            }
            Finding::Correction(_) | Finding::Drift | Finding::Plain
                if nearby.can_convict(&runs.reference) =>
            {
                return decision;
            }
            _ => return cut_short_before(nearby.test, runs, mismatch, moves),
        };
        moves.push(next.best_fit);
        runs.reference = next.run;
    }
}

/// A nearby run that breaks down is no error of the specification. It just says nothing from there on.
fn decide_on_nearby_run(test: ConformanceTest<'_>, runs: &mut Runs) -> Decision {
    if let Some(halt) = runs.reference.halt.take() {
        let end = EarlyEnd {
            time: halt.time,
            why: format!("a nearby run that a marginal failure led to ends: {halt}"),
        };
        end_at(runs, end);
    }
    decide(test, runs).unwrap_or_else(|_| unreachable!("only a reference that halts is an error"))
}

fn cut_short_before(
    test: ConformanceTest<'_>,
    runs: &mut Runs,
    mismatch: &Mismatch,
    moves: &[Move],
) -> Decision {
    let failures = count(moves.len(), "marginal failure");
    let why = format!(
        "after {failures}, no nearby run could be relied on from t = {}",
        brief(mismatch.time)
    );
    end_at(runs, EarlyEnd { time: mismatch.time - test.oracle.setup.grid.step(), why });
    decide_on_nearby_run(test, runs)
}

fn end_at(runs: &mut Runs, end: EarlyEnd) {
    if runs.unspecified_from.as_ref().is_none_or(|known| end.time < known.time) {
        runs.unspecified_from = Some(end);
    }
}
