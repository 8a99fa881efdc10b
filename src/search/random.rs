//! Random cases, leaning to the inputs that tend to find faults.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::random_parts::{Draw, random_value};
use super::random_wave::random_wave;
use super::rng::{log_uniform_between, stream};
use crate::case::{Case, Space};
use crate::trace::Grid;
use crate::words;

/// How many random choices of a model a case provides for.
const DELAYS: usize = 256;
/// Delays have so many significant digits, so that a saved case is easy to read.
const DELAY_DIGITS: usize = 3;
/// The shortest delay but 0, in steps: choices between two steps are tried too.
const SHORTEST_DELAY: f64 = 0.1;
/// Uniform delays go up to this share of the duration, so that several choices fit into a run.
const LONGEST_UNIFORM_DELAY: f64 = 0.3;
/// The chance that a wide test has a wave, where it may. The others have more points instead.
const WAVE_CHANCE: f64 = 0.75;
/// The chance of a wave on each of that test's other signals.
const FURTHER_WAVE_CHANCE: f64 = 0.2;
/// So many cases are drawn for one that keeps the assumptions, before the last is mended instead.
/// More would favour the plainest cases, which keep them most often.
const ASSUMED_DRAWS: usize = 3;

/// A case that the space admits, with waves only where the user has asked for them. The same stream
/// gives the same case on any machine.
pub fn random_case(space: &Space, rng: &mut impl Rng) -> Case {
    for _ in 1..ASSUMED_DRAWS {
        let case = unassuming_case(space, rng);
        if space.is_assumed(&case) {
            return case;
        }
    }
    space.assumed(unassuming_case(space, rng))
}

/// Random cases without end, which show what is usual in a space. They do not depend on any seed.
pub fn sample_cases(space: &Space) -> impl Iterator<Item = Case> {
    (0..).map(|number| random_case(space, &mut stream(0, number)))
}

/// As [`random_case`], but most cases have waves wherever they are allowed.
pub fn random_test(space: &Space, rng: &mut impl Rng) -> Case {
    let mut case = random_case(space, rng);
    let mut free: Vec<usize> = (0..space.signals.len()).collect();
    free.retain(|&index| space.signals[index].has_optional_waves());
    if free.is_empty() || !rng.random_bool(WAVE_CHANCE) {
        return case;
    }
    free.shuffle(rng);
    for (count, index) in free.into_iter().enumerate() {
        if count == 0 || rng.random_bool(FURTHER_WAVE_CHANCE) {
            case.signals[index] = random_wave(&space.signals[index], &space.time_scales, rng);
        }
    }
    space.assumed(case)
}

/// A case with the usual numbers of points and requests, which may break an assumption.
fn unassuming_case(space: &Space, rng: &mut impl Rng) -> Case {
    let space = &space.limited_like(&space.nominal());
    let parameters = space.parameters.iter().map(|own| random_value(own, rng)).collect();
    let mut draw = Draw::new(space, rng);
    let signals = space.signals.iter().map(|signal| draw.signal(signal)).collect();
    let actions = draw.requests();
    let delays =
        if space.has_delays { random_delays(space.grid, space.duration, rng) } else { Vec::new() };
    let mut case = Case { duration: space.duration, parameters, signals, actions, delays };
    case.sort_actions();
    case
}

/// Delays for a model's random choices, at every scale from a fraction of a step to the whole run.
pub fn random_delays(grid: Grid, duration: f64, rng: &mut impl Rng) -> Vec<f64> {
    let shortest = SHORTEST_DELAY * grid.step();
    let delay = |_| match rng.random_range(0..100) {
        0..20 => 0.0,
        20..40 => LONGEST_UNIFORM_DELAY * duration * rng.random::<f64>(),
        _ => log_uniform_between(rng, [shortest, duration]),
    };
    (0..DELAYS).map(delay).map(|delay| words::rounded(delay, DELAY_DIGITS)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::{Shape, Signal};

    const INPUTS: &str = "parameters: { p: { range: [3, 17] } }\nactions: { inputs: [A, B] }\n\
        inputs: { u: { range: [-1, 4] }, slow: { range: [0, 10] }, gear: { range: [1, 5], type: integer } }";
    const LIMITS: &str = "signals: { slow: { points: 5, max_rate: 2 } }\nactions: { B: { max_count: 2, min_gap: 1 } }";

    fn cases(count: u64) -> Vec<Case> {
        let space = Space::parse(INPUTS, LIMITS, 0.1, 10.0);
        (0..count).map(|test| random_case(&space, &mut stream(7, test))).collect()
    }

    #[test]
    fn every_case_keeps_to_its_limits_at_every_step() {
        for case in cases(2000) {
            let samples = |signal: usize| {
                (0..=101).map(|k| case.signals[signal].at(f64::from(k) / 10.0)).collect::<Vec<_>>()
            };
            assert!((3.0..=17.0).contains(&case.parameters[0]));
            assert!(
                samples(0).iter().all(|u| (-1.0..=4.0).contains(u))
                    && case.signals[0].points.len() <= 8
            );
            assert!(
                samples(1).windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 0.2 + 1e-9),
                "{case:?}"
            );
            assert!(case.signals[1].points.len() <= 5);
            assert!(samples(2).iter().all(|gear| [1.0, 2.0, 3.0, 4.0, 5.0].contains(gear)));
            assert!(case.actions.iter().filter(|request| request.action == 1).count() <= 2);
            assert!(
                case.actions.is_sorted_by_key(|request| request.time)
                    && case.actions.iter().all(|r| r.time <= 10.0)
            );
        }
    }

    #[test]
    fn waves_and_points_keep_to_the_type_the_rate_the_dwell_and_even_times() {
        let inputs = "inputs: { slow: { range: [0, 10] }, key: { type: boolean }, held: { range: [-1, 1] }, even: { range: [0, 1] } }";
        let limits = "signals: { slow: { max_rate: 2 }, key: { min_dwell: 0.25 }, held: { min_dwell: 1 }, even: { shape: hold, every: 2.5 } }";
        let space = Space::parse(inputs, limits, 0.1, 10.0);
        let mut shapes = std::collections::BTreeSet::new();
        for test in 0..400 {
            let rng = &mut stream(3, test);
            let case = crate::search::variation::vary(&random_test(&space, rng), &space, rng);
            assert!(space.admits(&case), "{case:?}");
            shapes.extend(case.signals.iter().map(Signal::form));
            let at = |signal: usize, step: usize| case.signals[signal].at(space.grid.time(step));
            let changes = |signal: usize| -> Vec<usize> {
                (0..=100).filter(|&k| k == 0 || at(signal, k) != at(signal, k - 1)).collect()
            };
            assert!((0..100).all(|k| (at(0, k + 1) - at(0, k)).abs() <= 0.2 + 1e-9), "{case:?}");
            assert!((0..=100).all(|k| [0.0, 1.0].contains(&at(1, k)) && at(2, k).abs() <= 1.0));
            assert!(changes(1).windows(2).all(|pair| pair[1] - pair[0] >= 3), "{case:?}");
            assert!(changes(2).windows(2).all(|pair| pair[1] - pair[0] >= 10), "{case:?}");
            assert!(changes(3).iter().all(|step| step % 25 == 0), "{case:?}");
            // A model skips the steps in which no input changes.
            for step in 0..100 {
                let next = case.next_change(space.grid, step).min(101);
                assert!((0..4).all(|signal| at(signal, next - 1) == at(signal, step)), "{case:?}");
            }
        }
        assert_eq!(shapes.len(), 8);
    }

    #[test]
    fn the_inputs_that_find_faults_are_common() {
        let cases = cases(1000);
        let share = |is: &dyn Fn(&Case) -> bool| cases.iter().filter(|case| is(case)).count();
        let values = |case: &Case| {
            let mut values: Vec<f64> = case.signals[0].points.iter().map(|point| point.1).collect();
            values.dedup();
            values
        };
        let times =
            |case: &Case| case.actions.iter().map(|request| request.time).collect::<Vec<_>>();
        assert!(share(&|case| case.parameters[0] == 17.0) > 100);
        assert!(share(&|case| values(case) == [4.0]) > 10);
        assert!(share(&|case| values(case) == [-1.0, 4.0]) > 10);
        assert!(share(&|case| values(case) == [-1.0, 4.0, -1.0]) > 10);
        assert!(
            share(&|case| times(case).windows(5).any(|run| run[0] > 0.0 && run[4] - run[0] < 0.25))
                > 30
        );
        assert!(
            [Shape::Hold, Shape::Linear, Shape::Smooth].iter().all(|&s| share(&|case| case
                .signals[0]
                .shape
                == s)
                > 150)
        );
    }

    #[test]
    fn a_space_with_no_room_gives_its_one_case() {
        let inputs =
            "inputs: { u: { range: [2, 2] }, w: { range: [0, 1] } }\nactions: { inputs: [A] }";
        let space = Space::parse(
            inputs,
            "signals: { w: { max_rate: 0 } }\nactions: { A: { max_count: 0 } }",
            1.0,
            0.5,
        );
        for case in (0..200).map(|test| random_case(&space, &mut stream(1, test))) {
            assert!(
                case.signals[0] == Signal::constant(2.0)
                    && case.signals[1].points.len() == 1
                    && case.actions.is_empty()
            );
        }
    }
}
