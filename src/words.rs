//! Numbers and names as they appear in messages and files.

/// Numbers of these sizes are written without an exponent. Outside, they would have long runs of zeros.
const PLAIN_SIZES: std::ops::Range<f64> = 1e-5..1e16;
/// This many significant digits tell any two floats apart.
const ALL_DIGITS: usize = 17;
/// The significant digits of a number that is only meant for a person.
const BRIEF_DIGITS: usize = 6;

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if PLAIN_SIZES.contains(&value.abs()) || !value.is_finite() {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `value` rounded to a number of significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.clamp(1, ALL_DIGITS) - 1).parse().unwrap_or(value)
}

/// `value` for a person: six significant digits.
pub fn brief(value: f64) -> String {
    exact(rounded(value, BRIEF_DIGITS))
}

/// `value` for a person, with enough digits to tell apart values that differ by `resolution`.
pub fn resolving(value: f64, resolution: f64) -> String {
    /// Two digits past the resolution show how near to it a difference is.
    const EXTRA_DIGITS: f64 = 2.0;
    const MIN_DIGITS: f64 = 4.0;
    if resolution > 0.0 {
        let needed = (value.abs() / resolution).log10().ceil() + EXTRA_DIGITS;
        exact(rounded(value, needed.max(MIN_DIGITS) as usize))
    } else {
        // The last digit is mostly rounding noise.
        exact(rounded(value, ALL_DIGITS - 1))
    }
}

/// "1 test", "2 tests".
pub fn count(n: impl TryInto<u64>, noun: &str) -> String {
    let n = n.try_into().unwrap_or(u64::MAX);
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// A user's text in backticks, cut to fit one line of a message.
pub fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    let ellipsis = if text.chars().nth(MAX_CHARS).is_some() { "…" } else { "" };
    let start: String = text.chars().take(MAX_CHARS).collect();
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
    const MAX_SHOWN: usize = 12;
    let mut names = names.into_iter();
    let shown: Vec<String> =
        names.by_ref().take(MAX_SHOWN).map(|n| printable(n.as_ref())).collect();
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
    unknown_among(what, name, &known.iter().map(AsRef::as_ref).collect::<Vec<_>>())
}

fn unknown_among(what: &str, name: &str, known: &[&str]) -> String {
    /// The edit distance takes quadratic time, so only the start of a long name is compared.
    const COMPARED_CHARS: usize = 64;
    /// A name is suggested if it needs at most one edit for this many characters.
    const CHARS_PER_EDIT: usize = 3;
    let short = |text: &str| text.chars().take(COMPARED_CHARS).collect::<String>().to_lowercase();
    let typed = short(name);
    let nearest = known
        .iter()
        .map(|&known| (strsim::osa_distance(&typed, &short(known)), known))
        .min()
        .filter(|(edits, _)| *edits <= typed.chars().count() / CHARS_PER_EDIT);
    let help = match nearest {
        Some((_, likely)) => format!("did you mean {}?", quoted(likely)),
        None if known.is_empty() => "there are none".to_owned(),
        None => format!("expected one of: {}", list(known)),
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
