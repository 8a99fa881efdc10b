//! A slow drift past ε is a plain failure, however small the error that causes it.

use hyconform::{Campaign, Model, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Systems with no knife's edge. `k` is 1 in the specification, and a little off in the SUT.
const SYSTEMS: [&str; 7] = [
    "states: { x: 0 }\nmodes: { on: { flow: { x: 8 * u + k - 1 } } }",
    "states: { x: 0 }\nmodes: { on: { flow: { x: k * u } } }",
    "states: { x: 0 }\nmodes: { on: { flow: { x: 0.3 * (10 * k * u - x) } } }",
    "states: { x: 0, v: 0 }\nmodes: { on: { flow: { x: v, v: 0.2 * k * u } } }",
    "states: { x: 5, v: 0 }\nmodes: { on: { flow: { x: v, v: u - 9 * k * x } } }",
    "states: { x: 0 }\nmodes: { on: { flow: { x: 5 * (1 + u) } } }\ntransitions: [{ guard: x >= 5 * k, reset: { x: 0 } }]",
    "states: { x: 0, c: 0 }\nmodes: { on: { flow: { c: k } } }\ntransitions: [{ guard: c >= 0.5, reset: { c: 0, x: 3 - x } }]",
];

fn model(system: &str, k: f64) -> Model {
    Model::parse(&format!(
        "parameters: {{ k: {k} }}\ninputs: {{ u: {{ range: [0.5, 1] }} }}\noutputs: [x]\n{system}"
    ))
    .unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_slow_drift_is_never_marginal(
        system in prop::sample::select(&SYSTEMS[..]),
        error in prop_oneof![-0.05..-0.005, 0.005..0.05],
        epsilon in 0.01..0.15,
        tau in 0.0..0.06,
        bytes in prop::collection::vec(any::<u8>(), 64),
    ) {
        let verdict_and_marks = |margin: &str| {
            let text = format!("step: 0.02\nconformance: {{ tau: {tau}, epsilon: {epsilon}, duration: 10{margin} }}");
            let campaign = Campaign::parse(&text).unwrap().spec_model(&model(system, 1.0));
            let harness = campaign.sut_model(&model(system, 1.0 + error)).harness().unwrap();
            let report = harness.run(&harness.decode(&bytes)).unwrap();
            (report.verdict, report.marginal_tests)
        };
        let (verdict, marks) = verdict_and_marks("");
        prop_assume!(verdict == Verdict::Fail);
        prop_assert_eq!(marks, Some(0));
        prop_assert_eq!(verdict_and_marks(", margin: auto"), (Verdict::Fail, Some(0)));
    }
}
