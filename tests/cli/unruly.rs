//! Systems that misbehave. None may pass, block the run, or outlive it.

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
    sandbox.compile(&format!(
        "-shared -fPIC -Iinclude -DWAY='\"{way}\"' '{ROOT}/tests/data/unruly.c' -o lib.so"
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
        ("crash", "crash", "abort"),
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
        ("print('last words'); sys.exit(4)", "crash", "last words"),
        ("time.sleep(600)", "timeout", "did not finish within 2s"),
        ("pass", "protocol", "wrote no file"),
        ("write('hello')", "protocol", "{output}"),
        (r"write('time,y\n0,1\n9,high')", "protocol", "but line 2 has one\""),
        ("write(given)", "protocol", "left out the output `y`"),
        (r"write('time,y\n0,NaN\n9,NaN')", "value", "NaN"),
        ("write(''.join(right.splitlines(True)[:50]))", "value", "has no data"),
    ] {
        // It manages the shortest of runs, so it is known to start.
        let script = format!(
            "import pathlib, sys, time\n\
             given, write = open(sys.argv[1]).read(), pathlib.Path(sys.argv[2]).write_text\n\
             right = given.replace('u', 'y')\n\
             if sys.argv[3] == '0.01': write(right)\nelse: {deed}"
        );
        let sandbox =
            wire("batch: [python3, -S, s.py, '{input}', '{output}', '{duration}'], timeout: 2s");
        sandbox.write("s.py", script);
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
        ("library: lib.so, build: [cc, nothing.c]", "nothing.c"),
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
fn check_tries_the_adapter() {
    process("sound", "60s").run("check c.yaml").exits(0);
    process("mute", "60s").run("check c.yaml").exits(1).says("left out the output `y`");
    process("forgetful", "60s")
        .run("check c.yaml")
        .exits(1)
        .says("does not repeat itself after a reset");
}
