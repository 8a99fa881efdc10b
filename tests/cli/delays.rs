//! Jumps that come out of a delay inside a step.

use hyconform::Model;
use hyconform::hioco::{self, Step, Trajectory};

use crate::sandbox::Sandbox;

#[test]
fn a_delayed_pulse_that_is_shorter_than_a_step_is_judged() {
    let sandbox = Sandbox::new();
    for (name, height) in [("low", 1), ("high", 5)] {
        let model = format!(
            "states: {{ x: 0 }}\noutputs: {{ y: 'delay(x, 1.1)' }}\ntransitions:\n\
             - {{ every: 1, offset: 0.2, reset: {{ x: {height} }} }}\n- {{ every: 1, offset: 0.4, reset: {{ x: 0 }} }}"
        );
        sandbox.write(&format!("{name}.yaml"), model);
    }
    let spec = "spec: { model: low.yaml }\n";
    for oracle in [
        format!("{spec}conformance: {{ tau: 0, epsilon: 0.1, duration: 3 }}"),
        format!("{spec}conformance: {{ relation: hioco, epsilon: 0.1, duration: 3 }}"),
        "duration: 3\nrequirements: { low: always (y < 2) }".to_owned(),
    ] {
        for (sut, status) in [("low", 0), ("high", 1)] {
            let campaign =
                format!("sut: {{ model: {sut}.yaml }}\nstep: 1\nsearch: {{ tests: 1 }}\n{oracle}");
            sandbox.write("c.yaml", campaign).run("campaign c.yaml --jobs 1").exits(status);
        }
    }
}

#[test]
fn the_hioco_operators_allow_both_rows_of_a_delayed_jump() {
    let text = "inputs: { u: { range: [0, 5] } }\noutputs: { y: 'delay(u, 1)' }\nmodes: { run: }";
    let model = Model::parse(text).unwrap();
    let has_rows = |values: &[f64]| {
        let start = Trajectory::new(2.0).input(0.0, "u", 0.0).input(0.25, "u", 5.0);
        let whole = values.iter().fold(start, |so_far, &value| so_far.output(1.25, "y", value));
        !hioco::after(&model, &[], &[Step::Trajectory(whole)]).unwrap().is_empty()
    };
    assert!(has_rows(&[0.0, 5.0]));
    assert!(!has_rows(&[5.0, 0.0]));
}
