//! When each part of a loop runs, and which values it reads.

use super::{SCRIPT, assert_values, replace, sandbox, script, simulate};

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
