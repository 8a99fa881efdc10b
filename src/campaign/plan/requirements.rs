//! From a campaign's `requirements` to formulas over its interface.

use super::side::{LoadedSystem, Side};
use crate::adapter::ParameterValue;
use crate::campaign::definition::Campaign;
use crate::error::{Error, Result};
use crate::formats::yaml::Form;
use crate::model::ModelSource;
use crate::oracle::requirement::scope_of;
use crate::stl::{self, Formulas, Horizon, Mistake, Syntax};
use crate::trace::Interface;
use crate::words::{brief, exact, quoted, rounded};

/// Bounds are tried at every corner of the ranges of this many parameters. Any others stay nominal.
const MOST_VARIED_PARAMETERS: usize = 10;
/// A sum of bounds is rounded to this many digits, so that 0.1 + 0.2 is 0.3.
const SUM_DIGITS: usize = 15;

/// A campaign's formulas, and how far each of them may look.
pub struct CompiledRequirements {
    pub formulas: Formulas,
    /// The fixed parameters, which other formulas of the campaign may use too.
    pub definitions: Vec<Syntax>,
    horizons: Vec<Horizon>,
}

impl CompiledRequirements {
    /// The specification comes first among the `systems`, if there is one.
    pub fn new<'a>(
        campaign: &Campaign,
        interface: &Interface,
        systems: impl Iterator<Item = &'a LoadedSystem<'a>>,
    ) -> Result<Self> {
        let in_file = |mistake| error(campaign, mistake);
        let mut scope = scope_of(interface);
        scope.definitions = campaign.fixed_parameters.clone().unwrap_or_else(|| {
            fixed_parameters(systems.map(|system| (system.side, system.model_source())))
        });
        let parsed =
            campaign.file.requirements.iter().map(|(name, text)| Syntax::parse(name, &text.0));
        let parsed = parsed.collect::<Result<_, _>>().map_err(in_file)?;
        let formulas = Formulas::compile(parsed, &scope).map_err(in_file)?;
        let horizons = furthest_horizons(&formulas, interface).map_err(in_file)?;
        Ok(Self { formulas, definitions: scope.definitions, horizons })
    }

    /// How far the formulas look that do not run to the end of the trace, if any of them looks ahead.
    pub fn default_duration(&self) -> Option<f64> {
        let is_bounded = |horizon: &Horizon| !horizon.is_open && horizon.length > 0.0;
        let furthest = self.horizons.iter().map(|horizon| horizon.length).fold(0.0, f64::max);
        self.horizons.iter().any(is_bounded).then(|| rounded(furthest, SUM_DIGITS))
    }

    /// For formulas that are easy to misread, or look further than a test lasts.
    pub fn warnings(&self, campaign: &Campaign, duration: f64) -> Vec<String> {
        let file = &campaign.file;
        let is_default =
            file.duration.or(file.conformance.as_ref().and_then(|file| file.duration)).is_none();
        let mut warnings = stl::warnings(self.formulas.requirements());
        for (syntax, horizon) in self.formulas.requirements().iter().zip(&self.horizons) {
            let name = quoted(&syntax.name);
            if rounded(horizon.length, SUM_DIGITS) > duration {
                warnings.push(format!(
                    "the duration ({}) is too short for {name}, which looks {} ahead",
                    brief(duration),
                    brief(horizon.length)
                ));
            } else if horizon.is_open && is_default {
                warnings.push(format!(
                    "{name} runs to the end of a test, which is at {} unless the campaign has a `duration`",
                    brief(duration)
                ));
            }
        }
        warnings
    }
}

fn error(campaign: &Campaign, mistake: Mistake) -> Error {
    mistake.into_error(campaign.document.as_ref(), &["requirements"])
}

/// The parameters that the systems' models or the campaign fix, as formulas. Of two with one name, the
/// earlier system's is taken.
pub fn fixed_parameters<'a>(
    systems: impl Iterator<Item = (Side<'a>, Option<&'a ModelSource>)>,
) -> Vec<Syntax> {
    let mut fixed = indexmap::IndexMap::new();
    for (side, model) in systems {
        for (name, value) in &side.file.parameters {
            if let Form::Short(ParameterValue::Number(value)) = value {
                fixed.entry(name.as_str()).or_insert_with(|| exact(*value));
            }
        }
        for (name, text) in model.into_iter().flat_map(ModelSource::fixed_parameters) {
            fixed.entry(name).or_insert_with(|| text.to_owned());
        }
    }
    // One that a formula cannot express is an unknown name to it.
    fixed.iter().filter_map(|(name, text)| Syntax::parse(name, text).ok()).collect()
}

/// Refuses bounds that make no window at a corner of the parameters' ranges.
fn furthest_horizons(formulas: &Formulas, interface: &Interface) -> Result<Vec<Horizon>, Mistake> {
    let mut values: Vec<f64> =
        interface.parameters.iter().map(|parameter| parameter.nominal).collect();
    let mut furthest = formulas.horizons(&values)?;
    let varied: Vec<usize> =
        formulas.parameters_of_bounds().into_iter().take(MOST_VARIED_PARAMETERS).collect();
    for corner in 0..1_usize << varied.len() {
        for (bit, &index) in varied.iter().enumerate() {
            let parameter = &interface.parameters[index];
            values[index] = if corner >> bit & 1 == 1 { parameter.high } else { parameter.low };
        }
        for (known, horizon) in furthest.iter_mut().zip(formulas.horizons(&values)?) {
            known.length = known.length.max(horizon.length);
        }
    }
    Ok(furthest)
}
