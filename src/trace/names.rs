//! Matching the names of signals.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

/// A name in which `*` stands for any text and `?` for one character. Brackets stand for
/// themselves, since names are full of them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pattern(String);

impl From<&str> for Pattern {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl Pattern {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// How many wildcards it has.
    pub fn wildcards(&self) -> usize {
        self.0.matches(['*', '?']).count()
    }

    /// Whether it matches the name. The name of an array also matches its elements.
    pub fn matches(&self, name: &str) -> bool {
        self.rename(name, self).is_some()
    }

    /// Whether it could match the name, an element of an array of that name, or another tool's
    /// spelling of it.
    pub fn may_match(&self, name: &str) -> bool {
        let loose = Self(normalised(&self.0));
        let loose_name = normalised(name);
        self.matches(name)
            || loose.matches(&loose_name)
            || captures(array_of(&loose.0), &loose_name).is_some()
    }

    /// If `name` matches: `other`, with its wildcards filled in by what ours stood for.
    pub fn rename(&self, name: &str, other: &Self) -> Option<String> {
        let array = array_of(name);
        let (parts, index) = match captures(&self.0, name) {
            Some(parts) => (parts, ""),
            None => (captures(&self.0, array)?, &name[array.len()..]),
        };
        let mut parts = parts.into_iter();
        let pieces = other.0.split_inclusive(['*', '?']).flat_map(|piece| {
            match piece.strip_suffix(['*', '?']).and_then(|text| Some([text, parts.next()?])) {
                Some(filled) => filled,
                None => [piece, ""],
            }
        });
        Some(pieces.chain([index]).collect())
    }
}

/// Whether two texts are the same but for their Unicode form, such as `ê` in one character or two.
pub fn is_same_text(a: &str, b: &str) -> bool {
    if a.is_ascii() && b.is_ascii() { a == b } else { a.nfc().eq(b.nfc()) }
}

/// The first name that an earlier one equals.
pub fn first_repeated<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<&'a String> {
    let mut seen = HashSet::new();
    names.into_iter().find(|&name| !seen.insert(name))
}

/// The name without a final index: `a` for `a[1, 2]`.
fn array_of(name: &str) -> &str {
    name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).map_or(name, |parts| parts.0)
}

/// What each wildcard stands for, if the name matches.
fn captures<'a>(pattern: &str, name: &'a str) -> Option<Vec<&'a str>> {
    let mut wanted = pattern.chars();
    let mut rest = name;
    let mut parts = Vec::new();
    // After a mismatch, only the latest `*` has to take one more character. This has the index of its
    // part, the name from where that part starts, and the pattern after it.
    let mut star = None;
    loop {
        let next = rest.chars().next();
        match (wanted.next(), next) {
            (None, None) => return Some(parts),
            (Some('*'), _) => {
                star = Some((parts.len(), rest, wanted.clone()));
                parts.push("");
            }
            (Some(want), Some(next)) if want == next || want == '?' => {
                let (taken, after) = rest.split_at(next.len_utf8());
                parts.extend((want == '?').then_some(taken));
                rest = after;
            }
            _ => {
                let (index, start, after_star) = star.clone()?;
                let length = parts[index].len();
                let length = length + start[length..].chars().next()?.len_utf8();
                parts.truncate(index + 1);
                (parts[index], rest) = start.split_at(length);
                wanted = after_star;
            }
        }
    }
}

/// Finds a name among others as it is, or else as another tool would spell it.
pub struct Namesakes<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where two names share a spelling.
    loose: HashMap<String, Option<usize>>,
}

impl<'a> Namesakes<'a> {
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let exact: HashMap<&str, usize> = names.into_iter().zip(0..).collect();
        let mut loose = HashMap::new();
        for (name, &index) in &exact {
            loose
                .entry(normalised(name))
                .and_modify(|shared| *shared = None)
                .or_insert(Some(index));
        }
        Self { exact, loose }
    }

    /// The index of exactly this name.
    pub fn exact(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
    }

    /// The index of this name, or else of the only one that differs from it just in spelling.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact(name).or_else(|| *self.loose.get(&normalised(name))?)
    }
}

/// Without letter case and spaces, in one form of each accent and of signs such as µ and Ω, and with
/// Dymola's `a.der(x)` as OpenModelica's `der(a.x)`.
fn normalised(name: &str) -> String {
    let name: String = name.nfkc().collect::<String>().to_lowercase().split_whitespace().collect();
    name.split_once(".der(").map_or(name.clone(), |(owner, rest)| format!("der({owner}.{rest}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_carry_over_to_the_new_name() {
        let rename = |from: &str, to: &str, name| Pattern::from(from).rename(name, &to.into());
        assert_eq!(rename("a.*.t?", "b.*_?", "a.x.t.é.t1").unwrap(), "b.x.t.é_1");
        assert_eq!(rename("y", "z", "y[2]").unwrap(), "z[2]");
        assert_eq!(rename("a[1, *]", "b*", "a[1, 20]").unwrap(), "b20");
        assert_eq!(rename("a[12]", "b", "a1"), None);
        assert_eq!(rename("*a", "b", "ab"), None);
    }

    #[test]
    fn a_loose_spelling_counts_only_if_it_is_unique() {
        let names =
            Namesakes::new(["a[1,2]", "der(cap.T)", "v", "V", "ab", "AB", "d\u{e9}bit \u{b5}l"]);
        let found = ["A[1, 2]", "cap.der(T)", "V", "Ab", "de\u{301}bit \u{3bc}l"]
            .map(|name| names.find(name));
        assert_eq!(found, [Some(0), Some(1), Some(3), None, Some(6)]);
    }
}
