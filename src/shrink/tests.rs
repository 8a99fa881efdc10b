//! Each fault is a rule on the case itself, so its simplest failing case is known exactly.

use super::*;
use crate::case::{Case, Request, Shape, Signal, Space};
use crate::search::{random_case, stream};

const STEP: f64 = 0.01;
const LOOK_AHEAD: f64 = 0.1;
const INPUTS: &str = "parameters: { p: { range: [0, 100] } }\nactions: { inputs: [A, B, C] }\n\
                      inputs: { u: { range: [0, 10] }, w: { range: [-1, 1] } }";

/// A shrunk case, and how many runs it took.
struct Minimum {
    case: Case,
    runs: usize,
}

/// Shrinks the first 25 random cases that fail. A fault gives the time at which it shows.
fn minima(limits: &str, fault: impl Fn(&Case) -> Option<f64>) -> Vec<Minimum> {
    let space = Space::parse(INPUTS, limits, STEP, 20.0);
    let failing = |case: &Case| {
        fault(case)
            .filter(|&time| time <= case.duration)
            .map(|evident_after| Failing { case: case.clone(), evident_after })
    };
    let found = (0..100_000)
        .filter_map(|test| failing(&random_case(&space, &mut stream(1, test))))
        .take(25);
    let shrunk = found.map(|first| {
        let mut runs = 0;
        let shrunk = shrink(&space, LOOK_AHEAD, first, &mut |case| {
            assert!(space.admits(case));
            runs += 1;
            failing(case).map_or(Trial::DoesNot, |failing| Trial::Fails(failing, ()))
        });
        assert!(failing(&shrunk.case).is_some());
        Minimum { case: shrunk.case, runs }
    });
    let minima: Vec<_> = shrunk.collect();
    assert_eq!(minima.len(), 25);
    minima
}

fn case(duration: f64, p: f64, u: Signal, actions: &[(f64, usize)]) -> Case {
    let actions = actions.iter().map(|&(time, action)| Request { time, action }).collect();
    Case {
        duration,
        parameters: vec![p],
        signals: vec![u, Signal::constant(0.0)],
        actions,
        delays: Vec::new(),
    }
}

/// When `u` has met a condition for so many steps in a row, from a given step on.
fn held(case: &Case, from: u32, steps: u32, condition: impl Fn(f64) -> bool) -> Option<u32> {
    let mut run = 0;
    (from..2000).find(|&k| {
        run = if condition(case.signals[0].at(f64::from(k) / 100.0)) { run + 1 } else { 0 };
        run > steps
    })
}

fn seconds(steps: u32) -> f64 {
    f64::from(steps) / 100.0
}

#[track_caller]
fn assert_all(minima: Vec<Minimum>, expected: &Case, most_runs: usize) {
    for Minimum { case, runs } in minima {
        assert_eq!(case, *expected);
        assert!(runs <= most_runs, "{runs} runs");
    }
}

#[test]
fn above_a_level_for_a_while_comes_down_to_one_round_constant() {
    for limits in ["{}", "signals: { u: { shape: smooth, points: 40, max_rate: 3 } }"] {
        let minima = minima(limits, |case| held(case, 0, 150, |u| u > 7.3).map(seconds));
        assert_all(minima, &case(1.5, 0.0, Signal::constant(8.0), &[]), 60);
    }
}

#[test]
fn a_narrow_band_keeps_just_the_digits_that_it_needs() {
    let minima = minima("{}", |case| held(case, 0, 30, |u| 4.22 < u && u < 4.38).map(seconds));
    assert_all(minima, &case(0.3, 0.0, Signal::constant(4.3), &[]), 100);
}

#[test]
fn high_then_low_comes_down_to_one_step() {
    let fault =
        |case: &Case| held(case, held(case, 0, 199, |u| u > 5.5)?, 100, |u| u < 0.5).map(seconds);
    let step = Signal { shape: Shape::Hold, points: vec![(0.0, 6.0), (2.0, 0.0)] };
    assert_all(minima("{}", fault), &case(3.0, 0.0, step, &[]), 200);
}

#[test]
fn a_sequence_keeps_its_actions_and_the_gap_that_it_needs() {
    let fault = |case: &Case| {
        let first = |action, from: f64| {
            case.actions.iter().find(|r| r.action == action && r.time >= from).map(|r| r.time)
        };
        first(0, first(2, 0.0)? + 1.995).filter(|_| case.parameters[0] > 55.0)
    };
    assert_all(
        minima("{}", fault),
        &case(2.0, 60.0, Signal::constant(0.0), &[(0.0, 2), (2.0, 0)]),
        200,
    );
}

/// B and C undo each other, so they can go only in pairs.
#[test]
fn neighbouring_actions_go_together_from_a_list_of_any_length() {
    let space = Space::parse(INPUTS, "{}", STEP, 20.0);
    let failing = |case: &Case| {
        let names: Vec<usize> = case.actions.iter().map(|request| request.action).collect();
        let (first, rest) = names.split_first()?;
        (*first == 0 && rest.chunks(2).all(|pair| pair == [1, 2]))
            .then(|| Failing { case: case.clone(), evident_after: case.duration })
    };
    for pairs in 1..=8 {
        let names = std::iter::once(0).chain([1, 2].repeat(pairs));
        let actions: Vec<_> = (0..).map(f64::from).zip(names).collect();
        let first = failing(&case(20.0, 0.0, Signal::constant(0.0), &actions)).unwrap();
        let shrunk = shrink(&space, LOOK_AHEAD, first, &mut |case| {
            failing(case).map_or(Trial::DoesNot, |failing| Trial::Fails(failing, ()))
        });
        assert_eq!(shrunk.case.actions.len(), 1, "{pairs} pairs");
    }
}

#[test]
fn the_budget_ends_the_search_with_the_best_so_far() {
    let space = Space::parse(INPUTS, "{}", STEP, 20.0);
    let first = Failing {
        case: case(20.0, 12.345, Signal::constant(9.876), &[(15.0, 1)]),
        evident_after: 4.31,
    };
    let shrunk = shrink(&space, LOOK_AHEAD, first, &mut |_| Trial::<()>::OutOfBudget);
    assert!(shrunk.ran_out);
    assert_eq!(shrunk.case, case(4.4, 12.345, Signal::constant(9.876), &[]));
}
