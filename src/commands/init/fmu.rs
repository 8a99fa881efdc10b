//! A first campaign for an FMU: from what it declares, and from what a trial shows.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::draft::{Draft, TAU_IN_STEPS, USUAL_TESTS, around_nominal};
use super::trial::Trial;
use crate::adapter::{Fault, FaultKind, Fmu, FmuOptions, System};
use crate::case::Case;
use crate::commands::lone_fmu::{self, DEFAULT_DURATION};
use crate::error::{Error, Result};
use crate::formats::GenerateFile;
use crate::formats::yaml::scalar;
use crate::trace::{Grid, Interface, Kind};
use crate::words::{brief, rounded};

/// A longer run would make the first campaign slow, whatever the FMU.
const MOST_STEPS: usize = 100_000;
/// τ takes no more than this share of a run, but at least one step.
const TAU_SHARE: f64 = 0.05;
/// What the campaign may take on one core.
const CAMPAIGN_BUDGET: Duration = Duration::from_secs(20);
/// An FMU that keeps silent for so long in a trial is taken to hang.
const TRIAL_TIMEOUT: Duration = Duration::from_secs(60);
/// After a call that takes this long, the default timeout is too close. It is then set to some times that.
const SLOW_CALL: Duration = Duration::from_secs(2);
const TIMEOUT_FACTOR: u64 = 10;
/// Importers run an FMU that declares no stop time for this long, so it may have no data for more.
const LEAST_UNDECLARED_LENGTH: f64 = 1.0;
/// The ranges shrink to these shares of their first widths, for as long as the FMU breaks down in them.
const NARROWINGS: [f64; 2] = [0.1, 0.0];

/// A campaign that names the FMU at `path` as `name`. `notes` gets each thing that had to be changed.
pub fn draft(path: &Path, name: &str, notes: &mut Vec<String>) -> Result<Draft> {
    let fmu = Fmu::open(path, FmuOptions::default())?;
    let (interface, substitution) = lone_fmu::interface(&fmu, path)?;
    let interface = Interface { parameters: Vec::new(), ..interface };
    let length = fmu.declared_length().unwrap_or(DEFAULT_DURATION);
    let grid = Grid::new(fmu.suitable_step(length)).map_err(|cause| Error::in_file(path, cause))?;
    let mut draft = Draft::new(format!("fmu: {}", scalar(name)), &interface, grid.step(), 0.0, 0.0);
    keep_within_types(&mut draft, &fmu);
    notes.extend(substitution.clone());
    let names = || interface.outputs.iter().map(|output| output.name.clone()).collect();
    draft.outputs = substitution.map(|why| (names(), why));
    let mut tuning = Tuning { draft, grid, steps: 0, notes };
    tuning.set_steps(grid.index_until(length));
    if grid.index_until(length) > MOST_STEPS {
        tuning.shorten_to(grid.time(MOST_STEPS), "its step is too short for more");
    }
    match lone_fmu::adapter(&fmu, &interface, grid, TRIAL_TIMEOUT, tuning.notes) {
        Ok(adapter) => {
            let mut trial = Trial::new(System::new(&adapter, Arc::new(interface.clone()), grid));
            tuning.try_out(&mut trial, &interface, fmu.declared_length().is_some());
        }
        // The campaign may be meant for another platform.
        Err(error) => tuning.notes.push(error.to_string()),
    }
    Ok(tuning.draft)
}

/// Cuts the ranges of integer inputs to what their types hold.
fn keep_within_types(draft: &mut Draft, fmu: &Fmu) {
    for (input, remark) in &mut draft.inputs {
        if let Some((least, greatest)) = fmu.type_limits(&input.name)
            && (input.low < least || input.high > greatest)
        {
            input.low = input.low.clamp(least, greatest);
            input.high = input.high.clamp(least, greatest);
            remark.get_or_insert("as much of its declared range as its type holds");
        }
    }
}

/// A draft, while it is adapted to what the trials show.
struct Tuning<'a> {
    draft: Draft,
    grid: Grid,
    /// Those of a whole run, which lasts for the duration and τ.
    steps: usize,
    notes: &'a mut Vec<String>,
}

impl Tuning<'_> {
    fn set_steps(&mut self, steps: usize) {
        self.steps = steps.max(1);
        let wanted = (TAU_SHARE * self.steps as f64).clamp(1.0, TAU_IN_STEPS) as usize;
        let tau = wanted.min(self.steps - 1);
        self.draft.tau = self.grid.time(tau);
        self.draft.duration = self.grid.time(self.steps - tau);
    }

    fn shorten_to(&mut self, time: f64, why: &str) {
        self.set_steps(self.grid.index_until(time).min(self.steps));
        let end = brief(self.grid.time(self.steps));
        self.notes.push(format!("the tests end at t = {end}, since {why}"));
    }

    /// Runs the FMU, and fits the length, the ranges, the number of tests and the timeout to how it does.
    fn try_out(&mut self, trial: &mut Trial<'_>, interface: &Interface, has_stop_time: bool) {
        let nominal = Case::nominal(interface, 0.0);
        let mut tried = trial.run(&nominal, self.steps);
        if let Some(fault) =
            tried.fault.as_ref().filter(|fault| comes_with_length(fault, has_stop_time))
        {
            let why = format!("the FMU breaks down {}", described(fault));
            self.shorten_to(rounded(0.5 * fault.time(), 1), &why);
            tried = trial.run(&nominal, self.steps);
        }
        if let Some(fault) = &tried.fault {
            let how = described(fault);
            return self.notes.push(format!("even on its start values the FMU breaks down {how}"));
        }
        if let Some(time) = tried.given_up_at {
            self.shorten_to(rounded(time, 1), "the FMU is slow");
        }
        let cost = self.find_ranges(trial, interface).unwrap_or(tried.cost);
        self.set_tests(cost);
        if trial.longest_wait > SLOW_CALL {
            let seconds = TIMEOUT_FACTOR * (trial.longest_wait.as_secs() + 1);
            self.draft.system += &format!(", timeout: {seconds}s");
        }
    }

    /// Narrows the inputs' ranges until the FMU gets through them. Returns the cost of a run in
    /// them, unless they leave nothing to vary.
    fn find_ranges(&mut self, trial: &mut Trial<'_>, interface: &Interface) -> Option<Duration> {
        let widest = self.draft.inputs.clone();
        for share in NARROWINGS {
            if !self.has_varied_input() {
                break;
            }
            let inputs = self.draft.inputs.iter().map(|(input, _)| input.clone()).collect();
            let ranged = Interface { inputs, ..interface.clone() };
            let space =
                GenerateFile::default().build(&ranged, self.grid, self.draft.duration).ok()?;
            let tried = trial.explore(&space, self.steps);
            let Some(fault) = tried.fault else {
                if let Some(time) = tried.given_up_at {
                    self.shorten_to(rounded(time, 1), "the FMU is slow on some inputs");
                }
                return Some(tried.cost);
            };
            let remedy = if share > 0.0 {
                "their ranges are narrowed"
            } else {
                "they keep their start values"
            };
            self.notes.push(format!(
                "on some inputs the FMU breaks down, so {remedy}; {}",
                described(&fault)
            ));
            for ((input, remark), (wide, _)) in self.draft.inputs.iter_mut().zip(&widest) {
                let share = if wide.kind == Kind::Real { share } else { 0.0 };
                let [below, above] =
                    [wide.low, wide.high].map(|end| share * (end - wide.nominal).abs());
                *input = around_nominal(wide, below, above);
                *remark = Some("the FMU broke down in wider ranges: put the real range here");
            }
        }
        None
    }

    fn has_varied_input(&self) -> bool {
        self.draft.inputs.iter().any(|(input, _)| input.low < input.high)
    }

    /// `cost` is that of one run. A test has one on each side.
    fn set_tests(&mut self, cost: Duration) {
        let affordable = CAMPAIGN_BUDGET.div_duration_f64(2 * cost);
        if !self.has_varied_input() {
            self.draft.search =
                "{ tests: 1 } # no input varies; raise it once a parameter or an input does"
                    .to_owned();
        } else if affordable < USUAL_TESTS as f64 {
            let tests = (rounded(affordable, 1) as u64).max(1);
            self.draft.search =
                format!("{{ tests: {tests}, time: 1m }} # few, since the FMU is slow");
        }
    }
}

/// Whether a shorter test is the answer to a fault. A crash before a declared stop time is the FMU's to mend.
fn comes_with_length(fault: &Fault, has_stop_time: bool) -> bool {
    match fault.kind() {
        FaultKind::Zeno => fault.time() > 0.0,
        FaultKind::Crash => !has_stop_time && fault.time() > LEAST_UNDECLARED_LENGTH,
        _ => false,
    }
}

fn described(fault: &Fault) -> String {
    format!("at t = {}: {fault}", brief(fault.time()))
}
