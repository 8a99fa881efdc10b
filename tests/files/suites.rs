//! Patterns, tolerance files and folders: what a regression suite needs.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use crate::{compare, two_files};

const REFERENCE: &str = "time,a.x,a.y,b\n0,10,10,10\n1,10,10,10";
const TEST: &str = "time,a.x,a.y,b\n0,10,10,10\n1,10.5,13,12";

fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn every_signal_has_its_own_verdict_and_the_worst_comes_first() {
    let signals =
        &compare(REFERENCE, TEST, "--tau 0 --epsilon 1 --json").exits(1).json()["signals"];
    assert_eq!(column(signals, "name"), json!(["a.y", "b", "a.x"]));
    assert_eq!(column(signals, "verdict"), json!(["fail", "fail", "pass"]));
    assert_eq!(column(signals, "deviation"), json!([3.0, 2.0, 0.5]));
    compare(REFERENCE, TEST, "--tau 0 --epsilon 1").says("pass     0.5        a.x");
    compare(REFERENCE, TEST, "--tau 0 --epsilon 3").exits(1).says("--norm each");
}

#[test]
fn signals_are_picked_renamed_and_ignored_by_pattern() {
    let judged = |test: &str, flags: &str| {
        let ran = compare(REFERENCE, test, &format!("--tau 0 --epsilon 9 --json {flags}"));
        column(&ran.exits(0).json()["signals"], "name")
    };
    let renamed = TEST.replace("a.", "sut_");
    assert_eq!(judged(TEST, "--signal 'a.?'"), json!(["a.y", "a.x"]));
    assert_eq!(judged(&renamed, "--ignore 'a.*'"), json!(["b"]));
    assert_eq!(judged(&renamed, "--signal 'a.*=sut_*' --ignore '*y'"), json!(["a.x"]));
    assert_eq!(judged(&renamed, "--rename 'a.*=sut_*'"), json!(["a.y", "b", "a.x"]));
    compare(REFERENCE, TEST, "--tau 0 --epsilon 9 --signal 'c*'").exits(2).says("`c*`");
    compare(REFERENCE, TEST, "--tau 0 --epsilon 9 --ignore '*'").exits(3);
    compare("time,v\n0,1 2", "time,v\n0,9 2", "--tau 0 --epsilon 0 --signal 'v[2]'").exits(0);
    compare("time,a,b\n0,1,2", "time,a,c\n0,1,2", "--tau 0 --epsilon 0 --ignore a").exits(1);
}

#[test]
fn a_file_gives_each_signal_its_tolerance() {
    let sandbox = two_files(REFERENCE, TEST);
    let run = |file: &str, flags: &str| {
        sandbox
            .write("t.yaml", file)
            .run(&format!("compare a.csv b.csv --tolerances t.yaml {flags}"))
    };
    let file = "tau: 0\nnorm: each\nepsilon: { 'a.*': 4, a.x: 2, '*': { absolute: 8 } }";
    let deviations = |flags| column(&run(file, flags).json()["signals"], "deviation");
    assert_eq!(deviations("--json"), json!([0.75, 0.25, 0.25]));
    assert_eq!(deviations("--json --epsilon 1"), json!([2.0, 0.75, 0.25]));
    run("step: 1\nconformance: { tau: 0, epsilon: 0, duration: 0.5 }", "").exits(0);
    run("tau: 0\nepsilon:\n  '*': 9\n  a.z: 0", "").exits(2).says("t.yaml:4:3").says("`a.z`");
    run("tau: 0\nepsilon: { b: 9 }", "").exits(2).says("`a.x` has no tolerance");
    run("epsilon: 9", "").exits(2).says("`tau` is missing");
    run("tau: 0\nepsilon: { b: { tau: 1 }, '*': 9 }", "").exits(2).says("norm: each");
}

#[test]
fn tau_may_be_a_fraction_of_the_reference_s_length() {
    let step = |at: u8| format!("time,y\n0,0\n{at},0\n{at},1\n100,1");
    compare(step(50), step(52), "--tau-of-span 0.02 --of-range 0.02").exits(0);
    compare(step(50), step(53), "--tau-of-span 0.02 --of-range 0.02").exits(1);
}

#[test]
fn two_trees_are_compared_file_by_file() {
    let sandbox = Sandbox::new();
    for name in
        ["ref/same.csv", "ref/deep/off.csv", "ref/gone.CSV", "new/same.tsv", "new/extra.csv"]
    {
        sandbox.write(name, REFERENCE);
    }
    sandbox.write("new/deep/off.csv", TEST).write("ref/notes.txt", "none");
    let run = |flags: &str| sandbox.run(&format!("compare ref new --tau 0 --epsilon 1 {flags}"));
    let report = run("--json").exits(1).json();
    assert_eq!(column(&report["files"], "path"), json!(["gone.CSV", "deep/off.csv", "same.csv"]));
    assert_eq!(column(&report["files"], "verdict"), json!(["fail", "fail", "pass"]));
    run("")
        .says("gone.CSV: the file is missing")
        .says("deep/off.csv: a.y left")
        .says("extra.csv")
        .says("notes.txt");
    run("--ignore-files deep --ignore-files 'gone.*'").exits(0);
    run("--files 'same.*'").exits(0);
    run("--files nothing").exits(3);
    sandbox.write("new/gone.CSV", "time,b\n1,0\n0,0");
    run("").exits(2).says("gone.CSV:3: time runs backwards").says("a.y left");
    sandbox.write("new/gone.CSV", "time,a.x,a.y,b\n7,10,10,10");
    run("--ignore-files deep --overlap").exits(3);
}
