#![no_main]

use hyconform::{Campaign, Harness};
use std::sync::LazyLock;

static HARNESS: LazyLock<Harness> = LazyLock::new(|| {
    let campaign = Campaign::load("campaigns/drive-faulty.yaml").unwrap();
    // For your own code, add `.sut(YourSut::default)` here.
    campaign.out("fuzz/artifacts/conformance").harness().unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| HARNESS.fuzz(bytes));
