//! Reading and writing users' files.

pub mod infinite_as_null;
pub mod yaml;

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Reads UTF-8, or UTF-16 with a byte-order mark, of at most `limit` bytes.
pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    let unreadable = |e| Error::in_file(path, format!("cannot read the file: {e}"));
    let too_large =
        || Error::in_file(path, format!("the file is over the limit of {} MiB", limit >> 20));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    // A pipe has no size, so the limit applies to the reading too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    decode(bytes).map_err(|cause| Error::in_file(path, cause))
}

fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |body: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = body.as_chunks::<2>();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        let text = String::from_utf16(&units).ok().filter(|_| odd.is_empty());
        text.ok_or_else(|| "the file starts as UTF-16 but does not go on so".to_owned())
    };
    match bytes.as_slice() {
        [0xFF, 0xFE, body @ ..] => return utf16(body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => return utf16(body, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    let not_text = |before: &[u8]| {
        let line = 1 + before.iter().filter(|&&b| b == b'\n').count();
        format!("line {line} is not UTF-8 text; save the file as UTF-8")
    };
    match String::from_utf8(bytes) {
        Ok(text) => match text.find('\0') {
            Some(at) => Err(not_text(&text.as_bytes()[..at])),
            None => Ok(text),
        },
        Err(e) => Err(not_text(&e.as_bytes()[..e.utf8_error().valid_up_to()])),
    }
}

/// Writes a file so that a reader, or a kill, never meets half of it.
pub fn write_atomically(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    let write = || {
        let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // `create_new` gives the user's usual permissions; a plain temporary file is private.
        let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
        let mut writer = BufWriter::new(&mut file);
        content(&mut writer)?;
        writer.flush()?;
        drop(writer);
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|e: std::io::Error| Error::in_file(path, format!("cannot write the file: {e}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn byte_order_marks_are_read_and_dropped() {
        for bytes in [&b"\xEF\xBB\xBFab"[..], b"\xFF\xFEa\0b\0", b"\xFE\xFF\0a\0b", b"ab"] {
            assert_eq!(decode(bytes.to_vec()).unwrap(), "ab");
        }
    }

    #[test]
    fn other_bytes_are_refused_with_their_line() {
        assert!(decode(b"a\nb\xB0C".to_vec()).unwrap_err().starts_with("line 2 "));
        assert!(decode(b"a\0b\0".to_vec()).unwrap_err().starts_with("line 1 "));
    }
}
