//! A set of requirements, and their verdicts on one trace.

use std::path::Path;

use indexmap::IndexMap;

use crate::campaign::{Campaign, Side, fixed_parameters};
use crate::error::{Error, Problem, Result};
use crate::formats::yaml::{Document, Form, Text};
use crate::oracle::requirement::Finding;
use crate::report::{Evidence, Failure, MOST_PLOTTED_FAILURES, Report, RequirementResult, Verdict};
use crate::stl::{self, Formulas, Meaning, Mistake, Record, Scope, Syntax};
use crate::trace::{Namesakes, Trace, is_same_text};
use crate::words::{self, quoted};

const SECTION: &str = "requirements";

/// Requirements in temporal logic, to judge recorded traces by. `docs/requirements.md` has the language.
///
/// ```
/// use hyconform::{Monitor, Trace};
///
/// let trace = Trace::from_columns(vec![0.0, 1.0, 2.0], [("speed", vec![90.0, 115.0, 100.0])])?;
/// let monitor = Monitor::new().requirement("limit", "always (speed < top)").parameter("top", 120.0);
/// let report = monitor.judge(&trace)?;
/// report.assert_pass();
/// assert_eq!(report.requirements[0].robustness, 5.0);
/// # Ok::<(), hyconform::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Monitor {
    requirements: IndexMap<String, Text>,
    parameters: IndexMap<String, f64>,
    /// The file that gives a mistake its line, and the requirements that are from there.
    file: Option<(Document, Vec<String>)>,
    /// What a campaign says of its systems.
    fixed_parameters: Vec<Syntax>,
    actions: Vec<String>,
    /// A saved failure has a column for each of these. Bounds may read it.
    ranged_parameters: Vec<String>,
}

#[derive(serde::Deserialize)]
struct WithSection {
    requirements: IndexMap<String, Text>,
}

impl Monitor {
    /// With no requirements yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the requirements of a campaign, or a file with just a `requirements` section. A campaign
    /// also gives its fixed parameters and the names of its actions.
    ///
    /// # Errors
    /// If the file cannot be read, or has no requirements.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let document = Document::load(path.as_ref())?;
        let is_campaign = document.has_key("sut") || document.has_key("spec");
        let requirements = if is_campaign || document.has_key(SECTION) {
            document.read::<WithSection>()?.requirements
        } else {
            document.read()?
        };
        let names = requirements.keys().cloned().collect();
        let mut monitor = Self { requirements, file: Some((document, names)), ..Self::default() };
        // A recorded trace can be judged where the campaign's systems are not to hand.
        if is_campaign && let Ok(campaign) = Campaign::load(path) {
            monitor.learn_from(&campaign);
        }
        Ok(monitor)
    }

    fn learn_from(&mut self, campaign: &Campaign) {
        let sides = Side::spec_of(campaign).into_iter().chain(Side::sut_of(campaign).ok());
        let sides: Vec<_> =
            sides.map(|side| (side, side.model_source(&[]).ok().flatten())).collect();
        self.fixed_parameters =
            fixed_parameters(sides.iter().map(|(side, model)| (*side, model.as_ref())));
        let of_models =
            sides.iter().filter_map(|(_, model)| Some(model.as_ref()?.build().ok()?.interface));
        let declared =
            campaign.file.interface.iter().filter_map(|file| file.build(&Default::default()).ok());
        for interface in of_models.chain(declared) {
            let actions = interface.input_actions.iter().chain(&interface.output_actions);
            self.actions.extend(actions.map(ToString::to_string));
            self.ranged_parameters.extend(interface.parameters.into_iter().map(|own| own.name));
        }
        let given = sides.iter().flat_map(|(side, _)| &side.file.parameters);
        let ranged = given.filter(|(_, value)| matches!(value, Form::Full(_)));
        self.ranged_parameters.extend(ranged.map(|(name, _)| name.clone()));
    }

    /// Adds a requirement, or replaces the one of this name.
    pub fn requirement(mut self, name: &str, formula: &str) -> Self {
        self.requirements.insert(name.to_owned(), Text(formula.to_owned()));
        if let Some((_, names)) = &mut self.file {
            names.retain(|known| known != name);
        }
        self
    }

    /// Gives a name a value, for formulas and their bounds. A trace may have no signal or action of that name.
    pub fn parameter(mut self, name: &str, value: f64) -> Self {
        self.parameters.insert(name.to_owned(), value);
        self
    }

    /// Judges a trace by each requirement. One that the trace is too short to decide is inconclusive.
    ///
    /// # Errors
    /// If there is no requirement, or a formula is wrong or reads a name that the trace does not have.
    pub fn judge(&self, trace: &Trace) -> Result<Report> {
        let mut report = self.judge_parsed(self.parse()?, trace)?;
        self.conclude(&mut report)?;
        Ok(report)
    }

    pub(super) fn parse(&self) -> Result<Vec<Syntax>> {
        if self.requirements.is_empty() {
            let problem = Problem::new("there are no requirements, so there is nothing to judge");
            return Err(match &self.file {
                Some((document, _)) => document.error(problem),
                None => problem.into_error(),
            });
        }
        let parsed = self.requirements.iter().map(|(name, text)| Syntax::parse(name, &text.0));
        parsed.collect::<Result<_, _>>().map_err(|mistake| self.error(mistake))
    }

    /// The names that the formulas may read of a trace.
    pub(super) fn names<'a>(&'a self, parsed: &'a [Syntax]) -> impl Iterator<Item = &'a str> {
        parsed.iter().chain(&self.fixed_parameters).flat_map(Syntax::names)
    }

    /// The report on one trace, before [`Self::conclude`].
    pub(super) fn judge_parsed(&self, parsed: Vec<Syntax>, trace: &Trace) -> Result<Report> {
        if trace.times().is_empty() {
            return Err(Error::input("the trace has no rows"));
        }
        self.refuse_clash(trace)?;
        let scope = self.scope(trace);
        let formulas = Formulas::compile(parsed, &scope).map_err(|mistake| self.error(mistake))?;
        let mut report = Report { has_no_reference: true, ..Report::new(Verdict::Pass, 0.0) };
        report.warnings.extend_from_slice(trace.warnings());
        report.warnings.extend(absent_texts(&formulas, trace));
        for action in &formulas.absent_actions {
            let known = || scope.names.keys().chain(&scope.unread).map(String::as_str);
            if Namesakes::new(known()).find(action).is_some() {
                return Err(Error::input(words::unknown("name", action, known())));
            }
            let name = quoted(action);
            report.warnings.push(format!(
                "{name} is not in the trace; it is taken for an action that never happens"
            ));
        }
        for requirement in 0..formulas.requirements().len() {
            let finding = Finding::new(&formulas, requirement, Record::whole(trace, &[]));
            let finding = finding.map_err(|mistake| self.error(mistake))?;
            if let Some(violation) = finding.violation() {
                let mut failure = Failure::new(&violation, f64::INFINITY);
                if report.failures.len() < MOST_PLOTTED_FAILURES {
                    let mut evidence = Evidence::new(trace.clone(), violation.time);
                    finding.illustrate(&mut evidence);
                    failure.evidence = Some(evidence.into());
                }
                report.failures.push(failure);
            }
            report.notes.extend(finding.result.objection());
            report.requirements.push(finding.result);
        }
        report.verdict = Verdict::of(!report.failures.is_empty(), report.notes.is_empty());
        Ok(report)
    }

    /// Adds the warnings that are about the formulas, and about all traces together.
    pub(super) fn conclude(&self, report: &mut Report) -> Result<()> {
        report.warnings.extend(stl::warnings(&self.parse()?));
        report.warnings.extend(report.requirements.iter().filter_map(RequirementResult::warning));
        Ok(())
    }

    /// A parameter would hide what the trace has under its name.
    fn refuse_clash(&self, trace: &Trace) -> Result<()> {
        let actions = trace.actions().map(|(_, name)| name);
        let mut names = trace.names().chain(["time"]).chain(actions);
        names.find(|name| self.parameters.contains_key(*name)).map_or(Ok(()), |name| {
            let name = quoted(name);
            Err(Error::input(format!("{name} is in the trace, so it cannot also be a parameter")))
        })
    }

    fn scope(&self, trace: &Trace) -> Scope {
        let mut scope = Scope {
            definitions: self.fixed_parameters.clone(),
            unread: trace.skipped().to_vec(),
            has_unlisted_actions: trace.records_actions(),
            time_unit: trace.time_unit(),
            ..Scope::default()
        };
        let parameters =
            self.parameters.iter().map(|(name, &value)| (&**name, Meaning::Constant(value)));
        let signals = trace.names().enumerate().map(|(column, name)| {
            let is_parameter = self.ranged_parameters.iter().any(|parameter| parameter == name);
            match (trace.states(column), is_parameter.then(|| constant(trace, column)).flatten()) {
                (Some(_), _) => (name, Meaning::States(column)),
                (None, Some(value)) => (name, Meaning::Constant(value)),
                (None, None) => (name, Meaning::Signal(column)),
            }
        });
        let actions =
            trace.actions().map(|(_, name)| name).chain(self.actions.iter().map(String::as_str));
        for (name, meaning) in
            parameters.chain(signals).chain(actions.map(|name| (name, Meaning::Action)))
        {
            if !scope.names.contains_key(name) {
                scope.names.insert(name.to_owned(), meaning);
            }
        }
        scope
    }

    fn error(&self, mistake: Mistake) -> Error {
        let file = self.file.as_ref().filter(|(_, names)| names.contains(&mistake.name));
        let document = file.map(|(document, _)| document);
        let has_section = document.is_some_and(|document| document.has_key(SECTION));
        mistake.into_error(document, if has_section { &[SECTION] } else { &[] })
    }
}

/// The value of a column that has the same number in every row.
fn constant(trace: &Trace, column: usize) -> Option<f64> {
    let values = trace.column(column);
    values.first().copied().filter(|first| values.iter().all(|value| value == first))
}

/// A warning for each text that a signal is compared with, and never holds.
fn absent_texts(formulas: &Formulas, trace: &Trace) -> impl Iterator<Item = String> {
    formulas.texts().into_iter().filter_map(|(column, text)| {
        let states = trace
            .states(column)
            .filter(|states| !states.iter().any(|own| is_same_text(own, text)))?;
        let signal = quoted(&trace.signals()[column].name);
        Some(format!("{signal} is compared with an {}", words::unknown("value", text, states)))
    })
}
