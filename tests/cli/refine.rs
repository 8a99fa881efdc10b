//! Chains of refinements.

use crate::sandbox::{Sandbox, assert_near};

const SHIPPED: &str = "refine campaigns/refine/design.yaml campaigns/refine/code.yaml";

/// Three levels, each the last plus an offset, where the second link sees only some inputs.
fn chain(last: &str, generate: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, y) in [("a", "u"), ("b", "u + 0.1"), ("c", last)] {
        let model = format!(
            "inputs: {{ u: {{ range: [0, 10] }} }}\noutputs: {{ y: '{y}' }}\nmodes: {{ run: }}"
        );
        sandbox.write(&format!("{name}.yaml"), model);
    }
    for (spec, sut, bounds, more) in
        [("a", "b", "tau: 0.2, epsilon: 0.1", ""), ("b", "c", "tau: 0.5, epsilon: 0.2", generate)]
    {
        let campaign = format!(
            "spec: {{ model: {spec}.yaml }}\nsut: {{ model: {sut}.yaml }}\nstep: 0.1\n\
             conformance: {{ {bounds}, duration: 10, between: none }}\nsearch: {{ tests: 50, seed: 1 }}\n{more}"
        );
        sandbox.write(&format!("{spec}{sut}.yaml"), campaign);
    }
    sandbox
}

#[test]
fn the_three_levels_of_the_thermostat_refine_one_another() {
    Sandbox::new()
        .run(SHIPPED)
        .exits(0)
        .says("composed: tau 0.15, epsilon 0.5, up to t = 9.9")
        .says("proof for the tested inputs");
    Sandbox::new().run(&format!("{SHIPPED} --tests 0")).exits(3);
}

#[test]
fn links_on_the_same_inputs_compose_to_proof() {
    let result = chain("u + 0.3", "").run("refine ab.yaml bc.yaml --json").exits(0).json();
    assert_eq!((&result["basis"], &result["ends"]["verdict"]), (&"proof".into(), &"pass".into()));
    for (key, value) in [("tau", 0.7), ("epsilon", 0.3), ("duration", 9.5)] {
        assert_near(&result["composed"][key], value, 0.0);
    }
}

#[test]
fn the_ends_can_fail_where_the_links_were_tested_on_different_inputs() {
    let sandbox = chain("if(u > 8, 0, u)", "generate: { signals: { u: { range: [0, 5] } } }");
    let result = sandbox.run("refine ab.yaml bc.yaml --json").exits(1).json();
    assert_eq!(
        (&result["basis"], &result["links"][1]["verdict"]),
        (&"evidence".into(), &"pass".into())
    );
    assert_eq!(result["ends"]["verdict"], "fail");
}

#[test]
fn nothing_is_composed_from_a_link_that_fails_or_does_not_join() {
    let sandbox = chain("u + 1", "");
    sandbox
        .run("refine ab.yaml bc.yaml")
        .exits(1)
        .says("nothing is composed: link 2 has not passed");
    sandbox
        .run("refine bc.yaml ab.yaml")
        .exits(2)
        .says("ab.yaml:1:1: spec: this link does not join bc.yaml");
    sandbox.run("refine ab.yaml").exits(2).says("at least two");
}

#[test]
fn a_link_that_needs_its_margin_gives_only_evidence() {
    let sandbox = chain("u", "");
    // x peaks at 1 exactly.
    for (name, threshold) in [("a", 0.9999), ("b", 1.0001), ("c", 1.0001)] {
        let model = format!(
            "states: {{ x: 0 }}\noutputs: {{ y: 'if(in(hit), 1, 0)' }}\n\
             modes: {{ run: {{ flow: {{ x: (2 - 2 * time) * (time < 2) }} }}, hit: }}\n\
             transitions: [{{ from: run, to: hit, guard: x >= {threshold} }}]"
        );
        sandbox.write(&format!("{name}.yaml"), model);
    }
    let link = sandbox.read("ab.yaml").replace("between:", "margin: { x: 0.01 }, between:");
    let result =
        sandbox.write("ab.yaml", link).run("refine ab.yaml bc.yaml --tests 2 --json").json();
    assert_eq!(result["basis"], "evidence");
    assert_eq!(result["doubt"], "link 1 passed some tests only within its margin");
}
