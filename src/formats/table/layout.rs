//! Finds the table in the first lines of a file: its header and its first row.

use std::ops::Range;

use super::line::{self, Line};
use super::record::Record;
use super::side_settings::SideSettings;
use super::{number, setting, time_name};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::trace::{TimeUnit, Unit};
use crate::words::count;

/// How many lines above the first row the header may be.
const HEADER_REACH: usize = 5;
/// Up to this many lines that look like rows may really be part of the preamble, such as the dates on
/// which a recording started and ended.
const MAX_FALSE_ROWS: usize = 2;

pub struct Layout {
    /// `None` for a sheet.
    pub separator: Option<u8>,
    /// Their columns have been taken out of the lines.
    pub side: Option<SideSettings>,
    lines: Vec<Line>,
    table: Table,
}

/// Where a table starts, as indices into the lines.
#[derive(Clone, Copy)]
struct Table {
    header: Option<usize>,
    first_row: usize,
}

impl Layout {
    /// The layout of a file's first lines, if any of them looks like a row.
    pub fn new(
        mut head: Vec<Record<'_>>,
        separator: Option<u8>,
        options: &ReadOptions<'_>,
    ) -> Option<Self> {
        let side = SideSettings::find(&head);
        if let Some(side) = &side {
            head.iter_mut().for_each(|record| side.remove_from(record));
        }
        let mut lines = line::classify(head, options);
        // Values beside the first setting are a row even if its time is wrong, and never a header.
        let beside =
            side.as_ref().and_then(|side| lines.iter().position(|line| line.number == side.line));
        let beside =
            beside.filter(|&index| lines[index].has_value() && options.header_line.is_none());
        if let Some(index) = beside {
            lines[index].is_row = true;
        }
        let first_row = beside.or(lines.iter().position(|line| line.is_row))?;
        let table = match options.header_line {
            None if beside.is_some() => Table { header: None, first_row },
            None => find_table(&lines, first_row, options),
            Some(0) => Table { header: None, first_row },
            Some(number) => {
                let header = lines.iter().position(|line| line.number == number)?;
                Table { header: Some(header), first_row }
            }
        };
        Some(Self { separator, side, lines, table })
    }

    pub fn names_time(&self, options: &ReadOptions<'_>) -> bool {
        self.header().is_some_and(|header| header.time_column(options).is_some())
    }

    pub fn header(&self) -> Option<&Line> {
        self.table.header.map(|index| &self.lines[index])
    }

    /// The lines above the header.
    pub fn preamble(&self) -> &[Line] {
        &self.lines[..self.table.header.unwrap_or(self.table.first_row)]
    }

    /// The lines between the header and the first that looks like a row. Of the comments, only
    /// rows of units.
    pub fn below_header(&self) -> impl Iterator<Item = &Line> {
        let Table { header, first_row } = self.table;
        let lines = &self.lines[header.map_or(first_row, |header| header + 1)..first_row];
        lines.iter().filter(|line| !line.is_comment || line.is_units())
    }

    /// The lines of the head from the first row on, without the comments.
    pub fn rows(&self) -> impl Iterator<Item = &Line> {
        self.lines[self.table.first_row..].iter().filter(|line| !line.is_comment)
    }

    /// The number of the line at which the data starts. A line under the header that has values is
    /// data even if its time is wrong, so that it is not passed over as a row of units. Values in the
    /// columns of `settings` do not count.
    pub fn start(&self, time: usize, settings: &[usize], warnings: &mut Vec<Diagnostic>) -> u64 {
        let mut has_units = false;
        for line in self.below_header() {
            let mut numbers = (0..line.cells.len()).filter(|&at| number::is_number(line.cell(at)));
            let has_only_settings = numbers.next().is_some_and(|first| settings.contains(&first))
                && numbers.all(|column| settings.contains(&column));
            let known = line.cells.iter().filter(|cell| Unit::is_known(cell)).count();
            if line.is_units() || TimeUnit::named(line.cell(time)).is_some() || has_only_settings {
                has_units = true;
            } else if line.has_value() {
                return line.number;
            } else if !has_units && 2 * known >= line.cells.len() {
                has_units = true;
            } else {
                let fate = if has_units { "passed over" } else { "taken for units" };
                let text =
                    format!("the line under the header has no time or number, and is {fate}");
                warnings.push(Diagnostic::at(line.number, text));
                has_units |= line.cells.len() > 1;
            }
        }
        self.lines[self.table.first_row].number
    }

    /// Warns of what is not read though it could be data, and of a header that has a rival.
    pub fn warn_of_guesses(
        &self,
        time: usize,
        options: &ReadOptions<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) {
        warnings.extend(self.side.iter().map(|side| {
            let columns = count(side.width, "column");
            Diagnostic::at(
                side.line,
                format!("the first {columns} are taken for settings, and are not read as signals"),
            )
        }));
        if options.header_line.is_some() {
            return;
        }
        let is_setting = |line: &Line| !setting::Setting::all_in(&line.cells).is_empty();
        let mut rows = self.preamble().iter().filter(|line| line.is_row && !is_setting(line));
        if let Some(first) = rows.next() {
            let others = match rows.count() {
                0 => String::new(),
                more => format!(", nor are {more} more"),
            };
            let text = format!(
                "the line is above the header, and is not read as a row{others}; --header-line names another header"
            );
            warnings.push(Diagnostic::at(first.number, text));
        }
        if let Some(line) = self.preamble().last()
            && self.header().is_some_and(|header| header.cells.len() == line.cells.len())
            && !line.is_comment
            && !line.has_value()
            && time_name::parse(line.cell(time)).is_some()
        {
            let text = "this line could be the header too; the names are taken from the next, unless --header-line names it";
            warnings.push(Diagnostic::at(line.number, text));
        }
    }
}

/// The table of the first rows, unless those belong to the preamble of a later one.
fn find_table(lines: &[Line], first_row: usize, options: &ReadOptions<'_>) -> Table {
    let first = Table { header: header_in(lines, 0..first_row, options), first_row };
    let mut after_rows = first_row + 1;
    for start in (first_row + 1..lines.len()).filter(|&index| lines[index].is_row) {
        if start > after_rows {
            let later =
                Table { header: header_in(lines, after_rows..start, options), first_row: start };
            if is_preamble_of(first, later, lines, options) {
                return later;
            }
        }
        after_rows = start + 1;
    }
    first
}

/// Whether all that looks like a row above the `later` table is only a setting or a summary.
fn is_preamble_of(first: Table, later: Table, lines: &[Line], options: &ReadOptions<'_>) -> bool {
    let Some(header) = later.header.map(|index| &lines[index]) else { return false };
    let time = header.time_column(options);
    if time.is_none() && !time_name::is_index(header.cell(0)) {
        return false;
    }
    let (above, below) = lines.split_at(later.first_row);
    let above: Vec<&Line> = above.iter().filter(|line| line.is_row).collect();
    let is_longer = below.iter().filter(|line| line.is_row).count() > above.len();
    let are_settings = above.iter().all(|line| line.has_label()) && !below[0].has_label();
    match first.header.map(|index| &lines[index]) {
        Some(own) if own.cells == header.cells => false,
        _ if are_settings && time.is_none_or(|column| column == 0) => true,
        _ if time.is_none() => false,
        Some(own) if own.time_column(options).is_some() => above.len() == 1 && is_longer,
        _ if above.len() <= MAX_FALSE_ROWS => true,
        _ => is_longer && above[0].cells.len() != below[0].cells.len(),
    }
}

/// The header among some lines, which the first row follows.
fn header_in(lines: &[Line], indices: Range<usize>, options: &ReadOptions<'_>) -> Option<usize> {
    let width = lines[indices.end].cells.len();
    let has_one_column =
        lines[indices.end..].iter().all(|line| !line.is_row || line.cells.len() == 1);
    let may_be_header = |line: &Line| {
        let is_setting = setting::gives_interval(&line.cells[..line.cells.len().min(2)])
            && !line.cells.get(1).is_some_and(|cell| setting::is_assignment(cell));
        (line.cells.len() > 1 || has_one_column) && !is_setting
    };
    let upwards = || indices.clone().rev().filter(|&index| may_be_header(&lines[index]));
    let uncommented = || upwards().filter(|&index| !lines[index].is_comment).take(HEADER_REACH);
    // NumPy and ROS write their header as a comment.
    let commented = || {
        let comments = upwards().filter(|&index| lines[index].is_comment).take(HEADER_REACH);
        comments.filter(|&index| lines[index].cells.len() >= width)
    };
    let nearest = uncommented().next();
    let has_names = |&index: &usize| {
        let line = &lines[index];
        // Above a row of units, `x,1,2` names channels. Further up, `Points,1000` is a setting.
        let is_setting = line.has_value_in_table() && !time_name::is_index(line.cell(0));
        let fits = Some(index) == nearest || (line.cells.len() >= width && !is_setting);
        let yields = index > indices.start && line.yields_to(&lines[index - 1], options);
        fits && !line.is_units() && !yields
    };
    let names_time = |&index: &usize| lines[index].time_column(options).is_some();
    let names_interval = |&index: &usize| {
        let mut columns = lines[index].cells.iter().zip(&lines[index + 1].cells);
        columns.any(|(name, below)| setting::names_interval(name) && number::is_number(below))
    };
    // Best is a line that names the time, or the time between rows. Next is the nearest line, or the
    // one above it if the nearest has units. A comment that does not name the time must be exactly as
    // wide as the rows.
    (uncommented().filter(has_names).find(names_time))
        .or_else(|| commented().find(names_time).filter(|_| !nearest.iter().any(has_names)))
        .or_else(|| uncommented().take(2).filter(has_names).find(names_interval))
        .or_else(|| uncommented().take(2).find(has_names))
        .or(nearest)
        .or_else(|| commented().next().filter(|&index| lines[index].cells.len() == width))
}
