//! FMUs: our own, with events, against closed forms; and other people's against FMPy.

use crate::sandbox::{ROOT, Sandbox, assert_near};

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

/// Builds `ball.fmu`. `edit` is a shell command that is run on it before it is packed.
fn ball(version: u8, flags: &str, edit: &str) -> Sandbox {
    let (sandbox, platform) =
        (Sandbox::new(), if version == 2 { "linux64" } else { "$(uname -m)-linux" });
    sandbox.write("spec.yaml", BALL).write("fmu/resources/restitution", "0.7").shell(&format!(
        "cd fmu && mkdir -p binaries/{platform} && cp '{ROOT}/tests/data/fmu/ball{version}.xml' modelDescription.xml && \
         cc -shared -fPIC {flags} -I../campaigns/systems '{ROOT}/tests/data/fmu/ball.c' -lm -o binaries/{platform}/ball.so && \
         {edit} && python3 -m zipfile --create ../ball.fmu *"
    ));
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
        let sandbox = ball(version, "", "true");
        for sut in ["kind: model-exchange", "kind: model-exchange, isolate: false"] {
            campaign(&sandbox, sut, "tau: 1e-7, epsilon: 1e-6, duration: 1.5").exits(0);
        }
    }
}

#[test]
fn co_simulation_is_as_close_as_the_fmu_s_own_solver() {
    for version in [2, 3] {
        let sandbox = ball(version, "", "true");
        campaign(&sandbox, "", "tau: 0.02, epsilon: 0.15, norm: each, duration: 0.9").exits(0);
        campaign(&sandbox, "", "tau: 1e-7, epsilon: 1e-6, duration: 0.9").fails("value");
    }
}

#[test]
fn an_fmu_that_allows_one_instance_is_reset() {
    let flag = "sed -i 's/modelIdentifier/canBeInstantiatedOnlyOncePerProcess=\"true\" &/' modelDescription.xml";
    campaign(
        &ball(2, "-DONLY_ONCE", flag),
        "kind: model-exchange",
        "tau: 1e-7, epsilon: 1e-6, duration: 1",
    )
    .exits(0);
}

#[test]
fn an_fmu_that_fails_has_its_log_attached() {
    for (version, kind) in [2, 3].into_iter().flat_map(|version| KINDS.map(|kind| (version, kind)))
    {
        let sandbox = ball(version, "", "true");
        for (trouble, words) in [(2, "out of range (42) at 0.50"), (3, "signal 6")] {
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
    for (edit, status, words) in [
        (
            "mv binaries/linux64 binaries/win64",
            3,
            "no binaries/linux64/ball.so for this platform; its binaries are for: win64",
        ),
        ("rm resources/restitution", 3, "no resource"),
        ("rm modelDescription.xml", 2, "no modelDescription.xml"),
        ("sed -i 's/\"2.0\"/\"1.0\"/' modelDescription.xml", 2, "FMI version `1.0`"),
        (
            "sed -i 's/name=\"ticks\"/name=\"tick\"/' modelDescription.xml",
            2,
            "did you mean `tick`?",
        ),
        (
            "sed -i 's/ valueReference=\"4\"//' modelDescription.xml",
            2,
            "line 15: <ScalarVariable> has no `valueReference`",
        ),
        ("yes '<a>' | head -200000 > modelDescription.xml", 2, "nested over"),
    ] {
        campaign(&ball(2, "", edit), "", "tau: 0, epsilon: 0, duration: 1")
            .exits(status)
            .says(words);
    }
}

#[test]
fn an_archive_cannot_write_outside_its_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.yaml", BALL);
    for entry in [
        "z.writestr('../x', '')",
        "z.writestr('/x', '')",
        "i = zipfile.ZipInfo('x'); i.external_attr = 0o120777 << 16; z.writestr(i, '..')",
    ] {
        sandbox.shell(&format!("python3 -c \"import zipfile; z = zipfile.ZipFile('ball.fmu', 'w'); {entry}; z.close()\""));
        campaign(&sandbox, "", "tau: 0, epsilon: 0, duration: 1")
            .exits(2)
            .says("outside the FMU's folder");
    }
    sandbox.write("ball.fmu", "no zip");
    campaign(&sandbox, "", "tau: 0, epsilon: 0, duration: 1").exits(2).says("this is no FMU");
}

#[test]
fn an_fmu_as_the_specification_declares_its_own_interface() {
    let sandbox = ball(3, "", "true");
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
         conformance: {{ tau: {step}, epsilon: {{ absolute: 1e-6, of_range: 1e-5 }}, norm: each, duration: {} }}\nshrink: {{ runs: 0 }}",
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
        agrees_with_fmpy(&ball(version, "", "true"), "ball.fmu", kind, inputs, 0.01);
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
    let (sandbox, fmu) = (Sandbox::new(), third_party("Mass_Damper"));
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
