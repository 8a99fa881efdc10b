//! The elements that a MAT file of version 5 to 7 is made of: a type, a length and so many bytes.

use std::borrow::Cow;

use super::numbers::{ByteOrder, Numbers, Storage};
use crate::formats::text;

/// The type and the length of an element. Elements start at multiples of this, too.
pub const TAG_BYTES: usize = 8;
/// NumPy allows as many, and real signals have three.
const MAX_DIMENSIONS: usize = 64;
/// MATLAB's names have at most 2048 characters.
const MAX_NAME_BYTES: usize = 2048;

// The types of elements, other than those of numbers.
pub const ARRAY: u32 = 14;
pub const COMPRESSED: u32 = 15;
const UTF_8: u32 = 16;
const UTF_16: u32 = 17;
const UTF_32: u32 = 18;

/// A 32-bit word, which must exist.
pub fn word(bytes: &[u8], index: usize, order: ByteOrder) -> u32 {
    Numbers { bytes, storage: Storage::U32, order }.get(index).number() as u32
}

/// Elements that follow each other. Each method gives `None` if the next is not as it expects.
pub struct Elements<'a> {
    pub rest: &'a [u8],
    pub order: ByteOrder,
}

impl<'a> Elements<'a> {
    /// The type and the bytes of the next element.
    pub fn next(&mut self) -> Option<(u32, &'a [u8])> {
        let (tag, after) = self.rest.split_at_checked(TAG_BYTES)?;
        let first = word(tag, 0, self.order);
        // Up to four bytes may be kept in the tag itself, with their count beside the type.
        if first >> 16 != 0 {
            self.rest = after;
            return Some((first & 0xFFFF, tag[4..].get(..(first >> 16) as usize)?));
        }
        let (bytes, after) = after.split_at_checked(word(tag, 1, self.order) as usize)?;
        let padding = if first == COMPRESSED { 0 } else { bytes.len().wrapping_neg() % TAG_BYTES };
        self.rest = after.get(padding..).unwrap_or_default();
        Some((first, bytes))
    }

    pub fn numbers(&mut self) -> Option<Numbers<'a>> {
        let (code, bytes) = self.next()?;
        let storage = storage(code)?;
        (bytes.len() % storage.size() == 0).then_some(Numbers { bytes, storage, order: self.order })
    }

    /// The flags of an array, its sizes or the width of its field names.
    pub fn counts(&mut self) -> Option<Vec<usize>> {
        let numbers = self.numbers()?;
        let is_sound = matches!(numbers.storage, Storage::I32 | Storage::U32)
            && (1..=MAX_DIMENSIONS).contains(&numbers.len());
        let count = |index| word(numbers.bytes, index, self.order) as usize;
        is_sound.then(|| (0..numbers.len()).map(count).collect())
    }

    pub fn name(&mut self) -> Option<Cow<'a, str>> {
        name(self.next()?.1)
    }

    pub fn characters(&mut self) -> Option<String> {
        let (code, bytes) = self.next()?;
        let storage = match code {
            UTF_8 => Storage::U8,
            UTF_16 => Storage::U16,
            UTF_32 => Storage::U32,
            _ => storage(code)?,
        };
        let numbers = Numbers { bytes, storage, order: self.order };
        let codes = (0..numbers.len()).map(|index| numbers.get(index).number() as u32);
        let mend = |c: Option<char>| c.unwrap_or(char::REPLACEMENT_CHARACTER);
        Some(match storage.size() {
            1 => text::decode(bytes, None).into_owned(),
            2 => char::decode_utf16(codes.map(|code| code as u16)).map(|c| mend(c.ok())).collect(),
            _ => codes.map(|code| mend(char::from_u32(code))).collect(),
        })
    }
}

/// How an element of this type stores its numbers. MATLAB picks the smallest that loses nothing,
/// whatever the array's class.
fn storage(code: u32) -> Option<Storage> {
    Some(match code {
        1 => Storage::I8,
        2 => Storage::U8,
        3 => Storage::I16,
        4 => Storage::U16,
        5 => Storage::I32,
        6 => Storage::U32,
        7 => Storage::F32,
        9 => Storage::F64,
        12 => Storage::I64,
        13 => Storage::U64,
        _ => return None,
    })
}

pub fn name(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let bytes = text::before_nul(bytes);
    (bytes.len() <= MAX_NAME_BYTES).then(|| text::decode(bytes, None))
}
