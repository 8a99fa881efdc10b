//! The relations' laws, on random automata. `PROPTEST_CASES` sets how many.

mod automata;
mod work;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use std::sync::Arc;

use super::*;
use crate::adapter::{Adapter, ModelAdapter};
use crate::closeness::{Between, Conformance, ConformanceFile, Judge, Relation, Tolerance};
use crate::formats::GenerateFile;
use crate::formats::yaml::Document;
use crate::model::Model;
use crate::oracle::{Effort, Tester};
use crate::report::Violation;
use crate::search;
use crate::sim::{Choices, Limits};
use crate::trace::{Grid, Trace};
use automata::automaton;

const DURATION: f64 = 5.0;
const STEP: f64 = 0.02;
const NEAR: &str = "tau: 0.1, epsilon: 0.3";

fn test(spec: &str, sut: &str, choices: Choices, options: &str, seed: u64) -> Tested {
    let (oracle, case) = set_up(spec, sut, choices, options, seed);
    judge(&oracle, &case)
}

struct Tested {
    case: Case,
    test: Trace,
    is_judged: bool,
    violation: Option<Violation>,
}

fn judge(oracle: &ConformanceOracle, case: &Case) -> Tested {
    let oracles: [Arc<dyn Oracle>; 1] = [Arc::new(oracle.clone())];
    let mut outcome = Tester::new(&oracle.setup, &oracles).run(case, &|| false).unwrap();
    let Judgement { judged, violation, .. } = outcome.judgements.remove(0);
    Tested { case: outcome.run.case, test: outcome.run.trace, is_judged: judged > 0.0, violation }
}

fn set_up(
    spec: &str,
    sut: &str,
    choices: Choices,
    options: &str,
    seed: u64,
) -> (ConformanceOracle, Case) {
    let grid = Grid::new(STEP).unwrap();
    let mut oracle = ConformanceOracle::alone(Model::parse(spec).unwrap(), grid, DURATION).unwrap();
    let file =
        Document::parse("options".as_ref(), &format!("{{ {options}, duration: {DURATION} }}"));
    oracle.conformance = file
        .unwrap()
        .read::<ConformanceFile>()
        .unwrap()
        .build(&oracle.setup.interface.outputs, DURATION)
        .unwrap();
    let limits = Limits::new(grid.step(), DURATION);
    let adapter =
        ModelAdapter::new(Model::parse(sut).unwrap(), &oracle.setup.interface, choices, limits);
    oracle.setup.sut = Adapter::Model(Arc::new(adapter.unwrap()));
    oracle.setup.lookahead = oracle.tau();
    oracle.following = Some(Direction::SutInSpec);
    let mut space = GenerateFile::default().build(&oracle.setup.interface, grid, DURATION).unwrap();
    space.has_delays = true;
    let case = search::random_case(&space, &mut search::stream(seed, 0));
    (oracle, case)
}

/// As a sampled system shows it: rows at step boundaries, and actions at the end of their step.
fn sampled(trace: &Trace, grid: Grid) -> Trace {
    let mut sampled = trace.slice(0..0);
    let mut waiting = Vec::new();
    for (row, &time) in trace.times().iter().enumerate() {
        waiting.extend(trace.action_at(row));
        if time == grid.time(grid.index_from(time)) && trace.times().get(row + 1) != Some(&time) {
            let values = [trace.column(0)[row]];
            for action in waiting.drain(..) {
                sampled.push_action(time, &values, action.name.clone(), action.origin);
            }
            sampled.sample(time, &values);
        }
    }
    sampled
}

/// A run of the model, with its output scaled.
fn run(model: &str, gain: f64, seed: u64) -> Trace {
    let scaled = model.replace("outputs: [x]", &format!("outputs: {{ x: {gain} * x }}"));
    test(&model.replace("urgent: false", "urgent: true"), &scaled, Choices::Random, NEAR, seed).test
}

fn deviation(a: &Trace, b: &Trace, conformance: &Conformance) -> f64 {
    Judge::new(a, b, conformance).deviation()
}

fn within(tau: f64, epsilon: f64) -> Conformance {
    Conformance {
        duration: DURATION - 1.0,
        ..Conformance::new(tau, vec![Tolerance::absolute(epsilon)])
    }
}

fn delayed(trace: &Trace, delay: f64) -> Trace {
    let row = |(row, time): (usize, &f64)| {
        let action = trace.action_at(row).map_or("", |action| &*action.name);
        (time + delay * time.min(1.0), [trace.column(0)[row]], action)
    };
    Trace::from_rows(&trace.times().iter().enumerate().map(row).collect::<Vec<_>>())
}

fn any_choices() -> impl Strategy<Value = Choices> {
    prop_oneof![6 => Just(Choices::Random), 1 => Just(Choices::Earliest), 1 => Just(Choices::Latest)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 200, ..ProptestConfig::default() })]

    #[test]
    fn any_run_of_a_specification_conforms_to_it(
        model in automaton(),
        choices in any_choices(),
        options in prop::sample::select(&["", ", relation: hconf", ", actions: ordered", ", relation: hioco"][..]),
        seed in 0..1000_u64,
    ) {
        let outcome = test(&model, &model, choices, &format!("{NEAR}{options}"), seed);
        prop_assert!(outcome.is_judged && outcome.violation.is_none(), "{:?}\n{model}", outcome.violation);
    }

    /// No row gives away the time of a hidden jump.
    #[test]
    fn a_witness_is_found_from_samples_alone(
        model in automaton(),
        options in prop::sample::select(&["", ", relation: hconf"][..]),
        seed in 0..1000_u64,
    ) {
        let (oracle, case) = set_up(&model, &model, Choices::Random, &format!("tau: 0.04, epsilon: 0.03{options}"), seed);
        let spec = oracle.spec.model().unwrap();
        let run = reference::run_model(&oracle.setup, spec, Choices::Random, &case, &|| false).unwrap();
        let observed = Observed { trace: sampled(&run.trace, oracle.setup.grid), fault: None, delays_used: 0 };
        // The samples may miss too much of the run for it to be their witness.
        if deviation(&run.trace, &observed.trace, &oracle.conformance) <= 0.9 {
            let test = ConformanceTest { oracle: &oracle, case: &case, effort: Effort::Full, cancelled: &|| false };
            let search = follow::spec_search(test, spec).unwrap();
            let runs = follow::conclude(test, &search, None, observed, run.sent, None).unwrap();
            let decision = verdict::decide(test, &runs).unwrap();
            let (_, outcome) = judgement::conclude(test, runs, decision, None);
            prop_assert!(outcome.judged > 0.0 && outcome.violation.is_none(), "{:?}\n{model}", outcome.violation);
        }
    }

    #[test]
    fn closeness_is_reflexive_symmetric_and_monotone(model in automaton(), seed in 0..1000_u64, tau in 0.0..0.3, epsilon in 0.01..1.0) {
        let a = delayed(&run(&model, 1.0, seed), 0.0);
        let b = delayed(&run(&model, 1.05, seed), 0.1);
        prop_assert_eq!(deviation(&a, &a, &within(0.0, 0.0)), 0.0);
        let found = deviation(&a, &b, &within(tau, epsilon));
        prop_assert_eq!(found, deviation(&b, &a, &within(tau, epsilon)));
        prop_assert!(deviation(&a, &b, &within(tau + 0.05, epsilon)) <= found * (1.0 + 1e-9));
        prop_assert!(deviation(&a, &b, &within(tau, epsilon * 1.5)) <= found);
    }

    #[test]
    fn extended_implies_hconf_and_equals_it_without_actions(model in automaton(), seed in 0..1000_u64, tau in 0.0..0.3) {
        let silent = model.replace("action: A, ", "").replace("action: B, ", "");
        let extended = within(tau, 0.3);
        let hconf = Conformance { relation: Relation::Hconf, ..within(tau, 0.3) };
        let a = delayed(&run(&model, 1.0, seed), 0.0);
        let b = delayed(&run(&model, 1.05, seed), 0.1);
        prop_assert!(deviation(&a, &b, &hconf) <= deviation(&a, &b, &extended));
        let a = run(&silent, 1.0, seed);
        let b = run(&silent, 1.05, seed);
        prop_assert_eq!(deviation(&a, &b, &hconf), deviation(&a, &b, &extended));
    }

    /// The SUTs resolve choices, wait longer, or are slightly wrong, so some pass hioco and some do not.
    #[test]
    fn hioco_implies_extended(model in automaton(), edit in 0..4_usize, seed in 0..1000_u64) {
        let (from, to) = [("urgent: false", "urgent: true"), ("c >= 0.2", "c >= 0.45"), ("c >= 0.4", "c >= 0.39"), ("z: -z", "z: -1.01 * z")][edit];
        let sut = model.replace(from, to);
        let near = test(&model, &sut, Choices::Random, NEAR, seed);
        // Which requests are sent hangs on the runs that still fit, so it starts from those that were.
        let (oracle, _) = set_up(&model, &sut, Choices::Random, "relation: hioco", seed);
        let exact = judge(&oracle, &near.case);
        let is_same_test = exact.case.actions == near.case.actions;
        prop_assert!(!is_same_test || exact.violation.is_some() || near.violation.is_none(), "{model}");
    }

    #[test]
    fn closeness_is_semi_transitive_up_to_the_corrected_horizon(
        model in automaton(),
        seed in 0..1000_u64,
        taus in [0.0..0.4, 0.0..0.4],
        gains in [0.9..1.1, 0.9..1.1],
        is_relative in any::<bool>(),
    ) {
        let a = delayed(&run(&model, 1.0, seed), 0.0);
        let b = delayed(&run(&model, gains[0], seed), taus[0]);
        let c = delayed(&run(&model, gains[1], seed), taus[0] + taus[1]);
        // Each link is given the least tolerance that it passes with.
        let link = |a: &Trace, b: &Trace, tau: f64| {
            let with = |size: f64| Conformance {
                between: Between::None,
                tolerances: vec![Tolerance { relative: if is_relative { 0.1 * size } else { 0.0 }, ..Tolerance::absolute(size) }],
                ..within(tau + 1e-9, 0.0)
            };
            with(deviation(a, b, &with(1.0)) * (1.0 + 1e-9))
        };
        let composed = link(&a, &b, taus[0]).then(&link(&b, &c, taus[1]));
        prop_assert!(composed.tolerances[0].absolute.is_finite() && deviation(&a, &c, &composed) <= 1.0);
    }
}

#[test]
fn semi_transitivity_fails_at_a_fixed_horizon() {
    let step = |at: u32| {
        Trace::from_rows(
            &(0..=13)
                .map(|t| (f64::from(t), [if t >= at { 5.0 } else { 0.0 }], ""))
                .collect::<Vec<_>>(),
        )
    };
    let [a, b, c] = [10, 11, 99].map(step);
    let link = Conformance { duration: 10.0, between: Between::None, ..within(1.0, 0.0) };
    assert_eq!((deviation(&a, &b, &link), deviation(&b, &c, &link)), (0.0, 0.0));
    assert_eq!(deviation(&a, &c, &Conformance { duration: 10.0, ..within(2.0, 1.0) }), 5.0);
    let composed = link.then(&link);
    assert_eq!((composed.tau, composed.duration, deviation(&a, &c, &composed)), (2.0, 9.0, 0.0));
}

/// Rows are read off long solver steps, which may end anywhere before the next boundary.
#[test]
fn a_random_choice_is_taken_when_its_delay_ends() {
    let model = "states: { x: 1, z: 0 }\noutputs: [x]\nactions: { outputs: [A] }\n\
                 modes: { a: { flow: { x: 9 * z, z: -9 * x } }, b: }\n\
                 transitions: [{ from: a, to: b, action: A, urgent: false }]";
    let (oracle, case) = set_up(model, model, Choices::Random, NEAR, 0);
    for delay in (1..300).map(|k| 0.0101 * f64::from(k)) {
        let outcome = judge(&oracle, &Case { delays: vec![delay], ..case.clone() });
        assert_eq!(outcome.test.actions().collect::<Vec<_>>(), [(delay, "A")]);
    }
}

#[test]
fn a_guard_still_holds_after_firing_at_its_last_instant() {
    let model = "states: { x: 1 }\noutputs: [x]\nactions: { outputs: [A, B] }\n\
                 modes: { a: { flow: { x: -3 - x } }, b: , c: }\ntransitions:\n\
                 - { from: a, to: b, action: A, guard: x >= 0, urgent: false }\n\
                 - { from: b, to: c, action: B, guard: x >= 0 && time >= 1 }";
    let trace = test(model, model, Choices::Latest, NEAR, 0).test;
    assert_eq!(trace.actions().last(), Some((1.0, "B")));
}

#[test]
fn the_bound_on_jumps_excuses_only_the_time_after_it() {
    let ticker = "states: { x: 0 }\noutputs: [x]\nmodes: { run: { flow: { x: 1 } } }\n\
                  transitions: [{ guard: x >= 1, reset: { x: 0 } }]";
    let options = format!("{NEAR}, max_jumps: 3");
    let (oracle, case) = set_up(ticker, ticker, Choices::Earliest, &options, 0);
    let cancelled = &|| false;
    let test = ConformanceTest { oracle: &oracle, case: &case, effort: Effort::Full, cancelled };
    let spec = oracle.spec.model().unwrap();
    let run = reference::run_model(&oracle.setup, spec, spec.choices, &case, cancelled).unwrap();
    let observed = Observed { trace: run.trace.clone(), fault: None, delays_used: 0 };
    let unspecified_from = Some(run_pair::EarlyEnd { time: 0.6, why: String::new() });
    let runs = Runs { unspecified_from, ..Runs::new(observed, run) };
    let decision = verdict::decide(test, &runs).unwrap();
    let (run, judgement) = judgement::conclude(test, runs, decision, None);
    let mut statistics = crate::oracle::Statistics::default();
    judgement.details.measure(&run, &mut statistics);
    // Of 5, it is judged until τ before 0.6, and the fourth jump comes at 4.
    assert!((judgement.judged - 0.1).abs() < 1e-9, "{}", judgement.judged);
    assert!((statistics.past_max_jumps - 0.22).abs() < 1e-9, "{}", statistics.past_max_jumps);
}
