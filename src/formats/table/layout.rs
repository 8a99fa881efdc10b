//! Finds the table in the first lines of a file: its separator, its header and its first row.

use std::ops::Range;

use super::clock::is_time;
use super::lines::{self, SEPARATORS};
use super::{number, time_name};
use crate::formats::csv::restored;
use crate::formats::trace_file::{Reading, Remark};
use crate::trace::TimeUnit;
use crate::words::quoted;

/// How many lines above the first row the header may be.
const HEADER_REACH: usize = 5;

pub struct Line {
    pub number: u64,
    /// Without the empty ones at the end.
    pub cells: Vec<String>,
    is_comment: bool,
    /// Whether it has a time where one is expected.
    is_row: bool,
}

impl Line {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn is_units(&self) -> bool {
        let is_bracketed = |cell: &String| cell.is_empty() || cell.starts_with(['[', '(']);
        TimeUnit::named(self.cell(0)).is_some()
            || self.cell(0).eq_ignore_ascii_case("sequence")
            || self.cells.iter().all(is_bracketed)
    }

    fn has_value(&self) -> bool {
        self.cells.iter().any(|cell| is_time(cell) || number::is_number(cell))
    }

    fn time_column(&self, reading: &Reading<'_>) -> Option<usize> {
        let named = |name: &String| self.cells.iter().position(|cell| cell == name);
        let claims = self.cells.iter().enumerate();
        let claims = claims.filter_map(|(column, cell)| Some((time_name::parse(cell)?.0, column)));
        reading.time_column.as_ref().and_then(named).or_else(|| Some(claims.min()?.1))
    }
}

pub struct Layout {
    pub separator: u8,
    lines: Vec<Line>,
    /// Places in `lines`.
    header: Option<usize>,
    first_row: usize,
}

impl Layout {
    /// `head` has the first lines that are not blank, with their numbers.
    pub fn find(head: &[(u64, String)], reading: &Reading<'_>) -> Result<Self, Remark> {
        let layouts = SEPARATORS.iter().rev().filter_map(|&mark| Self::with(mark, head, reading));
        let score = |layout: &Self| {
            let width = layout.header().map(|header| header.cells.len());
            let rows = layout.rows().filter(|line| line.is_row);
            let fitting = rows.filter(|row| width.is_none_or(|width| row.cells.len() <= width));
            // Spaces also turn up in titles, dates and arrays.
            (width.is_some(), layout.separator != b' ', fitting.count())
        };
        // A single column of dates with times is no table with spaces between its cells.
        let is_table = |layout: &Self| {
            layout.separator != b' ' || layout.header.is_some() || layout.first_row == 0
        };
        layouts.filter(is_table).max_by_key(score).ok_or_else(|| why_no_table(head))
    }

    fn with(separator: u8, head: &[(u64, String)], reading: &Reading<'_>) -> Option<Self> {
        let lines = split(head, separator, reading);
        let mut starts = (0..lines.len())
            .filter(|&place| lines[place].is_row && (place == 0 || !lines[place - 1].is_row));
        let first_row = starts.next()?;
        let header = header_in(&lines, 0..first_row, reading);
        let second = starts.next();
        let mut layout = Self { separator, lines, header, first_row };
        // A line of the preamble can look like a row: a date and a time, say.
        if let Some(second) = second.filter(|_| !layout.names_time(reading))
            && layout.lines[..second].iter().filter(|line| line.is_row).count() <= 2
            && let Some(header) = header_in(&layout.lines, first_row + 1..second, reading)
            && layout.lines[header].time_column(reading).is_some()
        {
            (layout.header, layout.first_row) = (Some(header), second);
        }
        Some(layout)
    }

    fn names_time(&self, reading: &Reading<'_>) -> bool {
        self.header().is_some_and(|header| header.time_column(reading).is_some())
    }

    pub fn header(&self) -> Option<&Line> {
        self.header.map(|place| &self.lines[place])
    }

    pub fn preamble(&self) -> &[Line] {
        &self.lines[..self.header.unwrap_or(self.first_row)]
    }

    /// The lines between the header and the first that looks like a row.
    pub fn below_header(&self) -> impl Iterator<Item = &Line> {
        let from = self.header.map_or(self.first_row, |header| header + 1);
        self.lines[from..self.first_row].iter().filter(|line| !line.is_comment)
    }

    pub fn rows(&self) -> impl Iterator<Item = &Line> {
        self.lines[self.first_row..].iter().filter(|line| !line.is_comment)
    }

    /// The number of the line at which the data starts. A line under the header that has values is
    /// data even if its time is wrong, so that it is not passed over as a row of units.
    pub fn start(&self, time: usize, warnings: &mut Vec<Remark>) -> u64 {
        let above = self.preamble().iter().filter(|line| line.is_row);
        warnings.extend(above.map(|line| {
            Remark::at(line.number, "the line is above the header, and is not read as a row")
        }));
        let is_rival = |line: &&Line| {
            let is_as_wide =
                self.header().is_some_and(|header| header.cells.len() == line.cells.len());
            is_as_wide
                && !line.is_comment
                && !line.has_value()
                && time_name::parse(line.cell(time)).is_some()
        };
        warnings.extend(self.preamble().last().filter(is_rival).map(|line| {
            Remark::at(
                line.number,
                "this line could be the header too; the names are taken from the next",
            )
        }));
        for line in self.below_header() {
            if line.is_units() || TimeUnit::named(line.cell(time)).is_some() {
                continue;
            } else if line.has_value() {
                return line.number;
            }
            let text = "the line under the header has no time or number, and is taken for units";
            warnings.push(Remark::at(line.number, text));
        }
        self.lines[self.first_row].number
    }
}

fn split(head: &[(u64, String)], separator: u8, reading: &Reading<'_>) -> Vec<Line> {
    let position = reading.time_column.as_ref().and_then(|column| column.parse::<usize>().ok());
    let mut time_column = position.and_then(|position| position.checked_sub(1));
    let lines = head.iter().map(|(number, text)| {
        let cells = lines::cells(text, separator);
        let is_comment = lines::is_comment(text, &cells, time_column.unwrap_or(0));
        let mark = lines::comment(text.as_bytes()).filter(|_| is_comment);
        let cells = mark.map_or(cells, |mark| lines::cells(&text[mark..], separator));
        let mut cells: Vec<String> = cells.iter().map(|cell| restored(cell).to_owned()).collect();
        let is_split = cells.len() > 1;
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let mut line = Line { number: *number, cells, is_comment, is_row: false };
        let has_time = |column: usize| is_time(line.cell(column));
        let is_row = is_split && (has_time(0) || time_column.is_some_and(has_time));
        line.is_row = is_row && !line.is_comment;
        if !is_row && position.is_none() && (!is_comment || time_column.is_none()) {
            time_column = line.time_column(reading).or(time_column);
        }
        line
    });
    lines.filter(|line| !line.cells.is_empty()).collect()
}

/// The header among some lines, which the first row follows.
fn header_in(lines: &[Line], places: Range<usize>, reading: &Reading<'_>) -> Option<usize> {
    let width = lines[places.end].cells.len();
    let candidates = |comments: bool| {
        let fits = move |line: &Line| line.is_comment == comments && line.cells.len() > 1;
        places.clone().rev().filter(move |&place| fits(&lines[place])).take(HEADER_REACH)
    };
    let nearest = candidates(false).next();
    let could_be = |&place: &usize| {
        let line = &lines[place];
        // Above a row of units, `x,1,2` names channels. Further up, `Points,1000` is a setting.
        let is_setting = line.has_value() && !time_name::is_index(line.cell(0));
        let is_names = Some(place) == nearest || (line.cells.len() >= width && !is_setting);
        is_names && !line.is_units()
    };
    let names_time = |&place: &usize| lines[place].time_column(reading).is_some();
    // NumPy and ROS write their header as a comment.
    let commented = || candidates(true).filter(|&place| lines[place].cells.len() >= width);
    (candidates(false).filter(could_be).find(names_time))
        .or_else(|| commented().find(names_time).filter(|_| !nearest.iter().any(could_be)))
        .or_else(|| candidates(false).take(2).find(could_be))
        .or(nearest)
        .or_else(|| commented().next().filter(|&place| lines[place].cells.len() == width))
}

fn why_no_table(head: &[(u64, String)]) -> Remark {
    let mut lines = head.iter().filter(|(_, text)| lines::comment(text.as_bytes()).is_none());
    let (Some((_, first)), second) = (lines.next(), lines.next()) else {
        return "the file is empty".into();
    };
    let separator = SEPARATORS.into_iter().find(|&mark| lines::cells(first, mark).len() > 1);
    match (separator, second) {
        _ if head.iter().any(|(_, text)| text.contains('\0')) => {
            "this is not text, nor a MAT v4 file".into()
        }
        (_, None) => "the file has a header but no rows".into(),
        (None, _) => format!(
            "{} is the only column; columns are separated by commas, semicolons or tabs",
            quoted(first)
        )
        .into(),
        (Some(separator), Some((number, text))) => Remark::at(
            *number,
            format!(
                "{} is not a number or a date, and no later row starts with one; if the time is in another column, give --time-column",
                quoted(&lines::cells(text, separator)[0])
            ),
        ),
    }
}
