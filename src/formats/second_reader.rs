//! Holds our YAML against serde_yaml, for a property test and a fuzz target. Each check panics if the
//! two disagree.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_yaml::Value;

use super::yaml::Document;
use crate::case::{Shape, named};

/// YAML allows a key of 1024 characters unless it is marked with `?`, and an escape takes up to ten.
const MAX_NAME_CHARS: usize = 100;

/// Checks both directions, with each name and number in every place that a case file has for one.
pub fn check(entries: &[(String, f64)]) {
    let usable = entries.iter().filter(|(name, number)| {
        // `<<` is YAML's merge key, which serde_yaml applies only on request.
        name != "<<" && name.chars().count() <= MAX_NAME_CHARS && number.is_finite()
    });
    let entries: BTreeMap<String, f64> = usable.cloned().collect();
    if !entries.is_empty() {
        it_reads_what_we_write(&entries);
        we_read_what_it_writes(&entries);
    }
}

/// The layout of a case file, with names of type `N`.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct File<N> {
    parameters: BTreeMap<String, f64>,
    signals: BTreeMap<String, SignalFile>,
    actions: Vec<(f64, N)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct SignalFile {
    points: Vec<(f64, f64)>,
}

fn file<N: From<String>>(entries: &BTreeMap<String, f64>) -> File<N> {
    let signal = |number: f64| SignalFile { points: vec![(0.0, number)] };
    File {
        parameters: entries.clone(),
        signals: entries.iter().map(|(name, &number)| (name.clone(), signal(number))).collect(),
        actions: entries.keys().map(|name| (0.0, name.clone().into())).collect(),
    }
}

fn read_with_ours(text: &str) -> File<String> {
    let file = Document::parse(Path::new("f.yaml"), text).and_then(|document| document.read());
    file.unwrap_or_else(|error| panic!("{error} in {text:?}"))
}

fn it_reads_what_we_write(entries: &BTreeMap<String, f64>) {
    let mut case = named::Case::new(1.0);
    for (name, &number) in entries {
        case = case.parameter(name, number).signal(name, Shape::Hold, [(0.0, number)]);
        case = case.action(0.0, name);
    }
    let text = case.to_string();
    // Read as a `Value`, a name must be text by YAML's own rules, and not because a type asks for text.
    let theirs: File<Value> = serde_yaml::from_str(&text).expect(&text);
    assert_eq!(theirs, file(entries), "{text:?}");
    assert_eq!(read_with_ours(&text), file(entries), "{text:?}");
}

fn we_read_what_it_writes(entries: &BTreeMap<String, f64>) {
    // serde_yaml leaves a no-break space bare, and we mend one that follows punctuation. It also writes
    // the Unicode line and paragraph separators as the line breaks that they were until YAML 1.2.
    let mut entries = entries.clone();
    entries.retain(|name, _| !name.contains(['\u{A0}', '\u{2028}', '\u{2029}']));
    let written: File<String> = file(&entries);
    let text = serde_yaml::to_string(&written).expect("names and numbers can be written");
    assert_eq!(read_with_ours(&text), written, "{text:?}");
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const KEYWORDS: [&str; 16] = [
        "null", "Null", "~", "true", "FALSE", "ON", "no", ".inf", ".nan", "1e3", "0x1F", "010",
        "---", "...", "```", "",
    ];

    fn name() -> impl Strategy<Value = String> {
        let syntax = "a1 \t\n\r:,[]{}()#&*!|>'\"%@`\\-?<.\0\x7F\u{85}\u{A0}\u{2028}\u{FEFF}é😀";
        let syntax = prop::sample::select(syntax.chars().collect::<Vec<_>>());
        prop_oneof![
            1 => prop::sample::select(&KEYWORDS[..]).prop_map(String::from),
            4 => prop::collection::vec(syntax, 1..7).prop_map(String::from_iter),
            1 => prop::collection::vec(any::<char>(), 1..7).prop_map(String::from_iter),
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn serde_yaml_and_we_read_each_other_alike(
            entries in prop::collection::vec((name(), any::<f64>()), 1..4),
        ) {
            super::check(&entries);
        }
    }
}
