//! Runs of numbers, as they lie in a file.

use crate::formats::recording::Sample;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

/// How one number is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    F64,
    F32,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
}

impl Storage {
    pub fn size(self) -> usize {
        match self {
            Self::F64 | Self::I64 | Self::U64 => 8,
            Self::F32 | Self::I32 | Self::U32 => 4,
            Self::I16 | Self::U16 => 2,
            Self::I8 | Self::U8 => 1,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Numbers<'a> {
    pub bytes: &'a [u8],
    pub storage: Storage,
    pub order: ByteOrder,
}

impl Numbers<'_> {
    pub fn len(&self) -> usize {
        self.bytes.len() / self.storage.size()
    }

    /// A number, which must exist.
    pub fn get(&self, index: usize) -> Sample<'static> {
        match self.storage {
            Storage::F64 => Sample::Real(f64::from_le_bytes(self.little_endian(index))),
            Storage::F32 => Sample::Real(f32::from_le_bytes(self.little_endian(index)).into()),
            Storage::I8 => Sample::Whole(self.bytes[index].cast_signed().into()),
            Storage::U8 => Sample::Whole(self.bytes[index].into()),
            Storage::I16 => Sample::Whole(i16::from_le_bytes(self.little_endian(index)).into()),
            Storage::U16 => Sample::Whole(u16::from_le_bytes(self.little_endian(index)).into()),
            Storage::I32 => Sample::Whole(i32::from_le_bytes(self.little_endian(index)).into()),
            Storage::U32 => Sample::Whole(u32::from_le_bytes(self.little_endian(index)).into()),
            Storage::I64 => Sample::Whole(i64::from_le_bytes(self.little_endian(index)).into()),
            Storage::U64 => Sample::Whole(u64::from_le_bytes(self.little_endian(index)).into()),
        }
    }

    fn little_endian<const N: usize>(&self, index: usize) -> [u8; N] {
        let mut bytes = self.bytes.as_chunks::<N>().0[index];
        if self.order == ByteOrder::Big {
            bytes.reverse();
        }
        bytes
    }
}
