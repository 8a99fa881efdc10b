//! Finds the time vectors among a file's variables, and the signals that belong to each.

use std::collections::BTreeMap;

use super::source::{Clock, Data, Lane, Source};
use super::value::{Array, Fields, Value, field};
use crate::formats::read_options::ReadOptions;
use crate::formats::recording::{Remarks, check_signal_count};
use crate::formats::table::time_name::{self, Rank};
use crate::trace::Kind;
use crate::words::quoted;

/// The limit on a name such as `run.motor.speed`, which each signal has a copy of.
const MAX_PATH_BYTES: usize = 512;
/// In a structure with just a time and one of these fields, the signal takes the structure's name.
const VALUE_FIELDS: [&str; 3] = ["data", "value", "values"];
const OBJECTS: &str = "MATLAB objects are left out (save their times and data as arrays, or have Simulink log a \"Structure with time\")";
pub const NO_TIME: &str = "variables that are not as long as a time vector are left out";

/// The clocks that apply in a structure, by their length. Each is an index into [`Walk::clocks`].
type Clocks = BTreeMap<usize, usize>;

pub struct Walk<'a> {
    pub clocks: Vec<Clock<'a>>,
    pub sources: Vec<Source<'a>>,
    /// The matrices that fit no clock, with their names. They may hold their own times.
    pub matrices: Vec<(String, &'a Array<'a>)>,
    /// The length of the longest other array that fits none.
    pub longest_vector: usize,
    pub has_objects: bool,
    /// Whether a vector has the name that the user gave for the time.
    pub has_given_time: bool,
    pub remarks: Remarks,
    options: &'a ReadOptions<'a>,
}

impl<'a> Walk<'a> {
    pub fn over(
        mut variables: &'a Fields<'a>,
        options: &'a ReadOptions<'a>,
    ) -> Result<Self, String> {
        // A structure that holds the whole file adds nothing to the names.
        while let [(_, Value::Structures(structures))] = &variables[..]
            && let [fields] = &structures[..]
            && simulink_signals(fields).is_none()
            && value_field(fields).is_none()
        {
            variables = fields;
        }
        let mut walk = Self {
            clocks: Vec::new(),
            sources: Vec::new(),
            matrices: Vec::new(),
            longest_vector: 0,
            has_objects: false,
            has_given_time: false,
            remarks: Remarks::default(),
            options,
        };
        walk.structure("", variables, &Clocks::new())?;
        Ok(walk)
    }

    /// A structure without a time of its own takes that of the one around it.
    fn structure(
        &mut self,
        path: &str,
        fields: &'a Fields<'a>,
        outer: &Clocks,
    ) -> Result<(), String> {
        let (own, time_fields) = self.find_clocks(path, fields, outer)?;
        let has_unreadable_time = fields.iter().any(|(name, value)| {
            matches!(value, Value::Object(_) | Value::Other(_)) && time_name::parse(name).is_some()
        });
        let clocks = if own.is_empty() && !has_unreadable_time { outer } else { &own };
        let signals = simulink_signals(fields);
        let value_field = value_field(fields).filter(|_| !path.is_empty() && !own.is_empty());
        for (index, (name, value)) in fields.iter().enumerate() {
            match (signals, &**name) {
                _ if time_fields.binary_search(&index).is_ok() => {}
                (Some(signals), "signals") => self.simulink(path, signals, clocks)?,
                (Some(_), "blockName") => {}
                // Simulink's format "Structure" has an empty time.
                (Some(_), "time") if is_empty(value) => {}
                (_, name) if Some(name) == value_field => self.value(path.into(), value, clocks)?,
                (_, name) => self.value(joined(path, name), value, clocks)?,
            }
        }
        Ok(())
    }

    /// The clocks among the fields of a structure, and the indices of those fields in order. Of two
    /// that are equally long, the one with the surer name is the time, and the other is a signal.
    fn find_clocks(
        &mut self,
        path: &str,
        fields: &'a Fields<'a>,
        outer: &Clocks,
    ) -> Result<(Clocks, Vec<usize>), String> {
        let given = self.options.time_column.as_deref();
        // Elsewhere, one number that is called a time is a setting.
        let least_length = if simulink_signals(fields).is_some() { 1 } else { 2 };
        let mut candidates = Vec::new();
        for (index, (name, value)) in fields.iter().enumerate() {
            let Value::Array(array) = value else { continue };
            let lane = Lane::of_vector(array);
            if !array.is_vector() || lane.length < least_length || array.kind == Kind::Boolean {
                continue;
            }
            let is_given = given.is_some_and(|given| given == name || given == joined(path, name));
            let (rank, unit) = time_name::parse(name).unzip();
            self.has_given_time |= is_given;
            match rank {
                // `None` comes before every rank.
                _ if is_given => candidates.push((None, index, lane, unit.flatten())),
                Some(Rank::CapitalT) if !outer.is_empty() || !lane.rises() => {}
                None | Some(Rank::Qualified | Rank::Date) => {}
                Some(_) => candidates.push((rank, index, lane, unit.flatten())),
            }
        }
        candidates.sort_by_key(|&(rank, index, ..)| (rank, index));
        let mut clocks = Clocks::new();
        let mut ranks = BTreeMap::new();
        let mut time_fields = Vec::new();
        for (rank, index, lane, unit) in candidates {
            let name = joined(path, &fields[index].0);
            let is_doubtful = rank == Some(Rank::CapitalT);
            let doubt = "taken as the time, unless --time-column names another vector";
            if let Some(clock) = clocks.get(&lane.length).map(|&clock| &self.clocks[clock]) {
                let taken: Option<Rank> = ranks[&lane.length];
                if taken.is_none() || is_doubtful || clock.lane.numbers().eq(lane.numbers()) {
                    continue;
                } else if taken == rank {
                    let [a, b] = [&clock.name, &name].map(|name| quoted(name));
                    return Err(format!(
                        "{a} or {b} could be the time; say which with --time-column"
                    ));
                }
                self.remarks.add(doubt, &clock.name);
            } else if !is_doubtful || clocks.is_empty() {
                if is_doubtful {
                    self.remarks.add(doubt, &name);
                }
                clocks.insert(lane.length, self.clocks.len());
                ranks.insert(lane.length, rank);
                time_fields.push(index);
                self.clocks.push(Clock { name, lane, unit });
            }
        }
        time_fields.sort_unstable();
        Ok((clocks, time_fields))
    }

    /// The signals of a structure that Simulink logged. Each is named by its label, or else by its
    /// block, or else by the structure.
    fn simulink(
        &mut self,
        path: &str,
        signals: &'a [Fields<'a>],
        clocks: &Clocks,
    ) -> Result<(), String> {
        for (number, signal) in (1..).zip(signals) {
            let Some(values) = field(signal, "values") else { continue };
            let text = |name| match field(signal, name) {
                Some(Value::Text(rows)) => rows.first().filter(|text| !text.is_empty()),
                _ => None,
            };
            // A label that a signal has inherited is in angle brackets. Those of states are their kind.
            let label = text("label").map(|label| label.trim_matches(['<', '>']));
            let label = label.filter(|label| !["", "CSTATE", "DSTATE"].contains(label));
            let label = label.or(text("stateName").map(String::as_str));
            // The first part of a block's path is the model, which two files need not share.
            let block = text("blockName").map(|path| {
                path.split_once('/').map_or(&**path, |parts| parts.1).replace('\n', " ")
            });
            let own = match signals {
                [_] if !path.is_empty() => path.to_owned(),
                _ => joined(path, &format!("signal{number}")),
            };
            let name = label.map(str::to_owned).or(block.clone()).unwrap_or(own.clone());
            let first = self.sources.len();
            self.value(name.clone(), values, clocks)?;
            if let [source] = &mut self.sources[first..] {
                let block = block.filter(|block| block.len() <= MAX_PATH_BYTES);
                source.alternatives = vec![Some(joined(path, &name)), block, Some(own)];
            }
        }
        Ok(())
    }

    fn value(&mut self, path: String, value: &'a Value<'a>, clocks: &Clocks) -> Result<(), String> {
        if path.len() > MAX_PATH_BYTES {
            let name = quoted(&path);
            return Err(format!("the name {name} is over the limit of {MAX_PATH_BYTES} bytes"));
        }
        check_signal_count(self.sources.len() + self.matrices.len())?;
        match value {
            Value::Array(array) => self.array(path, array, clocks),
            Value::Text(rows) => {
                self.texts(path, rows.iter().map(String::as_str).collect(), clocks)
            }
            Value::Structures(structures) if structures.len() == 1 => {
                self.structure(&path, &structures[0], clocks)?;
            }
            Value::Structures(structures) => {
                for (number, fields) in (1..).zip(structures) {
                    self.structure(&format!("{path}[{number}]"), fields, clocks)?;
                }
            }
            Value::Cells(cells) => match cells.iter().map(line_of_text).collect() {
                Some(texts) => self.texts(path, texts, clocks),
                None => {
                    for (number, cell) in (1..).zip(cells) {
                        self.value(format!("{path}[{number}]"), cell, clocks)?;
                    }
                }
            },
            Value::Object(class) => {
                self.has_objects = true;
                self.remarks.add(OBJECTS, &format!("{path} ({class})"));
            }
            Value::Other(what) => self.remarks.add(&format!("{what} are left out"), &path),
        }
        Ok(())
    }

    /// Time runs down the rows of a matrix, or else along them. In an array of more dimensions it runs
    /// along the last, as Simulink has it, or else along the first.
    fn array(&mut self, name: String, array: &'a Array<'a>, clocks: &Clocks) {
        let last = array.sizes.len() - 1;
        let axes = if last == 1 { [0, last] } else { [last, 0] };
        let fits = axes.map(|axis| Some((axis, *clocks.get(&array.sizes[axis])?)));
        match fits[0].or(fits[1]).filter(|_| array.numbers.len() > 0) {
            Some((axis, clock)) => {
                if fits[0].is_some() && fits[1].is_some() && !array.is_vector() {
                    let way = if last == 1 { "down the rows" } else { "along the last dimension" };
                    self.remarks
                        .add(&format!("time could run two ways, and is taken to run {way}"), &name);
                }
                let data = Data::Array(array, axis);
                self.sources.push(Source { name, alternatives: Vec::new(), clock, data });
            }
            None if last == 1 && array.sizes.iter().all(|&size| size > 1) => {
                self.matrices.push((name, array))
            }
            None => {
                self.longest_vector = self.longest_vector.max(array.numbers.len());
                self.remarks.add(NO_TIME, &name);
            }
        }
    }

    fn texts(&mut self, name: String, texts: Vec<&'a str>, clocks: &Clocks) {
        match clocks.get(&texts.len()) {
            Some(&clock) => {
                let data = Data::Texts(texts);
                self.sources.push(Source { name, alternatives: Vec::new(), clock, data });
            }
            None => self.remarks.add(NO_TIME, &name),
        }
    }
}

/// The field `signals`, if the structure is one that Simulink logs.
fn simulink_signals<'a>(fields: &'a Fields<'a>) -> Option<&'a [Fields<'a>]> {
    let Value::Structures(signals) = field(fields, "signals")? else { return None };
    field(signals.first()?, "values").map(|_| &signals[..])
}

/// The name of the field of values, in a structure whose only other array is its time.
fn value_field<'a>(fields: &'a Fields<'a>) -> Option<&'a str> {
    let arrays = fields.iter().filter_map(|(name, value)| match value {
        Value::Array(array) if array.numbers.len() > 1 => Some(&**name),
        _ => None,
    });
    let [first, second] = arrays.collect::<Vec<_>>()[..] else { return None };
    let (values, _) = [(first, second), (second, first)].into_iter().find(|(values, time)| {
        VALUE_FIELDS.iter().any(|known| known.eq_ignore_ascii_case(values))
            && time_name::parse(time).is_some()
    })?;
    Some(values)
}

fn is_empty(value: &Value<'_>) -> bool {
    match value {
        Value::Array(array) => array.numbers.len() == 0,
        Value::Cells(cells) => cells.is_empty(),
        _ => false,
    }
}

fn line_of_text<'a>(value: &'a Value<'a>) -> Option<&'a str> {
    match value {
        Value::Text(rows) if rows.len() == 1 => Some(&rows[0]),
        _ => None,
    }
}

fn joined(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") }
}
