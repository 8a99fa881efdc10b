//! Compares the output that a page shows with the real one.

use serde_json::Value;

/// Whether `real` starts with `shown`, in which `…` stands for any text.
pub fn starts_as_shown(real: &str, shown: &str) -> bool {
    let real = normalised(real);
    let shown = normalised(shown);
    let mut pieces = shown.split('…');
    let rest = real.strip_prefix(pieces.next().unwrap());
    let rest = pieces.fold(rest, |rest, piece| Some(rest?.split_once(piece)?.1));
    rest.is_some()
}

/// Whether `real` has each key and each item of `shown`, with the same value to the digits shown.
pub fn holds_json(real: &Value, shown: &Value) -> bool {
    match shown {
        Value::Object(keys) => keys
            .iter()
            .all(|(key, value)| real.get(key).is_some_and(|real| holds_json(real, value))),
        Value::Array(items) => {
            items.iter().enumerate().all(|(index, item)| holds_json(&real[index], item))
        }
        Value::Number(number) => {
            let number = number.to_string();
            let decimals = number.split_once('.').map_or(0, |(_, digits)| digits.len());
            real.as_f64().is_some_and(|real| format!("{real:.decimals$}") == number)
        }
        Value::String(text) => {
            real.as_str().is_some_and(|real| normalised(real) == normalised(text))
        }
        _ => real == shown,
    }
}

/// Leaves out what differs from one system to the next, or with any change to the search: the
/// path of the program, the separator in paths, and the counts of runs.
fn normalised(output: &str) -> String {
    let without_between = |line: String, start: &str, end: &str| {
        let ends =
            line.split_once(start).and_then(|(head, rest)| Some((head, rest.split_once(end)?.1)));
        ends.map_or(line.clone(), |(head, tail)| format!("{head}{start}{end}{tail}"))
    };
    let lines = output.lines().map(|line| line.trim_end().replace('\\', "/") + "\n");
    lines
        .map(|line| without_between(line, "replay: ", " replay "))
        .map(|line| without_between(line, "found at test ", " to: "))
        .collect()
}
