//! Specifications that leave choices open. Expected times are closed forms of the thermostat.

use crate::sandbox::{Ran, Sandbox, assert_near};

const BOUNDS: &str = "tau: 0.1, epsilon: 0.5, duration: 10";
pub const MAY: &str = "action: OFF, guard: x >= 18, urgent: false";
const HIDDEN: &str = "guard: x >= 18, urgent: false";

/// The paper's model. `switch` has the keys of the transition to cooling, which is due at `deadline` degrees.
pub fn thermostat(switch: &str, deadline: f64) -> String {
    format!(
        "states: {{ x: 5 }}\noutputs: {{ y: x }}\nactions: {{ inputs: [ON], outputs: [OFF] }}\n\
         modes: {{ heating: {{ flow: {{ x: 20 - x }}, invariant: x <= {deadline} }}, cooling: {{ flow: {{ x: -x }} }} }}\n\
         transitions:\n- {{ from: heating, to: cooling, {switch} }}\n\
         - {{ from: cooling, to: heating, action: ON, guard: x <= 2 }}"
    )
}

/// A SUT takes ON at any temperature.
pub fn switching(switch: &str) -> String {
    thermostat(switch, 99.0).replace(", guard: x <= 2", "")
}

pub fn off_at(level: f64) -> String {
    switching(&format!("action: OFF, guard: x >= {level}"))
}

/// The temperature so long after it passes a level.
fn later(level: f64, time: f64) -> f64 {
    20.0 - (20.0 - level) * (-time).exp()
}

fn run(spec: &str, sut: &str, more: &str) -> Ran {
    Sandbox::new().models(spec, sut, &format!("{BOUNDS}{more}"), "search: { tests: 40, seed: 1 }")
}

#[test]
fn off_may_come_at_any_time_from_18_degrees_on() {
    let spec = thermostat(MAY, 20.0);
    for level in [18.0, 19.9, later(18.0, -0.05)] {
        run(&spec, &off_at(level), "").exits(0);
    }
    // It need never come, but then no test can send the only input.
    run(&spec, &off_at(25.0), "").exits(3).says("no test had any input at all");
    let failure = run(&spec, &off_at(17.0), "").fails("unexpected-action");
    assert_near(&failure["time"], 5.0_f64.ln(), 1e-6);
}

#[test]
fn an_invariant_is_a_deadline() {
    let spec = thermostat(MAY, 19.0);
    run(&spec, &off_at(later(19.0, 0.05)), "").exits(0);
    let failure = run(&spec, &off_at(later(19.0, 0.9)), "").fails("missing-action");
    assert_near(&failure["time"], 15.0_f64.ln(), 1e-6);
}

#[test]
fn a_silent_switch_fails_only_where_actions_are_judged() {
    let spec = thermostat(MAY, 19.0);
    let sut = switching("guard: x >= 18.5");
    run(&spec, &sut, "").exits(1);
    run(&spec, &sut, ", relation: hconf").exits(0);
    run(&spec, &switching("guard: x >= 16"), ", relation: hconf").fails("value");
}

#[test]
fn a_hidden_switch_is_found_from_the_signals() {
    let spec = thermostat(HIDDEN, 20.0);
    run(&spec, &switching("guard: x >= 18.7"), "").exits(0);
    run(&spec, &switching("guard: x >= 16"), "").fails("value");
}

/// The builtin shows no jump in its rows, so the time of each switch must be searched for.
#[test]
fn many_cycles_of_a_sampled_controller_have_a_witness() {
    let sandbox = Sandbox::new();
    let campaign = sandbox
        .read("campaigns/thermostat.yaml")
        .replace("duration: 10", "duration: 300\n  relation: hconf")
        .replace("max_count: 8", "max_count: 100");
    sandbox
        .write("campaigns/long.yaml", campaign)
        .run("campaign campaigns/long.yaml --tests 6")
        .exits(0);
}

/// The wait starts at a hidden time, and shows only when it ends.
#[test]
fn a_choice_that_shows_much_later_is_found() {
    let timer = |start: &str| {
        format!(
            "states: {{ c: 0, x: 0 }}\noutputs: [x]\nactions: {{ outputs: [GO] }}\n\
             modes: {{ idle: {{ invariant: time <= 3 }}, wait: {{ flow: {{ c: 1 }} }}, run: {{ flow: {{ x: 10 }} }} }}\n\
             transitions: [{{ from: idle, to: wait, {start} }}, {{ from: wait, to: run, action: GO, guard: c >= 4 }}]"
        )
    };
    let spec = timer("guard: time >= 1, urgent: false");
    let direct = |at: f64| timer("guard: time >= 0").replace("c >= 4", &format!("c >= {at}"));
    for (at, status) in [(4.95, 0), (5.0, 0), (6.237, 0), (7.05, 0), (4.8, 1), (7.2, 1)] {
        Sandbox::new().models(&spec, &direct(at), BOUNDS, "search: { tests: 1 }").exits(status);
    }
}

/// A SUT with one mode, whose only jumps are those that it shows.
fn ticking(outputs: &str, transition: &str) -> String {
    format!(
        "inputs: {{ u: {{ range: [0, 10] }} }}\nstates: {{ c: 0, o: 0 }}\noutputs: {outputs}\nactions: {{ outputs: [T] }}\n\
         modes: {{ m: {{ flow: {{ c: 1 }} }} }}\ntransitions: [{{ action: T, {transition} }}]"
    )
}

/// Waits for up to 1 s, takes a value unseen, and shows it 1 s later.
fn delaying(value: &str) -> String {
    format!(
        "inputs: {{ u: {{ range: [0, 10] }} }}\nstates: {{ c: 0, k: 0, held: 0, o: 0 }}\noutputs: [o]\nactions: {{ outputs: [T] }}\n\
         modes: {{ a: {{ flow: {{ c: 1 }}, invariant: c <= 1 }}, b: {{ flow: {{ k: 1 }} }} }}\n\
         transitions:\n- {{ from: a, to: b, urgent: false, reset: {{ k: 0, held: '{value}' }} }}\n\
         - {{ from: b, to: a, action: T, guard: k >= 1, reset: {{ c: 0, o: held }} }}"
    )
}

#[test]
fn a_hidden_timer_is_found_in_every_cycle_however_small_tau_is() {
    for (period, tau, status) in
        [(1.15, 0.1, 0), (1.82, 0.02, 0), (1.4337, 0.0001, 0), (2.3, 0.1, 1)]
    {
        let sut = ticking("[o]", &format!("guard: c >= {period}, reset: {{ c: 0 }}"));
        let bounds = format!("tau: {tau}, epsilon: 0.01, duration: 10");
        Sandbox::new().models(&delaying("0"), &sut, &bounds, "search: { tests: 1 }").exits(status);
    }
}

#[test]
fn a_value_that_is_taken_in_just_one_step_is_found() {
    let spec = delaying("abs(c - 0.37) < 0.004")
        .replace("k >= 1", "time >= 2")
        .replace("c: 0, o: held", "c: -9, o: held")
        .replace("urgent: false", "urgent: false, guard: c >= 0");
    for (shown, status) in [(1, 0), (2, 1)] {
        let sut = ticking("[o]", &format!("guard: c >= 2, reset: {{ c: -9, o: {shown} }}"));
        Sandbox::new()
            .models(&spec, &sut, "tau: 0.8, epsilon: 0.1, duration: 3", "search: { tests: 1 }")
            .exits(status);
    }
}

/// Each bit of a number is chosen unseen.
fn choosing(bits: u32) -> String {
    let bit = |bit: u8| {
        format!(
            "- {{ guard: c >= 0.1 && k < {bits}, urgent: false, reset: {{ n: 2 * n + {bit}, k: k + 1, c: 0 }} }}"
        )
    };
    format!(
        "inputs: {{ u: {{ range: [0, 10] }} }}\nstates: {{ c: 0, k: 0, n: 0, o: 0 }}\noutputs: [o]\nactions: {{ outputs: [T] }}\n\
         modes: {{ m: {{ flow: {{ c: 1 }}, invariant: c <= 0.1 || k == {bits} }} }}\ntransitions:\n{}\n{}\n\
         - {{ action: T, guard: time >= 2 && o == 0, reset: {{ o: n + 1 }} }}",
        bit(0),
        bit(1)
    )
}

#[test]
fn the_search_grows_to_hold_many_branches_and_says_when_it_cannot() {
    let run = |bits: u32, number: f64, search: &str| {
        let spec = choosing(bits);
        let sut = ticking("[o]", &format!("guard: c >= 2, reset: {{ c: -9, o: {number} }}"));
        let more = format!("search: {{ tests: 1, {search} }}\nshrink: {{ runs: 0 }}");
        Sandbox::new().models(&spec, &sut, "tau: 0.02, epsilon: 0.1, duration: 2.5", &more)
    };
    let is_cut_off =
        |ran: Ran| ran.exits(1).json()["notes"].to_string().contains("search.candidates");
    run(10, 694.0, "").exits(0);
    assert!(is_cut_off(run(10, 694.0, "candidates: 60")));
    assert!(!is_cut_off(run(8, 173.5, "")));
    run(13, 5_555.0, "candidates: 10000").exits(0);
}

/// The least search also convicts 694, which the specification allows.
#[test]
fn shrinking_does_not_trade_a_failure_for_a_missed_witness() {
    let sandbox = Sandbox::new();
    let sut = ticking("[o]", "guard: c >= 2, reset: { c: -9, o: 'if(u > 7.3, 693.5, 694)' }");
    let more = "search: { tests: 20, seed: 1, strategy: random, candidates: 900 }\n\
                generate: { signals: { u: { points: 1 } } }";
    let ran = sandbox.models(&choosing(10), &sut, "tau: 0.02, epsilon: 0.1, duration: 2.5", more);
    ran.says("cut off").fails("value");
    let case = sandbox.read("out/failures/1/case.yaml");
    assert!(case.contains("[[0, 8]]"), "{case}");
}

#[test]
fn every_branch_is_tried() {
    let model = |transitions: &str| {
        format!(
            "states: {{ x: 0 }}\noutputs: [x]\nactions: {{ outputs: [GO] }}\n\
             modes: {{ idle: , up: {{ flow: {{ x: 1 }} }}, down: {{ flow: {{ x: -1 }} }}, away: {{ flow: {{ x: 3 }} }} }}\ntransitions: [{transitions}]"
        )
    };
    let to = |mode: &str, rest: &str| format!("{{ from: idle, to: {mode}, action: GO, {rest} }}");
    let spec = model(&["up", "down"].map(|mode| to(mode, "urgent: false")).join(", "));
    for (mode, status) in [("up", 0), ("down", 0), ("away", 1)] {
        run(&spec, &model(&to(mode, "guard: time >= 2")), "").exits(status);
    }
}

#[test]
fn in_the_other_direction_the_sut_must_have_every_run() {
    let narrow = thermostat(MAY, 19.0);
    let wide = thermostat(&MAY.replace("18", "17"), 19.5);
    run(&narrow, &wide, ", direction: spec-in-sut").exits(0);
    run(&wide, &narrow, ", direction: spec-in-sut").exits(1);
    run(&narrow, &off_at(18.0), ", direction: spec-in-sut").exits(1);
    run(&off_at(18.0), &off_at(18.0), ", direction: spec-in-sut").exits(0);
}

#[test]
fn a_sut_s_random_choices_are_saved_shrunk_and_replayed() {
    let sandbox = Sandbox::new();
    sandbox.models(&thermostat(MAY, 19.0), &thermostat(MAY, 20.0), BOUNDS, "").exits(0);
    sandbox
        .write("c.yaml", sandbox.read("c.yaml").replace("sut.yaml", "sut.yaml, choices: random"));
    sandbox.run("campaign c.yaml --json").fails("missing-action");
    // The deadline is ln 2 after the guard, and the shrunk case misses it by 2 τ: 0.893 or more.
    let case = sandbox.read("out/failures/1/case.yaml");
    assert!(case.contains("choices: [0.9]"), "{case}");
    sandbox.run("replay c.yaml out/failures/1/case.yaml --json").fails("missing-action");
}

/// The code switches inside its steps, and shows only its outputs at their ends.
#[test]
fn a_correct_stepped_system_has_a_deviation_near_0() {
    let spec = "inputs: { load: { range: [0.2, 0.8] } }\nstates: { i: 1 }\noutputs: [i]\nmodes:\n  \
        up: { flow: { i: 10 * (1 - load) }, invariant: i <= 1.2 }\n  dn: { flow: { i: -10 * load }, invariant: i >= 0.8 }\n\
        transitions:\n- { from: up, to: dn, guard: i >= 1.1, urgent: false }\n- { from: dn, to: up, guard: i <= 0.9, urgent: false }";
    let code = "import json, sys
for line in sys.stdin:
    request = json.loads(line)
    if request['op'] == 'reset':
        i, up = 1.0, True
    else:
        for _ in range(10):
            i += request['dt'] * (up - request['inputs']['load'])
            up = i <= 0.85 or (up and i < 1.15)
    print(json.dumps({'outputs': {'i': i}}), flush=True)";
    let campaign = "spec: { model: spec.yaml }\nsut: { command: [python3, sut.py] }\nstep: 0.01\n\
        conformance: { tau: 0.01, epsilon: 0.03, duration: 4 }\nsearch: { tests: 6, seed: 1 }";
    let sandbox = Sandbox::new();
    sandbox.write("spec.yaml", spec).write("sut.py", code).write("c.yaml", campaign);
    let report = sandbox.run("campaign c.yaml --json").exits(0).json();
    assert_near(&report["deviation"], 0.0, 1e-3);
}
