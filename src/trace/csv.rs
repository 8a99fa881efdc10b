//! Traces as CSV: `time` first, a column for each signal, and an optional `action` column.

use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

use csv::StringRecord;

use super::{Origin, Output, Trace};
use crate::error::{Error, Result};
use crate::file;
use crate::words::{self, exact, quoted};

const LARGEST_FILE: u64 = 4 << 30;

impl Trace {
    /// Reads a trace from a CSV file.
    ///
    /// # Errors
    /// If the file cannot be read or is not a trace. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        parse(path, &file::read_text(path, LARGEST_FILE)?)
    }

    /// Writes the trace as CSV, with every number exact.
    ///
    /// # Errors
    /// If `out` cannot be written to.
    pub fn write_csv(&self, out: impl Write) -> std::io::Result<()> {
        write(self, !self.actions.is_empty(), out)
    }
}

pub fn write(trace: &Trace, action_column: bool, out: impl Write) -> std::io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let header = ["time"].into_iter().chain(trace.names()).chain(action_column.then_some("action"));
    writer.write_record(header.map(defused)).map_err(io_error)?;
    let mut actions = trace.actions.iter().peekable();
    for (row, &time) in trace.times.iter().enumerate() {
        let numbers = [time].into_iter().chain(trace.columns.iter().map(|column| column[row]));
        let action = actions.next_if(|action| action.row == row).map_or("", |action| &action.name);
        let cells = numbers.map(exact).chain(action_column.then(|| defused(action)));
        writer.write_record(cells).map_err(io_error)?;
    }
    writer.flush()
}

/// Keeps the kind of an I/O error, so that a closed pipe can be told from a full disk.
fn io_error(error: csv::Error) -> std::io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => std::io::Error::other(format!("{other:?}")),
    }
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

/// A leading apostrophe stops a spreadsheet from running a name as a formula.
fn defused(name: &str) -> String {
    if looks_like_formula(name) { format!("'{name}") } else { name.to_owned() }
}

fn restored(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

/// `path` is only the name that messages give.
pub fn parse(path: &Path, text: &str) -> Result<Trace> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    let mut table: Option<Table> = None;
    while reader.read_record(&mut record).map_err(|e| Error::in_file(path, e))? {
        if record.iter().all(|cell| cell.trim().is_empty()) {
            continue;
        }
        let read = match &mut table {
            Some(table) => table.read_row(&record),
            None => Table::new(&record).map(|new| table = Some(new)),
        };
        read.map_err(|cause| {
            Error::input(format!("{}:{}: {cause}", path.display(), line_of(&record, text)))
        })?;
    }
    match table {
        None => Err(Error::in_file(path, "the file is empty")),
        Some(table) if table.trace.times.is_empty() => {
            Err(Error::in_file(path, "the file has a header but no rows"))
        }
        Some(table) => Ok(table.trace),
    }
}

/// The reader's own count is one short after a CRLF or a blank line.
fn line_of(record: &StringRecord, text: &str) -> usize {
    let (before, after) = text.split_at(record.position().map_or(0, |p| p.byte() as usize));
    let before = &text[..before.len() + after.len() - after.trim_start_matches(['\r', '\n']).len()];
    1 + before.matches('\n').count().max(before.matches('\r').count())
}

struct Table {
    trace: Trace,
    width: usize,
    action_column: Option<usize>,
    values: Vec<f64>,
}

impl Table {
    fn new(header: &StringRecord) -> Result<Self, String> {
        let names: Vec<&str> = header.iter().map(|cell| restored(cell.trim())).collect();
        if names.iter().all(|name| name.parse::<f64>().is_ok()) {
            return Err("the first row must name the columns, as in `time,y`".into());
        } else if names.len() == 1 {
            return Err(format!(
                "{} is the only column; columns are separated by commas",
                quoted(names[0])
            ));
        }
        let mut seen = HashSet::new();
        for (column, name) in names.iter().enumerate().skip(1) {
            if name.is_empty() {
                return Err(format!("column {} has no name", column + 1));
            } else if name.eq_ignore_ascii_case("time") && !names[0].eq_ignore_ascii_case("time") {
                return Err(format!(
                    "{} is column {}; the time must come first",
                    quoted(name),
                    column + 1
                ));
            } else if !seen.insert(name) {
                return Err(format!("two columns are named {}", quoted(name)));
            }
        }
        let action_column = (1..names.len()).find(|&column| names[column] == "action");
        let signals =
            names[1..].iter().filter(|&&name| name != "action").map(|&name| Output::real(name));
        Ok(Self {
            trace: Trace::new(signals.collect()),
            width: names.len(),
            action_column,
            values: Vec::new(),
        })
    }

    fn read_row(&mut self, record: &StringRecord) -> Result<(), String> {
        let no_action_cell =
            self.action_column == Some(record.len()) && record.len() + 1 == self.width;
        if record.len() != self.width && !no_action_cell {
            return Err(format!(
                "the row has {}, but the header has {}",
                words::count(record.len(), "cell"),
                self.width
            ));
        }
        let time = read_time(record[0].trim())?;
        if let Some(&last) = self.trace.times.last().filter(|&&last| time < last) {
            return Err(format!("time runs backwards, from {} to {}", exact(last), exact(time)));
        }
        self.values.clear();
        let cells = record
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(column, _)| Some(*column) != self.action_column);
        for ((_, cell), signal) in cells.zip(self.trace.signals.iter()) {
            let not_a_number = |_| {
                format!("{} in the column {} is not a number", quoted(cell), quoted(&signal.name))
            };
            self.values.push(cell.trim().parse().map_err(not_a_number)?);
        }
        match self.action_column.and_then(|column| record.get(column)).map_or("", str::trim) {
            "" => self.trace.push(time, &self.values),
            // An unclosed quote swallows the rest of the file into one cell.
            name if name.contains(['\n', '\r']) => {
                return Err("a quote in the action column is not closed".into());
            }
            name => {
                self.trace.push_action(time, &self.values, restored(name).into(), Origin::System)
            }
        }
        Ok(())
    }
}

fn read_time(cell: &str) -> Result<f64, String> {
    let time = cell.parse().ok().filter(|time: &f64| time.is_finite());
    let time = time.ok_or_else(|| format!("the time {} is not a number", quoted(cell)))?;
    if time.abs() > 9e15 && cell.parse::<i128>().is_ok_and(|whole| whole != time as i128) {
        return Err(format!(
            "the time {cell} has more digits than can be kept; subtract the start time"
        ));
    }
    Ok(time)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        parse(Path::new("t.csv"), text).unwrap_err().to_string()
    }

    #[test]
    fn a_trace_reads_back_exactly() {
        let rows = [
            (0.0, [0.1 + 0.2], ""),
            (1e-9, [-1e300], "=A1"),
            (1e-9, [f64::INFINITY], "a,\"b\""),
            (2.0, [5e-324], "'=x"),
        ];
        let trace = Trace::from_rows(&rows);
        let mut text = Vec::new();
        trace.write_csv(&mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains(",'=A1\n"));
        assert_eq!(parse(Path::new("t.csv"), &text).unwrap(), trace);
    }

    #[test]
    fn mistakes_name_their_line_with_any_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["time,y", "1,0", "", "0.5,0"].join(end);
            assert_eq!(refusal(&text), "t.csv:4: time runs backwards, from 1 to 0.5");
        }
    }

    #[test]
    fn nothing_is_guessed() {
        assert!(refusal("0,1\n1,2").contains("must name the columns"));
        assert!(refusal("time;y\n0;1").contains("separated by commas"));
        assert!(refusal("y,time\n0,1").contains("must come first"));
        assert!(refusal("time,y,y\n0,1,2").contains("two columns"));
        assert!(refusal("time,y\n0,1,5").contains("3 cells"));
        assert!(refusal("time,y\n0,").contains("not a number"));
        assert!(refusal("time,y\nnan,1").contains("not a number"));
        assert!(refusal("time,y\n1700000000000000001,1").contains("more digits"));
        assert!(refusal("time,y,action\n0,1,\"A\n1,2,\n").contains("not closed"));
    }
}
