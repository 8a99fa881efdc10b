//! The figures that oracles give for each test, and their sum over a campaign.

use crate::closeness::Degree;
use crate::model::Model;
use crate::report::{Automaton, Report, RequirementResult};
use crate::sim::Path;
use crate::words::{count, quoted};

/// What the report counts of one test.
#[derive(Default)]
pub struct Statistics {
    pub is_judged: bool,
    pub cut_short: Option<String>,
    pub deviation: f64,
    pub degree: Option<Degree>,
    /// The specification's way through its modes.
    pub path: Option<Path>,
    /// A signal that passed by being NaN on both sides.
    pub nan: Option<String>,
    pub requirements: Vec<RequirementResult>,
}

/// The statistics of the tests so far.
#[derive(Default)]
pub struct Summary {
    pub tests: u64,
    judged_tests: u64,
    cut_tests: u64,
    first_cut: Option<String>,
    /// The signal, and the number of the test.
    first_nan: Option<(String, u64)>,
    deviation: f64,
    degree: Option<Degree>,
    automaton: Option<Automaton>,
    requirements: Vec<RequirementResult>,
}

impl Summary {
    /// With the model whose modes and transitions are counted, if there is one.
    pub fn new(covered: Option<&Model>) -> Self {
        Self { automaton: covered.map(Automaton::new), ..Self::default() }
    }

    pub fn add(&mut self, test: Statistics) {
        self.tests += 1;
        self.judged_tests += u64::from(test.is_judged);
        self.cut_tests += u64::from(test.cut_short.is_some());
        self.first_cut = self.first_cut.take().or(test.cut_short);
        self.first_nan = self.first_nan.take().or(test.nan.map(|name| (name, self.tests)));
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

    /// The report of a campaign, but for its failures.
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
        if self.judged_tests == 0 {
            report.notes.push("nothing was judged".to_owned());
        }
        report
    }

    /// The report of a single test, but for its failures.
    pub fn report_of_one(&self) -> Report {
        let mut report = self.figures();
        if let Some(why) = &self.first_cut {
            report.notes.push(format!("the specification cut the test short: {why}"));
        }
        report
    }

    fn figures(&self) -> Report {
        Report {
            automaton: self.automaton.clone(),
            requirements: self.requirements.clone(),
            ..Report::of_one(None, self.deviation, self.judged_tests > 0)
        }
    }
}
