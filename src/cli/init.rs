//! The `init` command.

use std::path::{Path, PathBuf};

use super::print;
use crate::commands::init;
use crate::error::{Error, Result};
use crate::formats::write_atomically;
use crate::os::shell_path;

#[derive(Debug, clap::Args)]
pub struct InitFlags {
    /// A model or an FMU [default: write an example model too]
    file: Option<PathBuf>,
    /// The campaign file to write
    #[arg(long, value_name = "FILE", default_value = "campaign.yaml")]
    out: PathBuf,
}

pub fn run(InitFlags { file, out }: &InitFlags, program: &str, json: bool) -> Result<()> {
    let example = out.with_file_name("model.yaml");
    let written: Vec<&Path> =
        [file.is_none().then_some(&*example), Some(out)].into_iter().flatten().collect();
    if let Some(path) = written.iter().find(|path| path.exists()) {
        return Err(Error::in_file(
            path,
            "the file exists, and is left as it is; --out chooses another place",
        ));
    } else if file.is_none() {
        write_atomically(&example, |out| out.write_all(init::MODEL.as_bytes()))?;
    }
    let path = file.as_ref().unwrap_or(&example);
    let whole = |path: &Path| std::path::absolute(path).map_err(|e| Error::in_file(path, e));
    let name = pathdiff::diff_paths(whole(path)?, whole(out)?.parent().unwrap_or(out))
        .map_or_else(|| whole(path), Ok)?;
    let text = init::campaign(path, &name.to_string_lossy())?;
    write_atomically(out, |out| out.write_all(text.as_bytes()))?;
    let names: Vec<String> = written.iter().map(|path| path.display().to_string()).collect();
    print(|to| match json {
        true => writeln!(to, "{:#}", serde_json::json!({ "format": 1, "written": names })),
        false => writeln!(
            to,
            "wrote {}\nrun it: {program} campaign {}",
            names.join(" and "),
            shell_path(out)
        ),
    })
}
