//! `monitor`, and through it the meaning of formulas.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::sandbox::{ROOT, Ran, Sandbox, assert_near};

/// Spaces in `table` stand for line ends.
fn monitor(table: &str, formula: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", table.replace(' ', "\n") + "\n");
    sandbox.command("monitor t.csv --json --formula").arg(formula).output().unwrap().into()
}

#[track_caller]
fn result(table: &str, formula: &str, status: i32) -> Value {
    monitor(table, formula).exits(status).json()["requirements"][0].clone()
}

#[test]
fn what_other_monitors_got_wrong() {
    let step = "time,x 0,0 0.5,0 1,1 2,1";
    assert_eq!(result(step, "(x < 0.5) until[0, 1] (x >= 0.5)", 0)["robustness"], 0.5);
    monitor("time,a,b 0,2,-1 1,2,-1", "(a == 2) -> (b >= 0)").fails("requirement");
    monitor("time,x 0,1 1,NaN 2,-1", "always (x > 0)").exits(1).says("NaN at t = 1");

    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "time,x\n0,1\n1,3\n2,0\n3,4\n4,2\n").write(
        "r.yaml",
        "requirements:\n  named: always[0, 2] soon\n  soon: eventually[0, 1] (x > 1)\n  \
         written: always[0, 2] (eventually[0, 1] (x > 1))\n",
    );
    let results =
        &sandbox.run("monitor t.csv --requirements r.yaml --json").exits(0).json()["requirements"];
    assert_eq!(
        results[0],
        json!({"name": "named", "verdict": "pass", "robustness": 2.0, "vacuous": false})
    );
    assert_eq!(results[2]["robustness"], 2.0);
}

#[test]
fn the_verdict_at_robustness_zero_is_exact() {
    for (formula, status) in
        [("x >= 1", 0), ("x > 1", 1), ("x == 1", 0), ("x != 1", 1), ("not x < 1", 0)]
    {
        assert_eq!(
            result("time,x 0,1 1,1", &format!("always ({formula})"), status)["robustness"],
            0.0
        );
    }
}

#[test]
fn a_short_trace_decides_only_what_no_continuation_could_change() {
    let table = "time,x 0,1 2,3 4,1";
    let undecided = monitor(table, "always[0, 10] (x < 5)").exits(3).says("6 more is needed");
    assert_eq!(undecided.json()["requirements"][0]["verdict"], "inconclusive");
    monitor(table, "eventually[0, 10] (x > 5)").exits(3);
    monitor(table, "always[0, 10] (x < 2)").exits(1);
    monitor(table, "eventually[0, 10] (x > 2)").exits(0);
    monitor(table, "always[0, 4] (x < 5)").exits(0);
    // 0.1 + 0.2 is not quite 0.3.
    monitor("time,x 0,1 0.1,1 0.2,1 0.3,1", "always[0, 0.1] always[0, 0.2] (x > 0)").exits(0);
}

#[test]
fn without_bounds_an_operator_runs_to_the_end() {
    let table = "time,x,action 0,0, 1,0,REQ 2,0,ACK 9,0,REQ 10,0,";
    monitor(table, "always (REQ -> eventually[0, 2] ACK)").exits(0);
    monitor(table, "always[0, 10] (REQ -> eventually[0, 2] ACK)").exits(3);
    assert_eq!(monitor(table, "always (REQ -> eventually ACK)").fails("requirement")["time"], 9.0);
    monitor(table, "always eventually[0, 20] (x > 0)").exits(3);
}

#[test]
fn nan_fails_only_where_it_matters() {
    let table = "time,x,valid 0,1,1 1,NaN,0 2,1,1";
    for formula in
        ["always (x > 0)", "always not (x < 0)", "not eventually (x < 0)", "always (x != 7)"]
    {
        let ran = monitor(table, formula).exits(1).says("NaN at t = 1");
        assert_eq!(ran.json()["requirements"][0]["robustness"], Value::Null);
    }
    monitor(table, "always (valid -> x > 0)").exits(0);
    monitor(table, "always[0, 0.5] (x > 0)").exits(0);
}

#[test]
fn a_pass_that_was_never_triggered_is_vacuous() {
    let table = "time,x,action 0,0, 5,1,";
    let ran =
        monitor(table, "always (x > 3 -> x < 9)").exits(0).says("vacuous: `x > 3` never held");
    assert_eq!(ran.json()["requirements"][0]["vacuous"], true);
    assert_eq!(result(table, "always (x > 0 -> x < 9)", 0)["vacuous"], false);
    assert_eq!(result(table, "always[0, 4] (x > 0 -> x < 9)", 0)["vacuous"], true);
    monitor(table, "always (REQ -> eventually[0, 1] ACK)")
        .exits(0)
        .says("never happens")
        .says("vacuous");
    // Without a column of actions, it is a misspelt signal.
    monitor("time,alarm 0,1 1,1", "always not alram").exits(2).says("did you mean `alarm`?");
}

#[test]
fn rows_are_held_and_each_row_at_one_time_counts() {
    monitor("time,x 0,5 10,0", "eventually[3, 4] (x > 4)").exits(0);
    assert_eq!(
        monitor("time,x 0,0 1,9 1,0 2,0", "always (x < 5)").fails("requirement")["time"],
        1.0
    );
    let table = "time,on,action 0,0, 1,0, 1,1,A 1,1,B 2,1,";
    monitor(table, "always (A -> on)").exits(0);
    monitor(table, "always not (A and B)").exits(1);
    monitor(table, "eventually[1.5, 2] A").exits(1);
    monitor("time,x,y 0,1, 1,,1 2,9,1", "always[0, 1.5] (x < 2) and always[1, inf] (y == 1)")
        .exits(0);
    monitor("time,mode,y[1] 0,idle,0 1,run,2", "always (mode == 'run' -> y[1] > 1)").exits(0);
}

#[test]
fn always_does_not_pass_over_a_start_that_has_no_values() {
    let table = "time,x,y 0,0, 1,0, 2,0,0 10,0,0";
    for formula in ["always (y < 5)", "not always (y < 5)", "always eventually[0, 1] (y < 5)"] {
        monitor(table, formula).exits(3).says("`y` has no value before t = 2");
    }
    for formula in ["always[2, inf] (y < 5)", "always (x < 1 or y < 5)", "always F[0, 2] (y < 5)"] {
        monitor(table, formula).exits(0);
    }
    monitor(table, "always (y > 5)").exits(1);
}

#[test]
fn a_bound_with_a_unit_is_turned_into_the_unit_of_the_file() {
    let milliseconds = "Time[ms],x 0,0 1000,0 2000,9 3000,9";
    for (bound, status) in [("2.5s", 1), ("2000ms", 1), ("1.9s", 0), ("1999ms", 0), ("2.5", 0)] {
        monitor(milliseconds, &format!("always[0, {bound}] (x < 5)")).exits(status);
    }
    monitor("Time[min],x 0,0 1,9", "always[0, 59s] (x < 5)").exits(0);
    monitor("Time[min],x 0,0 1,9", "always[0, 60s] (x < 5)").exits(1);
}

#[test]
fn a_parameter_may_not_hide_what_the_trace_has() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "time,x,action\n0,0,\n1,0,REQ\n");
    for name in ["x", "REQ", "time"] {
        let line = format!("monitor t.csv --formula G({name}>1) --parameter {name}=5");
        sandbox.run(&line).exits(2).says(&format!("`{name}` is in the trace"));
    }
}

#[test]
fn a_text_that_never_occurs_gets_a_warning() {
    let table = "time,mode 0,idle 1,fault";
    monitor(table, "always (mode != 'Fault')").exits(0).says("did you mean `fault`?");
    assert!(!monitor(table, "always (mode != 'fault')").exits(1).stdout.contains("unknown"));
}

#[test]
fn a_mistake_has_its_own_line_and_column() {
    let files = [
        ("a: always (x < 1 and y > 0)", "1:22"),
        ("a: 'always (''x'' == é)'", "1:13"),
        ("{ a: \"always (x < 1\\nand y > 0)\" }", "1:26"),
        ("a: always (x < 1\n  and y > 0)", "2:7"),
        ("a: | # always (x < 1 and y\n  always (x < 1\n\n     and y > 0)\n", "4:10"),
        ("a: >-\r\n  always (x < 1\r\n  and y > 0)\r\n", "3:7"),
        ("sut: &f y > 0\nrequirements: { a: *f }", "1:9"),
        ("a: |\n  always (x < 1\nb: x", "2:16"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "time,x,é\n0,0,0\n");
    for (file, place) in files {
        let ran = sandbox.write("r.yaml", file).run("monitor t.csv --requirements r.yaml");
        ran.exits(2).says(&format!("r.yaml:{place}: "));
    }
}

#[test]
fn junit_tells_of_a_vacuous_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("logs/t.csv", "time,x\n0,0\n").write("r.yaml", "r: always (x > 3 -> x < 9)");
    for trace in ["logs", "logs/t.csv"] {
        sandbox.run(&format!("monitor {trace} --requirements r.yaml --out out")).exits(0);
        let xml = sandbox.read("out/junit.xml");
        let test = &xml[xml.find("<testcase").unwrap()..xml.find("</testcase>").expect(&xml)];
        assert!(test.contains("the pass of `r` is vacuous"), "{xml}");
    }
}

#[test]
fn a_failure_says_which_part_when_and_by_how_much() {
    let table = "time,x,y,action 100,0,0, 101,3,0,REQ 102,4.5,1, 103,0,2, 110,0,0,";
    let failure = monitor(table, "always (y < 9 and x < 2)").fails("requirement");
    assert_eq!(
        failure["message"],
        "formula is violated: `x < 2` fails from t = 101 to 103, by up to 2.5"
    );
    assert_eq!((&failure["requirement"], &failure["time"]), (&json!("formula"), &json!(101.0)));
    monitor(table, "always (REQ -> eventually[1, 3] (y > 5))")
        .says("`y > 5` never holds from t = 102 to 104, and at best misses by 3, at t = 103")
        .says("was triggered at t = 101");
    monitor(table, "x < 4 until y > 1")
        .says("`x < 4` fails from t = 102 to 103, by up to 0.5, before");
}

#[test]
fn a_folder_is_judged_file_by_file_into_every_report() {
    let sandbox = Sandbox::new();
    sandbox
        .write("logs/good.csv", "ms;x\n0;1\n2000;1\n")
        .write("logs/short.csv", "ms;x\n0;1\n500;1\n")
        .write("logs/old/bad.csv", "ms;x\n0;1\n1000;7\n2000;1\n")
        .write("r.yaml", "low: always[0, 2] (x < top)\npositive: always (x > 0)\n");
    let line =
        "monitor logs --requirements r.yaml --parameter top=5 --time-column ms --time-unit ms";
    let ran =
        sandbox.run(&format!("{line} --out out")).exits(1).says("old/bad.csv: low is violated");
    assert!(!ran.stdout.contains("deviation"), "{}", ran.stdout);
    let report: Value = serde_json::from_str(&sandbox.read("out/report.json")).unwrap();
    assert_eq!(report["requirements"][0]["robustness"], -2.0);
    assert_eq!(report["files"][1]["requirements"][0]["verdict"], "inconclusive");
    assert!(sandbox.read("out/junit.xml").contains("<testcase name=\"positive\""));
    assert!(sandbox.read("out/report.html").contains("positive"));
    sandbox
        .run(&format!("{line} --ignore-files old"))
        .exits(3)
        .says("short.csv: `low` is undecided");
    sandbox.run(&format!("{line} --files good.csv")).exits(0);
    sandbox.write("logs/other.csv", "ms;z\n0;1\n");
    sandbox.run(line).exits(2).says("r.yaml:1:20: low: unknown name `x`").says("other.csv");
}

/// Each recipe of the manual, in order, with a trace that passes and one that fails.
#[test]
fn the_recipes_of_the_manual_work() {
    let traces = [
        ("time,y 0,0 1,2", "time,y 0,0 1,2.1"),
        ("time,y,setpoint 0,0,2 1,2.1,2", "time,y,setpoint 0,0,2 1,2.3,2"),
        ("time,y,setpoint 0,0,1 2,0.97,1 5,1,1", "time,y,setpoint 0,0,1 2,1,1 4,0.9,1 5,1,1"),
        (
            "time,y,setpoint 0,0,1 2,1,1 3,1,2 3.1,1,2 5,2,2 9,2,2",
            "time,y,setpoint 0,0,1 2,1,1 3,1,2 3.1,1,2 6,2,2 9,2,2",
        ),
        ("time,action 0, 1,REQ 4,ACK 9,", "time,action 0, 1,REQ 2.9,ACK 9,"),
        ("time,action 0, 1,REQ 4,ACK 9,", "time,action 0, 1,REQ 4,ACK 5,ACK"),
        ("time,heater 0,0 1,1 3.5,0 9,0", "time,heater 0,0 1,1 2.5,0 9,0"),
        ("time,heater,cooler 0,1,0 1,0,1", "time,heater,cooler 0,1,0 1,1,1"),
    ];
    let manual = std::fs::read_to_string(format!("{ROOT}/docs/requirements.md")).unwrap();
    let section = manual.split("## ").find(|section| section.starts_with("Recipes")).unwrap();
    let recipes: Vec<&str> = section.lines().filter_map(|line| line.split('`').nth(1)).collect();
    assert_eq!(recipes.len(), traces.len());
    for (recipe, (good, bad)) in recipes.into_iter().zip(traces) {
        assert_eq!(result(good, recipe, 0)["vacuous"], false, "{recipe}");
        monitor(bad, recipe).fails("requirement");
    }
}

/// A formula on which discrete and dense time agree at whole times: `until` and `since` start at 0.
fn random_formula(rng: &mut ChaCha8Rng, depth: u32, operators: &[&str]) -> String {
    if depth == 0 {
        let term = ["x", "y", "x + y", "abs(x - y)", "x * y"][rng.random_range(0..5)];
        let relation = ["<", "<=", ">", ">=", "=="][rng.random_range(0..5)];
        return format!("({term} {relation} {})", rng.random_range(0..9));
    }
    let [p, q] = [(); 2].map(|()| random_formula(rng, depth - 1, operators));
    let from = rng.random_range(0..4);
    let to = from + rng.random_range(0..5);
    match operators[rng.random_range(0..operators.len())] {
        "not" => format!("(not {p})"),
        word @ ("and" | "or" | "implies") => format!("({p} {word} {q})"),
        word @ ("until" | "since") => format!("({p} {word}[0:{to}] {q})"),
        word => format!("({word}[{from}:{to}] {p})"),
    }
}

#[test]
#[ignore = "needs the Python package rtamt"]
fn the_robustness_is_that_of_rtamt() {
    let all = [
        "not",
        "and",
        "or",
        "implies",
        "historically",
        "once",
        "since",
        "always",
        "eventually",
        "until",
    ];
    let past = &all[..7];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let [x, y] = [(); 2]
        .map(|()| (0..60).map(|_| f64::from(rng.random_range(-20..80)) / 8.0).collect::<Vec<_>>());
    let formula = |number| match number % 5 {
        0 => format!("always {}", random_formula(&mut rng, 2, past)),
        1 => format!(
            "{} until {}",
            random_formula(&mut rng, 1, past),
            random_formula(&mut rng, 2, past)
        ),
        2 => format!(
            "{} until[2:9] {}",
            random_formula(&mut rng, 2, &all),
            random_formula(&mut rng, 2, &all)
        ),
        _ => format!("eventually[{0}:{0}] {1}", number % 23, random_formula(&mut rng, 3, &all)),
    };
    let formulas: Vec<String> = (0..500).map(formula).collect();

    let sandbox = Sandbox::new();
    let rows: String = (0..x.len()).map(|row| format!("{row},{},{}\n", x[row], y[row])).collect();
    let named: String =
        formulas.iter().enumerate().map(|(n, text)| format!("r{n}: '{text}'\n")).collect();
    let trace = json!({"time": (0..x.len()).collect::<Vec<_>>(), "x": x, "y": y});
    sandbox.write("t.csv", format!("time,x,y\n{rows}")).write("r.yaml", named);
    sandbox.write("job.json", json!({"formulas": formulas, "trace": trace}).to_string());
    let theirs =
        sandbox.shell(&format!("python3 '{ROOT}/tests/data/rtamt_robustness.py' job.json")).stdout;
    let ours = sandbox.run("monitor t.csv --requirements r.yaml --json").json();
    assert_eq!(theirs.lines().count(), formulas.len());
    for (index, line) in theirs.lines().enumerate() {
        let expected: f64 = line.parse().unwrap();
        let result = &ours["requirements"][index];
        println!("{}", formulas[index]);
        if expected.is_finite() {
            assert_near(&result["robustness"], expected, 1e-12);
        } else {
            assert_eq!(result["robustness"], Value::Null);
        }
        if expected != 0.0 {
            assert_eq!(result["verdict"], if expected > 0.0 { "pass" } else { "fail" });
        }
    }
}
