//! Writes transfer functions out as states, flows and ticks, in the transposed direct form II.
//!
//! With both polynomials divided by the denominator's first coefficient, the response is
//! y = x₁ + b₀ u. Each xᵢ has xᵢ₊₁ + bᵢ u − aᵢ y as its rate or, if it is sampled, as its next value.

use std::collections::HashSet;
use std::mem;
use std::sync::Arc;

use indexmap::IndexMap;

use super::file::{ModelFile, TickPlace, TransferFile, TransitionFile};
use super::source::ModelSource;
use crate::error::{Problem, Result};
use crate::expr::{self, Expression, order};
use crate::formats::yaml::{Form, Text};
use crate::words::quoted;

/// The most coefficients in a polynomial. Only a long FIR filter comes near.
const MAX_COEFFICIENTS: usize = 1000;

impl ModelSource {
    /// A copy in which it and its parts have their transfer functions written out.
    pub(super) fn without_transfers(&self) -> Result<Self> {
        let mut source = self.clone();
        write_out(&mut source.file).map_err(|problem| self.error(problem))?;
        source.transfers = self.file.transfer.keys().cloned().collect();
        for part in source.parts.values_mut().filter(|part| part.has_transfers()) {
            *part = Arc::new(part.without_transfers()?);
        }
        Ok(source)
    }

    fn has_transfers(&self) -> bool {
        !self.file.transfer.is_empty() || self.parts.values().any(|part| part.has_transfers())
    }
}

fn write_out(file: &mut ModelFile) -> Result<(), Problem> {
    let transfers = mem::take(&mut file.transfer);
    let ticked: Vec<String> = (file.transitions.iter().filter(|own| own.every.is_some()))
        .flat_map(|transition| transition.reset.keys().cloned())
        .collect();
    let mut sampled_at_once = Vec::new();
    for (name, entry) in &transfers {
        let under = |problem: Problem| problem.under(&["transfer", name]);
        let transfer = Transfer::declare(name, entry, file).map_err(under)?;
        match (&entry.every, transfer.has_feedthrough()) {
            (None, _) => transfer.add_flows(file),
            (Some(_), true) => sampled_at_once.push(transfer),
            (Some(_), false) => transfer.add_split_ticks(file),
        }
    }
    add_in_order(sampled_at_once, ticked, file)
}

/// Adds the ticks of those with feedthrough, each after all that it reads. One comes before the
/// file's own ticks unless it reads a state that is `ticked` by those or after them.
fn add_in_order(
    transfers: Vec<Transfer<'_>>,
    mut ticked: Vec<String>,
    file: &mut ModelFile,
) -> Result<(), Problem> {
    let reads: Vec<_> = transfers.iter().map(|own| names_behind(own.input(), file)).collect();
    let among = |names: &HashSet<String>| {
        (0..transfers.len()).filter(|&other| names.contains(transfers[other].name)).collect()
    };
    let order = order::topological(&Vec::from_iter(reads.iter().map(among)));
    let order = order.map_err(|cycle| {
        let cause = format!("algebraic loop: {}", cycle.describe(|index| transfers[index].name));
        Problem::at(&["transfer", transfers[cycle.first()].name, "input"], cause)
    })?;
    for index in order {
        let transfer = &transfers[index];
        let mut place = TickPlace::BeforeOwn;
        if ticked.iter().any(|state| reads[index].contains(state)) {
            place = TickPlace::InOrder;
            ticked.push(transfer.name.to_owned());
        }
        let mut reset = transfer.updates(&transfer.response());
        reset.insert(transfer.name.to_owned(), Text(transfer.response()));
        file.transitions.push(transfer.tick(place, reset));
    }
    Ok(())
}

/// `name`, and all names that its value is computed from at the same instant.
fn names_behind(name: String, file: &ModelFile) -> HashSet<String> {
    let outputs = file.outputs();
    let mut found = HashSet::new();
    let mut waiting = vec![name];
    while let Some(name) = waiting.pop() {
        let output = outputs.iter().find(|output| output.name == name && !file.declares(&name));
        let text = file.definitions.get(&name).map(|text| &*text.0).or(output.map(|own| own.value));
        if found.insert(name)
            && let Some(Ok(expression)) = text.map(Expression::parse)
        {
            waiting.extend(expression.names().map(str::to_owned));
        }
    }
    found
}

/// A transfer function whose input, coefficients and states have been declared.
struct Transfer<'a> {
    name: &'a str,
    /// The expressions of b₀, b₁, … and of a₀, a₁, …, equally many. `None` is a coefficient of 0.
    numerator: Vec<Option<String>>,
    denominator: Vec<Option<String>>,
}

impl<'a> Transfer<'a> {
    /// Each expression that is written gets a name such as `y.numerator.0`, by which
    /// [`ModelSource::error`] finds its place.
    fn declare(name: &'a str, entry: &TransferFile, file: &mut ModelFile) -> Result<Self, Problem> {
        check(name, entry, file)?;
        let mut parameter = |key: &str, text: &Text| {
            file.parameters.insert(format!("{name}.{key}"), Form::Short(text.clone()));
        };
        if let Some(every) = &entry.every {
            parameter("every", every);
            parameter("offset", entry.offset.as_ref().unwrap_or(&Text("0".to_owned())));
        }
        let leading = entry.denominator.iter().take_while(|text| is_zero(text)).count();
        let mut declare = |key: &str, coefficients: &[Text]| {
            let mut scaled = Vec::new();
            for (index, text) in coefficients.iter().enumerate() {
                parameter(&format!("{key}.{index}"), text);
                let ratio = format!("{name}.{key}.{index} / {name}.denominator.{leading}");
                scaled.push((!is_zero(text)).then_some(ratio));
            }
            scaled
        };
        let mut numerator = declare("numerator", &entry.numerator);
        let mut denominator = declare("denominator", &entry.denominator).split_off(leading);
        if entry.every.is_some() {
            let length = numerator.len().max(denominator.len());
            numerator.resize(length, None);
            denominator.resize(length, None);
        } else {
            numerator = aligned(numerator, denominator.len())?;
        }
        let transfer = Self { name, numerator, denominator };
        file.definitions.insert(transfer.input(), entry.input.clone());
        let held = entry.every.as_ref().map(|_| name.to_owned());
        for state in (1..=transfer.order()).map(|index| transfer.state(index)).chain(held) {
            file.states.insert(state, Text("0".to_owned()));
        }
        Ok(transfer)
    }

    fn order(&self) -> usize {
        self.denominator.len() - 1
    }

    fn has_feedthrough(&self) -> bool {
        self.numerator[0].is_some()
    }

    fn input(&self) -> String {
        format!("{}.input", self.name)
    }

    /// The name of xᵢ, or 0 past the last.
    fn state(&self, index: usize) -> String {
        if index <= self.order() { format!("{}.{index}", self.name) } else { "0".to_owned() }
    }

    /// xᵢ₊₁ + bᵢ u.
    fn fed(&self, index: usize) -> String {
        let term = self.numerator[index].as_ref().map(|b| format!(" + {b} * {}", self.input()));
        self.state(index + 1) + &term.unwrap_or_default()
    }

    fn response(&self) -> String {
        self.fed(0)
    }

    /// Each state's rate or next value, given an expression of the response.
    fn updates(&self, response: &str) -> IndexMap<String, Text> {
        let update = |index: usize| {
            let term = self.denominator[index].as_ref().map(|a| format!(" - {a} * ({response})"));
            (self.state(index), Text(self.fed(index) + &term.unwrap_or_default()))
        };
        (1..=self.order()).map(update).collect()
    }

    fn add_flows(&self, file: &mut ModelFile) {
        file.definitions.insert(self.name.to_owned(), Text(self.response()));
        for mode in file.modes.values_mut() {
            mode.flow.extend(self.updates(self.name));
        }
    }

    /// Without feedthrough the response is known before the tick, and the input is needed only after
    /// it. So a loop through it gains no sample of delay, in whatever order it is written.
    fn add_split_ticks(&self, file: &mut ModelFile) {
        let response = IndexMap::from([(self.name.to_owned(), Text(self.response()))]);
        file.transitions.push(self.tick(TickPlace::First, response));
        file.transitions.push(self.tick(TickPlace::Last, self.updates(self.name)));
    }

    fn tick(&self, place: TickPlace, reset: IndexMap<String, Text>) -> TransitionFile {
        TransitionFile {
            every: Some(Text(format!("{}.every", self.name))),
            offset: Some(Text(format!("{}.offset", self.name))),
            reset,
            place,
            transfer: Some(self.name.to_owned()),
            ..TransitionFile::default()
        }
    }
}

fn is_zero(text: &Text) -> bool {
    text.0.trim().parse() == Ok(0.0)
}

/// A numerator in falling powers of s, with as many coefficients as its denominator.
fn aligned(
    mut numerator: Vec<Option<String>>,
    length: usize,
) -> Result<Vec<Option<String>>, Problem> {
    numerator.drain(..numerator.iter().take_while(|term| term.is_none()).count());
    let Some(lacking) = length.checked_sub(numerator.len()) else {
        let cause = format!(
            "it is improper: the numerator has the degree {}, and the denominator only {}",
            numerator.len() - 1,
            length - 1
        );
        return Err(Problem::at(&["numerator"], cause));
    };
    Ok([vec![None; lacking], numerator].concat())
}

fn check(name: &str, entry: &TransferFile, file: &ModelFile) -> Result<(), Problem> {
    if !expr::is_name(name) || expr::is_reserved(name) {
        return Err(Problem::new(format!("{} cannot be a name; choose another", quoted(name))));
    }
    let prefix = format!("{name}.");
    if let Some(taken) = file.declared().find(|own| *own == name || own.starts_with(&prefix)) {
        let cause = format!("{} is declared too, and this needs that name", quoted(taken));
        return Err(Problem::new(cause));
    }
    for (key, coefficients) in
        [("numerator", &entry.numerator), ("denominator", &entry.denominator)]
    {
        if !(1..=MAX_COEFFICIENTS).contains(&coefficients.len()) {
            let cause = format!("expected from 1 to {MAX_COEFFICIENTS} coefficients");
            return Err(Problem::at(&[key], cause));
        }
    }
    if entry.denominator.iter().all(is_zero) {
        return Err(Problem::at(&["denominator"], "the denominator is 0"));
    }
    match entry.every {
        Some(_) if is_zero(&entry.denominator[0]) => {
            let cause = "it is improper: with a first coefficient of 0 it would need future inputs";
            Err(Problem::at(&["denominator"], cause))
        }
        None if entry.offset.is_some() => Err(Problem::at(&["offset"], "an offset needs `every`")),
        _ => Ok(()),
    }
}
