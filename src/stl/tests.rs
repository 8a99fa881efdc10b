use rand::{Rng, SeedableRng};

use super::*;
use crate::trace::Trace;

fn scope() -> Scope {
    let mut scope = Scope::default();
    let names = [("x", Meaning::Signal(0)), ("F", Meaning::Signal(0)), ("U", Meaning::Signal(0))];
    scope.names.extend(names.map(|(name, meaning)| (name.to_owned(), meaning)));
    scope.names.insert("limit".into(), Meaning::Parameter(0));
    scope
}

fn compile(formulas: &[(&str, &str)]) -> Result<Formulas, Mistake> {
    let syntax = formulas.iter().map(|(name, text)| Syntax::parse(name, text));
    Formulas::compile(syntax.collect::<Result<_, _>>()?, &scope())
}

/// The first of the formulas, on x = 1, 4, 2, 5, 3, 0 at times 0 to 5, with `limit` = 2.
fn judge(formulas: &[(&str, &str)]) -> (Answer, f64) {
    let times = (0..6).map(f64::from).collect();
    let trace = Trace::from_columns(times, [("x", vec![1.0, 4.0, 2.0, 5.0, 3.0, 0.0])]).unwrap();
    let formulas = compile(formulas).unwrap();
    let evaluation =
        Evaluation::new(&formulas, 0, Record::whole(&trace, &[2.0]), Units::Own).unwrap();
    (evaluation.answer(), evaluation.robustness())
}

#[test]
fn the_monitor_agrees_with_the_literal_meaning() {
    let cases = std::env::var("PROPTEST_CASES").map_or(1000, |cases| cases.parse().unwrap());
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    let mut bytes = [0; 160];
    let mut answers = Vec::new();
    for _ in 0..cases {
        rng.fill_bytes(&mut bytes);
        answers.push(brute_force::check(&bytes));
    }
    for answer in [Answer::Holds, Answer::Fails, Answer::Undecided] {
        assert!(answers.iter().filter(|&&found| found == answer).count() > cases / 20);
    }
}

/// The body holds before t = 3, by x(2) and x(3). From there on it waits for rows past the end.
#[test]
fn always_passes_over_what_an_open_operator_leaves_undecided() {
    let formula = "always (eventually (always[0, 1] (x > 1.5 or x < 0.5) and x < 2.5))";
    assert_eq!(judge(&[("f", formula)]).0, Answer::Holds);
}

/// x is over 4 at t = 3, and never over 9. The trace is 5 long.
#[test]
fn always_passes_over_nothing_if_its_body_looks_further_than_the_trace_is_long() {
    let response = |trigger: u8, deadline: u8| {
        judge(&[("f", &format!("always (x > {trigger} -> eventually[0, {deadline}] (x > 9))"))]).0
    };
    assert_eq!(response(4, 2), Answer::Fails);
    assert_eq!(response(4, 5), Answer::Holds);
    assert_eq!(response(4, 6), Answer::Undecided);
    assert_eq!(response(5, 6), Answer::Holds);
}

#[test]
fn other_tools_spellings_mean_the_same() {
    let spellings = [
        "always[0, 2] (x > 3 -> eventually[1, 2] (x >= 4.5))",
        "G[0:2]((x > 3) implies F[1:2](x >= 4.5))",
        "alw_[0,2] (x[t] > 3 => ev_[1,2] (x[t] >= 4.5))",
        "G[0s:2000ms] (!(F > 3) | F[1, limit] U >= 4.5)",
        "not eventually[0, limit] (`x` > 3 && not (true until_[1, 2] x >= 4.5))",
        "G[0, (limit + 1998) ms] (false or (x > 3 -> F[1, 2] (x >= 4.5)))",
        "G[0:2]((x <= 3) or (true U[1:2] (pow(x, 1) >= 4.5)))",
    ];
    for text in spellings {
        assert_eq!(judge(&[("f", text)]), (Answer::Holds, 0.5), "{text}");
    }
}

#[test]
fn conditions_are_numbers_too_and_do_not_hide_nan() {
    assert_eq!(judge(&[("f", "always ((x > 3) + (x < 2 or x == 2) <= 1)")]), (Answer::Holds, 0.0));
    for text in ["(sqrt(-x) > 3) + 1 <= 2", "if(sqrt(-x) > 0, 1, 2) > 0", "not (sqrt(-x) > 0)"] {
        assert_eq!(judge(&[("f", text)]), (Answer::Fails, f64::NEG_INFINITY), "{text}");
    }
    assert_eq!(judge(&[("f", "if(x > 0, 1, sqrt(-x)) > 0")]), (Answer::Holds, 1.0));
}

#[test]
fn a_name_is_shared_and_never_written_out() {
    let texts: Vec<(String, String)> = (0..200)
        .map(|n| (format!("r{n}"), format!("r{0} and not not r{0}", n + 1)))
        .chain([("r200".into(), "eventually (x > 3)".into())])
        .collect();
    let formulas: Vec<(&str, &str)> = texts.iter().map(|(name, text)| (&**name, &**text)).collect();
    assert_eq!(judge(&formulas), (Answer::Holds, 2.0));
    // A signal comes before a requirement of the same name.
    assert_eq!(judge(&[("x", "always (x < 7)")]), (Answer::Holds, 2.0));
}

#[test]
fn mistakes_have_their_cause_and_place() {
    let deep = format!("{}x{}", "(".repeat(300), ")".repeat(300));
    let long = "x and ".repeat(200_000) + "x";
    let cases = [
        ("always x > 0 -> x < 9", "`always p -> q` is ambiguous; write `always (p -> q)`"),
        ("G[0, 1] (x > 0) and x > 1 => x < 9", "ambiguous"),
        ("always (y > 0)", "unknown name `y`; expected one of: x, F, U, limit, at character 9"),
        ("always[2, 1] (x > 0)", "but are [2, 1]"),
        ("always[-1, 1] (x > 0)", "but are [-1, 1]"),
        ("always[0, x] (x > 0)", "may not change with time, at character 8"),
        ("always[0 1] x", "expected `,` between the two bounds but found `1`, at character 10"),
        ("always (x = 1)", "write `==` for `=`"),
        ("0 < x < 1", "cannot be chained"),
        ("(always x) + 1 > 0", "`always x` is a temporal formula"),
        ("x and", "found the end"),
        ("rise(x, x)", "takes 1 argument"),
        ("sine(x) > 0", "did you mean `sin`?"),
        ("x == ''", "a signal that holds text"),
        ("always (x => 5)", "`5` is a number, but a condition is needed"),
        ("always (x => -1e3 / 2 and x < 9)", "`-1e3 / 2` is a number"),
        ("always (x == 1 or 2)", "at character 19"),
        ("always (!x == 3 -> x > 5)", "needs brackets"),
        ("always[0, limit + 500ms] (x < 5)", "write `(a + b) ms`"),
        ("delay(x, 1) > 0", "only a model has `delay`"),
        ("pow(x) > 0", "takes 2 arguments, not 1"),
        ("always f", "`f` depends on itself"),
        (&deep, "the limit is 200 levels"),
        (&long, "over the limit of 1048576"),
    ];
    for (text, expected) in cases {
        let cause = compile(&[("f", text)]).unwrap_err().to_string();
        assert!(cause.contains(expected), "{cause}");
    }
    let cycle = compile(&[("a", "b"), ("b", "c"), ("c", "not b")]).unwrap_err();
    assert!(cycle.name == "c" && cycle.to_string().contains("a cycle of: b, c"), "{cycle:?}");
    assert!(
        Syntax::parse("f", "always x > 0 and x < 9").unwrap().warnings[0].contains("only as far")
    );
    assert!(Syntax::parse("f", "always (x > 0) and x < 9").unwrap().warnings.is_empty());
}

#[test]
fn an_arrow_between_two_numbers_gets_a_warning() {
    let warnings = |text| Syntax::parse("f", text).unwrap().warnings.concat();
    for text in ["always (x => limit)", "x < 9 and abs(x) => (limit + 1) / 2 or x < 0"] {
        assert!(warnings(text).contains("`>=` to compare"), "{text}");
    }
    for text in ["x -> U", "x > 1 => U", "x => U + 1 < 2", "rise(x) => U", "x => ev_[0, 1] (U)"] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn the_horizon_adds_up_the_bounds() {
    let texts = [("a", "always[0, 3] eventually[1, limit] x"), ("b", "always (x -> once[1, 9] a)")];
    let horizons = compile(&texts).unwrap().horizons(&[2.0]).unwrap();
    assert_eq!(
        horizons,
        [Horizon { length: 5.0, is_open: false }, Horizon { length: 4.0, is_open: true }]
    );
}

#[test]
fn bounds_count_from_the_start_or_from_any_time() {
    let timing = |text| compile(&[("f", text)]).unwrap().timing(&[2.0]);
    assert_eq!(
        timing("always[1, 30] (x > 1 -> eventually[0, 2.5] (x == 2))"),
        Timing { instants: vec![1.0, 30.0], lengths: vec![2.5], times_events: true }
    );
    assert!(!timing("always (x == 2 -> x < 8)").times_events);
}

#[test]
fn the_score_weighs_signals_of_any_scale_and_rewards_a_trigger() {
    let score = |text: &str, speed: f64, rpm: f64| {
        let trace =
            Trace::from_columns(vec![0.0], [("speed", vec![speed]), ("rpm", vec![rpm])]).unwrap();
        let mut scope = Scope::default();
        scope
            .names
            .extend([("speed".into(), Meaning::Signal(0)), ("rpm".into(), Meaning::Signal(1))]);
        let formulas = Formulas::compile(vec![Syntax::parse("f", text).unwrap()], &scope).unwrap();
        search_score(
            Evaluation::new(&formulas, 0, Record::whole(&trace, &[]), Units::Relative).into_iter(),
        )
    };
    // In their own units, the speed has the lesser margin in all of these.
    let both = "always (speed < 120 and rpm < 4750)";
    assert!(score(both, 20.0, 4600.0) > score(both, 20.0, 4000.0));
    assert!(score(both, 20.0, 4600.0) > score(both, 40.0, 2000.0));
    let either = "always (speed < 120 or rpm < 4750)";
    assert!(score(either, 60.0, 4000.0) > score(either, 20.0, 4000.0));
    let implication = "always (speed > 100 -> rpm < 4750)";
    assert!(score(implication, 90.0, 0.0) > score(implication, 50.0, 0.0));
    assert!(score(implication, 101.0, 0.0) > score(implication, 99.0, 4700.0));
}
