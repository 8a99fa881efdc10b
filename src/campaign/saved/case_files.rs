//! Reads and writes the case files of a folder.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::formats::write_atomically;
use crate::formats::yaml::Document;
use crate::trace::Interface;
use crate::words::printable;

/// Equal for equal bytes, in every release. The line ends of a text do not count, since a checkout
/// on Windows may change them.
pub fn digest(bytes: &[u8]) -> String {
    let text = str::from_utf8(bytes).map(|text| text.replace("\r\n", "\n"));
    let bytes = text.as_ref().map_or(bytes, String::as_bytes);
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(bytes))
}

/// Whether it is named like YAML, or like JSON, which is YAML too.
pub fn is_case_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["yaml", "yml"].iter().any(|known| extension.eq_ignore_ascii_case(known)) || is_json(path)
}

pub fn is_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// In the order of their names, with those in subfolders and behind links. A folder that does not
/// exist has none.
pub fn case_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let cannot = |place: &Path, error: std::io::Error| {
        Error::in_file(place, format!("cannot read the folder: {error}")).caused_by(error)
    };
    match std::fs::read_dir(folder) {
        // A link that leads nowhere was meant to have cases behind it.
        Err(error) if error.kind() == std::io::ErrorKind::NotFound && !folder.is_symlink() => {
            return Ok(Vec::new());
        }
        opened => opened.map_err(|error| cannot(folder, error))?,
    };
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut paths = Vec::new();
    for entry in entries {
        let entry = entry.map_err(|error| {
            let place = error.path().unwrap_or(folder).to_owned();
            cannot(&place, error.into())
        })?;
        if !entry.file_type().is_dir() && is_case_file(entry.path()) {
            paths.push(entry.into_path());
        }
    }
    Ok(paths)
}

pub fn read_case(path: &Path, plan: &Plan) -> Result<Case> {
    case_in(&Document::load(path)?, plan)
}

/// The case must keep to the interface's ranges, but not to the limits of `generate`.
pub fn case_in(document: &Document, Plan { setup, space, .. }: &Plan) -> Result<Case> {
    let case = Case::read(document, &setup.interface, Some(space.duration))?;
    case.check_ranges(&setup.interface).map_err(|problem| document.error(problem))?;
    setup
        .grid
        .check_length(case.duration)
        .map_err(|cause| Error::in_file(document.path(), cause))?;
    Ok(case)
}

/// The path and the text of a case's file, which is named after its text.
pub fn file_for(folder: &Path, case: &Case, interface: &Interface) -> (PathBuf, String) {
    let text = case.to_yaml(interface);
    (folder.join(digest(text.as_bytes()) + ".yaml"), text)
}

pub fn add_regression(
    folder: &Path,
    case: &Case,
    headline: &str,
    interface: &Interface,
) -> Result<PathBuf> {
    let (path, text) = file_for(folder, case, interface);
    write_text(&path, &with_headline(headline, &text)).map(|()| path)
}

/// A case's text, under a comment that says how it fails.
pub fn with_headline(headline: &str, text: &str) -> String {
    format!("# {}\n{text}", printable(headline))
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}
