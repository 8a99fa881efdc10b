//! FMUs: our own, with events, against closed forms; and other people's against FMPy.

use std::env::consts::{ARCH, DLL_EXTENSION, OS};

use crate::sandbox::{PLATFORM, ROOT, Sandbox, assert_near};

const KINDS: [&str; 2] = ["co-simulation", "model-exchange"];
/// What `tests/data/fmu/ball.c` does.
const BALL: &str = "
parameters: { start: { range: [0.9, 1.5] } }
inputs: { lift: { range: [-1, 1] }, stride: { range: [1, 3], type: integer }, counting: { type: boolean } }
states: { h: start, v: 0, ticks: 0, next: 0.25, phase: 1, has_bounced: 0 }
outputs: { h: h, v: v, ticks: ticks, phase: phase, has_bounced: has_bounced }
modes: { fly: { flow: { h: v, v: lift - 9.81 } } }
transitions:
  - { guard: h <= 0 && v < 0, reset: { v: -0.7 * v, phase: 3 - phase, has_bounced: 1 } }
  - { guard: time >= next, reset: { next: next + 0.25, ticks: ticks + counting * stride } }";

const DESCRIPTION: &str = "fmu/modelDescription.xml";

/// Builds `ball.fmu`, and keeps its files in the folder `fmu`.
fn ball(version: u8, flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let platform = match version {
        2 => PLATFORM.to_owned(),
        _ => format!("{ARCH}-{}", OS.replace("macos", "darwin")),
    };
    let description = std::fs::read(format!("{ROOT}/tests/data/fmu/ball{version}.xml")).unwrap();
    sandbox.write("spec.yaml", BALL).write(DESCRIPTION, description);
    sandbox.write("fmu/resources/restitution", "0.7").compile(&format!(
        "-shared -fPIC {flags} -Icampaigns/systems '{ROOT}/tests/data/fmu/ball.c' -lm \
         -o fmu/binaries/{platform}/ball.{{dll}}"
    ));
    sandbox.zip("fmu", "ball.fmu");
    sandbox
}

fn campaign(sandbox: &Sandbox, sut: &str, bounds: &str) -> crate::sandbox::Ran {
    let text = format!(
        "spec: {{ model: spec.yaml }}\nsut: {{ fmu: ball.fmu, {sut} }}\nstep: 0.01\nconformance: {{ {bounds} }}"
    );
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 30 --seed 1 --json")
}

#[test]
fn model_exchange_finds_state_and_time_events() {
    for version in [2, 3] {
        let sandbox = ball(version, "");
        for sut in ["kind: model-exchange", "kind: model-exchange, isolate: false"] {
            campaign(&sandbox, sut, "tau: 1e-7, epsilon: 1e-6, duration: 1.5").exits(0);
        }
    }
}

#[test]
fn co_simulation_is_as_close_as_the_fmu_s_own_solver() {
    for version in [2, 3] {
        let sandbox = ball(version, "");
        campaign(&sandbox, "", "tau: 0.02, epsilon: 0.15, norm: each, duration: 0.9").exits(0);
        campaign(&sandbox, "", "tau: 1e-7, epsilon: 1e-6, duration: 0.9").fails("value");
    }
}

#[test]
fn an_fmu_that_allows_one_instance_is_reset() {
    let sandbox = ball(2, "-DONLY_ONCE");
    let flag = "canBeInstantiatedOnlyOncePerProcess=\"true\" modelIdentifier";
    sandbox.write(DESCRIPTION, sandbox.read(DESCRIPTION).replace("modelIdentifier", flag));
    sandbox.zip("fmu", "ball.fmu");
    campaign(&sandbox, "kind: model-exchange", "tau: 1e-7, epsilon: 1e-6, duration: 1").exits(0);
}

#[test]
fn an_fmu_that_fails_has_its_log_attached() {
    for (version, kind) in [2, 3].into_iter().flat_map(|version| KINDS.map(|kind| (version, kind)))
    {
        let sandbox = ball(version, "");
        for (trouble, words) in [(2, "out of range (42) at 0.50"), (3, "abort")] {
            let sut = format!("kind: {kind}, parameters: {{ trouble: {trouble} }}");
            let failure = campaign(&sandbox, &sut, "tau: 0.02, epsilon: 9, duration: 1")
                .says(words)
                .fails("crash");
            assert_near(&failure["time"], 0.5, 1e-9);
        }
    }
}

#[test]
fn what_is_wrong_with_an_fmu_is_named() {
    let sandbox = ball(2, "");
    let is_refused = |status, words: &str| {
        sandbox.zip("fmu", "ball.fmu");
        campaign(&sandbox, "", "tau: 0, epsilon: 0, duration: 1").exits(status).says(words);
    };
    std::fs::remove_file(sandbox.path("fmu/resources/restitution")).unwrap();
    is_refused(3, "no resource");
    let binaries = sandbox.path("fmu/binaries");
    std::fs::rename(binaries.join(PLATFORM), binaries.join("win32")).unwrap();
    let binary = format!("binaries/{PLATFORM}/ball.{DLL_EXTENSION}");
    is_refused(3, &format!("no {binary} for this platform; its binaries are for: win32"));

    let sound = sandbox.read(DESCRIPTION);
    for (description, words) in [
        (sound.replace("\"2.0\"", "\"1.0\""), "FMI version `1.0`"),
        (sound.replace("name=\"ticks\"", "name=\"tick\""), "did you mean `tick`?"),
        (
            sound.replace(" valueReference=\"4\"", ""),
            "line 15: <ScalarVariable> has no `valueReference`",
        ),
        ("<a>\n".repeat(200_000), "nested over"),
    ] {
        sandbox.write(DESCRIPTION, description);
        is_refused(2, words);
    }
    std::fs::remove_file(sandbox.path(DESCRIPTION)).unwrap();
    is_refused(2, "no modelDescription.xml");
}

#[test]
fn an_archive_cannot_write_outside_its_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.yaml", BALL);
    for (name, link_target) in [("../x", None), ("/x", None), ("x", Some(".."))] {
        let mut archive =
            zip::ZipWriter::new(std::fs::File::create(sandbox.path("ball.fmu")).unwrap());
        let options = zip::write::SimpleFileOptions::default();
        match link_target {
            Some(target) => archive.add_symlink(name, target, options).unwrap(),
            None => archive.start_file(name, options).unwrap(),
        }
        archive.finish().unwrap();
        campaign(&sandbox, "", "tau: 0, epsilon: 0, duration: 1")
            .exits(2)
            .says("outside the FMU's folder");
    }
    sandbox.write("ball.fmu", "no zip");
    campaign(&sandbox, "", "tau: 0, epsilon: 0, duration: 1").exits(2).says("this is no FMU");
}

#[test]
fn an_fmu_as_the_specification_declares_its_own_interface() {
    let sandbox = ball(3, "");
    sandbox.run("init ball.fmu").exits(0);
    sandbox.run("campaign campaign.yaml --tests 5").exits(0);
    let text = "spec: { fmu: ball.fmu, kind: model-exchange }\nsut: { model: spec.yaml }\ninterface: { parameters: { start: } }\n\
                step: 0.01\nconformance: { tau: 1e-7, epsilon: 1e-6, duration: 1 }";
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 30").exits(0);
    sandbox.write(
        "spec.yaml",
        BALL.replace("counting * stride", "counting * (stride - (stride > 2))"),
    );
    assert_eq!(sandbox.run("campaign c.yaml --seed 1 --json").fails("value")["signal"], "ticks");
}

fn third_party(name: &str) -> String {
    let folder = std::env::var("HYCONFORM_TEST_FMUS").expect("`.ci/run` sets HYCONFORM_TEST_FMUS");
    format!("{folder}/{name}.fmu")
}

/// FMPy is run as a batch SUT, on the inputs that we generate.
fn agrees_with_fmpy(sandbox: &Sandbox, fmu: &str, kind: &str, inputs: &str, step: f64) {
    let text = format!(
        "spec: {{ fmu: '{fmu}', kind: {kind} }}\n\
         sut: {{ batch: [python3, '{ROOT}/tests/data/fmu/fmpy_trace.py', '{fmu}', {kind}, '{{input}}', '{{output}}'] }}\n\
         interface: {{ inputs: {{ {inputs} }} }}\nstep: {step}\n\
         conformance: {{ tau: 1e-6, epsilon: {{ absolute: 1e-6, of_range: 1e-5 }}, norm: each, duration: {} }}\nshrink: {{ runs: 0 }}",
        100.0 * step
    );
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 4 --seed 1").exits(0);
}

#[test]
#[ignore = "needs FMPy"]
fn fmpy_validates_our_fmus_and_agrees() {
    for (version, kind) in [2, 3].into_iter().flat_map(|version| KINDS.map(|kind| (version, kind)))
    {
        let inputs = "stride: { range: [2, 2] }, counting: { range: [1, 1] }";
        agrees_with_fmpy(&ball(version, ""), "ball.fmu", kind, inputs, 0.01);
    }
}

#[test]
#[ignore = "needs FMPy and third-party FMUs"]
fn third_party_fmus_agree_with_fmpy() {
    let ranged = |names: &[&str]| {
        names
            .iter()
            .map(|name| format!("{name}: {{ range: [1, 2] }}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let fmus: [(&str, &[&str], f64); 7] = [
        ("add", &["u1", "u2"], 0.01),
        ("ramp", &[], 0.02),
        ("Mass_Damper", &["f"], 0.0005),
        ("MassSpringSubSystem1", &["k1", "k2", "m1", "x2"], 0.02),
        ("MassSpringSystem", &["k1", "k2", "k3", "m1", "m2"], 0.02),
        ("pid", &["u1"], 0.01),
        ("tf", &["u1"], 0.01),
    ];
    for (name, inputs, step) in fmus {
        for kind in KINDS {
            agrees_with_fmpy(&Sandbox::new(), &third_party(name), kind, &ranged(inputs), step);
        }
    }
}

#[test]
#[ignore = "needs third-party FMUs"]
fn back_to_back_testing_finds_that_mass_damper_diverges_in_co_simulation() {
    let sandbox = Sandbox::new();
    let fmu = third_party("Mass_Damper");
    let run = |kind: &str| {
        let text = format!(
            "spec: {{ fmu: '{fmu}', kind: model-exchange }}\nsut: {{ fmu: '{fmu}', kind: {kind} }}\ninterface: {{ inputs: {{ f: {{ range: [-10, 10] }} }} }}\n\
             step: 0.01\nconformance: {{ tau: 0.05, epsilon: 10, duration: 1 }}"
        );
        sandbox.write("c.yaml", text).run("campaign c.yaml --tests 20 --seed 1 --json")
    };
    run("model-exchange").exits(0);
    assert_eq!(run("co-simulation").fails("value")["signal"], "y");
}
