//! From a campaign's `generate.assume` to a condition on its cases.

use std::sync::Arc;

use crate::campaign::definition::Campaign;
use crate::case::{Assumptions, Breach, Case, Condition, Space};
use crate::error::{Error, Result};
use crate::search::sample_cases;
use crate::stl::{Answer, Evaluation, Formulas, Meaning, Mistake, Record, Scope, Syntax, Units};
use crate::trace::{Grid, Interface, Trace};
use crate::words::{count, quoted};

/// So many of `MOST_DRAWS` random cases must keep the assumptions. With fewer, most tests would be
/// copies of the same few cases, and a pass would say next to nothing.
const EXAMPLES: usize = 5;
const MOST_DRAWS: usize = 2000;
/// Long tests get fewer draws, to stay within so many steps in all, but no fewer than `LEAST_DRAWS`.
const MOST_STEPS: usize = 50_000_000;
const LEAST_DRAWS: usize = 50;

#[derive(Debug)]
struct AssumedFormulas {
    formulas: Formulas,
    interface: Arc<Interface>,
    grid: Grid,
    /// Every case is judged for this long, so that a case which is cut short still can be.
    steps: usize,
}

/// Makes the space keep the campaign's assumptions, and returns any warnings. `definitions` are the
/// fixed parameters. It is an error if hardly any case keeps them.
pub fn add_assumptions(
    campaign: &Campaign,
    interface: &Arc<Interface>,
    definitions: &[Syntax],
    lookahead: f64,
    space: &mut Space,
) -> Result<Vec<String>> {
    let texts = campaign.file.generate.assumptions();
    if texts.is_empty() {
        return Ok(Vec::new());
    }
    let in_file =
        |mistake: Mistake| mistake.into_error(campaign.document.as_ref(), &["generate", "assume"]);
    let parsed = texts.iter().map(|(name, text)| Syntax::parse(name, text));
    let parsed = parsed.collect::<Result<_, _>>().map_err(in_file)?;
    let formulas = Formulas::compile(parsed, &scope(interface, definitions)).map_err(in_file)?;
    let horizons = formulas.horizons(&space.nominal().parameters).map_err(in_file)?;

    let mut warnings = Vec::new();
    for (index, (syntax, horizon)) in formulas.requirements().iter().zip(&horizons).enumerate() {
        let text = quoted(&syntax.text);
        warnings.extend(syntax.warnings.iter().map(|warning| format!("in {text}, {warning}")));
        if horizon.length == 0.0 && !horizon.is_open && !formulas.signals(index).is_empty() {
            warnings
                .push(format!("{text} is assumed only at t = 0; `always (…)` holds it throughout"));
        }
    }
    let length = horizons.iter().map(|own| own.length).fold(space.duration + lookahead, f64::max);
    let grid = space.grid;
    grid.check_length(length).map_err(|cause| campaign.error_at(&["generate", "assume"], cause))?;
    let steps = grid.index_from(length);
    let assumed = AssumedFormulas { formulas, interface: interface.clone(), grid, steps };
    let examples = assumed.examples(campaign, space)?.into();
    space.assumptions = Some(Assumptions { condition: Arc::new(assumed), examples });
    Ok(warnings)
}

fn scope(interface: &Interface, definitions: &[Syntax]) -> Scope {
    let parameters = interface.parameters.iter().zip((0..).map(Meaning::Parameter));
    let inputs = interface.inputs.iter().zip((0..).map(Meaning::Signal));
    let names =
        parameters.chain(inputs).map(|(variable, meaning)| (variable.name.clone(), meaning));
    Scope { names: names.collect(), definitions: definitions.to_vec(), ..Scope::default() }
}

impl AssumedFormulas {
    /// Some cases that keep all the formulas. They are the same whatever the campaign's seed.
    fn examples(&self, campaign: &Campaign, space: &Space) -> Result<Vec<Case>> {
        let draws = (MOST_STEPS / self.steps.max(1)).clamp(LEAST_DRAWS, MOST_DRAWS);
        let mut examples = Vec::new();
        let mut breaches = vec![0; self.formulas.requirements().len()];
        for case in sample_cases(space).take(draws) {
            match self.first_broken(&case) {
                Some((formula, _)) => breaches[formula] += 1,
                None => examples.push(case),
            }
            if examples.len() == EXAMPLES {
                return Ok(examples);
            }
        }
        Err(self.hardly_met(campaign, examples.len(), &breaches))
    }

    fn hardly_met(&self, campaign: &Campaign, kept: usize, breaches: &[usize]) -> Error {
        let worst = (0..breaches.len()).max_by_key(|&formula| breaches[formula]).unwrap_or(0);
        let Syntax { name, text, .. } = &self.formulas.requirements()[worst];
        let draws = count(kept + breaches.iter().sum::<usize>(), "random case");
        let cause = format!(
            "the assumption {} is hardly ever met: {kept} of {draws} kept all that is assumed. \
             Say what you can of it with `range`, `shape`, `max_rate` or `min_dwell`",
            quoted(text)
        );
        campaign.error_at(&["generate", "assume", name], cause)
    }

    /// The first formula that does not hold, and the time at which that begins.
    fn first_broken(&self, case: &Case) -> Option<(usize, f64)> {
        let trace = case.sampled(&self.interface, self.grid, self.steps);
        let broken = |formula| Some((formula, self.time_of_breach(formula, &trace, case)?));
        (0..self.formulas.requirements().len()).find_map(broken)
    }

    fn time_of_breach(&self, formula: usize, trace: &Trace, case: &Case) -> Option<f64> {
        let record = Record::whole(trace, &case.parameters);
        let Ok(evaluation) = Evaluation::new(&self.formulas, formula, record, Units::Own) else {
            return Some(0.0);
        };
        match evaluation.answer() {
            Answer::Holds => None,
            Answer::Fails => Some(evaluation.explain().time),
            Answer::Undecided => Some(0.0),
        }
    }
}

impl Condition for AssumedFormulas {
    fn breach(&self, case: &Case) -> Option<Breach> {
        let (formula, time) = self.first_broken(case)?;
        let syntax = &self.formulas.requirements()[formula];
        let mut parameters: Vec<usize> = (0..case.parameters.len()).collect();
        parameters.retain(|&index| {
            syntax.names().any(|name| name == self.interface.parameters[index].name)
        });
        Some(Breach {
            time,
            signals: self.formulas.signals(formula).into_iter().collect(),
            parameters,
        })
    }
}
