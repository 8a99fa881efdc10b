//! The folder of cases that have reached something new, kept between runs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::case_files::{case_files, file_for, read_case, write_text};
use crate::campaign::control::{Control, Event};
use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::error::Result;
use crate::trace::Interface;
use crate::words::count;

pub struct Corpus {
    /// Where it is written, if anywhere.
    folder: Option<PathBuf>,
    /// The files there that a campaign wrote, and so may remove.
    own: BTreeSet<PathBuf>,
}

impl Corpus {
    /// A corpus that is written to `folder`.
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, own: BTreeSet::new() }
    }

    /// The cases in `from`. One that no longer fits the campaign is left where it is, with a warning.
    pub fn read(
        &mut self,
        from: &Path,
        plan: &Plan,
        control: &Control<'_>,
    ) -> Result<Vec<Arc<Case>>> {
        let mut cases = Vec::new();
        let mut unfit = Vec::new();
        for path in case_files(from)? {
            match read_case(&path, plan) {
                Ok(case) => {
                    if self.has_written(&path, &case, &plan.setup.interface) {
                        self.own.insert(path);
                    }
                    cases.push(Arc::new(plan.space.fitted(case)));
                }
                Err(error) => unfit.push(error),
            }
        }
        if let Some(first) = unfit.first() {
            let cases = count(unfit.len(), "case");
            control.tell(Event::Warning(&format!(
                "left out {cases} of the corpus; the first: {first}"
            )));
        }
        Ok(cases)
    }

    /// A file that a person has named or edited is theirs, and so is a regression case.
    fn has_written(&self, path: &Path, case: &Case, interface: &Interface) -> bool {
        let Some(folder) = &self.folder else { return false };
        let (own_path, text) = file_for(folder, case, interface);
        own_path == path
            && std::fs::read_to_string(path).is_ok_and(|found| found.replace('\r', "") == text)
    }

    pub fn is_written(&self) -> bool {
        self.folder.is_some()
    }

    /// Makes the folder hold these cases. New ones are written before old ones are removed.
    pub fn save(&mut self, cases: &[Arc<Case>], interface: &Interface) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let mut kept = BTreeSet::new();
        for (path, text) in cases.iter().map(|case| file_for(folder, case, interface)) {
            if !path.exists() {
                write_text(&path, &text)?;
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
