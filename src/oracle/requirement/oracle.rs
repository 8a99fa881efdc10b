//! Judges a test by a requirement, and tells the search and the shrinker what they need.

use std::borrow::Cow;
use std::sync::Arc;

use super::finding::Finding;
use super::observed::{observe, observe_for_file};
use crate::error::Error;
use crate::oracle::{Abort, Details, Judgement, Oracle, Statistics, SutRun, TestContext};
use crate::report::{Evidence, Verdict, Violation};
use crate::stl::{self, Answer, Ending, Evaluation, Formulas, Mistake, Record, Units};
use crate::trace::{Grid, Interface, Trace};
use crate::words::quoted;

/// A violation has the severity 2 if it passes its threshold by this share. Less looks like noise.
const CLEAR_VIOLATION: f64 = 0.01;
/// A trace that ends within this share of a step before its end is whole.
const END_SLACK: f64 = 1e-6;

/// The requirements of a campaign.
pub struct Requirements {
    pub formulas: Formulas,
    pub interface: Arc<Interface>,
    pub grid: Grid,
    /// That of the campaign's tests. A saved case may be shorter.
    pub duration: f64,
}

/// One of them.
#[derive(Clone)]
pub struct RequirementOracle {
    all: Arc<Requirements>,
    index: usize,
    /// How many of the columns of an observed run it needs.
    columns: usize,
}

impl RequirementOracle {
    pub fn each_of(all: &Arc<Requirements>) -> impl Iterator<Item = Self> {
        (0..all.formulas.requirements().len()).map(|index| {
            let columns = all.formulas.signals(index).last().map_or(0, |last| last + 1);
            Self { all: all.clone(), index, columns }
        })
    }

    fn observe<'a>(&self, run: &'a SutRun) -> Cow<'a, Trace> {
        observe(run, &self.all.interface, self.all.grid, self.columns)
    }

    /// Whether a trace ends before a test of this duration does.
    fn ends_before(&self, trace: &Trace, duration: f64) -> bool {
        trace.ends().1 < duration - END_SLACK * self.all.grid.step()
    }

    fn holds_whatever_follows(&self, run: &SutRun, trace: &Trace) -> bool {
        let record =
            Record { ending: Ending::CutOff, ..Record::whole(trace, &run.case.parameters) };
        Evaluation::new(&self.all.formulas, self.index, record, Units::Own)
            .is_ok_and(|evaluation| evaluation.answer() == Answer::Holds)
    }

    fn find(&self, run: &SutRun, trace: &Trace) -> Result<Finding, Mistake> {
        let formulas = &self.all.formulas;
        if trace.times().is_empty() {
            let name = &formulas.requirements()[self.index].name;
            let mut finding = Finding::undecided(name, "the run broke off");
            finding.result.is_of_short_test = true;
            return Ok(finding);
        }
        let find = |ending| {
            let record = Record { ending, ..Record::whole(trace, &run.case.parameters) };
            Finding::new(formulas, self.index, record)
        };
        // A run that has ended of itself is whole. No longer test could decide what it leaves open.
        if run.early_end().is_some() {
            return find(Ending::Complete);
        }
        let breaks_off = self.ends_before(trace, run.case.duration)
            || run.breakdown().is_some_and(|fault| fault.time() <= run.case.duration);
        let is_short = self.ends_before(trace, self.all.duration);
        let mut finding = find(if breaks_off { Ending::CutOff } else { Ending::Complete })?;
        // An `eventually` without bounds has until the end of a whole test.
        if is_short && !breaks_off && finding.result.verdict == Verdict::Fail {
            finding = find(Ending::CutOff)?;
        }
        finding.result.is_of_short_test =
            (is_short || breaks_off) && finding.result.verdict == Verdict::Inconclusive;
        Ok(finding)
    }
}

impl Oracle for RequirementOracle {
    fn judge<'a>(&'a self, test: &mut TestContext<'a, '_>) -> Result<Judgement, Abort> {
        let duration = test.case.duration;
        let run = test.sut_run()?;
        let trace = self.observe(run);
        let finding = self.find(run, &trace).map_err(|mistake| {
            let name = quoted(&mistake.name);
            Abort::Setup(Error::input(format!("the requirement {name}: {mistake}")))
        })?;
        let judged = match finding.result.verdict {
            Verdict::Inconclusive => 0.0,
            Verdict::Pass
                if run.early_end().is_some() && !self.holds_whatever_follows(run, &trace) =>
            {
                trace.ends().1 / duration
            }
            // The specification may have had the case run again, and shorter.
            Verdict::Pass if run.case.duration < duration => run.case.duration / duration,
            _ => 1.0,
        };
        let judgement = Judgement::new(finding.result.robustness, finding.violation());
        let details = Box::new(RequirementDetails { oracle: self.clone(), finding });
        Ok(Judgement { judged, details, ..judgement })
    }
}

struct RequirementDetails {
    oracle: RequirementOracle,
    finding: Finding,
}

impl Details for RequirementDetails {
    /// The first requirement gives one score for all, so that none of them hides another.
    fn score(&self, run: &SutRun) -> Option<f64> {
        let RequirementOracle { all, index, .. } = &self.oracle;
        if *index > 0 {
            return Some(0.0);
        }
        let widest = RequirementOracle::each_of(all).max_by_key(|oracle| oracle.columns)?;
        let trace = widest.observe(run);
        trace.times().first()?;
        let record = Record::whole(&trace, &run.case.parameters);
        let evaluate = |index| Evaluation::new(&all.formulas, index, record, Units::Relative).ok();
        Some(stl::search_score((0..all.formulas.requirements().len()).filter_map(evaluate)))
    }

    /// The shortest start of the run that no continuation could save.
    fn evident_after(&self, run: &SutRun, _: &Violation, severity: f64) -> Option<f64> {
        let RequirementOracle { all, index, .. } = &self.oracle;
        let trace = self.oracle.observe(run);
        let fails_by = |boundary: usize, ending| {
            let rows = trace.times().partition_point(|&time| time <= all.grid.time(boundary));
            let record = Record { rows, ending, ..Record::whole(&trace, &run.case.parameters) };
            rows > 0
                && Evaluation::new(&all.formulas, *index, record, Units::Relative).is_ok_and(
                    |found| {
                        found.answer() == Answer::Fails
                            && -found.robustness() >= (severity - 1.0) * CLEAR_VIOLATION
                    },
                )
        };
        let mut early = 0;
        let mut late = all.grid.index_from(run.case.duration);
        if !fails_by(late, Ending::CutOff) {
            return fails_by(late + 1, Ending::Complete).then_some(run.case.duration);
        }
        while early < late {
            let middle = early.midpoint(late);
            if fails_by(middle, Ending::CutOff) { late = middle } else { early = middle + 1 }
        }
        // What an input sets off at a boundary shows only if the run goes on from there.
        Some(all.grid.time(late + 1).min(run.case.duration))
    }

    fn observed(&self, run: &SutRun) -> Option<Trace> {
        Some(observe_for_file(run, &self.oracle.all.interface, self.oracle.all.grid))
    }

    fn illustrate(&self, evidence: &mut Evidence) {
        self.finding.illustrate(evidence);
    }

    fn measure(&self, _: &SutRun, statistics: &mut Statistics) {
        statistics.requirements.push(self.finding.result.clone());
    }
}
