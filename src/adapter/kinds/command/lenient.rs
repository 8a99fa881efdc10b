//! Repairs a reply that is not strict JSON, or that has keys of its own.

use serde_json::Value;

use crate::words::quoted;

/// The same reply in strict JSON, with only the protocol's keys.
pub fn repair(line: &[u8]) -> Result<Vec<u8>, String> {
    let mut reply: Value =
        serde_json::from_slice(&quote_non_numbers(line)).map_err(|e| e.to_string())?;
    keep_keys(&mut reply, &["outputs", "actions", "events", "error", "fault"])?;
    let mut events = reply.get_mut("events").and_then(Value::as_array_mut).into_iter().flatten();
    events.try_for_each(|event| keep_keys(event, &["time", "outputs", "action"]))?;
    serde_json::to_vec(&reply).map_err(|e| e.to_string())
}

/// Drops the keys that are not `known`. One that looks like a slip is refused instead: to ignore
/// `action` for `actions` could pass a faulty SUT.
fn keep_keys(object: &mut Value, known: &[&str]) -> Result<(), String> {
    let Some(object) = object.as_object_mut() else { return Ok(()) };
    for key in object.keys().filter(|key| !known.contains(&key.as_str())) {
        let lowercase = key.to_lowercase();
        // Users never write `fault`, so nothing of theirs is a slip for it.
        let mut public_keys = known.iter().filter(|own| **own != "fault");
        if let Some(own) = public_keys.find(|own| strsim::damerau_levenshtein(&lowercase, own) <= 1)
        {
            return Err(format!("the key {} must be `{own}`", quoted(key)));
        }
    }
    object.retain(|key, _| known.contains(&key.as_str()));
    Ok(())
}

/// Puts quotes round Python's `NaN` and `Infinity` and C's `nan` and `inf`, which JSON lacks.
fn quote_non_numbers(line: &[u8]) -> Vec<u8> {
    let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let mut result = Vec::new();
    let mut rest = line;
    let mut in_string = false;
    while let Some(&byte) = rest.first() {
        let length = match byte {
            b'\\' if in_string => 2,
            _ if in_string => 1,
            _ => rest.iter().take_while(is_in_word).count().max(1),
        };
        let (token, after) = rest.split_at(length.min(rest.len()));
        if !in_string && is_non_finite(token) {
            result.extend([b"\"", token, b"\""].concat());
        } else {
            result.extend(token);
        }
        in_string ^= byte == b'"';
        rest = after;
    }
    result
}

fn is_non_finite(token: &[u8]) -> bool {
    str::from_utf8(token)
        .is_ok_and(|text| text.parse().is_ok_and(|number: f64| !number.is_finite()))
}
