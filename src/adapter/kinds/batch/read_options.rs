//! The `read` key of a batch system in a campaign file.

use serde::Deserialize;

use crate::error::Problem;
use crate::formats::text::code_page;
use crate::formats::{DateOrder, Decimal, Gaps, LineSet, ReadOptions};
use crate::trace::TimeUnit;

/// What a batch program's file leaves open.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct ReadFile {
    /// A name, or a position counted from 1.
    time_column: Option<String>,
    /// Such as `ms` or `10us`. The times are turned into seconds.
    time_unit: Option<String>,
    decimal: Option<Decimal>,
    dates: Option<DateOrder>,
    /// The code page of text that is not Unicode.
    encoding: Option<String>,
    /// The line that has the names, counted from 1, or 0 if none has.
    header_line: Option<u64>,
    /// Lines that are not read, as in `3,5-7,100-`.
    #[cfg_attr(test, schemars(with = "Option<crate::formats::yaml::Text>"))]
    skip_lines: Option<String>,
    /// The time between the rows of a file that has no times, such as `0.1` or `10us`.
    #[cfg_attr(test, schemars(with = "Option<crate::formats::yaml::Text>"))]
    sample_interval: Option<String>,
    /// The sheet of a workbook: a name, or a position counted from 1.
    #[cfg_attr(test, schemars(with = "Option<crate::formats::yaml::Text>"))]
    sheet: Option<String>,
    /// The names of the columns, for a file without a header.
    columns: Vec<String>,
    /// What an empty cell stands for.
    pub gaps: Gaps,
}

impl ReadFile {
    /// Checks the keys, and turns them into options for the table reader.
    pub fn build(&self) -> Result<ReadOptions<'static>, Problem> {
        let time_unit = self.time_unit.as_deref().map(str::parse::<TimeUnit>).transpose();
        let code_page = self.encoding.as_deref().map(code_page).transpose();
        let skip_lines = self.skip_lines.as_deref().map_or(Ok(LineSet::default()), str::parse);
        let interval = self.sample_interval.as_deref().map(str::parse::<TimeUnit>).transpose();
        Ok(ReadOptions {
            header_line: self.header_line,
            skip_lines: skip_lines.map_err(|cause| Problem::at(&["skip_lines"], cause))?,
            sample_interval: interval.map_err(|cause| Problem::at(&["sample_interval"], cause))?,
            time_column: self.time_column.clone(),
            time_unit: time_unit.map_err(|cause| Problem::at(&["time_unit"], cause))?,
            decimal: self.decimal,
            dates: self.dates,
            code_page: code_page.map_err(|cause| Problem::at(&["encoding"], cause))?,
            sheet: self.sheet.clone(),
            columns: self.columns.clone(),
            ..ReadOptions::default()
        })
    }
}
