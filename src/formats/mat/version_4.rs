//! The container of a MAT v4 file: named matrices, one after the other.

use super::numbers::{ByteOrder, Numbers, Storage};
use super::value::{Array, Value};
use crate::formats::recording::check_signal_count;
use crate::formats::text;
use crate::trace::Kind;
use crate::words::quoted;

/// A header is five 32-bit words: a type code, rows, columns, whether it is complex, and the length of
/// the name.
const HEADER_BYTES: usize = 20;
/// What a big-endian file adds to the type code.
const BIG_ENDIAN_CODE: usize = 1000;
/// No real name is longer, so this helps to tell a MAT file from other bytes.
const MAX_NAME_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Real,
    Complex,
    Text,
    Sparse,
}

struct MatrixHeader {
    content: Content,
    storage: Storage,
    order: ByteOrder,
    rows: usize,
    columns: usize,
    name_length: usize,
}

/// Whether the bytes start as a MAT v4 file does.
pub fn has_signature(bytes: &[u8]) -> bool {
    MatrixHeader::parse(bytes).is_some()
}

impl MatrixHeader {
    /// `None` unless the bytes start with the header of a matrix.
    fn parse(bytes: &[u8]) -> Option<Self> {
        use Storage::{F32, F64, I16, I32, U8, U16};
        let words = bytes.get(..HEADER_BYTES)?.as_chunks::<4>().0;
        let is_big_endian = u32::from_le_bytes(words[0]) as usize >= BIG_ENDIAN_CODE;
        let word = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [code, rows, columns, imaginary, name_length] =
            std::array::from_fn(|index| word(words[index]) as usize);
        // The decimal digits of the code: byte order, 0, the storage, and the content.
        let code = code.checked_sub(if is_big_endian { BIG_ENDIAN_CODE } else { 0 })?;
        let storage = *[F64, F32, I32, I16, U16, U8].get(code / 10)?;
        let content = match (code % 10, imaginary) {
            (0, 0) => Content::Real,
            (0, 1) => Content::Complex,
            (1, 0) => Content::Text,
            (2, 0) => Content::Sparse,
            _ => return None,
        };
        let order = if is_big_endian { ByteOrder::Big } else { ByteOrder::Little };
        let header = Self { content, storage, order, rows, columns, name_length };
        (1..=MAX_NAME_BYTES).contains(&name_length).then_some(header)
    }
}

#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub name: &'a [u8],
    pub rows: usize,
    pub columns: usize,
    /// How many elements apart two rows are, and two columns.
    strides: (usize, usize),
    content: Content,
    numbers: Numbers<'a>,
}

/// All matrices of a file. They borrow its bytes.
pub fn parse(bytes: &[u8]) -> Result<Vec<Matrix<'_>>, String> {
    let mut matrices = Vec::new();
    let mut rest = bytes;
    while !rest.is_empty() {
        let damaged = || format!("the MAT file is damaged at byte {}", bytes.len() - rest.len());
        let MatrixHeader { content, storage, order, rows, columns, name_length } =
            MatrixHeader::parse(rest).ok_or_else(damaged)?;
        let (name, after) =
            rest[HEADER_BYTES..].split_at_checked(name_length).ok_or_else(damaged)?;
        let name = text::before_nul(name);
        let parts = if content == Content::Complex { 2 } else { 1 };
        let size = rows.saturating_mul(columns).saturating_mul(parts * storage.size());
        let (data, after) = after.split_at_checked(size).ok_or_else(|| {
            let name = quoted(&text::decode(name, None));
            format!("the MAT file ends inside the matrix {name}; did the simulation finish?")
        })?;
        // With no data behind them, the dimensions could be anything.
        let (rows, columns) = if data.is_empty() { (0, 0) } else { (rows, columns) };
        let numbers = Numbers { bytes: data, storage, order };
        matrices.push(Matrix { name, rows, columns, strides: (1, rows), content, numbers });
        check_signal_count(matrices.len())?;
        rest = after;
    }
    Ok(matrices)
}

impl<'a> Matrix<'a> {
    pub fn is_full_and_real(&self) -> bool {
        matches!(self.content, Content::Real | Content::Text)
    }

    /// It as a variable of any MAT file. It must not have been transposed.
    pub fn value(&self) -> Value<'a> {
        match self.content {
            Content::Real => {
                let sizes = vec![self.rows, self.columns];
                Value::Array(Array { sizes, kind: Kind::Real, numbers: self.numbers })
            }
            Content::Text => Value::Text((0..self.rows).map(|row| self.text(row)).collect()),
            Content::Complex => Value::Other("complex arrays"),
            Content::Sparse => Value::Other("sparse arrays"),
        }
    }

    pub fn transposed(self) -> Self {
        let strides = (self.strides.1, self.strides.0);
        Self { rows: self.columns, columns: self.rows, strides, ..self }
    }

    /// An element, which must exist.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.numbers.get(row * self.strides.0 + column * self.strides.1).number()
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        (0..self.rows).map(move |row| self.get(row, column))
    }

    /// A row of a text matrix, without its padding.
    pub fn text(&self, row: usize) -> String {
        let bytes = (0..self.columns).map(|column| self.get(row, column) as u8);
        let bytes: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        text::decode(&bytes, None).trim().to_owned()
    }
}
