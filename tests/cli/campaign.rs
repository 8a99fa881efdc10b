//! `campaign` and `replay`: seeds, summaries, shrinking and saved failures.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_near};

const TOLERANCES: &str = "tau: 0.1, epsilon: 0.5, duration: 10";

/// y follows u; `extra` is added to it.
fn follower(extra: &str) -> String {
    format!(
        "inputs: {{ u: {{ range: [0, 10] }}, w: {{ range: [-1, 1] }} }}\nactions: {{ inputs: [POKE] }}\n\
         states: {{ x: 0, held: 0 }}\noutputs: {{ y: 'x + {extra}' }}\n\
         modes: {{ run: {{ flow: {{ x: u + w - x, held: 'if(u > 7.3, 1, 0)' }} }}, unused: }}\n\
         transitions: [{{ action: POKE }}, {{ guard: u <= 7.3 && held > 0, reset: {{ held: 0 }} }}, {{ to: unused, guard: u > 11 }}]"
    )
}

#[test]
fn the_shipped_campaigns_pass_and_their_faulty_twins_fail_again_on_replay() {
    for name in ["thermostat", "tanks"] {
        let sandbox = Sandbox::new();
        sandbox
            .run(&format!("campaign campaigns/{name}.yaml --tests 200"))
            .exits(0)
            .says("PASS  200 tests")
            .says("every mode");
        let failure =
            sandbox.run(&format!("campaign campaigns/{name}-faulty.yaml --json")).fails("value");
        assert_eq!(
            failure["case"].as_str().unwrap().replace('\\', "/"),
            "out/failures/1/case.yaml"
        );

        let again = sandbox
            .run(&format!("replay campaigns/{name}-faulty.yaml out/failures/1/case.yaml --json"))
            .fails("value");
        assert_eq!((&again["time"], &again["signal"]), (&failure["time"], &failure["signal"]));
        sandbox
            .run(&format!("replay campaigns/{name}-faulty.yaml out/failures/1/original.yaml"))
            .exits(1);
        sandbox.run(&format!("replay campaigns/{name}.yaml out/failures/1/case.yaml")).exits(0);
        sandbox
            .write("nominal.yaml", "format: 1")
            .run(&format!("replay campaigns/{name}-faulty.yaml nominal.yaml"))
            .exits(0);
        for prefix in ["out/failures/1/", "out/failures/1/original-"] {
            sandbox
                .run(&format!("compare {prefix}spec.csv {prefix}sut.csv --tau 0.01 --epsilon 0.02"))
                .exits(1);
        }
    }
}

#[test]
fn a_seed_gives_one_result_with_any_number_of_workers() {
    for name in
        ["thermostat-faulty.yaml --seed 3", "tanks-faulty.yaml --seed 6", "tanks.yaml --tests 60"]
    {
        let result = |jobs: u32| {
            let sandbox = Sandbox::new();
            let ran = sandbox.run(&format!("campaign campaigns/{name} --jobs {jobs} --json"));
            assert_eq!(ran.stdout, sandbox.read("out/report.json"));
            (ran.stdout, std::fs::read(sandbox.path("out/failures/1/original.yaml")).ok())
        };
        let alone = result(1);
        assert!([2, 13].iter().all(|&jobs| result(jobs) == alone), "{name}");
    }
}

#[test]
fn a_fresh_seed_is_printed_and_repeats_the_run() {
    let sandbox = Sandbox::new();
    let first = sandbox
        .models(&follower("0"), &follower("0.01 * u * w"), TOLERANCES, "search: { tests: 5 }")
        .exits(0);
    let seed = first.json()["seed"].as_u64().unwrap();
    assert_eq!(first.stderr, format!("seed: {seed}\n"));
    assert_eq!(sandbox.run(&format!("campaign c.yaml --json --seed {seed}")).stdout, first.stdout);
}

#[test]
fn the_summary_gives_the_worst_deviation_and_what_was_never_reached() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .models(&follower("0"), &follower("0.2"), "tau: 0, epsilon: 0.5, duration: 5", "")
        .exits(0)
        .json();
    assert_near(&report["deviation"], 0.4, 1e-9);
    assert_eq!(
        report["unreached"],
        json!({ "modes": ["unused"], "transitions": ["#3 any mode → unused"] })
    );
    sandbox.run("campaign c.yaml").says("modes never reached: unused");
}

#[test]
fn a_fault_above_a_level_for_a_while_shrinks_to_one_round_constant() {
    for seed in 1..=8 {
        let sandbox = Sandbox::new();
        let search = format!("search: {{ seed: {seed} }}");
        let failure = sandbox
            .models(&follower("0"), &follower("if(held > 1.255, 5, 0)"), TOLERANCES, &search)
            .fails("value");
        let case = sandbox.read("out/failures/1/case.yaml");
        assert_eq!(
            case.split_once('\n').unwrap().1,
            "format: 1\nduration: 1.3\nsignals:\n  u: { shape: hold, points: [[0, 8]] }\n"
        );
        assert!(failure["shrink_runs"].as_u64().unwrap() <= 200);
    }
}

#[test]
fn a_gross_fault_is_not_shrunk_to_the_edge_of_the_tolerance() {
    let sandbox = Sandbox::new();
    let failure =
        sandbox.models(&follower("0"), &follower("u * time"), TOLERANCES, "").fails("value");
    assert!(failure["deviation"].as_f64().unwrap() > 2.0, "{failure}");
}

#[test]
fn a_shrunk_case_keeps_to_the_generators_limits() {
    let sandbox = Sandbox::new();
    let sut = follower("if(held > 0 && u < 9 && x < 6.5 && time > 1, 5, 0)");
    let limits = "generate: { signals: { u: { range: [1, 10], shape: linear, max_rate: 3 }, w: { range: [0, 0] } } }\nsearch: { seed: 1 }";
    sandbox
        .models(&follower("0"), &sut, "tau: 0.1, epsilon: 0.5, duration: 4", limits)
        .fails("value");
    let case = sandbox.read("out/failures/1/case.yaml");
    let points = case.split_once("points: ").unwrap().1.trim_end().trim_end_matches('}');
    let points: Vec<(f64, f64)> = serde_json::from_str(points).unwrap();
    assert!(
        points.iter().all(|point| point.1 >= 1.0) && (points.len() == 1 || case.contains("linear")),
        "{case}"
    );
    assert!(
        points
            .windows(2)
            .all(|pair| (pair[1].1 - pair[0].1).abs() <= 3.000_001 * (pair[1].0 - pair[0].0)),
        "{case}"
    );
}

#[test]
fn a_request_waits_until_the_specification_enables_it() {
    let sandbox = Sandbox::new();
    let campaign = sandbox
        .read("campaigns/thermostat.yaml")
        .replace("builtin: thermostat", "model: models/thermostat.yaml");
    sandbox
        .write("campaigns/self.yaml", campaign)
        .write("case.yaml", "duration: 6\nactions: [[0, ON], [0, ON]]");
    // The room is down to 2 degrees at ln 7.5 + ln 9 = 4.2121. It does not get there again in time.
    sandbox
        .run("replay campaigns/self.yaml case.yaml --out r")
        .exits(0)
        .says("sent were: ON at 4.22\n");
    assert_eq!(sandbox.read("r/sut.csv").matches(",ON").count(), 1);
}

#[test]
fn an_earlier_runs_failure_is_kept() {
    let sandbox = Sandbox::new();
    let case = |name: &str| {
        sandbox.run(&format!("campaign campaigns/{name}-faulty.yaml --json")).fails("value")["case"]
            .clone()
    };
    let cases: [Value; 3] = ["thermostat", "tanks", "thermostat"].map(case);
    assert!(cases[0] == cases[2] && cases[0] != cases[1], "{cases:?}");
}

#[test]
fn judging_nothing_is_not_a_pass() {
    let report =
        Sandbox::new().run("campaign campaigns/thermostat.yaml --tests 0 --json").exits(3).json();
    assert_eq!((&report["verdict"], &report["tests"]), (&json!("inconclusive"), &json!(0)));
}

#[test]
fn a_time_limit_replaces_the_files_count() {
    let sandbox = Sandbox::new();
    sandbox.models(&follower("0"), &follower("0"), TOLERANCES, "search: { tests: 0 }").exits(3);
    sandbox.run("campaign c.yaml --time 300ms").exits(0);
}

#[test]
fn a_rust_system_can_be_the_specification() {
    let sandbox = Sandbox::new();
    let campaign = |sut: &str| {
        let interface = "interface: { parameters: { start: { range: [1, 2] } }, outputs: [lower, pump], \
                         inputs: { setpoint: { range: [1, 2] }, demand: { range: [0.2, 1] } } }";
        let rest = "step: 0.02\nconformance: { tau: 0, epsilon: 0, duration: 10 }\nsearch: { tests: 30, seed: 1 }";
        sandbox
            .write(
                "c.yaml",
                format!(
                    "spec: {{ builtin: tanks }}\nsut: {{ builtin: {sut} }}\n{interface}\n{rest}"
                ),
            )
            .run("campaign c.yaml")
    };
    campaign("tanks").exits(0);
    campaign("tanks-faulty").exits(1);
}
