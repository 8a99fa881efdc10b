//! Loops in campaigns: their keys, their kinds of part, and their failures.

use hyconform::{Campaign, ErrorKind, FailureKind, Fault, Io, Sut};
use serde_json::json;

use super::{SCRIPT, SIMPLE_LOOP, replace, sandbox, script, simulate};

#[test]
fn a_fault_names_its_part_and_is_shrunk() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP);
    let code = |keys: String| {
        replace(&sandbox, &format!("code: {{ {keys}, period: 0.2, immediate: true }}"))
    };
    let failure = code(script("out = u; assert u < 5", ""))
        .says("in the part `code`")
        .says("AssertionError")
        .fails("crash");
    assert_eq!(failure["time"], json!(0.1), "{failure}");
    code("command: [python3, -S, missing.py]".into())
        .exits(3)
        .says("would not start: in the part `code`");
    code("command: [python3], build: [cc, nothing.c]".into())
        .exits(3)
        .says("the build of the part `code` failed");
}

#[test]
fn wrong_keys_are_refused_at_their_place() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP);
    for (part, words) in [
        (
            "code: { command: [x], period: 0.25 }",
            "sut.parts.code.period: the period (0.25) must be a multiple of the step (0.1)",
        ),
        ("code: { command: [x], period: 0 }", "must be a multiple"),
        ("code: { command: [x], period: 1e300 }", "the limit is"),
        ("cod: { command: [x] }", "sut.parts.cod: unknown part `cod`"),
        ("code: { batch: [x, '{output}'] }", "cannot be in a loop"),
        ("code: { command: [x], isolate: false }", "sut.parts.code.isolate: this key is only for"),
        ("code: { command: [x], model: hold.yaml }", "give exactly one of"),
        ("code: { model: hold.yaml, period: 0.2 }", "other keys need one of"),
        ("code: { command: [x], names: { v: w } }", "sut.parts.code.names.v: unknown name"),
    ] {
        replace(&sandbox, part).exits(2).says("c.yaml:2:").says(words);
    }
    for (keys, words) in [
        ("command: [x]", "parts.code: the key `outputs` is missing"),
        ("command: [x], outputs: ['y[1]']", "is not a name that an expression can read"),
        ("command: [x], outputs: [out], perod: 1", "did you mean `period`?"),
        ("library: x.so, outputs: [out]", "paths are relative to this model"),
    ] {
        let model = format!("outputs: {{ y: 0 }}\nparts: {{ code: {{ {keys} }} }}");
        simulate(&sandbox, &model, "--step 1 --duration 1")
            .exits(2)
            .says("loop.yaml:2:")
            .says(words);
    }
}

#[test]
fn a_loop_may_be_the_specification_and_its_digest_covers_its_parts() {
    let sandbox = sandbox();
    let keys =
        script("out = u", "") + ", outputs: [out], inputs: { u: u }, period: 0.2, immediate: true";
    sandbox.write("loop.yaml", SIMPLE_LOOP.replace("model: hold.yaml", &keys));
    replace(&sandbox, "code: { model: hold.yaml }").exits(0);
    replace(&sandbox, &format!("code: {{ {} }}", script("out = u", ""))).exits(0);
    replace(&sandbox, &format!("code: {{ {} }}", script("out = 1.01 * u", ""))).exits(1);
    replace(&sandbox, "").exits(0);
    sandbox.run("mutate c.yaml").exits(2).says("`code` is not one");
    sandbox.run("campaign c.yaml --shard 1/2 --out a").exits(0);
    sandbox
        .write("part.py", format!("{SCRIPT}\n"))
        .run("campaign c.yaml --shard 2/2 --out b")
        .exits(0);
    sandbox.run("merge a b --out all").exits(2).says("different campaigns");
}

#[test]
fn an_fmu_in_a_model_file_declares_its_own_signals() {
    let sandbox = sandbox();
    // The room starts at 5 degrees, and is heated towards 20 until OFF comes at 18.1.
    let model = "outputs: [room.y]\nactions: { inputs: [ON], outputs: [OFF] }\nparts:\n  room:\n    \
                 fmu: campaigns/systems/thermostat_fmu\n    \
                 build: [cc, -shared, -fPIC, campaigns/systems/thermostat_fmu.c, -lm, -o, \
                 'campaigns/systems/thermostat_fmu/binaries/{platform}/thermostat.{dll}']\n    \
                 isolate: false\n    actions: { inputs: [ON], outputs: [OFF] }\n    \
                 names: { y: { name: room, offset: -273.15 }, ON: { pulse: button }, OFF: { falling: heater } }";
    let result = simulate(&sandbox, model, "--step 0.5 --duration 3").exits(0).json();
    crate::sandbox::assert_near(
        &result["outputs"]["room.y"][2],
        20.0 - 15.0 * (-1.0_f64).exp(),
        0.01,
    );
    // ln(15 / 1.9) is 2.07.
    assert_eq!(result["actions"], json!([[2.5, "OFF"]]));
}

/// Its output is its input times a gain. It panics at an input above a limit.
struct Gain(f64, f64);

impl Sut for Gain {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        io.set("out", 0.0);
        Ok(())
    }

    fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
        assert!(io.input("u") <= self.1, "too much");
        io.set("out", self.0 * io.input("u"));
        Ok(())
    }
}

#[test]
fn rust_code_replaces_a_part() {
    let sandbox = sandbox();
    sandbox.write("loop.yaml", SIMPLE_LOOP);
    replace(&sandbox, "code: { period: 0.2, immediate: true }").exits(2);
    let campaign = || Campaign::load(sandbox.path("c.yaml")).unwrap();
    let failure = |gain, limit| {
        campaign().part("code", move || Gain(gain, limit)).run().unwrap().failures.pop()
    };
    assert!(failure(1.0, 10.0).is_none());
    assert_eq!(failure(1.01, 10.0).unwrap().kind, FailureKind::Value);
    assert!(format!("{:?}", failure(1.0, 5.0).unwrap()).contains("in the part `code`: panicked"));
    assert!(format!("{:?}", failure(f64::NAN, 10.0).unwrap()).contains("the part `code` gave NaN"));
    let error = campaign().part("code", || Gain(1.0, 10.0)).part("cod", || Gain(1.0, 10.0)).run();
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Input);
}
