//! Faulty variants of a model, each with one small change.

use indexmap::IndexMap;

use super::file::{ModeFile, ModelFile, TransitionFile};
use crate::expr::tokens;
use crate::formats::yaml::{Form, OneOrMore, Text};
use crate::words::{exact, rounded};

/// A number is moved by this share of itself, and a 0 by this much.
const SHIFT: f64 = 0.1;
const CLOCK: &str = "mutant.clock";
const WAITING: &str = "mutant.waiting";

pub struct Mutant {
    pub kind: &'static str,
    pub change: String,
    pub file: ModelFile,
}

struct Breeder<'a> {
    file: &'a ModelFile,
    mutants: Vec<Mutant>,
}

/// `delay` is how late a delayed transition comes.
pub fn mutants(file: &ModelFile, delay: f64) -> Vec<Mutant> {
    let mut breeder = Breeder { file, mutants: Vec::new() };
    for (index, (place, _)) in expressions(&mut file.clone()).into_iter().enumerate() {
        breeder.expression(index, &place);
    }
    (0..file.transitions.len()).for_each(|index| breeder.transition(index, delay));
    breeder.mutants
}

/// Each expression, with where it stands.
fn expressions(file: &mut ModelFile) -> Vec<(String, &mut Text)> {
    fn under<'a>(
        place: &str,
        entries: &'a mut IndexMap<String, Text>,
    ) -> Vec<(String, &'a mut Text)> {
        entries.iter_mut().map(|(name, text)| (format!("{place}.{name}"), text)).collect()
    }
    let mut all = Vec::new();
    for (name, parameter) in &mut file.parameters {
        if let Form::Short(text) = parameter {
            all.push((format!("parameters.{name}"), text));
        }
    }
    all.extend(
        under("states", &mut file.states)
            .into_iter()
            .chain(under("definitions", &mut file.definitions)),
    );
    if let Form::Full(outputs) = &mut file.outputs {
        for (name, Form::Short(value) | Form::Full(super::file::OutputFile { value, .. })) in
            outputs
        {
            all.push((format!("outputs.{name}"), value));
        }
    }
    for (name, mode) in &mut file.modes {
        all.extend(under(&format!("modes.{name}.flow"), &mut mode.flow));
        all.extend(mode.invariant.as_mut().map(|text| (format!("modes.{name}.invariant"), text)));
    }
    for (number, transition) in (1..).zip(&mut file.transitions) {
        all.extend(
            transition.guard.as_mut().map(|text| (format!("transition #{number}: guard"), text)),
        );
        all.extend(under(&format!("transition #{number}: reset"), &mut transition.reset));
    }
    all
}

impl Breeder<'_> {
    fn add(&mut self, kind: &'static str, change: String, edit: impl FnOnce(&mut ModelFile)) {
        let mut file = self.file.clone();
        edit(&mut file);
        self.mutants.push(Mutant { kind, change, file });
    }

    fn expression(&mut self, index: usize, place: &str) {
        let text = expressions(&mut self.file.clone())[index].1.0.clone();
        let is_condition = place.ends_with("guard") || place.ends_with("invariant");
        let mut variants = Vec::new();
        for span in tokens(&text) {
            let token = &text[span.clone()];
            let replacements =
                match token.parse::<f64>().ok().filter(|_| !token.starts_with(char::is_alphabetic))
                {
                    Some(number) => {
                        let shift = if number == 0.0 { SHIFT } else { SHIFT * number };
                        let shifts =
                            [shift, -shift].into_iter().take(1 + usize::from(is_condition));
                        shifts
                            .map(|shift| {
                                (
                                    if is_condition { "guard" } else { "constant" },
                                    exact(rounded(number + shift, 12)),
                                )
                            })
                            .collect()
                    }
                    None => {
                        let swaps = [
                            ("+", "-"),
                            ("-", "+"),
                            ("<", ">"),
                            (">", "<"),
                            ("<=", ">="),
                            (">=", "<="),
                            ("==", "!="),
                            ("&&", "||"),
                            ("||", "&&"),
                        ];
                        let kind = if token == "+" || token == "-" { "sign" } else { "guard" };
                        Vec::from_iter(
                            swaps
                                .iter()
                                .find(|swap| swap.0 == token)
                                .map(|swap| (kind, swap.1.to_owned())),
                        )
                    }
                };
            variants.extend(replacements.into_iter().map(|(kind, new)| {
                (kind, format!("{}{new}{}", &text[..span.start], &text[span.end..]))
            }));
        }
        if variants.is_empty() && !is_condition {
            variants = vec![
                ("sign", format!("-({text})")),
                ("constant", format!("{} * ({text})", 1.0 + SHIFT)),
            ];
        }
        for (kind, new) in variants {
            self.add(kind, format!("{place}: {text} → {new}"), |file| {
                *expressions(file)[index].1 = Text(new)
            });
        }
    }

    fn transition(&mut self, index: usize, delay: f64) {
        let (file, transition) = (self.file, &self.file.transitions[index]);
        let label = format!("transition {}", super::build::label(index, transition));
        self.add("lost transition", format!("{label} is lost"), |file| {
            drop(file.transitions.remove(index))
        });
        if let Some(action) = &transition.action {
            let is_output = file.actions.outputs.contains(action);
            if is_output {
                self.add("lost action", format!("{label} is silent"), |file| {
                    file.transitions[index].action = None
                });
            }
            if let Some(other) = following(
                if is_output { &file.actions.outputs } else { &file.actions.inputs },
                action,
            ) {
                self.add("wrong action", format!("{label} has {other} instead"), |file| {
                    file.transitions[index].action = Some(other)
                });
            }
        }
        for state in transition.reset.keys() {
            self.add("lost reset", format!("{label} does not reset {state}"), |file| {
                drop(file.transitions[index].reset.shift_remove(state))
            });
        }
        let modes: Vec<String> = file.modes.keys().cloned().collect();
        let sources = transition.from.as_ref().map_or(&modes, |from| &from.0);
        if let Some(other) =
            transition.to.as_ref().or(sources.first()).and_then(|target| following(&modes, target))
        {
            self.add("wrong target", format!("{label} goes to {other}"), |file| {
                file.transitions[index].to = Some(other)
            });
        }
        self.add("delay", format!("{label} comes {} late", exact(delay)), |file| {
            put_off(file, index, sources, delay)
        });
    }
}

/// The next in a ring of at least two.
fn following(names: &[String], name: &str) -> Option<String> {
    let place = names.iter().position(|other| other == name).filter(|_| names.len() > 1)?;
    Some(names[(place + 1) % names.len()].clone())
}

/// The transition first leads to a copy of its mode, and takes effect when a clock has run there.
fn put_off(file: &mut ModelFile, index: usize, sources: &[String], delay: f64) {
    let original = file.transitions.remove(index);
    let is_input =
        original.action.as_ref().is_some_and(|action| file.actions.inputs.contains(action));
    let text = |text: &str| Text(text.to_owned());
    file.states.insert(CLOCK.to_owned(), text("0"));
    for source in sources {
        let (waiting, only) =
            (format!("{WAITING}.{source}"), |mode: &String| Some(OneOrMore(vec![mode.clone()])));
        let mut flow = file.modes.get(source).map(|mode| mode.flow.clone()).unwrap_or_default();
        flow.insert(CLOCK.to_owned(), text("1"));
        file.modes.insert(waiting.clone(), ModeFile { flow, invariant: None });
        let start = TransitionFile {
            from: only(source),
            to: Some(waiting.clone()),
            action: original.action.clone().filter(|_| is_input),
            reset: IndexMap::from([(CLOCK.to_owned(), text("0"))]),
            ..original.clone()
        };
        let end = TransitionFile {
            from: only(&waiting),
            to: Some(original.to.as_ref().unwrap_or(source).clone()),
            action: original.action.clone().filter(|_| !is_input),
            guard: Some(Text(format!("{CLOCK} >= {}", exact(delay)))),
            urgent: None,
            ..original.clone()
        };
        file.transitions.splice(index..index, [start, end]);
    }
}
