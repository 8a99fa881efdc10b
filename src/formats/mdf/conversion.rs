//! From a channel's raw values to physical ones.

use std::collections::HashMap;
use std::rc::Rc;

use super::block::{Block, Blocks, Link};
use super::formula::Formula;
use crate::formats::recording::Sample;

/// The limit on conversions inside conversions. Real files have two levels.
const MAX_DEPTH: usize = 16;
/// A conversion's own links are its name, its unit, its comment and its inverse. The others follow.
const FIRST_REFERENCE: usize = 4;
/// Where its parameters start in its data.
const PARAMETERS_OFFSET: usize = 24;

// The kinds of conversions.
const IDENTITY: u64 = 0;
const LINEAR: u64 = 1;
const RATIONAL: u64 = 2;
const ALGEBRAIC: u64 = 3;
const INTERPOLATED: u64 = 4;
const NEAREST: u64 = 5;
const RANGE_TO_VALUE: u64 = 6;
const VALUE_TO_TEXT: u64 = 7;
const RANGE_TO_TEXT: u64 = 8;
const TEXT_TO_VALUE: u64 = 9;
const TEXT_TO_TEXT: u64 = 10;
const BIT_FIELDS_TO_TEXT: u64 = 11;

pub enum Conversion {
    Identity,
    Linear {
        offset: f64,
        factor: f64,
    },
    /// The coefficients of a quadratic over a quadratic, the highest powers first.
    Rational([f64; 6]),
    Algebraic(Formula),
    /// Raw and physical values, sorted by the raw ones. There is at least one pair.
    Interpolated(Vec<[f64; 2]>),
    Nearest(Vec<[f64; 2]>),
    /// Ranges of raw values, sorted by both of their ends, and what applies outside them.
    Ranges(Vec<Range>, Outcome),
    /// For raw values that are text: what each stands for, and what any other does.
    Texts(HashMap<String, Outcome>, Outcome),
    /// One that cannot be applied, in the words of a warning.
    Unknown(&'static str),
}

pub struct Range {
    low: f64,
    high: f64,
    outcome: Outcome,
}

/// What an entry of a table gives.
pub enum Outcome {
    Number(f64),
    Text(String),
    Converted(Rc<Conversion>),
    /// The entry is absent or empty. The raw value stands in, so that two such values still differ.
    Unnamed,
}

impl Conversion {
    /// The physical value. [`Physical::Unnamed`] is a raw value that a table of texts has no text for.
    pub fn apply<'a>(&'a self, raw: Sample<'a>) -> Physical<'a> {
        let x = raw.number();
        let number = match self {
            Self::Identity | Self::Unknown(_) => return Physical::Value(raw),
            Self::Linear { offset, factor } => x * factor + offset,
            Self::Rational([a, b, c, d, e, f]) => (a * x * x + b * x + c) / (d * x * x + e * x + f),
            Self::Algebraic(formula) => formula.value(x),
            Self::Interpolated(_) | Self::Nearest(_) if x.is_nan() => x,
            Self::Interpolated(pairs) => match neighbours(pairs, x) {
                [[x0, y0], [x1, y1]] if x0 < x1 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
                [_, [_, y]] => y,
            },
            Self::Nearest(pairs) => {
                let [[x0, y0], [x1, y1]] = neighbours(pairs, x);
                if x - x0 <= x1 - x { y0 } else { y1 }
            }
            Self::Ranges(ranges, otherwise) => {
                // A range includes its upper end only for whole numbers, or if it is a single value.
                let is_whole = matches!(raw, Sample::Whole(_));
                let is_below = |range: &Range| {
                    range.high < x || (range.high == x && !is_whole && range.low < x)
                };
                let range = ranges.get(ranges.partition_point(is_below));
                let range = range.filter(|range| range.low <= x);
                return range.map_or(otherwise, |range| &range.outcome).apply(raw);
            }
            Self::Texts(table, otherwise) => {
                let Sample::Text(text) = raw else { return otherwise.apply(raw) };
                return table.get(text).unwrap_or(otherwise).apply(raw);
            }
        };
        Physical::Value(Sample::Real(number))
    }

    /// Whether it can be applied to raw values that are text.
    pub fn takes_text(&self) -> bool {
        matches!(self, Self::Identity | Self::Texts(..))
    }

    /// Whether it gives only the values of a table, which are then held between samples.
    pub fn is_stepwise(&self) -> bool {
        match self {
            Self::Nearest(_) | Self::Texts(..) => true,
            Self::Ranges(_, otherwise) => matches!(otherwise, Outcome::Number(_)),
            _ => false,
        }
    }
}

pub enum Physical<'a> {
    Value(Sample<'a>),
    Unnamed,
}

impl Outcome {
    fn apply<'a>(&'a self, raw: Sample<'a>) -> Physical<'a> {
        match self {
            Self::Number(number) => Physical::Value(Sample::Real(*number)),
            Self::Text(text) => Physical::Value(Sample::Text(text)),
            Self::Converted(conversion) => conversion.apply(raw),
            Self::Unnamed => Physical::Unnamed,
        }
    }

    /// Why the conversion that it leads to cannot be applied.
    fn unknown(&self) -> Option<&'static str> {
        let Self::Converted(conversion) = self else { return None };
        if let Conversion::Unknown(what) = **conversion { Some(what) } else { None }
    }
}

/// The pairs on either side of `x`. They are one and the same at a pair, and outside the table.
fn neighbours(pairs: &[[f64; 2]], x: f64) -> [[f64; 2]; 2] {
    let above = pairs.partition_point(|pair| pair[0] < x);
    match pairs.get(above) {
        None => [pairs[above - 1]; 2],
        Some(&pair) if above == 0 || pair[0] == x => [pair; 2],
        Some(&pair) => [pairs[above - 1], pair],
    }
}

/// The conversions of a file, which many channels may share.
#[derive(Default)]
pub struct Conversions {
    /// Each with the number of levels below it.
    known: HashMap<Link, (Rc<Conversion>, usize)>,
}

impl Conversions {
    pub fn get(
        &mut self,
        blocks: &mut Blocks<'_>,
        address: Link,
    ) -> Result<Rc<Conversion>, String> {
        if address == 0 {
            return Ok(Rc::new(Conversion::Identity));
        }
        Ok(self.nested(blocks, address, 0)?.0)
    }

    /// A conversion that is `depth` levels inside another, and the number of levels below it.
    fn nested(
        &mut self,
        blocks: &mut Blocks<'_>,
        address: Link,
        depth: usize,
    ) -> Result<(Rc<Conversion>, usize), String> {
        let block = blocks.get(address, &[b"CC"])?;
        let known = self.known.get(&address).cloned();
        if depth + known.as_ref().map_or(0, |(_, levels)| *levels) > MAX_DEPTH {
            return Err(block.damaged("is nested too deeply, or in a circle"));
        } else if let Some(known) = known {
            return Ok(known);
        }
        let count = block.number::<2>(4)? as usize;
        // Blocks may overlap, and so stand for more entries than the file has room for.
        let entries = count + block.number::<2>(6)? as usize;
        blocks.budget.spend((entries * size_of::<Range>()) as u64)?;
        let mut references = Vec::new();
        let mut levels = 0;
        for link in (0..count).map(|index| block.link(FIRST_REFERENCE + index)) {
            references.push(if link == 0 {
                Outcome::Unnamed
            } else if &blocks.get(link, &[b"TX", b"MD", b"CC"])?.kind == b"CC" {
                let (inner, below) = self.nested(blocks, link, depth + 1)?;
                levels = levels.max(below + 1);
                Outcome::Converted(inner)
            } else {
                let text = blocks.text(link)?;
                if text.is_empty() { Outcome::Unnamed } else { Outcome::Text(text) }
            });
        }
        let conversion = match references.iter().find_map(Outcome::unknown) {
            Some(what) => Conversion::Unknown(what),
            None => parse(&block, references)?,
        };
        let entry = (Rc::new(conversion), levels);
        self.known.insert(address, entry.clone());
        Ok(entry)
    }
}

/// The conversion of a block whose references have been read.
fn parse(block: &Block<'_>, mut references: Vec<Outcome>) -> Result<Conversion, String> {
    let mut values = Vec::new();
    for index in 0..block.number::<2>(6)? as usize {
        values.push(f64::from_bits(block.number::<8>(PARAMETERS_OFFSET + 8 * index)?));
    }
    let code = block.number::<1>(0)?;
    // In a table of texts, the last reference is the default, and a value is a range with one end.
    let entries = references.len().wrapping_sub(1);
    let ends = if code == RANGE_TO_TEXT { 2 } else { 1 };
    let key =
        |outcome: Outcome| if let Outcome::Text(text) = outcome { text } else { String::new() };
    Ok(match (code, &values[..]) {
        // Tools write these for a channel that needs no conversion, whose numbers then stay whole.
        (IDENTITY, _) | (LINEAR, [0.0, 1.0]) | (RATIONAL, [0.0, 1.0, 0.0, 0.0, 0.0, 1.0]) => {
            Conversion::Identity
        }
        (LINEAR, &[offset, factor]) => Conversion::Linear { offset, factor },
        (RATIONAL, &[a, b, c, d, e, f]) => Conversion::Rational([a, b, c, d, e, f]),
        (ALGEBRAIC, _) => match references.pop().map(key).and_then(|text| Formula::parse(&text)) {
            Some(formula) => Conversion::Algebraic(formula),
            None => Conversion::Unknown("channels whose formula is more than plain arithmetic"),
        },
        (INTERPOLATED | NEAREST, [_, _, ..]) if values.len() % 2 == 0 => {
            let pairs = values.as_chunks().0.to_vec();
            match code {
                _ if !pairs.is_sorted_by_key(|pair| pair[0]) => Conversion::Unknown(UNSORTED),
                INTERPOLATED => Conversion::Interpolated(pairs),
                _ => Conversion::Nearest(pairs),
            }
        }
        (RANGE_TO_VALUE, [triples @ .., otherwise]) if triples.len() % 3 == 0 => {
            let range = |&[low, high, value]: &[f64; 3]| Range {
                low,
                high,
                outcome: Outcome::Number(value),
            };
            ranges(triples.as_chunks().0.iter().map(range).collect(), Outcome::Number(*otherwise))
        }
        (VALUE_TO_TEXT | RANGE_TO_TEXT, _) if Some(values.len()) == entries.checked_mul(ends) => {
            let otherwise = references.pop().unwrap_or(Outcome::Unnamed);
            let entries = values.chunks(ends).zip(references);
            let range = |(ends, outcome): (&[f64], _)| Range {
                low: ends[0],
                high: ends[ends.len() - 1],
                outcome,
            };
            ranges(entries.map(range).collect(), otherwise)
        }
        (TEXT_TO_VALUE, [numbers @ .., otherwise]) if numbers.len() == references.len() => {
            let numbers = numbers.iter().map(|&number| Outcome::Number(number));
            let table = references.into_iter().map(key).zip(numbers).rev().collect();
            Conversion::Texts(table, Outcome::Number(*otherwise))
        }
        (TEXT_TO_TEXT, _) if references.len() % 2 == 1 => {
            let otherwise = references.pop().unwrap_or(Outcome::Unnamed);
            let mut table = HashMap::new();
            while let (Some(outcome), Some(text)) = (references.pop(), references.pop()) {
                table.insert(key(text), outcome);
            }
            Conversion::Texts(table, otherwise)
        }
        // The number says the same as the names of its bit fields, and can be compared.
        (BIT_FIELDS_TO_TEXT, _) => Conversion::Identity,
        _ if code > BIT_FIELDS_TO_TEXT => {
            Conversion::Unknown("channels with an unknown kind of conversion")
        }
        _ => return Err(block.damaged("has the wrong number of parameters")),
    })
}

const UNSORTED: &str = "channels whose conversion table is out of order";

fn ranges(mut ranges: Vec<Range>, otherwise: Outcome) -> Conversion {
    ranges.sort_by(|a, b| a.low.total_cmp(&b.low));
    if ranges.is_sorted_by_key(|range| range.high) {
        Conversion::Ranges(ranges, otherwise)
    } else {
        Conversion::Unknown(UNSORTED)
    }
}
