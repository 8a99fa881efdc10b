use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::trace::{Allowances, Kind, Origin, Output, Trace};

const NAN: f64 = f64::NAN;
const INF: f64 = f64::INFINITY;

fn line(points: &[(f64, f64)]) -> Trace {
    Trace::from_rows(&points.iter().map(|&(time, value)| (time, [value], "")).collect::<Vec<_>>())
}

fn within(tau: f64, epsilon: f64) -> Conformance {
    Conformance::new(tau, vec![Tolerance::absolute(epsilon)])
}

fn deviation(a: &Trace, b: &Trace, conformance: &Conformance) -> f64 {
    Judge::new(a, b, conformance).deviation()
}

#[test]
fn bounds_are_inclusive_despite_rounding() {
    let step = |at| line(&[(0.0, 0.0), (at, 0.0), (at, 5.0), (2.0, 5.0)]);
    assert_eq!(deviation(&step(0.7), &step(0.8), &within(0.1, 0.0)), 0.0);
    assert_eq!(deviation(&step(0.7), &step(0.800_000_001), &within(0.1, 1.0)), 5.0);
    let flat = |value| line(&[(0.0, value), (1.0, value)]);
    assert_eq!(deviation(&flat(1000.0), &flat(1000.1), &within(0.0, 0.1)), 1.0);
    assert!(deviation(&flat(1000.0), &flat(1_000.100_000_001), &within(0.0, 0.1)) > 1.0);
    assert!(deviation(&flat(1e-20), &flat(3e-20), &within(0.0, 1e-20)) > 1.0);
}

#[test]
fn a_late_clock_does_not_widen_tau() {
    let start = 1.7e15;
    let step =
        |at| line(&[(start, 0.0), (start + at, 0.0), (start + at, 5.0), (start + 99.0, 5.0)]);
    assert_eq!(deviation(&step(10.0), &step(20.0), &within(10.0, 1.0)), 0.0);
    assert_eq!(deviation(&step(10.0), &step(21.0), &within(10.0, 1.0)), 5.0);
}

#[test]
fn with_no_tolerance_a_signal_must_be_equal_somewhere() {
    let coarse = line(&[(0.0, 0.0), (3.0, 0.9)]);
    let fine = |middle| line(&[(0.0, 0.0), (1.0, middle), (3.0, 0.9)]);
    assert_eq!(deviation(&coarse, &fine(0.3), &within(0.0, 0.0)), 0.0);
    assert_eq!(deviation(&coarse, &fine(0.31), &within(0.0, 0.0)), INF);
    assert_eq!(deviation(&coarse, &fine(0.31), &within(0.1, 0.0)), 0.0);
}

#[test]
fn nothing_is_interpolated_across_a_jump() {
    let jump = line(&[(0.0, 0.0), (1.0, 0.0), (1.0, 10.0), (2.0, 10.0)]);
    let ramp = line(&[(0.0, 0.0), (0.99, 0.0), (1.0, 5.0), (1.01, 10.0), (2.0, 10.0)]);
    assert_eq!(deviation(&jump, &ramp, &within(0.1, 1.0)), 5.0);
}

#[test]
fn nan_and_infinity_equal_only_themselves() {
    let with = |value| line(&[(0.0, 0.0), (1.0, value), (2.0, 0.0)]);
    for (a, b, expected) in
        [(NAN, NAN, 0.0), (INF, INF, 0.0), (NAN, 0.0, INF), (INF, -INF, INF), (INF, NAN, INF)]
    {
        assert_eq!(deviation(&with(a), &with(b), &within(5.0, 1e300)), expected, "{a} against {b}");
    }
}

#[test]
fn a_record_that_stops_early_fails_there() {
    let long = line(&[(0.0, 1.0), (1.0, 1.0), (2.0, 1.0)]);
    let short = line(&[(0.0, 1.0), (1.0, 1.0)]);
    let conformance = within(0.1, 1.0);
    let violation = Judge::new(&long, &short, &conformance).first_violation().unwrap();
    assert_eq!(
        (violation.time, violation.accused, violation.cause),
        (2.0, Side::Reference, Cause::NoData)
    );
}

#[test]
fn the_first_violation_names_the_signal_and_both_values() {
    let rows =
        |z| Trace::from_rows(&[(0.0, [0.0, 0.0], ""), (1.0, [0.0, z], ""), (2.0, [z, z], "")]);
    let conformance = Conformance::new(0.0, vec![Tolerance::absolute(1.0); 2]);
    let violation = Judge::new(&rows(0.0), &rows(3.0), &conformance).first_violation().unwrap();
    assert_eq!(violation.time, 1.0);
    let Cause::Value { blame: Blame::Signal, differences } = violation.cause else { panic!() };
    assert_eq!((differences[0].signal, differences[0].expected, differences[0].got), (1, 0.0, 3.0));
}

#[test]
fn only_ordered_matching_catches_chatter_and_swaps() {
    let with = |actions: &[&str]| {
        let rows =
            actions.iter().enumerate().map(|(i, &name)| (1.0 + 0.01 * i as f64, [0.0], name));
        Trace::from_rows(&rows.collect::<Vec<_>>())
    };
    let ordered = Conformance { actions: ActionMatching::Ordered, ..within(0.1, 1.0) };
    for test in [with(&["A", "B", "B"]), with(&["B", "A"])] {
        assert_eq!(deviation(&with(&["A", "B"]), &test, &within(0.1, 1.0)), 0.0);
        assert_eq!(deviation(&with(&["A", "B"]), &test, &ordered), INF);
    }
}

/// 200,000 rows with a window of half of them is 2e10 pairs for a scan: it would never finish.
#[test]
fn a_huge_window_is_not_scanned() {
    let ramp = |offset: f64| {
        line(&(0..200_000).map(|i| (f64::from(i), f64::from(i) + offset)).collect::<Vec<_>>())
    };
    let found = deviation(&ramp(0.0), &ramp(50_003.0), &within(50_000.0, 1.0));
    assert!((found - 50_003.0).abs() < 1e-6, "{found}");
}

/// Ticks since the previous row, the values, and the action.
type Rows = Vec<(u8, [f64; 3], &'static str)>;

/// Two traces that are often nearly close: unrelated ones would all be infinitely far apart.
fn pairs() -> impl Strategy<Value = (Rows, Rows)> {
    let value = prop_oneof![400 => -4.0..4.0, 200 => (-2..3).prop_map(f64::from), 1 => Just(NAN), 1 => Just(INF)];
    let action = || prop_oneof![12 => Just(""), 1 => Just("A"), 1 => Just("B")];
    let row = (0..5_u8, [value.clone(), value.clone(), value], action());
    let edit = (0..12_u8, [-1.0..1.0, -1.0..1.0, -1.0..1.0], action());
    prop::collection::vec((row, edit), 1..70).prop_map(|rows| {
        let mut edited = Rows::new();
        for &((ticks, values, action), (edit, noise, other_action)) in &rows {
            let noisy = [0, 1, 2].map(|i| values[i] + noise[i]);
            match edit {
                0 if action.is_empty() => {}
                1 => edited.extend([(ticks / 2, noisy, ""), (ticks - ticks / 2, values, action)]),
                2 => edited.push((ticks + 1, noisy, action)),
                3 if ticks == 4 => edited.push((ticks, values, other_action)),
                _ => edited.push((ticks, noisy, action)),
            }
        }
        (rows.into_iter().map(|(row, _)| row).collect(), edited)
    })
}

/// Times are in ticks.
fn options() -> impl Strategy<Value = (Conformance, Vec<Kind>)> {
    let part = |most: f64| prop_oneof![3 => Just(0.0), 1 => 0.0..most];
    let kind = prop_oneof![4 => Just(Kind::Real), 1 => Just(Kind::Integer)];
    let signal = (0.2..4.0, part(1.0), part(0.5), prop::option::of(0..40_u8), kind);
    let between =
        prop_oneof![2 => Just(Between::Linear), 1 => Just(Between::Hold), 1 => Just(Between::None)];
    let bounds = (
        prop_oneof![0..8_u8, 0..120_u8],
        prop::option::of(0..150_u8),
        prop::option::of(0..20_usize),
    );
    (prop::collection::vec(signal, 0..4), bounds, between, any::<[bool; 4]>()).prop_map(
        |(signals, (tau, duration, max_jumps), between, [hconf, each, ordered, paired])| {
            let tolerances = signals.iter().map(|&(absolute, relative, of_range, tau, _)| {
                Tolerance { absolute, relative, of_range, tau: tau.filter(|_| each).map(f64::from) }
            });
            let conformance = Conformance {
                duration: duration.map_or(INF, f64::from),
                max_jumps,
                between,
                relation: if hconf { Relation::Hconf } else { Relation::Extended },
                norm: if each { Norm::Each } else { Norm::Euclidean },
                actions: match (ordered, paired) {
                    (true, _) => ActionMatching::Ordered,
                    (false, true) => ActionMatching::Paired,
                    (false, false) => ActionMatching::Any,
                },
                ..Conformance::new(f64::from(tau), tolerances.collect())
            };
            (conformance, signals.iter().map(|signal| signal.4).collect())
        },
    )
}

#[derive(Debug, Clone, Copy)]
struct Units {
    /// The length of a tick.
    tick: f64,
    /// The clock's start, in ticks.
    start: f64,
    /// The unit of values.
    value: f64,
}

const PLAIN: Units = Units { tick: 1.0, start: 0.0, value: 1.0 };

impl Units {
    fn time(self, ticks: f64) -> f64 {
        (self.start + ticks) * self.tick
    }

    fn trace(self, rows: &Rows, kinds: &[Kind]) -> Trace {
        let mut trace =
            Trace::new(kinds.iter().map(|&kind| Output { name: String::new(), kind }).collect());
        let mut ticks = 0.0;
        for &(gap, values, action) in rows {
            ticks += f64::from(gap);
            let values = &values.map(|value| value * self.value)[..kinds.len()];
            match action {
                "" => trace.push(self.time(ticks), values),
                name => trace.push_action(self.time(ticks), values, name.into(), Origin::System),
            }
        }
        trace
    }

    fn conformance(self, plain: &Conformance) -> Conformance {
        let scaled = |t: &Tolerance| Tolerance {
            absolute: t.absolute * self.value,
            tau: t.tau.map(|tau| tau * self.tick),
            ..*t
        };
        let tolerances = plain.tolerances.iter().map(scaled).collect();
        Conformance {
            tau: plain.tau * self.tick,
            duration: self.time(plain.duration),
            tolerances,
            ..plain.clone()
        }
    }
}

fn units() -> impl Strategy<Value = Units> {
    let pick = |values: &'static [f64]| prop::sample::select(values);
    (pick(&[1e-9, 0.1, 1.0, 86_400.0]), pick(&[0.0, -37.0, 1e6]), pick(&[1e-12, 1.0, 1e9]))
        .prop_map(|(tick, start, value)| Units { tick, start, value })
}

/// The trace with these allowances, repeated as often as it takes, each for a few rows.
fn allowing(trace: &Trace, allowances: &[[f64; 3]]) -> Trace {
    let width = trace.signals().len();
    let mut wide = Trace::with_allowances(trace.signals().into(), Allowances::Tolerances);
    for (row, &time) in trace.times().iter().enumerate() {
        let mut values: Vec<f64> = (0..width).map(|signal| trace.column(signal)[row]).collect();
        values.extend(&allowances[row / 3 % allowances.len()][..width]);
        let action = trace.action_at(row).map(|action| (action.name.clone(), action.origin));
        wide.push_jump(time, &values, action.as_ref());
    }
    wide
}

fn allowances() -> impl Strategy<Value = Vec<[f64; 3]>> {
    let allowance = || prop_oneof![Just(0.0), Just(INF), 0.0..4.0];
    prop::collection::vec([allowance(), allowance(), allowance()], 1..12)
}

fn agree(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-6 * (1.0 + a.min(b))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn only_the_reference_s_allowances_count((a, b) in pairs(), (plain, kinds) in options(), own in allowances(), others in allowances()) {
        let reference = allowing(&PLAIN.trace(&a, &kinds), &own);
        let test = PLAIN.trace(&b, &kinds);
        let distances = brute_force::distances(&reference, &test, &plain);
        let expected = distances.iter().map(|row| row.1).fold(0.0, f64::max);
        let found = deviation(&reference, &allowing(&test, &others), &plain);
        prop_assert!(agree(found, expected), "{found} against {expected}");
    }

    /// Noise seldom has a whole block of rows that can be excused at once. A wave has.
    #[test]
    fn a_flaw_in_a_smooth_trace_is_found_wherever_it_lies(
        lag in -3.0..3.0,
        tau in 0.0..5.0,
        flawed_row in 0..70_u8,
        flaw in prop::sample::select(&[0.0, 0.01, 3.0, NAN, INF][..]),
        jump in prop::option::of(0..70_u8),
        between in prop::sample::select(&[Between::Linear, Between::Hold, Between::None][..]),
    ) {
        let wave = |time: f64| 9.0 * (0.03 * time).sin();
        let plain: Vec<_> = (0..70).map(|row| (f64::from(row), wave(f64::from(row)))).collect();
        let mut flawed: Vec<_> = plain.iter().map(|&(time, _)| (time, wave(time + lag))).collect();
        flawed[usize::from(flawed_row)].1 += flaw;
        if let Some(row) = jump.filter(|&row| row > 0) {
            flawed[usize::from(row)].0 -= 1.0;
        }
        let [a, b] = [line(&plain), line(&flawed)];
        let conformance = Conformance { start: 4.0, duration: 65.0, between, ..within(tau, 0.1) };
        let distances = brute_force::distances(&a, &b, &conformance);
        let judged = distances.iter().filter(|row| row.0 >= conformance.start);
        let expected = judged.map(|row| row.1).fold(0.0, f64::max);
        let judge = Judge::new(&a, &b, &conformance);
        prop_assert!(agree(judge.deviation(), expected), "{} against {expected}", judge.deviation());
        prop_assert_eq!(judge.first_violation().is_some(), expected > 1.0);
    }

    #[test]
    fn the_judge_agrees_with_brute_force_in_any_units((a, b) in pairs(), (plain, kinds) in options(), units in units()) {
        let distances = brute_force::distances(&PLAIN.trace(&a, &kinds), &PLAIN.trace(&b, &kinds), &plain);
        let expected = distances.iter().map(|row| row.1).fold(0.0, f64::max);
        let [a, b] = [a, b].map(|rows| units.trace(&rows, &kinds));
        let conformance = units.conformance(&plain);
        let judge = Judge::new(&a, &b, &conformance);
        prop_assert!(agree(judge.deviation(), expected), "{} against {expected}", judge.deviation());

        prop_assume!(!distances.iter().any(|row| agree(row.1, 1.0)));
        let first = distances.iter().filter(|row| row.1 > 1.0).map(|row| units.time(row.0)).min_by(f64::total_cmp);
        prop_assert_eq!(judge.first_violation().map(|violation| violation.time), first);
    }
}
