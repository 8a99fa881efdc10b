//! A campaign one case at a time, for fuzzers and property tests.

use std::fmt;

use super::definition::Campaign;
use super::plan::Plan;
use super::{run, saved};
use crate::case::{Case, named};
use crate::error::{Error, Result};
use crate::formats::yaml::Document;
use crate::report::Report;

/// A campaign that is ready to run cases which come from elsewhere.
///
/// ```
/// use hyconform::{Campaign, Case};
///
/// let harness = Campaign::load("campaigns/thermostat.yaml")?.harness()?;
/// harness.run(&Case::new(10.0).parameter("x0", 6.0).action(5.0, "ON"))?.assert_pass();
/// # Ok::<(), hyconform::Error>(())
/// ```
pub struct Harness {
    campaign: Campaign,
    pub(super) plan: Plan,
}

impl fmt::Debug for Harness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Harness").field("campaign", &self.campaign).finish_non_exhaustive()
    }
}

impl Campaign {
    /// Reads the files that the campaign names, to run it one case at a time.
    ///
    /// # Errors
    /// If the set-up is wrong.
    pub fn harness(self) -> Result<Harness> {
        Ok(Harness { plan: Plan::new(&self)?.with_time_scales(), campaign: self })
    }
}

impl Harness {
    fn named(&self, case: Case) -> named::Case {
        named::Case::of(case, self.plan.setup.interface.clone())
    }

    /// Reads a case from the text of a case file.
    ///
    /// # Errors
    /// If it is not a case of this campaign.
    pub fn parse(&self, text: &str) -> Result<named::Case> {
        let document = Document::parse("case".as_ref(), text)?;
        Ok(self.named(saved::case_in(&document, &self.plan)?))
    }

    /// Runs and judges a case, on a new instance of each side.
    ///
    /// # Errors
    /// As for [`Campaign::run`], and if the case does not fit the campaign's inputs.
    pub fn run(&self, case: &named::Case) -> Result<Report> {
        let case = case.fit(&self.plan.setup.interface)?;
        self.plan.setup.grid.check_length(case.duration).map_err(Error::input)?;
        Ok(match self.plan.run_case(&case, &self.campaign.control())? {
            Some(outcome) => self.campaign.report_case(&self.plan, &case, outcome),
            None => run::interrupted(),
        })
    }
}

#[cfg(feature = "fuzz")]
impl Harness {
    /// Any bytes as a valid case. A small change to the bytes makes a small change to the case.
    pub fn decode(&self, bytes: &[u8]) -> named::Case {
        self.named(self.case_of(bytes))
    }

    /// The body of a libFuzzer target. It also tells the fuzzer how near the case came to failing.
    ///
    /// # Panics
    /// If the case fails, once it is shrunk and saved in the campaign's [`out`](Campaign::out) folder.
    /// And on any error.
    pub fn fuzz(&self, bytes: &[u8]) {
        match self.shrunk_failure(&self.case_of(bytes)) {
            Ok(None) => {}
            Ok(Some(report)) => panic!("\n{report}"),
            Err(error) => panic!("{error}"),
        }
    }

    fn case_of(&self, bytes: &[u8]) -> Case {
        crate::search::decode(&self.plan.space, &mut arbitrary::Unstructured::new(bytes))
    }

    fn shrunk_failure(&self, case: &Case) -> Result<Option<Report>> {
        let control = self.campaign.control();
        let Some(outcome) = self.plan.run_case(case, &control)? else { return Ok(None) };
        if outcome.violations().next().is_some() {
            return self.campaign.shrink_case(&self.plan, case, None, outcome, &control).map(Some);
        }
        // The square root spreads small scores over more of the 256 counters.
        crate::os::set_fuzzer_counter((255.0 * outcome.score().sqrt()) as u8);
        Ok(None)
    }
}
