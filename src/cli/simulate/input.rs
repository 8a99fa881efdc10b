//! What drives a simulation: a case file, a trace file, or nominal values.

use std::path::Path;

use super::flags::SimulateFlags;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::yaml::Document;
use crate::search;
use crate::sim::{Choices, Stimulus, Timing};
use crate::trace::{Grid, Interface, TimeUnit, Trace};
use crate::words::{self, exact};

/// Takes what standard error is to show: a label, and a message.
pub type Tell<'a> = &'a dyn Fn(&str, String);

impl SimulateFlags {
    /// It lasts `duration` unless a flag or a file says otherwise. It warns of values outside their
    /// declared ranges.
    pub(super) fn case(
        &self,
        interface: &Interface,
        duration: f64,
        tell: Tell<'_>,
    ) -> Result<Case> {
        let mut case = match (&self.case, &self.input) {
            (Some(path), _) => Case::read(&Document::load(path)?, interface, self.duration)?,
            (_, Some(path)) => self.recorded_case(path, interface, tell)?,
            _ => Case::nominal(interface, duration),
        };
        case.duration = self.duration.unwrap_or(case.duration);
        if let Err(problem) = case.check_ranges(interface) {
            tell("warning", problem.to_string());
        }
        Ok(case)
    }

    /// What drives the run of a model.
    pub(super) fn stimulus(
        &self,
        interface: &Interface,
        grid: Grid,
        tell: Tell<'_>,
    ) -> Result<Stimulus> {
        let mut case = self.case(interface, 0.0, tell)?;
        grid.check_length(case.duration).map_err(Error::input)?;
        if self.choices == Choices::Random && case.delays.is_empty() {
            let seed = self.seed.unwrap_or_else(|| {
                let seed = search::fresh_seed();
                tell("seed", seed.to_string());
                seed
            });
            case.delays = search::random_delays(grid, case.duration, &mut search::stream(seed, 0));
        }
        Ok(Stimulus {
            case,
            grid,
            timing: if self.input.is_some() { Timing::Exact } else { Timing::AtBoundaries },
            choices: self.choices,
            max_jumps: self.max_jumps,
        })
    }

    /// The case whose inputs and actions are those of a trace file.
    fn recorded_case(&self, path: &Path, interface: &Interface, tell: Tell<'_>) -> Result<Case> {
        let skip = |name: &str| self.ignore.iter().any(|pattern| pattern.matches(name));
        let [reading, _] = self.reading.for_each_file();
        let mut trace = Trace::read(path, &ReadOptions { skip: Some(&skip), ..reading })?;
        trace.warnings().iter().for_each(|warning| tell("warning", words::printable(warning)));
        let warn = |text: String| tell("warning", format!("{}: {text}", path.display()));
        if self.align_starts {
            trace.start_at_zero();
        } else if let Some(zero) = trace.zero() {
            warn(format!("the run starts at the first row, {zero}"));
        } else if trace.ends().0 > 0.0 && !trace.signals().is_empty() {
            warn(format!(
                "the inputs stay nominal until the first row, at t = {}; --align-starts counts the times from there",
                exact(trace.ends().0)
            ));
        }
        if let Some(unit) = trace.time_unit().filter(|&unit| unit != TimeUnit::SECOND) {
            warn(format!("the times stay in {unit}; `--time-unit {unit}` turns them into seconds"));
        }
        let (case, unused) =
            Case::of_trace(&trace, interface).map_err(|cause| Error::in_file(path, cause))?;
        if !unused.is_empty() {
            warn(format!("no column for {}, which stay nominal", words::list(unused)));
        }
        let rows = 0..trace.times().len();
        let is_empty = |column| !rows.clone().any(|row| trace.is_sampled(column, row));
        let empty = trace.names().enumerate().filter(|&(column, _)| is_empty(column));
        let empty = words::list(empty.map(|(_, name)| name));
        if !empty.is_empty() {
            warn(format!("no values for {empty}, which stay nominal"));
        }
        Ok(case)
    }
}
