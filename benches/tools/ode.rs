//! Dormand–Prince for a fixed number of states, at hyconform's default tolerance. Unlike hyconform
//! it looks for events only at the ends of its steps.

use std::array::from_fn;

pub const STEP: f64 = 0.01;
const TOLERANCE: f64 = 1e-9;
#[rustfmt::skip]
const A: [[f64; 6]; 6] = [
    [0.2, 0.0, 0.0, 0.0, 0.0, 0.0],
    [3.0 / 40.0, 9.0 / 40.0, 0.0, 0.0, 0.0, 0.0],
    [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0, 0.0, 0.0, 0.0],
    [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0, 0.0, 0.0],
    [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0, 0.0],
    [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
#[rustfmt::skip]
const ERROR: [f64; 7] = [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -0.025];
#[rustfmt::skip]
const DENSE: [f64; 7] = [
    -1.1270175653862835, 0.0, 2.675424484351598, -5.685526961588504, 3.5219323679207912, -1.7672812570757455, 2.382468931778144,
];

pub trait Plant<const N: usize> {
    fn rates(&self, x: &[f64; N]) -> [f64; N];
    /// At least 0 when a transition is due.
    fn guard(&self, x: &[f64; N]) -> f64;
    fn jump(&mut self, x: &[f64; N]);
    /// Returns whether anything changed.
    fn take_inputs(&mut self, step: usize, x: &[f64; N]) -> bool;
}

fn mix<const N: usize>(weights: &[f64], k: &[[f64; N]], h: f64) -> [f64; N] {
    from_fn(|i| h * weights.iter().zip(k).map(|(weight, k)| weight * k[i]).sum::<f64>())
}

/// The states at each step.
pub fn simulate<const N: usize>(
    mut plant: impl Plant<N>,
    mut x: [f64; N],
    steps: usize,
) -> Vec<[f64; N]> {
    let mut rows = Vec::with_capacity(steps + 1);
    let mut time = 0.0;
    let mut h = STEP;
    let mut k = [plant.rates(&x); 7];
    while rows.len() <= steps {
        let mut rise = x;
        for stage in 0..6 {
            rise = mix(&A[stage][..=stage], &k, h);
            k[stage + 1] = plant.rates(&from_fn(|i| x[i] + rise[i]));
        }
        let misses = mix(&ERROR, &k, h);
        let error = (0..N)
            .map(|i| misses[i].abs() / (TOLERANCE * x[i].abs().max(1e-5)))
            .fold(0.0, f64::max);
        if error <= 1.0 {
            let bend: [f64; N] = from_fn(|i| h * k[0][i] - rise[i]);
            let quartic = mix(&DENSE, &k, h);
            let turn: [f64; N] = from_fn(|i| rise[i] - h * k[6][i] - bend[i]);
            let at = |s: f64| {
                from_fn(|i| {
                    x[i] + s
                        * (rise[i] + (1.0 - s) * (bend[i] + s * (turn[i] + (1.0 - s) * quartic[i])))
                })
            };
            let mut before = 0.0;
            let mut end = 1.0;
            let mut restarts = plant.guard(&at(1.0)) >= 0.0;
            while restarts && end - before > 1e-10 {
                let middle = 0.5 * (before + end);
                *if plant.guard(&at(middle)) >= 0.0 { &mut end } else { &mut before } = middle;
            }
            while rows.len() as f64 * STEP <= time + end * h && rows.len() <= steps {
                let share = (rows.len() as f64 * STEP - time) / h;
                rows.push(at(share));
                if plant.take_inputs(rows.len() - 1, &rows[rows.len() - 1]) {
                    end = share;
                    restarts = true;
                }
            }
            x = at(end);
            time += end * h;
            while restarts && plant.guard(&x) >= 0.0 {
                plant.jump(&x);
            }
            k[0] = if restarts { plant.rates(&x) } else { k[6] };
        }
        h *= (0.9 * error.powf(-0.2)).clamp(0.2, 5.0);
    }
    rows
}
