//! Quotes commands for the user to paste into a shell.
//!
//! We cannot know which that is. Double quotes serve `cmd`, PowerShell and Git's Bash alike. A word
//! that would be expanded inside them is quoted for PowerShell, the default.

use std::path::Path;

use crate::os::slashes::with_slashes;

/// A path as one word of a shell command, which no program takes for a flag. It has forward
/// slashes, so that the command also runs on other systems.
pub fn shell_path(path: &Path) -> String {
    let text = with_slashes(dunce::simplified(path));
    quote(&if text.starts_with('-') { format!("./{text}") } else { text })
}

/// How to start the program that was started as `name`. PowerShell gives the whole path as the
/// name, but takes no quoted one without `&`, which `cmd` refuses. So a bare name is preferred.
pub fn shell_program(name: &Path) -> String {
    let stem = name.file_stem().unwrap_or_default();
    let resolved = |name| which::which(name).ok()?.canonicalize().ok();
    match resolved(stem) {
        Some(found) if Some(&found) == resolved(name.as_os_str()).as_ref() => {
            quote(&stem.to_string_lossy())
        }
        // `cmd` would take a forward slash here for the start of a flag.
        _ => quote(&name.to_string_lossy()),
    }
}

/// A command that a shell splits into just these words. `None` if one of them holds a NUL.
pub fn shell_command(words: &[String]) -> Option<String> {
    let quoted = words.iter().map(|word| (!word.contains('\0')).then(|| quote(word)));
    Some(quoted.collect::<Option<Vec<_>>>()?.join(" "))
}

fn quote(word: &str) -> String {
    // PowerShell takes typographic quotes for plain ones.
    const DOUBLE_QUOTES: [char; 4] = ['"', '“', '”', '„'];
    const SINGLE_QUOTES: [char; 5] = ['\'', '‘', '’', '‚', '‛'];

    let is_plain = |c: char| c.is_alphanumeric() || r"_-+./\:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else if word.contains(['$', '`']) || word.contains(DOUBLE_QUOTES) {
        let double = |text: String, mark: &char| text.replace(*mark, &format!("{mark}{mark}"));
        format!("'{}'", SINGLE_QUOTES.iter().fold(word.to_owned(), double))
    } else {
        // Backslashes before a quote are escapes.
        let last_backslashes = &word[word.trim_end_matches('\\').len()..];
        format!("\"{word}{last_backslashes}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_quoted_only_as_far_as_they_need() {
        for (path, word) in [
            (r"out\failures\1\case.yaml", "out/failures/1/case.yaml"),
            (r"\\?\C:\Prüfung\温度.yaml", "C:/Prüfung/温度.yaml"),
            (r"C:\My Models\a&b.yaml", "\"C:/My Models/a&b.yaml\""),
            ("-x.yaml", "./-x.yaml"),
            ("Ann's $x.yaml", "'Ann''s $x.yaml'"),
        ] {
            assert_eq!(shell_path(Path::new(path)), word);
        }
        let words = ["a".to_owned(), r"b c\".to_owned(), String::new()];
        assert_eq!(shell_command(&words).unwrap(), r#"a "b c\\" """#);
    }
}
