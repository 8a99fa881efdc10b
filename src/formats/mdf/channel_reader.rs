//! Reads CN blocks, and the arrays and structures that they are made of.

use super::block::{Block, Blocks, Link};
use super::channel::{Channel, Dimension, Raw, Role, Validity};
use super::conversion::{Conversion, Conversions};
use super::field::{NumberField, NumberType, TextEncoding};
use crate::formats::recording::{Remarks, check_signal_count};
use crate::words::quoted;

/// The limit on structures inside structures, and on the dimensions of an array.
const MAX_DEPTH: usize = 32;
/// The limit on a channel's name, which each element of an array has a copy of.
const MAX_NAME_BYTES: usize = 1024;

// The links of a channel.
const COMPOSITION: usize = 1;
const NAME: usize = 2;
const SOURCE: usize = 3;
const CONVERSION: usize = 4;
const TEXT_DATA: usize = 5;
const UNIT: usize = 6;

// The types of channels.
const PLAIN: u64 = 0;
const VARIABLE_LENGTH: u64 = 1;
const MASTER: u64 = 2;
const VIRTUAL_MASTER: u64 = 3;
const SYNCHRONISATION: u64 = 4;
const VIRTUAL: u64 = 6;

/// What a master counts if it is a time, and not an angle, a distance or an index.
const SYNC_TIME: u64 = 1;

// The flags of a channel.
const IS_ALL_INVALID: u64 = 1;
const HAS_INVALIDATION_BIT: u64 = 1 << 1;

// The flags of an array.
const HAS_DYNAMIC_SIZE: u64 = 1;
const IS_COLUMN_BY_COLUMN: u64 = 1 << 6;

/// Reads the channels of a file, and notes those that it leaves out.
pub struct ChannelReader<'r, 'a> {
    pub blocks: &'r mut Blocks<'a>,
    remarks: &'r mut Remarks,
    conversions: Conversions,
    /// How many signals the file has had so far.
    signals: usize,
}

impl<'r, 'a> ChannelReader<'r, 'a> {
    pub fn new(blocks: &'r mut Blocks<'a>, remarks: &'r mut Remarks) -> Self {
        Self { blocks, remarks, conversions: Conversions::default(), signals: 0 }
    }

    /// The channels of a list, with the members of its structures.
    pub fn list(&mut self, first: Link) -> Result<Vec<Channel>, String> {
        let mut channels = Vec::new();
        self.members(first, "", 0, &mut channels)?;
        Ok(channels)
    }

    /// The name in a block of source information, or else its path.
    pub fn source(&mut self, address: Link) -> Result<String, String> {
        if address == 0 {
            return Ok(String::new());
        }
        let block = self.blocks.get(address, &[b"SI"])?;
        let name = self.blocks.text(block.link(0))?;
        if name.is_empty() { self.blocks.text(block.link(1)) } else { Ok(name) }
    }

    fn members(
        &mut self,
        first: Link,
        structure: &str,
        depth: usize,
        channels: &mut Vec<Channel>,
    ) -> Result<(), String> {
        for block in self.blocks.list(first, b"CN")? {
            let name = self.blocks.text(block.link(NAME))?;
            if name.len() > MAX_NAME_BYTES {
                let name = quoted(&name);
                return Err(format!("the name {name} is over the limit of {MAX_NAME_BYTES} bytes"));
            } else if depth > MAX_DEPTH {
                return Err(block.damaged("is nested too deeply"));
            }
            let composition = block.link(COMPOSITION);
            let is_structure = self.blocks.get(composition, &[b"CN"]).is_ok();
            match self.channel(&block, &name, structure)? {
                Ok(channel) => {
                    self.signals = self.signals.saturating_add(channel.elements());
                    check_signal_count(self.signals)?;
                    channels.push(channel);
                }
                // Its bytes are those of its members.
                Err(_) if is_structure && block.number::<1>(0)? == PLAIN => {}
                Err(what) => {
                    self.remarks.add(&format!("{what} are left out"), &name);
                    continue;
                }
            }
            if is_structure {
                self.members(composition, &name, depth + 1, channels)?;
            }
        }
        Ok(())
    }

    /// The inner error says what kind of channel it is, if it is one that is not read.
    fn channel(
        &mut self,
        block: &Block<'_>,
        name: &str,
        structure: &str,
    ) -> Result<Result<Channel, &'static str>, String> {
        let raw = match raw(block)? {
            Ok(_) if name.is_empty() => return Err(block.damaged("has no name")),
            Ok(raw) => raw,
            Err(what) => return Ok(Err(what)),
        };
        let conversion = self.conversions.get(self.blocks, block.link(CONVERSION))?;
        let is_text = matches!(raw, Raw::Text(..) | Raw::TextElsewhere(..));
        if let Conversion::Unknown(what) = *conversion {
            return Ok(Err(what));
        } else if is_text && !conversion.takes_text() {
            return Ok(Err("texts with a conversion for numbers"));
        }
        let Some(dimensions) = self.dimensions(block.link(COMPOSITION))? else {
            return Ok(Err("arrays of structures, of changing size or spread over groups"));
        };
        let role = match block.number::<1>(0)? {
            MASTER | VIRTUAL_MASTER if block.number::<1>(1)? == SYNC_TIME => Role::Time,
            _ => Role::Signal,
        };
        let flags = block.number::<4>(12)?;
        let validity = match flags {
            _ if flags & IS_ALL_INVALID != 0 => Validity::Never,
            _ if flags & HAS_INVALIDATION_BIT != 0 => {
                Validity::ByBit(block.number::<4>(16)? as usize)
            }
            _ => Validity::Always,
        };
        Ok(Ok(Channel {
            name: name.to_owned(),
            structure: structure.to_owned(),
            source: self.source(block.link(SOURCE))?,
            unit: self.unit(block)?,
            role,
            raw,
            offset: if matches!(raw, Raw::Index) { 0 } else { block.number::<4>(4)? as usize },
            validity,
            dimensions,
            conversion,
        }))
    }

    /// The channel's own unit, or else that of its conversion.
    fn unit(&mut self, channel: &Block<'_>) -> Result<String, String> {
        let own = self.blocks.text(channel.link(UNIT))?;
        if !own.is_empty() || channel.link(CONVERSION) == 0 {
            return Ok(own);
        }
        let conversion = self.blocks.get(channel.link(CONVERSION), &[b"CC"])?;
        self.blocks.text(conversion.link(1))
    }

    /// The dimensions that a channel's composition gives it, the outermost first. `None` for an array
    /// whose elements do not simply lie in the record.
    fn dimensions(&mut self, mut address: Link) -> Result<Option<Vec<Dimension>>, String> {
        let mut all = Vec::new();
        while address != 0 {
            let block = self.blocks.get(address, &[b"CA", b"CN", b"DS", b"CL", b"CV", b"CU"])?;
            if &block.kind != b"CA" {
                return Ok((all.is_empty() && &block.kind == b"CN").then_some(all));
            }
            let count = block.number::<2>(2)? as usize;
            let flags = block.number::<4>(4)?;
            let is_in_record = block.number::<1>(1)? == 0;
            let byte_step = usize::try_from((block.number::<4>(8)? as u32).cast_signed());
            let Some(mut byte_step) =
                byte_step.ok().filter(|_| is_in_record && flags & HAS_DYNAMIC_SIZE == 0)
            else {
                return Ok(None);
            };
            if count == 0 || all.len() + count > MAX_DEPTH {
                return Err(block.damaged("has no dimensions, or too many"));
            }
            let mut invalidation_step = block.number::<4>(12)? as usize;
            let mut dimensions = Vec::new();
            // The steps grow from the dimension that runs fastest.
            let is_reversed = flags & IS_COLUMN_BY_COLUMN == 0;
            for index in (0..count).map(|index| if is_reversed { count - 1 - index } else { index })
            {
                let size = block.number::<8>(16 + 8 * index)? as usize;
                if size == 0 {
                    return Ok(None);
                }
                dimensions.push(Dimension { size, byte_step, invalidation_step });
                byte_step = byte_step.saturating_mul(size);
                invalidation_step = invalidation_step.saturating_mul(size);
            }
            if is_reversed {
                dimensions.reverse();
            }
            all.extend(dimensions);
            address = block.link(0);
        }
        Ok(Some(all))
    }
}

/// Where the raw values of a channel are. The inner error is as for [`ChannelReader::channel`].
fn raw(block: &Block<'_>) -> Result<Result<Raw, &'static str>, String> {
    use NumberType::{Float, Signed, Unsigned};
    use TextEncoding::{Latin1, Utf8, Utf16Big, Utf16Little};
    // Types 0 to 5 are three kinds of number, each in both byte orders, and 6 to 9 are texts.
    let data_type = block.number::<1>(2)? as usize;
    let shift = block.number::<1>(3)? as u32;
    let bits = block.number::<4>(8)? as u32;
    let number = |number_type, is_big_endian| {
        let field = NumberField { number_type, is_big_endian, shift, bits };
        field.is_sound().then_some(field).ok_or("numbers of an unusual size")
    };
    let encoding = || [Latin1, Utf8, Utf16Little, Utf16Big][data_type - 6];
    Ok(match (block.number::<1>(0)?, data_type) {
        (VIRTUAL | VIRTUAL_MASTER, _) => Ok(Raw::Index),
        (PLAIN | MASTER | SYNCHRONISATION, 0..=5) => {
            number([Unsigned, Signed, Float][data_type / 2], data_type % 2 == 1).map(Raw::Number)
        }
        (PLAIN, 6..=9) => Ok(Raw::Text(encoding(), bits as usize / 8)),
        (VARIABLE_LENGTH, 6..=9) => number(Unsigned, false)
            .map(|offset| Raw::TextElsewhere(encoding(), offset, block.link(TEXT_DATA))),
        (_, 10..=12) => Err("byte arrays, such as the payloads of bus frames,"),
        (_, 13 | 14) => Err("CANopen dates and times"),
        (_, 15 | 16) => Err("complex channels"),
        _ => Err("channels of an unusual type"),
    })
}
