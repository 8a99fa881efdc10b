//! The strategies, on the systems of the search benchmark.

use serde_json::Value;

use crate::sandbox::Sandbox;

const STRATEGIES: [&str; 4] = ["auto", "random", "guided", "coverage"];
/// The tests that every strategy gets when they are compared.
const BUDGET: u32 = 600;
/// The start of a `conformance` whose margin accepts nothing.
const NO_MARGIN: &str = "conformance: { margin: { time: 0 }, ";

/// The names of the YAML files in a folder, without the extension.
fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let files =
        std::fs::read_dir(sandbox.path(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    files.filter_map(|name| name.to_str()?.strip_suffix(".yaml").map(str::to_owned)).collect()
}

/// The report of a planted fault's campaign, without shrinking.
fn search_for(sandbox: &Sandbox, fault: &str, flags: &str) -> Value {
    sandbox.report_without_shrinking(&format!("campaigns/benchmark/faults/{fault}"), flags)
}

#[test]
fn every_planted_fault_has_a_case_that_fails_only_with_it() {
    let sandbox = Sandbox::with_benchmarks();
    for set in [".", "tuning", "held-out"] {
        let folder = format!("campaigns/benchmark/{set}");
        let faults = names(&sandbox, &format!("{folder}/faults"));
        assert!(faults.len() >= 20);
        for fault in faults {
            // If the key is left out, most of the time goes into asking whether the failure is marginal.
            let path = format!("{folder}/faults/{fault}.yaml");
            let text = sandbox.read(&path).replace("conformance: { ", NO_MARGIN);
            let proof = format!("{folder}/proofs/{fault}.yaml");
            sandbox.write(&path, text).run(&format!("replay {path} {proof}")).exits(1);
            let (system, _) = fault.split_once('-').unwrap();
            sandbox.run(&format!("replay {folder}/{system}.yaml {proof}")).exits(0);
        }
    }
}

#[test]
fn each_strategy_finds_what_it_is_for_and_random_does_not() {
    let sandbox = Sandbox::with_benchmarks();
    let faults = [
        ("valve-opens-late", "coverage"),
        ("watchdog-deadline", "coverage"),
        ("keypad-slow-bolt", "coverage"),
        ("dosing-ripple", "guided"),
        ("dosing-profile", "guided"),
    ];
    for (fault, suited) in faults {
        let verdict = |strategy: &str| {
            let flags = format!("--seed 1 --tests {BUDGET} --strategy {strategy}");
            search_for(&sandbox, fault, &flags)["verdict"].clone()
        };
        assert_eq!(verdict(suited), "fail", "{fault}, {suited}");
        assert_eq!(verdict("auto"), "fail", "{fault}, auto");
        assert_eq!(verdict("random"), "pass", "{fault}, random");
    }
}

#[test]
fn a_seed_gives_one_result_with_any_number_of_workers() {
    let sandbox = Sandbox::with_benchmarks();
    for fault in ["cruise-drag", "dosing-ripple"] {
        for strategy in STRATEGIES {
            let flags = format!("--seed 5 --tests 150 --keep-going --strategy {strategy}");
            let report = |jobs: u32| search_for(&sandbox, fault, &format!("{flags} --jobs {jobs}"));
            assert_eq!(report(1), report(7), "{fault}, {strategy}");
        }
    }
}

#[test]
fn correct_suts_raise_no_alarm_under_any_strategy() {
    let sandbox = Sandbox::with_benchmarks();
    // The tests of the shipped campaigns and of `refine` run the first three under `auto`, and for longer.
    let others = &STRATEGIES[1..];
    for (campaign, strategies) in [
        ("thermostat", others),
        ("tanks", others),
        ("refine/code", others),
        ("systems/library", &STRATEGIES),
        ("benchmark/watchdog", &STRATEGIES),
        ("benchmark/ball", &STRATEGIES),
    ] {
        for strategy in strategies {
            let flags = format!("--seed 2 --tests 150 --strategy {strategy}");
            sandbox.run(&format!("campaign campaigns/{campaign}.yaml {flags}")).exits(0);
        }
    }
}

#[test]
fn a_specification_that_is_no_model_is_covered_by_its_outputs() {
    let sandbox = Sandbox::new();
    let campaign = "spec: { builtin: thermostat }\nsut: { builtin: thermostat }\nstep: 0.01\n\
                    interface: { parameters: { x0: { range: [3, 17] } }, outputs: [y], actions: { inputs: [ON], outputs: [OFF] } }\n\
                    conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }";
    sandbox
        .write("c.yaml", campaign)
        .run("campaign c.yaml --seed 1 --tests 200 --strategy coverage --corpus corpus")
        .exits(0);
    assert!((3..100).contains(&names(&sandbox, "corpus").len()));
}

/// The drift reaches 0.082 × 40 / π = 1.04 only if the flow switches close to each zero of the sine.
#[test]
fn a_worst_case_with_uneven_switching_times_is_found() {
    let pump = |gain: f64| {
        format!(
            "inputs: {{ u: {{ range: [0, 1] }} }}\nstates: {{ x: 0 }}\noutputs: [x]\n\
             modes: {{ on: {{ flow: {{ x: u + {gain} * (u - 0.5) * sin(0.01 * time^2 + 0.7 * time) }} }} }}"
        )
    };
    let more = "generate: { signals: { u: { shape: hold, points: 40 } } }\n\
                search: { tests: 600, seed: 1 }\nshrink: { runs: 0 }";
    Sandbox::new()
        .models(&pump(0.0), &pump(0.082), "tau: 0, epsilon: 1, duration: 40", more)
        .fails("value");
}

/// A press that works for 0.3 s and cools for 0.2 s, and asks for oil after every third job.
const PRESS: &str = "\
inputs: { load: { range: [0, 1] }, heat: { range: [0, 100] } }
tables: { gain: { x: [0, 0.6, 0.63, 0.66, 1], y: [0, 30, 33, 36, 100], values: [
  [1, 1, 1, 1, 1], [1, 1, 1, 1, 1], [1, 1, 1.0, 1, 1], [1, 1, 1, 1, 1], [1, 1, 1, 1, 1]] } }
states: { timer: 0, jobs: 0, stops: 0 }
outputs: { power: 'in(busy) * gain(load, heat) - in(cooling) + 3 * in(dry)' }
actions: { inputs: [GO, STOP, OIL], outputs: [DONE] }
modes: { idle: { flow: { timer: 1 } }, busy: { flow: { timer: 1 } }, cooling: { flow: { timer: 1 } }, dry: }
transitions:
  - { from: idle, to: busy, action: GO, guard: load < 0.95, reset: { timer: 0 } }
  - { from: busy, to: idle, action: STOP, reset: { timer: 0 } }
  - { from: busy, to: cooling, action: DONE, guard: timer >= 0.3, reset: { timer: 0, jobs: jobs + 1 } }
  - { from: cooling, to: dry, guard: timer >= 0.2 && jobs >= 3 }
  - { from: cooling, to: idle, guard: timer >= 0.2 }
  - { from: dry, to: idle, action: OIL, reset: { jobs: 0 } }
  - { action: GO }
  - { action: STOP }
";

/// The shrunk case of a press with these changes, which must fail within so many tests.
#[track_caller]
fn assert_press_fails(changes: &[(&str, &str)], tests: u32) -> String {
    let sandbox = Sandbox::new();
    let faulty = changes.iter().fold(PRESS.to_owned(), |model, (old, new)| {
        assert!(model.contains(old), "{old}");
        model.replacen(old, new, 1)
    });
    let search = format!("search: {{ tests: {tests}, seed: 1 }}");
    let conformance = "tau: 0.02, epsilon: 0.3, duration: 10";
    let report = sandbox.models(PRESS, &faulty, conformance, &search).exits(1).json();
    sandbox.read(report["failures"][0]["case"].as_str().unwrap())
}

#[test]
fn a_transition_that_is_lost_in_a_part_of_its_region_is_found() {
    let lost = "action: STOP, guard: '!(timer > 0.27 && heat > 90)',";
    let case = assert_press_fails(&[("action: STOP,", lost)], 150);
    assert!(case.matches(", GO]").count() == 1 && case.matches(", STOP]").count() == 1, "{case}");
}

#[test]
fn one_wrong_cell_of_a_table_is_found() {
    assert_press_fails(&[("1.0", "2")], 150);
}

#[test]
fn a_fault_after_seven_repeats_is_found() {
    let counted = "action: STOP, guard: stops < 6, reset: { stops: stops + 1, ";
    let changes =
        [("action: STOP, reset: { ", counted), ("jobs: jobs + 1", "jobs: jobs + 1, stops: 0")];
    let case = assert_press_fails(&changes, 60);
    assert_eq!(case.matches(", STOP]").count(), 7, "{case}");
}

#[test]
fn a_fault_after_a_long_stay_is_found() {
    let changes = [
        ("dry: }", "dry: { flow: { timer: 1 } } }"),
        ("action: OIL,", "action: OIL, guard: timer < 4,"),
    ];
    assert_press_fails(&changes, 100);
}

#[test]
fn an_input_in_a_short_window_after_an_output_is_found() {
    let hasty = "  - { from: cooling, to: busy, action: GO, guard: timer < 0.015 && jobs == 2 }\n  - { action: GO }";
    assert_press_fails(&[("  - { action: GO }", hasty)], 100);
}

#[test]
fn a_reset_of_one_state_too_many_is_found() {
    let cleared = "  - { from: cooling, action: STOP, guard: jobs == 2, reset: { jobs: 0 } }\n  - { action: STOP }";
    assert_press_fails(&[("  - { action: STOP }", cleared)], 30);
}

#[test]
fn a_threshold_that_is_off_by_a_hair_is_found() {
    assert_press_fails(&[("load < 0.95", "load < 0.94999")], 150);
}
