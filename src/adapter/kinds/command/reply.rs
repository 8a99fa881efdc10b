//! Reads the replies of the protocol.

use std::borrow::Cow;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::lenient;
use crate::adapter::fault::{Fault, FaultKind};
use crate::adapter::io::Io;
use crate::words::quoted;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// How much of a bad line is decoded for its message, which shows less still.
const QUOTED_BYTES: usize = 400;

/// The entries of an object, in order. A map would cost more than all the rest of a step.
struct Entries<'a>(Vec<(Cow<'a, str>, Value)>);

impl<'de: 'a, 'a> Deserialize<'de> for Entries<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        #[derive(Deserialize)]
        struct Name<'a>(#[serde(borrow)] Cow<'a, str>);
        while let Some((Name(name), value)) = map.next_entry()? {
            self.0.push((name, value));
        }
        Ok(self)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Reply<'a> {
    #[serde(borrow)]
    outputs: Option<Entries<'a>>,
    actions: Option<Vec<String>>,
    #[serde(default)]
    events: Vec<TimedRow<'a>>,
    error: Option<String>,
    /// Given only by our own host.
    fault: Option<FaultKind>,
}

/// A row inside a step.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TimedRow<'a> {
    time: f64,
    #[serde(borrow)]
    outputs: Entries<'a>,
    action: Option<String>,
}

/// Gives `io` the outputs and actions of one reply. An `error` in it, or a line that is no reply,
/// is a fault.
pub fn read_reply(line: &[u8], io: &mut Io) -> Result<(), Fault> {
    let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii();
    let malformed = |why: &dyn std::fmt::Display| {
        let start = String::from_utf8_lossy(&line[..line.len().min(QUOTED_BYTES)]);
        Fault::protocol(format!("it wrote {}, which is no reply: {why}", quoted(&start)))
    };
    if !line.starts_with(b"{") {
        return Err(malformed(
            &"standard output is for JSON objects, and standard error for the log",
        ));
    }
    let repaired;
    let reply: Reply<'_> = match serde_json::from_slice(line) {
        Ok(reply) => reply,
        Err(_) => {
            repaired = lenient::repair(line).map_err(|why| malformed(&why))?;
            serde_json::from_slice(&repaired).map_err(|e| malformed(&e))?
        }
    };
    let kind = reply.fault.unwrap_or(FaultKind::Crash);
    let fault = reply.error.map(|error| Fault::new(kind, error));
    if let Some(fault) = fault.clone().filter(|fault| !fault.is_normal_end()) {
        return Err(fault);
    }
    for TimedRow { time, outputs, action } in &reply.events {
        set_outputs(outputs, io)?;
        io.row_at(*time, action.as_deref());
    }
    if let Some(end) = fault {
        return Err(end.or_at(io.trace.ends().1));
    }
    io.forget_outputs();
    set_outputs(&reply.outputs.ok_or_else(|| malformed(&"it has no `outputs`"))?, io)?;
    reply.actions.iter().flatten().for_each(|action| io.emit(action));
    Ok(())
}

/// Sets each output that is a number. Anything else is a fault, unless nobody asked for that output.
fn set_outputs(outputs: &Entries<'_>, io: &mut Io) -> Result<(), Fault> {
    for (name, value) in &outputs.0 {
        let number = match value {
            Value::Bool(truth) => Some(f64::from(*truth)),
            // That is how many libraries write NaN.
            Value::Null => Some(f64::NAN),
            Value::String(text) => text.parse().ok().filter(|number: &f64| !number.is_finite()),
            other => other.as_f64(),
        };
        match number {
            Some(number) => io.set(name, number),
            None if io.interface.outputs.iter().all(|output| output.name != *name) => {}
            None => {
                let name = quoted(name);
                let value = quoted(&value.to_string());
                return Err(Fault::protocol(format!(
                    "its output {name} is {value}, which is not a number"
                )));
            }
        }
    }
    Ok(())
}
