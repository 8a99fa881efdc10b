//! The changes that a page tells its reader to make to a file.

/// Puts the top-level keys of `fragment` in the place of the file's, or adds them. It works on the
/// text, so that hyconform reads the fragment just as the page has it.
pub fn replace_keys(file: &str, fragment: &str) -> String {
    let replaced: Vec<&str> = fragment.lines().filter_map(top_level_key).collect();
    let mut is_replaced = false;
    let kept = file.lines().filter(|line| {
        if let Some(key) = top_level_key(line) {
            is_replaced = replaced.contains(&key);
        }
        !is_replaced
    });
    kept.flat_map(|line| [line, "\n"]).chain([fragment]).collect()
}

fn top_level_key(line: &str) -> Option<&str> {
    line.split_once(':').map(|(key, _)| key).filter(|key| key.starts_with(char::is_alphabetic))
}

/// Applies a diff of one hunk and no header, whose old lines must stand just once in the file.
pub fn apply_diff(file: &str, diff: &str) -> Result<String, String> {
    let without = |sign: char| -> String {
        let lines = diff.lines().filter(|line| !line.starts_with(sign));
        lines.flat_map(|line| [line.get(1..).unwrap_or_default(), "\n"]).collect()
    };
    let old = without('+');
    match file.matches(&old).count() {
        1 => Ok(file.replace(&old, &without('-'))),
        count => Err(format!("the diff fits the file {count} times")),
    }
}
