//! Works out from the header what each column of a table is for.

use std::collections::HashSet;

use super::column::Column;
use super::date::{self, Timestamp};
use super::layout::{Layout, Line};
use super::number;
use super::time_name::{self, Rank};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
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
    /// A column without a name, which must stay empty.
    Unnamed,
}

pub struct Header {
    pub roles: Vec<Role>,
    /// The column of the time.
    pub time: usize,
    pub unit: Option<TimeUnit>,
    /// The start and the increment, if the time column counts samples.
    pub scale: Option<(f64, f64)>,
}

impl Header {
    /// Gives each column its role, by its name and its first rows.
    pub fn new(
        layout: &Layout,
        options: &ReadOptions<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let rows: Vec<&Line> = layout.rows().collect();
        let (line, names) = match layout.header() {
            Some(header) => (header.number, &header.cells),
            None if options.columns.len() > 1 => (rows[0].number, &options.columns),
            None => {
                let cause = "the first row must name the columns, as in `time,y`; or name them with --columns";
                return Err(Diagnostic::at(rows[0].number, cause));
            }
        };
        let mut warn = |text: String| warnings.push(Diagnostic::at(line, text));
        let time = match &options.time_column {
            Some(given) => given_time(names, given),
            None => find_time(names, &rows, &mut warn),
        };
        let time = time.map_err(|cause| Diagnostic::at(line, cause))?;
        let scale = find_scale(layout, names, time, &rows);
        let mut roles =
            roles_by_name(names, options).map_err(|cause| Diagnostic::at(line, cause))?;
        // Where two of these apply to one column, the later one wins.
        if let Some(action) = find_action(names, &rows) {
            roles[action] = Role::Action;
        }
        let date = find_date(names, time, rows[0]);
        if names[0].is_empty() && time != 0 && counts_rows(&rows) {
            warn("the first column has no name and numbers the rows; it is left out".into());
            roles[0] = Role::Unused;
        }
        for (role, name) in roles.iter_mut().zip(names) {
            if scale.is_some() && (is_start(name) || is_increment(name)) {
                *role = Role::Unused;
            }
        }
        if let Some(date) = date {
            roles[date] = Role::Date;
        }
        roles[time] = Role::Time;
        let unit = time_name::parse(&names[time]).and_then(|(_, unit)| unit);
        let unit = unit
            .or_else(|| layout.below_header().find_map(|line| TimeUnit::named(line.cell(time))));
        Ok(Self { roles, time, unit, scale })
    }
}

/// The role that each column has unless it turns out to be special. Refuses a repeated name.
fn roles_by_name(names: &[String], options: &ReadOptions<'_>) -> Result<Vec<Role>, String> {
    let mut seen = HashSet::new();
    let roles = names.iter().map(|name| {
        if name.is_empty() {
            Ok(Role::Unnamed)
        } else if options.skips(name) {
            Ok(Role::Skipped(name.clone()))
        } else if !seen.insert(name) {
            Err(format!("two columns are named {}", quoted(name)))
        } else if options.text.iter().any(|pattern| pattern.matches(name)) {
            Ok(Role::Signal(Column::of_text(name.clone())))
        } else {
            Ok(Role::Signal(Column::new(name.clone())))
        }
    });
    roles.collect()
}

/// The column that the user named, exactly or in another letter case, or else by its position.
fn given_time(names: &[String], given: &str) -> Result<usize, String> {
    let position =
        given.parse::<usize>().ok().filter(|position| (1..=names.len()).contains(position));
    (names.iter().position(|name| name == given))
        .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(given)))
        .or(position.map(|position| position - 1))
        .ok_or_else(|| format!("--time-column: {}", words::unknown("column", given, names)))
}

/// The column whose name is most surely that of a time, or else the first. Refuses a tie.
fn find_time(
    names: &[String],
    rows: &[&Line],
    warn: &mut impl FnMut(String),
) -> Result<usize, String> {
    let ranks = names.iter().enumerate();
    let ranks = ranks.filter_map(|(column, name)| Some((time_name::parse(name)?.0, column)));
    let mut ranks: Vec<(Rank, usize)> = ranks.collect();
    ranks.sort_unstable();
    let rises = |column: usize| {
        let values = rows.iter().map(|row| number::any(row.cell(column)));
        values.clone().all(|value| value.is_some()) && values.is_sorted()
    };
    let either = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|column| quoted(&names[column]));
        Err(format!("{a} or {b} could be the time; say which with --time-column"))
    };
    let has_dates = Timestamp::parse(rows[0].cell(0)).is_some();
    match ranks[..] {
        [(_, 0), ..] => Ok(0),
        [(Rank::CapitalT, column), ..] if rises(column) && !has_dates => {
            if rises(0) {
                either(0, column)
            } else {
                Ok(column)
            }
        }
        [] | [(Rank::CapitalT, _), ..] => {
            if !time_name::is_index(&names[0]) && !has_dates {
                let first = quoted(&names[0]);
                warn(format!("{first} is taken as the time; --time-column names another column"));
            }
            Ok(0)
        }
        [(rank, a), (rival, b), ..] if rank == rival => either(a, b),
        [(_, column), ..] => Ok(column),
    }
}

/// The column that has the day, if the time column has only the time of day.
fn find_date(names: &[String], time: usize, row: &Line) -> Option<usize> {
    let joined = |column: usize| format!("{} {}", row.cell(column), row.cell(time));
    let is_named = |name| time_name::parse(name).is_some_and(|(rank, _)| rank == Rank::Date);
    let has_clock = date::time_of_day(row.cell(time)).is_some() || row.cell(time).contains(':');
    (0..names.len()).filter(|_| has_clock).find(|&column| {
        column != time && is_named(&names[column]) && Timestamp::parse(&joined(column)).is_some()
    })
}

/// The column of actions. One that holds numbers is a signal, even if it is called `action`.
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

/// Whether the first column could be row numbers.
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

/// The start and the increment, if the time column counts samples. Oscilloscopes give the two once:
/// in columns of their own, or above the table.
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
    let start = setting(is_start)?;
    let increment = setting(is_increment)?;
    (is_index && increment > 0.0).then_some((start, increment))
}
