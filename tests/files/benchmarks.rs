//! Models against figures from other tools: Simulink for ARCH-COMP's transmission, and SciPy.

use hyconform::{Case, Model};

use crate::sandbox::{ROOT, Sandbox, assert_near};

#[test]
fn at_full_throttle_the_transmission_shifts_and_speeds_as_in_simulink() {
    let model = Model::load(format!("{ROOT}/campaigns/models/transmission.yaml")).unwrap();
    let trace = model.simulate(&Case::new(30.0).constant("throttle", 100.0), 0.04).unwrap();
    let gears = trace.signal("gear").unwrap().windows(2).zip(trace.times());
    let shifts: Vec<f64> =
        gears.filter(|(gears, _)| gears[0] != gears[1]).map(|(_, &time)| time).collect();
    assert_eq!(shifts, [2.56, 6.16, 12.32]);
    let speed = trace.signal("speed").unwrap().last().unwrap();
    assert!((speed - 137.980_199).abs() < 1e-4, "{speed}");
}

#[test]
fn at_full_throttle_the_transmission_has_the_published_robustness() {
    let sandbox = Sandbox::new();
    sandbox.write("full.yaml", "duration: 33\nsignals: { throttle: 100 }");
    let report = sandbox.run("replay campaigns/transmission.yaml full.yaml --json").exits(1).json();
    assert_near(&report["requirements"][0]["robustness"], -0.213_271, 1e-4);
    assert_near(&report["requirements"][1]["robustness"], -18.277_188, 1e-2);
}

#[test]
fn the_chasing_cars_violate_a_requirement() {
    Sandbox::new()
        .run("campaign campaigns/chasing-cars.yaml --tests 5 --json")
        .fails("requirement");
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_transmission_has_the_robustness_that_falstar_logged() {
    let sandbox = Sandbox::new();
    let log =
        std::fs::read_to_string(format!("{ROOT}/../shared/data/falstar/transmission.csv")).unwrap();
    let mut misses = Vec::new();
    for line in log.lines().skip(1) {
        let (formula, rest) = line[1..].split_once("\",").unwrap();
        let (input, logged) = rest.split_once(',').unwrap();
        let rows = input.replace("; ", "\n").replace(' ', ",");
        sandbox.write("input.csv", format!("time,throttle,brake\n{rows}\n"));
        let simulate = "simulate campaigns/models/transmission.yaml --input input.csv --duration 30 --step 0.01";
        sandbox.write("trace.csv", sandbox.run(simulate).exits(0).stdout);
        // FalStar gives a comparison of the gear an infinite robustness.
        let formula = formula
            .replace("(gear == 3)", "if(gear == 3, 1, 0)")
            .replace("(gear == 4)", "if(gear == 4, 1, 0)");
        let report = sandbox.run(&format!("monitor trace.csv --formula '{formula}' --json")).json();
        let found = report["requirements"][0]["robustness"].as_f64().unwrap_or(f64::INFINITY);
        let logged: f64 = logged.parse().unwrap();
        misses.push((if found == logged { 0.0 } else { (found - logged).abs() }, line));
    }
    assert_eq!(misses.len(), 435);
    // The log is good to about 0.1.
    misses.retain(|&(miss, _)| miss > 0.11);
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs the Python package scipy"]
fn transfer_functions_and_delay_equations_agree_with_scipy() {
    let model = "
states: { x: 0.5 }
transfer:
  s: { input: time, numerator: [2, 1, 0, 3], denominator: [0.5, 2, 3, 4] }
  z: { input: sin(3 * time), numerator: [0.2, 0.1, -0.4, 1], denominator: [2, -1.2, 0.7], every: 0.1 }
  late: { input: z, numerator: [0, 1], denominator: [1, -0.5], every: 0.1 }
outputs: [s, z, late, x]
modes: { run: { flow: { x: '1.8 * x * (1 - delay(x, 1))' } } }";
    let script = "
import json, numpy as np
from scipy import integrate, signal
run = json.load(open('run.json'))
time = np.array(run['time'])
z = signal.lfilter([0.2, 0.1, -0.4, 1], [2, -1.2, 0.7], np.sin(3 * time[:-1]))
pieces = [lambda t: [0.5]]
for k in range(10):
    before = pieces[-1]
    rate = lambda t, x: 1.8 * x * (1 - before(t - 1)[0])
    pieces.append(integrate.solve_ivp(rate, (k, k + 1), before(k), 'DOP853', dense_output=True, rtol=1e-12, atol=1e-14).sol)
expected = {
    's': signal.lsim(([2, 1, 0, 3], [0.5, 2, 3, 4]), time, time)[1],
    'z': np.r_[0, z],
    'late': np.r_[0, signal.lfilter([0, 1], [1, -0.5], z)],
    'x': [pieces[int(np.ceil(t))](t)[0] for t in time],
}
for name, values in expected.items():
    np.testing.assert_allclose(run['outputs'][name], values, rtol=0, atol=1e-6, err_msg=name)";
    let sandbox = Sandbox::new();
    let run = sandbox.write("m.yaml", model).run("simulate m.yaml --duration 10 --step 0.1 --json");
    sandbox.write("run.json", run.exits(0).stdout).write("s.py", script).shell("python3 s.py");
}
