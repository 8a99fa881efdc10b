//! A matrix that holds its own times: `[t, y]`, or the same row by row, as the To File block writes it.

use super::source::{Clock, Data, Lane, Source};
use super::value::Array;
use super::walk::Walk;
use crate::formats::read_options::ReadOptions;
use crate::formats::recording::check_signal_count;
use crate::formats::table::time_name;
use crate::words::{self, quoted};

/// Makes signals of the longest matrices of a file that has no other. Those that are not used stay in
/// the walk.
pub fn adopt<'a>(walk: &mut Walk<'a>, options: &ReadOptions<'_>) -> Result<(), String> {
    let length = |array: &Array<'_>| array.sizes[0].max(array.sizes[1]);
    let longest = walk.matrices.iter().map(|(_, array)| length(array)).max();
    // Beside an object or a vector that is as long, a matrix is likelier to be a parameter, or to
    // have that vector as its time.
    let has_rival = walk.has_objects || longest <= Some(walk.longest_vector);
    if has_rival && options.time_column.is_none() && options.columns.is_empty() {
        return Ok(());
    }
    let mut refusal = None;
    for (name, array) in std::mem::take(&mut walk.matrices) {
        if Some(length(array)) == longest {
            match add(walk, &name, array, options) {
                Ok(()) => continue,
                Err(cause) => refusal = refusal.or(Some(cause)),
            }
        }
        walk.matrices.push((name, array));
    }
    match refusal {
        Some(cause) if walk.sources.is_empty() => Err(walk.remarks.explain(&cause)),
        _ => Ok(()),
    }
}

/// Adds the clock and the signals of a matrix, or else changes nothing.
fn add<'a>(
    walk: &mut Walk<'a>,
    name: &str,
    array: &'a Array<'a>,
    options: &ReadOptions<'_>,
) -> Result<(), String> {
    let time = time_position(options)?;
    let axis = time_axis(name, array, time)?;
    let width = array.sizes[1 - axis];
    let lane = |position: usize| Lane::along(array, axis, position * array.stride(1 - axis));
    let part = ["column", "row"][axis];
    if time >= width {
        return Err(format!("--time-column: {} has only {width} {part}s", quoted(name)));
    } else if ![0, width].contains(&options.columns.len()) {
        let given = options.columns.len();
        return Err(format!(
            "--columns has {given} names, but {} has {width} {part}s",
            quoted(name)
        ));
    }
    check_signal_count(walk.sources.len() + width)?;
    let unit = options.columns.get(time).and_then(|name| time_name::parse(name)?.1);
    let clock = Clock { name: name.to_owned(), lane: lane(time), unit };
    if !clock.lane.rises() {
        return Err(format!(
            "no vector is named as a time, and {part} {} of {} does not rise; name the time with --time-column",
            time + 1,
            quoted(name)
        ));
    }
    if options.columns.is_empty() && options.time_column.is_none() {
        let text =
            format!("the first {part} is taken as the time, and --columns names the {part}s");
        walk.remarks.add(&text, name);
    }
    for (number, position) in (1..).zip((0..width).filter(|&position| position != time)) {
        let name = match options.columns.get(position) {
            Some(given) => given.clone(),
            None if width == 2 => name.to_owned(),
            None => format!("{name}[{number}]"),
        };
        let data = Data::Lane(lane(position));
        walk.sources.push(Source {
            name,
            alternatives: Vec::new(),
            clock: walk.clocks.len(),
            data,
        });
    }
    walk.clocks.push(clock);
    Ok(())
}

/// Which column or row has the times, from 0.
fn time_position(options: &ReadOptions<'_>) -> Result<usize, String> {
    let names = &options.columns;
    let Some(given) = &options.time_column else {
        return Ok(time_name::surest(names).unwrap_or(0));
    };
    (names.iter().position(|name| name == given))
        .or_else(|| given.parse::<usize>().ok()?.checked_sub(1))
        .ok_or_else(|| {
            format!("--time-column: {}", words::unknown("vector or column", given, names))
        })
}

/// The axis along which time runs: the longer one. A few values along the shorter one may well rise
/// by chance, so the values decide only in a square matrix.
fn time_axis(name: &str, array: &Array<'_>, time: usize) -> Result<usize, String> {
    let rises = |axis: usize| {
        time < array.sizes[1 - axis]
            && Lane::along(array, axis, time * array.stride(1 - axis)).rises()
    };
    let rows = array.sizes[0];
    let columns = array.sizes[1];
    if rows != columns {
        Ok(usize::from(columns > rows))
    } else if rises(0) && rises(1) {
        Err(format!(
            "a row or a column of {} could be the time; save the time as a vector named `time`",
            quoted(name)
        ))
    } else {
        Ok(usize::from(rises(1)))
    }
}
