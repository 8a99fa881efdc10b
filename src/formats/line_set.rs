//! Numbers of lines, as the user names them.

use std::ops::RangeInclusive;
use std::str::FromStr;

/// Lines counted from 1, written as in `3,5-7,100-`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct LineSet(Vec<RangeInclusive<u64>>);

impl LineSet {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, line: u64) -> bool {
        self.0.iter().any(|range| range.contains(&line))
    }
}

impl FromStr for LineSet {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "none" {
            return Ok(Self::default());
        }
        let range = |part: &str| {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let first: u64 = first.trim().parse().ok()?;
            let last = if last.trim().is_empty() { u64::MAX } else { last.trim().parse().ok()? };
            (1..=last).contains(&first).then_some(first..=last)
        };
        let ranges = text.split(',').map(range).collect::<Option<_>>();
        ranges.map(Self).ok_or("expected numbers of lines from 1, as in 3,5-7,100-")
    }
}
