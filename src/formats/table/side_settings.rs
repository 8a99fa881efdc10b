//! Settings that stand to the left of the data, in the same lines, as oscilloscopes write them:
//!
//! ```text
//! Record Length,2500,,-0.002,0.1
//! Source,CH1,,-0.001,0.2
//! ,,,0.000,0.3
//! ```

use std::collections::HashSet;

use super::number;
use super::record::Record;
use super::setting::{Key, Setting};
use super::time_column::is_time;

/// A label, a value, and a unit or a gap.
const LEAST_COLUMNS: usize = 3;

#[derive(Clone)]
pub struct SideSettings {
    /// For each column of the first line, whether it holds settings. Each channel may have its own.
    is_setting: Vec<bool>,
    pub line: u64,
    /// How many columns a block of settings has.
    pub width: usize,
    /// The names and the units that the blocks give their signals.
    pub sources: Vec<String>,
    pub units: Vec<String>,
}

impl SideSettings {
    /// The first columns hold settings if the first has only labels, each once, the second has a
    /// number, and a gap parts them from data that starts in the first line of them. Titles may
    /// stand above that, and a footer below.
    pub fn find(head: &[Record<'_>]) -> Option<Self> {
        let is_wide = |line: &&Record<'_>| {
            line.after_mark.is_none()
                && line.cells.iter().skip(LEAST_COLUMNS).any(|cell| !cell.is_empty())
        };
        let lines: Vec<&Record<'_>> = head.iter().filter(is_wide).collect();
        let first = lines.first()?;
        let last = lines.last()?;
        let follows_gap = |&column: &usize| {
            last.cell(column - 1).is_empty() && number::is_number(last.cell(column))
        };
        let width =
            (1..last.cells.len()).find(follows_gap).filter(|&width| width >= LEAST_COLUMNS)?;
        let starts_beside = number::is_number(first.cell(width))
            || (first.cell(width - 1).is_empty() && !first.cell(width).is_empty());
        let mut labels = lines.iter().map(|line| line.cell(0)).filter(|label| !label.is_empty());
        let mut seen = HashSet::new();
        let are_settings = starts_beside
            && !first.cell(0).is_empty()
            && labels.all(|label| !is_time(label) && seen.insert(label))
            && lines.iter().any(|line| number::is_number(line.cell(1)))
            && lines.iter().all(|line| !line.cell(0).is_empty() || line.cell(1).is_empty());
        are_settings.then(|| Self::of_blocks(&lines, width))
    }

    /// A block starts wherever the first line repeats its first label.
    fn of_blocks(lines: &[&Record<'_>], width: usize) -> Self {
        let first = lines[0];
        let mut side = Self {
            is_setting: vec![false; first.cells.len()],
            line: first.number,
            width,
            sources: Vec::new(),
            units: Vec::new(),
        };
        for start in (0..first.cells.len()).filter(|&column| first.cell(column) == first.cell(0)) {
            side.is_setting.iter_mut().skip(start).take(width).for_each(|column| *column = true);
            for line in lines {
                let value = line.cell(start + 1).to_owned();
                match Setting::new(line.cell(start), std::slice::from_ref(&value)).map(|s| s.key) {
                    Some(Key::Source) => side.sources.push(value),
                    Some(Key::Unit) => side.units.push(value),
                    _ => {}
                }
            }
        }
        side
    }

    /// Leaves only the cells of the table. A line that ends among the settings stays whole, so that
    /// it is not taken for a blank one.
    pub fn remove_from(&self, record: &mut Record<'_>) {
        if record.cells.len() > self.width {
            let mut is_setting = self.is_setting.iter();
            record.cells.retain(|_| is_setting.next() != Some(&true));
        }
    }
}
