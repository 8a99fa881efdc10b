//! A signal's column: numbers, booleans, text or arrays, with or without empty cells.

use indexmap::IndexSet;

use super::number::{self, EXACT_UP_TO, NumberReader};
use super::quantities::QuantityReader;
use crate::formats::csv::unescape_formula;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::check_size;
use crate::formats::text;
use crate::trace::{Kind, NOT_SAMPLED, Output, Series, state_value};
use crate::words::{count, quoted};

/// What a column holds. The first cell that is neither empty nor NaN settles it for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Numbers,
    /// Arrays of this length.
    Arrays(usize),
    Text,
}

pub struct Column {
    name: String,
    /// With the line that set it. `None` as long as all cells are empty or NaN.
    content: Option<(Content, u64)>,
    /// Whether the user has said that it holds text.
    is_text: bool,
    unit: Option<String>,
    /// For a column in which each number is followed by that unit, under any prefix.
    quantities: Option<Box<QuantityReader>>,
    /// The values of each element. Only an array has more than one.
    elements: Vec<Vec<f64>>,
    states: IndexSet<String>,
    has_gaps: bool,
    first_boolean: Option<u64>,
    /// The first line with a whole number that a float rounds.
    first_rounded: Option<u64>,
    /// Whether every array so far could be one number with spaces between its thousands.
    may_be_thousands: bool,
}

impl Column {
    /// A column whose cells show what it holds.
    pub fn new(name: String) -> Self {
        Self {
            name,
            content: None,
            is_text: false,
            unit: None,
            quantities: None,
            elements: vec![Vec::new()],
            states: IndexSet::new(),
            has_gaps: false,
            first_boolean: None,
            first_rounded: None,
            may_be_thousands: true,
        }
    }

    /// A column that holds text, even where that looks like a number.
    pub fn of_text(name: String) -> Self {
        Self { is_text: true, ..Self::new(name) }
    }

    pub fn set_unit(&mut self, unit: Option<String>) {
        self.unit = unit;
    }

    /// Makes it a column of cells such as `1.5 V`, unless the user has said that it holds text.
    pub fn expect_unit_in_cells(&mut self, unit: &str) {
        if !self.is_text {
            self.unit = Some(unit.to_owned());
            self.quantities = Some(Box::new(QuantityReader::new(unit)));
        }
    }

    /// How many signals it gives.
    pub fn width(&self) -> usize {
        self.elements.len()
    }

    pub fn holds_numbers(&self) -> bool {
        matches!(self.content, Some((Content::Numbers, _)))
    }

    /// Adds a row in which every element has this value.
    pub fn push(&mut self, value: f64) {
        for values in &mut self.elements {
            values.push(value);
        }
    }

    /// Adds a row from a cell, which must hold what the earlier ones do.
    pub fn read(
        &mut self,
        cell: &str,
        line: u64,
        numbers: &mut NumberReader,
    ) -> Result<(), Diagnostic> {
        if cell.is_empty() {
            self.has_gaps = true;
            self.push(NOT_SAMPLED);
        } else if self.is_text {
            self.push_text(cell, line)?;
        } else if let Some(quantities) = &mut self.quantities {
            let value =
                quantities.read(cell, line, numbers)?.ok_or_else(|| self.lacks_unit(cell))?;
            self.push(value);
        } else if let Some(value) = self.scalar(cell, line, numbers)? {
            if !value.is_nan() {
                self.expect(Content::Numbers, cell, line)?;
            }
            self.push(value);
        } else if let Some(array) = self.array(cell, line, numbers)? {
            self.expect(Content::Arrays(array.len()), cell, line)?;
            self.may_be_thousands &= number::has_spaced_thousands(cell);
            for (values, value) in self.elements.iter_mut().zip(array) {
                values.push(value);
            }
        } else {
            self.push_text(cell, line)?;
        }
        Ok(())
    }

    fn push_text(&mut self, cell: &str, line: u64) -> Result<(), Diagnostic> {
        // A stray quote takes in every row up to the next one.
        if cell.starts_with('"') && cell.contains(['\n', '\r']) {
            return Err(
                format!("a quote in the column {} is not closed", quoted(&self.name)).into()
            );
        }
        self.expect(Content::Text, cell, line)?;
        let state = unescape_formula(cell);
        let known = self.states.get_index_of(state);
        let code = known.unwrap_or_else(|| self.states.insert_full(state.to_owned()).0);
        self.push(state_value(code));
        Ok(())
    }

    fn lacks_unit(&self, cell: &str) -> String {
        format!(
            "{} in the column {} is not a number in {}, as the first is; if the column holds text, name it with --text",
            quoted(cell),
            quoted(&self.name),
            quoted(self.unit.as_deref().unwrap_or_default())
        )
    }

    /// The value of a cell that is one number, a boolean, NaN or an infinity.
    fn scalar(
        &mut self,
        cell: &str,
        line: u64,
        numbers: &mut NumberReader,
    ) -> Result<Option<f64>, String> {
        if let Some(value) = numbers.read(cell, line)? {
            if value.abs() >= EXACT_UP_TO && (cell.parse::<i128>().is_ok() || cell.contains('x')) {
                self.first_rounded.get_or_insert(line);
            }
            return Ok(Some(value));
        }
        if let Some(is_true) = text::boolean(cell) {
            self.first_boolean.get_or_insert(line);
            return Ok(Some(f64::from(is_true)));
        }
        Ok(number::not_finite(cell))
    }

    /// The values of a cell such as `1 2 3`, `[1, 2, 3]` or `{1; 2; 3}`. A matrix is read row by
    /// row.
    fn array(
        &mut self,
        cell: &str,
        line: u64,
        numbers: &mut NumberReader,
    ) -> Result<Option<Vec<f64>>, String> {
        let marks: &[char] = if cell.starts_with(['[', '{', '(']) {
            &[' ', ';', ',', '[', ']', '{', '}', '(', ')']
        } else {
            &[' ', ';']
        };
        let mut array = Vec::new();
        for part in cell.split(marks).filter(|part| !part.is_empty()) {
            let Some(value) = self.scalar(part, line, numbers)? else { return Ok(None) };
            array.push(value);
        }
        // `(2)` is not an array of one, since accountants write −2 so.
        let least = if cell.starts_with(['[', '{']) { 1 } else { 2 };
        Ok((array.len() >= least).then_some(array))
    }

    /// Settles what the column holds, or refuses a cell that holds something else.
    fn expect(&mut self, found: Content, cell: &str, line: u64) -> Result<(), Diagnostic> {
        let Some((content, since)) = self.content else {
            if let Content::Arrays(length) = found {
                check_size(self.elements[0].len(), length)?;
                self.elements = vec![self.elements[0].clone(); length];
            }
            self.content = Some((found, line));
            return Ok(());
        };
        // Of text and numbers, the text is the likelier mistake.
        let (odd, odd_line, usual, usual_line) = match self.states.first() {
            _ if content == found => return Ok(()),
            Some(state) => (state.as_str(), since, found, line),
            None => (cell, line, content, since),
        };
        let usual = match usual {
            Content::Arrays(length) => format!("an array of {}", count(length, "number")),
            _ => "a number".to_owned(),
        };
        let cause = format!(
            "{} in the column {} is not {usual}, but line {usual_line} has one; if the column holds text, name it with --text",
            quoted(odd),
            quoted(&self.name)
        );
        Err(Diagnostic::at(odd_line, cause))
    }

    /// The signals of the column, with their empty cells filled in.
    pub fn finish(
        self,
        times: &[f64],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Series>, Diagnostic> {
        let name = quoted(&self.name);
        let kind = self.kind()?;
        warnings.extend(self.first_rounded.map(|line| {
            let text = format!(
                "{name} has whole numbers of more than 15 digits, whose last digits are not compared; --text compares them all"
            );
            Diagnostic::at(line, text)
        }));
        let is_array = matches!(self.content, Some((Content::Arrays(_), _)));
        if let Some((_, line)) = self.content.filter(|_| is_array && self.may_be_thousands) {
            let text = format!(
                "{name} is read as an array; if its spaces mark thousands, give --decimal point or --decimal comma"
            );
            warnings.push(Diagnostic::at(line, text));
        }
        let states = (!self.states.is_empty()).then(|| self.states.into_iter().collect());
        let series = self.elements.into_iter().zip(1..).map(|(values, index): (_, usize)| {
            let name = if is_array { format!("{}[{index}]", self.name) } else { self.name.clone() };
            let signal = Output { name, kind };
            let states = Option::clone(&states);
            let mut series =
                Series { signal, values, states, sampled: None, unit: self.unit.clone() };
            if self.has_gaps {
                series.fill_in(times);
            }
            series
        });
        Ok(series.collect())
    }

    /// Text counts as integers, so that it is held between rows.
    fn kind(&self) -> Result<Kind, Diagnostic> {
        let is_bit = |&value: &f64| value == 0.0 || value == 1.0 || value.is_nan();
        match self.first_boolean {
            _ if !self.states.is_empty() => Ok(Kind::Integer),
            None => Ok(Kind::Real),
            Some(_) if self.elements.iter().flatten().all(is_bit) => Ok(Kind::Boolean),
            Some(line) => Err(Diagnostic::at(
                line,
                format!(
                    "the column {} has a boolean here and numbers elsewhere; if it holds text, name it with --text",
                    quoted(&self.name)
                ),
            )),
        }
    }
}
