//! Finds all the expressions of a model file.

use indexmap::IndexMap;

use super::file::{ModelFile, OutputFile};
use crate::expr::Expression;
use crate::formats::yaml::{Form, Text};

/// Reads the text of each expression, including those that say only how an output is judged.
fn read_all<T>(file: &ModelFile, read: impl Fn(&str) -> T) -> Vec<T> {
    let entries = file.outputs().into_iter().filter_map(|output| file.output_entry(output.name));
    let judging = entries.flat_map(|entry| entry.judged.iter().chain(&entry.tolerance));
    let mut file = file.clone();
    let others = expressions(&mut file).into_iter().map(|(_, text)| read(&text.0));
    others.chain(judging.map(|text| read(&text.0))).collect()
}

/// Whether any expression depends on the mode, by `in(…)` or as an output of a mode.
pub fn reads_mode(file: &ModelFile) -> bool {
    let has_in = |text: &str| Expression::parse(text).is_ok_and(|parsed| parsed.reads_mode());
    file.modes.values().any(|mode| !mode.outputs.is_empty())
        || read_all(file, has_in).contains(&true)
}

/// How many delays are written in the file.
pub fn count_delays(file: &ModelFile) -> usize {
    let count = |text: &str| {
        let parsed = text.contains("delay").then(|| Expression::parse(text).ok()).flatten();
        parsed.map_or(0, |parsed| parsed.delays().len())
    };
    read_all(file, count).into_iter().sum()
}

/// Each expression that bears on the file's runs, with a description of where it stands.
pub fn expressions(file: &mut ModelFile) -> Vec<(String, &mut Text)> {
    let mut all = Vec::new();
    for (name, parameter) in &mut file.parameters {
        if let Form::Short(text) = parameter {
            all.push((format!("parameters.{name}"), text));
        }
    }
    all.extend(entries_under("states", &mut file.states));
    all.extend(entries_under("definitions", &mut file.definitions));
    for (name, transfer) in &mut file.transfer {
        let place = |key: &str| format!("transfer.{name}.{key}");
        all.push((place("input"), &mut transfer.input));
        for (key, coefficients) in
            [("numerator", &mut transfer.numerator), ("denominator", &mut transfer.denominator)]
        {
            let numbered = coefficients.iter_mut().enumerate();
            all.extend(numbered.map(|(index, text)| (place(&format!("{key}[{index}]")), text)));
        }
        for (key, time) in [("every", &mut transfer.every), ("offset", &mut transfer.offset)] {
            all.extend(time.as_mut().map(|time| (place(key), time)));
        }
    }
    if let Form::Full(outputs) = &mut file.outputs {
        for (name, Form::Short(value) | Form::Full(OutputFile { value, .. })) in outputs {
            all.push((format!("outputs.{name}"), value));
        }
    }
    for (name, mode) in &mut file.modes {
        all.extend(entries_under(&format!("modes.{name}.flow"), &mut mode.flow));
        all.extend(entries_under(&format!("modes.{name}.outputs"), &mut mode.outputs));
        if let Some(invariant) = &mut mode.invariant {
            all.push((format!("modes.{name}.invariant"), invariant));
        }
    }
    for (number, transition) in (1..).zip(&mut file.transitions) {
        if let Some(guard) = &mut transition.guard {
            all.push((format!("transition #{number}: guard"), guard));
        }
        all.extend(entries_under(&format!("transition #{number}: reset"), &mut transition.reset));
        for (key, time) in [("every", &mut transition.every), ("offset", &mut transition.offset)] {
            all.extend(time.as_mut().map(|time| (format!("transition #{number}: {key}"), time)));
        }
    }
    for (name, part) in &mut file.parts {
        all.extend(entries_under(&format!("parts.{name}.parameters"), &mut part.parameters));
        all.extend(entries_under(&format!("parts.{name}.inputs"), &mut part.inputs));
    }
    all
}

fn entries_under<'a>(
    place: &str,
    entries: &'a mut IndexMap<String, Text>,
) -> Vec<(String, &'a mut Text)> {
    entries.iter_mut().map(|(name, text)| (format!("{place}.{name}"), text)).collect()
}
