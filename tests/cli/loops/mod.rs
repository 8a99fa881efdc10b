//! Loops with parts that are not models. This file has what their tests share.

mod campaigns;
mod events;
mod order;

use serde_json::Value;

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
const SIMPLE_LOOP: &str = "inputs: { u: { range: [0, 10] } }\noutputs: [sum.x]\nparts:\n  code: { model: hold.yaml }\n  \
                           sum: { model: integrator.yaml, inputs: { u: code.out } }";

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
