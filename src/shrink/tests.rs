//! Each fault is a rule on the case itself, so its simplest failing case is known exactly.

use super::*;
use crate::case::{Case, Request, Shape, Signal, Space, Wave};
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
    minima_in(INPUTS, limits, fault)
}

fn minima_in(inputs: &str, limits: &str, fault: impl Fn(&Case) -> Option<f64>) -> Vec<Minimum> {
    let space = Space::parse(inputs, limits, STEP, 20.0);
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
    let step = Signal::new(Shape::Hold, vec![(0.0, 6.0), (2.0, 0.0)]);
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

/// A case with only parameters, which fails at once.
fn settings(parameters: Vec<f64>) -> Case {
    Case { duration: STEP, parameters, signals: vec![], actions: vec![], delays: vec![] }
}

#[test]
fn any_value_but_nominal_comes_down_to_a_plain_one_at_every_scale() {
    for (range, plain) in [
        ("[0, 5]", 1.0),
        ("[0, 1]", 1.0),
        ("[0, 1e9]", 1.0),
        ("[-300, 0]", -1.0),
        ("[0, 0.5]", 0.1),
        ("[0, 4.7e-6]", 1e-6),
    ] {
        let inputs = format!("parameters: {{ p: {{ range: {range} }} }}");
        let minima = minima_in(&inputs, "{}", |case| (case.parameters[0] != 0.0).then_some(0.0));
        assert_all(minima, &settings(vec![plain]), 10);
    }
}

#[test]
fn a_value_is_only_as_small_or_as_large_as_the_fault_needs() {
    for (range, from, to, least) in [
        ("[0, 10]", 0.001, 3.5, 1.0),
        ("[0, 10]", 0.25, 0.75, 0.3),
        ("[0, 1]", 0.035, 0.085, 0.04),
        ("[0, 1e6]", 250.0, 2e6, 300.0),
        ("[17, 18]", 17.25, 17.75, 17.3),
    ] {
        let inputs = format!("parameters: {{ p: {{ range: {range} }} }}");
        let fault = |case: &Case| (from..to).contains(&case.parameters[0]).then_some(0.0);
        assert_all(minima_in(&inputs, "{}", fault), &settings(vec![least]), 40);
    }
}

#[test]
fn a_value_too_small_for_a_normal_number_is_shrunk_too() {
    let space = Space::parse("parameters: { p: { range: [0, 1] } }", "{}", STEP, 20.0);
    for tiny in [5e-324, 1.234_567_890_123_456_7e-308, 3e-310] {
        let failing = |case: &Case| Failing { case: case.clone(), evident_after: 0.0 };
        let first = settings(vec![tiny]);
        let shrunk = shrink(&space, LOOK_AHEAD, failing(&first), &mut |case| {
            if case.parameters == [tiny] { Trial::Fails(failing(case), ()) } else { Trial::DoesNot }
        });
        assert_eq!(shrunk.case, first);
    }
}

/// `count` variables from 0 to 10, under a key of a model file.
fn many(key: &str, count: usize) -> String {
    let variables = (0..count).map(|number| format!("\n  v{number}: {{ range: [0, 10] }}"));
    format!("{key}:{}", variables.collect::<String>())
}

#[test]
fn two_of_forty_parameters_are_found_in_few_runs() {
    let fault =
        |case: &Case| (case.parameters[7] > 6.5 && case.parameters[31] > 2.5).then_some(0.0);
    let mut least = vec![0.0; 40];
    least[7] = 7.0;
    least[31] = 3.0;
    for Minimum { case, runs } in minima_in(&many("parameters", 40), "{}", fault) {
        assert_eq!(case, settings(least.clone()));
        assert!(runs < 60, "{runs} runs");
    }
}

#[test]
fn a_sum_of_forty_parameters_comes_down_to_the_fewest_that_reach_it() {
    let fault = |case: &Case| (case.parameters.iter().sum::<f64>() > 215.5).then_some(0.0);
    for Minimum { case, runs } in minima_in(&many("parameters", 40), "{}", fault) {
        assert_eq!(case.parameters.iter().filter(|&&value| value != 0.0).count(), 22);
        assert_eq!(case.parameters.iter().sum::<f64>(), 216.0);
        assert!(runs <= 500, "{runs} runs");
    }
}

#[test]
fn five_signals_that_must_each_fall_come_down_to_two_points_each() {
    let first_fall = |signal: &Signal| {
        let mut times = (0..2000).map(seconds);
        times.find(|&time| signal.at(time) > 5.5)?;
        times.find(|&time| signal.at(time) < 2.5)
    };
    let fault = |case: &Case| {
        case.signals.iter().try_fold(0.0, |last: f64, signal| Some(last.max(first_fall(signal)?)))
    };
    let fall = Signal::new(Shape::Hold, vec![(0.0, 6.0), (STEP, 0.0)]);
    let least = Case { signals: vec![fall; 5], ..settings(vec![]) };
    assert_all(minima_in(&many("inputs", 5), "{}", fault), &least, 500);
}

fn shrunk_wave(wave: Wave, fault: impl Fn(&Case) -> Option<f64>) -> Case {
    let space = Space::parse(INPUTS, "{}", STEP, 20.0);
    let failing = |case: &Case| {
        let evident_after = fault(case).filter(|&time| time <= case.duration)?;
        Some(Failing { case: case.clone(), evident_after })
    };
    let first = failing(&case(20.0, 0.0, wave.into(), &[])).unwrap();
    let mut run =
        |case: &Case| failing(case).map_or(Trial::DoesNot, |failing| Trial::Fails(failing, ()));
    shrink(&space, LOOK_AHEAD, first, &mut run).case
}

#[test]
fn a_wave_comes_down_to_points_where_those_suffice() {
    let fault =
        |case: &Case| held(case, held(case, 0, 19, |u| u > 5.5)?, 10, |u| u < 2.5).map(seconds);
    for wave in [
        Wave::sine([0.3, 9.1], 0.77),
        Wave::square([0.3, 9.1], 1.3, 0.41),
        Wave::chirp([0.3, 9.1], [9.0, 0.3], 20.0),
        Wave::noise([0.0, 10.0], 4.1, 5),
    ] {
        let signal = &shrunk_wave(wave, fault).signals[0];
        assert_eq!((signal.form(), signal.points.len()), (Shape::Hold, 2), "{wave}: {signal}");
    }
}

/// The fault needs a large Fourier coefficient at 3 Hz.
#[test]
fn a_wave_comes_down_to_one_round_tone_where_points_do_not_suffice() {
    let fault = |case: &Case| {
        let mut sum = [0.0; 2];
        (0..2000).map(seconds).find(|&time| {
            let (sin, cos) = (std::f64::consts::TAU * 3.0 * time).sin_cos();
            let u = case.signals[0].at(time);
            sum = [sum[0] + u * sin * STEP, sum[1] + u * cos * STEP];
            sum[0].hypot(sum[1]) > 6.0
        })
    };
    for wave in [
        Wave::sine([0.7, 9.1], 3.021).starting_at(4.0),
        Wave::square([0.3, 9.1], 2.987, 0.41),
        Wave::chirp([0.0, 10.0], [2.6, 3.4], 20.0),
    ] {
        let tone = shrunk_wave(wave, fault).signals[0].wave.unwrap();
        assert_eq!(tone, Wave::sine(tone.levels, 3.0), "{wave}");
    }
}
