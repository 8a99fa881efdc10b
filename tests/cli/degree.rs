//! The least tolerances that would pass.

use crate::sandbox::{ROOT, Sandbox, assert_near};

/// Steps from 0 to 5 at a time, and is offset.
fn step(at: f64, offset: f64) -> String {
    format!(
        "parameters: {{ k: {{ range: [0, 1] }} }}\nstates: {{ x: 0 }}\noutputs: {{ y: x + {offset} }}\nmodes: {{ run: }}\n\
         transitions: [{{ guard: x == 0 && time >= 1 + k * {at}, reset: {{ x: 5 }} }}]"
    )
}

#[test]
fn the_paper_s_curves_need_the_tolerances_of_its_figure() {
    let files = format!("'{ROOT}/tests/data/paper/solid.csv' '{ROOT}/tests/data/paper/dashed.csv'");
    let line =
        format!("compare {files} --tau 0.8 --epsilon 1 --duration 10 --degree=0.8,0.4 --json");
    let degree = Sandbox::new().run(&line).exits(0).json()["degree"].clone();
    assert!(degree["curve"][0]["epsilon"].is_null());
    assert_near(&degree["curve"][1]["epsilon"], 1.0, 1e-6);
    assert_near(&degree["least_tau"], 0.5, 1e-5);
}

#[test]
fn a_campaign_s_degree_is_that_of_its_worst_test_also_after_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.models(&step(0.0, 0.0), &step(0.3, 0.25), "tau: 0.1, epsilon: 0.5, duration: 3", "");
    let report = sandbox.run("campaign c.yaml --tests 60 --degree --json").exits(1).json();
    assert_eq!(report["tests"], 60);
    let degree = &report["degree"];
    assert_near(&degree["least_tau"], 0.3, 1e-5);
    for (point, tau, epsilon) in [(3, 0.1, 4.75), (5, 0.4, 0.25)] {
        assert_near(&degree["curve"][point]["tau"], tau, 0.0);
        assert_near(&degree["curve"][point]["epsilon"], epsilon, 1e-9);
    }
    sandbox
        .run("campaign c.yaml --degree=0.2")
        .says("least tau at the given epsilon: none up to 0.2");
}

#[test]
fn no_epsilon_makes_up_for_a_boolean_that_differs() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "time,y,on\n0,0,false\n1,0,true\n2,0,true\n3,0,true\n");
    sandbox.write("b.csv", "time,y,on\n0,0.25,false\n1,0.25,false\n2,0.25,true\n3,0.25,true\n");
    for epsilon in [0.5, 2.0] {
        let line = format!("compare a.csv b.csv --tau 0 --epsilon {epsilon} --degree=0,1 --json");
        let degree = sandbox.run(&line).exits(1).json()["degree"].clone();
        assert!(degree["curve"][0]["epsilon"].is_null());
        assert_near(&degree["curve"][1]["epsilon"], 0.25, 1e-9);
    }
}
