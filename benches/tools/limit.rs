//! What hyconform is measured against: the same work, written by hand for one model.
//!
//! Usage: limit thermostat TESTS | rooms TESTS | csv FILE...

mod ode;

use std::hint::black_box;

use ode::{Plant, STEP, simulate};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// τ, in steps, and ε.
const WINDOW: usize = 10;
const EPSILON: f64 = 0.5;

#[derive(Clone)]
struct Thermostat<'a> {
    off_at: f64,
    is_heating: bool,
    /// The steps from which an ON is waiting.
    requests: &'a [usize],
}

impl Plant<1> for Thermostat<'_> {
    fn rates(&self, [x]: &[f64; 1]) -> [f64; 1] {
        [if self.is_heating { 20.0 - x } else { -x }]
    }

    fn guard(&self, [x]: &[f64; 1]) -> f64 {
        if self.is_heating { x - self.off_at } else { -1.0 }
    }

    fn jump(&mut self, _: &[f64; 1]) {
        self.is_heating = false;
    }

    fn take_inputs(&mut self, step: usize, [x]: &[f64; 1]) -> bool {
        let is_sent =
            !self.is_heating && *x <= 2.0 && self.requests.first().is_some_and(|&due| due <= step);
        if is_sent {
            self.is_heating = true;
            self.requests = &self.requests[1..];
        }
        is_sent
    }
}

// The figures of `campaigns/benchmark/models/rooms.yaml`, by room.
const LOSS: [f64; 10] = [0.08, 0.10, 0.18, 0.14, 0.14, 0.18, 0.14, 0.18, 0.14, 0.08];
const POWER: [f64; 10] = [7.0, 6.0, 5.0, 6.0, 6.0, 5.0, 7.0, 6.0, 6.0, 8.0];
/// A room takes a heater if it is below this temperature,
const GET: [f64; 10] = [16.0, 17.0, 17.0, 16.0, 15.0, 16.0, 17.0, 16.0, 16.0, 17.0];
/// from a neighbour that is warmer by this much.
const DIF: [f64; 10] = [1.5, 1.5, 0.5, 0.5, 1.5, 1.5, 0.5, 0.5, 1.5, 1.5];
/// Two neighbours, and the rate at which heat passes between them.
#[rustfmt::skip]
const WALLS: [(usize, usize, f64); 15] = [
    (1, 2, 0.04), (5, 6, 0.04), (0, 2, 0.08), (0, 9, 0.08), (1, 3, 0.08), (1, 8, 0.08), (3, 5, 0.08), (5, 7, 0.08),
    (6, 7, 0.08), (7, 9, 0.08), (8, 9, 0.08), (0, 1, 0.12), (7, 8, 0.12), (2, 3, 0.16), (4, 5, 0.16),
];

#[derive(Clone)]
struct Rooms<'a> {
    heaters: [bool; 10],
    relays: [bool; 10],
    outside: f64,
    changes: &'a [(usize, f64)],
}

impl Rooms<'_> {
    fn relay_guard(&self, x: &[f64; 10], room: usize) -> f64 {
        if self.relays[room] { x[room] - 23.0 } else { 20.0 - x[room] }
    }

    /// Each way that a heater could be moved, with how far that is past being due.
    fn moves(&self, x: &[f64; 10]) -> impl Iterator<Item = (usize, usize, f64)> {
        let ways = WALLS.iter().filter(|wall| self.heaters[wall.0] != self.heaters[wall.1]);
        let ways = ways.map(|&(a, b, _)| if self.heaters[a] { (b, a) } else { (a, b) });
        ways.map(|(to, from)| (to, from, (GET[to] - x[to]).min(x[from] - x[to] - DIF[to])))
    }
}

impl Plant<10> for Rooms<'_> {
    fn rates(&self, x: &[f64; 10]) -> [f64; 10] {
        let heat = |i: usize| if self.heaters[i] && self.relays[i] { POWER[i] } else { 0.0 };
        let mut rates = std::array::from_fn(|i| heat(i) + LOSS[i] * (self.outside - x[i]));
        for (a, b, share) in WALLS {
            rates[a] += share * (x[b] - x[a]);
            rates[b] -= share * (x[b] - x[a]);
        }
        rates
    }

    fn guard(&self, x: &[f64; 10]) -> f64 {
        (0..10)
            .map(|room| self.relay_guard(x, room))
            .chain(self.moves(x).map(|way| way.2))
            .fold(-1.0, f64::max)
    }

    fn jump(&mut self, x: &[f64; 10]) {
        let way = self.moves(x).filter(|way| way.2 >= 0.0).min_by_key(|way| (way.0, way.1));
        if let Some(room) = (0..10).find(|&room| self.relay_guard(x, room) >= 0.0) {
            self.relays[room] ^= true;
        } else if let Some((to, from, _)) = way {
            self.heaters[to] = true;
            self.heaters[from] = false;
        }
    }

    fn take_inputs(&mut self, step: usize, _: &[f64; 10]) -> bool {
        let is_due = self.changes.first().is_some_and(|change| change.0 <= step);
        if is_due {
            self.outside = self.changes[0].1;
            self.changes = &self.changes[1..];
        }
        is_due
    }
}

/// The deviation over rows alone. A row needs no search if its twin is no further than the worst so far.
fn deviation<const N: usize>(a: &[[f64; N]], b: &[[f64; N]]) -> f64 {
    let apart =
        |a: &[f64; N], b: &[f64; N]| a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
    let mut worst = 0.0_f64;
    for (own, other) in [(a, b), (b, a)] {
        for (row, values) in own.iter().enumerate().take(own.len() - WINDOW) {
            if apart(values, &other[row]) > worst {
                let window = &other[row.saturating_sub(WINDOW)..=row + WINDOW];
                worst = worst.max(
                    window.iter().map(|other| apart(values, other)).fold(f64::INFINITY, f64::min),
                );
            }
        }
    }
    worst.sqrt() / EPSILON
}

fn test<const N: usize>(sides: [impl Plant<N>; 2], start: [f64; N], duration: f64) -> f64 {
    let [a, b] =
        sides.map(|side| simulate(black_box(side), start, (duration / STEP) as usize + WINDOW));
    deviation(&a, &b)
}

fn thermostat(rng: &mut ChaCha8Rng) -> f64 {
    let mut requests: Vec<usize> =
        (0..rng.random_range(0..=8)).map(|_| rng.random_range(0..1000)).collect();
    requests.sort_unstable();
    test(
        [18.0, 17.99].map(|off_at| Thermostat { off_at, is_heating: true, requests: &requests }),
        [rng.random_range(3.0..17.0)],
        10.0,
    )
}

fn rooms(rng: &mut ChaCha8Rng) -> f64 {
    let mut changes: Vec<_> = (0..rng.random_range(0..4))
        .map(|_| (rng.random_range(0..2400), rng.random_range(1.0..2.0)))
        .collect();
    changes.sort_by_key(|change| change.0);
    let heaters = std::array::from_fn(|room| [2, 3, 4, 7].contains(&room));
    let side = Rooms {
        heaters,
        relays: [true; 10],
        outside: rng.random_range(1.0..2.0),
        changes: &changes,
    };
    test([side.clone(), side], std::array::from_fn(|_| rng.random_range(17.0..18.0)), 24.0)
}

fn parse(path: &str) -> Result<f64, Box<dyn std::error::Error>> {
    let mut reader = csv::Reader::from_path(path)?;
    let mut record = csv::StringRecord::new();
    let mut sum = 0.0;
    while reader.read_record(&mut record)? {
        sum += record.iter().map(str::parse::<f64>).sum::<Result<f64, _>>()?;
    }
    Ok(sum)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let result = match &arguments[..] {
        [job, paths @ ..] if job == "csv" => {
            paths.iter().map(|path| parse(path)).sum::<Result<_, _>>()?
        }
        [job, tests] => {
            let test = if job == "rooms" { rooms } else { thermostat };
            (0..tests.parse::<u32>()?).map(|_| test(&mut rng)).fold(0.0, f64::max)
        }
        _ => return Err("usage: limit thermostat TESTS | rooms TESTS | csv FILE...".into()),
    };
    println!("{result}");
    Ok(())
}
