//! Campaigns that go on after a failure, and from one run to the next.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use crate::sandbox::Sandbox;

const BOUNDS: &str = "tau: 0, epsilon: 0.1, duration: 1";

pub fn wires(y: &str, z: &str) -> String {
    format!(
        "inputs: {{ u: {{ range: [0, 10] }} }}\noutputs: {{ y: '{y}', z: '{z}' }}\nmodes: {{ run: , never: }}"
    )
}

pub fn files(folder: &Path) -> BTreeSet<PathBuf> {
    let entries =
        std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { [path].into() }).collect()
}

#[test]
fn keeping_going_reports_each_kind_of_failure_once() {
    let sandbox = Sandbox::new();
    sandbox.models(&wires("u", "u"), &wires("min(u, 8)", "max(u, 2)"), BOUNDS, "").exits(1);
    let report = sandbox.run("campaign c.yaml --keep-going --tests 100 --json").exits(1).json();
    let failures = report["failures"].as_array().unwrap();
    assert_eq!(
        BTreeSet::from_iter(failures.iter().map(|failure| failure["signal"].as_str().unwrap())),
        ["y", "z"].into()
    );
    assert!(failures.len() == 2 && report["tests"] == 100);
    for failure in failures {
        assert!(failure["occurrences"].as_u64() > Some(5));
        assert_eq!(
            sandbox.run(&format!("replay c.yaml {} --json", failure["case"])).fails("value")["signal"],
            failure["signal"]
        );
    }
}

#[test]
fn a_failure_becomes_a_regression_case_that_is_run_first() {
    let sandbox = Sandbox::new();
    let search = "search: { tests: 300, seed: 1, regressions: kept }";
    sandbox
        .models(&wires("u", "u"), &wires("u + (u > 7 && u < 7.2)", "u"), BOUNDS, search)
        .exits(1);
    assert_eq!(files(&sandbox.path("kept")).len(), 1);
    assert_eq!(
        sandbox.run("campaign c.yaml --seed 9 --tests 0 --json").fails("value")["found_at_test"],
        1
    );
    let kept = files(&sandbox.path("kept"));
    sandbox.write("sut.yaml", wires("u", "u")).run("campaign c.yaml --corpus kept").exits(0);
    assert!(kept.is_subset(&files(&sandbox.path("kept"))));
    std::fs::create_dir(sandbox.path("kept/ticket")).unwrap();
    sandbox
        .write("kept/ticket/mine.yaml", "signals: { v: 1 }")
        .run("campaign c.yaml")
        .exits(2)
        .says("mine.yaml:1:12");
}

/// A SUT whose fault is too narrow for two tests to find, and a case that shows it.
fn with_narrow_fault() -> (Sandbox, &'static str) {
    let sandbox = Sandbox::new();
    let faulty = wires("u + (u > 7.123 && u < 7.124)", "u");
    let search = "search: { tests: 2, seed: 1, regressions: kept }";
    sandbox.models(&wires("u", "u"), &faulty, BOUNDS, search).exits(0);
    std::fs::create_dir(sandbox.path("kept")).unwrap();
    (sandbox, r#"{ "signals": { "u": 7.1235 } }"#)
}

#[test]
fn a_failure_of_a_saved_case_names_it_and_is_not_kept_twice() {
    let (sandbox, case) = with_narrow_fault();
    sandbox.write("kept/a.yaml", "signals: { u: 1 }").write("kept/b.yaml", case);
    sandbox.run("campaign c.yaml").exits(1).says("from the saved case kept/b.yaml, shrunk in");
    let failure = sandbox.run("campaign c.yaml --shard 2/2 --json").fails("value");
    assert_eq!(failure["found_in"], "kept/b.yaml");
    assert_eq!(files(&sandbox.path("kept")).len(), 2);
    sandbox.write("mine.yaml", case);
    sandbox.run("shrink c.yaml mine.yaml").exits(1).says("from the saved case mine.yaml");
    assert_eq!(files(&sandbox.path("kept")).len(), 3);
}

#[test]
fn no_regression_case_is_passed_over_for_its_name() {
    let (sandbox, case) = with_narrow_fault();
    std::fs::create_dir(sandbox.path("kept/folder.yaml")).unwrap();
    for name in ["kept/a.YAML", "kept/a.json", "kept/folder.yaml/a.yml"] {
        sandbox.write(name, case).run("campaign c.yaml").exits(1).says(name);
        sandbox.run(&format!("shrink c.yaml {name}")).exits(1);
        std::fs::remove_file(sandbox.path(name)).unwrap();
    }
    sandbox.write("kept/report.json", r#"{"verdict": "pass"}"#);
    sandbox.run("campaign c.yaml").exits(0).says("not run as a regression: kept/report.json");
}

#[cfg(unix)]
#[test]
fn regression_cases_behind_a_link_are_run_and_a_broken_link_is_an_error() {
    let (sandbox, case) = with_narrow_fault();
    sandbox.shell("ln -s ../team kept/team");
    sandbox.run("campaign c.yaml").exits(2).says("kept/team");
    sandbox.shell("mkdir team");
    sandbox.write("team/a.yaml", case).run("campaign c.yaml").exits(1).says("kept/team/a.yaml");
    sandbox.shell("rm -r kept && ln -s gone kept");
    sandbox.run("campaign c.yaml").exits(2).says("cannot read the folder");
}

#[test]
fn saved_cases_that_leave_no_test_for_the_search_get_a_warning() {
    let (sandbox, _) = with_narrow_fault();
    sandbox.write("kept/a.yaml", "signals: { u: 1 }").write("kept/b.yaml", "signals: { u: 2 }");
    sandbox.run("campaign c.yaml").exits(0).says("so no new case is tried");
    for tests in [0, 3] {
        let ran = sandbox.run(&format!("campaign c.yaml --tests {tests}")).exits(0);
        assert!(!ran.stderr.contains("no new case"), "{}", ran.stderr);
    }
}

#[test]
fn the_corpus_is_kept_pruned_and_gone_on_from() {
    let sandbox = Sandbox::with_benchmarks();
    let line = "campaign campaigns/benchmark/keypad.yaml --corpus corpus";
    sandbox
        .run(&format!("{line} --seed 1 --tests 200"))
        .exits(0)
        .says("every mode and transition was reached");
    sandbox
        .write("corpus/mine.yaml", "duration: 1")
        .write("corpus/stale.yaml", "actions: [[1, E]]");
    for seed in 2..5 {
        sandbox
            .run(&format!("{line} --seed {seed} --tests 300"))
            .exits(0)
            .says("left out 1 case of the corpus");
    }
    let kept = files(&sandbox.path("corpus"));
    assert!(
        kept.len() < 260
            && ["mine", "stale"]
                .iter()
                .all(|name| kept.contains(&sandbox.path(&format!("corpus/{name}.yaml"))))
    );
    // Random cases all but never open the lock. Those of the corpus do.
    let open = |flags: &str| {
        sandbox.run(&format!("campaign campaigns/benchmark/faults/keypad-slow-bolt.yaml --strategy random --seed 1 --tests 260 {flags}"))
    };
    open("").exits(0);
    open("--corpus corpus").exits(1);
}

#[test]
fn a_pass_that_reaches_less_than_is_required_is_no_verdict() {
    let sandbox = Sandbox::new();
    let model = wires("u", "u");
    sandbox
        .models(&model, &model, BOUNDS, "require: { modes: 1 }")
        .exits(3)
        .says("1 of 2 modes were reached");
    sandbox.models(&model, &model, BOUNDS, "require: { modes: 0.5, transitions: 1 }").exits(0);
    sandbox
        .models(&model, &model, BOUNDS, "require: { modes: 100 }")
        .exits(2)
        .says("a share from 0 to 1");
}

#[test]
fn a_kill_at_any_moment_leaves_only_files_that_open() {
    let sandbox = Sandbox::with_benchmarks();
    let campaign = "campaigns/benchmark/faults/valve-opens-late.yaml";
    let mut failures = BTreeSet::new();
    for round in 0..20_u64 {
        let line = format!(
            "campaign {campaign} --keep-going --corpus corpus --seed {round} --tests {}",
            if round % 2 == 0 { 1_000_000 } else { 60 }
        );
        let mut child = sandbox.command(&line).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(
            round * 7919 % 97 + if round % 10 == 0 { 1100 } else { 0 },
        ));
        child.kill().and_then(|()| child.wait()).unwrap();
        let now = files(&sandbox.path("out/failures"));
        assert!(now.is_superset(&failures));
        failures = now.into_iter().filter(|path| path.extension().is_some()).collect();
        if sandbox.path("out/report.json").exists() {
            serde_json::from_str::<serde_json::Value>(&sandbox.read("out/report.json")).unwrap();
        }
    }
    let corpus = files(&sandbox.path("corpus"));
    assert!(!corpus.is_empty() && !failures.is_empty());
    for path in failures.iter().chain(&corpus) {
        let ran = match path.extension().and_then(|extension| extension.to_str()) {
            Some("yaml") => sandbox.run(&format!("replay {campaign} '{}'", path.display())),
            Some("csv") => {
                sandbox.run(&format!("compare '{0}' '{0}' --tau 0 --epsilon 0", path.display()))
            }
            // Only Linux can write a file before it has a name.
            None if !cfg!(target_os = "linux") => continue,
            _ => panic!("{} is left over", path.display()),
        };
        assert!(ran.status <= 1, "{ran:?}");
    }
    let next = sandbox.run(&format!(
        "campaign {campaign} --strategy random --corpus corpus --seed 1 --tests {} --json",
        corpus.len() + 1
    ));
    assert!(next.stderr.is_empty() && next.status <= 1, "{next:?}");
}

#[test]
fn a_fuzzer_s_bytes_become_a_shrunk_case() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "crash-1",
        [&[1, 9, 9, 9, 99, 0][..], &0x5EC2_E7A1_u32.to_le_bytes(), &[77; 30]].concat(),
    );
    sandbox
        .run("shrink campaigns/drive-faulty.yaml crash-1")
        .exits(1)
        .says("command = 1589831585;");
    sandbox.run("replay campaigns/drive-faulty.yaml out/failures/1/case.yaml").exits(1);
    sandbox.write("crash-2", "").run("shrink campaigns/drive-faulty.yaml crash-2").exits(0);
}
