//! Folders of cases that outlast a run: the regressions, and the corpus.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::{DirEntry, WalkDir};

use super::Plan;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::formats::write_atomically;
use crate::formats::yaml::Document;
use crate::trace::Interface;

/// Equal for equal bytes, in every release.
pub fn digest(bytes: &[u8]) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(bytes))
}

/// In the order of their names, subfolders included. A folder that does not exist has none.
pub fn case_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let cannot =
        |e: &dyn std::fmt::Display| Error::in_file(folder, format!("cannot read the folder: {e}"));
    match std::fs::read_dir(folder) {
        Err(e) if e.kind() == std::io::ErrorKind::NotFound => return Ok(Vec::new()),
        opened => opened.map_err(|e| cannot(&e))?,
    };
    let entries = WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.map(DirEntry::into_path));
    let mut paths: Vec<PathBuf> = entries.collect::<Result<_, _>>().map_err(|e| cannot(&e))?;
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension == "yaml" || extension == "yml")
    });
    Ok(paths)
}

pub fn read_case(path: &Path, plan: &Plan) -> Result<Case> {
    case_in(&Document::load(path)?, plan)
}

pub fn case_in(document: &Document, Plan { rig, space, .. }: &Plan) -> Result<Case> {
    let case = Case::read(document, &rig.interface, Some(space.duration))?;
    case.check_ranges(&rig.interface).map_err(|problem| document.error(problem))?;
    rig.grid.check_length(case.duration).map_err(|cause| Error::in_file(document.path(), cause))?;
    Ok(case)
}

/// A case's file is named after its text.
fn named(folder: &Path, case: &Case, interface: &Interface) -> (PathBuf, String) {
    let text = case.to_yaml(interface);
    (folder.join(digest(text.as_bytes()) + ".yaml"), text)
}

pub fn add_regression(
    folder: &Path,
    case: &Case,
    headline: &str,
    interface: &Interface,
) -> Result<PathBuf> {
    let (path, text) = named(folder, case, interface);
    write_atomically(&path, |out| write!(out, "# {headline}\n{text}")).map(|()| path)
}

#[derive(Default)]
pub struct Corpus {
    /// Where it is written, if anywhere.
    folder: Option<PathBuf>,
    /// The files there that are ours to remove.
    own: BTreeSet<PathBuf>,
}

impl Corpus {
    /// A case that no longer fits the campaign is left where it is, with a warning.
    pub fn open(
        from: Option<&Path>,
        to: Option<PathBuf>,
        plan: &Plan,
        warn: impl Fn(&str),
    ) -> Result<(Self, Vec<Arc<Case>>)> {
        let (mut corpus, mut cases, mut unfit) =
            (Self { folder: to, ..Self::default() }, Vec::new(), Vec::new());
        for path in from.map(case_files).transpose()?.unwrap_or_default() {
            match read_case(&path, plan) {
                Ok(case) => {
                    // A file that a person has named or edited is theirs, and so is a regression case.
                    let is_ours = |folder: &PathBuf| {
                        let (own_path, text) = named(folder, &case, &plan.rig.interface);
                        own_path == path
                            && std::fs::read_to_string(&path)
                                .is_ok_and(|found| found.replace('\r', "") == text)
                    };
                    if corpus.folder.as_ref().is_some_and(is_ours) {
                        corpus.own.insert(path);
                    }
                    cases.push(Arc::new(plan.space.fitted(case)));
                }
                Err(error) => unfit.push(error),
            }
        }
        if let Some(first) = unfit.first() {
            warn(&format!(
                "left out {} of the corpus; the first: {first}",
                crate::words::count(unfit.len(), "case")
            ));
        }
        Ok((corpus, cases))
    }

    pub fn is_kept(&self) -> bool {
        self.folder.is_some()
    }

    /// Makes the folder hold these cases. New ones are written before old ones are removed.
    pub fn save(&mut self, cases: &[Arc<Case>], interface: &Interface) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let mut kept = BTreeSet::new();
        for (path, text) in cases.iter().map(|case| named(folder, case, interface)) {
            if !path.exists() {
                write_atomically(&path, |out| out.write_all(text.as_bytes()))?;
                kept.insert(path);
            } else if self.own.contains(&path) {
                kept.insert(path);
            }
        }
        for path in self.own.difference(&kept) {
            // Another run may have removed it already.
            let _ = std::fs::remove_file(path);
        }
        self.own = kept;
        Ok(())
    }
}
