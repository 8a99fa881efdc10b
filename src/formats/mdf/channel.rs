//! A channel: where its values lie in a record, and what they mean.

use std::rc::Rc;

use super::block::Link;
use super::conversion::Conversion;
use super::field::{NumberField, NumberType, TextEncoding};
use crate::trace::Kind;

/// Where a channel's raw values come from.
#[derive(Clone, Copy)]
pub enum Raw {
    Number(NumberField),
    /// A text of at most so many bytes.
    Text(TextEncoding, usize),
    /// A text elsewhere: the record has its offset in the data that the link leads to.
    TextElsewhere(TextEncoding, NumberField, Link),
    /// The number of the record, from 0.
    Index,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A master that counts angles, distances or records is one too.
    Signal,
    Time,
}

#[derive(Clone, Copy)]
pub enum Validity {
    Always,
    Never,
    /// Unless this one of the record's invalidation bits is set.
    ByBit(usize),
}

/// One dimension of an array. Its steps are how far apart two neighbours along it are.
#[derive(Clone, Copy)]
pub struct Dimension {
    pub size: usize,
    pub byte_step: usize,
    pub invalidation_step: usize,
}

pub struct Channel {
    pub name: String,
    /// The names of the structure that it is a member of, and of the device that it comes from.
    pub structure: String,
    pub source: String,
    pub unit: String,
    pub role: Role,
    pub raw: Raw,
    /// Where it starts in the record.
    pub offset: usize,
    pub validity: Validity,
    /// None, unless it is an array.
    pub dimensions: Vec<Dimension>,
    pub conversion: Rc<Conversion>,
}

impl Channel {
    /// The kind of its numbers. Whole ones are held between samples, and others are interpolated.
    pub fn kind(&self) -> Kind {
        match (self.raw, &*self.conversion) {
            (Raw::Number(field), Conversion::Identity) => match field.number_type {
                NumberType::Float => Kind::Real,
                NumberType::Unsigned if field.bits == 1 => Kind::Boolean,
                _ => Kind::Integer,
            },
            (_, conversion) if conversion.is_stepwise() => Kind::Integer,
            _ => Kind::Real,
        }
    }

    /// How many signals it gives.
    pub fn elements(&self) -> usize {
        self.dimensions.iter().fold(1, |count, dimension| count.saturating_mul(dimension.size))
    }

    /// Whether all its elements lie within a record of so many bytes of values and of invalidation.
    pub fn fits(&self, data_bytes: usize, invalidation_bytes: usize) -> bool {
        let last = |first: usize, step: fn(&Dimension) -> usize| {
            let spans = self.dimensions.iter().map(|d| (d.size - 1).saturating_mul(step(d)));
            spans.fold(first, usize::saturating_add)
        };
        let width = match self.raw {
            Raw::Number(field) | Raw::TextElsewhere(_, field, _) => field.width(),
            Raw::Text(_, width) => width,
            Raw::Index => 0,
        };
        let has_bits = match self.validity {
            Validity::ByBit(bit) => last(bit, |d| d.invalidation_step) / 8 < invalidation_bytes,
            Validity::Always | Validity::Never => true,
        };
        let has_room = self.elements() <= data_bytes.max(1);
        has_bits && has_room && last(self.offset + width, |d| d.byte_step) <= data_bytes
    }
}
