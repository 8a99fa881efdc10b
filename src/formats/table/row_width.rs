//! How many cells a row may have. A misfit could shift a value into the wrong column, or hide that
//! the file was cut off.

use super::header::{Header, Role};
use super::layout::Layout;
use super::record::Record;
use crate::formats::diagnostic::Diagnostic;
use crate::words::count;

/// The names of last columns that loggers fill only now and then, and otherwise leave out.
const REMARKS: [&str; 9] = [
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
    "annotation",
    "marker",
    "kommentar",
];
/// Short rows are the file's way of writing empty cells if one in this many of the first rows has
/// the same width. Fewer are taken for damage.
const SHORT_ROWS_ONE_IN: usize = 4;

pub struct RowWidth {
    columns: usize,
    /// The cells of a whole row, which may leave out its action and its remark.
    whole: usize,
    /// The fewest cells that a row may have.
    least: usize,
    /// The most cells that a row has had.
    widest: usize,
    short_rows: usize,
    /// The line and the width of the first row that is not whole.
    first_short: Option<(u64, usize)>,
    /// The first line that has a setting to the right of the table.
    first_setting: Option<u64>,
}

impl RowWidth {
    pub fn new(header: &Header, layout: &Layout) -> Self {
        let is_needed = |(role, name): (&Role, &String)| {
            !matches!(role, Role::Action | Role::Unused | Role::Unnamed | Role::Vacant)
                && !REMARKS.iter().any(|remark| remark.eq_ignore_ascii_case(name))
        };
        let last_needed = header.roles.iter().zip(&header.names).rposition(is_needed);
        let whole = last_needed.unwrap_or(0).max(header.key) + 1;
        let widths: Vec<usize> =
            layout.rows().filter(|row| row.is_row).map(|row| row.width).collect();
        let is_usual = |width: &&usize| {
            let rows = widths.iter().filter(|other| other == width).count();
            rows > 1 && rows * SHORT_ROWS_ONE_IN >= widths.len()
        };
        // Between spaces, any cell could be the one that is left out.
        let usual = widths.iter().filter(is_usual).min().filter(|_| layout.separator != Some(b' '));
        let with_setting = layout.header().filter(|line| line.cells.len() > header.names.len());
        Self {
            columns: header.roles.len(),
            whole,
            least: usual.map_or(whole, |&usual| usual.min(whole)),
            widest: 0,
            short_rows: 0,
            first_short: None,
            first_setting: with_setting.map(|line| line.number),
        }
    }

    /// Refuses a row that is too short or too long. It may end in separators, or in a gap and a setting.
    pub fn check(&mut self, row: &Record<'_>) -> Result<(), String> {
        let width = row.cells.len();
        let beyond = (self.columns..width).find(|&column| !row.cell(column).is_empty());
        let is_setting = |column: usize| {
            column > self.columns && row.cell(column).starts_with(char::is_alphabetic)
        };
        if width < self.least || beyond.is_some_and(|column| !is_setting(column)) {
            return Err(self.misfit(width));
        }
        if beyond.is_some() {
            self.first_setting.get_or_insert(row.number);
        }
        if width < self.whole {
            self.first_short.get_or_insert((row.number, width));
            self.short_rows += 1;
        }
        self.widest = self.widest.max(width);
        Ok(())
    }

    /// Whether a column is one of remarks that no row has reached.
    pub fn is_never_written(&self, column: usize) -> bool {
        column >= self.whole && column >= self.widest
    }

    /// Refuses a table with no whole row, since its header is then not the header of these rows.
    pub fn finish(&self, rows: usize, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        if let Some((line, width)) = self.first_short {
            if self.short_rows == rows {
                return Err(Diagnostic::at(line, self.misfit(width)));
            }
            let rows = count(self.short_rows, "row");
            let text = format!(
                "{rows} from here on are shorter than the header; their last cells are taken as empty"
            );
            warnings.push(Diagnostic::at(line, text));
        }
        warnings.extend(self.first_setting.map(|line| {
            Diagnostic::at(
                line,
                "the cells to the right of the table are taken for settings, and are passed over",
            )
        }));
        Ok(())
    }

    fn misfit(&self, width: usize) -> String {
        format!(
            "the row has {}, but the header has {}; --header-line names another header, and --skip-lines what is no row",
            count(width, "cell"),
            self.columns
        )
    }
}
