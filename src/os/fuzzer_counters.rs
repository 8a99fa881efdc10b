//! Counters by which a fuzz target tells libFuzzer of more than the code that it reached.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

// SAFETY: libFuzzer only reads and clears the section's bytes, between runs. Elsewhere it is plain data.
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
#[used]
static COUNTERS: [AtomicU8; 256] = [const { AtomicU8::new(0) }; 256];

/// libFuzzer keeps the first input that sets a counter, as it does one that reaches new code.
pub fn set_fuzzer_counter(counter: u8) {
    COUNTERS[usize::from(counter)].store(1, Relaxed);
}
