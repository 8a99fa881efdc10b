//! The container of a MAT v4 file: named matrices, one after the other.

use crate::formats::text;
use crate::words::quoted;

/// A header is five 32-bit words: a type code, rows, columns, whether it is complex, and the length of
/// the name.
const HEADER_BYTES: usize = 20;
/// What a big-endian file adds to the type code.
const BIG_ENDIAN_CODE: usize = 1000;
/// No real name is longer, so this helps to tell a MAT file from other bytes.
const MAX_NAME_BYTES: usize = 256;

/// How a matrix's elements are stored, in the order of the format's codes.
#[derive(Debug, Clone, Copy)]
enum Element {
    F64,
    F32,
    I32,
    I16,
    U16,
    U8,
}

impl Element {
    fn size(self) -> usize {
        match self {
            Self::F64 => 8,
            Self::F32 | Self::I32 => 4,
            Self::I16 | Self::U16 => 2,
            Self::U8 => 1,
        }
    }
}

pub struct MatrixHeader {
    element: Element,
    is_big_endian: bool,
    rows: usize,
    columns: usize,
    name_length: usize,
}

impl MatrixHeader {
    /// `None` unless the bytes start with the header of a full, real matrix.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        use Element::{F32, F64, I16, I32, U8, U16};
        let words = bytes.get(..HEADER_BYTES)?.as_chunks::<4>().0;
        let is_big_endian = u32::from_le_bytes(words[0]) as usize >= BIG_ENDIAN_CODE;
        let order = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [code, rows, columns, imaginary, name_length] =
            std::array::from_fn(|index| order(words[index]) as usize);
        // The decimal digits of the code: byte order, 0, the element, and 1 for text.
        let code = code.checked_sub(if is_big_endian { BIG_ENDIAN_CODE } else { 0 })?;
        let element = *[F64, F32, I32, I16, U16, U8].get(code / 10)?;
        let is_full_and_real = code % 10 <= 1 && imaginary == 0;
        (is_full_and_real && (1..=MAX_NAME_BYTES).contains(&name_length)).then_some(Self {
            element,
            is_big_endian,
            rows,
            columns,
            name_length,
        })
    }
}

#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub name: &'a [u8],
    pub rows: usize,
    pub columns: usize,
    /// How many elements apart two rows are, and two columns.
    strides: (usize, usize),
    element: Element,
    is_big_endian: bool,
    data: &'a [u8],
}

/// All matrices of a file. They borrow its bytes.
pub fn parse(bytes: &[u8]) -> Result<Vec<Matrix<'_>>, String> {
    let mut matrices = Vec::new();
    let mut rest = bytes;
    while !rest.is_empty() {
        let damaged = || format!("the MAT file is damaged at byte {}", bytes.len() - rest.len());
        let MatrixHeader { element, is_big_endian, rows, columns, name_length } =
            MatrixHeader::parse(rest).ok_or_else(damaged)?;
        let (name, after) =
            rest[HEADER_BYTES..].split_at_checked(name_length).ok_or_else(damaged)?;
        let name = name.split(|&byte| byte == 0).next().unwrap_or(name);
        let size = rows.saturating_mul(columns).saturating_mul(element.size());
        let (data, after) = after.split_at_checked(size).ok_or_else(|| {
            let name = quoted(&text::decode(name, None));
            format!("the MAT file ends inside the matrix {name}; did the simulation finish?")
        })?;
        // With no data behind them, the dimensions could be anything.
        let (rows, columns) = if data.is_empty() { (0, 0) } else { (rows, columns) };
        let strides = (1, rows);
        matrices.push(Matrix { name, rows, columns, strides, element, is_big_endian, data });
        rest = after;
    }
    Ok(matrices)
}

impl Matrix<'_> {
    pub fn transposed(self) -> Self {
        let strides = (self.strides.1, self.strides.0);
        Self { rows: self.columns, columns: self.rows, strides, ..self }
    }

    /// An element, which must exist.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let at = (row * self.strides.0 + column * self.strides.1) * self.element.size();
        match self.element {
            Element::F64 => f64::from_le_bytes(self.bytes(at)),
            Element::F32 => f32::from_le_bytes(self.bytes(at)).into(),
            Element::I32 => i32::from_le_bytes(self.bytes(at)).into(),
            Element::I16 => i16::from_le_bytes(self.bytes(at)).into(),
            Element::U16 => u16::from_le_bytes(self.bytes(at)).into(),
            Element::U8 => self.data[at].into(),
        }
    }

    /// The bytes of one element, in little-endian order.
    fn bytes<const N: usize>(&self, at: usize) -> [u8; N] {
        std::array::from_fn(|i| self.data[at + if self.is_big_endian { N - 1 - i } else { i }])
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
