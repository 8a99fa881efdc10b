//! Files that other tools wrote. The expected figures come with them.

use std::path::PathBuf;

use hyconform::{Comparison, Trace};

use crate::sandbox::{ROOT, Sandbox, assert_near};

fn data(name: &str) -> PathBuf {
    [ROOT, "../shared/data", name].iter().collect()
}

fn load(name: &str) -> Trace {
    Trace::load(data(name)).unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_file_is_read_and_passes_against_itself() {
    let root = data("").display().to_string();
    // FalStar's log is a list of results, and no trace.
    let flags = "--tau 0 --epsilon 0 --ignore-files falstar --json";
    let ran = Sandbox::new().run(&format!("compare '{root}' '{root}' {flags}"));
    assert!(ran.exits(0).json()["files"].as_array().unwrap().len() >= 49);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_bouncing_ball_is_as_far_from_the_exact_one_as_is_known() {
    // Dropped from 1 m, it keeps 0.7 of its speed at each bounce.
    let height = |time: f64| {
        let first = (2.0 / 9.81_f64).sqrt();
        let mut start = -first;
        let mut speed = 9.81 * first;
        while speed > 1e-9 && time > start + 2.0 * speed / 9.81 {
            start += 2.0 * speed / 9.81;
            speed *= 0.7;
        }
        (speed * (time - start) - 0.5 * 9.81 * (time - start).powi(2)).max(0.0)
    };
    let name = "reference-fmus/BouncingBall_out.csv";
    let rows: String = load(name).times().iter().map(|&t| format!("{t},{}\n", height(t))).collect();
    let sandbox = Sandbox::new();
    sandbox.write("exact.csv", format!("time,h\n{rows}"));
    for (tau, least) in [(0.0, 0.023_806), (0.02, 0.009_346)] {
        let line =
            format!("compare exact.csv '{}' --tau {tau} --epsilon 1 --json", data(name).display());
        assert_near(&sandbox.run(&line).exits(0).json()["deviation"], least, 1e-6);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn dymola_s_results_have_their_aliases_and_parameters() {
    let demo = load("dymola/PlotDemo.mat");
    let at_end = |name| *demo.signal(name).unwrap().last().unwrap();
    assert_eq!(demo.times().last(), Some(&1.0));
    for (name, value) in [("cap.T", 293.15), ("heaFloSen.Q_flow", 20.0), ("cap.C", 1.0)] {
        assert!((at_end(name) - value).abs() < 1e-4, "{name}: {}", at_end(name));
    }
    let pendulum = load("dymola/DoublePendulum_Dymola-2012-SaveAsPlotted.mat");
    assert_eq!((pendulum.times().len(), pendulum.names().count()), (502, 5));
    assert!(pendulum.signal("world.g").unwrap().iter().all(|g| (g - 9.81).abs() < 1e-6));
}

#[test]
#[ignore = "needs ../shared/data"]
fn instruments_and_loggers_have_their_times() {
    let scope = load("rigol/DS1054Z-A.csv");
    assert_eq!(scope.names().collect::<Vec<_>>(), ["CH1", "CH2", "CH3", "CH4"]);
    for (time, index) in scope.times().iter().zip(0..1200) {
        assert!((time - (-300e-9 + f64::from(index) * 0.5e-9)).abs() < 1e-20);
    }
    assert_eq!(load("rigol/DS1102E-D.csv").times()[0], -5.999_999_7e-4);
    let array = load("reference-fmus/StateSpace_out.csv");
    assert_eq!(array.signal("y[3]").unwrap()[0], 3.0);
    let [flown, wanted] = ["attitude", "attitude_setpoint"]
        .map(|topic| load(&format!("px4/sample_log_small_vehicle_{topic}_0.csv")));
    assert_eq!(flown.times()[0], 20_326_716.0);
    let quaternion = Comparison::new(1e5, 0.2).signal("q", "q_d").overlap();
    quaternion.judge(flown, wanted).unwrap().assert_pass();
}
