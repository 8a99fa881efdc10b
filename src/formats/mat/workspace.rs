//! A trace from the variables that MATLAB, Simulink, Octave or SciPy saved.

use super::source::{Data, Lane};
use super::timed_matrix;
use super::value::{Array, Fields};
use super::walk::{NO_TIME, Walk};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::formats::recording::{
    Recording, Remarks, Sample, Samples, check_signal_count, element_name, tell_apart,
};
use crate::trace::{Kind, Series, Trace};
use crate::words::quoted;

/// One signal, before its values are decoded.
enum Column<'a> {
    Numbers(Lane<'a>),
    Texts(&'a [&'a str]),
}

pub fn read(
    variables: &Fields<'_>,
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, String> {
    let Walk { clocks, sources, mut remarks, .. } = find_signals(variables, options)?;
    let mut names: Vec<String> = sources.iter().map(|source| source.name.clone()).collect();
    tell_apart(&mut names, &|source| sources[source].alternatives.clone(), &mut remarks);
    let mut recording = Recording::default();
    recording.remarks = remarks;

    let mut wanted: Vec<Vec<(String, Column<'_>)>> = clocks.iter().map(|_| Vec::new()).collect();
    let mut count = 0;
    for (source, name) in sources.iter().zip(names) {
        count += match source.data {
            Data::Array(array, axis) => array.numbers.len() / array.sizes[axis],
            Data::Lane(_) | Data::Texts(_) => 1,
        };
        check_signal_count(count)?;
        let columns = match &source.data {
            Data::Array(array, axis) => elements(&name, array, *axis),
            Data::Lane(lane) => vec![(name, Column::Numbers(*lane))],
            Data::Texts(texts) => vec![(name, Column::Texts(texts))],
        };
        for (name, column) in columns {
            if options.skips(&name) {
                recording.skipped.push(name);
            } else {
                wanted[source.clock].push((name, column));
            }
        }
    }

    // A trace has rows even if none of its signals is wanted.
    let stand_in = wanted.iter().all(Vec::is_empty).then(|| sources[0].clock);
    for (index, (clock, columns)) in clocks.iter().zip(wanted).enumerate() {
        if columns.is_empty() && stand_in != Some(index) {
            continue;
        }
        recording.make_room(clock.lane.length, columns.len())?;
        let times = clock.times()?;
        let mut series = Vec::new();
        for (name, column) in columns {
            let samples = Samples::new(name, times.len(), options)?;
            series.push(column.decode(samples, &mut recording.remarks)?);
        }
        recording.add(times, clock.unit, series)?;
    }
    recording.finish(warnings)
}

/// A walk over the variables that has found at least one signal.
fn find_signals<'a>(
    variables: &'a Fields<'a>,
    options: &'a ReadOptions<'a>,
) -> Result<Walk<'a>, String> {
    let mut walk = Walk::over(variables, options)?;
    let has_time_vector = !walk.sources.is_empty();
    if !has_time_vector {
        timed_matrix::adopt(&mut walk, options)?;
    }
    for (name, _) in &walk.matrices {
        walk.remarks.add(NO_TIME, name);
    }
    let mut is_used = vec![false; walk.clocks.len()];
    walk.sources.iter().for_each(|source| is_used[source.clock] = true);
    for (clock, _) in walk.clocks.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        walk.remarks.add("time vectors without a signal are left out", &clock.name);
    }
    let is_matrix = !has_time_vector && !walk.sources.is_empty();
    let refusal = match &options.time_column {
        Some(given) if !walk.has_given_time && !is_matrix => {
            format!("--time-column: the MAT file has no vector {}", quoted(given))
        }
        _ if walk.clocks.is_empty() => {
            "the MAT file has no vector named `time`, `t` or `tout`; --time-column names another"
                .into()
        }
        _ if walk.sources.is_empty() => "the MAT file has no signal beside its time".into(),
        _ => return Ok(walk),
    };
    Err(walk.remarks.explain(&refusal))
}

/// A signal for each element of an array in which time runs along `time_axis`. Dimensions of size 1
/// get no index, so that a vector's elements are `y[1]`, `y[2]` whether it is a row or a column.
fn elements<'a>(name: &str, array: &'a Array<'a>, time_axis: usize) -> Vec<(String, Column<'a>)> {
    let axes = (0..array.sizes.len()).filter(|&axis| axis != time_axis && array.sizes[axis] > 1);
    let axes: Vec<usize> = axes.collect();
    let sizes: Vec<usize> = axes.iter().map(|&axis| array.sizes[axis]).collect();
    let columns = (0..sizes.iter().product()).map(|element| {
        let (name, indices) = element_name(name, &sizes, element);
        let start = axes.iter().zip(indices).map(|(&axis, index)| index * array.stride(axis)).sum();
        (name, Column::Numbers(Lane::along(array, time_axis, start)))
    });
    columns.collect()
}

impl Column<'_> {
    fn decode(self, mut samples: Samples, remarks: &mut Remarks) -> Result<Series, String> {
        let kind = match self {
            Self::Numbers(lane) if lane.array.kind == Kind::Boolean => {
                let truth = |value: f64| Sample::Whole((value != 0.0).into());
                lane.numbers().try_for_each(|value| samples.push(truth(value)))?;
                Kind::Boolean
            }
            Self::Numbers(lane) => {
                lane.samples().try_for_each(|sample| samples.push(sample))?;
                lane.array.kind
            }
            Self::Texts(texts) => {
                texts.iter().try_for_each(|text| samples.push(Sample::Text(text)))?;
                Kind::Integer
            }
        };
        Ok(samples.finish(kind, None, remarks))
    }
}
