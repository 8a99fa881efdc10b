//! `python: module:Class`, run by the plain binary on an interpreter that has no package of ours.

use crate::sandbox::{Ran, Sandbox, assert_near};

const MODEL: &str = "inputs: { u: { range: [0, 1] } }\noutputs: { y: 2 * u }\nmodes: { on: {} }";
const INTERFACE: &str = "interface: { inputs: { u: { range: [0, 1] } }, outputs: [y] }";
const SETTINGS: &str = "step: 0.01\nconformance: { tau: 0.01, epsilon: 0.01, duration: 1 }
search: { tests: 10, seed: 1 }\nshrink: { runs: 0 }";

/// A folder with a class that doubles its input, and runs the statement `late` from time 0.5 on.
fn with_class(late: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("own/spec.yaml", MODEL).write(
        "own/gain.py",
        format!(
            "import os, sys, time
print('loading')
class Double:
    def reset(self, io):
        io.set('y', 2 * io.input('u'))
    def step(self, dt, io):
        io.set('y', 2 * io.input('u'))
        if io.time() >= 0.5:
            {late}
"
        ),
    );
    sandbox
}

fn campaign(sandbox: &Sandbox, sides: &str) -> Ran {
    sandbox
        .write("own/c.yaml", format!("{sides}\n{SETTINGS}"))
        .run("campaign own/c.yaml --json -j2")
}

fn as_sut(sandbox: &Sandbox, keys: &str) -> Ran {
    campaign(sandbox, &format!("spec: {{ model: spec.yaml }}\nsut: {{ {keys} }}"))
}

#[test]
fn a_class_is_found_beside_the_campaign_and_may_print_and_read() {
    let sandbox = with_class("print('{}'); os.write(1, b'\\x01\\n'); assert not sys.stdin.read()");
    // These must not take the place of the modules that the host needs.
    sandbox.write("own/json.py", "1 / 0").write("own/struct.py", "1 / 0");
    assert_eq!(as_sut(&sandbox, "python: gain:Double").exits(0).json()["tests"], 10);
    let as_spec =
        format!("spec: {{ python: gain:Double }}\nsut: {{ model: spec.yaml }}\n{INTERFACE}");
    campaign(&sandbox, &as_spec).exits(0);
}

#[test]
fn a_c_library_of_the_same_name_does_not_hide_the_module() {
    let sandbox = with_class("pass");
    sandbox.write("gain.c", "int gain;").compile("-shared -fPIC gain.c -o own/gain.{dll}");
    as_sut(&sandbox, "python: gain:Double").exits(0);
}

#[test]
fn a_part_is_found_beside_its_model() {
    let sandbox = with_class("pass");
    let part = "python: gain:Double, immediate: true, inputs: { u: u }, outputs: [y]";
    let model = format!(
        "inputs: {{ u: {{ nominal: 3 }} }}\nparts: {{ p: {{ {part} }} }}\noutputs: {{ y: p.y }}"
    );
    let ran =
        sandbox.write("own/loop.yaml", model).run("simulate own/loop.yaml --step 1 --duration 2");
    ran.exits(0).says("\n2,6");
}

#[test]
fn a_breakdown_is_dated_at_its_step_and_has_the_log() {
    for (late, kind, words) in [
        ("raise KeyError('lost')", "crash", "KeyError: 'lost'"),
        ("os._exit(7)", "crash", "status 7"),
        ("time.sleep(100)", "timeout", "within 2s"),
    ] {
        let sandbox = with_class(&format!("print('last words é'); {late}"));
        let ran = as_sut(&sandbox, "python: gain:Double, timeout: 2s");
        assert_near(&ran.says(words).says("last words é").fails(kind)["time"], 0.51, 1e-9);
    }
}

#[test]
fn a_wrong_name_is_an_error_and_a_broken_module_gives_no_verdict() {
    let sandbox = with_class("pass");
    sandbox.write("own/broken.py", "import not_installed");
    for (name, status, words) in [
        ("gain", 2, "sut.python: expected module:Class"),
        ("gain.py:Double", 2, "expected module:Class"),
        ("gian:Double", 2, "there is no module `gian`"),
        ("gain:Triple", 2, "has no class `Triple`"),
        ("broken:Double", 3, "No module named 'not_installed'"),
    ] {
        as_sut(&sandbox, &format!("python: {name}")).exits(status).says(words);
    }
    let mut command = sandbox.command("campaign own/c.yaml");
    let ran = Ran::from(command.env("HYCONFORM_PYTHON", "no-such-python").output().unwrap());
    ran.exits(3).says("no-such-python");
}

#[test]
fn shards_of_different_classes_are_not_merged() {
    let sandbox = with_class("pass");
    as_sut(&sandbox, "python: gain:Double").exits(0);
    sandbox.run("campaign own/c.yaml --shard 1/2 --out one").exits(0);
    sandbox.write("own/gain.py", sandbox.read("own/gain.py") + "# changed");
    sandbox.run("campaign own/c.yaml --shard 2/2 --out two").exits(0);
    sandbox.run("merge one two --out all").exits(2).says("different campaigns");
}
