//! What a margin accepts, and what it must not hide.

use crate::sandbox::{ROOT, Sandbox};

const AUTO: &str = "tau: 0.1, epsilon: 0.2, duration: 10, margin: auto";

/// x peaks at 1 exactly, at t = 1, in every test. A timer then sends DONE.
fn graze(threshold: f64, done_at: f64, drift: f64) -> String {
    format!(
        "states: {{ x: 0, y: 0 }}\noutputs: [x, y]\nactions: {{ outputs: [PEAK, DONE] }}\n\
         modes: {{ a: &flow {{ flow: {{ x: (2 - 2 * time) * (time < 2), y: {drift} }} }}, b: *flow, c: *flow }}\n\
         transitions:\n\
         - {{ from: a, to: b, action: PEAK, guard: x >= {threshold} }}\n\
         - {{ from: [a, b], to: c, action: DONE, guard: time >= {done_at} }}"
    )
}

#[test]
fn a_plain_fault_after_a_marginal_one_is_found() {
    let sandbox = Sandbox::new();
    let spec = graze(0.9999, 7.0, 0.0);
    let report = sandbox.models(&spec, &graze(1.0001, 7.0, 0.0), AUTO, "").exits(0).json();
    assert_eq!((&report["marginal_tests"], &report["judged"]), (&20.into(), &1.0.into()));
    sandbox.run("campaign c.yaml").says("many tests pass only by the margin");
    for conformance in [AUTO, "tau: 0.1, epsilon: 0.2, duration: 10"] {
        let late = sandbox
            .models(&spec, &graze(1.0001, 8.0, 0.0), conformance, "")
            .fails("missing-action");
        assert!(late["action"] == "DONE" && late["marginal"].is_null(), "{late:#}");
        let drift =
            sandbox.models(&spec, &graze(1.0001, 7.0, 0.03), conformance, "").fails("value");
        assert!(drift["signal"] == "y" && drift["marginal"].is_null(), "{drift:#}");
    }
}

#[test]
fn a_threshold_beyond_the_margin_is_found() {
    let lag = |threshold: f64| {
        format!(
            "inputs: {{ u: {{ range: [0, 10] }} }}\nstates: {{ x: 0 }}\noutputs: [x]\nactions: {{ outputs: [TRIP] }}\n\
             modes: {{ run: {{ flow: {{ x: u - x }} }}, tripped: }}\n\
             transitions: [{{ from: run, to: tripped, action: TRIP, guard: x >= {threshold} }}]"
        )
    };
    let conformance = "tau: 0.5, epsilon: 0.5, duration: 10, margin: { x: 0.01 }";
    let search = "search: { tests: 600, seed: 1 }";
    Sandbox::new().models(&lag(8.0), &lag(8.002), conformance, search).exits(0);
    Sandbox::new().models(&lag(8.0), &lag(8.015), conformance, search).exits(1);
}

#[test]
fn nudges_do_not_add_up_to_more_than_the_margin() {
    // x = 10 (1 − exp(−t)) ends at 9.975, so without a trip it passes the threshold by 0.275.
    let lag = |threshold: f64| {
        format!(
            "states: {{ x: 0 }}\noutputs: {{ y: x, off: in(tripped) }}\n\
             modes: {{ run: {{ flow: {{ x: 10 - x }} }}, tripped: {{ flow: {{ x: -x }} }} }}\n\
             transitions: [{{ from: run, to: tripped, guard: x >= {threshold} }}]"
        )
    };
    for (margin, status) in [(0.15, 1), (0.5, 0)] {
        let conformance = format!("tau: 0.25, epsilon: 1, duration: 6, margin: {{ x: {margin} }}");
        Sandbox::new()
            .models(&lag(9.7), &lag(11.0), &conformance, "search: { tests: 1 }")
            .exits(status);
    }
}

#[test]
fn an_inputs_value_has_no_margin() {
    let alarm = |threshold: f64| {
        format!(
            "inputs: {{ u: {{ range: [0, 100] }} }}\noutputs: {{ alarm: in(tripped) }}\nmodes: {{ normal: , tripped: }}\n\
             transitions: [{{ from: normal, to: tripped, guard: u > {threshold} }}]"
        )
    };
    Sandbox::new()
        .models(&alarm(60.0), &alarm(60.003), AUTO, "search: { tests: 500, seed: 1 }")
        .fails("value");
}

#[test]
fn a_nudge_neither_leaps_a_guard_nor_changes_a_count() {
    let counter = |guard: &str| {
        format!(
            "states: {{ c: 0, n: 0, x: 0 }}\noutputs: [x]\nactions: {{ outputs: [FULL] }}\n\
             modes: {{ counting: &flow {{ flow: {{ c: 1, x: 3 - x }} }}, full: *flow }}\n\
             transitions:\n\
             - {{ from: counting, to: full, action: FULL, guard: {guard} }}\n\
             - {{ guard: c >= 1, reset: {{ c: 0, n: n + 1 }} }}"
        )
    };
    for (right, wrong) in [("n >= 3", "n > 3"), ("x == 2", "x < 0"), ("c == 0.5", "c < 0")] {
        Sandbox::new().models(&counter(right), &counter(wrong), AUTO, "").fails("missing-action");
    }
}

/// It sends HELD once the pin has been high for as many steps as its argument says.
const DEBOUNCER: &str = r#"
import json, sys
for line in sys.stdin:
    request = json.loads(line)
    held = held + 1 if request["op"] == "step" and request["inputs"]["pin"] else 0
    print(json.dumps({"outputs": {}, "actions": ["HELD"] * (held == int(sys.argv[1]))}), flush=True)
"#;

#[test]
fn the_margin_of_time_serves_a_reference_that_is_no_model() {
    let sandbox = Sandbox::new();
    sandbox.write("debounce.py", DEBOUNCER);
    let campaign = |steps: u32, margin: &str| {
        let text = format!(
            "spec: {{ command: [python3, debounce.py, '10'] }}\nsut: {{ command: [python3, debounce.py, '{steps}'] }}\n\
             interface: {{ inputs: {{ pin: {{ type: boolean }} }}, actions: {{ outputs: [HELD] }} }}\nstep: 0.01\n\
             conformance: {{ tau: 0.1, duration: 0.6{margin} }}\nsearch: {{ tests: 150, seed: 1 }}"
        );
        sandbox.write("c.yaml", text).run("campaign c.yaml --json")
    };
    assert!(campaign(11, "").fails("missing-action")["marginal"]["margin"]["time"] == 0.01);
    campaign(11, ", margin: auto").exits(0);
    assert!(campaign(16, ", margin: auto").fails("missing-action")["marginal"].is_null());
}

#[test]
fn a_specification_with_choices_has_a_margin_too() {
    let with_choice =
        |threshold| graze(threshold, 7.0, 0.0).replace("time >= 7 }", "time >= 7, urgent: false }");
    let sandbox = Sandbox::new();
    let report =
        sandbox.models(&with_choice(0.9999), &graze(1.0001, 8.0, 0.0), AUTO, "").exits(0).json();
    assert_eq!((&report["marginal_tests"], &report["judged"]), (&20.into(), &1.0.into()));
}

#[test]
fn a_wrong_margin_is_refused_with_its_place() {
    let model = graze(0.5, 7.0, 0.0);
    let refused = |margin: &str| {
        Sandbox::new()
            .models(&model, &model, &format!("tau: 0.1, epsilon: 0.2, duration: 10, {margin}"), "")
            .exits(2)
    };
    refused("margin: { z: 0.1 }").says("c.yaml:4:").says("unknown state `z`");
    refused("margin: { time: -1 }").says("0 or more");
    refused("margin: 0.1").says("conformance.margin");
    refused("margin: auto, relation: hioco").says("no margin under `hioco`");
}

/// The campaigns of `tests/data/sampled` whose names start so, each with `margin: auto`.
fn sampled_campaigns(sandbox: &Sandbox, prefix: &str) -> Vec<String> {
    let files =
        walkdir::WalkDir::new(format!("{ROOT}/tests/data/sampled")).sort_by_file_name().into_iter();
    let files = files
        .map(Result::unwrap)
        .filter(|file| file.file_name().to_string_lossy().starts_with(prefix));
    // A command line would lose the backslashes of Windows.
    let paths: Vec<String> = files
        .map(|file| file.path().strip_prefix(ROOT).unwrap().to_str().unwrap().replace('\\', "/"))
        .collect();
    for path in &paths {
        sandbox.write(
            path,
            sandbox.read(path).replace("conformance:\n", "conformance:\n  margin: auto\n"),
        );
    }
    assert!(paths.len() >= 12);
    paths
}

#[test]
fn a_float_s_rounding_and_a_tie_before_a_long_burst_are_marginal() {
    let sandbox = Sandbox::with_data("sampled");
    let burst: Vec<String> =
        (0..30).map(|sending| format!("[{}, SENSE]", 3.49 + 0.002 * f64::from(sending))).collect();
    // The code's refractory time ends at 2.818, and the model's 0.25 ms later.
    let beats = "[1.8, SENSE], [2.818, SENSE], [2.83, SENSE], [3.07, SENSE], [3.09, SENSE], [3.33, SENSE], [3.35, SENSE]";
    let cases = [
        ("overcurrent-trip", "duration: 0.2\nsignals: { current: 9.0000001 }".to_owned()),
        (
            "pacemaker",
            format!(
                "duration: 3.7\nparameters: {{ rate: 78.1 }}\nactions: [{beats}, {}, [3.58, SENSE]]",
                burst.join(", ")
            ),
        ),
    ];
    let campaigns = sampled_campaigns(&sandbox, "campaign");
    for (system, case) in cases {
        let path = campaigns.iter().find(|path| path.contains(system)).unwrap();
        let replay =
            sandbox.write("case.yaml", case).run(&format!("replay {path} case.yaml --json"));
        assert_eq!(replay.exits(0).json()["marginal_tests"], 1, "{system}");
    }
}

#[test]
fn correct_sampled_code_passes_with_a_margin() {
    let sandbox = Sandbox::with_data("sampled");
    for path in sampled_campaigns(&sandbox, "campaign") {
        let report =
            sandbox.run(&format!("campaign {path} --seed 1 --tests 150 --json")).exits(0).json();
        assert!(report["judged"].as_f64() > Some(0.8), "{path}");
    }
}

#[test]
fn faulty_sampled_code_fails_with_a_margin() {
    let sandbox = Sandbox::with_data("sampled");
    for path in sampled_campaigns(&sandbox, "faulty") {
        sandbox.write(&path, sandbox.read(&path) + "shrink: { runs: 0 }\n");
        sandbox.run(&format!("campaign {path} --seed 1 --tests 500")).exits(1);
    }
}

#[test]
fn a_drift_that_a_shift_would_mimic_fails_with_advice() {
    let integrator = |gain: f64| {
        format!(
            "inputs: {{ u: {{ range: [0, 1] }} }}\nstates: {{ x: 0 }}\noutputs: [x]\n\
             modes: {{ run: {{ flow: {{ x: {gain} * u }} }} }}"
        )
    };
    let sandbox = Sandbox::new();
    let conformance = "tau: 0.02, epsilon: 0.015, duration: 2, margin: auto";
    sandbox
        .models(&integrator(1.0), &integrator(1.0), conformance, "search: { tests: 1 }")
        .exits(0);
    // The high gain leaves x too high by 0.0165, and a fall two steps later would add 0.018.
    let case =
        "format: 1\nduration: 2\nsignals: { u: { shape: hold, points: [[0, 1], [1, 0.1]] } }";
    sandbox.write("sut.yaml", integrator(1.0165)).write("case.yaml", case);
    sandbox.run("replay c.yaml case.yaml").exits(1).says("as a drift does").says("`--degree`");
}
