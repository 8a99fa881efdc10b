//! Which campaign a result is of, and which part of it: what `merge` needs to know.

use serde::{Deserialize, Serialize};

/// The `origin` of a report.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    /// A digest of the campaign's files and settings.
    pub campaign: String,
    pub shard: Shard,
    /// How many tests all the shards are to run together.
    pub tests: Option<u64>,
    pub require: Required,
    /// Whether the run reached its own end, so that no test of this shard is missing.
    pub is_finished: bool,
}

/// One of `count` parts of a campaign, counted from 1. It has every `count`-th test.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
    /// Unset for a campaign that is run whole.
    #[serde(skip)]
    pub is_given: bool,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1, is_given: false };
    /// Far more than any cluster runs. It bounds the list of missing shards that `merge` makes.
    const MOST: u64 = 100_000;

    /// The number in the whole campaign of this shard's n-th test, both counted from 0.
    pub fn test(self, n: u64) -> u64 {
        n.saturating_mul(self.count).saturating_add(self.index - 1)
    }

    /// How many of the whole campaign's `tests` fall to this shard.
    pub fn share_of(self, tests: u64) -> u64 {
        tests.saturating_sub(self.index - 1).div_ceil(self.count)
    }

    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= Self::MOST
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = parts.map(|(index, count)| Self { index, count, is_given: true });
        shard
            .filter(|shard| shard.is_valid())
            .ok_or_else(|| format!("expected K/N, with K from 1 to N and N at most {}", Self::MOST))
    }
}

/// What the tests must reach for a pass. Each is a share from 0 to 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct Required {
    pub modes: f64,
    pub transitions: f64,
    /// Of the requested time. By default it is a half, and time past `max_jumps` is not held against it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub judged: Option<f64>,
}
