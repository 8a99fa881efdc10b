//! Traces as CSV: `time` first, a column for each signal, and an optional `action` column.

use std::io::Write;

use csv::{QuoteStyle, WriterBuilder};

use crate::trace::Trace;
use crate::words::exact;

impl Trace {
    /// Writes the trace as CSV, with every number exact.
    ///
    /// # Errors
    /// If `out` cannot be written to.
    pub fn write_csv(&self, out: impl Write) -> std::io::Result<()> {
        write(self, !self.action_rows().is_empty(), out)
    }
}

/// Writes the trace as CSV. With `action_column`, that column is there even if it stays empty.
pub fn write(trace: &Trace, action_column: bool, mut out: impl Write) -> std::io::Result<()> {
    write_header(trace, action_column, &mut out)?;
    let mut writer = csv::Writer::from_writer(out);
    let mut actions = trace.action_rows().iter().peekable();
    for (row, &time) in trace.times().iter().enumerate() {
        let values = (0..trace.signals().len()).map(|signal| cell(trace, signal, row));
        let action = actions.next_if(|action| action.row == row).map_or("", |action| &action.name);
        let cells = [exact(time)]
            .into_iter()
            .chain(values)
            .chain(action_column.then(|| escape_formula(action)));
        writer.write_record(cells).map_err(io_error)?;
    }
    writer.flush()
}

fn write_header(trace: &Trace, action_column: bool, out: impl Write) -> std::io::Result<()> {
    // Unquoted, a bracket that one name leaves open would take in the next name.
    let is_open = |name: &str| name.rfind(['(', '[', '{']) > name.rfind([')', ']', '}']);
    let style = if trace.names().any(is_open) { QuoteStyle::Always } else { QuoteStyle::Necessary };
    let mut writer = WriterBuilder::new().quote_style(style).from_writer(out);
    let header = ["time"].into_iter().chain(trace.names()).chain(action_column.then_some("action"));
    writer.write_record(header.map(escape_formula)).map_err(io_error)?;
    writer.flush()
}

/// The text of one cell: empty, a state or a number.
fn cell(trace: &Trace, signal: usize, row: usize) -> String {
    let value = trace.column(signal)[row];
    match trace.state(signal, value) {
        _ if !trace.is_sampled(signal, row) => String::new(),
        Some(state) => escape_formula(state),
        None => exact(value),
    }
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
fn escape_formula(name: &str) -> String {
    if looks_like_formula(name) { format!("'{name}") } else { name.to_owned() }
}

/// Undoes [`escape_formula`].
pub(super) fn unescape_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::trace::Output;

    fn written(trace: &Trace) -> String {
        let mut text = Vec::new();
        trace.write_csv(&mut text).unwrap();
        String::from_utf8(text).unwrap()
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
        let text = written(&trace);
        assert!(text.contains(",'=A1\n"));
        assert_eq!(Trace::of_bytes(Path::new("t.csv"), text.as_bytes()).unwrap(), trace);
    }

    #[test]
    fn any_name_reads_back_the_same() {
        let names = [
            "=1+1",
            "'=x",
            "@a",
            "-b",
            "<b>&amp;",
            "a\"b",
            "a,b",
            "a;b",
            "a\tb",
            "a\nb",
            "f(",
            "g)",
            "#c",
            "1.5",
            "t",
            "Time",
            "Action",
            "date",
            "Start",
            "Increment",
            "s",
            "a[1, 2]",
        ];
        for names in names.chunks(1).chain(names.windows(2)).chain([&names[..]]) {
            let mut trace = Trace::new(names.iter().copied().map(Output::real).collect());
            trace.push(0.0, &vec![1.0; names.len()]);
            trace.push(1.0, &vec![2.0; names.len()]);
            assert_eq!(
                Trace::of_bytes(Path::new("t.csv"), written(&trace).as_bytes()).unwrap(),
                trace
            );
        }
    }

    #[test]
    fn text_and_empty_cells_are_written_as_they_were_read() {
        let text = "time,y,state\n0,1,idle\n1,,'=run\n2,3,\n";
        assert_eq!(written(&Trace::of_bytes(Path::new("t.csv"), text.as_bytes()).unwrap()), text);
    }
}
