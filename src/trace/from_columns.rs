//! Builds a trace from a user's columns of numbers.

use super::action::{Action, Origin};
use super::trace_type::Trace;
use super::variable::Output;
use crate::error::{Error, Result};
use crate::words::{count, exact, quoted};

impl Trace {
    /// A trace with one row for each time, and a real signal for each named column. The vectors are
    /// moved in, not copied.
    ///
    /// Two rows with one time are the two sides of a jump.
    ///
    /// ```
    /// let times = vec![0.0, 1.0, 1.0, 2.0];
    /// let trace = hyconform::Trace::from_columns(times, [("level", vec![0.0, 5.0, 0.0, 5.0])])?
    ///     .with_actions([(2, "emptied")])?;
    /// assert_eq!(trace.actions().collect::<Vec<_>>(), [(1.0, "emptied")]);
    /// # Ok::<(), hyconform::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no row, a time is not finite or is before the previous one, a column does not have
    /// a value for each time, or a name is empty, repeated, `time` or `action`.
    pub fn from_columns<N: Into<String>>(
        times: Vec<f64>,
        columns: impl IntoIterator<Item = (N, Vec<f64>)>,
    ) -> Result<Self> {
        check_times(&times).map_err(Error::input)?;
        let (signals, columns): (Vec<Output>, Vec<Vec<f64>>) =
            columns.into_iter().map(|(name, values)| (Output::real(name), values)).unzip();
        Output::check_all(&signals).map_err(Error::input)?;
        for (signal, values) in signals.iter().zip(&columns) {
            if values.len() != times.len() {
                return Err(Error::input(format!(
                    "the signal {} has {} for {}",
                    quoted(&signal.name),
                    count(values.len(), "value"),
                    count(times.len(), "time"),
                )));
            }
        }
        Ok(Self { times, columns, ..Self::new(signals.into()) })
    }

    /// Adds output actions, each with its row counted from 0. That row holds the values just after
    /// the action.
    ///
    /// # Errors
    /// If a row does not exist, or a name is empty. And if a row would have two actions: repeat the
    /// row instead, so that the actions have an order.
    pub fn with_actions<N: AsRef<str>>(
        mut self,
        actions: impl IntoIterator<Item = (usize, N)>,
    ) -> Result<Self> {
        for (row, name) in actions {
            let name = name.as_ref();
            Action::check_name(name).map_err(Error::input)?;
            if row >= self.times.len() {
                return Err(Error::input(format!(
                    "the action {} is in row {row}, but the trace has {}, counted from 0",
                    quoted(name),
                    count(self.times.len(), "row"),
                )));
            }
            self.actions.push(Action { row, name: name.into(), origin: Origin::System });
        }
        self.actions.sort_by_key(|action| action.row);
        if let Some([first, second]) = self.actions.array_windows().find(|[a, b]| a.row == b.row) {
            return Err(Error::input(format!(
                "row {} has two actions, {} and {}; repeat the row for the second",
                first.row,
                quoted(&first.name),
                quoted(&second.name),
            )));
        }
        Ok(self)
    }
}

fn check_times(times: &[f64]) -> Result<(), String> {
    let (Some(first), Some(last)) = (times.first(), times.last()) else {
        return Err("a trace needs at least one row".into());
    };
    let mut previous = f64::NEG_INFINITY;
    for (row, &time) in times.iter().enumerate() {
        if !time.is_finite() {
            return Err(format!("row {row}: the time is {}", exact(time)));
        }
        if time < previous {
            let previous = exact(previous);
            return Err(format!(
                "row {row}: the time goes back from {previous} to {}",
                exact(time)
            ));
        }
        previous = time;
    }
    if !(last - first).is_finite() {
        return Err("the times are too far apart to compute with".into());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_moved_in_and_actions_are_put_in_order() {
        let values = vec![1.0, 2.0, 3.0];
        let address = values.as_ptr();
        let trace = Trace::from_columns(vec![0.0, 1.0, 1.0], [("y", values)]).unwrap();
        let trace = trace.with_actions([(2, "b"), (0, "a")]).unwrap();
        assert_eq!(trace.signal("y").unwrap().as_ptr(), address);
        assert_eq!(trace.actions().collect::<Vec<_>>(), [(0.0, "a"), (1.0, "b")]);
    }

    #[test]
    fn mistakes_are_named() {
        let build = |times: &[f64], names: &[&str]| {
            Trace::from_columns(times.to_vec(), names.iter().map(|&name| (name, vec![0.0; 2])))
        };
        let good = || build(&[0.0, 1.0], &["y"]).unwrap();
        let cases = [
            (build(&[], &[]), "at least one row"),
            (build(&[0.0], &["y"]), "the signal `y` has 2 values for 1 time"),
            (build(&[1.0, 0.0], &["y"]), "row 1: the time goes back from 1 to 0"),
            (build(&[0.0, f64::NAN], &["y"]), "row 1: the time is NaN"),
            (build(&[f64::MIN, f64::MAX], &["y"]), "too far apart"),
            (build(&[0.0, 1.0], &["y", "y"]), "`y` is listed twice"),
            (good().with_actions([(2, "a")]), "is in row 2, but the trace has 2 rows"),
            (good().with_actions([(1, "a"), (1, "b")]), "row 1 has two actions"),
            (good().with_actions([(1, "")]), "may not be empty"),
        ];
        for (trace, expected) in cases {
            let message = trace.unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
