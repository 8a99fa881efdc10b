//! The output folder: the report, and a folder for each failure.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::case_files::{with_headline, write_text};
use crate::campaign::control::Control;
use crate::campaign::definition::Campaign;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::formats::write_atomically;
use crate::oracle::FailedTest;
use crate::report::{Failure, Report};
use crate::trace::{Interface, Trace};

/// In a failure's folder.
const CASE_FILE: &str = "case.yaml";

/// The case in a failure's folder, or else the path itself.
pub fn case_at(path: &Path) -> PathBuf {
    Some(path.join(CASE_FILE)).filter(|case| case.is_file()).unwrap_or_else(|| path.to_owned())
}

/// Writes nothing if the campaign has no output folder.
pub struct OutputFolder<'a> {
    campaign: &'a Campaign,
    interface: &'a Interface,
    control: &'a Control<'a>,
}

impl<'a> OutputFolder<'a> {
    pub fn new(campaign: &'a Campaign, interface: &'a Interface, control: &'a Control<'a>) -> Self {
        Self { campaign, interface, control }
    }

    pub fn save_report(&self, report: &Report) -> Result<()> {
        self.campaign.out.as_deref().map_or(Ok(()), |folder| report.save(folder))
    }

    /// Saves a failure as it was found, in a folder of its own, and returns that. An earlier run's
    /// failure is never overwritten, unless it is this very one.
    pub fn save_original(&self, original: &FailedTest) -> Result<Option<PathBuf>> {
        let Some(out) = &self.campaign.out else { return Ok(None) };
        let failures = out.join("failures");
        let text = self.case_text(original);
        let folder = folder_for(&failures, &text).map_err(|error| {
            Error::in_file(&failures, format!("cannot make the folder: {error}")).caused_by(error)
        })?;
        write_text(&folder.join("original.yaml"), &text)?;
        write_traces(&folder, "original-", original.expected(), &original.sut_trace())?;
        Ok(Some(folder))
    }

    /// Saves the simplest case that is known in the failure's folder, and tells `failure` where it is.
    pub fn save_case(
        &self,
        folder: Option<&Path>,
        test: &FailedTest,
        failure: &mut Failure,
    ) -> Result<()> {
        let Some(folder) = folder else { return Ok(()) };
        let path = folder.join(CASE_FILE);
        write_text(&path, &self.case_text(test))?;
        write_traces(folder, "", test.expected(), &test.sut_trace())?;
        write_states(folder, test.expected_states())?;
        failure.replay = self.control.replay_command(self.campaign.path(), &path);
        failure.case = Some(path);
        Ok(())
    }

    /// Saves a case on which the specification itself breaks down.
    pub fn save_error_case(&self, case: &Case) -> Result<Option<PathBuf>> {
        let Some(out) = &self.campaign.out else { return Ok(None) };
        let path = out.join("error-case.yaml");
        write_text(&path, &case.to_yaml(self.interface)).map(|()| Some(path))
    }

    fn case_text(&self, test: &FailedTest) -> String {
        with_headline(&test.violation.headline, &test.run.case.to_yaml(self.interface))
    }
}

/// The first numbered folder that is new, or that holds this `original` case already.
fn folder_for(failures: &Path, original: &str) -> std::io::Result<PathBuf> {
    std::fs::create_dir_all(failures)?;
    let mut number = 0_u64;
    loop {
        number += 1;
        let folder = failures.join(number.to_string());
        match std::fs::create_dir(&folder) {
            Ok(()) => return Ok(folder),
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            Err(_) => {}
        }
        if std::fs::read_to_string(folder.join("original.yaml")).is_ok_and(|text| text == original)
        {
            return Ok(folder);
        }
    }
}

/// Writes `sut.csv`, and `spec.csv` if a trace was expected, with a prefix to both names.
pub fn write_traces(
    folder: &Path,
    prefix: &str,
    expected: Option<&Trace>,
    sut: &Trace,
) -> Result<()> {
    for (side, trace) in [("spec", expected), ("sut", Some(sut))] {
        if let Some(trace) = trace {
            write_atomically(&folder.join(format!("{prefix}{side}.csv")), |out| {
                trace.write_csv(out)
            })?;
        }
    }
    Ok(())
}

/// Writes `spec-states.csv`. Without `states` it removes any, as that would be of another run.
pub fn write_states(folder: &Path, states: Option<Trace>) -> Result<()> {
    let path = folder.join("spec-states.csv");
    let Some(states) = states else {
        // Mostly there is no such file.
        let _ = std::fs::remove_file(path);
        return Ok(());
    };
    write_atomically(&path, |out| states.write_csv(out))
}
