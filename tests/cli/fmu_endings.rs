//! How a test of an FMU ends: Terminate, and an FMU that asks to stop.

use crate::sandbox::{Ran, Sandbox, assert_near};
use crate::tiny_fmus::{case, first_campaign, last, numbers, simulated, tiny};

const Y: &str = r#"<Float64 name="y" valueReference="1" causality="output"/>"#;
const END: &str = r#"<Float64 name="end" valueReference="3" causality="parameter" start="9"/>"#;
const OFFSET: &str =
    r#"<Float64 name="offset" valueReference="4" causality="parameter" start="0"/>"#;

/// y is the time. It stops when that reaches the parameter `end`, and then adds `offset`.
fn stopping(kind: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let macros = [
        "START m->v[3] = 9",
        "STEP if (m->t >= m->v[3] - 1e-9) m->t = m->v[3], m->end = 1",
        "EVENT m->has_next = 1, m->next = m->v[3], m->end = m->t >= m->next",
        "OUT Y = m->t + m->end * m->v[4]",
    ];
    tiny(&sandbox, "m", 3, kind, &[Y, END, OFFSET].concat(), &macros);
    sandbox
}

fn pair(sandbox: &Sandbox, spec: &str, sut: &str, more: &str) -> Ran {
    let text = format!(
        "spec: {{ fmu: m.fmu, parameters: {{ {spec} }} }}\nsut: {{ fmu: m.fmu, parameters: {{ {sut} }} }}\n\
         step: 0.1\nconformance: {{ tau: 0.2, epsilon: 0.25, duration: 2 }}\n{more}"
    );
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 2 --json")
}

#[test]
fn a_request_to_stop_is_a_normal_end_and_terminate_is_called() {
    let sandbox = case("terminate");
    let ran = sandbox.run("simulate m.fmu --duration 3 --json").exits(0).says("asked to end");
    assert_eq!(numbers(&ran.json()["time"]).last(), Some(&1.0));
    assert_eq!(sandbox.read("calls.txt").trim_end(), "terminate");
    first_campaign(&sandbox).exits(0);
}

#[test]
fn both_sides_must_stop_within_tau_and_agree_up_to_there() {
    for kind in ["CoSimulation", "ModelExchange"] {
        let sandbox = stopping(kind);
        let report =
            pair(&sandbox, "end: 0.55", "end: 0.75", "").exits(0).says("both sides ended").json();
        assert_near(&report["judged"], 0.275, 1e-9);
        pair(&sandbox, "end: 0.55", "end: 0.55", "require: { judged: 0.5 }").exits(3);
        pair(&sandbox, "end: 0", "end: 0", "").exits(3).says("nothing was judged");
        pair(&sandbox, "end: 0.55", "end: 0.55, offset: 1", "").fails("value");
        pair(&sandbox, "end: 2.1", "", "").exits(0);
        for (spec, sut, who, time) in [
            ("", "end: 1.55", "SUT", 1.55),
            ("end: 1.55", "", "specification", 1.55),
            ("end: 1.5", "end: 1.8", "specification", 1.5),
            ("", "end: 2", "SUT", 2.0),
            ("", "end: 0", "SUT", 0.0),
        ] {
            let ran = pair(&sandbox, spec, sut, "").says(&format!("only the {who} ended"));
            assert_near(&ran.fails("termination")["time"], time, 1e-9);
        }
    }
}

#[test]
fn a_model_never_stops_so_a_sut_that_does_fails() {
    let sandbox = stopping("CoSimulation");
    let text = "spec: { model: spec.yaml }\nsut: { fmu: m.fmu, parameters: { end: 1 } }\nstep: 0.1\n\
                conformance: { tau: 0.1, epsilon: 0.01, duration: 2 }";
    let with_choice = "\ntransitions: [{ from: a, to: b, urgent: false }]";
    for more in ["", with_choice] {
        sandbox.write(
            "spec.yaml",
            format!("outputs: {{ y: time }}\nmodes: {{ a: , b: }}\ninitial: a{more}"),
        );
        sandbox.write("c.yaml", text).run("campaign c.yaml --json").fails("termination");
    }
}

#[test]
fn requirements_are_judged_up_to_the_end_and_no_further() {
    let sandbox = stopping("CoSimulation");
    let run = |end: &str, formula: &str| {
        let text = format!(
            "sut: {{ fmu: m.fmu }}\ninterface: {{ parameters: {{ end: {{ range: [{end}] }} }} }}\n\
             step: 0.1\nduration: 2\nrequirements: {{ r: \"{formula}\" }}"
        );
        sandbox.write("c.yaml", text).run("campaign c.yaml --tests 30 --seed 1 --json")
    };
    assert_near(
        &run("1.5, 1.5", "always y < 5").exits(0).says("the SUT ended").json()["judged"],
        0.75,
        1e-9,
    );
    run("0.5, 0.5", "always y < 5").exits(3);
    run("0.5, 0.5", "always[0, 0.4] y < 5").exits(0);
    run("1.5, 1.5", "always y < 1.4").fails("requirement");
    run("1.5, 1.5", "eventually y > 1.8").fails("requirement");
    // Most tests last long enough, and must not cover for those that do not.
    run("1.5, 9", "eventually[0, 2] y > 1.8").exits(3);
}

#[test]
fn a_part_that_stops_ends_its_loop_there() {
    let sandbox = stopping("CoSimulation");
    let model =
        "parts: { p: { fmu: m.fmu, period: 0.5, parameters: { end: 0.75 } } }\noutputs: { y: p.y }";
    let trace = simulated(sandbox.write("loop.yaml", model), "loop.yaml --step 0.1 --duration 2");
    assert_eq!((numbers(&trace["time"]).pop(), last(&trace, "y")), (Some(0.8), 0.75));
    let text = "spec: { model: loop.yaml }\nsut: { model: SUT }\nstep: 0.1\nconformance: { tau: 0.1, epsilon: 1, duration: 1 }";
    sandbox
        .write("c.yaml", text.replace("SUT", "loop.yaml"))
        .run("campaign c.yaml --tests 3")
        .exits(0);
    sandbox
        .write("other.yaml", model.replace("0.75", "5"))
        .write("c.yaml", text.replace("SUT", "other.yaml"));
    sandbox.run("campaign c.yaml --json").fails("termination");
}

#[test]
fn a_failure_in_terminate_or_free_is_a_crash_of_its_own_case() {
    let sandbox = case("terminate-error");
    for flags in ["", "--degree"] {
        let ran = sandbox.run(&format!("campaign pair.yaml --tests 1 {flags} --json"));
        ran.says("assertion failed at the end").fails("crash");
    }
    let sandbox = case("crash-on-free");
    let on_free = r#"<ScalarVariable name="u" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
        <ScalarVariable name="y" valueReference="1" causality="output"><Real/></ScalarVariable>"#;
    for _ in ["in Terminate", "in FreeInstance"] {
        sandbox.run("replay pair.yaml case.yaml --json").fails("crash");
        let failure = sandbox.run("campaign pair.yaml --seed 1 --out out --json").fails("crash");
        let saved = failure["case"].as_str().unwrap();
        sandbox.run(&format!("replay pair.yaml {saved} --json")).fails("crash");
        tiny(&sandbox, "b", 2, "CoSimulation", on_free, &["FREE if (X > 0.5) abort()"]);
    }
}
