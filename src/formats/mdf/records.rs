//! The records of each channel group, out of the bytes of their data group.

use std::borrow::Cow;
use std::collections::HashMap;

use super::block::{Blocks, little_endian};
use super::data::{self, Stream};
use super::group::{ChannelGroup, DataGroup};
use crate::formats::budget::{out_of_memory, with_room};

/// A text of variable length has its length before it, in so many bytes.
const LENGTH_BYTES: usize = 4;

/// For each channel group, its records without their ids: values first, then invalidation bytes. There
/// are exactly as many as the group says, so that a file which has lost some is not taken for whole.
pub fn read<'a>(blocks: &mut Blocks<'a>, owner: &DataGroup) -> Result<Vec<Cow<'a, [u8]>>, String> {
    let Stream { bytes, apart } = data::read(blocks, owner.data)?;
    let all = match (&owner.groups[..], apart) {
        ([group], Some(apart)) if owner.id_bytes == 0 && group.invalidation_bytes > 0 => {
            blocks.budget.spend(group.count.saturating_mul(group.invalidation_bytes) as u64)?;
            vec![join(&bytes, &apart, group)?.into()]
        }
        _ if owner.id_bytes == 0 => vec![bytes],
        _ => sort(&bytes, owner)?,
    };
    for (group, records) in owner.groups.iter().zip(&all).filter(|(group, _)| !group.holds_texts) {
        let size = group.data_bytes + group.invalidation_bytes;
        // Less than a record is padding.
        if records.len().checked_div(size).is_some_and(|count| count != group.count) {
            return Err(miscounted(group, records.len() / size));
        }
    }
    Ok(all)
}

fn miscounted(group: &ChannelGroup, found: usize) -> String {
    format!(
        "the MDF file is damaged: {} should have {} records, but has {found}",
        group.title(),
        group.count
    )
}

/// Deals out records that each start with the id of their group.
fn sort<'a>(bytes: &[u8], owner: &DataGroup) -> Result<Vec<Cow<'a, [u8]>>, String> {
    let by_id: HashMap<u64, usize> = owner.groups.iter().map(|group| group.id).zip(0..).collect();
    let mut all = vec![Vec::new(); owner.groups.len()];
    let mut rest = bytes;
    while !rest.is_empty() {
        let next = || {
            let (id, after) = rest.split_at_checked(owner.id_bytes)?;
            let index = *by_id.get(&little_endian(id))?;
            let group = &owner.groups[index];
            let size = if group.holds_texts {
                LENGTH_BYTES + text_at(after, 0)?.len()
            } else {
                group.data_bytes + group.invalidation_bytes
            };
            Some((index, after.split_at_checked(size)?))
        };
        let (index, (record, after)) = next().ok_or_else(|| {
            format!(
                "the MDF file is damaged: the data group at byte {} has a record that is cut off or of no channel group",
                owner.address
            )
        })?;
        all[index].try_reserve(record.len()).map_err(|_| out_of_memory())?;
        all[index].extend_from_slice(record);
        rest = after;
    }
    Ok(all.into_iter().map(Cow::from).collect())
}

/// Puts invalidation bytes that were kept apart after the values of their records.
fn join(
    mut values: &[u8],
    apart: &[(usize, Cow<'_, [u8]>)],
    group: &ChannelGroup,
) -> Result<Vec<u8>, String> {
    let ChannelGroup { data_bytes, invalidation_bytes, count, .. } = *group;
    let found = values.len().checked_div(data_bytes).unwrap_or(0);
    if found != count || data_bytes == 0 {
        return Err(miscounted(group, found));
    }
    let mut records = with_room(values.len() + count * invalidation_bytes)?;
    for (length, bits) in apart {
        let (part, rest) = values.split_at(*length);
        let needed = length / data_bytes * invalidation_bytes;
        if length % data_bytes != 0 || ![0, needed].contains(&bits.len()) {
            let group = group.title();
            return Err(format!(
                "the MDF file is damaged: the invalidation bits of {group} do not fit its records"
            ));
        }
        let mut bits = bits.iter().copied().chain(std::iter::repeat(0));
        for record in part.chunks(data_bytes) {
            records.extend_from_slice(record);
            records.extend(bits.by_ref().take(invalidation_bytes));
        }
        values = rest;
    }
    Ok(records)
}

/// The bytes of the text of variable length at an offset.
pub fn text_at(texts: &[u8], offset: usize) -> Option<&[u8]> {
    let (length, rest) = texts.get(offset..)?.split_at_checked(LENGTH_BYTES)?;
    rest.get(..little_endian(length) as usize)
}
