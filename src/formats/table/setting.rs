//! The settings that instruments write with their data, such as `Sample Interval,1e-3`.

use super::number;

/// The settings that bear on how a table is read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Key {
    /// The time of the first row.
    Start,
    /// The time between rows.
    Interval,
    /// The number of rows in a second.
    Rate,
    /// The unit of each signal.
    Unit,
    /// The name of a signal.
    Source,
}

/// The labels of each setting, in lower case and with only their letters and digits.
const LABELS: [(Key, &str); 5] = [
    (Key::Start, "start starttime x0 t0 xorg xorigin xstart xzero"),
    (
        Key::Interval,
        "increment sampleinterval samplinginterval sampleperiod samplingperiod deltax deltat dt tinc \
         xinc xincr xincrement timeincrement timestep",
    ),
    (Key::Rate, "samplerate samplingrate samplefrequency samplingfrequency fs"),
    (Key::Unit, "unit units yunit yunits yunitlabel verticalunit verticalunits"),
    (Key::Source, "source"),
];

pub struct Setting {
    pub key: Key,
    /// The unit in the label, as in `Sample Interval (ms)`, or else nothing.
    pub unit: String,
    /// The cells after the label. There is at least one.
    pub values: Vec<String>,
}

impl Setting {
    /// The setting with this label, if we know it.
    pub fn new(label: &str, values: &[String]) -> Option<Self> {
        let (name, unit) = label.split_once(['(', '[']).unwrap_or((label, ""));
        let name: String =
            name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        let has_name = |labels: &str| labels.split_whitespace().any(|label| label == name);
        let &(key, _) = LABELS.iter().find(|(_, labels)| has_name(labels))?;
        let unit = unit.split([')', ']']).next().unwrap_or("").trim().to_owned();
        (!values.is_empty()).then(|| Self { key, unit, values: values.to_vec() })
    }

    /// The setting in a text such as `dt = 0.1` or `Sample rate: 100 Hz`.
    pub fn of_text(text: &str) -> Option<Self> {
        let (label, value) = text.split_once(['=', ':', ',', ';'])?;
        Self::new(label, &[value.trim().to_owned()])
    }

    /// The settings of a line: a label with values in the next cells, or cells with one setting each.
    pub fn all_in(cells: &[String]) -> Vec<Self> {
        let [label, values @ ..] = cells else { return Vec::new() };
        if label.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            return Vec::new();
        }
        let in_cells = cells.iter().filter_map(|cell| Self::of_text(cell));
        let mut settings: Vec<Self> = in_cells.filter(Self::has_number).collect();
        if settings.is_empty() {
            let across_cells = Self::of_text(&cells.join(" ")).filter(Self::has_number);
            settings.extend(across_cells.or_else(|| Self::new(label, values)));
        }
        settings
    }

    /// The number of a value as it is written, and its unit from wherever that is given.
    pub fn quantity<'a>(&'a self, value: &'a str) -> Option<(&'a str, &'a str)> {
        if !number::is_number(value) {
            return number::with_unit(value);
        }
        let next = self.values.get(1).filter(|next| next.starts_with(char::is_alphabetic));
        Some((value, next.unwrap_or(&self.unit)))
    }

    fn has_number(&self) -> bool {
        self.quantity(&self.values[0]).is_some()
    }

    pub fn is_interval(&self) -> bool {
        matches!(self.key, Key::Interval | Key::Rate)
    }
}

/// Whether a line gives the time between rows.
pub fn gives_interval(cells: &[String]) -> bool {
    Setting::all_in(cells).iter().any(|setting| setting.is_interval() && setting.has_number())
}

/// Whether a name in a header is that of the time between rows.
pub fn names_interval(name: &str) -> bool {
    Setting::new(name, &[String::new()]).is_some_and(|setting| setting.is_interval())
}

/// Whether a cell of a header is a setting such as `nrows=2`, if the rows have no cell under it.
pub fn is_assignment(cell: &str) -> bool {
    cell.split_once('=').is_some_and(|(label, value)| {
        !label.is_empty()
            && value.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-')
    })
}
