//! Writes a host's replies, in the protocol that users' processes speak.

use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::command::json::{write_numbers, write_value};
use crate::trace::{Kind, Origin};

/// Appends the reply to a call that has succeeded. `io`'s trace must hold just that call's rows.
pub fn write_success(out: &mut Vec<u8>, io: &Io) {
    let trace = &io.trace;
    write_outputs(out, r#"{"outputs":"#, io, |output| io.outputs[output]);
    // The parent writes the row of an input action and the last sample itself.
    let is_event = |&row: &usize| match trace.action_at(row) {
        Some(action) => action.origin == Origin::System,
        None => row + 1 < trace.times().len(),
    };
    write_events(out, io, (0..trace.times().len()).filter(is_event));
    out.extend(b"}\n");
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
