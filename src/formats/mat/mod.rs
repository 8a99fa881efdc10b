//! Result files of Dymola and OpenModelica, which are MAT v4.
//!
//! In layout 1.0 the matrix `data` has a column for each row of `names`. In layout 1.1 `dataInfo`
//! gives each row of `name` a matrix `data_N` and a column of it, which is negative for a negated
//! alias. `data_1` holds the parameters. Every data matrix starts with a column of times.

mod matrix;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use matrix::{Header, Matrix};

use super::trace_file::{Reading, check_size};
use crate::trace::{Series, Trace};
use crate::words::{exact, quoted};

pub fn starts(bytes: &[u8]) -> bool {
    Header::parse(bytes).is_some()
}

/// Where a variable's values are.
struct Variable<'a> {
    name: String,
    data: Matrix<'a>,
    column: usize,
    sign: f64,
    is_parameter: bool,
}

struct Results<'a> {
    matrices: Vec<Matrix<'a>>,
    is_transposed: bool,
}

pub fn read(bytes: &[u8], reading: &Reading<'_>) -> Result<Trace, String> {
    let mut results = Results { matrices: matrix::parse(bytes)?, is_transposed: false };
    let class = results.get("Aclass")?;
    results.is_transposed = class.rows > 3 && class.text(3) == "binTrans";
    let (data, variables) =
        if results.get("dataInfo").is_ok() { results.indexed()? } else { results.plain()? };
    let times = times(&data)?;
    let mut names = HashSet::new();
    if let Some(twice) = variables.iter().find(|variable| !names.insert(&variable.name)) {
        return Err(format!("two variables are named {}", quoted(&twice.name)));
    }
    let (skipped, wanted): (Vec<_>, Vec<_>) =
        variables.into_iter().partition(|variable| reading.skips(&variable.name));
    let rows = wanted.iter().map(|variable| variable.data.rows).fold(times.len(), usize::max);
    check_size(rows, wanted.len())?;
    let series = wanted.into_iter().map(|variable| variable.series(times.len()));
    let series = series.collect::<Result<_, _>>()?;
    let mut trace = Trace::of_series(times, series, Vec::new());
    trace.metadata_mut().skipped = skipped.into_iter().map(|variable| variable.name).collect();
    Ok(trace)
}

fn times(data: &Matrix<'_>) -> Result<Vec<f64>, String> {
    let times: Vec<f64> = data.column(0).collect();
    if times.is_empty() {
        Err("the MAT file has no rows; did the simulation finish?".into())
    } else if let Some(row) = times.iter().position(|time| !time.is_finite()) {
        Err(format!("the time of row {} is {}", row + 1, times[row]))
    } else if let Some(row) = times.windows(2).position(|pair| pair[1] < pair[0]) {
        let (from, to) = (exact(times[row]), exact(times[row + 1]));
        Err(format!("at row {} time runs backwards, from {from} to {to}", row + 2))
    } else {
        Ok(times)
    }
}

impl<'a> Results<'a> {
    fn get(&self, name: &str) -> Result<Matrix<'a>, String> {
        let matrix = self.matrices.iter().find(|matrix| matrix.name == name.as_bytes());
        let matrix = *matrix.ok_or_else(|| {
            format!("the MAT file has no matrix `{name}`, as a Dymola or OpenModelica result has")
        })?;
        Ok(if self.is_transposed { matrix.transposed() } else { matrix })
    }

    /// Layout 1.0: the matrix that has the times, and the variables.
    fn plain(&self) -> Result<(Matrix<'a>, Vec<Variable<'a>>), String> {
        let (names, data) = (self.get("names")?, self.get("data")?);
        if names.rows != data.columns {
            return Err(format!("there are {} names for {} columns", names.rows, data.columns));
        }
        let variable = |column| Variable {
            name: names.text(column),
            data,
            column,
            sign: 1.0,
            is_parameter: false,
        };
        Ok((data, (1..names.rows).map(variable).collect()))
    }

    /// Layout 1.1.
    fn indexed(&self) -> Result<(Matrix<'a>, Vec<Variable<'a>>), String> {
        let (names, info, data) = (self.get("name")?, self.get("dataInfo")?, self.get("data_2")?);
        let parameters = self.get("data_1");
        if info.rows != names.rows || info.columns < 2 {
            return Err("the matrix `dataInfo` does not fit the matrix `name`".into());
        }
        let mut variables = Vec::new();
        for row in 0..names.rows {
            let (name, block, place) = (names.text(row), info.get(row, 0), info.get(row, 1));
            let data = match block {
                0.0 => continue,
                // Older files give the time a place in `data_2` like any variable.
                2.0 if row == 0 && place == 1.0 => continue,
                1.0 => parameters.clone()?,
                2.0 => data,
                _ => {
                    let name = quoted(&name);
                    return Err(format!("{name} has times of its own, in `data_{block}`"));
                }
            };
            let column = (place.abs() as usize).wrapping_sub(1);
            if column >= data.columns && data.rows > 0 {
                return Err(format!("`data_{block}` has no column {place} for {}", quoted(&name)));
            }
            let (sign, is_parameter) = (place.signum(), block == 1.0);
            variables.push(Variable { name, data, column, sign, is_parameter });
        }
        Ok((data, variables))
    }
}

impl Variable<'_> {
    fn series(self, rows: usize) -> Result<Series, String> {
        let plain = |value: f64| if value.is_nan() { f64::NAN } else { self.sign * value };
        let mut values: Vec<f64> = self.data.column(self.column).map(plain).collect();
        if self.is_parameter {
            values.dedup_by_key(|value| (*value + 0.0).to_bits());
            let [value] = values[..] else {
                return Err(format!("the parameter {} has no single value", quoted(&self.name)));
            };
            values = vec![value; rows];
        }
        Ok(Series::real(self.name, values))
    }
}
