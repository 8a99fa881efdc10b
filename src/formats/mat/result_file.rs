//! Result files of Dymola and OpenModelica, which are MAT v4.
//!
//! In layout 1.0 the matrix `data` has a column for each row of `names`. In layout 1.1 `dataInfo`
//! gives each row of `name` a matrix `data_N` and a column of it, which is negative for a negated
//! alias. `data_1` holds the parameters. Every data matrix starts with a column of times.

use super::version_4::Matrix;
use crate::formats::read_options::{ReadOptions, check_size};
use crate::formats::recording::check_times;
use crate::trace::{Series, Trace, first_repeated};
use crate::words::quoted;

/// Whether a matrix of this name makes a file a result file.
pub fn is_mark(name: &[u8]) -> bool {
    matches!(name, b"Aclass" | b"dataInfo")
}

/// The row of the matrix `Aclass` that says whether the other matrices are transposed.
const STORAGE_ROW: usize = 3;

/// Where a variable's values are.
struct StoredVariable<'a> {
    name: String,
    data: Matrix<'a>,
    column: usize,
    /// −1 for a negated alias, and otherwise 1.
    sign: f64,
    is_parameter: bool,
}

struct ResultFile<'a> {
    matrices: Vec<Matrix<'a>>,
    is_transposed: bool,
}

/// Reads the variables of a result file as signals.
pub fn read(matrices: Vec<Matrix<'_>>, options: &ReadOptions<'_>) -> Result<Trace, String> {
    let mut results = ResultFile { matrices, is_transposed: false };
    let class = results.get("Aclass")?;
    results.is_transposed = class.rows > STORAGE_ROW && class.text(STORAGE_ROW) == "binTrans";
    let (data, variables) = if results.get("dataInfo").is_ok() {
        results.layout_1_1()?
    } else {
        results.layout_1_0()?
    };
    let times = times(&data)?;
    if let Some(name) = first_repeated(variables.iter().map(|variable| &variable.name)) {
        return Err(format!("two variables are named {}", quoted(name)));
    }
    let (skipped, wanted): (Vec<_>, Vec<_>) =
        variables.into_iter().partition(|variable| options.skips(&variable.name));
    let rows = wanted.iter().map(|variable| variable.data.rows).fold(times.len(), usize::max);
    check_size(rows, wanted.len())?;
    let series = wanted.into_iter().map(|variable| variable.series(times.len()));
    let series = series.collect::<Result<_, _>>()?;
    let mut trace = Trace::of_series(times, series, Vec::new());
    trace.metadata_mut().skipped = skipped.into_iter().map(|variable| variable.name).collect();
    Ok(trace)
}

/// The first column, which must be finite and in order.
fn times(data: &Matrix<'_>) -> Result<Vec<f64>, String> {
    let times: Vec<f64> = data.column(0).collect();
    if times.is_empty() {
        return Err("the MAT file has no rows; did the simulation finish?".into());
    }
    check_times(&times)?;
    Ok(times)
}

impl<'a> ResultFile<'a> {
    /// The matrix of this name, with a row for each name or time.
    fn get(&self, name: &str) -> Result<Matrix<'a>, String> {
        let matrix = self.matrices.iter().find(|matrix| matrix.name == name.as_bytes());
        let matrix = *matrix.ok_or_else(|| {
            format!("the MAT file has no matrix `{name}`, as a Dymola or OpenModelica result has")
        })?;
        if !matrix.is_full_and_real() {
            return Err(format!("the matrix `{name}` is complex or sparse"));
        }
        Ok(if self.is_transposed { matrix.transposed() } else { matrix })
    }

    /// The matrix that has the times, and the variables, of a file in layout 1.0.
    fn layout_1_0(&self) -> Result<(Matrix<'a>, Vec<StoredVariable<'a>>), String> {
        let names = self.get("names")?;
        let data = self.get("data")?;
        if names.rows != data.columns {
            return Err(format!("there are {} names for {} columns", names.rows, data.columns));
        }
        let variable = |column| StoredVariable {
            name: names.text(column),
            data,
            column,
            sign: 1.0,
            is_parameter: false,
        };
        Ok((data, (1..names.rows).map(variable).collect()))
    }

    /// The same for layout 1.1.
    fn layout_1_1(&self) -> Result<(Matrix<'a>, Vec<StoredVariable<'a>>), String> {
        let names = self.get("name")?;
        let info = self.get("dataInfo")?;
        let data = self.get("data_2")?;
        let parameters = self.get("data_1");
        if info.rows != names.rows || info.columns < 2 {
            return Err("the matrix `dataInfo` does not fit the matrix `name`".into());
        }
        let mut variables = Vec::new();
        for row in 0..names.rows {
            let name = names.text(row);
            // The N of `data_N`, and the column in it, counted from 1 and with the sign of the alias.
            let block = info.get(row, 0);
            let signed_column = info.get(row, 1);
            let data = match block {
                0.0 => continue,
                // Older files give the time a place in `data_2` like any variable.
                2.0 if row == 0 && signed_column == 1.0 => continue,
                1.0 => parameters.clone()?,
                2.0 => data,
                _ => {
                    let name = quoted(&name);
                    return Err(format!("{name} has times of its own, in `data_{block}`"));
                }
            };
            let column = (signed_column.abs() as usize).wrapping_sub(1);
            if column >= data.columns && data.rows > 0 {
                return Err(format!(
                    "`data_{block}` has no column {signed_column} for {}",
                    quoted(&name)
                ));
            }
            let sign = signed_column.signum();
            let is_parameter = block == 1.0;
            variables.push(StoredVariable { name, data, column, sign, is_parameter });
        }
        Ok((data, variables))
    }
}

impl StoredVariable<'_> {
    /// The variable's value in each row. A parameter must have one value throughout.
    fn series(self, rows: usize) -> Result<Series, String> {
        // The spare bits of a NaN are cleared, since a trace keeps text states in them.
        let signed = |value: f64| if value.is_nan() { f64::NAN } else { self.sign * value };
        let mut values: Vec<f64> = self.data.column(self.column).map(signed).collect();
        if self.is_parameter {
            // Adding 0 makes −0 and 0 the same.
            values.dedup_by_key(|value| (*value + 0.0).to_bits());
            let [value] = values[..] else {
                return Err(format!("the parameter {} has no single value", quoted(&self.name)));
            };
            values = vec![value; rows];
        }
        Ok(Series::real(self.name, values))
    }
}
