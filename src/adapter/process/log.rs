//! The end of what a process has logged.

const BYTES: usize = 4096;
const LINES: usize = 12;

#[derive(Debug, Default)]
pub struct Log(Vec<u8>);

impl Log {
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.extend(&bytes[bytes.len().saturating_sub(BYTES)..]);
        self.0.drain(..self.0.len().saturating_sub(BYTES));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn tail(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        lines[lines.len().saturating_sub(LINES)..].join("\n")
    }
}
