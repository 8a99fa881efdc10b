//! What time columns are called.

use crate::trace::TimeUnit;

/// How surely a name is the time's, the surest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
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

/// The claim of a name such as `Time [ms]`, `t/s` or `timeUs`, and the unit in it.
pub fn parse(name: &str) -> Option<(Claim, Option<TimeUnit>)> {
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
    let claim = match stem.to_lowercase().as_str() {
        "t" if !bracketed.is_empty() && unit.is_none() => return None,
        "t" | "ts" | "tout" if stem.starts_with('T') => Claim::CapitalT,
        "time" => Claim::Time,
        "date" | "datum" => Claim::Date,
        word if is_in(USUAL, word) => Claim::Usual,
        word if is_in(SHORT, word) => Claim::Short,
        word => {
            let suffix = word.strip_prefix("timestamp").or_else(|| word.strip_prefix("time"))?;
            return Some((Claim::Usual, Some(TimeUnit::named(suffix)?)));
        }
    };
    Some((claim, unit.or_else(|| TimeUnit::named(&stem))))
}

/// Whether a name is that of a count of samples.
pub fn is_index(name: &str) -> bool {
    let names =
        ["", "x", "x-axis", "i", "n", "k", "index", "sample", "samples", "sequence", "step"];
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}
