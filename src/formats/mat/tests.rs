use std::path::Path;

use crate::error::Result;
use crate::formats::testing::{assert_reads_as, assert_survives_damage};
use crate::trace::Trace;

/// Writes a file of matrices, which are given row by row.
struct Writer {
    bytes: Vec<u8>,
    is_transposed: bool,
    is_big_endian: bool,
}

impl Writer {
    fn new(is_transposed: bool, is_big_endian: bool) -> Self {
        let mut writer = Self { bytes: Vec::new(), is_transposed: false, is_big_endian };
        let order = if is_transposed { "binTrans" } else { "binNormal" };
        writer.text("Aclass", &["Atrajectory", "1.1", "", order]);
        Self { is_transposed, ..writer }
    }

    fn put(&mut self, mut little_endian: Vec<u8>) {
        if self.is_big_endian {
            little_endian.reverse();
        }
        self.bytes.extend(little_endian);
    }

    fn matrix(&mut self, name: &str, code: usize, cells: Vec<Vec<Vec<u8>>>) {
        let flipped =
            (0..cells[0].len()).map(|at| cells.iter().map(|row| row[at].clone()).collect());
        let columns: Vec<Vec<_>> =
            if self.is_transposed { cells.clone() } else { flipped.collect() };
        let code = code + 1000 * usize::from(self.is_big_endian);
        for word in [code, columns[0].len(), columns.len(), 0, name.len() + 1] {
            self.put((word as u32).to_le_bytes().into());
        }
        self.bytes.extend(name.bytes().chain([0]));
        columns.into_iter().flatten().for_each(|cell| self.put(cell));
    }

    fn text(&mut self, name: &str, rows: &[&str]) {
        let row = |text: &&str| format!("{text:12}").bytes().map(|byte| vec![byte]).collect();
        self.matrix(name, 51, rows.iter().map(row).collect());
    }

    fn numbers<const N: usize>(&mut self, name: &str, code: usize, rows: &[[f64; N]]) {
        let cell = |value: f64| match code {
            0 => value.to_le_bytes().to_vec(),
            10 => (value as f32).to_le_bytes().to_vec(),
            _ => (value as i32).to_le_bytes().to_vec(),
        };
        self.matrix(name, code, rows.iter().map(|row| row.map(cell).into()).collect());
    }

    fn with_aliases(mut self, precision: usize) -> Vec<u8> {
        self.text("name", &["time", "x", "minus_x", "k", "minus_k"]);
        let info = [[0.0, 1.0], [2.0, 2.0], [2.0, -2.0], [1.0, 2.0], [1.0, -2.0]];
        self.numbers("dataInfo", 20, &info);
        self.numbers("data_1", precision, &[[0.0, 7.0], [1.0, 7.0]]);
        self.numbers("data_2", precision, &[[0.0, 1.5], [1.0, 2.5], [1.0, 3.5]]);
        self.bytes
    }
}

fn read(bytes: &[u8]) -> Result<Trace> {
    Trace::of_bytes(Path::new("r.mat"), bytes)
}

#[test]
fn aliases_and_parameters_are_signals_in_every_way_of_storing_them() {
    let expected = "time,x,minus_x,k,minus_k\n0,1.5,-1.5,7,-7\n1,2.5,-2.5,7,-7\n1,3.5,-3.5,7,-7";
    for (is_transposed, is_big_endian, precision) in
        [(true, false, 0), (true, false, 10), (false, false, 0), (true, true, 10)]
    {
        let bytes = Writer::new(is_transposed, is_big_endian).with_aliases(precision);
        assert_eq!(read(&bytes).unwrap(), read(expected.as_bytes()).unwrap());
    }
}

#[test]
fn the_older_layout_has_a_column_for_each_name() {
    let mut writer = Writer::new(false, false);
    writer.text("names", &["Time", "x"]);
    writer.numbers("data", 0, &[[0.0, 4.0], [2.0, 5.0]]);
    assert_eq!(read(&writer.bytes).unwrap(), read(b"time,x\n0,4\n2,5").unwrap());
}

#[test]
fn a_damaged_file_gives_an_error_or_a_sound_trace() {
    let bytes = Writer::new(true, false).with_aliases(10);
    for at in 0..bytes.len() {
        assert!(read(&bytes[..at]).is_err(), "cut at {at}");
    }
    assert_survives_damage(&bytes);
}

#[test]
fn a_file_that_is_no_result_is_read_by_its_variables() {
    let mut writer = Writer { bytes: Vec::new(), is_transposed: false, is_big_endian: true };
    writer.numbers("ans", 0, &[[0.0, 1.0, 2.0], [4.0, 6.0, 5.0]]);
    assert_reads_as(&read(&writer.bytes).unwrap(), "time,ans\n0,4\n1,6\n2,5");
    writer.numbers("t", 10, &[[7.0, 8.0, 9.0]]);
    assert_reads_as(&read(&writer.bytes).unwrap(), "time,ans[1],ans[2]\n7,0,4\n8,1,6\n9,2,5");
}
