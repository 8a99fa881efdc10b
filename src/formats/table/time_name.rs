//! What time columns are called.

use crate::trace::TimeUnit;

/// How surely a name is the time's, the surest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Time,
    Usual,
    Short,
    /// A usual name with a zone, or the name of an axis.
    Qualified,
    /// A unit such as `sec`, which may also be one part of a clock's reading.
    Unit,
    Date,
    /// `T` is as often a temperature.
    CapitalT,
}

const USUAL: &str = "timestamp tmstamp datetime simtime simulationtime elapsed elapsedtime timeelapsed \
    reltime relativetime unixtime utctime epochtime times timestamps zeit uhrzeit zeitstempel temps tiempo \
    tempo tijd tid czas aika время 时间 時間 時刻 시간";
const SHORT: &str = "t ts tout epoch utc";
const UNITS: &str = "sec secs second seconds millis micros";

/// The rank of a name such as `Time [ms]`, `t/s` or `timeUs`, and the unit in it. `None` if it is
/// not a name for a time.
pub fn parse(name: &str) -> Option<(Rank, Option<TimeUnit>)> {
    if let Some(zone) = zone_start(name) {
        return parse_without_zone(&name[..zone])
            .map(|(rank, unit)| (rank.max(Rank::Qualified), unit));
    }
    parse_without_zone(name)
}

pub fn rank(name: &str) -> Option<Rank> {
    parse(name).map(|(rank, _)| rank)
}

/// The position of the name that is most surely that of a time. Of equals, the first.
pub fn surest(names: &[String]) -> Option<usize> {
    let ranks = names.iter().enumerate().filter_map(|(column, name)| Some((rank(name)?, column)));
    ranks.min().map(|(_, column)| column)
}

/// A time's name without the number that pandas, R or Polars add where a header repeats it:
/// `time` for `time.1`. Any other name stays as it is.
pub fn without_copy_number(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let original = stem.strip_suffix('.').or(stem.strip_suffix("_duplicated_"));
    let is_time = |original: &&str| rank(original).is_some() || is_index(original);
    original.filter(|_| stem.len() < name.len()).filter(is_time).unwrap_or(name)
}

/// The offset from UTC in a name such as `Date Time, GMT+01:00`.
pub fn zone(name: &str) -> Option<&str> {
    let offset = name[zone_start(name).or(name.find("(GMT")).or(name.find("(UTC"))?..]
        .trim_start_matches('(');
    Some(offset[3..].trim_matches([' ', ')'])).filter(|offset| offset.starts_with(['+', '-']))
}

/// Where a zone follows the name proper. One in brackets does not count, as no bracket does.
fn zone_start(name: &str) -> Option<usize> {
    let stem = name.split(['[', '(']).next()?;
    stem.rfind(" GMT").or(stem.rfind(" UTC")).map(|space| space + 1)
}

/// The column that the user names, exactly or in another letter case.
pub fn position(names: &[String], given: &str) -> Option<usize> {
    (names.iter().position(|name| name == given))
        .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(given)))
}

fn parse_without_zone(name: &str) -> Option<(Rank, Option<TimeUnit>)> {
    let (stem, bracketed) = name.split_once(['[', '(']).unwrap_or((name, ""));
    let words = stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut words: Vec<&str> = words.collect();
    let mut unit = TimeUnit::named(bracketed);
    if let [_, .., last] = words[..]
        && let Some(named) = TimeUnit::named(last)
    {
        unit = Some(named);
        words.pop();
        words.pop_if(|word| *word == "in");
    }
    let stem = words.concat();
    let is_in = |list: &str, word: &str| list.split_whitespace().any(|known| known == word);
    let rank = match stem.to_lowercase().as_str() {
        "t" if !bracketed.is_empty() && unit.is_none() => return None,
        "t" | "ts" | "tout" if stem.starts_with('T') => Rank::CapitalT,
        "time" => Rank::Time,
        "xvalue" => Rank::Qualified,
        "date" | "datum" => Rank::Date,
        word if is_in(USUAL, word) => Rank::Usual,
        word if is_in(SHORT, word) => Rank::Short,
        word if is_in(UNITS, word) => Rank::Unit,
        word => {
            let suffix = word.strip_prefix("timestamp").or_else(|| word.strip_prefix("time"))?;
            return Some((Rank::Usual, Some(TimeUnit::named(suffix)?)));
        }
    };
    Some((rank, unit.or_else(|| TimeUnit::named(&stem))))
}

/// Whether a name is that of a count of samples.
pub fn is_index(name: &str) -> bool {
    let names =
        ["", "x", "x-axis", "i", "n", "k", "index", "sample", "samples", "sequence", "step"];
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether a name is that of the numbers of records, which may skip some.
pub fn is_counter(name: &str) -> bool {
    let names =
        ["", "#", "no", "nr", "number", "id", "record", "row", "line", "scan", "sample", "index"];
    names.iter().any(|known| known.eq_ignore_ascii_case(name.trim_end_matches('.')))
}
