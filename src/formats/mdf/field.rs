//! A channel's raw value in the bytes of a record.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::formats::recording::Sample;
use crate::formats::text;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberType {
    Unsigned,
    Signed,
    Float,
}

/// A number of 1 to 64 bits, anywhere in a record.
#[derive(Debug, Clone, Copy)]
pub struct NumberField {
    pub number_type: NumberType,
    pub is_big_endian: bool,
    /// How many of the lowest bits of its bytes are not part of it, from 0 to 7.
    pub shift: u32,
    pub bits: u32,
}

impl NumberField {
    pub fn is_sound(self) -> bool {
        let is_float_size = [16, 32, 64].contains(&self.bits);
        self.shift < 8
            && (1..=64).contains(&self.bits)
            && (self.number_type != NumberType::Float || is_float_size)
    }

    /// How many bytes it touches.
    pub fn width(self) -> usize {
        (self.shift + self.bits).div_ceil(8) as usize
    }

    /// Its value. `bytes` starts at its first byte.
    pub fn decode(self, bytes: &[u8]) -> Sample<'static> {
        let bytes = bytes[..self.width()].iter();
        let append = |value: u128, &byte: &u8| value << 8 | u128::from(byte);
        let all = if self.is_big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        // The field is moved to the top, and then down again with or without its sign.
        let spare = 64 - self.bits;
        let top = ((all >> self.shift) as u64) << spare;
        let raw = top >> spare;
        match (self.number_type, self.bits) {
            (NumberType::Unsigned, _) => Sample::Whole(raw.into()),
            (NumberType::Signed, _) => Sample::Whole((top.cast_signed() >> spare).into()),
            (NumberType::Float, 16) => Sample::Real(half_precision(raw as u16)),
            (NumberType::Float, 32) => Sample::Real(f32::from_bits(raw as u32).into()),
            (NumberType::Float, _) => Sample::Real(f64::from_bits(raw)),
        }
    }
}

/// The value of an IEEE 754 float with 5 bits of exponent and 10 of fraction.
fn half_precision(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3FF) / 1024.0;
    let size = match bits >> 10 & 0x1F {
        0 => fraction * 2_f64.powi(-14),
        0x1F if fraction == 0.0 => f64::INFINITY,
        0x1F => f64::NAN,
        exponent => (1.0 + fraction) * 2_f64.powi(i32::from(exponent) - 15),
    };
    if bits >> 15 == 0 { size } else { -size }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextEncoding {
    Latin1,
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl TextEncoding {
    /// The text up to the first NUL.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let narrow = || text::before_nul(bytes);
        let wide = || {
            let units = bytes.as_chunks::<2>().0.iter().take_while(|&&unit| unit != [0, 0]);
            &bytes[..2 * units.count()]
        };
        match self {
            Self::Latin1 => WINDOWS_1252.decode_without_bom_handling(narrow()).0,
            Self::Utf8 => text::decode(narrow(), None),
            Self::Utf16Little => UTF_16LE.decode_with_bom_removal(wide()).0,
            Self::Utf16Big => UTF_16BE.decode_with_bom_removal(wide()).0,
        }
    }
}
