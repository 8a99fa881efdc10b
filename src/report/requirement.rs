//! How the tests fared against one requirement.

use serde::{Deserialize, Deserializer, Serialize};

use super::Verdict;
use crate::formats::infinite_as_null;
use crate::words::{self, quoted};

/// The worst result of a requirement, or of an oracle of the user's own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RequirementResult {
    /// Its name.
    pub name: String,
    /// Its verdict.
    pub verdict: Verdict,
    /// The least margin of any test. JSON has `null` for one that is infinite, and the verdict gives its sign.
    #[serde(with = "infinite_as_null")]
    pub robustness: f64,
    /// Whether it passed although the condition of one of its implications was never met.
    pub vacuous: bool,
    /// The conditions that no test met.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) untriggered: Vec<String>,
    /// Why it is inconclusive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    /// Whether it is inconclusive only because the test was shorter than the campaign's are, as a
    /// shrunk case is. Any other result then takes its place.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_of_short_test: bool,
}

/// For `#[serde(deserialize_with)]`: reads a list, and gives an infinite robustness its sign back.
pub fn read_results<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<RequirementResult>, D::Error> {
    let mut results = Vec::<RequirementResult>::deserialize(deserializer)?;
    for result in &mut results {
        if result.verdict == Verdict::Fail && result.robustness == f64::INFINITY {
            result.robustness = f64::NEG_INFINITY;
        }
    }
    Ok(results)
}

impl RequirementResult {
    pub(crate) fn new(name: &str, verdict: Verdict, robustness: f64) -> Self {
        Self {
            name: name.to_owned(),
            verdict,
            robustness,
            vacuous: false,
            untriggered: Vec::new(),
            reason: None,
            is_of_short_test: false,
        }
    }

    /// Widens the results so far to cover those of more tests.
    pub(crate) fn include(results: &mut Vec<Self>, more: impl IntoIterator<Item = Self>) {
        for new in more {
            match results.iter_mut().find(|known| known.name == new.name) {
                None => results.push(new),
                Some(_) if new.is_of_short_test => {}
                Some(known) if known.is_of_short_test => *known = new,
                Some(known) => known.widen(new),
            }
        }
    }

    fn widen(&mut self, other: Self) {
        let is = |verdict| self.verdict == verdict || other.verdict == verdict;
        self.verdict = Verdict::of(is(Verdict::Fail), !is(Verdict::Inconclusive));
        self.robustness = self.robustness.min(other.robustness);
        self.untriggered.retain(|condition| other.untriggered.contains(condition));
        self.vacuous = self.verdict == Verdict::Pass && !self.untriggered.is_empty();
        self.reason = self.reason.take().or(other.reason).filter(|_| self.verdict != Verdict::Fail);
    }

    /// The note that says why it has no verdict, if it has none.
    pub(crate) fn objection(&self) -> Option<String> {
        let reason = self.reason.as_deref().unwrap_or("nothing was judged");
        (self.verdict == Verdict::Inconclusive)
            .then(|| format!("{} is undecided: {reason}", quoted(&self.name)))
    }

    /// The warning for a pass that is vacuous.
    pub(crate) fn warning(&self) -> Option<String> {
        self.vacuous.then(|| {
            let conditions = words::list(self.untriggered.iter().map(|condition| quoted(condition)));
            format!(
                "the pass of {} is vacuous: {conditions} never held, or only too near the end to be judged",
                quoted(&self.name)
            )
        })
    }

    /// Its verdict, its robustness and its name, as a table shows them.
    pub(super) fn cells(&self) -> [String; 3] {
        let verdict = match self.verdict {
            Verdict::Pass if self.vacuous => "vacuous",
            Verdict::Pass => "pass",
            Verdict::Fail => "fail",
            Verdict::Inconclusive => "none",
        };
        let robustness = match self.robustness {
            f64::INFINITY if self.verdict == Verdict::Inconclusive => "-".to_owned(),
            robustness => words::brief(robustness),
        };
        [verdict.to_owned(), robustness, words::printable(&self.name)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_infinite_robustness_keeps_its_sign_through_json() {
        for (verdict, robustness) in
            [(Verdict::Fail, f64::NEG_INFINITY), (Verdict::Pass, f64::INFINITY)]
        {
            let result = RequirementResult::new("r", verdict, robustness);
            let json = serde_json::to_string(&[&result]).unwrap();
            assert!(json.contains("\"robustness\":null"), "{json}");
            assert_eq!(
                read_results(&mut serde_json::Deserializer::from_str(&json)).unwrap(),
                [result]
            );
        }
    }

    #[test]
    fn one_undecided_test_takes_the_pass_unless_it_was_short() {
        let pass = RequirementResult::new("r", Verdict::Pass, 1.0);
        let undecided = RequirementResult::new("r", Verdict::Inconclusive, 2.0);
        let short = RequirementResult { is_of_short_test: true, ..undecided.clone() };
        let mut results = Vec::new();
        RequirementResult::include(&mut results, [short.clone(), pass.clone(), short]);
        assert_eq!(results[0], pass);
        RequirementResult::include(&mut results, [undecided, pass]);
        assert_eq!((results[0].verdict, results[0].robustness), (Verdict::Inconclusive, 1.0));
    }
}
