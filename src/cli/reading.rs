//! The flags that settle what a trace file leaves open.

use std::str::FromStr;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::flag_helpers::parse_setting;
use crate::formats::text::code_page;
use crate::formats::{DateOrder, Decimal, InMemory, LineSet, ReadOptions};
use crate::trace::{Pattern, TimeUnit};

#[derive(Debug, clap::Args)]
#[command(
    next_help_heading = "Reading files (for compare, A=B gives the reference and the test their own)"
)]
pub struct ReadingFlags {
    /// The time column, by name or by position from 1
    #[arg(long, value_name = "NAME", value_parser = pair_of(|name| Ok::<_, String>(name.to_owned())))]
    time_column: Option<[String; 2]>,
    /// The unit of the times, such as ms, h or 10us. They are then turned into seconds
    #[arg(long, value_name = "UNIT", value_parser = pair_of(str::parse::<TimeUnit>))]
    time_unit: Option<[TimeUnit; 2]>,
    /// The decimal mark, point or comma, where 1,234 could be either
    #[arg(long, value_name = "MARK", value_parser = pair_of(parse_setting::<Decimal>))]
    decimal: Option<[Decimal; 2]>,
    /// day-first or month-first, where 01/02/2024 could be either
    #[arg(long, value_name = "ORDER", value_parser = pair_of(parse_setting::<DateOrder>))]
    dates: Option<[DateOrder; 2]>,
    /// The code page of text that is not Unicode [default: cp1252]
    #[arg(long, value_name = "PAGE", value_parser = pair_of(code_page))]
    encoding: Option<[&'static Encoding; 2]>,
    /// The line that has the names, counted from 1; 0 if none has, or auto
    #[arg(long, value_name = "N", value_parser = pair_of(unless_auto::<u64>))]
    header_line: Option<[Option<u64>; 2]>,
    /// Lines that are not read, as in 3,5-7,100-; or none
    #[arg(long, value_name = "LINES", value_parser = pair_of(str::parse::<LineSet>))]
    skip_lines: Option<[LineSet; 2]>,
    /// The time between the rows of a file that has no times, such as 0.1 or 10us; or auto
    #[arg(long, value_name = "T", value_parser = pair_of(unless_auto::<TimeUnit>))]
    sample_interval: Option<[Option<TimeUnit>; 2]>,
    /// The sheet of a workbook, by name or by position from 1
    #[arg(long, value_name = "NAME", value_parser = pair_of(str::parse::<String>))]
    sheet: Option<[String; 2]>,
    /// The names of the columns, for a file without a header
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    columns: Vec<String>,
    /// Read these columns as text, even where it looks like a number
    #[arg(long, value_name = "PATTERN")]
    text: Vec<Pattern>,
    /// What a caller gives in the place of each file.
    #[arg(skip)]
    pub in_memory: [Option<Arc<dyn InMemory>>; 2],
}

impl ReadingFlags {
    /// For the reference and for the test.
    pub fn for_each_file(&self) -> [ReadOptions<'static>; 2] {
        [0, 1].map(|file| ReadOptions {
            time_column: self.time_column.as_ref().map(|pair| pair[file].clone()),
            time_unit: self.time_unit.map(|pair| pair[file]),
            decimal: self.decimal.map(|pair| pair[file]),
            dates: self.dates.map(|pair| pair[file]),
            code_page: self.encoding.map(|pair| pair[file]),
            header_line: self.header_line.and_then(|pair| pair[file]),
            skip_lines: self.skip_lines.as_ref().map(|pair| pair[file].clone()).unwrap_or_default(),
            sample_interval: self.sample_interval.and_then(|pair| pair[file]),
            sheet: self.sheet.as_ref().map(|pair| pair[file].clone()),
            columns: self.columns.clone(),
            text: self.text.clone(),
            skip: None,
            in_memory: self.in_memory[file].clone(),
        })
    }
}

/// The two parts of `A=B`, or `A` twice. A name may start with `=`, and have one as `\=`.
pub fn split_pair(text: &str) -> [String; 2] {
    let is_divider = |&at: &usize| at > 0 && !text[..at].ends_with('\\');
    let divider = text.match_indices('=').map(|(at, _)| at).find(is_divider);
    divider.map_or([text; 2], |at| [&text[..at], &text[at + 1..]]).map(|s| s.replace("\\=", "="))
}

/// `auto` leaves one file of a pair to the reader.
fn unless_auto<T: FromStr>(text: &str) -> Result<Option<T>, T::Err> {
    (text != "auto").then(|| text.parse()).transpose()
}

/// A parser of `A=B` or `A`, from a parser of one value.
fn pair_of<T, E>(parse: fn(&str) -> Result<T, E>) -> impl Fn(&str) -> Result<[T; 2], E> + Clone {
    move |text| {
        let [reference, test] = split_pair(text);
        Ok([parse(&reference)?, parse(&test)?])
    }
}
