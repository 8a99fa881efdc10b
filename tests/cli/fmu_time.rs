//! How an FMU's time passes: start and stop, clocks, events, Discard and the log of what goes wrong.

use crate::sandbox::{Sandbox, assert_near};
use crate::tiny_fmus::{case, first_campaign, last, numbers, simulated, tiny};

const U: &str =
    r#"<Float64 name="u" valueReference="0" causality="input" start="0" min="0" max="1"/>"#;
const Y: &str = r#"<Float64 name="y" valueReference="1" causality="output"/>"#;
const WITH_EVENTS: &str =
    r#"CoSimulation hasEventMode="true" canHandleVariableCommunicationStepSize="true""#;

#[test]
fn time_runs_from_the_start_time() {
    let sandbox = case("start-time");
    first_campaign(&sandbox).exits(0);
    let trace = simulated(&sandbox, "m.fmu");
    assert_eq!((numbers(&trace["time"]), last(&trace, "y")), (vec![0.0, 0.5, 1.0], 100.0));
    let text = "sut: { fmu: m.fmu, start_time: -3 }\nstep: 0.5\nduration: 1\nrequirements: { r: always y == -3 }";
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 1").exits(0);

    let sandbox = case("event-now");
    let late = sandbox.read("m.xml").replace("stopTime=\"1\"", "startTime=\"0.5\" stopTime=\"1\"");
    sandbox.write("m.fmu/modelDescription.xml", late);
    let trace = simulated(&sandbox, "m.fmu --step 0.5");
    assert_eq!(numbers(&trace["time"]), [0.0, 0.25, 0.25, 0.5, 0.5]);
    assert_eq!(numbers(&trace["outputs"]["y"]), [3.0, 3.0, 4.0, 4.0, 5.0]);
}

#[test]
fn a_stop_time_is_passed_and_kept_to() {
    first_campaign(&case("stop-time")).exits(0);
    let sandbox = case("past-stop-time");
    first_campaign(&sandbox).exits(0);
    sandbox.run("simulate m.fmu --duration 2").exits(2).says("past the FMU's stop time");
    tiny(
        &sandbox,
        "strict",
        3,
        "CoSimulation",
        Y,
        &["STEP if (t + h > m->stop) return 3", "OUT Y = m->stop"],
    );
    for (duration, stop) in [(0.3, 1.0), (1.0, 1.0), (1.2, 1.2)] {
        assert_eq!(
            last(&simulated(&sandbox, &format!("strict.fmu --duration {duration}")), "y"),
            stop
        );
    }
}

#[test]
fn init_honours_the_internal_step() {
    let sandbox = case("internal-step");
    first_campaign(&sandbox).exits(0);
    assert!(sandbox.read("campaign.yaml").contains("step: 0.25\n"));
}

#[test]
fn init_narrows_the_ranges_in_which_an_fmu_breaks_down() {
    let sandbox = Sandbox::new();
    tiny(&sandbox, "m", 3, "CoSimulation", &format!("{U}{Y}"), &["STEP if (U > 0.5) return 3"]);
    sandbox.run("init m.fmu").exits(0).says("their ranges are narrowed");
    assert!(sandbox.read("campaign.yaml").contains("range: [0, 0.1]"));
    sandbox.run("campaign campaign.yaml").exits(0);
}

#[test]
fn periodic_clocks_tick_as_a_model_s_sampled_transitions_do() {
    case("clock-silent").run("campaign pair.yaml --json").fails("value");
    let sandbox = Sandbox::new();
    let model = "inputs: { u: { range: [0, 1] } }\nstates: { x: 0 }\noutputs: { y: x }\nmodes: { run: }\n\
                 transitions: [{ every: 0.25, offset: SHIFT, reset: { x: x + 1 + u } }]";
    let text = "spec: { model: spec.yaml }\nsut: { fmu: m.fmu }\nstep: 0.1\nconformance: { tau: 1e-9, epsilon: 1e-9, duration: 1 }";
    let clocked = |variable: &str| variable.replace("/>", r#" clocks="3"/>"#);
    for kind in ["ModelExchange", WITH_EVENTS] {
        for (timing, shift) in [
            (
                r#"intervalVariability="constant" intervalDecimal="0.25" shiftDecimal="0.05""#,
                "0.05",
            ),
            (r#"intervalVariability="fixed""#, "0"),
        ] {
            let clock =
                format!(r#"<Clock name="c" valueReference="3" causality="input" {timing}/>"#);
            let macros = [
                "START m->v[3] = 0.25",
                "RATE 0",
                "TICK m->v[4] = 1",
                "EVENT X += m->v[4] * (1 + U), m->v[4] = 0",
                "OUT Y = m->in_event ? X : NAN",
            ];
            tiny(&sandbox, "m", 3, kind, &[clock, clocked(U), clocked(Y)].concat(), &macros);
            sandbox.write("spec.yaml", model.replace("SHIFT", shift)).write("c.yaml", text);
            sandbox.run("campaign c.yaml --seed 1 --tests 20").exits(0);
        }
    }
}

#[test]
fn an_fmu_with_a_fixed_step_gets_one_that_meets_its_ticks() {
    let sandbox = Sandbox::new();
    let clock = r#"<Clock name="c" valueReference="3" causality="input" intervalVariability="constant" intervalDecimal="0.15"/>"#;
    tiny(
        &sandbox,
        "m",
        3,
        r#"CoSimulation hasEventMode="true""#,
        &format!("{clock}{Y}"),
        &["RATE 0", "TICK X++"],
    );
    first_campaign(&sandbox).exits(0);
    assert_eq!(last(&simulated(&sandbox, "m.fmu"), "y"), 7.0);
    sandbox.run("simulate m.fmu --step 0.1").exits(2).says("its clock `c` ticks inside a step");
}

#[test]
fn other_clocks_are_refused_by_name() {
    let sandbox = Sandbox::new();
    for (causality, variability) in
        [("input", "triggered"), ("input", "countdown"), ("output", "triggered")]
    {
        let clock = format!(
            r#"<Clock name="irq" valueReference="3" causality="{causality}" intervalVariability="{variability}"/>"#
        );
        tiny(&sandbox, "m", 3, WITH_EVENTS, &(clock + Y), &[]);
        sandbox
            .run("init m.fmu")
            .exits(2)
            .says("only periodic input clocks are supported, and not: `irq`");
    }
}

#[test]
fn an_early_return_gives_an_event_its_time() {
    let sandbox = Sandbox::new();
    let macros = [
        "STEP if (m->may_return_early && !X && m->t > 0.33) m->t = 0.33, m->has_event = m->returns_early = 1",
        "EVENT X = m->t >= 0.33",
    ];
    tiny(&sandbox, "m", 3, WITH_EVENTS, Y, &macros);
    let text = "sut: { fmu: m.fmu, event_mode: true }\nstep: 0.1\nduration: 1\n\
                requirements: { r: \"always[0, 0.32] y == 0 and eventually[0, 0.331] y == 1\" }";
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 1").exits(0);
}

#[test]
fn an_event_that_is_announced_for_now_is_taken() {
    let sandbox = case("event-now");
    assert_eq!(last(&simulated(&sandbox, "m.fmu --case case.yaml"), "y"), 5.0);
    tiny(&sandbox, "stale", 3, "ModelExchange", Y, &["START m->has_next = 1"]);
    assert_eq!(numbers(&simulated(&sandbox, "stale.fmu")["time"]).len(), 11);
}

#[test]
fn a_change_of_input_shows_at_the_end_of_its_step() {
    let trace = simulated(&case("input-event-rows"), "m.fmu --case case.yaml");
    assert_eq!(numbers(&trace["time"]), [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
    assert_eq!(numbers(&trace["outputs"]["y"]), [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn discard_shortens_the_step_until_that_cannot_help() {
    let sandbox = case("discard-set-states");
    first_campaign(&sandbox).exits(0);
    assert_near(&simulated(&sandbox, "m.fmu")["outputs"]["y"][1], (-5.0_f64).exp(), 1e-7);

    let sandbox = case("discard-indicators");
    let ran = sandbox
        .run("simulate m.fmu --json")
        .exits(2)
        .says("fmi2GetEventIndicators returned Discard");
    assert_near(&last(&ran.json(), "y").into(), 0.4, 1e-9);
    // This one declines only to go far beyond its event.
    let source = sandbox.read("m.c").replace("X > 0.45", "X > 0.501").replace("../", "");
    crate::tiny_fmus::compile(sandbox.write("m.c", source), "m", "m.c");
    assert_near(
        &last(&simulated(&sandbox, "m.fmu --step 0.3 --duration 0.9"), "y").into(),
        0.4,
        1e-9,
    );
}

#[test]
fn a_discarded_step_of_co_simulation_is_taken_in_parts_if_it_may_be() {
    let sandbox = Sandbox::new();
    let step = "STEP if (h > 0.03) return m->t = t, 2; X += h";
    let y2 = r#"<ScalarVariable name="y" valueReference="1" causality="output"><Real/></ScalarVariable>"#;
    for (version, y) in [(2, y2), (3, Y)] {
        tiny(&sandbox, "m", version, WITH_EVENTS, y, &[step]);
        assert_near(&last(&simulated(&sandbox, "m.fmu"), "y").into(), 1.0, 1e-12);
        tiny(&sandbox, "m", version, "CoSimulation", y, &[step]);
        sandbox.run("simulate m.fmu").exits(2).says("returned Discard");
    }
}

#[test]
fn the_log_gives_the_reason_with_its_values_and_names() {
    first_campaign(&case("log-lost")).exits(3).says("the tank ran dry");
    first_campaign(&case("log-format"))
        .exits(3)
        .says("f: y = 2.500, 7,   4, 0.001")
        .says("1 2 3 4 5 6 7 8 9");
    let sandbox = Sandbox::new();
    let step = r##"STEP m->log3(0, 0, "all", t < 0.5 ? "chatter" : "#1# is off"); if (t >= 0.5) return 3"##;
    tiny(&sandbox, "m", 3, "CoSimulation", Y, &[step]);
    assert!(!sandbox.run("simulate m.fmu").exits(2).says("y is off").stderr.contains("chatter"));
}

#[test]
fn an_fmu_with_a_category_for_errors_is_asked_for_no_other() {
    let sandbox = Sandbox::new();
    let y = r#"<ScalarVariable name="y" valueReference="1" causality="output"><Real/></ScalarVariable>"#;
    let step = r#"STEP if (m->logging) m->log2(0, "m", 3, "logError", "ran dry under %s", m->only_category ? m->only_category : "all"); return 3"#;
    tiny(&sandbox, "m", 2, "CoSimulation", y, &[step]);
    let categories = r#"<LogCategories><Category name="logFmiCall"/><Category name="logError"/></LogCategories><Default"#;
    let description = "m.fmu/modelDescription.xml";
    sandbox.write(description, sandbox.read(description).replace("<Default", categories));
    sandbox.run("simulate m.fmu").exits(2).says("ran dry under logError");
    let campaign =
        "sut: { fmu: m.fmu, logging: true }\nstep: 0.1\nduration: 1\nrequirements: { r: y < 1 }";
    sandbox.write("c.yaml", campaign).run("campaign c.yaml").exits(1).says("ran dry under all");
}

#[test]
#[ignore = "needs pythonfmu, and a Python with a shared library"]
fn an_fmu_that_is_written_in_python_runs() {
    let sandbox = case("python-fmu");
    sandbox.shell("pythonfmu build -f lag.py && mv Lag.fmu m.fmu");
    first_campaign(&sandbox).exits(0);
    let y = last(&simulated(&sandbox, "m.fmu --duration 1"), "y");
    assert_near(&y.into(), 1.0 - (-1.0_f64).exp(), 1e-12);
    let output =
        sandbox.command("simulate m.fmu").env("HYCONFORM_PYTHON", "none").output().unwrap();
    crate::sandbox::Ran::from(output).exits(3).says("the FMU needs Python");
}
