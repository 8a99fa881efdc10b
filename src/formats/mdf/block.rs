//! The blocks of a file, and the links between them.

use std::collections::HashSet;

use crate::formats::budget::Budget;
use crate::formats::text;

/// A block starts with `##`, two letters, four spare bytes, its length and the count of its links.
const HEADER_BYTES: usize = 24;
/// The limit on a name, a unit, a formula or the text of a state. A unit may come with some XML.
const MAX_TEXT_BYTES: usize = 64 << 10;

/// Where a block starts in the file. A link to no block is 0.
pub type Link = u64;

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub address: Link,
    /// The two letters that say what it is.
    pub kind: [u8; 2],
    links: &'a [[u8; 8]],
    /// What follows the links.
    pub data: &'a [u8],
}

impl<'a> Block<'a> {
    /// A link, or 0 if the block has too few.
    pub fn link(&self, index: usize) -> Link {
        self.links.get(index).map_or(0, |&bytes| u64::from_le_bytes(bytes))
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The unsigned number of `N` bytes at an offset in the data.
    pub fn number<const N: usize>(&self, offset: usize) -> Result<u64, String> {
        let bytes =
            self.data.get(offset..offset + N).ok_or_else(|| self.damaged("is too short"))?;
        Ok(little_endian(bytes))
    }

    /// The error for a block that makes no sense. `cause` goes on from "the block".
    pub fn damaged(&self, cause: &str) -> String {
        let kind = self.kind.escape_ascii();
        format!("the MDF file is damaged: the {kind} block at byte {} {cause}", self.address)
    }
}

/// The value of up to eight bytes.
pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

pub struct Blocks<'a> {
    bytes: &'a [u8],
    /// The blocks that [`Self::take`] has given out.
    taken: HashSet<Link>,
    pub budget: Budget,
}

impl<'a> Blocks<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, taken: HashSet::new(), budget: Budget::for_file(bytes) }
    }

    /// The block at an address, which must be of one of these kinds.
    pub fn get(&self, address: Link, kinds: &[&[u8; 2]]) -> Result<Block<'a>, String> {
        let cut_off = || {
            format!(
                "the MDF file is cut off or damaged: the block at byte {address} is not all there"
            )
        };
        let rest = usize::try_from(address).ok().and_then(|start| self.bytes.get(start..));
        let rest = rest.filter(|rest| rest.len() >= HEADER_BYTES).ok_or_else(cut_off)?;
        let kind = [rest[2], rest[3]];
        if !rest.starts_with(b"##") || !kinds.contains(&&kind) {
            let expected = kinds[0].escape_ascii();
            return Err(format!(
                "the MDF file is damaged: there is no {expected} block at byte {address}"
            ));
        }
        let length = little_endian(&rest[8..16]) as usize;
        let link_bytes = (little_endian(&rest[16..24]) as usize).saturating_mul(8);
        let body = rest.get(HEADER_BYTES..length).ok_or_else(cut_off)?;
        let (links, data) = body.split_at_checked(link_bytes).ok_or_else(cut_off)?;
        Ok(Block { address, kind, links: links.as_chunks().0, data })
    }

    /// As [`Self::get`], for a block that only one link may lead to. This ends any circle of links.
    pub fn take(&mut self, address: Link, kinds: &[&[u8; 2]]) -> Result<Block<'a>, String> {
        let block = self.get(address, kinds)?;
        if !self.taken.insert(address) {
            return Err(block.damaged("is linked to twice, or in a circle"));
        }
        Ok(block)
    }

    /// Takes a list of blocks, in which the first link of each leads to the next.
    pub fn list(&mut self, mut address: Link, kind: &[u8; 2]) -> Result<Vec<Block<'a>>, String> {
        let mut blocks = Vec::new();
        while address != 0 {
            let block = self.take(address, &[kind])?;
            address = block.link(0);
            blocks.push(block);
        }
        Ok(blocks)
    }

    /// The text that a link leads to, plain or in the `TX` element of some XML. Empty for no link.
    pub fn text(&mut self, address: Link) -> Result<String, String> {
        if address == 0 {
            return Ok(String::new());
        }
        let block = self.get(address, &[b"TX", b"MD"])?;
        let bytes = text::before_nul(block.data);
        if bytes.len() > MAX_TEXT_BYTES {
            return Err(block.damaged(&format!("has a text of over {MAX_TEXT_BYTES} bytes")));
        }
        // Any number of links may lead to one text.
        self.budget.spend(bytes.len() as u64)?;
        let text = text::decode(bytes, None);
        let text = if &block.kind == b"MD" { text_in_xml(&text) } else { text.into_owned() };
        Ok(text.trim().to_owned())
    }
}

/// The content of the first `TX` element. Only units come as XML, and they need no full parser.
fn text_in_xml(xml: &str) -> String {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    let content = xml.split_once("<TX>").and_then(|(_, rest)| rest.split_once("</TX>"));
    let content = content.map_or("", |(content, _)| content).to_owned();
    ENTITIES.iter().fold(content, |text, (entity, character)| text.replace(entity, character))
}
