//! The process protocol: one JSON object a line, in each direction.

use std::borrow::Cow;
use std::io::Write;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::{Call, Fault, FaultKind, Io};
use crate::trace::{Kind, Origin};
use crate::words::quoted;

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
    events: Vec<Event<'a>>,
    error: Option<String>,
    /// Given only by our own host.
    fault: Option<FaultKind>,
}

/// A row inside a step.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Event<'a> {
    time: f64,
    #[serde(borrow)]
    outputs: Entries<'a>,
    action: Option<String>,
}

/// Writing to memory cannot fail.
fn json(out: &mut Vec<u8>, before: &str, value: impl Serialize) {
    out.extend(before.as_bytes());
    let _ = serde_json::to_writer(out, &value);
}

fn numbers<'a>(out: &mut Vec<u8>, key: &str, entries: impl Iterator<Item = (&'a str, Kind, f64)>) {
    for part in ["\"", key, "\":{"] {
        out.extend_from_slice(part.as_bytes());
    }
    for (index, (name, kind, value)) in entries.enumerate() {
        json(out, if index == 0 { "" } else { "," }, name);
        match kind {
            _ if !value.is_finite() => drop(write!(out, ":\"{value}\"")),
            Kind::Integer | Kind::Boolean if value as i64 as f64 == value => {
                json(out, ":", value as i64)
            }
            _ => json(out, ":", value),
        }
    }
    out.push(b'}');
}

/// `io` holds the call's parameters and inputs.
pub fn write_request(out: &mut Vec<u8>, call: Call, (time, dt): (f64, f64), io: &Io) {
    let inputs =
        io.interface.inputs.iter().zip(&io.inputs).map(|(v, &value)| (&*v.name, v.kind, value));
    match call {
        Call::Reset => {
            out.extend(br#"{"op":"reset","#);
            let parameters = io.interface.parameters.iter().zip(&io.parameters);
            numbers(out, "parameters", parameters.map(|(v, &value)| (&*v.name, v.kind, value)));
            out.push(b',');
            numbers(out, "inputs", inputs);
        }
        Call::Step => {
            json(out, r#"{"op":"step","time":"#, time);
            json(out, r#","dt":"#, dt);
            out.push(b',');
            numbers(out, "inputs", inputs);
        }
        Call::Action(action) => {
            json(out, r#"{"op":"action","time":"#, time);
            json(out, r#","action":"#, &*io.interface.input_actions[action]);
        }
    }
    out.extend(b"}\n");
}

/// `io`'s trace holds just the rows of this call.
pub fn write_reply(out: &mut Vec<u8>, result: Result<(), Fault>, io: &Io) {
    if let Err(fault) = result {
        json(out, r#"{"error":"#, fault.to_string());
        json(out, r#","fault":"#, fault.kind());
        return out.extend(b"}\n");
    }
    let (trace, names) = (&io.trace, || io.interface.outputs.iter().map(|output| &*output.name));
    out.push(b'{');
    numbers(
        out,
        "outputs",
        names().zip(&io.outputs).map(|(name, &value)| (name, Kind::Real, value)),
    );
    let is_event = |&row: &usize| match trace.action_at(row) {
        Some(action) => action.origin == Origin::System,
        None => row + 1 < trace.times().len(),
    };
    let mut separator = r#","events":[{"time":"#;
    for row in (0..trace.times().len()).filter(is_event) {
        json(out, std::mem::replace(&mut separator, r#",{"time":"#), trace.times()[row]);
        json(out, r#","action":"#, trace.action_at(row).map(|action| &*action.name));
        out.push(b',');
        numbers(
            out,
            "outputs",
            names().enumerate().map(|(signal, name)| (name, Kind::Real, trace.column(signal)[row])),
        );
        out.push(b'}');
    }
    out.extend(if separator.contains("events") { &b"}\n"[..] } else { b"]}\n" });
}

pub fn read_reply(line: &[u8], io: &mut Io) -> Result<(), Fault> {
    let line = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line).trim_ascii();
    let rubbish = |why: &dyn std::fmt::Display| {
        let start = String::from_utf8_lossy(&line[..line.len().min(400)]);
        Fault::protocol(format!("it wrote {}, which is no reply: {why}", quoted(&start)))
    };
    if !line.starts_with(b"{") {
        return Err(rubbish(
            &"standard output is for JSON objects, and standard error for the log",
        ));
    }
    let mended;
    let reply: Reply<'_> = match serde_json::from_slice(line) {
        Ok(reply) => reply,
        Err(_) => {
            mended = mend(line).map_err(|why| rubbish(&why))?;
            serde_json::from_slice(&mended).map_err(|e| rubbish(&e))?
        }
    };
    if let Some(error) = reply.error {
        return Err(Fault::new(reply.fault.unwrap_or(FaultKind::Crash), error));
    }
    for Event { time, outputs, action } in &reply.events {
        set(outputs, io)?;
        io.row_at(*time, action.as_deref());
    }
    io.forget_outputs();
    set(&reply.outputs.ok_or_else(|| rubbish(&"it has no `outputs`"))?, io)?;
    reply.actions.iter().flatten().for_each(|action| io.emit(action));
    Ok(())
}

fn set(outputs: &Entries<'_>, io: &mut Io) -> Result<(), Fault> {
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
                let (name, value) = (quoted(name), quoted(&value.to_string()));
                return Err(Fault::protocol(format!(
                    "its output {name} is {value}, which is not a number"
                )));
            }
        }
    }
    Ok(())
}

/// A reply that is not strict JSON, or has keys of its own, as a plain one.
fn mend(line: &[u8]) -> Result<Vec<u8>, String> {
    let mut reply: Value =
        serde_json::from_slice(&quote_non_numbers(line)).map_err(|e| e.to_string())?;
    keep_keys(&mut reply, &["outputs", "actions", "events", "error", "fault"])?;
    let mut events = reply.get_mut("events").and_then(Value::as_array_mut).into_iter().flatten();
    events.try_for_each(|event| keep_keys(event, &["time", "outputs", "action"]))?;
    serde_json::to_vec(&reply).map_err(|e| e.to_string())
}

/// A key that looks like one of ours is refused: to ignore `action` for `actions` could pass a faulty SUT.
fn keep_keys(object: &mut Value, known: &[&str]) -> Result<(), String> {
    let Some(object) = object.as_object_mut() else { return Ok(()) };
    for key in object.keys().filter(|key| !known.contains(&key.as_str())) {
        let (key, lower) = (quoted(key), key.to_lowercase());
        let is_like =
            |own: &&&str| strsim::damerau_levenshtein(&lower, own) <= 1 && **own != "fault";
        if let Some(own) = known.iter().find(is_like) {
            return Err(format!("the key {key} must be `{own}`"));
        }
    }
    object.retain(|key, _| known.contains(&key.as_str()));
    Ok(())
}

/// Python writes `NaN` and `Infinity`, and C `nan` and `inf`, though JSON has none of them.
fn quote_non_numbers(line: &[u8]) -> Vec<u8> {
    let (mut quoted, mut rest, mut in_string) = (Vec::new(), line, false);
    while let Some(&byte) = rest.first() {
        let word = || {
            rest.iter()
                .take_while(|b| b.is_ascii_alphanumeric() || b"+-.".contains(b))
                .count()
                .max(1)
        };
        let length = if in_string { 1 + usize::from(byte == b'\\') } else { word() };
        let (token, after) = rest.split_at(length.min(rest.len()));
        let is_odd = !in_string
            && str::from_utf8(token).is_ok_and(|t| t.parse().is_ok_and(|n: f64| !n.is_finite()));
        let quote = if is_odd { &b"\""[..] } else { b"" };
        quoted.extend([quote, token, quote].into_iter().flatten());
        (rest, in_string) = (after, in_string != (byte == b'"'));
    }
    quoted
}
