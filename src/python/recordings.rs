//! `compare`, `monitor`, `simulate` and `read`. Where a table is given, the path among the
//! arguments is only its name.

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::flags;
use super::reports::NativeReport;
use super::supervision::Run;
use super::tables::{Given, in_memory};
use super::traces::NativeTrace;
use crate::cli::{CompareFlags, Context, Format, MonitorFlags, ReadingFlags, SimulateFlags};
use crate::formats::ReadOptions;
use crate::trace::{Pattern, Trace};

type Warnings = Vec<String>;

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    arguments: Vec<OsString>,
    reference: Option<Given<'_>>,
    test: Option<Given<'_>>,
) -> PyResult<NativeReport> {
    let tables = [in_memory(py, reference)?, in_memory(py, test)?];
    Arc::<Run>::default().on_own_thread(py, move || {
        let mut flags: CompareFlags = flags::parse(arguments)?;
        flags.reading.in_memory = tables;
        flags.judge().map(NativeReport)
    })
}

#[pyfunction]
pub fn monitor(
    py: Python<'_>,
    arguments: Vec<OsString>,
    trace: Option<Given<'_>>,
) -> PyResult<NativeReport> {
    let table = in_memory(py, trace)?;
    Arc::<Run>::default().on_own_thread(py, move || {
        let mut flags: MonitorFlags = flags::parse(arguments)?;
        flags.reading.in_memory[0] = table;
        flags.judge().map(NativeReport)
    })
}

/// A run that halts is an error.
#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    arguments: Vec<OsString>,
    input: Option<Given<'_>>,
) -> PyResult<(NativeTrace, Warnings)> {
    let table = in_memory(py, input)?;
    Arc::<Run>::default().on_own_thread(py, move || {
        let mut flags: SimulateFlags = flags::parse(arguments)?;
        flags.reading.in_memory[0] = table;
        let context = Context::new(Format::Text, String::new(), crate::demo::registry());
        let warnings = RefCell::new(Vec::new());
        let keep = |label: &str, text: String| {
            let text = if label == "warning" { text } else { format!("{label}: {text}") };
            warnings.borrow_mut().push(text);
        };
        let ran = flags.simulate(&context, &keep)?;
        let trace = NativeTrace::recorded_at(&ran.interface, ran.trace);
        ran.error.map_or(Ok((trace, warnings.take())), Err)
    })
}

#[derive(clap::Args)]
struct ReadFlags {
    file: PathBuf,
    #[arg(long)]
    ignore: Vec<Pattern>,
    #[command(flatten)]
    reading: ReadingFlags,
}

#[pyfunction]
pub fn read(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<(NativeTrace, Warnings)> {
    Arc::<Run>::default().on_own_thread(py, move || {
        let flags: ReadFlags = flags::parse(arguments)?;
        let skip = |name: &str| flags.ignore.iter().any(|pattern| pattern.matches(name));
        let [reading, _] = flags.reading.for_each_file();
        let trace = Trace::read(&flags.file, &ReadOptions { skip: Some(&skip), ..reading })?;
        let warnings = trace.warnings().to_vec();
        Ok((NativeTrace(trace), warnings))
    })
}
