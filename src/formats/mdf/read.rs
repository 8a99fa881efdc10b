//! Picks the channels that are wanted, and makes a trace of them.

use std::borrow::Cow;
use std::collections::HashMap;

use super::block::{Blocks, Link};
use super::channel::{Channel, Raw, Role};
use super::data;
use super::decode::{Element, Records};
use super::group::{self, ChannelGroup, DataGroup};
use super::records;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::formats::recording::{Recording, Remarks, Samples, tell_apart};
use crate::trace::{Series, TimeUnit, Trace};
use crate::words::{self, quoted};

/// A channel group, with the data group that it is in and its place there.
#[derive(Clone, Copy)]
struct Located<'g> {
    group: &'g ChannelGroup,
    owner: &'g DataGroup,
    index: usize,
}

/// What is to be read of one channel group.
struct Selection<'g> {
    at: Located<'g>,
    /// The channel of its times, and the group that this is in.
    time: (&'g Channel, Located<'g>),
    elements: Vec<(String, Element<'g>)>,
}

/// Reads the channels of an MDF 4 file as signals. The data of a group is touched only if one of its
/// channels is wanted.
pub fn read(
    bytes: &[u8],
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, String> {
    let mut blocks = Blocks::new(bytes);
    let mut recording = Recording::default();
    let data_groups = group::read_all(&mut blocks, &mut recording.remarks)?;
    let mut selections = select(&data_groups, options, &mut recording)?;
    // A trace has rows even if none of its signals is wanted.
    if selections.iter().all(|selection| selection.elements.is_empty()) {
        selections.truncate(1);
    } else {
        selections.retain(|selection| !selection.elements.is_empty());
    }
    for selection in &selections {
        recording.make_room(selection.at.group.count, selection.elements.len())?;
    }
    let mut loader = Loader { blocks, records: HashMap::new(), texts: HashMap::new() };
    // A data group is kept until the last selection that needs it has been read.
    let mut last_use = HashMap::new();
    for (index, Selection { at, time, .. }) in selections.iter().enumerate() {
        last_use.extend([(at.owner.address, index), (time.1.owner.address, index)]);
    }
    for (index, Selection { at, time: (time, time_at), elements }) in
        selections.into_iter().enumerate()
    {
        let times = loader.times(time, time_at)?;
        let mut series = Vec::new();
        for (name, element) in elements {
            let samples = Samples::new(name, times.len(), options)?;
            series.push(loader.series(element, at, samples, &mut recording.remarks)?);
        }
        // The standard has times in seconds, but not every writer keeps to it.
        let standard = (time.role == Role::Time).then_some(TimeUnit::SECOND);
        recording.add(times, TimeUnit::named(&time.unit).or(standard), series)?;
        loader.records.retain(|address, _| last_use[address] > index);
    }
    recording.finish(warnings)
}

/// A selection for each group that has a time, records and a signal.
fn select<'g>(
    data_groups: &'g [DataGroup],
    options: &ReadOptions<'_>,
    recording: &mut Recording,
) -> Result<Vec<Selection<'g>>, String> {
    let mut groups = Vec::new();
    for owner in data_groups {
        groups.extend(owner.groups.iter().zip(0..).map(|(group, index)| Located {
            group,
            owner,
            index,
        }));
    }
    let given = options.time_column.as_deref();
    let all_names = || groups.iter().flat_map(|at| &at.group.channels).map(|channel| &channel.name);
    if let Some(given) = given.filter(|given| !all_names().any(|name| name == given)) {
        return Err(format!("--time-column: {}", words::unknown("channel", given, all_names())));
    }
    let own_times: HashMap<Link, (&Channel, Located<'_>)> = (groups.iter())
        .filter_map(|&at| Some((at.group.address, (time_channel(at.group, given)?, at))))
        .collect();
    let mut signals: Vec<(&Channel, Located<'_>)> = Vec::new();
    for &at in &groups {
        let time = own_times.get(&at.group.address).map(|(time, _)| *time);
        let is_signal = |channel: &&Channel| time.is_none_or(|time| !std::ptr::eq(time, *channel));
        signals.extend(at.group.channels.iter().filter(is_signal).map(|channel| (channel, at)));
    }
    let mut names: Vec<String> = signals.iter().map(|(channel, _)| channel.name.clone()).collect();
    let alternatives = |signal: usize| qualified_names(signals[signal].0, signals[signal].1.group);
    tell_apart(&mut names, &alternatives, &mut recording.remarks);

    let mut selections: Vec<Selection<'_>> = Vec::new();
    for ((channel, at), name) in signals.into_iter().zip(names) {
        let group = at.group;
        let time = own_times.get(&group.address).or_else(|| own_times.get(&group.master_group?));
        let Some(&time) = time.filter(|_| group.count > 0) else {
            let text = match time {
                Some(_) => "channels without samples are left out",
                None => {
                    "channels of a group without a time are left out, unless --time-column names one of them"
                }
            };
            recording.remarks.add(text, &name);
            continue;
        };
        if time.1.group.count != group.count {
            let [own, other] = [group, time.1.group].map(ChannelGroup::title);
            return Err(format!(
                "the MDF file is damaged: {own} is not as long as its times in {other}"
            ));
        } else if selections.last().is_none_or(|last| last.at.group.address != group.address) {
            selections.push(Selection { at, time, elements: Vec::new() });
        }
        for (name, element) in Element::all_of(channel, &name) {
            match selections.last_mut() {
                Some(selection) if !options.skips(&name) => {
                    selection.elements.push((name, element))
                }
                _ => recording.skipped.push(name),
            }
        }
    }
    Ok(selections)
}

/// The channel of a group that the user has named as the time, or else its master if that is a time.
fn time_channel<'g>(group: &'g ChannelGroup, given: Option<&str>) -> Option<&'g Channel> {
    let scalars = || group.channels.iter().filter(|channel| channel.dimensions.is_empty());
    (scalars().find(|channel| Some(&*channel.name) == given))
        .or_else(|| scalars().find(|channel| channel.role == Role::Time))
}

/// The names for a channel whose own is not unique, the best first.
fn qualified_names(channel: &Channel, group: &ChannelGroup) -> Vec<Option<String>> {
    /// Anything longer is a description rather than a name.
    const MAX_OWNER_BYTES: usize = 128;
    let numbered = format!("group{}", group.number);
    let owners = [&channel.structure, &channel.source, &group.name, &group.source, &numbered];
    let qualified = |owner: &String| {
        (1..=MAX_OWNER_BYTES).contains(&owner.len()).then(|| format!("{owner}.{}", channel.name))
    };
    owners.map(qualified).into()
}

/// Unpacks the data of the file as it is needed.
struct Loader<'a> {
    blocks: Blocks<'a>,
    /// For each data group that is in use, the records of its channel groups.
    records: HashMap<Link, Vec<Cow<'a, [u8]>>>,
    /// The texts of variable length that are in blocks of their own.
    texts: HashMap<Link, Cow<'a, [u8]>>,
}

impl Loader<'_> {
    fn load(&mut self, owner: &DataGroup) -> Result<(), String> {
        if !self.records.contains_key(&owner.address) {
            self.records.insert(owner.address, records::read(&mut self.blocks, owner)?);
        }
        Ok(())
    }

    fn times(&mut self, channel: &Channel, at: Located<'_>) -> Result<Vec<f64>, String> {
        if matches!(channel.raw, Raw::Text(..) | Raw::TextElsewhere(..)) {
            return Err(format!("--time-column: {} holds text", quoted(&channel.name)));
        }
        self.load(at.owner)?;
        let records =
            Records { group: at.group, bytes: &self.records[&at.owner.address][at.index] };
        records.times(channel, &mut self.blocks.budget)
    }

    fn series(
        &mut self,
        element: Element<'_>,
        at: Located<'_>,
        mut samples: Samples,
        remarks: &mut Remarks,
    ) -> Result<Series, String> {
        let channel = element.channel;
        self.load(at.owner)?;
        let all = &self.records[&at.owner.address];
        let texts: &[u8] = match channel.raw {
            // The texts are the records of a neighbouring group, or else in blocks of their own.
            Raw::TextElsewhere(.., link) => {
                match at.owner.groups.iter().position(|group| group.address == link) {
                    Some(index) => &all[index],
                    None if self.texts.contains_key(&link) => &self.texts[&link],
                    None => {
                        self.texts.entry(link).or_insert(data::read(&mut self.blocks, link)?.bytes)
                    }
                }
            }
            _ => &[],
        };
        let records = Records { group: at.group, bytes: &all[at.index] };
        records
            .decode(element, texts, &mut self.blocks.budget, &mut |sample| samples.push(sample))?;
        let unit = Some(channel.unit.clone()).filter(|unit| !unit.is_empty());
        Ok(samples.finish(channel.kind(), unit, remarks))
    }
}
