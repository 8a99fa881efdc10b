//! Holds a host's replies back, to send many with one system call.
//!
//! The buffer is a mapped file, so the parent can still read it after a crash, and learns at which
//! step the crash came. The file has the number of bytes held, and then the bytes.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use memmap2::MmapMut;

/// Half of a Linux pipe, so that a flush seldom blocks.
pub const CAPACITY: usize = 1 << 15;
/// A reply is not held back once the last flush is this old, lest a slow system seem to be silent.
const FLUSH_INTERVAL: Duration = Duration::from_millis(2);
const HEADER: usize = size_of::<usize>();

pub struct ReplyBuffer {
    map: MmapMut,
    length: usize,
    output: File,
    flushed_at: Instant,
}

impl ReplyBuffer {
    /// Overwrites the file at `path` with an empty buffer, which is flushed to `output`.
    pub fn create(path: &Path, output: File) -> io::Result<Self> {
        let file = File::options().read(true).write(true).truncate(true).open(path)?;
        file.set_len((HEADER + CAPACITY) as u64)?;
        // SAFETY: the parent does not touch the file until this process has ended.
        let map = unsafe { MmapMut::map_mut(&file)? };
        Ok(Self { map, length: 0, output, flushed_at: Instant::now() })
    }

    /// Holds a reply back, unless the buffer is full or a flush is due.
    pub fn push(&mut self, reply: &[u8]) -> io::Result<()> {
        if self.length + reply.len() > CAPACITY || self.flushed_at.elapsed() > FLUSH_INTERVAL {
            return self.flush_with(reply);
        }
        self.map[HEADER + self.length..][..reply.len()].copy_from_slice(reply);
        self.set_length(self.length + reply.len());
        Ok(())
    }

    /// Sends all that is held, and then `reply`.
    pub fn flush_with(&mut self, reply: &[u8]) -> io::Result<()> {
        self.output.write_all(&[&self.map[HEADER..][..self.length], reply].concat())?;
        self.set_length(0);
        self.flushed_at = Instant::now();
        Ok(())
    }

    fn set_length(&mut self, length: usize) {
        self.length = length;
        self.map[..HEADER].copy_from_slice(&length.to_ne_bytes());
    }
}

/// The replies that a dead host has left in the file. Nothing if it never made its buffer.
pub fn recover(path: &Path) -> Vec<u8> {
    let bytes = std::fs::read(path).unwrap_or_default();
    let replies = bytes
        .split_first_chunk::<HEADER>()
        .and_then(|(length, rest)| rest.get(..usize::from_ne_bytes(*length)));
    replies.unwrap_or_default().to_vec()
}
