//! What a host is asked. Both ends are this executable, so numbers travel as they are in memory:
//! to write and parse them as text costs a good part of a small FMU's step.

use std::io::{self, Read};

use crate::adapter::call::Call;
use crate::adapter::io::Io;

// A request starts with a tag: one of these, or the index of an input action.
const RESET: u64 = u64::MAX;
const STEP: u64 = u64::MAX - 1;

/// Appends a request. `io` holds the call's parameters and inputs.
pub fn write(out: &mut Vec<u8>, call: Call, time: f64, io: &Io) {
    let (tag, parameters, inputs): (_, &[f64], &[f64]) = match call {
        Call::Reset => (RESET, &io.parameters, &io.inputs),
        Call::Step => (STEP, &[], &io.inputs),
        Call::Action(action) => (action as u64, &[], &[]),
    };
    out.extend(tag.to_ne_bytes());
    for number in [&[time], parameters, inputs].into_iter().flatten() {
        out.extend(number.to_ne_bytes());
    }
    if call == Call::Reset {
        out.extend(io.test_end.to_ne_bytes());
    }
}

/// Puts the call's values in `io`, and returns it with the time at which it starts.
pub fn read(from: &mut impl Read, io: &mut Io) -> io::Result<(Call, f64)> {
    let call = match u64::from_ne_bytes(word(from)?) {
        RESET => Call::Reset,
        STEP => Call::Step,
        action => Call::Action(action as usize),
    };
    let time = f64::from_ne_bytes(word(from)?);
    if call == Call::Reset {
        numbers(from, io.interface.parameters.len(), &mut io.parameters)?;
    }
    if matches!(call, Call::Reset | Call::Step) {
        numbers(from, io.interface.inputs.len(), &mut io.inputs)?;
    }
    if call == Call::Reset {
        io.test_end = f64::from_ne_bytes(word(from)?);
    }
    Ok((call, time))
}

fn numbers(from: &mut impl Read, count: usize, into: &mut Vec<f64>) -> io::Result<()> {
    into.clear();
    (0..count).try_for_each(|_| word(from).map(|word| into.push(f64::from_ne_bytes(word))))
}

fn word(from: &mut impl Read) -> io::Result<[u8; 8]> {
    let mut word = [0; 8];
    from.read_exact(&mut word).map(|()| word)
}
