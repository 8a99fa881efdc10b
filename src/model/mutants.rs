//! Faulty variants of a model, each with one small change.

use indexmap::IndexMap;

use super::file::{ModeFile, ModelFile, TransitionFile};
use super::find_expressions::expressions;
use crate::expr::tokens;
use crate::formats::yaml::{OneOrMore, Text};
use crate::words::{exact, rounded};

/// A number is moved by this share of itself, and a 0 by this much: a slip that a test should find.
const SHIFT: f64 = 0.1;
/// A moved number is rounded to this many digits, so that 1.1 × 3 reads as 3.3.
const DIGITS: usize = 12;
/// Each operator, what replaces it, and the kind of that mutant.
const SWAPS: [(&str, &str, &str); 9] = [
    ("+", "-", "sign"),
    ("-", "+", "sign"),
    ("<", ">", "guard"),
    (">", "<", "guard"),
    ("<=", ">=", "guard"),
    (">=", "<=", "guard"),
    ("==", "!=", "guard"),
    ("&&", "||", "guard"),
    ("||", "&&", "guard"),
];
/// The state that times a delay, and the start of the names of the modes that it passes in.
const CLOCK: &str = "mutant.clock";
const WAITING: &str = "mutant.waiting";

pub struct Mutant {
    pub kind: &'static str,
    /// What was changed, for a person to read.
    pub change: String,
    pub file: ModelFile,
}

/// The mutants of each expression, and then those of each transition. Not all of them need compile.
/// `delay` is how late a delayed transition comes.
pub fn mutants(file: &ModelFile, delay: f64) -> Vec<Mutant> {
    let mut mutator = Mutator { file, mutants: Vec::new() };
    for (index, (place, text)) in expressions(&mut file.clone()).into_iter().enumerate() {
        mutator.expression(index, &place, &text.0);
    }
    for index in 0..file.transitions.len() {
        mutator.transition(index, delay);
    }
    mutator.mutants
}

struct Mutator<'a> {
    file: &'a ModelFile,
    mutants: Vec<Mutant>,
}

impl Mutator<'_> {
    /// Adds the mutant that `edit` makes of a copy of the file.
    fn add(&mut self, kind: &'static str, change: String, edit: impl FnOnce(&mut ModelFile)) {
        let mut file = self.file.clone();
        edit(&mut file);
        self.mutants.push(Mutant { kind, change, file });
    }

    /// Adds the mutants of the expression at this index of [`expressions`].
    fn expression(&mut self, index: usize, place: &str, text: &str) {
        let is_condition = place.ends_with("guard") || place.ends_with("invariant");
        let role = if is_condition { Role::Condition } else { Role::Value };
        for (kind, new) in expression_variants(text, role) {
            self.add(kind, format!("{place}: {text} → {new}"), |file| {
                *expressions(file)[index].1 = Text(new);
            });
        }
    }

    fn transition(&mut self, index: usize, delay: f64) {
        let transition = &self.file.transitions[index];
        let label = format!("transition {}", transition.label(index));
        self.add("lost transition", format!("{label} is lost"), |file| {
            file.transitions.remove(index);
        });
        if let Some(action) = &transition.action {
            self.action(index, &label, action);
        }
        for state in transition.reset.keys() {
            self.add("lost reset", format!("{label} does not reset {state}"), |file| {
                file.transitions[index].reset.shift_remove(state);
            });
        }
        let modes: Vec<String> = self.file.modes.keys().cloned().collect();
        let sources = transition.from.as_ref().map_or(&modes, |from| &from.0);
        let target = transition.to.as_ref().or(sources.first());
        if let Some(other) = target.and_then(|target| another(&modes, target)) {
            self.add("wrong target", format!("{label} goes to {other}"), |file| {
                file.transitions[index].to = Some(other);
            });
        }
        self.add("delay", format!("{label} comes {} late", exact(delay)), |file| {
            delay_transition(file, index, sources, delay);
        });
    }

    fn action(&mut self, index: usize, label: &str, action: &String) {
        let actions = &self.file.actions;
        let is_output = actions.outputs.contains(action);
        if is_output {
            self.add("lost action", format!("{label} is silent"), |file| {
                file.transitions[index].action = None;
            });
        }
        let same_direction = if is_output { &actions.outputs } else { &actions.inputs };
        if let Some(other) = another(same_direction, action) {
            self.add("wrong action", format!("{label} has {other} instead"), |file| {
                file.transitions[index].action = Some(other);
            });
        }
    }
}

/// What an expression is used as.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Condition,
    Value,
}

/// The expression with each of its numbers and operators changed in turn, with the kind of each
/// change. A value that has neither is negated and scaled as a whole.
fn expression_variants(text: &str, role: Role) -> Vec<(&'static str, String)> {
    let mut variants = Vec::new();
    for span in tokens(text) {
        for (kind, new) in token_variants(&text[span.clone()], role) {
            variants.push((kind, format!("{}{new}{}", &text[..span.start], &text[span.end..])));
        }
    }
    if variants.is_empty() && role == Role::Value {
        variants.push(("sign", format!("-({text})")));
        variants.push(("constant", format!("{} * ({text})", 1.0 + SHIFT)));
    }
    variants
}

/// What a token can be replaced by. A limit in a condition is moved both ways, since a test may
/// notice only one.
fn token_variants(token: &str, role: Role) -> Vec<(&'static str, String)> {
    // Names such as `inf` and `nan` would parse as numbers.
    let number = token.parse::<f64>().ok().filter(|_| !token.starts_with(char::is_alphabetic));
    let Some(number) = number else {
        let swaps = SWAPS.iter().filter(|(operator, ..)| *operator == token);
        return swaps.map(|&(_, new, kind)| (kind, new.to_owned())).collect();
    };
    let shift = if number == 0.0 { SHIFT } else { SHIFT * number };
    let moved = |shift: f64| exact(rounded(number + shift, DIGITS));
    match role {
        Role::Condition => vec![("guard", moved(shift)), ("guard", moved(-shift))],
        Role::Value => vec![("constant", moved(shift))],
    }
}

/// The name after `name`, or after the last the first. `None` if there is no other.
fn another(names: &[String], name: &str) -> Option<String> {
    let index = names.iter().position(|other| other == name).filter(|_| names.len() > 1)?;
    Some(names[(index + 1) % names.len()].clone())
}

/// Splits a transition in two. The first half takes an input action and leads to a copy of the
/// mode. The second fires there after `delay`, with the reset and an output action.
fn delay_transition(file: &mut ModelFile, index: usize, sources: &[String], delay: f64) {
    let original = file.transitions.remove(index);
    let is_input =
        original.action.as_ref().is_some_and(|action| file.actions.inputs.contains(action));
    let text = |text: &str| Text(text.to_owned());
    let only = |mode: &String| Some(OneOrMore(vec![mode.clone()]));
    file.states.insert(CLOCK.to_owned(), text("0"));
    for source in sources {
        let waiting = format!("{WAITING}.{source}");
        let mut mode = file.modes.get(source).cloned().unwrap_or_default();
        mode.flow.insert(CLOCK.to_owned(), text("1"));
        file.modes.insert(waiting.clone(), ModeFile { invariant: None, ..mode });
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
