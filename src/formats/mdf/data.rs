//! The bytes of a data group or of a channel's texts, which may be compressed and spread over blocks.

use std::borrow::Cow;

use super::block::{Block, Blocks, Link};
use crate::formats::budget::{out_of_memory, with_room};

/// The kinds of blocks that hold bytes themselves: records, texts, values without their invalidation
/// bits, those bits, and any of these compressed.
const PLAIN: [&[u8; 2]; 5] = [b"DT", b"SD", b"DV", b"DI", b"DZ"];
/// The same with the lists of such blocks, and the header of a list.
const ANY: [&[u8; 2]; 8] = [b"DT", b"SD", b"DV", b"DI", b"DZ", b"DL", b"LD", b"HL"];
/// The flag of an LD block that has links to invalidation bits.
const HAS_INVALIDATION: u64 = 1 << 31;
/// Where the compressed bytes start in the data of a DZ block.
const PACKED_OFFSET: usize = 24;

#[derive(Default)]
pub struct Stream<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// MDF 4.2 may keep the invalidation bits apart from the records. Then this has, for each block,
    /// the length of its records, and their invalidation bytes if any sample is invalid.
    pub apart: Option<Vec<(usize, Cow<'a, [u8]>)>>,
}

/// All bytes that a link leads to.
pub fn read<'a>(blocks: &mut Blocks<'a>, address: Link) -> Result<Stream<'a>, String> {
    if address == 0 {
        return Ok(Stream::default());
    }
    let mut first = blocks.get(address, &ANY)?;
    if &first.kind == b"HL" {
        first = blocks.get(first.link(0), &[b"DL", b"LD"])?;
    }
    if PLAIN.contains(&&first.kind) {
        let bytes = content(blocks, first.address)?;
        let has_only_values =
            &first.kind == b"DV" || first.data.starts_with(b"DV") && &first.kind == b"DZ";
        let apart = has_only_values.then(|| vec![(bytes.len(), Cow::default())]);
        return Ok(Stream { bytes, apart });
    }
    let mut bytes = Vec::new();
    let mut apart = (&first.kind == b"LD").then(Vec::new);
    for list in blocks.list(first.address, &first.kind)? {
        let count = list.number::<4>(4)? as usize;
        if count >= list.link_count() {
            return Err(list.damaged("has fewer links than blocks"));
        }
        let has_bits = list.number::<4>(0)? & HAS_INVALIDATION != 0;
        // A writer may leave spare links at the end of a list.
        for index in (1..=count).filter(|&index| list.link(index) != 0) {
            let part = content(blocks, list.link(index))?;
            bytes.try_reserve(part.len()).map_err(|_| out_of_memory())?;
            bytes.extend_from_slice(&part);
            if let Some(apart) = &mut apart {
                let bits = if has_bits { list.link(count + index) } else { 0 };
                let bits = if bits == 0 { Cow::default() } else { content(blocks, bits)? };
                apart.push((part.len(), bits));
            }
        }
    }
    Ok(Stream { bytes: bytes.into(), apart })
}

/// The bytes of one block that is not a list.
fn content<'a>(blocks: &mut Blocks<'a>, address: Link) -> Result<Cow<'a, [u8]>, String> {
    let block = blocks.take(address, &PLAIN)?;
    if &block.kind == b"DZ" {
        return unpack(blocks, &block).map(Cow::from);
    }
    // Blocks may overlap, and so stand for more bytes than the file has.
    blocks.budget.spend(block.data.len() as u64)?;
    Ok(block.data.into())
}

fn unpack(blocks: &mut Blocks<'_>, block: &Block<'_>) -> Result<Vec<u8>, String> {
    let method = block.number::<1>(2)?;
    let record_bytes = block.number::<4>(4)? as usize;
    let size = block.number::<8>(8)?;
    let packed_size = block.number::<8>(16)? as usize;
    let is_transposed = match method {
        0 => false,
        1 => true,
        2..=5 => return Err("the MDF file is compressed with Zstandard or LZ4, which is not read; with Python's asammdf, `MDF('run.mf4').convert('4.10').save('out.mf4', compression=2)`".into()),
        _ => return Err(block.damaged("has an unknown compression")),
    };
    let packed = block.data[PACKED_OFFSET..].get(..packed_size);
    let packed = packed.ok_or_else(|| block.damaged("is too short"))?;
    // With a spare byte, the end of the stream is reached even if it is empty.
    let bytes = blocks.budget.inflate(packed, size.saturating_add(1))?;
    let bytes = bytes.filter(|bytes| bytes.len() as u64 == size);
    let bytes = bytes.ok_or_else(|| block.damaged("cannot be unpacked"))?;
    match record_bytes {
        _ if !is_transposed => Ok(bytes),
        0 => Err(block.damaged("has records of no length")),
        _ => untranspose(&bytes, record_bytes),
    }
}

/// Records, from the first bytes of all records, then their second bytes, and so on. What is left over
/// at the end was not transposed.
fn untranspose(bytes: &[u8], record_bytes: usize) -> Result<Vec<u8>, String> {
    let count = bytes.len() / record_bytes;
    let mut records = with_room(bytes.len())?;
    for record in 0..count {
        records.extend((0..record_bytes).map(|byte| bytes[byte * count + record]));
    }
    records.extend_from_slice(&bytes[count * record_bytes..]);
    Ok(records)
}
