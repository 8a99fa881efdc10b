//! Scoring a campaign by the faulty variants that it catches.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

const MODEL: &str = "
inputs: { u: { range: [0, 1] } }
states: { x: 0 }
outputs: [x]
actions: { inputs: [BACK], outputs: [FULL, LOW] }
modes: { filling: { flow: { x: 1 + u } }, draining: { flow: { x: -1 } } }
transitions:
  - { from: filling, to: draining, action: FULL, guard: x >= 4, reset: { x: 3 } }
  - { from: draining, to: filling, action: BACK }";

#[test]
fn a_sharp_campaign_catches_every_kind_and_a_short_one_is_shown_up() {
    let sandbox = Sandbox::new();
    sandbox.models(MODEL, MODEL, "tau: 0.02, epsilon: 0.02, duration: 6", "").exits(0);
    let result = sandbox.run("mutate c.yaml --json").exits(0).json();
    let kinds = BTreeSet::from_iter(
        result["mutants"].as_array().unwrap().iter().map(|mutant| mutant["kind"].as_str().unwrap()),
    );
    let all = [
        "constant",
        "delay",
        "guard",
        "lost action",
        "lost reset",
        "lost transition",
        "sign",
        "wrong action",
        "wrong target",
    ];
    assert_eq!(kinds, all.into());

    // In one second it never gets full.
    sandbox.write("c.yaml", sandbox.read("c.yaml").replace("duration: 6", "duration: 1"));
    let ran = sandbox
        .run("mutate c.yaml")
        .exits(1)
        .says("SURVIVED  transition #1: guard: x >= 4 → x >= 4.4");
    assert!(!ran.stdout.contains("modes.filling"), "{ran:?}");
    sandbox.run("mutate c.yaml --require 0.2").exits(0);
}
