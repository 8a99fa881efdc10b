//! `campaign` and `replay`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;

use super::flags;
use super::reports::NativeReport;
use super::supervision::{Run, guarded};
use super::systems::System;
use super::traces::NativeTrace;
use crate::campaign::{Campaign, Control, Event};
use crate::cli::CampaignFlags;
use crate::error::Result;
use crate::formats::yaml::Document;
use crate::locks::locked;
use crate::oracle::Outcome;

/// `_campaigns.Setup` has the meaning of each field.
#[derive(FromPyObject)]
pub struct Setup {
    path: PathBuf,
    text: Option<String>,
    sut: Option<System>,
    spec: Option<System>,
    parts: Vec<(String, System)>,
    out: Option<PathBuf>,
}

/// What the command would have shown on standard error.
type Warnings = Vec<String>;
/// The SUT's trace and the specification's.
type Traces = (Option<NativeTrace>, Option<NativeTrace>);

#[pyfunction]
pub fn campaign(
    py: Python<'_>,
    setup: Setup,
    arguments: Vec<OsString>,
) -> PyResult<(NativeReport, Warnings)> {
    let flags: CampaignFlags = guarded(|| flags::parse(arguments))?;
    setup.run(py, move |campaign, control| {
        flags.apply(campaign).run_under(control).map(NativeReport)
    })
}

#[pyfunction]
pub fn replay(
    py: Python<'_>,
    setup: Setup,
    case: PathBuf,
) -> PyResult<((NativeReport, Traces), Warnings)> {
    setup.run(py, move |campaign, control| {
        let traces = Mutex::new((None, None));
        let keep = |outcome: &Outcome| {
            let sut = NativeTrace(outcome.sut_trace().into_owned());
            *locked(&traces) = (Some(sut), outcome.expected().cloned().map(NativeTrace));
        };
        let control = Control { inspector: Some(&keep), ..control.clone() };
        let report = campaign.replay_under(&case, &control)?;
        Ok((NativeReport(report), std::mem::take(&mut *locked(&traces))))
    })
}

impl Setup {
    /// Loads the campaign, and does work on it under supervision.
    fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(Campaign, &Control<'_>) -> Result<T> + Send + 'static,
    ) -> PyResult<(T, Warnings)> {
        let calls_python = self.sut.is_some() || self.spec.is_some() || !self.parts.is_empty();
        let run = Arc::<Run>::default();
        let campaign = guarded(|| self.into_campaign(&run))?;
        let own_run = run.clone();
        let work = move || {
            let warnings = Mutex::new(Vec::new());
            let listener = |event: Event<'_>| {
                if let Event::Warning(warning) = event {
                    locked(&warnings).push(warning.to_owned());
                }
            };
            let stop = Some(&own_run.stop);
            let result =
                work(campaign, &Control { stop, listener: Some(&listener), ..Control::default() })?;
            Ok((result, std::mem::take(&mut *locked(&warnings))))
        };
        if calls_python { run.on_calling_thread(py, work) } else { run.on_own_thread(py, work) }
    }

    fn into_campaign(self, run: &Arc<Run>) -> Result<Campaign> {
        let mut campaign = load(&self.path, self.text.as_deref())?;
        campaign.sut = self.sut.map(|system| system.given_to(run));
        campaign.spec = self.spec.map(|system| system.given_to(run));
        campaign
            .parts
            .extend(self.parts.into_iter().map(|(name, part)| (name, part.given_to(run))));
        campaign.out = self.out;
        Ok(campaign)
    }
}

fn load(path: &Path, text: Option<&str>) -> Result<Campaign> {
    match text {
        Some(text) => Campaign::of_document(Document::parse(path, text)?),
        None => Campaign::load(path),
    }
}
