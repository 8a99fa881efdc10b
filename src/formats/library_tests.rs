//! Files that SciPy, openpyxl and asammdf write must read as those libraries read them.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;

use super::read_options::ReadOptions;
use super::testing::cell;
use crate::trace::Trace;

/// Formulas may be worked out in another order, so numbers agree only to this share.
const AGREEMENT: f64 = 1e-14;

/// What a library reads in a file.
#[derive(Deserialize)]
struct Expected {
    file: String,
    sheet: Option<String>,
    signals: BTreeMap<String, Signal>,
}

#[derive(Deserialize)]
struct Signal {
    unit: Option<String>,
    times: Vec<f64>,
    /// Numbers come as text too, since JSON has no NaN.
    values: Vec<String>,
}

/// How our reading of a file differs from the library's.
fn difference(folder: &Path, expected: Expected) -> Result<(), String> {
    let options = ReadOptions { sheet: expected.sheet, ..ReadOptions::default() };
    let trace = Trace::read(&folder.join(&expected.file), &options).map_err(|e| e.to_string())?;
    let mut names: Vec<&str> = trace.names().collect();
    names.sort_unstable();
    if !names.iter().eq(expected.signals.keys()) {
        return Err(format!("the signals are {names:?}, and not {:?}", expected.signals.keys()));
    }
    let is_near = |a: f64, b: f64| {
        a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() < AGREEMENT * b.abs()
    };
    for (signal, name) in trace.names().enumerate() {
        let Signal { unit, times, values } = &expected.signals[name];
        let rows = trace.times().iter().enumerate();
        let ours: Vec<_> =
            rows.filter_map(|(row, &time)| Some((time, cell(&trace, signal, row)?))).collect();
        if ours.len() != times.len() || trace.unit(signal) != unit.as_deref() {
            let own = trace.unit(signal);
            return Err(format!(
                "{name} has {} samples in {own:?}, and not {} in {unit:?}",
                ours.len(),
                times.len()
            ));
        }
        for (our, (&time, value)) in ours.iter().zip(times.iter().zip(values)) {
            let numbers = our.1.parse().ok().zip(value.parse().ok());
            if !is_near(our.0, time) || !numbers.map_or(our.1 == *value, |(a, b)| is_near(a, b)) {
                return Err(format!("{name} has {our:?}, and not {:?}", (time, value)));
            }
        }
    }
    Ok(())
}

/// Has a script write its files, and compares each with what the script then read in it.
fn check(script: &str, files: usize) {
    let folder = tempfile::tempdir().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/formats").join(script);
    let output =
        Command::new("python").arg("-B").arg(script).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let all: Vec<Expected> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(all.len(), files);
    for expected in all {
        let file = expected.file.clone();
        assert_eq!(difference(folder.path(), expected), Ok(()), "{file}");
    }
}

#[test]
#[ignore = "needs SciPy"]
fn mat_files_read_as_scipy_reads_them() {
    check("with_scipy.py", 10);
}

#[test]
#[ignore = "needs openpyxl"]
fn workbooks_read_as_openpyxl_reads_them() {
    check("with_openpyxl.py", 15);
}

#[test]
#[ignore = "needs asammdf"]
fn mdf_files_read_as_asammdf_reads_them() {
    check("with_asammdf.py", 8);
}
