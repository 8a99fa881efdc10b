//! The data groups and channel groups of a file.

use super::block::{Block, Blocks, Link};
use super::channel::Channel;
use super::channel_reader::ChannelReader;
use crate::formats::recording::Remarks;
use crate::words::quoted;

/// The header block follows the 64 bytes that identify the file.
const HEADER_ADDRESS: Link = 64;

// The links of the header.
const FIRST_DATA_GROUP: usize = 0;
const FIRST_ATTACHMENT: usize = 3;
const FIRST_EVENT: usize = 4;

// The links of a channel group, after that to the next.
const FIRST_CHANNEL: usize = 1;
const NAME: usize = 2;
const SOURCE: usize = 3;
const MASTER_GROUP: usize = 6;

// The flags of a channel group.
const HOLDS_TEXTS: u64 = 1;
const HAS_REMOTE_MASTER: u64 = 1 << 3;

pub struct DataGroup {
    pub address: Link,
    /// Where its records are.
    pub data: Link,
    /// How many bytes before each record say which group it belongs to.
    pub id_bytes: usize,
    pub groups: Vec<ChannelGroup>,
}

pub struct ChannelGroup {
    pub address: Link,
    /// Its place among all groups of the file, from 1.
    pub number: usize,
    pub name: String,
    pub source: String,
    pub id: u64,
    /// How many records it has.
    pub count: usize,
    pub data_bytes: usize,
    pub invalidation_bytes: usize,
    /// Whether its records are the texts of another group's channel, each with its length first.
    pub holds_texts: bool,
    /// The group that has its times, if that is another.
    pub master_group: Option<Link>,
    pub channels: Vec<Channel>,
}

impl ChannelGroup {
    /// What messages call it.
    pub fn title(&self) -> String {
        let name =
            if self.name.is_empty() { String::new() } else { format!(" ({})", quoted(&self.name)) };
        format!("channel group {}{name}", self.number)
    }
}

/// Reads how a file is laid out, without its data.
pub fn read_all(blocks: &mut Blocks<'_>, remarks: &mut Remarks) -> Result<Vec<DataGroup>, String> {
    let header = blocks.get(HEADER_ADDRESS, &[b"HD"])?;
    for (link, what) in [(FIRST_EVENT, "events"), (FIRST_ATTACHMENT, "attachments")] {
        if header.link(link) != 0 {
            remarks.add("parts of the file that are not channels are left out", what);
        }
    }
    let mut reader = ChannelReader::new(blocks, remarks);
    let mut data_groups = Vec::new();
    let mut number = 0;
    for block in reader.blocks.list(header.link(FIRST_DATA_GROUP), b"DG")? {
        let mut groups = Vec::new();
        for group in reader.blocks.list(block.link(1), b"CG")? {
            number += 1;
            groups.push(channel_group(&mut reader, &group, number)?);
        }
        let id_bytes = block.number::<1>(0)? as usize;
        if id_bytes > 8 || (id_bytes == 0 && groups.len() > 1) {
            return Err(block.damaged("cannot tell its records apart"));
        }
        data_groups.push(DataGroup {
            address: block.address,
            data: block.link(2),
            id_bytes,
            groups,
        });
    }
    Ok(data_groups)
}

fn channel_group(
    reader: &mut ChannelReader<'_, '_>,
    block: &Block<'_>,
    number: usize,
) -> Result<ChannelGroup, String> {
    let flags = block.number::<2>(16)?;
    let holds_texts = flags & HOLDS_TEXTS != 0;
    let group = ChannelGroup {
        address: block.address,
        number,
        name: reader.blocks.text(block.link(NAME))?,
        source: reader.source(block.link(SOURCE))?,
        id: block.number::<8>(0)?,
        count: block.number::<8>(8)? as usize,
        data_bytes: block.number::<4>(24)? as usize,
        invalidation_bytes: block.number::<4>(28)? as usize,
        holds_texts,
        master_group: (flags & HAS_REMOTE_MASTER != 0).then(|| block.link(MASTER_GROUP)),
        channels: reader.list(block.link(FIRST_CHANNEL))?,
    };
    let is_outside = |channel: &&Channel| {
        holds_texts || !channel.fits(group.data_bytes, group.invalidation_bytes)
    };
    match group.channels.iter().find(is_outside) {
        Some(channel) => Err(block.damaged(&format!("has no room for {}", quoted(&channel.name)))),
        None => Ok(group),
    }
}
