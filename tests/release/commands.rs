//! The commands, their flags and the keys of their JSON.

use serde_json::Value;

use crate::stored::Stored;

#[test]
fn every_command_and_flag_is_accepted() {
    let stored = Stored::new();
    for line in stored.read("flags.txt").lines().filter(|line| !line.starts_with('#')) {
        let (status, line) = line.split_once(' ').unwrap();
        stored.run(line, status.parse().unwrap());
    }
}

/// `keys.json` has the release's output for each command line, with a type in place of each value.
#[test]
fn every_json_key_keeps_its_type() {
    let stored = Stored::new();
    let runs: Vec<(String, i32, Value)> = serde_json::from_str(&stored.read("keys.json")).unwrap();
    for (line, status, shape) in runs {
        let output = stored.json(&line, status);
        assert_eq!(fits(&shape, &output), Ok(()), "{line}: {output}");
    }
}

/// New keys and new items of a list are allowed. The error is the path to what is lost.
fn fits(shape: &Value, value: &Value) -> Result<(), String> {
    match (shape, value) {
        (Value::Object(keys), Value::Object(found)) => keys.iter().try_for_each(|(key, shape)| {
            let value = found.get(key).ok_or(format!(".{key} is missing"))?;
            fits(shape, value).map_err(|rest| format!(".{key}{rest}"))
        }),
        (Value::Array(shapes), Value::Array(items)) => shapes.iter().try_for_each(|shape| {
            let is_found = items.iter().any(|item| fits(shape, item).is_ok());
            is_found.then_some(()).ok_or(format!(" has no item like {shape}"))
        }),
        (_, Value::Number(n)) if shape == "number" || (shape == "integer" && n.is_u64()) => Ok(()),
        (_, Value::String(_)) if shape == "string" => Ok(()),
        (_, Value::Bool(_)) if shape == "boolean" => Ok(()),
        (Value::Null, Value::Null) => Ok(()),
        _ => Err(format!(" is {value}, not {shape}")),
    }
}
