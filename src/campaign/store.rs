//! The output folder.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Campaign, Control};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::formats::write_atomically;
use crate::oracle::conformance::Outcome;
use crate::report::{Failure, Report};
use crate::trace::Interface;

/// Writes nothing if the campaign has no output folder.
pub struct Store<'a> {
    folder: Option<&'a Path>,
    interface: &'a Interface,
    campaign: &'a Path,
    control: &'a Control<'a>,
}

impl<'a> Store<'a> {
    pub fn new(campaign: &'a Campaign, interface: &'a Interface, control: &'a Control<'a>) -> Self {
        Self {
            folder: campaign.out.as_deref(),
            interface,
            campaign: campaign.document.path(),
            control,
        }
    }

    pub fn report(&self, report: &Report) -> Result<()> {
        self.folder.map_or(Ok(()), |folder| report.save(folder))
    }

    /// Saves a failure as it was found, in a folder of its own. An earlier run's failure is never
    /// overwritten, unless it is this very one.
    pub fn new_failure(&self, original: &Outcome) -> Result<Option<PathBuf>> {
        let Some(failures) = self.folder.map(|folder| folder.join("failures")) else {
            return Ok(None);
        };
        let cannot = |e| Error::in_file(&failures, format!("cannot make the folder: {e}"));
        std::fs::create_dir_all(&failures).map_err(cannot)?;
        let text = self.case_text(original);
        let mut number = 0_u64;
        let folder = loop {
            number += 1;
            let folder = failures.join(number.to_string());
            match std::fs::create_dir(&folder) {
                Err(e) if e.kind() != ErrorKind::AlreadyExists => return Err(cannot(e)),
                Err(_)
                    if std::fs::read_to_string(folder.join("original.yaml")).ok().as_ref()
                        != Some(&text) => {}
                _ => break folder,
            }
        };
        write_text(&folder.join("original.yaml"), &text)?;
        write_traces(&folder, "original-", original)?;
        Ok(Some(folder))
    }

    /// Saves the simplest case that is known, and tells `failure` where it is.
    pub fn case(
        &self,
        folder: Option<&Path>,
        outcome: &Outcome,
        failure: &mut Failure,
    ) -> Result<()> {
        let Some(folder) = folder else { return Ok(()) };
        let path = folder.join("case.yaml");
        write_text(&path, &self.case_text(outcome))?;
        write_traces(folder, "", outcome)?;
        failure.replay = self.control.replay_command(self.campaign, &path);
        failure.case = Some(path);
        Ok(())
    }

    /// Saves a case on which the specification itself breaks down.
    pub fn breaking_case(&self, case: &Case) -> Result<Option<PathBuf>> {
        let path = self.folder.map(|folder| folder.join("error-case.yaml"));
        path.map(|path| write_text(&path, &case.to_yaml(self.interface)).map(|()| path)).transpose()
    }

    fn case_text(&self, outcome: &Outcome) -> String {
        let comment = outcome
            .symptom
            .as_ref()
            .map_or(String::new(), |symptom| format!("# {}\n", symptom.headline));
        comment + &outcome.case.to_yaml(self.interface)
    }
}

pub fn write_traces(folder: &Path, prefix: &str, outcome: &Outcome) -> Result<()> {
    let sides = [("spec", &outcome.reference), ("sut", &outcome.test)];
    sides.into_iter().try_for_each(|(side, trace)| {
        write_atomically(&folder.join(format!("{prefix}{side}.csv")), |out| trace.write_csv(out))
    })
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}
