//! Numbers and names as they appear in messages and files.

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-5..1e16).contains(&value.abs()) || !value.is_finite() {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `value` rounded to a number of significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.clamp(1, 17) - 1).parse().unwrap_or(value)
}

/// `value` for a person: six significant digits.
pub fn brief(value: f64) -> String {
    exact(rounded(value, 6))
}

/// `value` for a person, with enough digits to tell apart values that differ by `resolution`.
pub fn resolving(value: f64, resolution: f64) -> String {
    if resolution > 0.0 {
        let needed = (value.abs() / resolution).log10().ceil() + 2.0;
        exact(rounded(value, needed.max(4.0) as usize))
    } else {
        exact(rounded(value, 16))
    }
}

/// "1 test", "2 tests".
pub fn count(n: impl TryInto<u64>, noun: &str) -> String {
    let n = n.try_into().unwrap_or(u64::MAX);
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// A user's text in backticks, cut to fit one line of a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let ellipsis = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    let start: String = text.chars().take(LONGEST).collect();
    format!("`{}{ellipsis}`", printable(&start))
}

/// `text` with control characters spelt out, so that it cannot steer a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The end of a system's log, to follow a message. Nothing if it is empty.
pub fn log(tail: &str) -> String {
    let lines: String = tail.lines().map(|line| format!("\n  | {}", printable(line))).collect();
    if lines.is_empty() { lines } else { format!("\nits log ends:{lines}") }
}

/// The first few names, separated by commas.
pub fn list<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const MOST: usize = 12;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST).map(|n| printable(n.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// "unknown `what` `name`", with the likely spelling or else the known names.
pub fn unknown<S: AsRef<str>>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> String {
    let known: Vec<S> = known.into_iter().collect();
    let short = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let typed = short(name);
    let nearest = known
        .iter()
        .map(|k| (strsim::osa_distance(&typed, &short(k.as_ref())), k.as_ref()))
        .min()
        .filter(|(edits, _)| *edits <= typed.chars().count() / 3);
    let help = match nearest {
        Some((_, likely)) => format!("did you mean {}?", quoted(likely)),
        None if known.is_empty() => "there are none".to_owned(),
        None => format!("expected one of: {}", list(&known)),
    };
    format!("unknown {what} {}; {help}", quoted(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_what_matters() {
        assert_eq!(exact(2.5e-9), "2.5e-9");
        assert_eq!(exact(-0.0), "0");
        assert_eq!(brief(2.014_903_020_5), "2.0149");
        assert_eq!(resolving(1_700_000_000.125, 0.1), "1700000000.125");
        assert_eq!(resolving(3.051_234, 0.5), "3.051");
    }

    #[test]
    fn a_near_miss_is_suggested_and_a_far_one_gets_the_list() {
        assert!(unknown("key", "gaurd", ["guard", "to"]).ends_with("did you mean `guard`?"));
        assert!(unknown("key", "when", ["guard", "to"]).ends_with("one of: guard, to"));
    }
}
