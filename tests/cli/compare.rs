//! `compare`, on the paper's curves and on small tables.

use serde_json::Value;

use crate::sandbox::{ROOT, Ran, Sandbox, assert_near};

fn paper(reference: &str, test: &str, flags: &str) -> Ran {
    Sandbox::new().run(&format!("compare '{ROOT}/tests/data/paper/{reference}.csv' '{ROOT}/tests/data/paper/{test}.csv' --duration 10 --json {flags}"))
}

fn compare(reference: &str, test: &str, flags: &str) -> Ran {
    Sandbox::new()
        .write("a.csv", reference)
        .write("b.csv", test)
        .run(&format!("compare a.csv b.csv {flags}"))
}

#[test]
fn the_papers_figure_has_the_published_deviations() {
    assert_near(
        &paper("solid", "dashed", "--tau 0.8 --epsilon 1").exits(0).json()["deviation"],
        1.0,
        1e-9,
    );
    assert_near(
        &paper("solid", "dashed", "--tau 0.8 --epsilon 0.4").exits(1).json()["deviation"],
        2.5,
        1e-9,
    );
    assert_eq!(
        paper("solid", "dashed", "--tau 0.4 --epsilon 1").exits(1).json()["deviation"],
        Value::Null
    );
    let silent = paper("solid", "dashed-silent", "--tau 0.8 --epsilon 1").fails("missing-action");
    assert_eq!(
        (&silent["action"], &silent["time"], &silent["deviation"]),
        (&"OFF".into(), &2.0.into(), &Value::Null)
    );
    paper("dashed-silent", "solid", "--tau 0.8 --epsilon 1").fails("unexpected-action");
    let hconf = paper("solid", "dashed-silent", "--tau 0.8 --epsilon 1 --relation hconf").exits(0);
    assert_near(&hconf.json()["deviation"], 1.0, 1e-9);
    let as_drawn = paper("solid-as-drawn", "dashed-as-drawn", "--tau 0.8 --epsilon 1")
        .exits(1)
        .says("--start 1.2 --duration 9.2");
    assert_near(&as_drawn.json()["deviation"], 3.879_509, 1e-6);
}

#[test]
#[ignore = "needs ../shared/data"]
fn funnels_test_files_have_their_known_deviations() {
    let cases = [
        ("fail1", 50.4, 0.022_955),
        ("fail2", 1e-6, f64::INFINITY),
        ("fail6", 1e-6, f64::INFINITY),
        ("fail3", 0.1, 0.368_094),
        ("fail5", 1e-6, 0.1),
        ("should_succeed1", 0.01, 0.01),
        ("success1", 0.002, 0.0),
        ("success7", 0.002, 0.0),
        ("success2", 2.95486e-5, 0.238_766),
        ("success3", 0.01, 0.0),
        ("success4", 0.1, 0.0),
        ("success5", 0.1, 0.01),
        ("success6", 0.001, 0.030_857),
        ("success10", 0.0, 0.238_773),
    ];
    for (folder, tau, least_epsilon) in cases {
        let [a, b] =
            if folder == "success7" { ["reference", "test"] } else { ["trended", "simulated"] };
        let folder = format!("{ROOT}/../shared/data/funnel/{folder}");
        let report = Sandbox::new()
            .run(&format!(
                "compare '{folder}/{a}.csv' '{folder}/{b}.csv' --tau {tau} --epsilon 1 --json"
            ))
            .json();
        assert_eq!(report["error"], Value::Null);
        let found = report["deviation"].as_f64().unwrap_or(f64::INFINITY);
        assert!(
            found == least_epsilon || (found - least_epsilon).abs() < 1e-6,
            "{folder}: {found}"
        );
    }
}

#[test]
fn columns_are_paired_by_name_or_as_told() {
    let reference = "time,a,b\n0,1,5\n1,1,5";
    compare(reference, "time,b,c,a\n0,5,0,1\n1,5,0,1", "--tau 0 --epsilon 0")
        .exits(0)
        .says("not compared: c");
    compare(reference, "time,a,c\n0,1,5\n1,1,5", "--tau 0 --epsilon 0")
        .exits(1)
        .says("b is missing from the test");
    compare(reference, "time,a,c\n0,9,5\n1,9,5", "--tau 0 --epsilon 0 --signal b=c").exits(0);
    compare(reference, reference, "--tau 0 --epsilon 0 --signal z")
        .exits(2)
        .says("unknown signal `z`");
    compare("t,ref\n0,1", "time,test\n0,1", "--tau 0 --epsilon 0").exits(0);
}

#[test]
fn each_option_changes_the_verdict_as_it_should() {
    let cases = [
        (
            "time,a,b\n0,0,0\n1,1,1",
            "time,a,b\n0,0.8,0.8\n1,1,1",
            "--tau 0 --epsilon 1",
            "--norm each",
        ),
        ("time,y\n0,0\n2,2", "time,y\n0,0\n1,0\n2,2", "--tau 0 --epsilon 0.1", "--between hold"),
        (
            "time,y\n0,100\n1,100",
            "time,y\n0,101\n1,101",
            "--tau 0 --epsilon 0.1",
            "--relative 0.02",
        ),
        (
            "time,y\n0,0\n1,0\n2,0",
            "time,y\n0,0\n1,0\n1,0\n2,5",
            "--tau 0 --epsilon 1 --start 0.5",
            "--duration 1.5",
        ),
        ("time,y\n-2,0\n-1,0\n0,0", "time,y\n-1,0\n0,0", "--tau 0 --epsilon 0", "--start -1"),
        (
            "time,y\n0,0\n1,0\n1,1\n2,1",
            "time,y\n0,0\n1,0\n1,9\n2,9",
            "--tau 0 --epsilon 1",
            "--max-jumps 0",
        ),
    ];
    for (reference, test, flags, option) in cases {
        compare(reference, test, flags).exits(1);
        compare(reference, test, &format!("{flags} {option}")).exits(0);
    }
    let once = "time,y,action\n0,0,\n1,0,A";
    let twice = "time,y,action\n0,0,\n1,0,A\n1,0,A";
    compare(once, twice, "--tau 0 --epsilon 0").exits(0);
    compare(once, twice, "--tau 0 --epsilon 0 --actions ordered --json").fails("unexpected-action");
    compare("time,y\n0,0\n2,2", "time,y\n0,0\n1,1\n2,2", "--tau 0 --epsilon 0 --between none")
        .exits(1);
}

#[test]
fn hioco_is_not_for_recorded_traces() {
    compare("time,y\n0,0", "time,y\n0,0", "--tau 0 --epsilon 0 --relation hioco").exits(2);
}

#[test]
fn comparing_nothing_is_not_a_pass() {
    compare("time,y\n5,0", "time,y\n5,9", "--tau 0 --epsilon 1 --duration 1").exits(3);
    compare("time,action\n5,A", "time,action\n5,B", "--tau 0 --epsilon 1 --relation hconf")
        .exits(3);
}
