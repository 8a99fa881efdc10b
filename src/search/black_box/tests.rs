use std::sync::Arc;

use super::convolution::fit_convolution;
use super::domain::Domain;
use super::features::squared_distance;
use super::history::{CAPACITY, History, Run};
use super::opening::opening;
use super::response_model::{Fit, ResponseModel, response_rows};
use super::search::BlackBoxSearch;
use super::varying_lag::fit_varying_lag;
use crate::case::{Case, Space};
use crate::oracle::{Goal, GoalKind, Objective, Reading};
use crate::search::random::{random_case, random_test};
use crate::search::rng::stream;
use crate::stl::{Margin, Timing};

const TWO_INPUTS: &str = "inputs: { u: { range: [-1, 1] }, w: { range: [0, 5] } }";
const HELD: &str = "signals: { u: { shape: hold }, w: { shape: hold } }";

fn goal(values: &[f64]) -> Goal {
    let margins = values.iter().map(|&value| Margin::plain(value, 10.0)).collect();
    Goal { kind: GoalKind::Failure, margins }
}

/// The worst root mean square error of a model on fresh cases. `next` gives the system's next output
/// from the row, the outputs so far and the inputs.
fn error_of(fit: Fit, next: fn(usize, &[f64], [f64; 2]) -> f64) -> f64 {
    let space = Space::parse(TWO_INPUTS, HELD, 1.0, 24.0);
    let domain = Domain::new(&space, &Timing::default());
    let run = |number| {
        let case = random_case(&space, &mut stream(5, number));
        let mut output = vec![3.0];
        for row in 0..response_rows(&space) {
            output.push(next(
                row,
                &output,
                [0, 1].map(|signal| case.signals[signal].at(row as f64)),
            ));
        }
        Run {
            case: case.into(),
            reading: Reading { has_failed: false, goals: Vec::new(), outputs: vec![output] },
        }
    };
    let runs: Vec<Run> = (0..12).map(run).collect();
    let model = ResponseModel::fit(&domain, &runs, &runs[0], fit).unwrap();
    let error =
        |fresh: Run| squared_distance(&model.predict(&fresh.case)[0], &fresh.reading.outputs[0]);
    ((20..30).map(run).map(error).fold(0.0, f64::max) / 25.0).sqrt()
}

#[test]
fn each_response_model_predicts_the_systems_of_its_kind_from_a_few_runs() {
    let oscillator = |row: usize, past: &[f64], [u, w]: [f64; 2]| {
        1.6 * past[row] - 0.9 * past[row.saturating_sub(1)] + u - 0.4 * w
    };
    let varying =
        |row: usize, past: &[f64], [u, w]: [f64; 2]| 0.9 * past[row] + (row as f64).sin() * (u + w);
    assert!(error_of(fit_convolution, oscillator) < 0.1 * error_of(fit_varying_lag, oscillator));
    assert!(error_of(fit_varying_lag, varying) < 0.1 * error_of(fit_convolution, varying));
}

#[test]
fn the_opening_has_each_corner_and_then_its_opposite() {
    let space = Space::parse(TWO_INPUTS, HELD, 1.0, 24.0);
    let cases = opening(&Domain::new(&space, &Timing::default()), &mut stream(1, 0));
    let corner = |case: &Case| {
        [0, 1].map(|signal| case.signals[signal].levels().collect::<Vec<_>>()).concat()
    };
    let corners: Vec<Vec<f64>> = cases[..4].iter().map(corner).collect();
    for expected in [[-1.0, 0.0], [-1.0, 5.0], [1.0, 0.0], [1.0, 5.0]] {
        assert!(corners.contains(&expected.to_vec()), "{corners:?}");
    }
    assert!(corners[0].iter().zip(&corners[1]).all(|(first, second)| first != second));
}

#[test]
fn the_history_keeps_the_best_run_in_flat_memory_whatever_the_units() {
    let case = Arc::new(Space::parse(TWO_INPUTS, HELD, 1.0, 24.0).nominal());
    let mut history = History::default();
    let mut add = |rpm: f64, speed: f64| {
        let reading =
            Reading { has_failed: false, goals: vec![goal(&[rpm, speed])], outputs: Vec::new() };
        history.add(Run { case: case.clone(), reading });
    };
    add(100.0, 0.01);
    // In their own units these have the smaller margins, both in sum and at most.
    for count in 0..500 {
        add(if count % 2 == 0 { 50.0 } else { 5000.0 }, 0.5 + f64::from(count % 7) / 10.0);
    }
    assert_eq!(history.runs().len(), CAPACITY);
    let ranking = history.ranking(0);
    assert_eq!(ranking.margins(ranking.run(0))[0].value, 100.0);
}

/// A system that sums its inputs, and a goal that is out of reach.
struct Sum(Timing);

impl Sum {
    fn read(&self, case: &Case, space: &Space) -> Reading {
        let rows = response_rows(space);
        let at = |row: usize| {
            let time = space.duration * row as f64 / rows as f64;
            let signals: f64 = case.signals.iter().map(|signal| signal.at(time)).sum();
            let requests = case.actions.iter().filter(|request| request.time < time).count();
            signals + case.parameters.iter().sum::<f64>() + requests as f64
        };
        let outputs = vec![(0..=rows).map(at).collect()];
        let margins = self.margins(0, case, &outputs).unwrap();
        Reading {
            has_failed: false,
            goals: vec![Goal { kind: GoalKind::Failure, margins }],
            outputs,
        }
    }
}

impl Objective for Sum {
    fn margins(&self, _: usize, _: &Case, outputs: &[Vec<f64>]) -> Option<Vec<Margin>> {
        let roughness: f64 = outputs[0].array_windows().map(|[a, b]| (a - b).abs()).sum();
        Some(goal(&[1.0 / (1.0 + roughness)]).margins)
    }

    fn timing(&self) -> &Timing {
        &self.0
    }

    fn has_specification(&self) -> bool {
        false
    }
}

#[test]
fn every_case_keeps_to_its_limits_in_any_space() {
    let all_kinds = "parameters: { p: { range: [3, 17], type: integer } }\nactions: { inputs: [A, B] }\n\
        inputs: { u: { range: [-1, 4] }, w: { type: boolean } }";
    let spaces = [
        (all_kinds, "{}", 10.0),
        (
            all_kinds,
            "signals: { u: { max_rate: 2, points: 5 }, w: { min_dwell: 2 } }\nactions: { B: { max_count: 0 } }",
            10.0,
        ),
        (all_kinds, "signals: { u: { shape: sine }, w: { every: 3 } }\nmin_gap: 20", 10.0),
        (all_kinds, "signals: { u: { max_rate: 0 } }", 0.25),
        (
            TWO_INPUTS,
            "signals: { u: { shape: smooth, every: 2 }, w: { shape: hold, max_rate: 1 } }",
            10.0,
        ),
        (TWO_INPUTS, "signals: { u: { points: 1 }, w: { range: [2, 2] } }", 10.0),
        ("parameters: { p: 1 }", "{}", 10.0),
    ];
    let objective =
        Sum(Timing { instants: vec![4.0], lengths: vec![0.001, 3.0], times_events: true });
    for (inputs, limits, duration) in spaces {
        let space = Space::parse(inputs, limits, 0.5, duration);
        let rng = &mut stream(2, 0);
        let mut search = BlackBoxSearch::new(&space, &objective, rng);
        for test in 0..45 {
            // Other searches hand in waves, and more points than usual.
            let own = if test % 3 == 0 { None } else { search.propose(rng) };
            let (case, attempt) = own.unwrap_or_else(|| (random_test(&space.grown(64), rng), None));
            assert!(space.admits(&case), "{limits}: {case:?}");
            let reading = objective.read(&case, &space);
            search.learn(case.into(), Some(reading), attempt);
        }
    }
}
