//! Affine flows, against their closed forms.

use super::*;
use crate::case::named;
use crate::model::Model;

fn model(states: &str, flow: &str, tolerance: f64) -> Model {
    let text = format!(
        "parameters: {{ k: 3 }}\nstates: {{ {states} }}\noutputs: [x]\n\
         modes: {{ run: {{ flow: {{ {flow} }} }} }}\nsolver: {{ tolerance: {tolerance:e} }}"
    );
    Model::parse(&text).unwrap()
}

#[test]
fn a_flow_is_affine_if_it_is_so_between_its_switches() {
    let is_affine = |rate: &str| {
        model("x: 1, z: 1", &format!("x: '{rate}', z: 1"), 1e-9).modes[0].rates.is_affine
    };
    for rate in
        ["2", "sin(k) * (z - x) / k + time", "-abs(x)", "if(z > 1, x, k * z)", "floor(z) * x"]
    {
        assert!(is_affine(rate), "{rate}");
    }
    for rate in ["x * z", "x^2", "time * x", "1 / z", "sin(time)", "if(z > 1, x, z * x)"] {
        assert!(!is_affine(rate), "{rate}");
    }
}

#[test]
fn every_row_of_an_affine_flow_is_within_the_tolerance() {
    type Solution = fn(f64) -> f64;
    let cases: [(&str, &str, Solution); 6] = [
        ("x: 1", "x: -k * x", |t| (-3.0 * t).exp()),
        ("x: 1", "x: x", f64::exp),
        ("x: 1", "x: time - x", |t| t - 1.0 + 2.0 * (-t).exp()),
        ("x: 3, v: 0", "x: v, v: k^2 * (2 - x)", |t| 2.0 + (3.0 * t).cos()),
        ("x: 1, a: 0, b: 0, c: 0, d: 1", "x: time - x, a: b, b: c, c: d, d: -d", |t| {
            t - 1.0 + 2.0 * (-t).exp()
        }),
        ("x: 1, z: 2", "x: z - x, z: 1e6 * (2 - z)", |t| 2.0 - (-t).exp()),
    ];
    for (states, flow, solution) in cases {
        for tolerance in [1e-6, 1e-9, 1e-12] {
            let trace =
                model(states, flow, tolerance).simulate(&named::Case::new(4.0), 0.003).unwrap();
            for (&time, &found) in trace.times().iter().zip(trace.column(0)) {
                let error = (found / solution(time) - 1.0).abs();
                assert!(error <= 2.0 * tolerance, "{flow} is off by {error:e} at {time}");
            }
        }
    }
}

/// x' = −x, which says that it is affine or keeps that to itself.
struct Decay {
    is_affine: bool,
}

impl Dynamics for Decay {
    fn rates(&mut self, _: f64, states: &[f64], rates: &mut [f64]) {
        rates[0] = -states[0];
    }

    fn is_affine(&self) -> bool {
        self.is_affine
    }

    fn tolerance(&self) -> f64 {
        1e-9
    }
}

#[test]
fn an_affine_flow_takes_far_fewer_steps() {
    let steps = |mut flow: Decay| {
        let mut solver = Solver::new(1, 0.01);
        let mut piece = Piece::default();
        solver.restart(&mut flow, 0.0, [1.0].into_iter());
        let mut steps = 0;
        while piece.end < 10.0 {
            solver.advance(&mut flow, piece.end, 1.0, &mut piece).unwrap();
            steps += 1;
        }
        steps
    };
    assert!(5 * steps(Decay { is_affine: true }) < 3 * steps(Decay { is_affine: false }));
}
