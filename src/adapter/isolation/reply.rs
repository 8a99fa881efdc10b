//! A host's replies. They are lines of the protocol that users' processes speak, but for a *plain*
//! reply, which has only the outputs: [`PLAIN`], and the bits of each in hexadecimal. To write and parse
//! those as JSON takes longer than a small FMU's step.

use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::command::json::{write_numbers, write_value};
use crate::adapter::kinds::command::read_reply;
use crate::trace::{Kind, Origin};

const PLAIN: u8 = b'=';
/// The digits of one number.
const DIGITS: usize = 16;

/// Appends the reply to a call that has succeeded. `io`'s trace must hold just that call's rows.
pub fn write_success(out: &mut Vec<u8>, io: &Io) {
    let trace = &io.trace;
    // The parent writes the row of an input action and the last sample itself.
    let is_event = |&row: &usize| match trace.action_at(row) {
        Some(action) => action.origin == Origin::System,
        None => row + 1 < trace.times().len(),
    };
    let mut events = (0..trace.times().len()).filter(is_event).peekable();
    if events.peek().is_none() {
        return write_plain(out, &io.outputs);
    }
    write_outputs(out, r#"{"outputs":"#, io, |output| io.outputs[output]);
    write_events(out, io, events);
    out.extend(b"}\n");
}

fn write_plain(out: &mut Vec<u8>, outputs: &[f64]) {
    out.push(PLAIN);
    for bits in outputs.iter().map(|value| value.to_bits()) {
        let digit = |place| b"0123456789abcdef"[(bits >> (4 * (DIGITS - 1 - place))) as usize % 16];
        out.extend(std::array::from_fn::<u8, DIGITS, _>(digit));
    }
    out.push(b'\n');
}

/// Gives `io` what one line of a host says.
pub fn read(line: &[u8], io: &mut Io) -> Result<(), Fault> {
    let Some((&PLAIN, digits)) = line.split_first() else { return read_reply(line, io) };
    let garbled = || Fault::protocol("its host wrote a garbled reply");
    if digits.len() != DIGITS * io.outputs.len() {
        return Err(garbled());
    }
    for (output, number) in digits.chunks(DIGITS).enumerate() {
        let bits = str::from_utf8(number).ok().and_then(|text| u64::from_str_radix(text, 16).ok());
        io.set_at(output, f64::from_bits(bits.ok_or_else(garbled)?));
    }
    Ok(())
}

/// Appends the reply to a call that has failed. That of a normal end has the call's rows up to there.
pub fn write_fault(out: &mut Vec<u8>, fault: &Fault, io: &Io) {
    write_value(out, r#"{"error":"#, fault.to_string());
    write_value(out, r#","fault":"#, fault.kind());
    if fault.is_normal_end() {
        write_events(out, io, 0..io.trace.times().len());
    }
    out.extend(b"}\n");
}

fn write_events(out: &mut Vec<u8>, io: &Io, rows: impl Iterator<Item = usize>) {
    let trace = &io.trace;
    let mut has_events = false;
    for row in rows {
        let prefix = if has_events { r#",{"time":"# } else { r#","events":[{"time":"# };
        has_events = true;
        write_value(out, prefix, trace.times()[row]);
        write_value(out, r#","action":"#, trace.action_at(row).map(|action| &*action.name));
        write_outputs(out, r#","outputs":"#, io, |output| trace.column(output)[row]);
        out.push(b'}');
    }
    if has_events {
        out.push(b']');
    }
}

fn write_outputs(out: &mut Vec<u8>, prefix: &str, io: &Io, value: impl Fn(usize) -> f64) {
    let outputs = io.interface.outputs.iter().enumerate();
    write_numbers(
        out,
        prefix,
        outputs.map(|(index, output)| (&*output.name, Kind::Real, value(index))),
    );
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::trace::{Interface, Output};

    #[test]
    fn a_plain_reply_keeps_every_bit() {
        let values = [0.1, -0.0, f64::NAN, f64::NEG_INFINITY, 5e-324];
        let outputs = ["a", "b", "c", "d", "e"].map(Output::real).into();
        let mut io = Io::new(Arc::new(Interface { outputs, ..Interface::default() }));
        let mut line = Vec::new();
        write_plain(&mut line, &values);
        assert_eq!(line.pop(), Some(b'\n'));
        read(&line, &mut io).unwrap();
        assert!(io.outputs.iter().map(|value| value.to_bits()).eq(values.map(f64::to_bits)));
        assert!(read(&line[..line.len() - 1], &mut io).is_err());
    }
}
