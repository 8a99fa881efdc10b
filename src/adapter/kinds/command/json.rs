//! Writes JSON piece by piece. Building a value first would cost more than the rest of a step.

use std::io::Write;

use serde::Serialize;

use crate::trace::Kind;

/// Appends `prefix` as it is, and then `value` as JSON.
pub fn write_value(out: &mut Vec<u8>, prefix: &str, value: impl Serialize) {
    out.extend(prefix.as_bytes());
    // Writing to memory cannot fail.
    let _ = serde_json::to_writer(out, &value);
}

/// Appends `prefix` as it is, and then an object of numbers. Integers and booleans have no
/// fraction, and a number that is not finite is a string.
pub fn write_numbers<'a>(
    out: &mut Vec<u8>,
    prefix: &str,
    entries: impl Iterator<Item = (&'a str, Kind, f64)>,
) {
    out.extend(prefix.as_bytes());
    out.push(b'{');
    for (index, (name, kind, value)) in entries.enumerate() {
        write_value(out, if index == 0 { "" } else { "," }, name);
        match kind {
            _ if !value.is_finite() => drop(write!(out, ":\"{value}\"")),
            Kind::Integer | Kind::Boolean if value as i64 as f64 == value => {
                write_value(out, ":", value as i64)
            }
            _ => write_value(out, ":", value),
        }
    }
    out.push(b'}');
}
