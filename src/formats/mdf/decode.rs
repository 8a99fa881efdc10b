//! The physical values of a channel, from the records of its group.

use super::channel::{Channel, Raw, Validity};
use super::conversion::Physical;
use super::group::ChannelGroup;
use super::records::text_at;
use crate::formats::budget::{Budget, with_room};
use crate::formats::recording::{Sample, check_times, element_name};
use crate::words::{exact, quoted};

/// A channel, or one element of a channel that is an array.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub channel: &'a Channel,
    /// Where it starts in the record.
    offset: usize,
    validity: Validity,
}

impl<'a> Element<'a> {
    pub fn first_of(channel: &'a Channel) -> Self {
        Self { channel, offset: channel.offset, validity: channel.validity }
    }

    /// All elements of a channel, with their names.
    pub fn all_of(channel: &'a Channel, name: &str) -> impl Iterator<Item = (String, Self)> {
        let sizes: Vec<usize> = channel.dimensions.iter().map(|dimension| dimension.size).collect();
        (0..channel.elements()).map(move |number| {
            let (name, indices) = element_name(name, &sizes, number);
            let mut element = Self::first_of(channel);
            for (dimension, index) in channel.dimensions.iter().zip(indices) {
                element.offset += index * dimension.byte_step;
                if let Validity::ByBit(bit) = &mut element.validity {
                    *bit += index * dimension.invalidation_step;
                }
            }
            (name, element)
        })
    }
}

/// The records of one group, whose channels all fit into them.
pub struct Records<'a> {
    pub group: &'a ChannelGroup,
    pub bytes: &'a [u8],
}

impl Records<'_> {
    /// Hands `take` the element's value in each record. `texts` has those of variable length.
    pub fn decode(
        &self,
        element: Element<'_>,
        texts: &[u8],
        budget: &mut Budget,
        take: &mut dyn FnMut(Sample<'_>) -> Result<(), String>,
    ) -> Result<(), String> {
        let channel = element.channel;
        let size = self.group.data_bytes + self.group.invalidation_bytes;
        for index in 0..self.group.count {
            let (values, bits) = self.bytes[index * size..][..size].split_at(self.group.data_bytes);
            let is_valid = match element.validity {
                Validity::Always => true,
                Validity::Never => false,
                Validity::ByBit(bit) => bits[bit / 8] >> (bit % 8) & 1 == 0,
            };
            if !is_valid {
                take(Sample::Invalid)?;
                continue;
            }
            let field = &values[element.offset..];
            let text;
            let raw = match channel.raw {
                Raw::Number(number) => number.decode(field),
                Raw::Index => Sample::Whole(index as i128),
                Raw::Text(encoding, width) => {
                    text = encoding.decode(&field[..width]);
                    Sample::Text(&text)
                }
                Raw::TextElsewhere(encoding, offset, _) => {
                    let bytes = text_at(texts, offset.decode(field).number() as usize);
                    text = encoding.decode(bytes.ok_or_else(|| {
                        let name = quoted(&channel.name);
                        format!("the MDF file is damaged: text {} of {name} is missing", index + 1)
                    })?);
                    Sample::Text(&text)
                }
            };
            // Any number of samples may share the bytes of a long text.
            if let Sample::Text(text) = raw {
                budget.spend(text.len() as u64)?;
            }
            match (channel.conversion.apply(raw), raw) {
                (Physical::Value(value), _) => take(value)?,
                (Physical::Unnamed, Sample::Real(raw)) => take(Sample::Text(&exact(raw)))?,
                (Physical::Unnamed, Sample::Whole(raw)) => take(Sample::Text(&raw.to_string()))?,
                (Physical::Unnamed, raw) => take(raw)?,
            }
        }
        Ok(())
    }

    /// The values of a channel that is the group's time, which must be finite and in order.
    pub fn times(&self, channel: &Channel, budget: &mut Budget) -> Result<Vec<f64>, String> {
        let place = || format!("in {} of {}", quoted(&channel.name), self.group.title());
        // Records of no bytes cost the file nothing.
        if self.bytes.is_empty() {
            budget.spend((self.group.count as u64).saturating_mul(size_of::<f64>() as u64))?;
        }
        let mut times = with_room(self.group.count)?;
        self.decode(Element::first_of(channel), &[], budget, &mut |time| {
            if time.is_rounded() {
                return Err(format!("the times {} have more digits than can be kept", place()));
            }
            times.push(time.number());
            Ok(())
        })?;
        check_times(&times).map_err(|cause| format!("{}, {cause}", place()))?;
        Ok(times)
    }
}
