//! Checks the zip archive of a workbook before it is parsed.
//!
//! calamine takes the sizes of the parts on trust, and stops reading a sheet short of its checksum.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::formats::budget::Budget;
use crate::words::quoted;

/// The parts that are kept in memory whole, and the limits on their XML tags. A style takes a few
/// hundred bytes, and Excel allows 65,490. A text has four tags.
const TAG_LIMITS: [(&str, u64); 4] = [
    ("styles.xml", 1 << 20),
    ("workbook.xml", 1 << 20),
    (".rels", 1 << 20),
    ("sharedstrings.xml", 1 << 24),
];
const CHUNK_BYTES: usize = 64 << 10;

/// Refuses an archive that is not an Excel workbook, is damaged, or is over the limits once unpacked.
pub fn check(bytes: &[u8], budget: &mut Budget) -> Result<(), String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|e| format!("the workbook or zip archive is cut off or damaged: {e}"))?;
    let mut has_workbook = false;
    let mut other = "a zip archive, and not a workbook; unpack it";
    let mut chunk = vec![0; CHUNK_BYTES];
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|e| format!("the workbook is damaged: {e}"))?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        match name.as_str() {
            "content.xml" => other = "an OpenDocument file, which is not read; save it as .xlsx",
            "xl/workbook.bin" => other = "an .xlsb workbook, which is not read; save it as .xlsx",
            _ => has_workbook |= name.contains("workbook") && name.ends_with(".xml"),
        }
        let size = part.size();
        budget.spend(size)?;
        let tags = count_tags(part, size, &mut chunk).map_err(|cause| {
            format!("the workbook is damaged in its part {}: {cause}", quoted(&name))
        })?;
        if let Some((_, limit)) =
            TAG_LIMITS.iter().find(|(end, limit)| name.ends_with(end) && tags > *limit)
        {
            return Err(format!(
                "the part {} is over the limit of {limit} XML tags",
                quoted(&name)
            ));
        }
    }
    if has_workbook { Ok(()) } else { Err(format!("this is {other}")) }
}

/// Reads a part of `size` bytes to its end, where its checksum is tested.
fn count_tags(mut part: impl Read, mut size: u64, chunk: &mut [u8]) -> Result<u64, String> {
    let mut tags = 0;
    loop {
        let length = part.read(chunk).map_err(|e| e.to_string())?;
        if length == 0 {
            return Ok(tags);
        }
        size = size.checked_sub(length as u64).ok_or("it is longer than it says")?;
        tags += memchr::memchr_iter(b'<', &chunk[..length]).count() as u64;
    }
}
