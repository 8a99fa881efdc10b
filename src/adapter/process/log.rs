//! The end of what a process has logged.

/// How much is kept. A process may log without end, and only its last words explain a failure.
const KEPT_BYTES: usize = 4096;
/// How much is shown: enough for a short backtrace.
const SHOWN_LINES: usize = 12;

#[derive(Debug, Default)]
pub struct Log(Vec<u8>);

impl Log {
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.extend(&bytes[bytes.len().saturating_sub(KEPT_BYTES)..]);
        self.0.drain(..self.0.len().saturating_sub(KEPT_BYTES));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The last lines that are not blank.
    pub fn tail(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n")
    }
}
