//! How much work the search for a witness takes, counted in the steps of its candidates.

use super::*;
use crate::case::{Shape, named};
use crate::sim::{Stimulus, Timing, simulate};

/// It takes its input at least once a second.
const REFRESH: &str = "inputs: { u: { range: [0, 1] } }\nstates: { c: 0, y: 0 }\noutputs: [y]\n\
    modes: { run: { flow: { c: 1 }, invariant: c <= 1 } }\n\
    transitions: [{ urgent: false, reset: { c: 0, y: u } }]";
const REFRESH_BOUNDS: &str = "tau: 0.1, epsilon: 0.1";

struct Searched {
    work: usize,
    deviation: f64,
    failed_at: Option<f64>,
    is_cut_off: bool,
}

fn search(spec: &str, options: &str, case: &named::Case, trace: Trace, effort: Effort) -> Searched {
    let (oracle, _) = set_up(spec, spec, Choices::Earliest, options, 0);
    let case = case.fit(&oracle.setup.interface).unwrap();
    let test = ConformanceTest { oracle: &oracle, case: &case, effort, cancelled: &|| false };
    let setup = follow::spec_search(test, oracle.spec.model().unwrap()).unwrap();
    let observed = Observed { trace, fault: None, delays_used: 0 };
    let runs = follow::conclude(test, &setup, None, observed, Vec::new(), None).unwrap();
    let decision = verdict::decide(test, &runs).unwrap();
    Searched {
        work: setup.work.get(),
        deviation: decision.deviation,
        failed_at: decision.violation.map(|violation| violation.time),
        is_cut_off: runs.search_cut_off,
    }
}

/// A trace that goes on for a while after the test.
fn run_of(model: &str, case: &named::Case) -> Trace {
    let model = Model::parse(model).unwrap();
    let stimulus = Stimulus {
        case: Case { duration: DURATION + 0.5, ..case.fit(&model.interface).unwrap() },
        grid: Grid::new(STEP).unwrap(),
        timing: Timing::AtBoundaries,
        choices: Choices::Earliest,
        max_jumps: None,
    };
    simulate(&model, &stimulus).trace
}

fn refreshing_until(end: f64) -> String {
    let guard = format!("guard: c >= 0.35 && time < {end}");
    REFRESH.replace(", invariant: c <= 1", "").replace("urgent: false", &guard)
}

/// Without merging, each candidate would refresh into a copy of one state, and fill any beam.
#[test]
fn runs_that_land_in_one_state_are_searched_once() {
    let case = named::Case::new(DURATION).constant("u", 1.0);
    let dead = run_of(&refreshing_until(0.0), &case);
    let found = search(REFRESH, REFRESH_BOUNDS, &case, dead, Effort::Full);
    assert_eq!((found.failed_at, found.is_cut_off), (Some(1.0), false));
    // One full beam of 480 candidates would take more, in the 50 steps to the deadline.
    assert!(found.work < 480 * 50, "{}", found.work);
}

#[test]
fn a_late_failure_costs_one_candidate_for_each_distinct_state_and_less_with_the_least_effort() {
    let case = named::Case::new(DURATION).signal("u", Shape::Hold, [(0.0, 1.0), (3.8, 0.0)]);
    let frozen = run_of(&refreshing_until(3.8), &case);
    let [full, least] = [Effort::Full, Effort::Least]
        .map(|effort| search(REFRESH, REFRESH_BOUNDS, &case, frozen.clone(), effort));
    assert!((full.failed_at.unwrap() - 4.8).abs() < 1e-6, "{:?}", full.failed_at);
    assert!(least.failed_at.is_some());
    // Full beams of 60 and 480 candidates would take more in 245 steps, without splits or retiming.
    assert!(full.work < (60 + 480) * 245, "{}", full.work);
    assert!(3 * least.work < full.work, "{} against {}", least.work, full.work);
}

/// Hysteresis around 1, with these rates and these ways to leave each mode.
fn band(up: &str, down: &str, leave_up: &str, leave_down: &str) -> String {
    format!(
        "states: {{ x: 1 }}\noutputs: [x]\n\
             modes: {{ up: {{ flow: {{ x: {up} }}, invariant: x <= 1.2 }}, down: {{ flow: {{ x: {down} }}, invariant: x >= 0.8 }} }}\n\
             transitions: [{{ from: up, to: down, {leave_up} }}, {{ from: down, to: up, {leave_down} }}]"
    )
}

const MAY_FALL: &str = "guard: x >= 1.1, urgent: false";
const MAY_RISE: &str = "guard: x <= 0.9, urgent: false";

#[test]
fn a_search_among_visible_states_stops_growing_when_that_gains_nothing() {
    let spec = band("1", "-1", MAY_FALL, MAY_RISE);
    let case = named::Case::new(DURATION);
    let late = band("1", "-1", "guard: 'x >= if(time < 0.5, 1.15, 2)'", "guard: x <= 0.85");
    let sut = run_of(&late.replace("x <= 1.2", "true"), &case);
    let found = search(&spec, "tau: 0.1, epsilon: 0.1", &case, sut, Effort::Full);
    // It passes 1.2 at 0.8.
    assert!(
        found.failed_at.is_some_and(|time| (0.8..1.1).contains(&time)),
        "{:?}",
        found.failed_at
    );
    assert!(found.work < 3840 * 40, "{}", found.work);
}

#[test]
fn the_switches_of_a_stepped_system_are_solved_for() {
    let case = named::Case::new(DURATION);
    for [up, down] in [["2", "-3.3"], ["3 * (2 - x)", "-2 * x^2"]] {
        let spec = band(up, down, MAY_FALL, MAY_RISE);
        let sut = run_of(&band(up, down, "guard: x >= 1.153", "guard: x <= 0.857"), &case);
        let stepped = sampled(&sut, Grid::new(STEP).unwrap());
        // The samples cut off the peaks, and that is all.
        let conformance = Conformance { duration: DURATION, ..within(0.02, 0.06) };
        let of_true_run = deviation(&sut, &stepped, &conformance);
        let found = search(&spec, "tau: 0.02, epsilon: 0.06", &case, stepped, Effort::Full);
        assert!((found.deviation - of_true_run).abs() < 1e-3, "{} {of_true_run}", found.deviation);
        // A wide beam takes 60 in each of the 250 steps.
        assert!(found.work < 10 * 250, "{}", found.work);
    }
}

#[test]
fn a_system_that_shows_its_choices_is_copied_by_one_run() {
    let spec = "states: { x: 5 }\noutputs: [x]\nactions: { outputs: [OFF] }\n\
        modes: { heating: { flow: { x: 20 - x } }, cooling: { flow: { x: -x } } }\n\
        transitions: [{ from: heating, to: cooling, action: OFF, guard: x >= 18, urgent: false }]";
    let case = named::Case::new(DURATION);
    let sut = run_of(&spec.replace("18, urgent: false", "18.1"), &case);
    let found = search(spec, NEAR, &case, sut, Effort::Full);
    assert!(found.deviation < 1e-6 && found.work < 250 / 4, "{} {}", found.deviation, found.work);
}
