//! Decodes any bytes as a case, for fuzzers.
//!
//! Every number has its own place in the bytes, so a change to one byte changes one thing. Bytes
//! that are 0 or missing mean nominal, or absent.

use arbitrary::Unstructured;

use crate::case::{Case, DUTIES, Request, Signal, SignalSpace, Space, Wave};
use crate::trace::{Kind, Variable};
use crate::words;

/// The most points of one signal, requests of one action, and delays. Fuzzers keep inputs short.
const SLOTS: usize = 64;
/// The points after the first that a wave is read off.
const WAVE_SLOTS: usize = 4;
/// This share of the positions lies beyond each end of a range and gives that end, to make it common.
const OVERHANG: f64 = 1.0 / 16.0;
/// A signal's first byte picks a wave from here on, so an eighth of random bytes do.
const FIRST_WAVE_BYTE: u8 = 224;

/// The case that the bytes stand for. The space always admits it.
pub fn decode(space: &Space, bytes: &mut Unstructured<'_>) -> Case {
    let mut case = space.nominal();
    case.parameters =
        space.parameters.iter().map(|parameter| read_value(parameter, bytes)).collect();
    let mut shape_bytes = Vec::new();
    for (signal, limits) in case.signals.iter_mut().zip(&space.signals) {
        let byte: u8 = bytes.arbitrary().unwrap_or(0);
        shape_bytes.push(byte);
        let shape = limits.shapes[usize::from(byte) % limits.shapes.len()];
        *signal = Signal::new(shape, vec![(0.0, read_value(&limits.variable, bytes))]);
    }
    // Slot by slot, so that short inputs reach every signal and action.
    for slot in 0..SLOTS {
        read_slot(slot, space, bytes, &mut case);
    }
    for ((signal, limits), byte) in case.signals.iter_mut().zip(&space.signals).zip(shape_bytes) {
        if limits.wants_wave() || (byte >= FIRST_WAVE_BYTE && !limits.waves.is_empty()) {
            *signal = wave_of(&signal.points, byte, limits).into();
        }
    }
    space.fitted(case)
}

/// Reads a wave off the points that its signal's bytes gave, so that those of the other signals
/// keep their places. The first two values are the levels. The times after the first give the
/// frequency, the start, the length, and what else the shape needs.
fn wave_of(points: &[(f64, f64)], byte: u8, limits: &SignalSpace) -> Wave {
    let share = |index: usize| points.get(index).map(|point| point.0 / limits.duration);
    let levels = [points[0].1, points.get(1).map_or(limits.variable.high, |point| point.1)];
    let mut wave = Wave::new(limits.waves[usize::from(byte) % limits.waves.len()], levels, 1.0);
    wave.duty = share(4).map_or(wave.duty, |share| share.clamp(DUTIES[0], DUTIES[1]));
    let [lowest, highest] = limits.frequencies(&wave);
    let frequency = |share: f64| lowest * (highest / lowest).powf(share);
    wave.frequency = frequency(share(1).unwrap_or(0.5));
    wave.end_frequency = frequency(share(4).unwrap_or(1.0));
    wave.seed = (share(4).unwrap_or(0.0) * f64::from(u16::MAX)) as u32;
    wave.start = share(2).map_or(0.0, |share| limits.duration * share.powi(2));
    wave.end = share(3).map_or(wave.end, |share| wave.start + limits.duration * share);
    wave
}

/// Adds at most one request for each action, one point for each signal, and one delay.
fn read_slot(slot: usize, space: &Space, bytes: &mut Unstructured<'_>, case: &mut Case) {
    for (action, limits) in space.actions.iter().enumerate() {
        if slot < limits.max_count {
            case.actions.extend(read_time(space, bytes).map(|time| Request { time, action }));
        }
    }
    for (signal, limits) in case.signals.iter_mut().zip(&space.signals) {
        if slot + 1 < limits.max_points || (limits.wants_wave() && slot < WAVE_SLOTS) {
            // An absent point still takes its bytes, so that the later ones keep their places.
            let time = read_time(space, bytes);
            let value = read_value(&limits.variable, bytes);
            signal.points.extend(time.map(|time| (time, value)));
        }
    }
    if space.has_delays && !bytes.is_empty() {
        case.delays.push(read_time(space, bytes).unwrap_or(0.0));
    }
}

/// Two bytes as a time within the duration. `None` if they are 0.
fn read_time(space: &Space, bytes: &mut Unstructured<'_>) -> Option<f64> {
    let position = bytes.arbitrary::<u16>().unwrap_or(0).checked_sub(1)?;
    Some(space.duration * f64::from(position) / f64::from(u16::MAX - 1))
}

/// Four bytes as a value in range. The top three give its offset from nominal.
fn read_value(variable: &Variable, bytes: &mut Unstructured<'_>) -> f64 {
    let Variable { low, high, nominal, kind, .. } = *variable;
    let raw = bytes.arbitrary::<u32>().unwrap_or(0);
    if raw == 0 || low == high {
        return nominal;
    }
    if kind != Kind::Real && high - low <= u32::MAX.into() {
        // An integer in range stands as itself, so a fuzzer can copy what the SUT compares it with.
        let whole = if low < 0.0 { f64::from(raw as i32) } else { f64::from(raw) };
        return low + (whole - low).rem_euclid(high - low + 1.0);
    }
    let span = 1.0 + 2.0 * OVERHANG;
    let offset = f64::from(raw >> 8) / f64::from(1 << 24) * span;
    let position = ((nominal - low) / (high - low) + OVERHANG + offset) % span - OVERHANG;
    let value = low + position * (high - low);
    // The lowest byte may round it, since code is written with round numbers.
    variable.nearest(match raw % 16 {
        digits @ 1..=5 => words::rounded(value, digits as usize),
        _ => value,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn space() -> Space {
        let inputs = "parameters: { p: { range: [-3, 17] } }\nactions: { inputs: [A, B] }\n\
                      inputs: { u: { range: [1, 4] }, code: { range: [-5, 99999], type: integer } }";
        Space::parse(inputs, "actions: { B: { max_count: 2 } }", 0.001, 10.0)
    }

    fn case(bytes: &[u8]) -> Case {
        decode(&space(), &mut Unstructured::new(bytes))
    }

    #[test]
    fn no_bytes_are_the_nominal_case_and_an_integer_stands_as_itself() {
        assert_eq!(case(&[]), space().nominal());
        assert_eq!(
            case(&[&[0; 10][..], &31337_u32.to_le_bytes()].concat()).signals[1].at(0.0),
            31337.0
        );
    }

    #[test]
    fn bytes_reach_every_wave() {
        let shape = |byte| case(&[0, 0, 0, 0, byte]).signals[0].form();
        let shapes: Vec<_> = (0..=u8::MAX).map(shape).collect();
        assert!(crate::case::Shape::WAVES.iter().all(|wave| shapes.contains(wave)));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_bytes_are_valid_and_one_byte_changes_one_thing(mut bytes in prop::collection::vec(any::<u8>(), 1..200), place: prop::sample::Index, byte: u8) {
            let before = case(&bytes);
            prop_assert!(space().admits(&before));
            *place.get_mut(&mut bytes) = byte;
            let after = case(&bytes);
            let signals = before.signals.iter().zip(&after.signals).filter(|(a, b)| a != b).count();
            let actions = after.actions.iter().filter(|request| !before.actions.contains(request)).count();
            prop_assert!(signals + actions + usize::from(before.parameters != after.parameters) <= 1);
        }
    }
}
