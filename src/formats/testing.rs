//! What the tests of the binary formats share.

use std::path::Path;

use super::read_options::ReadOptions;
use crate::error::Result;
use crate::trace::Trace;
use crate::words::exact;

pub fn read_with(mut bytes: &[u8], options: &ReadOptions<'_>) -> Result<Trace> {
    Trace::of_input(Path::new("t"), &mut bytes, options)
}

#[track_caller]
pub fn read(bytes: &[u8]) -> Trace {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

#[track_caller]
pub fn refusal(bytes: &[u8]) -> String {
    read_with(bytes, &ReadOptions::default()).unwrap_err().to_string()
}

pub fn warnings(trace: &Trace) -> String {
    trace.warnings().join("\n")
}

/// A value as a table has it: a number or a text, or nothing if it was not sampled.
pub fn cell(trace: &Trace, signal: usize, row: usize) -> Option<String> {
    let value = trace.column(signal)[row];
    let text = || trace.state(signal, value).map_or_else(|| exact(value), str::to_owned);
    trace.is_sampled(signal, row).then(text)
}

#[track_caller]
pub fn assert_reads_as(trace: &Trace, table: &str) {
    let mut text = trace.names().fold("time".to_owned(), |header, name| header + "," + name);
    for (row, &time) in trace.times().iter().enumerate() {
        let cells = (0..trace.signals().len()).map(|signal| cell(trace, signal, row));
        text +=
            &cells.fold(format!("\n{time}"), |line, cell| line + "," + &cell.unwrap_or_default());
    }
    assert_eq!(text, table);
}

/// Changes each byte of a file in several ways. Each result must be an error or a sound trace.
pub fn assert_survives_damage(bytes: &[u8]) {
    for at in 0..bytes.len() {
        for byte in [0, 1, 2, 10, 0x7F, 0x80, 0xFF] {
            let mut changed = bytes.to_vec();
            changed[at] = byte;
            if let Ok(trace) = read_with(&changed, &ReadOptions::default()) {
                let rows = trace.times().len();
                assert!(rows > 0 && trace.times().is_sorted(), "byte {at}");
                assert!(
                    (0..trace.signals().len()).all(|signal| trace.column(signal).len() == rows)
                );
            }
        }
    }
}

#[cfg(any(feature = "mat", feature = "mdf"))]
pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    use std::io::Write;
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
