//! Puts groups with times of their own on common rows.

use crate::formats::budget::{out_of_memory, with_room};
use crate::formats::read_options::check_size;
use crate::trace::{NOT_SAMPLED, Series};

/// Signals that were sampled together.
pub struct Group {
    /// Finite and in order.
    pub times: Vec<f64>,
    pub series: Vec<Series>,
}

/// A row for each time of any group. A signal is not sampled in the rows that its group lacks, like a
/// column with empty cells.
pub fn merge(groups: Vec<Group>) -> Result<(Vec<f64>, Vec<Series>), String> {
    let times = common_times(&groups)?;
    check_size(times.len(), groups.iter().map(|group| group.series.len()).sum())?;
    let mut all = Vec::new();
    for group in groups {
        for mut series in group.series {
            if group.times.len() < times.len() {
                series.values = spread(&series.values, &group.times, &times)?;
            }
            if series.values.iter().any(|value| value.to_bits() == NOT_SAMPLED.to_bits()) {
                series.fill_in(&times);
            }
            all.push(series);
        }
    }
    Ok((times, all))
}

/// The times of all groups, in order. Each is there as often as in the group that repeats it most.
fn common_times(groups: &[Group]) -> Result<Vec<f64>, String> {
    match groups {
        [] => Ok(Vec::new()),
        [only] => union(&only.times, &[]),
        // Halving keeps the work near linear with thousands of groups.
        _ => {
            let (first, second) = groups.split_at(groups.len() / 2);
            union(&common_times(first)?, &common_times(second)?)
        }
    }
}

fn union(mut first: &[f64], mut second: &[f64]) -> Result<Vec<f64>, String> {
    let mut times = Vec::new();
    times.try_reserve(first.len() + second.len()).map_err(|_| out_of_memory())?;
    while let ([a, ..], [b, ..]) = (first, second) {
        times.push(a.min(*b));
        first = &first[usize::from(a <= b)..];
        second = &second[usize::from(b <= a)..];
    }
    times.extend_from_slice(first);
    times.extend_from_slice(second);
    times.shrink_to_fit();
    Ok(times)
}

/// The values at `own` times, moved to their rows among `all` times.
fn spread(values: &[f64], own: &[f64], all: &[f64]) -> Result<Vec<f64>, String> {
    let mut spread = with_room(all.len())?;
    let mut next = 0;
    for time in all {
        let is_sampled = own.get(next) == Some(time);
        spread.push(if is_sampled { values[next] } else { NOT_SAMPLED });
        next += usize::from(is_sampled);
    }
    Ok(spread)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_keeps_both_its_rows_and_no_sample_is_lost() {
        let group = |times: &[f64], values: &[f64]| Group {
            times: times.into(),
            series: vec![Series::real("y", values.into())],
        };
        let (times, series) = merge(vec![
            group(&[0.0, 1.0, 1.0, 4.0], &[0.0, 1.0, 5.0, 8.0]),
            group(&[0.0, 1.0, 4.0], &[7.0, 6.0, 0.0]),
            group(&[0.0, 2.0, 4.0], &[0.0, 2.0, 2.0]),
        ])
        .unwrap();
        assert_eq!(times, [0.0, 1.0, 1.0, 2.0, 4.0]);
        assert_eq!(series[0].values, [0.0, 1.0, 5.0, 6.0, 8.0]);
        assert_eq!(series[1].values, [7.0, 6.0, 6.0, 4.0, 0.0]);
        assert_eq!(series[2].values, [0.0, 1.0, 1.0, 2.0, 2.0]);
        assert_eq!(series[2].sampled, Some(vec![true, false, false, true, true]));
    }
}
