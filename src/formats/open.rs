//! Opens a user's file, within a limit on its size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::text;
use crate::error::{Error, Result};

/// Reads UTF-8, UTF-16 or Windows-1252, of at most `limit` bytes.
pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    let mut bytes = Vec::new();
    text::unmarked(open(path, limit)?)
        .and_then(|mut input| input.read_to_end(&mut bytes))
        .map_err(|e| read_error(path, e))?;
    decode(&bytes).map_err(|cause| Error::in_file(path, cause))
}

/// Opens a file of at most `limit` bytes.
pub fn open(path: &Path, limit: u64) -> Result<impl Read + use<>> {
    let open = || {
        let file = File::open(path)?;
        if file.metadata()?.len() > limit { Err(too_large(limit)) } else { Ok(file) }
    };
    let file = open().map_err(|e| read_error(path, e))?;
    Ok(Limited { file, limit, read: 0 })
}

fn read_error(path: &Path, error: io::Error) -> Error {
    Error::in_file(path, unreadable(&error)).caused_by(error)
}

/// The words for an error in opening or reading a file.
pub fn unreadable(error: &io::Error) -> String {
    format!("cannot read the file: {error}")
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("it is over the limit of {} MiB", limit >> 20))
}

/// A pipe has no size, so the limit applies to the reading too.
struct Limited {
    file: File,
    limit: u64,
    read: u64,
}

impl Read for Limited {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(out)?;
        self.read += count as u64;
        if self.read > self.limit { Err(too_large(self.limit)) } else { Ok(count) }
    }
}

/// Decodes UTF-8 or Windows-1252. A comment may be in any code page, since nothing depends on what
/// it says.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').zip(1_u64..);
    let decoded = lines.map(|(line, number)| {
        let before_comment = line.split(|&byte| byte == b'#').next().unwrap_or(line);
        if line.contains(&0) || !text::looks_western(before_comment) {
            return Err(format!("line {number} is not UTF-8 text; save the file as UTF-8"));
        }
        Ok(text::decode(line, None))
    });
    decoded.collect()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn read(bytes: &[u8]) -> Result<String> {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        read_text(file.path(), 1 << 20)
    }

    #[test]
    fn the_usual_encodings_give_the_same_text() {
        let saved: [&[u8]; 6] = [
            b"a\xC2\xB0",
            b"\xEF\xBB\xBFa\xC2\xB0",
            b"\xFF\xFEa\0\xB0\0",
            b"\xFE\xFF\0a\0\xB0",
            b"a\0\xB0\0",
            b"a\xB0",
        ];
        for bytes in saved {
            assert_eq!(read(bytes).unwrap(), "a°");
        }
    }

    #[test]
    fn another_code_page_is_refused_outside_comments() {
        assert!(read(b"a # \xF2\xE5\xF1\xF2\nb").unwrap().ends_with("\nb"));
        assert!(read(b"a\n\xF2\xE5\xF1\xF2").unwrap_err().to_string().contains("line 2 "));
        assert!(read(b"\xFF\xFEa\0b").unwrap_err().to_string().contains("UTF-16"));
    }
}
