//! The figures that oracles give for each test, and their sum over a campaign.

use crate::closeness::Degree;
use crate::model::Model;
use crate::report::{Automaton, Extent, Report, RequirementResult, Verdict};
use crate::sim::Path;
use crate::words::{count, quoted};

/// What the report counts of one test.
#[derive(Default)]
pub struct Statistics {
    /// The duration that was asked for, and the shares of it that were judged and that `max_jumps` cut off.
    pub duration: f64,
    pub judged: f64,
    pub past_max_jumps: f64,
    /// The share that was left when both sides had ended the simulation.
    pub after_end: f64,
    pub cut_short: Option<String>,
    pub is_marginal: bool,
    /// The input actions, each as often as it was requested and as it was sent.
    pub requested: Vec<usize>,
    pub sent: Vec<usize>,
    pub deviation: f64,
    pub degree: Option<Degree>,
    /// The specification's way through its modes.
    pub path: Option<Path>,
    /// A signal that passed by being NaN on both sides.
    pub nan: Option<String>,
    /// Why the test's pass says less than it seems to.
    pub warning: Option<String>,
    pub requirements: Vec<RequirementResult>,
}

/// The statistics of the tests so far.
#[derive(Default)]
pub struct Summary {
    pub tests: u64,
    cut_tests: u64,
    marginal_tests: u64,
    extent: Extent,
    first_cut: Option<String>,
    /// Each with the number of its test.
    first_nan: Option<(String, u64)>,
    first_warning: Option<(String, u64)>,
    deviation: f64,
    degree: Option<Degree>,
    automaton: Option<Automaton>,
    requirements: Vec<RequirementResult>,
    /// As in the report.
    pub has_no_reference: bool,
}

impl Summary {
    /// With the model whose modes and transitions are counted, if there is one, and the extent of no tests.
    pub fn new(covered: Option<&Model>, extent: Extent) -> Self {
        Self { automaton: covered.map(Automaton::new), extent, ..Self::default() }
    }

    pub fn add(&mut self, test: Statistics) {
        self.tests += 1;
        self.cut_tests += u64::from(test.cut_short.is_some());
        self.marginal_tests += u64::from(test.is_marginal);
        self.add_extent(&test);
        self.first_cut = self.first_cut.take().or(test.cut_short);
        self.first_nan = self.first_nan.take().or(test.nan.map(|name| (name, self.tests)));
        self.first_warning =
            self.first_warning.take().or(test.warning.map(|text| (text, self.tests)));
        self.deviation = self.deviation.max(test.deviation);
        if let (Some(automaton), Some(path)) = (&mut self.automaton, &test.path) {
            automaton.count(path);
        }
        match (&mut self.degree, test.degree) {
            (Some(degree), Some(more)) => degree.include(&more),
            (degree, more) => *degree = degree.take().or(more),
        }
        RequirementResult::include(&mut self.requirements, test.requirements);
    }

    fn add_extent(&mut self, test: &Statistics) {
        // A case of no duration still has its first row judged.
        let duration = test.duration.max(f64::MIN_POSITIVE);
        self.extent.requested_time += duration;
        self.extent.judged_time += test.judged * duration;
        self.extent.time_past_max_jumps += test.past_max_jumps * duration;
        self.extent.time_after_end += test.after_end * duration;
        for (action, counts) in self.extent.input_actions.iter_mut().enumerate() {
            let count_in =
                |actions: &[usize]| actions.iter().filter(|&&own| own == action).count() as u64;
            counts.requested += count_in(&test.requested);
            counts.sent += count_in(&test.sent);
        }
    }

    /// The report of a campaign, but for its failures. It is a pass until it is weighed.
    pub fn report(&self) -> Report {
        let mut report = self.figures();
        report.tests = Some(self.tests);
        report.cut_short = Some(self.cut_tests);
        report.unreached = self.automaton.as_ref().map(Automaton::unreached);
        report.degree.clone_from(&self.degree);
        if let Some(why) = &self.first_cut {
            let tests = count(self.cut_tests, "test");
            report.notes.push(format!("the specification cut {tests} short; the first by: {why}"));
        }
        if let Some((name, test)) = &self.first_nan {
            let name = quoted(name);
            report.notes.push(format!(
                "{name} is NaN on both sides, which counts as equal; first in test {test}"
            ));
        }
        if let Some((warning, test)) = &self.first_warning {
            report.warnings.push(format!("in test {test}, {warning}"));
        }
        report
    }

    /// Likewise, of a single test.
    pub fn report_of_one(&self) -> Report {
        let mut report = self.figures();
        if let Some(why) = &self.first_cut {
            report.notes.push(format!("the specification cut the test short: {why}"));
        }
        report.warnings.extend(self.first_warning.iter().map(|(warning, _)| warning.clone()));
        report
    }

    fn figures(&self) -> Report {
        Report {
            marginal_tests: Some(self.marginal_tests),
            extent: Some(self.extent.clone()),
            automaton: self.automaton.clone(),
            requirements: self.requirements.clone(),
            has_no_reference: self.has_no_reference,
            ..Report::new(Verdict::Pass, self.deviation)
        }
    }
}
