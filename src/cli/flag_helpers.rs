//! Helps the flags of every command to become settings.

use serde::de::{DeserializeOwned, IntoDeserializer};

use crate::error::Problem;

/// Reads a flag as files read the same setting, so that the two cannot drift apart.
pub fn parse_setting<T: DeserializeOwned>(text: &str) -> Result<T, Problem> {
    T::deserialize(text.into_deserializer())
}

/// Applies a setting that may not have been given.
pub fn set_if_given<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}
