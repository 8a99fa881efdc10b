//! What each column of a table is for.

use std::collections::HashSet;

use super::column::Column;
use super::date::{self, Stamp};
use super::layout::{Layout, Line};
use super::number;
use super::time_name::{self, Claim};
use crate::formats::trace_file::{Reading, Remark};
use crate::trace::TimeUnit;
use crate::words::{self, quoted};

pub enum Role {
    Time,
    /// The day, where the time column has only the time of day.
    Date,
    Action,
    Signal(Column),
    /// A signal that the user does not want.
    Skipped(String),
    /// Row numbers, or an index's start and increment.
    Unused,
    /// It must stay empty.
    Unnamed,
}

pub struct Header {
    pub roles: Vec<Role>,
    pub time: usize,
    pub unit: Option<TimeUnit>,
    /// The start and the increment, if the time column counts samples.
    pub scale: Option<(f64, f64)>,
}

impl Header {
    pub fn new(
        layout: &Layout,
        reading: &Reading<'_>,
        warnings: &mut Vec<Remark>,
    ) -> Result<Self, Remark> {
        let rows: Vec<&Line> = layout.rows().collect();
        let (line, names) = match layout.header() {
            Some(header) => (header.number, &header.cells),
            None if reading.columns.len() > 1 => (rows[0].number, &reading.columns),
            None => {
                let cause = "the first row must name the columns, as in `time,y`; or name them with --columns";
                return Err(Remark::at(rows[0].number, cause));
            }
        };
        let mut warn = |text: String| warnings.push(Remark::at(line, text));
        let time = match &reading.time_column {
            Some(given) => given_time(names, given),
            None => find_time(names, &rows, &mut warn),
        };
        let time = time.map_err(|cause| Remark::at(line, cause))?;
        let (date, action) = (find_date(names, time, rows[0]), find_action(names, &rows));
        let scale = find_scale(layout, names, time, &rows);
        let mut seen = HashSet::new();
        let mut roles = Vec::new();
        for (column, name) in names.iter().enumerate() {
            roles.push(match name.as_str() {
                _ if !name.is_empty() && !seen.insert(name) && !reading.skips(name) => {
                    return Err(Remark::at(
                        line,
                        format!("two columns are named {}", quoted(name)),
                    ));
                }
                _ if column == time => Role::Time,
                _ if Some(column) == date => Role::Date,
                _ if scale.is_some() && (is_start(name) || is_increment(name)) => Role::Unused,
                "" if column == 0 && counts_rows(&rows) => {
                    warn(
                        "the first column has no name and numbers the rows; it is left out".into(),
                    );
                    Role::Unused
                }
                "" => Role::Unnamed,
                _ if Some(column) == action => Role::Action,
                _ if reading.skips(name) => Role::Skipped(name.clone()),
                _ => {
                    let is_text = reading.text.iter().any(|pattern| pattern.matches(name));
                    Role::Signal(Column::new(name.clone(), is_text))
                }
            });
        }
        let unit = time_name::parse(&names[time]).and_then(|(_, unit)| unit);
        let unit = unit
            .or_else(|| layout.below_header().find_map(|line| TimeUnit::named(line.cell(time))));
        Ok(Self { roles, time, unit, scale })
    }
}

fn given_time(names: &[String], given: &str) -> Result<usize, String> {
    let position = given.parse::<usize>().ok().filter(|place| (1..=names.len()).contains(place));
    (names.iter().position(|name| name == given))
        .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(given)))
        .or(position.map(|position| position - 1))
        .ok_or_else(|| format!("--time-column: {}", words::unknown("column", given, names)))
}

/// The column with the best claim by its name, or else the first.
fn find_time(
    names: &[String],
    rows: &[&Line],
    warn: &mut impl FnMut(String),
) -> Result<usize, String> {
    let claims = names.iter().enumerate();
    let claims = claims.filter_map(|(column, name)| Some((time_name::parse(name)?.0, column)));
    let mut claims: Vec<(Claim, usize)> = claims.collect();
    claims.sort_unstable();
    let rises = |column: usize| {
        let values = rows.iter().map(|row| number::any(row.cell(column)));
        values.clone().all(|value| value.is_some()) && values.is_sorted()
    };
    let either = |a: usize, b: usize| {
        let (a, b) = (quoted(&names[a]), quoted(&names[b]));
        Err(format!("{a} or {b} could be the time; say which with --time-column"))
    };
    let has_dates = Stamp::parse(rows[0].cell(0)).is_some();
    match claims[..] {
        [(_, 0), ..] => Ok(0),
        [(Claim::CapitalT, column), ..] if rises(column) && !has_dates => {
            if rises(0) {
                either(0, column)
            } else {
                Ok(column)
            }
        }
        [] | [(Claim::CapitalT, _), ..] => {
            if !time_name::is_index(&names[0]) && !has_dates {
                let first = quoted(&names[0]);
                warn(format!("{first} is taken as the time; --time-column names another column"));
            }
            Ok(0)
        }
        [(claim, a), (rival, b), ..] if claim == rival => either(a, b),
        [(_, column), ..] => Ok(column),
    }
}

fn find_date(names: &[String], time: usize, row: &Line) -> Option<usize> {
    let joined = |column: usize| format!("{} {}", row.cell(column), row.cell(time));
    let is_named = |name| time_name::parse(name).is_some_and(|(claim, _)| claim == Claim::Date);
    let has_clock = date::time_of_day(row.cell(time)).is_some() || row.cell(time).contains(':');
    (0..names.len()).filter(|_| has_clock).find(|&column| {
        column != time && is_named(&names[column]) && Stamp::parse(&joined(column)).is_some()
    })
}

/// A column of numbers is a signal, even if it is called `action`.
fn find_action(names: &[String], rows: &[&Line]) -> Option<usize> {
    let cells = |column: usize| {
        rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    };
    let is_signal =
        |column: usize| cells(column).next().is_some() && cells(column).all(number::is_number);
    let named = |is_name: fn(&str) -> bool| {
        (0..names.len()).find(|&at| is_name(&names[at]) && !is_signal(at))
    };
    named(|name| name == "action").or_else(|| named(|name| name.eq_ignore_ascii_case("action")))
}

fn counts_rows(rows: &[&Line]) -> bool {
    rows.iter().all(|row| row.cell(0).parse::<u64>().is_ok())
}

fn is_start(name: &str) -> bool {
    is_key(name, &["start", "start time", "x0", "t0"])
}

fn is_increment(name: &str) -> bool {
    is_key(name, &["increment", "sample interval", "delta_x", "dt", "tinc"])
}

fn is_key(name: &str, keys: &[&str]) -> bool {
    keys.iter().any(|key| key.eq_ignore_ascii_case(name.trim_end_matches(':')))
}

/// Oscilloscopes count samples, and give the start and the increment once: in columns of their own,
/// or above the table.
fn find_scale(
    layout: &Layout,
    names: &[String],
    time: usize,
    rows: &[&Line],
) -> Option<(f64, f64)> {
    let setting = |is_named: fn(&str) -> bool| {
        let cell = match names.iter().position(|name| is_named(name)) {
            Some(column) if rows[1..].iter().any(|row| !row.cell(column).is_empty()) => None,
            Some(column) => {
                let lines = layout.below_header().chain([rows[0]]);
                lines.map(|line| line.cell(column)).find(|cell| !cell.is_empty())
            }
            None => {
                let line = layout.preamble().iter().find(|line| is_named(line.cell(0)));
                line.map(|line| line.cell(1))
            }
        };
        number::any(cell?).filter(|value| value.is_finite())
    };
    let counts = rows.iter().map(|row| row.cell(time).parse::<i32>().ok().map(i64::from));
    let counts: Vec<i64> = counts.collect::<Option<_>>()?;
    let is_index =
        time_name::is_index(&names[time]) && counts.windows(2).all(|pair| pair[1] == pair[0] + 1);
    Some((setting(is_start)?, setting(is_increment).filter(|&step| step > 0.0 && is_index)?))
}
