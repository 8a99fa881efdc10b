//! What one requirement makes of one trace, in the terms of a report.

use crate::report::{Evidence, FailureKind, RequirementResult, Verdict, Violation};
use crate::stl::{Answer, Evaluation, Explanation, Formulas, Mistake, Record, Units};
use crate::words::{brief, printable};

pub struct Finding {
    pub result: RequirementResult,
    /// Why it fails, if it does.
    explanation: Option<Explanation>,
    /// The signals that a failing formula reads.
    signals: Vec<String>,
}

impl Finding {
    pub fn new(
        formulas: &Formulas,
        requirement: usize,
        record: Record<'_>,
    ) -> Result<Self, Mistake> {
        let evaluation = Evaluation::new(formulas, requirement, record, Units::Own)?;
        let name = &formulas.requirements()[requirement].name;
        let answer = evaluation.answer();
        let verdict = Verdict::of(answer == Answer::Fails, answer == Answer::Holds);
        let mut finding = Self {
            result: RequirementResult::new(name, verdict, evaluation.robustness()),
            explanation: None,
            signals: Vec::new(),
        };
        match answer {
            Answer::Holds => {
                finding.result.untriggered = evaluation.untriggered();
                finding.result.vacuous = !finding.result.untriggered.is_empty();
            }
            Answer::Undecided => finding.result.reason = Some(evaluation.shortfall()),
            Answer::Fails => {
                let name = |column: usize| record.trace.signals()[column].name.clone();
                finding.signals = formulas.signals(requirement).into_iter().map(name).collect();
                finding.explanation = Some(evaluation.explain());
            }
        }
        Ok(finding)
    }

    /// Of a run that gives nothing to judge.
    pub fn undecided(name: &str, reason: &str) -> Self {
        let mut result = RequirementResult::new(name, Verdict::Inconclusive, f64::INFINITY);
        result.reason = Some(reason.to_owned());
        Self { result, explanation: None, signals: Vec::new() }
    }

    pub fn violation(&self) -> Option<Violation> {
        let Explanation { time, summary, details, .. } = self.explanation.as_ref()?;
        let RequirementResult { name, robustness, .. } = &self.result;
        let headline = format!("{} is violated: {summary}", printable(name));
        let mut lines = details.clone();
        lines.extend(
            robustness.is_finite().then(|| format!("its robustness is {}", brief(*robustness))),
        );
        Some(Violation {
            requirement: Some(name.clone()),
            ..Violation::new(FailureKind::Requirement, *time, headline, lines.join("\n"))
        })
    }

    /// Puts the formula's signals first, and shades the violation on them.
    pub fn illustrate(&self, evidence: &mut Evidence) {
        evidence.leading_signals.clone_from(&self.signals);
        evidence.shaded = self.explanation.as_ref().map(|explanation| explanation.stretch);
    }
}
