//! Finds legal input actions for a SUT that cannot react, when the specification has choices.
//!
//! What the specification enables depends on the choices that the SUT makes, and a batch program
//! shows those only once it has run. So it may be run again, with one more action each time.

use super::reference::run_model;
use super::run_pair::Observed;
use super::setup::ConformanceTest;
use super::witness::{Observation, SearchSetup, WitnessSearch};
use crate::adapter::System;
use crate::case::Sending;
use crate::oracle::Abort;
use crate::sim::Choices;
use crate::trace::Trace;

/// The most input actions that are added one run at a time, as a batch run may be slow. Later
/// requests are dropped.
const MOST_ADDED: usize = 8;

/// A run of the SUT, and the search for its witness as far as its input actions were legal.
pub struct BatchRun<'a> {
    pub observed: Observed,
    pub sent: Vec<Sending>,
    /// How many of `sent` came before the first that the specification did not enable.
    pub legal: usize,
    pub tracker: WitnessSearch<'a>,
}

/// Runs the SUT with the input actions of the specification's `earliest` run. From the first that
/// is illegal, each is sent when the SUT's own choices enable it.
///
/// An illegal one is left only if the SUT chooses differently from run to run.
pub fn run_with_legal_actions<'a>(
    test: ConformanceTest<'_>,
    search: &'a SearchSetup<'a>,
    sut: &mut System<'_>,
) -> Result<BatchRun<'a>, Abort> {
    let setup = &test.oracle.setup;
    let earliest = run_model(setup, search.adapter, Choices::Earliest, test.case, test.cancelled)?;
    let mut run = play(test, search, sut, earliest.sent)?;
    if run.legal == run.sent.len() {
        return Ok(run);
    }
    run = play(test, search, sut, run.sent[..run.legal].to_vec())?;
    for _ in 0..MOST_ADDED {
        if run.observed.fault.is_some() || run.legal < run.sent.len() {
            break;
        }
        let Some(next) = next_sending(test, search, &run.observed.trace, &run.sent) else { break };
        run.sent.push(next);
        run = play(test, search, sut, run.sent)?;
    }
    Ok(run)
}

fn play<'a>(
    test: ConformanceTest<'_>,
    search: &'a SearchSetup<'a>,
    sut: &mut System<'_>,
    sent: Vec<Sending>,
) -> Result<BatchRun<'a>, Abort> {
    let result = sut.play(test.case, &sent, test.oracle.setup.steps(test.case), test.cancelled);
    let observed = Observed::new(sut, result)?;
    let mut tracker = WitnessSearch::new(search, &Observation::so_far(&observed.trace, &[], 0));
    let first_illegal = (0..sent.len()).filter(|_| observed.fault.is_none()).find(|&index| {
        let observation =
            Observation::so_far(&observed.trace, &sent[..index], sent[index].boundary);
        tracker.follow(&observation);
        !tracker.enables(sent[index].action, &observation)
    });
    Ok(BatchRun { legal: first_illegal.unwrap_or(sent.len()), observed, sent, tracker })
}

/// The first request that can be sent after those in `sent`, in a run that had only those.
fn next_sending<'a>(
    test: ConformanceTest<'_>,
    search: &'a SearchSetup<'a>,
    trace: &Trace,
    sent: &[Sending],
) -> Option<Sending> {
    let setup = &test.oracle.setup;
    let mut requests = setup.requests(test.case);
    for sending in sent {
        requests.send_next(sending.boundary, |action, _| action == sending.action);
    }
    let mut tracker = WitnessSearch::new(search, &Observation::so_far(trace, &[], 0));
    let mut boundary = requests.next_due(sent.last().map_or(0, |last| last.boundary));
    while boundary <= setup.steps(test.case) && !(test.cancelled)() {
        let enabled = requests.send_next(boundary, |action, sent| {
            let observation = Observation::so_far(trace, sent, boundary);
            tracker.follow(&observation);
            tracker.enables(action, &observation)
        });
        if let Some(action) = enabled {
            return Some(Sending { boundary, action });
        }
        boundary = requests.next_due(boundary + 1);
    }
    None
}
