//! Events and actions that pass between the parts of a loop.

use serde_json::json;

use super::{INTEGRATOR, SIMPLE_LOOP, assert_values, replace, sandbox, script, simulate};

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
