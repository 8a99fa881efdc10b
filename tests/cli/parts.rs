//! Models with parts and ticks, through the commands.

use crate::sandbox::{Ran, Sandbox};

const CONTROL: &str = "
parameters: { kp: 1 }
inputs: { e: }
states: { out: 0 }
outputs: [out]
modes: { normal: , saturated: }
transitions:
  - { every: 0.1, reset: { out: 'min(kp * e, 4)' } }
  - { every: 0.1, from: normal, to: saturated, guard: out >= 4 }
  - { every: 0.1, from: saturated, to: normal, guard: out < 4 }";
const PLANT: &str =
    "inputs: { out: }\nstates: { y: 0 }\noutputs: [y]\nmodes: { run: { flow: { y: out - y } } }";
const LOOP: &str = "
inputs: { setpoint: { range: [0, 5] } }
parts:
  control: { model: control.yaml, parameters: { kp: 2 }, inputs: { e: setpoint - plant.y } }
  plant: { model: plant.yaml }
outputs: { y: plant.y, effort: control.out }";
/// It rings once, at any time from 1 to 2.
const BELL: &str = "
states: { clock: 0 }
outputs: { rung: in(done) }
actions: { outputs: [RING] }
modes: { waiting: { flow: { clock: 1 }, invariant: clock <= 2 }, done: }
transitions: [{ from: waiting, to: done, action: RING, guard: clock >= 1, urgent: false }]";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("control.yaml", CONTROL).write("plant.yaml", PLANT).write("loop.yaml", LOOP);
    sandbox
}

fn campaign(sandbox: &Sandbox, spec: &str, sut: &str, conformance: &str) -> Ran {
    let rest = "step: 0.1\nsearch: { tests: 20, seed: 1 }";
    let conformance = format!("conformance: {{ duration: 3, {conformance} }}");
    sandbox
        .write("c.yaml", format!("spec: {{ model: {spec} }}\nsut: {sut}\n{conformance}\n{rest}"));
    sandbox.run("campaign c.yaml --json")
}

/// At the first tick the effort is kp times the set-point.
#[test]
fn a_part_s_parameter_is_fixed_by_its_path() {
    let sandbox = sandbox();
    sandbox.write("case.yaml", "duration: 0.1\nsignals: { setpoint: 1 }");
    let simulate = |name: &str| {
        sandbox.run(&format!(
            "simulate loop.yaml --case case.yaml --step 0.1 --parameter {name}=3 --json"
        ))
    };
    assert_eq!(simulate("control.kp").exits(0).json()["outputs"]["effort"][1], 3.0);
    simulate("kp").exits(2).says("control.kp");
    simulate("control.ki").exits(2).says("unknown parameter `ki`");
    for (kp, status) in [(2, 0), (3, 1)] {
        let sut = format!("{{ model: loop.yaml, parameters: {{ control.kp: {kp} }} }}");
        campaign(&sandbox, "loop.yaml", &sut, "tau: 0, epsilon: 0.01").exits(status);
    }
}

#[test]
fn a_campaign_replaces_a_part_and_keeps_its_wiring() {
    let sandbox = sandbox();
    let sut = "{ model: loop.yaml, parts: { control: { model: other.yaml } } }";
    sandbox.write("other.yaml", CONTROL.replace("kp * e", "e * kp"));
    let ran = campaign(&sandbox, "loop.yaml", sut, "tau: 0, epsilon: 1e-6, max_jumps: 1").exits(0);
    assert_eq!(ran.json()["unreached"]["modes"], serde_json::json!([]));
    assert_eq!(ran.json()["unreached"]["transitions"], serde_json::json!([]));

    sandbox.write("other.yaml", CONTROL.replace("e, 4", "e, 5"));
    let failure = campaign(&sandbox, "loop.yaml", sut, "tau: 0, epsilon: 0.1").exits(1).json();
    assert_eq!(failure["failures"][0]["mode"], "control.saturated");
    let misspelt = sut.replace("control", "contrl");
    campaign(&sandbox, "loop.yaml", &misspelt, "tau: 0, epsilon: 1")
        .exits(2)
        .says("unknown part `contrl`");
}

#[test]
fn a_sampled_model_agrees_with_code_that_computes_in_each_step() {
    let sandbox = sandbox();
    sandbox.write(
        "pi.yaml",
        "inputs: { e: { range: [-1, 1] } }\nstates: { sum: 0, out: 0 }\noutputs: [out]\ntransitions:\n\
         - { every: 0.1, reset: { sum: sum + 0.1 * e } }\n- { every: 0.1, reset: { out: 2 * e + sum } }",
    );
    #[derive(Default)]
    struct Pi(f64);
    impl hyconform::Sut for Pi {
        fn reset(&mut self, io: &mut hyconform::Io) -> Result<(), hyconform::Fault> {
            self.0 = 0.0;
            io.set("out", 0.0);
            Ok(())
        }

        fn step(&mut self, _: f64, io: &mut hyconform::Io) -> Result<(), hyconform::Fault> {
            let error = io.input("e");
            self.0 += 0.1 * error;
            io.set("out", 2.0 * error + self.0);
            Ok(())
        }
    }
    campaign(&sandbox, "pi.yaml", "{ model: pi.yaml }", "tau: 0, epsilon: 1e-12").exits(0);
    let campaign = hyconform::Campaign::load(sandbox.path("c.yaml")).unwrap();
    campaign.sut(Pi::default).run().unwrap().assert_pass();
}

#[test]
fn the_choices_of_each_part_are_followed() {
    let sandbox = sandbox();
    sandbox
        .write("bell.yaml", BELL)
        .write("early.yaml", BELL.replace(">= 1, urgent: false", ">= 0.5"));
    sandbox.write(
        "bells.yaml",
        "inputs: { setpoint: { range: [0, 5] } }\nactions: { outputs: [RING] }\n\
         parts: { a: { model: bell.yaml }, b: { model: bell.yaml }, loop: { model: loop.yaml } }\n\
         outputs: { a: a.rung, b: b.rung, y: loop.y }",
    );
    for bounds in ["tau: 0.05, epsilon: 0.01", "relation: hioco"] {
        for choices in ["earliest", "latest", "random"] {
            let sut = format!("{{ model: bells.yaml, choices: {choices} }}");
            campaign(&sandbox, "bells.yaml", &sut, bounds).exits(0);
        }
        let sut = "{ model: bells.yaml, parts: { b: { model: early.yaml } } }";
        campaign(&sandbox, "bells.yaml", sut, bounds).exits(1);
    }
    // The search, too, counts the transitions that fire at ticks.
    let ran = campaign(&sandbox, "bells.yaml", "{ model: bells.yaml }", "tau: 0.05, epsilon: 0.01");
    assert_eq!(ran.json()["unreached"]["transitions"], serde_json::json!([]));
}

#[test]
fn check_and_mutate_name_the_parts() {
    let sandbox = sandbox();
    campaign(&sandbox, "loop.yaml", "{ model: loop.yaml }", "tau: 0, epsilon: 0.01").exits(0);
    sandbox.run("mutate c.yaml").says("control: transition");
    sandbox.write("loop.yaml", LOOP.replace("[0, 5]", "[0, 1]"));
    sandbox.run("check c.yaml").says("control.saturated");
    sandbox.write("plant.yaml", PLANT.replace("y } }", "y }, invariant: time <= 1 }"));
    sandbox
        .run("simulate loop.yaml --duration 2 --step 1")
        .exits(2)
        .says("the invariant of `plant`");
}

#[test]
fn shards_are_merged_only_if_their_parts_are_the_same() {
    let sandbox = sandbox();
    campaign(&sandbox, "loop.yaml", "{ model: loop.yaml }", "tau: 0, epsilon: 0.01").exits(0);
    sandbox.run("campaign c.yaml --shard 1/2 --out a").exits(0);
    sandbox.run("campaign c.yaml --shard 2/2 --out b").exits(0);
    sandbox.run("merge a b --out same").exits(0);
    sandbox.write("plant.yaml", PLANT.replace("out - y", "out - 2 * y"));
    sandbox.run("campaign c.yaml --shard 2/2 --out b").exits(0);
    sandbox.run("merge a b --out differing").exits(2);
}

#[test]
fn wrong_wiring_is_refused_with_its_place() {
    let sandbox = sandbox();
    sandbox.write("gain.yaml", "inputs: { u: }\noutputs: { out: 2 * u }\nmodes: { run: }");
    for (parts, expected) in [
        ("a: { model: m.yaml }", "m.yaml:3:8: parts.a.model: m.yaml includes itself"),
        ("a: { model: none.yaml }", "there is no file none.yaml"),
        ("a: { model: gain.yaml }", "m.yaml:3:3: parts.a: nothing drives the input `u`"),
        ("a: { model: gain.yaml, input: }", "unknown key `input`; did you mean `inputs`?"),
        ("a: { model: gain.yaml, inputs: { v: 1 } }", "parts.a.inputs.v: unknown input `v`"),
        ("a: { model: gain.yaml, inputs: { u: b.out } }", "parts.a.inputs.u: unknown name `b.out`"),
        ("a: { model: gain.yaml, inputs: { u: a.out } }", "algebraic loop: a.u → a.out → a.u"),
        (
            "a: { model: control.yaml, inputs: { e: 1 }, parameters: { kp: time } }",
            "`time` changes",
        ),
        (
            "a: &a { model: gain.yaml, inputs: { u: 1 } }\n  b: *a\n  c: { model: plant.yaml }",
            "m.yaml:5:3: parts.c: the input `out` is ambiguous: it may be a.out, b.out",
        ),
    ] {
        sandbox.write("m.yaml", format!("outputs: {{ y: 1 }}\nparts:\n  {parts}"));
        sandbox.run("check m.yaml").exits(2).says(expected);
    }
}

#[test]
fn the_number_and_depth_of_parts_are_limited() {
    let sandbox = sandbox();
    for (more, expected) in
        [("", "the limit is 16 levels"), (", b: *a, c: *a", "limit of 1000 parts")]
    {
        sandbox.write("0.yaml", "outputs: { y: 1 }\nmodes: { run: }");
        let levels = if more.is_empty() { 17 } else { 16 };
        for level in 1..=levels {
            let parts = format!("a: &a {{ model: {}.yaml }}{more}", level - 1);
            sandbox.write(
                &format!("{level}.yaml"),
                format!("outputs: {{ y: a.y }}\nparts: {{ {parts} }}"),
            );
        }
        sandbox.run(&format!("check {levels}.yaml")).exits(2).says(expected);
    }
}

#[test]
fn the_examples_with_parts_do_as_they_say() {
    let sandbox = Sandbox::with_benchmarks();
    sandbox.run("campaign campaigns/button.yaml --tests 30").exits(0);
    sandbox.run("campaign campaigns/button-faulty.yaml").exits(1);
    sandbox.run("simulate campaigns/models/chasing-cars.yaml --duration 100 --step 10").exits(0);
    // The same rooms are written out as one automaton in the search benchmark.
    let flat = "{ model: campaigns/benchmark/models/rooms.yaml }";
    sandbox.write(
        "c.yaml",
        format!(
            "spec: {{ model: campaigns/models/rooms.yaml }}\nsut: {flat}\nstep: 0.1\n\
             conformance: {{ tau: 1e-4, epsilon: 1e-4, duration: 24 }}\nsearch: {{ tests: 3, seed: 1 }}"
        ),
    );
    sandbox.run("campaign c.yaml").exits(0);
}
