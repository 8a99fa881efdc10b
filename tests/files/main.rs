//! Reading users' files, comparing them, and the reports.

mod benchmarks;
mod browser;
mod cases;
mod formats;
mod pitfalls;
mod reading;
mod real_data;
mod reports;
#[path = "../cli/sandbox.rs"]
mod sandbox;
mod suites;

use sandbox::{Ran, Sandbox};

const EXACT: &str = "--tau 0 --epsilon 0";

fn two_files(reference: impl AsRef<[u8]>, test: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", reference).write("b.csv", test);
    sandbox
}

fn compare(reference: impl AsRef<[u8]>, test: impl AsRef<[u8]>, flags: &str) -> Ran {
    two_files(reference, test).run(&format!("compare a.csv b.csv {flags}"))
}

/// A file with the column `y`.
fn table(rows: u32, row: impl Fn(f64) -> (f64, f64)) -> String {
    let rows = (0..rows).map(f64::from).map(row).map(|(time, y)| format!("{time},{y}\n"));
    rows.fold("time,y\n".to_owned(), |text, row| text + &row)
}
