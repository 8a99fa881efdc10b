//! Works out from the header what each column of a table is for.

use std::collections::HashSet;

use super::column::Column;
use super::date::{self, Timestamp};
use super::layout::Layout;
use super::line::Line;
use super::sampling::Sampling;
use super::side_settings::SideSettings;
use super::time_name::{self, Rank, without_copy_number};
use super::time_source::{Columns, TimeSource};
use super::yearless::Yearless;
use super::{number, right_settings, setting, signal_unit};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::trace::TimeUnit;
use crate::words::quoted;

pub enum Role {
    Time,
    /// The time once more, for the signals that follow it.
    RepeatedTime,
    /// The day, where the time column has only the time of day.
    Date,
    Action,
    Signal(Column),
    /// A signal that the user does not want.
    Skipped(String),
    /// Row numbers, or the start and the interval of the rows.
    Unused,
    /// A column without a name, which must stay empty.
    Unnamed,
    /// A column that must stay empty: that of implied times, or that under a setting in the header.
    Vacant,
}

impl Role {
    /// Whether the column is a signal, wanted or not.
    pub fn is_signal(&self) -> bool {
        matches!(self, Self::Signal(_) | Self::Skipped(_))
    }
}

pub struct Header {
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    pub source: TimeSource,
    /// The column that shows a line to be a row: the time's, or else the first signal's.
    pub key: usize,
    pub unit: Option<TimeUnit>,
    /// The offset from UTC that the time's name gives its dates, in nanoseconds.
    pub zone: i128,
    /// The number of the line at which the data starts.
    pub start: u64,
}

impl Header {
    /// Gives each column its role, by its name and its first rows.
    pub fn new(
        layout: &Layout,
        options: &ReadOptions<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let rows: Vec<&Line> = layout.rows().filter(|line| line.is_row).collect();
        let line = layout.header().unwrap_or(rows[0]).number;
        let at_header = |cause: String| Diagnostic::at(line, cause);
        let mut names = names(layout, &rows, options).map_err(at_header)?;
        let width = right_settings::table_width(Columns { names: &names, rows: &rows }, options);
        names.truncate(width.map_err(at_header)?);
        let table = Columns { names: &names, rows: &rows };
        let mut warn = |text: String| warnings.push(Diagnostic::at(line, text));
        let stated = Sampling::find(layout, &rows, options);
        let source = TimeSource::find(table, stated, options, &mut warn).map_err(at_header)?;
        if let TimeSource::Implied(sampling) = &source {
            sampling.check()?;
        }
        let mut roles = roles(table, &source, options, &mut warn).map_err(at_header)?;

        let key = source.column().or(roles.iter().position(Role::is_signal)).unwrap_or(0);
        layout.warn_of_guesses(key, options, warnings);
        let start = layout.start(key, source.setting_columns(), warnings);
        let units = signal_unit::line_of_units(layout, roles.len(), start)?;
        add_units(&mut roles, table, layout, units);
        let stated_unit = source.column().and_then(|time| {
            let in_name =
                time_name::parse(without_copy_number(&names[time])).and_then(|(_, unit)| unit);
            in_name
                .or_else(|| layout.below_header().find_map(|line| TimeUnit::named(line.cell(time))))
        });
        let unit = source.sampling().and_then(|sampling| sampling.unit).or(stated_unit);
        let zone = time_name::zone(&names[key]).and_then(date::offset).unwrap_or(0);
        Ok(Self { names, roles, source, key, unit, zone, start })
    }
}

/// The names of the header, or else those that the user or the settings give.
fn names(
    layout: &Layout,
    rows: &[&Line],
    options: &ReadOptions<'_>,
) -> Result<Vec<String>, String> {
    match (layout.header(), &layout.side) {
        (Some(header), _) => Ok(header.cells.clone()),
        (None, _) if !options.columns.is_empty() => Ok(options.columns.clone()),
        (None, Some(side)) => Ok(names_beside(side, rows)),
        (None, None) => {
            Err("the first row must name the columns, as in `time,y`; or name them with --columns"
                .into())
        }
    }
}

/// Names for data that stands beside settings. The time comes first, and again after each gap.
fn names_beside(side: &SideSettings, rows: &[&Line]) -> Vec<String> {
    let first = rows[0];
    let mut signals = 0;
    let names = (0..first.cells.len()).map(|column| {
        if first.cell(column).is_empty() {
            String::new()
        } else if column == 0 || first.cell(column - 1).is_empty() {
            "time".to_owned()
        } else {
            signals += 1;
            let unnamed =
                || if signals == 1 { "value".to_owned() } else { format!("value{signals}") };
            side.sources
                .get(signals - 1)
                .filter(|name| !name.is_empty())
                .cloned()
                .unwrap_or_else(unnamed)
        }
    });
    names.collect()
}

/// The role of each column. Refuses a signal's name that is repeated, and a table of only times.
fn roles(
    table: Columns<'_>,
    source: &TimeSource,
    options: &ReadOptions<'_>,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Role>, String> {
    let time = source.column();
    let date = time.and_then(|time| find_date(table, time));
    let name_of_time = time.map(|time| without_copy_number(&table.names[time]));
    let action = find_action(table);
    let filled = table.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let mut seen = HashSet::new();
    let mut roles = Vec::new();
    for (column, name) in table.names.iter().enumerate() {
        let is_time_name = || time_name::rank(name).is_some() || time_name::is_index(name);
        roles.push(if time == Some(column) {
            Role::Time
        } else if date == Some(column) {
            Role::Date
        } else if source.setting_columns().contains(&column) {
            Role::Unused
        } else if column == 0 && starts_with_row_numbers(table) {
            warn("the first column has no name and numbers the rows; it is left out".into());
            Role::Unused
        } else if name.is_empty() || (is_placeholder(name) && table.is_empty(column)) {
            Role::Unnamed
        } else if name_of_time == Some(without_copy_number(name)) {
            Role::RepeatedTime
        } else if time.is_none() && table.is_empty(column) && is_time_name() {
            Role::Vacant
        } else if column >= filled && setting::is_assignment(name) {
            warn(format!("{} is no column of the rows, and is passed over", quoted(name)));
            Role::Vacant
        } else if action == Some(column) {
            Role::Action
        } else if options.skips(name) {
            Role::Skipped(name.clone())
        } else if !seen.insert(name) {
            let name = quoted(name);
            return Err(format!(
                "two columns are named {name}; --header-line names another line, or if it is 0, --columns gives the names"
            ));
        } else if options.holds_text(name) {
            Role::Signal(Column::of_text(name.clone()))
        } else {
            Role::Signal(Column::new(name.clone()))
        });
    }
    if matches!(roles[..], [Role::Time]) && filled == 1 {
        return Err(only_column(&table.names[0]));
    }
    forget_unused_times(&mut roles);
    Ok(roles)
}

fn only_column(name: &str) -> String {
    let advice = match time_name::rank(name) {
        Some(_) => "",
        None => "; if it is one, give the time between its rows with --sample-interval",
    };
    format!("the file has no signals: {} is the only column{advice}", quoted(name))
}

/// A repeated time need not agree with the time if no signal that it belongs to is read.
fn forget_unused_times(roles: &mut [Role]) {
    let mut has_signal = false;
    let mut has_skipped = false;
    for role in roles.iter_mut().rev() {
        match role {
            Role::Signal(_) | Role::Action => has_signal = true,
            Role::Skipped(_) => has_skipped = true,
            Role::Time | Role::RepeatedTime => {
                if matches!(role, Role::RepeatedTime) && has_skipped && !has_signal {
                    *role = Role::Unused;
                }
                has_signal = false;
                has_skipped = false;
            }
            _ => {}
        }
    }
}

fn add_units(roles: &mut [Role], table: Columns<'_>, layout: &Layout, line: Option<&Line>) {
    let mut beside = layout.side.iter().flat_map(|side| &side.units);
    for (index, role) in roles.iter_mut().enumerate() {
        let beside = role.is_signal().then(|| beside.next()).flatten().map(String::as_str);
        let Role::Signal(column) = role else { continue };
        let cell = line.map(|line| line.cell(index)).or(beside).unwrap_or("");
        match signal_unit::in_cells(table.cells(index)) {
            Some(unit) => column.expect_unit_in_cells(unit),
            None => column.set_unit(signal_unit::stated(&table.names[index], cell)),
        }
    }
}

/// The column that has the day, if the time column has only the time of day.
fn find_date(table: Columns<'_>, time: usize) -> Option<usize> {
    let row = table.rows[0];
    let joined = |column: usize| format!("{} {}", row.cell(column), row.cell(time));
    let has_clock = row.cell(time).contains(':');
    (0..table.names.len()).filter(|_| has_clock).find(|&column| {
        column != time
            && time_name::rank(&table.names[column]) == Some(Rank::Date)
            && (Timestamp::parse(&joined(column)).is_some()
                || Yearless::parse(&joined(column)).is_some())
    })
}

/// The column of actions. One that holds numbers is a signal, even if it is called `action`.
fn find_action(table: Columns<'_>) -> Option<usize> {
    let cells = |column: usize| table.cells(column).filter(|cell| !cell.is_empty());
    let is_signal =
        |column: usize| cells(column).next().is_some() && cells(column).all(number::is_number);
    let named = |is_name: fn(&str) -> bool| {
        (0..table.names.len()).find(|&at| is_name(&table.names[at]) && !is_signal(at))
    };
    named(|name| name == "action").or_else(|| named(|name| name.eq_ignore_ascii_case("action")))
}

/// Whether the first column has no name of its own, and could be row numbers.
fn starts_with_row_numbers(table: Columns<'_>) -> bool {
    let name = &table.names[0];
    let is_whole = |cell: &str| cell.strip_suffix(".0").unwrap_or(cell).parse::<u64>().is_ok();
    (name.is_empty() || name == "#" || is_placeholder(name)) && table.cells(0).all(is_whole)
}

/// Whether a name is what pandas calls a column that had none.
fn is_placeholder(name: &str) -> bool {
    name.strip_prefix("Unnamed: ").is_some_and(|position| position.parse::<usize>().is_ok())
}
