//! Small files for the tests, put together block by block.

use super::block::Link;
use crate::formats::testing::deflated;

/// A channel to be written. Its fields are those of a CN block.
#[derive(Clone, Copy, Default)]
pub struct Cn {
    pub name: &'static str,
    pub channel_type: u8,
    pub data_type: u8,
    pub offset: u32,
    pub shift: u8,
    pub bits: u32,
    pub invalidation_bit: Option<u32>,
    pub composition: Link,
    pub conversion: Link,
    pub texts: Link,
    pub unit: Link,
}

impl Cn {
    /// An unsigned byte.
    pub fn byte(name: &'static str, offset: u32) -> Self {
        Self { name, offset, bits: 8, ..Self::default() }
    }

    /// A master in the first byte.
    pub fn time() -> Self {
        Self { channel_type: 2, ..Self::byte("t", 0) }
    }
}

/// A channel group to be written.
#[derive(Clone, Copy, Default)]
pub struct Cg<'a> {
    pub name: &'static str,
    pub id: u64,
    pub count: u64,
    pub flags: u64,
    pub data_bytes: u32,
    pub invalidation_bytes: u32,
    pub channels: &'a [Cn],
    pub master_group: Link,
    pub next: Link,
}

pub struct Writer {
    pub bytes: Vec<u8>,
    /// Where the link to the next data group goes.
    next_data_group: usize,
}

impl Writer {
    pub fn new() -> Self {
        let mut writer =
            Self { bytes: format!("{:64}", "MDF     4.10").into(), next_data_group: 0 };
        writer.next_data_group = writer.block("HD", &[0; 6], &[0; 32]) as usize + 24;
        writer
    }

    /// Where the next block will be.
    pub fn end(&self) -> Link {
        self.bytes.len() as Link
    }

    pub fn block(&mut self, kind: &str, links: &[Link], data: &[u8]) -> Link {
        let address = self.end();
        let length = (24 + 8 * links.len() + data.len()) as u64;
        self.bytes.extend(format!("##{kind}\0\0\0\0").bytes());
        self.bytes.extend(
            [length, links.len() as u64].iter().chain(links).flat_map(|word| word.to_le_bytes()),
        );
        self.bytes.extend(data);
        address
    }

    pub fn text(&mut self, text: &str) -> Link {
        self.block("TX", &[], format!("{text}\0").as_bytes())
    }

    /// Records that are transposed, and then compressed.
    pub fn zipped(&mut self, bytes: &[u8], record_bytes: usize) -> Link {
        let (whole, rest) = bytes.split_at(bytes.len() / record_bytes * record_bytes);
        let columns =
            (0..record_bytes).flat_map(|byte| whole.iter().skip(byte).step_by(record_bytes));
        let packed = deflated(&columns.chain(rest).copied().collect::<Vec<_>>());
        let sizes = [bytes.len(), packed.len()].map(|size| (size as u64).to_le_bytes()).concat();
        let data = [b"DT\x01\0", &(record_bytes as u32).to_le_bytes()[..], &sizes, &packed];
        self.block("DZ", &[], &data.concat())
    }

    pub fn data_list(&mut self, next: Link, blocks: &[Link]) -> Link {
        self.block("DL", &[&[next], blocks].concat(), &[0, 0, 0, 0, blocks.len() as u8, 0, 0, 0])
    }

    pub fn conversion(&mut self, code: u8, values: &[f64], references: &[Link]) -> Link {
        let mut data = vec![code, 0, 0, 0, references.len() as u8, 0, values.len() as u8, 0];
        data.extend([0.0; 2].iter().chain(values).flat_map(|value| value.to_le_bytes()));
        self.block("CC", &[&[0; 4], references].concat(), &data)
    }

    pub fn channels(&mut self, channels: &[Cn]) -> Link {
        channels.iter().rfold(0, |next, cn| {
            let links =
                [next, cn.composition, self.text(cn.name), 0, cn.conversion, cn.texts, cn.unit, 0];
            let flags = 2 * u32::from(cn.invalidation_bit.is_some());
            let words = [cn.offset, cn.bits, flags, cn.invalidation_bit.unwrap_or(0)];
            let types = [cn.channel_type, 1, cn.data_type, cn.shift];
            self.block("CN", &links, &[types.into(), words.map(u32::to_le_bytes).concat()].concat())
        })
    }

    pub fn channel_group(&mut self, cg: Cg<'_>) -> Link {
        let links =
            [cg.next, self.channels(cg.channels), self.text(cg.name), 0, 0, 0, cg.master_group];
        let sizes = u64::from(cg.data_bytes) | u64::from(cg.invalidation_bytes) << 32;
        self.block("CG", &links, &[cg.id, cg.count, cg.flags, sizes].map(u64::to_le_bytes).concat())
    }

    pub fn data_group(&mut self, first_group: Link, data: Link, id_bytes: u8) -> Link {
        let address = self.block("DG", &[0, first_group, data, 0], &[id_bytes]);
        self.link_next_data_group(address);
        self.next_data_group = address as usize + 24;
        address
    }

    pub fn link_next_data_group(&mut self, address: Link) {
        self.bytes[self.next_data_group..][..8].copy_from_slice(&address.to_le_bytes());
    }

    /// A data group with one channel group, and its records in one block.
    pub fn group<const N: usize>(
        &mut self,
        name: &'static str,
        channels: &[Cn],
        records: &[[u8; N]],
    ) -> &mut Self {
        let count = records.len() as u64;
        let group =
            self.channel_group(Cg { name, count, data_bytes: N as u32, channels, ..Cg::default() });
        let data = self.block("DT", &[], records.as_flattened());
        self.data_group(group, data, 0);
        self
    }
}
