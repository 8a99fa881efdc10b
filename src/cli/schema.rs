//! The `schema` command.
//!
//! The schemas are derived from the files' types only in a test, since that code would add a tenth
//! to the time of every build.

use super::output::print;
use crate::error::Result;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum FileKind {
    Model,
    Campaign,
    Case,
}

pub fn run(kind: FileKind) -> Result<()> {
    let text = match kind {
        FileKind::Model => include_str!("../../docs/schemas/model.json"),
        FileKind::Campaign => include_str!("../../docs/schemas/campaign.json"),
        FileKind::Case => include_str!("../../docs/schemas/case.json"),
    };
    print(|out| out.write_all(text.as_bytes()))
}
