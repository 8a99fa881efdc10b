//! The lines among and after the rows that are not rows: repeated headers, rules and a footer.
//!
//! Text is passed over only if no row follows it, or if the header is repeated first. A line that
//! could be a damaged row is never taken for text, so that reading it gives the error.

use super::header::Header;
use super::layout::Layout;
use super::number::is_value;
use super::record::{Record, is_spreadsheet_error};
use super::time_column::is_time;
use crate::formats::csv::unescape_formula;
use crate::formats::diagnostic::Diagnostic;
use crate::words::{count, quoted};

pub struct Breaks {
    /// The header and the lines under it, as a new page repeats them.
    heading: Vec<Vec<String>>,
    /// For each column, whether the first row has text in it.
    has_text: Vec<bool>,
    /// The column of the time, or else of the first signal.
    key: usize,
    /// Without times in the rows, nothing shows how many rows a break stands for.
    has_times: bool,
    /// If so, a sentence falls into cells, and its first may be a number.
    has_spaces_between_cells: bool,
    last_blank: Option<u64>,
    /// The first break since the last row, if the times are implied.
    gap: Option<u64>,
    /// The text since the last row or header.
    text: Option<Text>,
    /// The first text that a repeated header followed.
    between_pages: Option<Text>,
}

struct Text {
    first_line: u64,
    last_line: u64,
    lines: usize,
    /// How it starts, in quotes.
    opening: String,
}

impl Breaks {
    pub fn new(header: &Header, layout: &Layout) -> Self {
        let below = layout.below_header().filter(|line| line.number < header.start);
        let first_row = layout.rows().next();
        let has_text = |column| {
            let cell = first_row.map_or("", |row| row.cell(column));
            !cell.is_empty() && !is_value(cell)
        };
        Self {
            heading: layout
                .header()
                .into_iter()
                .chain(below)
                .map(|line| line.cells.clone())
                .collect(),
            has_text: (0..header.roles.len()).map(has_text).collect(),
            key: header.key,
            has_times: header.source.column().is_some(),
            has_spaces_between_cells: layout.separator == Some(b' '),
            last_blank: None,
            gap: None,
            text: None,
            between_pages: None,
        }
    }

    /// Whether the next row would follow text, and so must go through [`Self::resume`].
    pub fn is_in_text(&self) -> bool {
        self.text.is_some()
    }

    /// Takes a line if it is no row, and returns whether it did. `time` is its time, or its cell of
    /// the first signal.
    pub fn passes_over(&mut self, line: &Record<'_>, time: &str) -> bool {
        let follows_blank = self.last_blank.is_some_and(|blank| blank + 1 == line.number);
        let is_plainly_row = starts_like_number(time) && self.text.is_none() && !follows_blank;
        let is_sentence =
            (follows_blank || self.text.is_some()) && self.has_words_for_numbers(line);
        if line.is_comment(self.key) {
            return true;
        } else if line.is_blank() || line.is_rule() {
            self.last_blank = Some(line.number);
        } else if is_plainly_row || (is_time(time) && !is_sentence) {
            return false;
        } else if let Some(position) = self.heading.iter().position(|cells| repeats(line, cells)) {
            if position == 0 {
                let text = self.text.take();
                self.between_pages = self.between_pages.take().or(text);
            }
        } else if line.cells.iter().any(|cell| cell.contains(['\n', '\r'])) {
            // A stray quote takes in every row up to the next one.
            return false;
        } else if let Some(text) = &mut self.text {
            text.last_line = line.number;
            text.lines += 1;
        } else if is_sentence || self.is_text(line, time, follows_blank) {
            let cells = line.cells.iter().filter(|cell| !cell.is_empty());
            let opening = quoted(&cells.map(|cell| &**cell).collect::<Vec<_>>().join(" "));
            self.text =
                Some(Text { first_line: line.number, last_line: line.number, lines: 1, opening });
        } else {
            return false;
        }
        if !self.has_times {
            self.gap.get_or_insert(line.number);
        }
        true
    }

    /// Whether a line is like `12 steps in 0.3 s`: it is wider than a row, and has a word where
    /// rows have their first number after the time.
    fn has_words_for_numbers(&self, line: &Record<'_>) -> bool {
        let next = self.key + 1;
        let cell = line.cell(next);
        self.has_spaces_between_cells
            && line.cells.len() > self.has_text.len()
            && self.has_text.get(next) == Some(&false)
            && cell.len() > 1
            && cell.chars().all(char::is_alphabetic)
            && !is_value(cell)
    }

    /// Whether a line without a time is text, and not a damaged row. After a blank line, a label
    /// with numbers is a summary.
    fn is_text(&self, line: &Record<'_>, time: &str, follows_blank: bool) -> bool {
        let mut others =
            (0..line.cells.len()).filter(|&at| at != self.key && !line.cell(at).is_empty());
        let fits = |at: usize| {
            self.has_text.get(at).is_some_and(|&has_text| has_text || is_value(line.cell(at)))
        };
        let has_shape_of_row = others.clone().next().is_some() && others.all(fits);
        if is_value(time) || is_spreadsheet_error(time) {
            false
        } else if has_shape_of_row {
            follows_blank && time.starts_with(char::is_alphabetic)
        } else {
            let has_words = line.cells.len() > 1 || line.cell(0).contains(' ');
            !starts_like_number(line.cell(0)) || (follows_blank && has_words)
        }
    }

    /// Refuses a row that follows text, or follows any break if the times are implied.
    pub fn resume(&mut self, row: u64) -> Result<(), Diagnostic> {
        if let Some(Text { first_line, last_line, opening, .. }) = &self.text {
            let range = if first_line == last_line {
                first_line.to_string()
            } else {
                format!("{first_line}-{last_line}")
            };
            let cause = format!(
                "{opening} is not a row, but line {row} is one; `--skip-lines {range}` passes over the text, and `--skip-lines {first_line}-` ends the table before it"
            );
            return Err(Diagnostic::at(*first_line, cause));
        }
        self.gap.map_or(Ok(()), |line| {
            let cause = format!(
                "the rows have no times of their own, and break off here; `--skip-lines {line}-` ends the table, and naming only the break joins the rows"
            );
            Err(Diagnostic::at(line, cause))
        })
    }

    /// Warns of the text that was passed over.
    pub fn finish(self, warnings: &mut Vec<Diagnostic>) {
        let places =
            [(self.between_pages, "above a repeated header"), (self.text, "after the table")];
        for (text, place) in places {
            warnings.extend(text.map(|Text { first_line, lines, opening, .. }| {
                let lines = count(lines, "line");
                Diagnostic::at(
                    first_line,
                    format!("passed over {lines} of text {place}: {opening}"),
                )
            }));
        }
    }
}

/// Also true of what is left of a number that was cut off, such as `-`.
fn starts_like_number(cell: &str) -> bool {
    let digits = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    let digits = digits.strip_prefix('.').unwrap_or(digits);
    !cell.is_empty() && digits.chars().next().is_none_or(|c| c.is_ascii_digit())
}

fn repeats(line: &Record<'_>, cells: &[String]) -> bool {
    let cell = |column: usize| cells.get(column).map_or("", String::as_str);
    (0..line.cells.len().max(cells.len())).all(|at| unescape_formula(line.cell(at)) == cell(at))
}
