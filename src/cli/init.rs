//! The `init` command.

use std::path::{Path, PathBuf};

use super::context::Context;
use super::output::{Format, print, print_diagnostic};
use crate::commands::init;
use crate::error::{Error, Result};
use crate::formats::write_atomically;
use crate::os::{shell_path, with_slashes};

#[derive(Debug, clap::Args)]
pub struct InitFlags {
    /// A model or an FMU [default: write an example model too]
    file: Option<PathBuf>,
    /// The campaign file to write
    #[arg(long, value_name = "FILE", default_value = "campaign.yaml")]
    out: PathBuf,
}

impl InitFlags {
    /// Writes nothing if any of the files exists.
    pub fn run(&self, context: &Context) -> Result<()> {
        let example = self.out.with_file_name("model.yaml");
        let written: Vec<&Path> = match self.file {
            Some(_) => vec![&self.out],
            None => vec![&example, &self.out],
        };
        if let Some(path) = written.iter().find(|path| path.exists()) {
            return Err(Error::in_file(
                path,
                "the file exists, and is left as it is; --out chooses another place",
            ));
        }
        if self.file.is_none() {
            write_atomically(&example, |out| out.write_all(init::MODEL.as_bytes()))?;
        }
        let system = self.file.as_ref().unwrap_or(&example);
        let name = path_from(&self.out, system)?;
        let mut notes = Vec::new();
        let text = init::campaign(system, &with_slashes(&name), &mut notes)?;
        notes.iter().for_each(|note| print_diagnostic("warning", note));
        write_atomically(&self.out, |out| out.write_all(text.as_bytes()))?;

        let names: Vec<String> = written.iter().map(|path| path.display().to_string()).collect();
        print(|out| match context.format {
            Format::Json => {
                writeln!(
                    out,
                    "{:#}",
                    serde_json::json!({ "format": 1, "written": names, "warnings": notes })
                )
            }
            Format::Text => {
                writeln!(out, "wrote {}", names.join(" and "))?;
                writeln!(out, "run it: {} campaign {}", context.program, shell_path(&self.out))
            }
        })
    }
}

/// The path by which a campaign file names `target`: relative to its folder, where that can be.
fn path_from(campaign: &Path, target: &Path) -> Result<PathBuf> {
    let absolute = |path: &Path| std::path::absolute(path).map_err(|e| Error::in_file(path, e));
    let target = absolute(target)?;
    let relative = pathdiff::diff_paths(&target, absolute(campaign)?.parent().unwrap_or(campaign));
    Ok(relative.unwrap_or(target))
}
