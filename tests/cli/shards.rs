//! Shards, and joining them.

use crate::lasting::{files, wires};
use crate::sandbox::{ROOT, Sandbox};

fn sharded(sandbox: &Sandbox, flags: &str) {
    for shard in 1..=3 {
        sandbox.run(&format!("campaign {flags} --shard {shard}/3 --out s{shard}"));
    }
}

#[test]
fn random_shards_together_run_exactly_the_tests_of_the_whole() {
    let sandbox = Sandbox::new();
    let flags = "campaigns/thermostat-faulty.yaml --strategy random --tests 100 --keep-going";
    let whole = sandbox.run(&format!("campaign {flags} --json")).exits(1).json();
    sharded(&sandbox, flags);
    // Results are moved about by whatever runs the shards.
    std::fs::rename(sandbox.path("s2"), sandbox.path("fetched")).unwrap();
    let merged = sandbox.run("merge s3 fetched s1 --out all --json").exits(1).json();
    for pointer in [
        "/tests",
        "/deviation",
        "/automaton",
        "/failures/0/occurrences",
        "/failures/0/found_at_test",
    ] {
        assert_eq!(merged.pointer(pointer).unwrap(), whole.pointer(pointer).unwrap(), "{pointer}");
    }
    assert_eq!(merged["failures"][0]["case"], "all/failures/1/case.yaml");
    sandbox.run("replay campaigns/thermostat-faulty.yaml all/failures/1/case.yaml").exits(1);
}

#[test]
fn a_missing_or_unfinished_shard_is_never_a_pass() {
    let sandbox = Sandbox::new();
    sharded(&sandbox, "campaigns/thermostat.yaml --tests 60");
    sandbox.run("merge s1 s2 s3 --out all").exits(0).says("60 tests");
    assert!(files(&sandbox.path("all/corpus")).len() > files(&sandbox.path("s1/corpus")).len());
    sandbox.run("merge s1 s3 --out all").exits(3).says("shards are missing: 2/3");
    sandbox.run("merge s1 s2 lost --out all").exits(3).says("lost has no report.json");
    sandbox.write(
        "s2/report.json",
        sandbox.read("s2/report.json").replace("\"is_finished\": true", "\"is_finished\": false"),
    );
    sandbox.run("merge s1 s2 s3 --out all").exits(3).says("the shard in s2 did not finish");
}

#[test]
fn an_earlier_pass_does_not_stand_for_a_run_that_could_not_start() {
    let sandbox = Sandbox::new();
    for (from, to) in [("sut.yaml", "sut.yaml, build: ['false']"), ("step:", "stpe:")] {
        sandbox.models(&wires("u", "u"), &wires("u", "u"), "tau: 0, epsilon: 0.1, duration: 1", "");
        sharded(&sandbox, "c.yaml");
        sandbox
            .write("c.yaml", sandbox.read("c.yaml").replace(from, to))
            .run("campaign c.yaml --shard 2/3 --out s2");
        sandbox.run("merge s1 s2 s3 --out all").exits(3).says("s2 has no report.json");
        assert!(!sandbox.path("s2/junit.xml").exists());
    }
}

#[test]
fn results_of_different_campaigns_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.models(&wires("u", "u"), &wires("u", "u"), "tau: 0, epsilon: 0.1, duration: 1", "");
    sharded(&sandbox, "c.yaml");
    sandbox.run("merge s1 s1 s2 s3 --out all").exits(2).says("the same shard");
    for (flags, words) in [
        ("--seed 2 --shard 3/3", "different seeds"),
        ("--shard 3/4", "different numbers"),
        ("--shard 3/3 --strategy random", "different campaigns"),
    ] {
        sandbox.run(&format!("campaign c.yaml {flags} --out other")).exits(0);
        sandbox.run("merge s1 s2 other --out all").exits(2).says(words);
    }
    sandbox
        .write("sut.yaml", wires("u + 0", "u"))
        .run("campaign c.yaml --shard 3/3 --out other")
        .exits(0);
    sandbox.run("merge s1 s2 other --out all").exits(2).says("different campaigns");
    sandbox.run("campaign c.yaml --shard 0/3").exits(2).says("K from 1 to N");
}

#[test]
#[ignore = "needs Dask"]
fn a_dask_cluster_gives_the_same_result_when_a_worker_is_killed() {
    Sandbox::new().shell(&format!(
        "PYTHONPATH='{ROOT}/python' python3 '{ROOT}/tests/data/dask_kill.py' '{}'",
        env!("CARGO_BIN_EXE_hyconform")
    ));
}
