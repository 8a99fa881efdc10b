//! Campaigns that are judged by requirements.

use serde_json::Value;

use crate::sandbox::{COPY, Sandbox, assert_near};

/// x = u (1 − exp(−t)) under a constant input.
const LAG: &str = "
parameters: { limit: 0.9, twice: 2 * limit }
inputs: { u: { range: [0, 1] } }
states: { x: 0 }
outputs: [x]
modes: { on: { flow: { x: u - x } } }";

/// It answers a request after `delay`, and takes no other until then.
const SERVER: &str = "
parameters: { delay: 2.5 }
states: { clock: 0 }
outputs: [clock]
actions: { inputs: [REQ], outputs: [ACK] }
modes: { idle: {}, busy: { flow: { clock: 1 } } }
transitions:
  - { from: idle, to: busy, action: REQ, reset: { clock: 0 } }
  - { from: busy, to: idle, action: ACK, guard: clock >= delay }";

fn campaign(model: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let search = if keys.contains("search:") { "" } else { "search: { tests: 30, seed: 1 }" };
    let sut = if keys.contains("sut:") { "" } else { "sut: { model: m.yaml }" };
    sandbox.write("m.yaml", model).write("c.yaml", format!("{keys}\n{sut}\nstep: 0.1\n{search}\n"));
    sandbox
}

#[test]
fn a_violation_is_found_shrunk_cut_short_and_replayed() {
    let sandbox = campaign(
        LAG,
        "requirements:\n  wide: always[0, 20] (x < twice)\n  low: always[0, 20] (x < limit)",
    );
    let failure = sandbox.run("campaign c.yaml --json").fails("requirement");
    assert_eq!(failure["requirement"], "low");
    // Under u = 1, x is 0.9 at ln 10, and the next row is at 2.4.
    assert_near(&failure["time"], 2.4, 1e-9);
    let inputs = failure["inputs"].as_str().unwrap();
    let duration: f64 = inputs.strip_prefix("u = 1; duration ").expect(inputs).parse().unwrap();
    assert!(duration < 4.0, "{inputs}");
    let replayed =
        sandbox.run("replay c.yaml out/failures/1/case.yaml").exits(1).says("`x < limit` fails");
    assert!(!replayed.stdout.contains("deviation"), "{}", replayed.stdout);
    assert!(sandbox.read("out/junit.xml").contains("<testcase name=\"low\""));
    let in_github =
        sandbox.command("campaign c.yaml").env("GITHUB_ACTIONS", "true").output().unwrap();
    assert!(String::from_utf8_lossy(&in_github.stdout).contains("c.yaml::low is violated"));
}

#[test]
fn a_saved_failure_can_be_monitored() {
    let keys = "sut: { model: m.yaml, parameters: { limit: { range: [0.5, 0.9] } } }\nduration: 5\n\
                requirements:\n  low: always[twice, 5] (x < limit)\n  input: always (u <= 1)";
    let sandbox = campaign(LAG, keys);
    let found = sandbox.run("campaign c.yaml --json").fails("requirement");
    sandbox.run("replay c.yaml out/failures/1/case.yaml --out again").exits(1);
    let monitor = |file: &str| {
        sandbox.run(&format!("monitor {file} --requirements c.yaml --json")).fails("requirement")
    };
    assert_eq!(monitor("out/failures/1/sut.csv")["message"], found["message"]);
    assert_eq!(monitor("again/sut.csv")["message"], found["message"]);
    assert_eq!(monitor("out/failures/1/original-sut.csv")["requirement"], "low");
}

#[test]
fn a_short_regression_takes_no_pass_away() {
    let keys = "duration: 5\nrequirements: { low: 'always[0, 5] (x < 2)', late: eventually (time > 4) }\n\
                search: { tests: 10, seed: 1, regressions: kept }";
    let sandbox = campaign(LAG, keys);
    sandbox.write("kept/short.yaml", "duration: 1");
    sandbox.run("campaign c.yaml").exits(0).says("1 saved case ended too soon");
    sandbox.run("replay c.yaml kept/short.yaml").exits(0).says("run for the campaign's 5");
}

#[test]
fn a_short_case_is_run_to_the_end_unless_that_breaks_an_assumption() {
    let keys = "duration: 5\nrequirements: { low: 'always[0, 5] (x < 0.9)' }\nshrink: { runs: 0 }\n\
                search: { tests: 1, seed: 1, regressions: kept }";
    let sandbox = campaign(LAG, keys);
    sandbox.write("kept/short.yaml", "duration: 1\nsignals: { u: { points: [[0, 1]] } }");
    for line in ["replay c.yaml kept/short.yaml --json", "campaign c.yaml --json"] {
        assert_near(&sandbox.run(line).fails("requirement")["time"], 2.4, 1e-9);
    }
    let assumed = "generate: { assume: ['always[2, inf] (u < 0.9)'] }";
    sandbox.write("c.yaml", sandbox.read("c.yaml") + assumed);
    sandbox.run("replay c.yaml kept/short.yaml").exits(3).says("4 more is needed");
}

#[test]
fn an_undecided_requirement_makes_no_pass() {
    let sandbox = campaign(
        LAG,
        "duration: 5\nrequirements: { near: always (x < 2), far: 'always[0, 8] (x < 2)' }",
    );
    let report = sandbox.run("campaign c.yaml --json").exits(3).says("too short for `far`").json();
    assert_eq!(report["requirements"][0]["verdict"], "pass");
    assert_eq!(report["requirements"][1]["verdict"], "inconclusive");
    // Only the tests with a small input leave this one open.
    let sandbox =
        campaign(LAG, "duration: 5\nrequirements: { some: 'eventually[0, 8] (x > 0.05)' }");
    sandbox
        .write("c.yaml", sandbox.read("c.yaml").replace("seed: 1", "seed: 1, regressions: kept"));
    sandbox
        .write("kept/idle.yaml", "duration: 5")
        .run("campaign c.yaml")
        .exits(3)
        .says("`some` is undecided");
}

#[test]
fn a_requirement_that_no_test_could_violate_does_not_pass_in_silence() {
    let late = "duration: 5\nrequirements: { r: 'always (x > 0.05 -> eventually[0, 8] (x > 9))' }";
    campaign(LAG, late).run("campaign c.yaml").exits(3).says("`r` is undecided");
    let sandbox = campaign(LAG, "duration: 5\nrequirements: { r: x < 0.05 }");
    sandbox.run("campaign c.yaml").exits(0).says("`r` is judged only at the first instant");
    sandbox.write("a.csv", "time,x\n0,0\n1,1");
    sandbox.run("monitor a.csv --requirements c.yaml").says("only at the first instant");
}

#[test]
fn actions_are_read_as_they_were_sent() {
    let response = "duration: 10\nrequirements:\n  response: always (REQ -> eventually[2, 3] ACK)";
    // Alone, the server is also sent requests while it is busy.
    let failure = campaign(SERVER, response).run("campaign c.yaml --json").fails("requirement");
    assert_eq!(failure["inputs"].as_str().unwrap().matches("REQ").count(), 2, "{failure}");
    let with_spec =
        format!("{response}\nspec: {{ model: m.yaml }}\nconformance: {{ tau: 2, epsilon: 9 }}");
    let report = campaign(SERVER, &with_spec).run("campaign c.yaml --json").exits(0).json();
    assert_eq!(report["requirements"][0]["vacuous"], false);
    let slow = with_spec + "\nsut: { model: m.yaml, parameters: { delay: 3.2 } }";
    campaign(SERVER, &slow).run("campaign c.yaml --keep-going").exits(1).says("`ACK` never holds");
}

#[test]
fn inputs_are_held_over_each_step_for_any_kind_of_system() {
    let sut = format!("sut: {{ batch: [{COPY}, record.csv, '{{output}}'] }}\n");
    let keys = "duration: 1\n\
                interface: { inputs: { u: { range: [0, 1] } }, outputs: [y], actions: { inputs: [GO] } }\n\
                requirements:\n  held: always[0.2, 0.29] (u == 0.2)\n  sent: eventually[0.5, 0.5] GO\n  \
                whole: always[0, 1] (y == 0)";
    let sandbox = campaign(LAG, &(sut + keys));
    sandbox.write("record.csv", "time,y\n0,0\n2,0\n");
    let case = "duration: 1\nsignals: { u: { shape: linear, points: [[0, 0], [1, 1]] } }\nactions: [[0.45, GO]]";
    sandbox.write("case.yaml", case).run("replay c.yaml case.yaml").exits(0);
}

/// A campaign whose SUT writes this table. Spaces stand for line ends.
fn with_record(table: &str, formula: &str) -> Sandbox {
    let keys = format!(
        "duration: 5\nsut: {{ batch: [{COPY}, record.csv, '{{output}}'] }}\nshrink: {{ runs: 8 }}\n\
         interface: {{ outputs: [y], actions: {{ outputs: [ALARM] }} }}\n\
         search: {{ tests: 1, seed: 1 }}\nrequirements:\n  r: {formula}"
    );
    let sandbox = campaign(LAG, &keys);
    sandbox.write("record.csv", table.replace(' ', "\n") + "\n");
    sandbox
}

#[test]
fn what_a_record_leaves_out_is_no_pass() {
    for table in ["time,y 4,0 5,0", "time,y 0,0 0.1,0", "time,y 0, 4.9, 5,0", "time,y 0,0 1, 5,"] {
        let ran = with_record(table, "always[0, 0.1] (y < 5)").run("campaign c.yaml --json");
        ran.says("record runs only from").fails("protocol");
    }
    // These are just coarse, so they are judged as far as they go.
    let run = |table, formula| with_record(table, formula).run("campaign c.yaml");
    let late = "time,y 2,0 4,9 5,9";
    run(late, "always[0, 1] (y < 5)").exits(3).says("`y` has no value before t = 2");
    run(late, "always (y < 10)").exits(3);
    run(late, "always[2, 3] (y < 5)").exits(0);
    run("time,y 0,0 3,0", "always (y < 5)").exits(3).says("ends at t = 3");
    run("time,y 0,0 3,0", "always[0, 3] (y < 5)").exits(0);
}

#[test]
fn only_the_time_of_the_test_is_judged() {
    let run = |table, formula| with_record(table, formula).run("campaign c.yaml");
    run("time,y -1,9 0,0 5,0 6,9", "always (y < 5)").exits(0);
    run("time,y -2,9 -1,0 6,9", "always[0, 5] (y < 5)").exits(0);
    // Under u = 1, x is 0.593 at 0.9, 0.613 at 0.95 and 0.632 at the next step.
    for (formula, status) in
        [("always (x < 0.62)", 0), ("G[0, 0.95] (x < 0.62)", 0), ("F (x > 0.62)", 1)]
    {
        let sandbox = campaign(LAG, &format!("duration: 0.95\nrequirements:\n  r: {formula}"));
        sandbox.write("case.yaml", "signals: { u: { points: [[0, 1]] } }");
        sandbox.run("replay c.yaml case.yaml").exits(status);
    }
}

#[test]
fn an_undeclared_action_is_not_dropped_in_silence() {
    let run = |action: &str| {
        with_record(&format!("time,y,action 0,0, 1,0,{action} 5,0,"), "always not ALARM")
            .run("campaign c.yaml --json")
    };
    run("Alarm").says("did you mean `ALARM`?").fails("unexpected-action");
    run("ALARMS").exits(0).says("output action `ALARMS`; did you mean `ALARM`?");
}

#[test]
fn a_run_that_breaks_off_is_judged_up_to_there() {
    // It is at rest after 3 √(2 / 9.81) = 1.35.
    let ball = "states: { h: 1, v: 0 }\noutputs: [h]\nmodes: { fly: { flow: { h: v, v: -9.81 } } }\n\
                transitions: [{ guard: h <= 0 && v < 0, reset: { v: -0.5 * v } }]";
    let run = |spec: &str, formula: &str| {
        let sandbox =
            campaign(ball, &format!("duration: 1.5\n{spec}\nrequirements:\n  r: {formula}"));
        sandbox.write("case.yaml", "duration: 1.5").run("replay c.yaml case.yaml")
    };
    let spec = "spec: { model: m.yaml }\nconformance: { tau: 0.1, epsilon: 0.1 }";
    run(spec, "always[0, 0.1] (h > 1.1)").exits(1).says("r is violated");
    run(spec, "always (h > 0.5)").exits(1).says("r is violated");
    run(spec, "always[0, 0.1] (h > 0.5)").exits(0);
    run(spec, "always (h < 2)").exits(3);
    run(spec, "eventually (h > 2)").exits(3);
    run("", "always (h > 0.5)").exits(1).says("jumps without end").says("r is violated");
}

#[test]
fn a_process_and_a_library_are_held_to_requirements() {
    let systems = [
        "command: [python3, thermostat.py]",
        "library: 't.{dll}', build: [cc, -shared, -fPIC, -I../../include, thermostat.c, -o, 't.{dll}']",
    ];
    let sandbox = Sandbox::new();
    for system in systems {
        // From x0 it heats towards 20, and switches off above 18.
        let run = |formula: &str| {
            let campaign = format!(
                "sut: {{ {system}, parameters: {{ faulty: 0 }} }}\nstep: 0.05\nduration: 4\n\
                 interface: {{ parameters: {{ x0: {{ range: [3, 17] }} }}, outputs: [y], actions: {{ outputs: [OFF] }} }}\n\
                 search: {{ tests: 5, seed: 1 }}\nshrink: {{ runs: 0 }}\nrequirements:\n  r: {formula}"
            );
            sandbox
                .write("campaigns/systems/c.yaml", campaign)
                .run("campaign campaigns/systems/c.yaml --json")
        };
        run("abs(y - x0) < 0.001 and always (y < 20) and eventually OFF").exits(0);
        assert_eq!(run("always (OFF -> y < 17)").fails("requirement")["requirement"], "r");
    }
}

#[test]
fn the_search_triggers_an_implication_and_is_not_blinded_by_scale() {
    let model = "parameters: { a: { range: [0, 1] }, b: { range: [0, 1] } }\nmodes: { on: {} }\n\
                 outputs: { rpm: '4760 - 4000 * (abs(a - 0.37) + abs(b - 0.61))', speed: 119 - a }";
    let search = "duration: 0.2\nsearch: { tests: 1500, seed: 1 }\nshrink: { runs: 0 }\nrequirements:\n  r: ";
    // Uniform tests would need about 80,000 tries for either.
    for formula in ["always (speed < 120 and rpm < 4750)", "always (rpm > 4750 -> speed < 0)"] {
        campaign(model, &format!("{search}{formula}"))
            .run("campaign c.yaml --json")
            .fails("requirement");
    }
    let never = campaign(LAG, "duration: 1\nrequirements: { r: always (x > 5 -> u < 0) }");
    let report = never.run("campaign c.yaml --json").exits(0).says("is vacuous").json();
    assert_eq!(report["requirements"][0]["vacuous"], true);
}

#[test]
fn shards_join_their_requirements() {
    let keys = "duration: 9\nrequirements: { a: always (x < 0.5), b: always not u, c: always (x < 2) }\nshrink: { runs: 0 }";
    let sandbox = campaign(LAG, keys);
    let run = |shard| {
        sandbox
            .run(&format!("campaign c.yaml --keep-going --json --shard {shard}/2 --out s{shard}"))
            .json()
    };
    let least = |report: &Value| report["requirements"][2]["robustness"].as_f64().unwrap();
    let expected = least(&run(1)).min(least(&run(2)));
    let merged = sandbox.run("merge s1 s2 --out all --json").exits(1).json();
    assert_eq!(merged["failures"].as_array().unwrap().len(), 2);
    assert_eq!(merged["requirements"][1]["robustness"], Value::Null);
    assert_eq!(least(&merged), expected);
    assert!(!sandbox.run("merge s1 s2 --out all").stdout.contains("deviation"));
}

#[test]
fn mutants_are_held_to_the_parameters_of_the_original() {
    let keys = "duration: 10\ngenerate: { actions: { REQ: { min_gap: 3 } } }\n\
                requirements:\n  response: always (REQ -> eventually[delay - 0.1, delay + 0.1] ACK)";
    let score = campaign(SERVER, keys).run("mutate c.yaml --json --require 0.5").exits(0).json();
    let mutants = score["mutants"].as_array().unwrap();
    let slower =
        mutants.iter().find(|mutant| mutant["change"].as_str().unwrap().contains("2.75")).unwrap();
    assert_eq!(slower["requirement"], "response");
    let weak = campaign(SERVER, "duration: 10\nrequirements: { r: always (clock < 1000) }");
    weak.run("mutate c.yaml").exits(1).says("SURVIVED").says("least robustness");
}

#[test]
fn check_finds_mistakes_in_requirements() {
    let check = |keys: &str| campaign(LAG, keys).run("check c.yaml");
    check("requirements:\n  a: always[0, 1] (x < limt)")
        .exits(2)
        .says("c.yaml:2:24: requirements.a: unknown name `limt`; did you mean `limit`?\n");
    check("requirements: { a: always (x < 1) }").exits(2).says("`duration` is missing");
    check("duration: 1\nrequirements:\n  a: always[0, 2] (x < 1)")
        .exits(0)
        .says("too short for `a`");
    check("requirements:\n  a: always[0, 2] eventually[0, 0.01] (x < 1)")
        .exits(0)
        .says("finer than the step");
    let ranged =
        "sut: { model: m.yaml, parameters: { limit: { range: [1, 3] } } }\nrequirements:\n  a: ";
    check(&format!("{ranged}always[0, twice] (x < 2)")).exits(0).says("OK\n");
    check(&format!("{ranged}always[2, limit] (x < 2)")).exits(2).says("but are [2, 1]");
}

#[test]
fn a_requirement_is_added_from_rust_and_judges_the_fuzzer_s_cases() {
    use hyconform::{Campaign, Case, Model, Verdict};
    let campaign = Campaign::new(0.1, 5.0).sut_model(&Model::parse(LAG).unwrap());
    let harness = campaign.requirement("low", "always (x < 0.5 or u < 0.5)").harness().unwrap();
    harness.run(&Case::new(5.0)).unwrap().assert_pass();
    let fails =
        |bytes: &Vec<u8>| harness.run(&harness.decode(bytes)).unwrap().verdict == Verdict::Fail;
    let bytes = (0..=255).map(|byte| vec![byte; 64]).find(fails).unwrap();
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| harness.fuzz(&bytes)))
        .unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("low is violated"));
}

#[test]
fn a_specification_does_not_hide_a_short_record_or_a_misspelt_action() {
    let spec = "outputs: { y: 0 }\nactions: { outputs: [ALARM] }\nmodes: { on: }";
    let keys = format!(
        "spec: {{ model: m.yaml }}\nsut: {{ batch: [{COPY}, record.csv, '{{output}}'] }}\n\
         duration: 4\nconformance: {{ relation: hconf, tau: 0.1, epsilon: 1, duration: 1 }}\n\
         requirements: {{ quiet: 'always[0, 1] not ALARM' }}\nshrink: {{ runs: 0 }}\n\
         search: {{ tests: 1 }}"
    );
    let sandbox = campaign(spec, &keys);
    let run = |rows: &str| {
        sandbox.write("record.csv", format!("time,y,action\n0,0,\n{rows}"));
        sandbox.run("campaign c.yaml --json")
    };
    run("0.5,0,\n5,0,\n").exits(0);
    run("0.5,0,\n1,0,\n1.5,0,\n").fails("protocol");
    run("0.5,0,alarm\n5,0,\n").fails("unexpected-action");
}
