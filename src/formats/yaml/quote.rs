//! Writes users' text as YAML scalars. serde_yaml does the quoting.

/// `text` as a YAML scalar on one line, which any reader takes for the same text, also as a key and
/// inside `[ ]` or `{ }`.
///
/// A single word stays bare unless YAML would take it for something else, as it would `null` or
/// `true`. All else is in double quotes. The files of a corpus are named by a digest of their text, so
/// this choice must not change.
pub fn scalar(text: &str) -> String {
    let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_word && written(text) == text { text.to_owned() } else { double_quoted(text) }
}

fn double_quoted(text: &str) -> String {
    // serde_yaml picks a style for a scalar that stands alone, so it would leave `a, b` bare and put
    // line breaks in a block. It has no option for the style, but only double quotes can hold a NUL.
    let quoted = written(&format!("{text}\0"));
    let open =
        quoted.strip_suffix("\\0\"").expect("a NUL is written as an escape in double quotes");
    // Our reader takes a bare no-break space after punctuation for a slip of copy and paste.
    format!("{}\"", open.replace('\u{A0}', "\\_"))
}

/// What serde_yaml writes for the text, without the line break that ends the document.
fn written(text: &str) -> String {
    let mut document = serde_yaml::to_string(text).expect("any text can be written as YAML");
    document.pop();
    document
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_names_are_written_as_stored_corpora_have_them() {
        for word in ["x0", "_a", "ON", "off", "y", "n", "no", "inf", "NaN", "e1", "débit", "速度"]
        {
            assert_eq!(scalar(word), word);
        }
        let long = "a long name ".repeat(40);
        for name in ["motor.speed", "a[1, 2]", "der(x)", "a: b", "T °C", "it's", "1", "null", &long]
        {
            assert_eq!(scalar(name), format!("\"{name}\""));
        }
        assert_eq!(scalar("C:\\a \"b\"\n"), r#""C:\\a \"b\"\n""#);
    }
}
