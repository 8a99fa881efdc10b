//! Decides where the times of a table come from.

use super::date::{self, Timestamp};
use super::line::Line;
use super::number;
use super::sampling::{Place, Sampling};
use super::time_column::is_time;
use super::time_name::{self, Rank};
use crate::formats::read_options::ReadOptions;
use crate::words::{self, exact, quoted};

/// A column that advances by the stated interval to within this share of it holds the times.
const INTERVAL_SLACK: f64 = 0.1;

pub enum TimeSource {
    Column(usize),
    /// A column that counts the samples.
    Index(usize, Sampling),
    /// No column: the rows are evenly spaced.
    Implied(Sampling),
}

/// The names and the first rows of a table.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    pub names: &'a [String],
    pub rows: &'a [&'a Line],
}

impl TimeSource {
    /// `stated` is the file's own word on its interval.
    pub fn find(
        table: Columns<'_>,
        stated: Option<Sampling>,
        options: &ReadOptions<'_>,
        warn: &mut dyn FnMut(String),
    ) -> Result<Self, String> {
        let ranks = table.ranks();
        let given = options.time_column.as_ref().map(|name| table.given_time(name)).transpose()?;
        let best = ranks.first().filter(|(rank, _)| *rank != Rank::CapitalT);
        let named = given.or(best.map(|&(_, column)| column));
        let lacks_times = named.is_none_or(|column| table.is_empty(column));
        if lacks_times && let Some(interval) = options.sample_interval {
            let mut sampling = Sampling::given(interval);
            if let Some(stated) = stated {
                sampling.start = stated.start;
                sampling.columns = stated.columns;
            }
            return Ok(Self::Implied(sampling));
        }
        if lacks_times
            && let Some(sampling) = &stated
            && (named.is_some() || !table.may_have_times(&ranks, sampling))
        {
            if named.is_none() && sampling.place == Place::AboveHeader {
                warn(format!(
                    "no column is taken as the time, and the rows are {} apart, as a setting above says; --time-column names one",
                    exact(sampling.interval())
                ));
            }
            return Ok(Self::Implied(sampling.clone()));
        }
        let column = given.map_or_else(|| table.likeliest_time(&ranks, warn), Ok)?;
        let is_index = time_name::is_index(&table.names[column]) && table.counts_up(column);
        match stated.filter(|_| is_index) {
            Some(sampling) if sampling.start.is_some() => return Ok(Self::Index(column, sampling)),
            Some(sampling) if sampling.interval() != 1.0 && options.time_unit.is_none() => {
                warn(format!(
                    "{} counts the rows, and is taken as the time; `--time-unit {}` applies the file's interval",
                    quoted(&table.names[column]),
                    exact(sampling.interval())
                ));
            }
            _ => {}
        }
        Ok(Self::Column(column))
    }

    pub fn column(&self) -> Option<usize> {
        match *self {
            Self::Column(column) | Self::Index(column, _) => Some(column),
            Self::Implied(_) => None,
        }
    }

    pub fn sampling(&self) -> Option<&Sampling> {
        match self {
            Self::Column(_) => None,
            Self::Index(_, sampling) | Self::Implied(sampling) => Some(sampling),
        }
    }

    /// The columns that hold only the start or the interval.
    pub fn setting_columns(&self) -> &[usize] {
        self.sampling().map_or(&[], |sampling| &sampling.columns)
    }
}

impl<'a> Columns<'a> {
    /// The cells of a column in the first rows.
    pub fn cells(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    pub fn is_empty(self, column: usize) -> bool {
        self.cells(column).all(str::is_empty)
    }

    /// Whether a column has whole numbers that go up by one.
    fn counts_up(self, column: usize) -> bool {
        let counts = self.cells(column).map(|cell| cell.parse::<i32>().ok().map(i64::from));
        let counts: Option<Vec<i64>> = counts.collect();
        counts.is_some_and(|counts| counts.windows(2).all(|pair| pair[1] == pair[0] + 1))
    }

    /// The numbers of a column, if it has nothing else and they never decrease.
    fn rising(self, column: usize) -> Option<Vec<f64>> {
        let values: Option<Vec<f64>> = self.cells(column).map(number::any).collect();
        values.filter(|values| values.is_sorted())
    }

    /// The columns with a name for a time, the surest first. A repeated name counts once.
    fn ranks(self) -> Vec<(Rank, usize)> {
        let ranks = self.names.iter().enumerate();
        let ranks = ranks.filter_map(|(column, name)| Some((time_name::rank(name)?, column)));
        let mut ranks: Vec<(Rank, usize)> = ranks.collect();
        ranks.sort_unstable();
        ranks.dedup_by_key(|&mut (_, column)| time_name::without_copy_number(&self.names[column]));
        ranks
    }

    /// The column that the user named, or else the one at that position.
    fn given_time(self, given: &str) -> Result<usize, String> {
        let names = self.names;
        let position =
            given.parse::<usize>().ok().filter(|position| (1..=names.len()).contains(position));
        time_name::position(names, given)
            .or(position.map(|position| position - 1))
            .ok_or_else(|| format!("--time-column: {}", words::unknown("column", given, names)))
    }

    /// Whether a file that states its interval, and names no time, could have times all the same: in
    /// its first column, or in one called `T`.
    fn may_have_times(self, ranks: &[(Rank, usize)], sampling: &Sampling) -> bool {
        let slack = INTERVAL_SLACK * sampling.interval();
        let is_step = |pair: &[f64]| (pair[1] - pair[0] - sampling.interval()).abs() <= slack;
        let has_steps = |column: usize| {
            self.rising(column)
                .is_some_and(|values| values.len() > 1 && values.windows(2).all(is_step))
        };
        let is_above = sampling.place == Place::AboveHeader;
        if is_above && (has_steps(0) || ranks.iter().any(|&(_, column)| has_steps(column))) {
            return true;
        }
        let Some(values) = self.rising(0) else {
            return self.cells(0).all(|cell| is_time(cell) && !number::is_number(cell));
        };
        let is_at_start = sampling.start.is_none_or(|start| (values[0] - start).abs() <= slack);
        let is_constant = values.len() > 1 && values.first() == values.last();
        !is_constant && (time_name::is_index(&self.names[0]) || (is_above && is_at_start))
    }

    /// The column whose name is most surely that of a time, or else the first. Refuses a tie.
    fn likeliest_time(
        self,
        ranks: &[(Rank, usize)],
        warn: &mut dyn FnMut(String),
    ) -> Result<usize, String> {
        let either = |a: usize, b: usize| {
            let [a, b] = [a, b].map(|column| quoted(&self.names[column]));
            Err(format!("{a} or {b} could be the time; say which with --time-column"))
        };
        let has_dates = Timestamp::parse(self.rows[0].cell(0)).is_some();
        match *ranks {
            [(_, 0), ..] => Ok(0),
            [(Rank::CapitalT, column), ..]
                if self.rising(column).is_some()
                    && !has_dates
                    && self.dates_beside_counter().is_none() =>
            {
                if self.rising(0).is_some() {
                    either(0, column)
                } else {
                    Ok(column)
                }
            }
            [] | [(Rank::CapitalT, _), ..] => {
                let column = self.dates_beside_counter().unwrap_or(0);
                if column > 0 || !(time_name::is_index(&self.names[0]) || has_dates) {
                    let name = quoted(&self.names[column]);
                    let other = if column == 0 {
                        ", and --sample-interval says that there is none"
                    } else {
                        ""
                    };
                    warn(format!(
                        "{name} is taken as the time; --time-column names another column{other}"
                    ));
                }
                Ok(column)
            }
            [(rank, a), (rival, b), ..] if rank == rival => either(a, b),
            [(_, column), ..] => Ok(column),
        }
    }

    /// If the first column only numbers the rows: the first column of changing dates or times of day.
    fn dates_beside_counter(self) -> Option<usize> {
        let is_date = |cell| Timestamp::parse(cell).is_some() || date::time_of_day(cell).is_some();
        let changes =
            |column: usize| self.cells(column).any(|cell| cell != self.rows[0].cell(column));
        let has_dates = |&column: &usize| self.cells(column).all(is_date) && changes(column);
        let has_whole_numbers = self.cells(0).all(|cell| cell.parse::<u64>().is_ok());
        let is_counter =
            self.counts_up(0) || (has_whole_numbers && time_name::is_counter(&self.names[0]));
        is_counter.then(|| (1..self.names.len()).find(has_dates)).flatten()
    }
}
