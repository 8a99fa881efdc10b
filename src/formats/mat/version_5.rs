//! The container of MAT versions 5 to 7: a header, and an element for each variable.
//!
//! The element of an array holds more elements: its flags, its sizes, its name and its content.
//! Version 7 compresses each variable by itself.

use std::borrow::Cow;

use flate2::{Decompress, FlushDecompress};

use super::elements::{ARRAY, COMPRESSED, Elements, TAG_BYTES, name, word};
use super::numbers::ByteOrder;
use super::value::{Array, Fields, Value};
use crate::formats::budget::{Budget, with_room};
use crate::trace::Kind;
use crate::words::quoted;

const HEADER_BYTES: usize = 128;
/// The limit on nesting. Reading is recursive, so this keeps it from overflowing the stack.
const MAX_DEPTH: usize = 64;
/// The limit on arrays, cells, fields and rows of text, each of which takes about 100 bytes.
const MAX_VALUES: usize = 1 << 21;

// The classes of arrays.
const CELL: u32 = 1;
const STRUCTURE: u32 = 2;
const OLD_OBJECT: u32 = 3;
const CHARACTERS: u32 = 4;
const SPARSE: u32 = 5;
const DOUBLE: u32 = 6;
const SINGLE: u32 = 7;
const INT8: u32 = 8;
const UINT64: u32 = 15;
const FUNCTION: u32 = 16;
const OBJECT: u32 = 17;

// The flags of arrays.
const CLASS_BITS: u32 = 0xFF;
const IS_LOGICAL: u32 = 0x200;
const IS_COMPLEX: u32 = 0x800;

/// A file whose variables are unpacked.
pub struct File<'a> {
    order: ByteOrder,
    /// Where in the file each variable starts, and its element.
    variables: Vec<(usize, Cow<'a, [u8]>)>,
}

impl<'a> File<'a> {
    pub fn unpack(bytes: &'a [u8]) -> Result<Self, String> {
        let order = match bytes.get(HEADER_BYTES - 2..HEADER_BYTES) {
            Some(b"IM") => ByteOrder::Little,
            Some(b"MI") => ByteOrder::Big,
            _ => return Err("the header of the MAT file is cut off or damaged".into()),
        };
        let mut budget = Budget::for_file(bytes);
        let mut elements = Elements { rest: &bytes[HEADER_BYTES..], order };
        let mut variables = Vec::new();
        while !elements.rest.is_empty() {
            let whole = elements.rest;
            let start = bytes.len() - whole.len();
            let element = match elements.next() {
                Some((ARRAY, _)) => Some(whole[..whole.len() - elements.rest.len()].into()),
                Some((COMPRESSED, packed)) => inflate(packed, order, &mut budget)?.map(Cow::from),
                Some(_) => None,
                None => {
                    return Err(format!("the MAT file ends inside the variable at byte {start}"));
                }
            };
            variables.push((start, element.ok_or_else(|| damaged_at(start))?));
            if variables.len() > MAX_VALUES {
                return Err(too_many_values());
            }
        }
        Ok(Self { order, variables })
    }

    pub fn variables(&self) -> Result<Fields<'_>, String> {
        let mut parser = Parser { values: 0 };
        let mut variables = Vec::new();
        for (start, element) in &self.variables {
            let mut elements = Elements { rest: element, order: self.order };
            let (name, value) = parser.array(&mut elements, 0).map_err(|fault| match fault {
                Fault::Damaged => damaged_at(*start),
                Fault::Refused(cause) => cause,
            })?;
            // The variable without a name has the contents of the file's objects.
            if !name.is_empty() {
                variables.push((name, value));
            }
        }
        Ok(variables)
    }
}

fn damaged_at(start: usize) -> String {
    format!("the MAT file is damaged in the variable at byte {start}")
}

fn too_many_values() -> String {
    format!("the MAT file is over the limit of {MAX_VALUES} arrays, cells and fields")
}

/// The element in a compressed one, or `None` if it is damaged. Its tag says how much room it needs.
fn inflate(
    packed: &[u8],
    order: ByteOrder,
    budget: &mut Budget,
) -> Result<Option<Vec<u8>>, String> {
    let mut tag = [0; TAG_BYTES];
    if Decompress::new(true).decompress(packed, &mut tag, FlushDecompress::None).is_err() {
        return Ok(None);
    }
    let length = u64::from(word(&tag, 1, order));
    // There is room for the tag, and for padding after the element.
    budget.inflate(packed, length + 2 * TAG_BYTES as u64)
}

enum Fault {
    Damaged,
    Refused(String),
}

struct Parser {
    /// How many values the file has had so far.
    values: usize,
}

impl Parser {
    /// An empty vector for so many values, which count towards the limit.
    fn room<T>(&mut self, values: usize) -> Result<Vec<T>, Fault> {
        self.values = self.values.saturating_add(values);
        if self.values > MAX_VALUES {
            return Err(Fault::Refused(too_many_values()));
        }
        with_room(values).map_err(Fault::Refused)
    }

    /// The name and the value of the next element, which must be an array.
    fn array<'a>(
        &mut self,
        outer: &mut Elements<'a>,
        depth: usize,
    ) -> Result<(Cow<'a, str>, Value<'a>), Fault> {
        let Some((ARRAY, rest)) = outer.next() else { return Err(Fault::Damaged) };
        if rest.is_empty() {
            return Ok(("".into(), Value::Cells(Vec::new())));
        }
        let mut parts = Elements { rest, order: outer.order };
        let flags = parts.counts().ok_or(Fault::Damaged)?[0] as u32;
        if flags & CLASS_BITS == OBJECT {
            // It has no sizes, and the name of its type system comes before that of its class.
            let [Some(name), Some(_), Some(class)] = [(); 3].map(|()| parts.name()) else {
                return Err(Fault::Damaged);
            };
            return Ok((name, Value::Object(class)));
        }
        let sizes = parts.counts().filter(|sizes| sizes.len() >= 2).ok_or(Fault::Damaged)?;
        let name = parts.name().ok_or(Fault::Damaged)?;
        if depth > MAX_DEPTH {
            let cause = format!("the MAT file is nested over the limit of {MAX_DEPTH} levels");
            return Err(Fault::Refused(cause));
        }
        let value = self.content(flags, sizes, parts, depth).map_err(|fault| match fault {
            Fault::Damaged if !name.is_empty() => {
                Fault::Refused(format!("the MAT file is damaged in the variable {}", quoted(&name)))
            }
            fault => fault,
        })?;
        Ok((name, value))
    }

    /// The value in the parts of an array that follow its name.
    fn content<'a>(
        &mut self,
        flags: u32,
        sizes: Vec<usize>,
        mut parts: Elements<'a>,
        depth: usize,
    ) -> Result<Value<'a>, Fault> {
        let count = sizes.iter().fold(1_usize, |count, &size| count.saturating_mul(size));
        let value = match flags & CLASS_BITS {
            SPARSE => return Ok(Value::Other("sparse arrays")),
            FUNCTION => return Ok(Value::Other("function handles")),
            OLD_OBJECT => return parts.name().map(Value::Object).ok_or(Fault::Damaged),
            DOUBLE..=UINT64 if flags & IS_COMPLEX != 0 => {
                return Ok(Value::Other("complex arrays"));
            }
            class @ (DOUBLE | SINGLE | INT8..=UINT64) => {
                let numbers = parts.numbers().filter(|numbers| numbers.len() == count);
                let kind = match class {
                    _ if flags & IS_LOGICAL != 0 => Kind::Boolean,
                    DOUBLE | SINGLE => Kind::Real,
                    _ => Kind::Integer,
                };
                Value::Array(Array { sizes, kind, numbers: numbers.ok_or(Fault::Damaged)? })
            }
            CHARACTERS => self.text(&parts.characters().ok_or(Fault::Damaged)?, sizes[0], count)?,
            CELL if count <= parts.rest.len() / TAG_BYTES => {
                let mut cells = self.room(count)?;
                for _ in 0..count {
                    cells.push(self.array(&mut parts, depth + 1)?.1);
                }
                Value::Cells(cells)
            }
            STRUCTURE => self.structures(&mut parts, count, depth)?,
            _ => return Err(Fault::Damaged),
        };
        // With wrong sizes or flags, the parts that remain would be lost.
        if parts.rest.len() < TAG_BYTES { Ok(value) } else { Err(Fault::Damaged) }
    }

    /// The rows of an array of `count` characters, which come column by column.
    fn text<'a>(
        &mut self,
        characters: &str,
        rows: usize,
        count: usize,
    ) -> Result<Value<'a>, Fault> {
        if rows <= 1 || characters.is_empty() {
            return Ok(Value::Text(vec![characters.trim_end_matches([' ', '\0']).to_owned()]));
        } else if characters.chars().count() != count {
            return Ok(Value::Other("character arrays with uneven rows"));
        }
        let mut texts = self.room(rows)?;
        texts.resize(rows, String::new());
        for (index, character) in characters.chars().enumerate() {
            texts[index % rows].push(character);
        }
        for text in &mut texts {
            text.truncate(text.trim_end_matches([' ', '\0']).len());
        }
        Ok(Value::Text(texts))
    }

    fn structures<'a>(
        &mut self,
        parts: &mut Elements<'a>,
        count: usize,
        depth: usize,
    ) -> Result<Value<'a>, Fault> {
        let width = parts.counts().ok_or(Fault::Damaged)?[0];
        let names = parts.next().ok_or(Fault::Damaged)?.1;
        if names.is_empty() {
            return Ok(Value::Structures(Vec::new()));
        } else if width == 0 || count > parts.rest.len() / TAG_BYTES {
            return Err(Fault::Damaged);
        }
        let mut structures = self.room(count)?;
        for _ in 0..count {
            let mut fields = self.room(names.len().div_ceil(width))?;
            for padded in names.chunks(width) {
                fields.push((name(padded).ok_or(Fault::Damaged)?, self.array(parts, depth + 1)?.1));
            }
            structures.push(fields);
        }
        Ok(Value::Structures(structures))
    }
}
