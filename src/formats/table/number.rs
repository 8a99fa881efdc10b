//! Numbers as people and programs spell them.

use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::Decimal;
use crate::words::quoted;

/// From here on, a float no longer holds every whole number.
pub const EXACT_UP_TO: f64 = 9_007_199_254_740_992.0;

pub fn is_number(cell: &str) -> bool {
    any(cell).is_some()
}

/// Whether a cell is a number, or any spelling of NaN or infinity.
pub fn is_value(cell: &str) -> bool {
    is_number(cell) || not_finite(cell).is_some()
}

/// The number in a cell, with whichever decimal mark fits.
pub fn any(cell: &str) -> Option<f64> {
    with_mark(cell, Decimal::Point).or_else(|| with_mark(cell, Decimal::Comma))
}

/// The two parts of a cell such as `1.5 mV` or `12%`. The second may be any word.
pub fn with_unit(cell: &str) -> Option<(&str, &str)> {
    let is_exponent = |at: usize| {
        let digits =
            cell[at..].strip_prefix(['e', 'E']).map(|rest| rest.trim_start_matches(['+', '-']));
        digits.is_some_and(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_in_number =
        |&(at, c): &(usize, char)| c.is_ascii_digit() || "+-−.,".contains(c) || is_exponent(at);
    let (end, _) = cell.char_indices().find(|found| !is_in_number(found))?;
    let (number, unit) = cell.split_at(end);
    let unit = unit.trim_start();
    let is_word = unit.starts_with(|c: char| c.is_alphabetic() || matches!(c, '°' | '%' | '℃'));
    (is_word && is_number(number)).then_some((number, unit))
}

/// The number in a cell that has this decimal mark. The other mark may separate thousands.
pub fn with_mark(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if !cell.contains(other)
        && let Ok(value) = fast_float2::parse(cell)
    {
        return Some(value);
    }
    let sign = if cell.starts_with(['-', '−']) { -1.0 } else { 1.0 };
    let digits = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == mark) || digits.ends_with(',') {
        return None;
    } else if let Some(hex) = digits.strip_prefix("0x") {
        return u64::from_str_radix(hex, 16).ok().map(|whole| sign * whole as f64);
    }
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let gaps = [other, '\'', '’', '\u{A0}', '\u{202F}', '\u{2009}'];
    if whole.contains(gaps) && !is_in_thousands(whole, &gaps) {
        return None;
    }
    let point = if digits.contains(mark) { "." } else { "" };
    let plain = whole.split(gaps).chain([point]).flat_map(str::chars);
    // Fortran writes its exponents with a D.
    let fraction = fraction.chars().map(|c| if matches!(c, 'D' | 'd') { 'e' } else { c });
    let text: String = plain.chain(fraction).map(|c| if c == '−' { '-' } else { c }).collect();
    fast_float2::parse(text).ok().map(|value: f64| sign * value)
}

/// Whether `gaps` split the whole part of a number into groups of three digits.
fn is_in_thousands(whole: &str, gaps: &[char]) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(gaps);
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first))
        && !whole.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether a cell such as `1 234,5` may be one number as well as two.
pub fn has_spaced_thousands(cell: &str) -> bool {
    let whole = cell.trim_start_matches('-').split(['.', ',']).next().unwrap_or(cell);
    whole.contains(' ') && !cell[whole.len()..].contains(' ') && is_in_thousands(whole, &[' '])
}

/// The ways in which programs and spreadsheets write NaN and infinity.
pub fn not_finite(cell: &str) -> Option<f64> {
    let sign = if cell.starts_with('-') { -1.0 } else { 1.0 };
    let word = cell.trim_start_matches(['-', '+']).to_ascii_lowercase();
    // Windows pads its spellings with zeros to the precision that was asked for.
    match if word.starts_with("1.#") { word.trim_end_matches('0') } else { &word } {
        "1.#inf" | "∞" => Some(sign * f64::INFINITY),
        "nan" | "nan(ind)" | "nan(snan)" | "1.#qnan" | "1.#snan" | "1.#ind" | "na" | "n/a"
        | "#n/a" | "<na>" | "null" => Some(f64::NAN),
        _ => None,
    }
}

/// Reads the numbers of one file, all of which must have the same decimal mark.
pub struct NumberReader {
    given: Option<Decimal>,
    first: Option<FirstMark>,
    /// Whether a cell has shown the mark beyond doubt, as `1.234` does not.
    is_sure: bool,
    /// Whether that mark is a point. The fast path asks this for every row.
    has_points: bool,
}

/// The first cell that has a decimal mark.
struct FirstMark {
    decimal: Decimal,
    line: u64,
    cell: String,
}

impl NumberReader {
    pub fn new(given: Option<Decimal>) -> Self {
        Self {
            given,
            first: None,
            is_sure: given.is_some(),
            has_points: given == Some(Decimal::Point),
        }
    }

    /// Whether the fast path may read a line: it has no point, or points are known to be the
    /// decimal mark.
    pub fn takes_plain(&self, line: &[u8]) -> bool {
        self.has_points || !line.contains(&b'.')
    }

    /// The number in a cell, or `None` if it holds none. Refuses a mark that differs from the
    /// earlier ones.
    pub fn read(&mut self, cell: &str, line: u64) -> Result<Option<f64>, String> {
        if let Some(given) = self.given {
            let spaced = has_spaced_thousands(cell).then(|| cell.replace(' ', "'"));
            return match with_mark(spaced.as_deref().unwrap_or(cell), given) {
                None if is_number(cell) => Err(format!(
                    "{} does not have the decimal mark that was given; `--decimal point=comma` gives each of two files its own",
                    quoted(cell)
                )),
                value => Ok(value),
            };
        } else if !cell.contains(['.', ',']) {
            return Ok(with_mark(cell, Decimal::Point));
        }
        let (decimal, value, is_sure) =
            match (with_mark(cell, Decimal::Point), with_mark(cell, Decimal::Comma)) {
                (None, None) => return Ok(None),
                (Some(value), None) => (Decimal::Point, value, true),
                (None, Some(value)) => (Decimal::Comma, value, true),
                (Some(value), _) if cell.contains('.') => (Decimal::Point, value, false),
                (_, Some(value)) => (Decimal::Comma, value, false),
            };
        let first =
            self.first.get_or_insert_with(|| FirstMark { decimal, line, cell: cell.into() });
        if first.decimal != decimal {
            return Err(format!(
                "{} and {} on line {} disagree on the decimal mark; if one has thousands marked, give --decimal point or --decimal comma",
                quoted(cell),
                quoted(&first.cell),
                first.line
            ));
        }
        self.is_sure |= is_sure;
        self.has_points = self.is_sure && decimal == Decimal::Point;
        Ok(Some(value))
    }

    /// Refuses or warns if the mark may have separated thousands. That is so if it always had three
    /// digits after it, and is unusual for the separator: semicolons go with decimal commas, and
    /// other separators with points.
    pub fn finish(
        self,
        separator: Option<u8>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let Some(FirstMark { decimal, line, cell }) = self.first.filter(|_| !self.is_sure) else {
            return Ok(());
        };
        let cell = quoted(&cell);
        match (decimal, separator == Some(b';')) {
            (Decimal::Comma, false) => {
                let cause = format!(
                    "the comma in {cell} may mark decimals or thousands; give --decimal comma or --decimal point"
                );
                return Err(Diagnostic::at(line, cause));
            }
            (Decimal::Point, true) => warnings.push(Diagnostic::at(
                line,
                format!("{cell} is read with a decimal point; if that marks thousands, give --decimal comma"),
            )),
            _ => {}
        }
        Ok(())
    }
}
