//! The `schema` command.

use super::output::print;
use crate::campaign::CampaignFile;
use crate::error::Result;
use crate::formats::CaseFile;
use crate::formats::yaml::schema;
use crate::model::ModelFile;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum FileKind {
    Model,
    Campaign,
    Case,
}

pub fn run(kind: FileKind) -> Result<()> {
    let text = match kind {
        FileKind::Model => schema::<ModelFile>("hyconform model"),
        FileKind::Campaign => schema::<CampaignFile>("hyconform campaign"),
        FileKind::Case => schema::<CaseFile>("hyconform case"),
    };
    print(|out| out.write_all(text.as_bytes()))
}
