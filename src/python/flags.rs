//! Parses the flags that the package has made of its keywords.

use std::ffi::OsString;

use crate::error::{Error, Result};

/// The flags of one command. The error is the first paragraph of what the command would print.
pub fn parse<T: clap::Args>(arguments: Vec<OsString>) -> Result<T> {
    let command = T::augment_args(clap::Command::new("hyconform").no_binary_name(true));
    let matches = command.disable_help_flag(true).try_get_matches_from(arguments);
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let first = text.split("\n\n").next().unwrap_or_default();
        Error::input(first.trim_start_matches("error: ").trim_end())
    })
}
