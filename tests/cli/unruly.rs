//! Systems that misbehave. None may pass, block the run, or outlive it.

use std::time::Duration;

use crate::sandbox::{ROOT, Ran, Sandbox, assert_near};

fn wire(sut: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", "inputs: { u: { range: [0, 10] } }\noutputs: { y: u }\nmodes: { run: }").write(
        "c.yaml",
        format!(
            "spec: {{ model: m.yaml }}\nsut: {{ {sut} }}\nstep: 0.01\nconformance: {{ tau: 0.02, epsilon: 0.1, duration: 2 }}\n\
             search: {{ tests: 20, seed: 1 }}\nshrink: {{ runs: 12 }}"
        ),
    );
    sandbox
}

fn process(way: &str, timeout: &str) -> Sandbox {
    wire(&format!("command: [python3, '{ROOT}/tests/data/unruly.py', {way}], timeout: {timeout}"))
}

fn library(way: &str, more: &str) -> Sandbox {
    let sandbox = wire(&format!("library: lib.so, {more}"));
    sandbox.shell(&format!(
        "cc -shared -fPIC -Iinclude -DWAY='\"{way}\"' '{ROOT}/tests/data/unruly.c' -o lib.so"
    ));
    sandbox
}

fn campaign(sandbox: &Sandbox) -> Ran {
    sandbox.run("campaign c.yaml --json")
}

/// The misbehaviour comes in the step from 0.3 to 0.31, and one constant input is enough for it.
#[track_caller]
fn is_found(sandbox: &Sandbox, kind: &str, words: &str) {
    let failure = campaign(sandbox).says(words).says("last words").fails(kind);
    assert_near(&failure["time"], 0.31, 1e-9);
    assert!(!failure["inputs"].as_str().unwrap().contains(" at "), "{failure}");
}

#[test]
fn a_process_that_dies_or_talks_nonsense() {
    for (way, kind, words) in [
        ("crash", "crash", "signal 6 (abort)"),
        ("exit", "crash", "exited with status 0"),
        ("rubbish", "protocol", "it wrote `hello`"),
        ("mute", "protocol", "left out the output `y`"),
        ("slip", "protocol", "the key `action` must be `actions`"),
        ("text", "protocol", "not a number"),
        ("nan", "value", "got NaN"),
        ("endless", "protocol", "a line of over 16 MiB"),
    ] {
        is_found(&process(way, "60s"), kind, words);
    }
}

#[test]
fn a_process_that_hangs_is_shrunk_within_the_time_budget() {
    let sandbox = process("hang", "500ms");
    is_found(&sandbox, "timeout", "did not answer within 500ms");
    sandbox.write("c.yaml", sandbox.read("c.yaml").replace("runs: 12", "time: 1ms"));
    campaign(&sandbox).says("shrinking used up its 1ms").fails("timeout");
}

#[test]
fn a_flood_of_log_or_of_blank_lines_blocks_nothing() {
    process("flood", "60s").run("campaign c.yaml --tests 4").exits(0);
    let sandbox = process("babble", "500ms");
    sandbox
        .write("case.yaml", "signals: { u: 9 }")
        .run("replay c.yaml case.yaml --json")
        .fails("timeout");
}

#[test]
fn a_library_that_misbehaves() {
    for (way, timeout, kind, words) in [
        ("crash", "60s", "crash", "segmentation fault"),
        ("exit", "60s", "crash", "exited with status 0"),
        ("error", "60s", "crash", "hyconform_step returned 7"),
        ("mute", "60s", "protocol", "left out the output `y`"),
        ("hang", "500ms", "timeout", "did not answer"),
    ] {
        is_found(&library(way, &format!("timeout: {timeout}")), kind, words);
    }
    campaign(&library("misspelt", "")).exits(2).says("unknown input `v`");
    library("error", "isolate: false").run("campaign c.yaml").exits(1).says("returned 7");
}

#[test]
fn a_batch_program_that_misbehaves() {
    for (deed, kind, words) in [
        ("echo last words; exit 4", "crash", "last words"),
        ("sleep 600", "timeout", "did not finish within 1s"),
        ("true", "protocol", "wrote no file"),
        ("echo hello > $1", "protocol", "{output}"),
        ("printf \"time,y\\\\n0,1\\\\n9,high\" > $1", "protocol", "but line 2 has one\""),
        ("cp $0 $1", "protocol", "left out the output `y`"),
        ("printf \"time,y\\\\n0,NaN\\\\n9,NaN\" > $1", "value", "NaN"),
        ("sed s/u/y/ $0 | head -50 > $1", "value", "has no data"),
    ] {
        // It manages the shortest of runs, so it is known to start.
        let script = format!("if [ $2 = 0.01 ]; then sed s/u/y/ $0 > $1; else {deed}; fi");
        let sandbox = wire(&format!(
            "batch: [sh, -c, '{script}', '{{input}}', '{{output}}', '{{duration}}'], timeout: 1s"
        ));
        sandbox
            .write("case.yaml", "duration: 2")
            .run("replay c.yaml case.yaml --json")
            .says(words)
            .fails(kind);
    }
}

#[test]
fn a_system_that_cannot_start_gives_no_verdict() {
    for (sut, words) in [
        ("command: [no-such-program]", "cannot run `no-such-program`"),
        ("command: [python3, -c, 'import no_such_module']", "No module named 'no_such_module'"),
        ("batch: [python3, nothing.py, '{output}']", "can't open file"),
        ("library: m.yaml", "cannot load m.yaml"),
        ("library: lib.so, build: [sh, -c, 'echo no compiler; exit 1']", "no compiler"),
    ] {
        campaign(&wire(sut)).exits(3).says(words);
        wire(sut).run("check c.yaml").exits(3).says(words);
    }
    campaign(&library("future", "")).exits(3).says("version 99");
    // One that dies at the reset of only some tests has started.
    process("bad-start", "60s")
        .write("case.yaml", "signals: { u: 9 }")
        .run("replay c.yaml case.yaml --json")
        .fails("crash");
}

#[test]
fn a_missing_dependency_of_a_library_is_named() {
    let sandbox = wire("library: lib.so");
    sandbox.shell("echo 'int f(void) { return 0; }' > f.c; cc -shared f.c -o libgone.so; cc -shared f.c -L. -Wl,--no-as-needed -lgone -o lib.so; rm libgone.so");
    campaign(&sandbox).exits(3).says("libgone.so");
}

#[test]
fn check_tries_the_adapter() {
    process("sound", "60s").run("check c.yaml").exits(0);
    process("mute", "60s").run("check c.yaml").exits(1).says("left out the output `y`");
    process("forgetful", "60s")
        .run("check c.yaml")
        .exits(1)
        .says("does not repeat itself after a reset");
}

#[test]
fn no_child_outlives_the_run_even_after_ctrl_c() {
    let wait_until = |condition: &dyn Fn() -> bool| {
        let mut tries = (0..3000).map(|_| std::thread::sleep(Duration::from_millis(10)));
        assert!(tries.any(|()| condition()));
    };
    let all_are_gone = |sandbox: &Sandbox| {
        let is_gone = |pid: &str| {
            std::fs::read_to_string(format!("/proc/{pid}/stat"))
                .map_or(true, |stat| stat.contains(") Z"))
        };
        wait_until(&|| sandbox.read("pids").split_whitespace().all(is_gone));
    };
    let sandbox = process("orphan", "500ms");
    campaign(&sandbox).fails("timeout");
    all_are_gone(&sandbox);

    let sandbox = process("orphan", "1h");
    let child = sandbox
        .command("campaign c.yaml --json")
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    wait_until(&|| sandbox.path("pids").metadata().is_ok_and(|file| file.len() > 0));
    sandbox.shell(&format!("kill -INT {}", child.id()));
    assert_eq!(Ran::from(child.wait_with_output().unwrap()).exits(3).json()["interrupted"], true);
    all_are_gone(&sandbox);
}
