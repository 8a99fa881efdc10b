//! What time columns are called.

use crate::trace::TimeUnit;

/// How surely a name is the time's, the surest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Time,
    Usual,
    Short,
    Date,
    /// `T` is as often a temperature.
    CapitalT,
}

const USUAL: &str = "timestamp datetime simtime simulationtime elapsed elapsedtime timeelapsed \
    reltime relativetime unixtime utctime epochtime times timestamps zeit zeitstempel temps tiempo \
    tempo tijd tid czas aika время 时间 時間 時刻 시간";
const SHORT: &str = "t ts tout epoch utc sec secs second seconds millis micros";

/// The rank of a name such as `Time [ms]`, `t/s` or `timeUs`, and the unit in it. `None` if it is
/// not a name for a time.
pub fn parse(name: &str) -> Option<(Rank, Option<TimeUnit>)> {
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
        "date" | "datum" => Rank::Date,
        word if is_in(USUAL, word) => Rank::Usual,
        word if is_in(SHORT, word) => Rank::Short,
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
