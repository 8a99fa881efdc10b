//! Loops with parts that are not models.

use hyconform::{Campaign, ErrorKind, FailureKind, Fault, Io, Sut};
use serde_json::{Value, json};

use crate::sandbox::{Ran, Sandbox};

/// Runs the statements of its arguments at a reset, a step and an input action.
const SCRIPT: &str = r#"
import json, sys
for line in sys.stdin:
    request, actions, events = json.loads(line), [], []
    globals().update(request.get("parameters", {}), **request.get("inputs", {}))
    globals().update({key: request[key] for key in ["dt", "time", "action"] if key in request})
    exec(sys.argv[1 + ["reset", "step", "action"].index(request["op"])])
    print(json.dumps({"outputs": {"out": out}, "actions": actions, "events": events}), flush=True)
"#;
const INTEGRATOR: &str =
    "inputs: { u: }\nstates: { x: 0 }\noutputs: [x]\nmodes: { run: { flow: { x: u } } }";
/// A sampled model whose output is its input at the last tick.
const HOLD: &str = "inputs: { u: }\nstates: { out: 0 }\noutputs: [out]\ntransitions: [{ every: 0.2, reset: { out: u } }]";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("part.py", SCRIPT).write("integrator.yaml", INTEGRATOR).write("hold.yaml", HOLD);
    sandbox
}

/// The key of a process with one output, `out`, that starts at 0.
fn script(step: &str, action: &str) -> String {
    format!("command: [python3, -S, part.py, 'out = 0', '{step}', '{action}']")
}

fn simulate(sandbox: &Sandbox, model: &str, flags: &str) -> Ran {
    sandbox.write("loop.yaml", model).run(&format!("simulate loop.yaml --json {flags}"))
}

/// Tests `loop.yaml` against itself with these parts replaced, at τ = 0.
fn replace(sandbox: &Sandbox, parts: &str) -> Ran {
    let campaign = format!(
        "spec: {{ model: loop.yaml }}\nsut: {{ model: loop.yaml, parts: {{ {parts} }} }}\nstep: 0.1\n\
         conformance: {{ tau: 0, epsilon: 1e-6, duration: 3 }}\nsearch: {{ tests: 8, seed: 1 }}"
    );
    sandbox.write("c.yaml", campaign).run("campaign c.yaml --json --jobs 1")
}

#[track_caller]
fn assert_values(actual: &Value, expected: &[f64]) {
    let actual: Vec<f64> = serde_json::from_value(actual.clone()).unwrap();
    let is_near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(is_near && actual.len() == expected.len(), "{actual:?}");
}

#[test]
fn outputs_take_effect_at_the_tick_or_at_the_end_of_the_period() {
    let sandbox = sandbox();
    let run = |immediate: bool| {
        let model = format!(
            "outputs: {{ out: code.out, x: sum.x }}\nparts:\n  sum: {{ model: integrator.yaml, inputs: {{ u: code.out }} }}\n  \
             code: {{ {}, outputs: [out], inputs: {{ u: 1 + time }}, parameters: {{ k: 2 * 5 }}, period: 2, immediate: {immediate} }}",
            script("out = k * u + dt", "")
        );
        simulate(&sandbox, &model, "--step 1 --duration 4").exits(0).json()["outputs"].clone()
    };
    let outputs = run(true);
    assert_values(&outputs["out"], &[0.0, 12.0, 12.0, 32.0, 32.0]);
    assert_values(&outputs["x"], &[0.0, 12.0, 24.0, 56.0, 88.0]);
    let outputs = run(false);
    assert_values(&outputs["out"], &[0.0, 0.0, 12.0, 12.0, 32.0]);
    assert_values(&outputs["x"], &[0.0, 0.0, 0.0, 12.0, 24.0]);
    sandbox.run("check loop.yaml --step 1").exits(0);
}

#[test]
fn nested_immediate_parts_run_in_the_order_of_their_signals() {
    let sandbox = sandbox();
    let keys = format!("{}, outputs: [out], immediate: true", script("out = u + 1", ""));
    let inner = format!(
        "inputs: {{ u: }}\noutputs: {{ out: code.out }}\nparts: {{ code: {{ {keys}, inputs: {{ u: u }} }} }}"
    );
    // Its paths are relative to its own file.
    sandbox
        .write("inner/stage.yaml", inner.replace("part.py", "own.py"))
        .write("inner/own.py", SCRIPT);
    let chain = |first: &str| {
        format!(
            "outputs: {{ y: last.out }}\nparts:\n  last: {{ model: inner/stage.yaml, inputs: {{ u: 10 * first.out }} }}\n  \
             first: {{ model: inner/stage.yaml, inputs: {{ u: {first} }} }}"
        )
    };
    let flags = "--step 1 --duration 2";
    assert_values(
        &simulate(&sandbox, &chain("time"), flags).exits(0).json()["outputs"]["y"],
        &[0.0, 11.0, 21.0],
    );
    simulate(&sandbox, &chain("last.out"), flags)
        .exits(2)
        .says("stage.yaml:3:")
        .says("algebraic loop: last.code → first.code → last.code");
}

#[test]
fn code_takes_the_turn_of_the_sampled_model_that_it_replaces() {
    let sandbox = sandbox();
    // `b` reads this tick's `a`, and `c` this tick's `b`, but `a` reads the last tick's `c`.
    sandbox.write(
        "loop.yaml",
        "inputs: { r: { range: [1, 2] } }\noutputs: [a.out, b.out, c.out]\nparts:\n  \
         a: { model: hold.yaml, inputs: { u: r + b.out / 2 - c.out / 4 } }\n  \
         b: { model: hold.yaml, inputs: { u: a.out } }\n  c: { model: hold.yaml, inputs: { u: b.out } }",
    );
    let code = |keys: &str| format!("{{ {}, period: 0.2{keys} }}", script("out = u", ""));
    for part in ["a", "b", "c"] {
        replace(&sandbox, &format!("{part}: {}", code(", immediate: true"))).exits(0);
    }
    replace(&sandbox, &format!("b: {}", code(""))).exits(1).says("replaces a sampled model");
}

/// The keys of a process that stands for `hold.yaml`.
fn hold_in_code() -> String {
    format!("{}, period: 0.2, immediate: true", script("out = u", ""))
}

#[test]
fn several_parts_keep_the_turns_of_their_sampled_models() {
    let sandbox = sandbox();
    sandbox.write(
        "nested.yaml",
        "inputs: { u: }\noutputs: { out: h.out }\nparts: { h: { model: hold.yaml } }",
    );
    let both = format!("a: {{ {0} }}, b: {{ {0} }}", hold_in_code());
    for (model, of_b, of_a) in [
        ("hold", "a.out", "r"),
        ("hold", "a.out", "r + b.out / 2"),
        ("nested", "a.out", "r + b.out / 2"),
        ("hold", "delay(a.out, 0.4)", "r + delay(a.out, 0.2) / 2"),
    ] {
        let model = format!(
            "inputs: {{ r: {{ range: [1, 2] }} }}\noutputs: [a.out, b.out, m.out]\nparts:\n  \
             b: {{ model: {model}.yaml, inputs: {{ u: '{of_b}' }} }}\n  m: {{ model: hold.yaml, inputs: {{ u: b.out }} }}\n  \
             a: {{ model: {model}.yaml, inputs: {{ u: '{of_a}' }} }}"
        );
        replace(sandbox.write("loop.yaml", model), &both).exits(0);
    }
}

#[test]
fn a_part_that_waits_for_another_does_not_move_the_rest() {
    let sandbox = sandbox();
    let code =
        |input: &str| format!("{{ {}, outputs: [out], inputs: {{ u: {input} }} }}", hold_in_code());
    let model = format!(
        "outputs: [last.out, m.out, early.out]\nparts:\n  early: {}\n  last: {}\n  \
         m: {{ model: hold.yaml, inputs: {{ u: last.out }} }}\n  first: {}",
        code("m.out"),
        code("first.out"),
        code("1 + time")
    );
    let outputs =
        &simulate(&sandbox, &model, "--step 0.2 --duration 0.6").exits(0).json()["outputs"];
    assert_values(&outputs["last.out"], &[0.0, 1.0, 1.2, 1.4]);
    assert_values(&outputs["m.out"], &[0.0, 0.0, 1.0, 1.2]);
    assert_values(&outputs["early.out"], &[0.0, 0.0, 0.0, 1.0]);
    replace(&sandbox, &format!("m: {{ {} }}", hold_in_code())).exits(0);
}

#[test]
fn a_delay_breaks_a_loop_through_an_immediate_part() {
    let run = |input: &str| {
        let model = format!(
            "outputs: [a.out]\nparts:\n  a: {{ {}, outputs: [out], inputs: {{ u: '{input}' }} }}",
            hold_in_code()
        );
        simulate(&sandbox(), &model, "--step 0.2 --duration 1")
    };
    let result = run("1 + delay(a.out, 0.4) / 2").exits(0).json();
    assert_values(&result["outputs"]["a.out"], &[0.0, 1.0, 1.0, 1.5, 1.5, 1.75]);
    for input in
        ["a.out + delay(a.out, 0.4)", "if(delay(a.out > 0, 0.4), a.out, 1)", "1 + delay(a.out, 0)"]
    {
        run(input).exits(2).says("loop.yaml:3:").says("algebraic loop: a → a");
    }
}

#[test]
fn who_hears_an_action_reads_the_outputs_from_before_it() {
    let sandbox = sandbox();
    let counter = |transitions: &str| {
        format!(
            "states: {{ out: 0 }}\noutputs: [out]\nactions: {{ outputs: [P] }}\ntransitions: [{transitions}]"
        )
    };
    let code = |name: &str, step: &str, action: &str| {
        format!("{name}: {{ {}, period: 0.2, immediate: true }}", script(step, action))
    };
    let source = code("source", "out += 1; actions = [\"P\"]", "");
    sandbox.write(
        "sink.yaml",
        "states: { out: 0 }\noutputs: [out]\nactions: { inputs: [P] }\ntransitions: [{ action: P, reset: { out: out + 1 } }]",
    );
    for shown in ["", "P"] {
        sandbox.write("source.yaml", counter("{ every: 0.2, action: P, reset: { out: out + 1 } }"));
        let model = format!(
            "states: {{ seen: 0 }}\noutputs: [seen, source.out, sink.out, late.out]\nactions: {{ outputs: [{shown}] }}\n\
             transitions: [{{ action: P, reset: {{ seen: source.out }} }}]\nparts:\n  source: {{ model: source.yaml }}\n  \
             sink: {{ model: sink.yaml }}\n  late: {{ model: hold.yaml, inputs: {{ u: sink.out }} }}"
        );
        sandbox.write("loop.yaml", model);
        replace(&sandbox, &source).exits(0);
        // A later turn of the tick reads the answer.
        let sink = code("sink", "", "out += 1");
        replace(&sandbox, &sink).exits(0);
        replace(&sandbox, &format!("{source}, {sink}")).exits(0);
        // It does so too at a tick at which no code is due.
        replace(&sandbox, &sink.replace("period: 0.2", "period: 0.4")).exits(0);

        sandbox.write(
            "source.yaml",
            counter("{ every: 0.2, reset: { out: out + 1 } }, { every: 0.2, action: P }"),
        );
        replace(&sandbox, &source).exits(1);
        let step = "out += 1; actions = [\"P\"]; events = [dict(time=time, outputs=dict(out=out))]";
        replace(&sandbox, &code("source", step, "")).exits(0);
    }
}

#[test]
fn events_inside_a_period_take_effect_at_their_times() {
    let step = "events = [dict(time=time + 0.5, outputs=dict(out=8)), dict(time=time + 2.5, action=\"P\", outputs=dict(out=2))]";
    let model = format!(
        "outputs: [code.out, sum.x]\nactions: {{ outputs: [P] }}\nparts:\n  sum: {{ model: integrator.yaml, inputs: {{ u: code.out }} }}\n  \
         code: {{ {}, outputs: [out], actions: {{ outputs: [P] }}, period: 4 }}",
        script(step, "")
    );
    let result = simulate(&sandbox(), &model, "--step 1 --duration 4").exits(0).json();
    assert_eq!(result["actions"], json!([[2.5, "P"]]));
    // The rows are at 0, 0.5, 1, 2, before and after P, 3 and 4.
    assert_values(&result["outputs"]["code.out"], &[0.0, 8.0, 8.0, 8.0, 2.0, 2.0, 2.0, 0.0]);
    assert_values(&result["outputs"]["sum.x"], &[0.0, 0.0, 4.0, 12.0, 16.0, 16.0, 17.0, 19.0]);
}

#[test]
fn a_plant_s_jumps_between_the_steps_need_not_be_at_the_very_same_time() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP.replace("[0, 10]", "[1.1, 1.9]"));
    sandbox.write(
        "integrator.yaml",
        format!("{INTEGRATOR}\ntransitions: [{{ guard: x >= 0.777, reset: {{ x: 0 }} }}]"),
    );
    let code = |gain: &str| {
        format!(
            "code: {{ {}, period: 0.2, immediate: true }}",
            script(&format!("out = {gain} * u"), "")
        )
    };
    replace(&sandbox, &code("1.00000001")).exits(0);
    replace(&sandbox, &code("1.00001")).exits(1);

    replace(&sandbox, &code("1.00000001"));
    let renamed = sandbox
        .read("c.yaml")
        .replace("loop.yaml, parts", "loop.yaml, names: { sum.x: { scale: 1 } }, parts");
    sandbox.write("c.yaml", renamed).run("campaign c.yaml").exits(0);
}

#[test]
fn actions_go_to_a_part_and_come_from_it() {
    let sandbox = sandbox();
    sandbox.write(
        "counter.yaml",
        "parameters: { most: { range: [2, 3], type: integer } }\nstates: { out: 0 }\noutputs: [out]\n\
         actions: { inputs: [PUSH, DRIP], outputs: [FULL, EMPTIED] }\ntransitions:\n\
         - { action: PUSH, reset: { out: out + 2 } }\n- { action: DRIP, reset: { out: out + 1 } }\n\
         - { every: 0.2, action: FULL, guard: out >= most, reset: { out: 0 } }\n\
         - { every: 0.2, action: EMPTIED, guard: out == 0 }",
    );
    // DRIP comes between the steps, and EMPTIED stays among the parts.
    sandbox.write(
        "loop.yaml",
        "states: { clock: 0, idle: 0 }\noutputs: [count.out, sum.x, idle]\nactions: { inputs: [PUSH], outputs: [FULL] }\n\
         modes: { run: { flow: { clock: 1 } } }\ntransitions:\n\
         - { action: DRIP, guard: clock >= 0.437, reset: { clock: 0 } }\n- { action: EMPTIED, reset: { idle: idle + 1 } }\n\
         parts:\n  count: { model: counter.yaml }\n  sum: { model: integrator.yaml, inputs: { u: count.out } }",
    );
    let code = |drip: u32, full: &str| {
        let step = format!(
            "actions = [\"{full}\"] * (out >= most); out *= out < most; actions += [\"EMPTIED\"] * (out == 0)"
        );
        let action = format!("out += 2 if action == \"PUSH\" else {drip}");
        format!("count: {{ {}, period: 0.2, immediate: true }}", script(&step, &action))
    };
    replace(&sandbox, &code(1, "FULL")).exits(0);
    replace(&sandbox, &code(2, "FULL")).exits(1);
    replace(&sandbox, &code(1, "FULLL")).exits(1).says("did you mean `FULL`");
}

#[test]
fn a_part_s_tick_may_meet_a_deadline_of_the_model() {
    let run = |period: f64, immediate: bool| {
        let model = format!(
            "states: {{ c: 0 }}\noutputs: [c]\nmodes: {{ run: {{ flow: {{ c: 1 }}, invariant: c <= 0.5 }} }}\n\
             transitions: [{{ action: BEAT, reset: {{ c: 0 }} }}]\n\
             parts: {{ code: {{ {}, period: {period}, immediate: {immediate}, actions: {{ outputs: [BEAT] }} }} }}",
            script("actions = [\"BEAT\"]", "")
        );
        simulate(&sandbox(), &model, "--step 0.25 --duration 2")
    };
    run(0.5, true).exits(0);
    run(0.5, false).exits(0);
    run(0.75, true).exits(2).says("time lock at t = 0.5");
}

#[test]
fn parts_that_answer_one_another_for_ever_are_stopped() {
    let part = |hears: &str, says: &str| {
        let answer = format!("actions = [\"{says}\"]");
        format!(
            "{{ {}, immediate: true, actions: {{ inputs: [{hears}], outputs: [{says}] }} }}",
            script(&answer, &answer)
        )
    };
    let model = format!(
        "outputs: {{ y: 0 }}\nparts:\n  a: {}\n  b: {}",
        part("PONG", "PING"),
        part("PING", "PONG")
    );
    simulate(&sandbox(), &model, "--step 1 --duration 1").exits(2).says("Zeno behaviour");
}

const SIMPLE_LOOP: &str = "inputs: { u: { range: [0, 10] } }\noutputs: [sum.x]\nparts:\n  code: { model: hold.yaml }\n  \
                           sum: { model: integrator.yaml, inputs: { u: code.out } }";

#[test]
fn a_fault_names_its_part_and_is_shrunk() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP);
    let code = |keys: String| {
        replace(&sandbox, &format!("code: {{ {keys}, period: 0.2, immediate: true }}"))
    };
    let failure = code(script("out = u; assert u < 5", ""))
        .says("in the part `code`")
        .says("AssertionError")
        .fails("crash");
    assert_eq!(failure["time"], json!(0.1), "{failure}");
    code("command: [python3, -S, missing.py]".into())
        .exits(3)
        .says("would not start: in the part `code`");
    code("command: [python3], build: [cc, nothing.c]".into())
        .exits(3)
        .says("the build of the part `code` failed");
}

#[test]
fn wrong_keys_are_refused_at_their_place() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP);
    for (part, words) in [
        (
            "code: { command: [x], period: 0.25 }",
            "sut.parts.code.period: the period (0.25) must be a multiple of the step (0.1)",
        ),
        ("code: { command: [x], period: 0 }", "must be a multiple"),
        ("code: { command: [x], period: 1e300 }", "the limit is"),
        ("cod: { command: [x] }", "sut.parts.cod: unknown part `cod`"),
        ("code: { batch: [x, '{output}'] }", "cannot be in a loop"),
        ("code: { command: [x], isolate: false }", "sut.parts.code.isolate: this key is only for"),
        ("code: { command: [x], model: hold.yaml }", "give exactly one of"),
        ("code: { model: hold.yaml, period: 0.2 }", "other keys need one of"),
        ("code: { command: [x], names: { v: w } }", "sut.parts.code.names.v: unknown name"),
    ] {
        replace(&sandbox, part).exits(2).says("c.yaml:2:").says(words);
    }
    for (keys, words) in [
        ("command: [x]", "parts.code: the key `outputs` is missing"),
        ("command: [x], outputs: ['y[1]']", "is not a name that an expression can read"),
        ("command: [x], outputs: [out], perod: 1", "did you mean `period`?"),
        ("library: x.so, outputs: [out]", "paths are relative to this model"),
    ] {
        let model = format!("outputs: {{ y: 0 }}\nparts: {{ code: {{ {keys} }} }}");
        simulate(&sandbox, &model, "--step 1 --duration 1")
            .exits(2)
            .says("loop.yaml:2:")
            .says(words);
    }
}

#[test]
fn a_loop_may_be_the_specification_and_its_digest_covers_its_parts() {
    let sandbox = sandbox();
    let keys =
        script("out = u", "") + ", outputs: [out], inputs: { u: u }, period: 0.2, immediate: true";
    sandbox.write("loop.yaml", SIMPLE_LOOP.replace("model: hold.yaml", &keys));
    replace(&sandbox, "code: { model: hold.yaml }").exits(0);
    replace(&sandbox, &format!("code: {{ {} }}", script("out = u", ""))).exits(0);
    replace(&sandbox, &format!("code: {{ {} }}", script("out = 1.01 * u", ""))).exits(1);
    replace(&sandbox, "").exits(0);
    sandbox.run("mutate c.yaml").exits(2).says("`code` is not one");
    sandbox.run("campaign c.yaml --shard 1/2 --out a").exits(0);
    sandbox
        .write("part.py", format!("{SCRIPT}\n"))
        .run("campaign c.yaml --shard 2/2 --out b")
        .exits(0);
    sandbox.run("merge a b --out all").exits(2).says("different campaigns");
}

#[test]
fn an_fmu_in_a_model_file_declares_its_own_signals() {
    let sandbox = sandbox();
    // The room starts at 5 degrees, and is heated towards 20 until OFF comes at 18.1.
    let model = "outputs: [room.y]\nactions: { inputs: [ON], outputs: [OFF] }\nparts:\n  room:\n    \
                 fmu: campaigns/systems/thermostat_fmu\n    \
                 build: [cc, -shared, -fPIC, campaigns/systems/thermostat_fmu.c, -lm, -o, \
                 'campaigns/systems/thermostat_fmu/binaries/{platform}/thermostat.{dll}']\n    \
                 isolate: false\n    actions: { inputs: [ON], outputs: [OFF] }\n    \
                 names: { y: { name: room, offset: -273.15 }, ON: { pulse: button }, OFF: { falling: heater } }";
    let result = simulate(&sandbox, model, "--step 0.5 --duration 3").exits(0).json();
    crate::sandbox::assert_near(
        &result["outputs"]["room.y"][2],
        20.0 - 15.0 * (-1.0_f64).exp(),
        0.01,
    );
    // ln(15 / 1.9) is 2.07.
    assert_eq!(result["actions"], json!([[2.5, "OFF"]]));
}

/// Its output is its input times a gain. It panics at an input above a limit.
struct Gain(f64, f64);

impl Sut for Gain {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        io.set("out", 0.0);
        Ok(())
    }

    fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
        assert!(io.input("u") <= self.1, "too much");
        io.set("out", self.0 * io.input("u"));
        Ok(())
    }
}

#[test]
fn rust_code_replaces_a_part() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP);
    replace(&sandbox, "code: { period: 0.2, immediate: true }").exits(2);
    let campaign = || Campaign::load(sandbox.path("c.yaml")).unwrap();
    let failure = |gain, limit| {
        campaign().part("code", move || Gain(gain, limit)).run().unwrap().failures.pop()
    };
    assert!(failure(1.0, 10.0).is_none());
    assert_eq!(failure(1.01, 10.0).unwrap().kind, FailureKind::Value);
    assert!(format!("{:?}", failure(1.0, 5.0).unwrap()).contains("in the part `code`: panicked"));
    assert!(format!("{:?}", failure(f64::NAN, 10.0).unwrap()).contains("the part `code` gave NaN"));
    let error = campaign().part("code", || Gain(1.0, 10.0)).part("cod", || Gain(1.0, 10.0)).run();
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Input);
}
