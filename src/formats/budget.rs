//! The limit on how much data a small file may stand for.

/// Any file may unpack to this much. A fuzzer would take that for a hang.
const LEAST_BYTES: u64 = if cfg!(fuzzing) { 1 << 20 } else { 256 << 20 };
/// A larger one may grow by this factor. Measured data packs by 2 to 50, and a run of zeros by 1000.
const MAX_RATIO: u64 = 200;
/// No file may unpack to more than a plain one may have.
const MAX_BYTES: u64 = 4 << 30;

/// The bytes that a reader may still unpack or copy.
pub struct Budget {
    limit: u64,
    spent: u64,
}

impl Budget {
    pub fn for_file(bytes: &[u8]) -> Self {
        let limit = (bytes.len() as u64 * MAX_RATIO).clamp(LEAST_BYTES, MAX_BYTES);
        Self { limit, spent: 0 }
    }

    /// To be called before the bytes are made. Refuses them if they are over the limit.
    pub fn spend(&mut self, bytes: u64) -> Result<(), String> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= self.limit {
            return Ok(());
        }
        Err(format!(
            "unpacked, the data is over the limit of {} MiB for a file of this size; if the file is sound, split it or save it uncompressed",
            self.limit >> 20
        ))
    }

    /// Unpacks a whole zlib stream of at most `size` bytes. `None` if it is damaged or longer.
    #[cfg(any(feature = "mat", feature = "mdf"))]
    pub fn inflate(&mut self, packed: &[u8], size: u64) -> Result<Option<Vec<u8>>, String> {
        use flate2::{Decompress, FlushDecompress, Status};
        /// The deflate format cannot pack more tightly.
        const BEST_RATIO: u64 = 1032;

        if size > packed.len() as u64 * BEST_RATIO {
            return Ok(None);
        }
        self.spend(size)?;
        let mut bytes = with_room(size as usize)?;
        let status =
            Decompress::new(true).decompress_vec(packed, &mut bytes, FlushDecompress::Finish);
        Ok(matches!(status, Ok(Status::StreamEnd)).then_some(bytes))
    }
}

/// An empty vector with room for `length` items, or an error where `Vec::with_capacity` would abort.
pub fn with_room<T>(length: usize) -> Result<Vec<T>, String> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| out_of_memory())?;
    Ok(items)
}

pub fn out_of_memory() -> String {
    "there is not enough memory for its data".to_owned()
}
