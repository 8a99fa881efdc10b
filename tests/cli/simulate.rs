//! `simulate`, against closed forms.

use crate::sandbox::{Ran, Sandbox, assert_near};

const THERMOSTAT: &str = "simulate campaigns/models/thermostat.yaml";
const COUNTER: &str = "inputs: { u: { range: [0, 5] } }\nstates: { x: 0 }\noutputs: [x]\nactions: { inputs: [CLEAR] }\n\
                       modes: { run: { flow: { x: u } } }\ntransitions: [{ action: CLEAR, guard: x > 0, reset: { x: 0 } }]";

/// The rows, with their numbers rounded to six decimals.
fn rows(ran: &Ran) -> Vec<String> {
    let cell = |cell: &str| {
        cell.parse()
            .map_or(cell.to_owned(), |number: f64| ((number * 1e6).round() / 1e6).to_string())
    };
    ran.stdout.lines().map(|line| line.split(',').map(cell).collect::<Vec<_>>().join(",")).collect()
}

#[test]
fn there_is_a_row_at_each_step_and_two_at_each_transition() {
    let ran = Sandbox::new().run(&format!("{THERMOSTAT} --duration 2.5 --step 2")).exits(0);
    // 20 - 15 exp(-2), ln 7.5, and 135 exp(-2.5).
    assert_eq!(
        rows(&ran),
        [
            "time,y,action",
            "0,5,",
            "2,17.969971,",
            "2.014903,18,",
            "2.014903,18,OFF",
            "2.5,11.081475,"
        ]
    );
}

#[test]
fn a_guard_of_two_milliseconds_is_found_with_a_step_of_ten_seconds() {
    let model = "states: { x: 0 }\noutputs: [x]\nactions: { outputs: [HIT] }\nmodes: { a: { flow: { x: 1 } }, b: }\n\
                 transitions: [{ from: a, to: b, action: HIT, guard: 4.999 < x && x < 5.001 }]";
    let ran = Sandbox::new()
        .write("m.yaml", model)
        .run("simulate m.yaml --duration 10 --step 10 --json")
        .exits(0);
    assert_near(&ran.json()["actions"][0][0], 4.999, 1e-9);
}

#[test]
fn a_case_acts_at_step_boundaries_and_an_input_file_at_its_own_times() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.yaml", COUNTER)
        .write("u.csv", "time,u,action\n0,0,\n0.5,2,\n1.25,2,CLEAR\n3,2,");
    sandbox.write("case.yaml", "duration: 3\nsignals: { u: { points: [[0, 0], [0.5, 2]] } }\nactions: [[0, CLEAR], [1.25, CLEAR]]");
    let exact = sandbox.run("simulate m.yaml --step 1 --input u.csv").exits(0);
    assert_eq!(
        rows(&exact)[1..],
        ["0,0,", "1,1,", "1.25,1.5,", "1.25,0,CLEAR", "2,1.5,", "3,3.5,"]
    );
    let stepped = sandbox
        .run("simulate m.yaml --step 1 --case case.yaml")
        .exits(0)
        .says("ignored: CLEAR at 0\n");
    assert_eq!(rows(&stepped)[1..], ["0,0,", "1,0,", "2,2,", "2,0,CLEAR", "3,2,"]);
    sandbox
        .write("u.csv", "time,v\n0,1")
        .run("simulate m.yaml --step 1 --input u.csv")
        .exits(2)
        .says("unknown input `v`");
}

#[test]
fn an_input_that_its_file_leaves_nominal_gets_a_warning() {
    let run = |table: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("m.yaml", COUNTER).write("u.csv", table);
        sandbox.run("simulate m.yaml --step 1 --input u.csv").exits(0)
    };
    run("time,u\n2,1\n3,1").says("nominal until the first row, at t = 2");
    run("time,u\n0,\n3,").says("no values for u");
    assert_eq!(run("time,u\n0,1\n3,").stderr, "");
}

#[test]
fn choices_are_resolved_as_asked() {
    let off = |flags: &str| {
        Sandbox::new()
            .run(&format!("{THERMOSTAT} --duration 10 --step 1 --json {flags}"))
            .exits(0)
            .json()["actions"][0][0]
            .as_f64()
    };
    assert_eq!(off("--choices latest"), None);
    let times: Vec<_> =
        (1..=6).filter_map(|seed| off(&format!("--choices random --seed {seed}"))).collect();
    assert!(
        times.iter().all(|&time| time > 2.0149) && times.iter().any(|&time| time > 2.1),
        "{times:?}"
    );
    assert_eq!(off("--choices random --seed 1"), off("--choices random --seed 1"));
}

#[test]
fn a_run_that_halts_is_printed_as_far_as_it_got() {
    let model =
        "states: { x: 0 }\noutputs: [x]\nmodes: { rising: { flow: { x: 2 }, invariant: x <= 3 } }";
    let ran =
        Sandbox::new().write("m.yaml", model).run("simulate m.yaml --duration 9 --step 1").exits(2);
    assert_eq!(rows(&ran), ["time,x", "0,0", "1,2"]);
    ran.says("error: m.yaml: time lock at t = 1.5 in mode rising with x = 3");
}

/// y[k + 1] = y[k] + u[k − 1], with u[k] = (1 − y[k]) / 4. The row at time t shows k = t − 1.
#[test]
fn transfer_functions_and_delays_close_a_loop_across_parts() {
    let plant = "inputs: { u: }\noutputs: [y]\n\
                 transfer: { y: { input: 'delay(u, 1)', numerator: [0, 1], denominator: [1, -1], every: 1 } }";
    let control = "inputs: { e: }\noutputs: [u]\n\
                   transfer: { u: { input: e, numerator: [1], denominator: [4], every: 1 } }";
    let whole = "parts: { c: { model: c.yaml, inputs: { e: 1 - p.y } }, p: { model: p.yaml } }\noutputs: { y: p.y }";
    let sandbox = Sandbox::new();
    sandbox.write("p.yaml", plant).write("c.yaml", control).write("m.yaml", whole);
    let run = sandbox.run("simulate m.yaml --duration 6 --step 1 --json").exits(0).json();
    assert_eq!(run["outputs"]["y"], serde_json::json!([0.0, 0.0, 0.0, 0.25, 0.5, 0.6875, 0.8125]));
}
