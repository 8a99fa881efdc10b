//! The `names` key of a system in a campaign file.

use indexmap::IndexMap;
use serde::Deserialize;

use crate::error::Problem;
use crate::formats::yaml::Form;

/// For each name of the specification, the system's own name or a whole entry.
pub type NamesFile = IndexMap<String, Form<String, NameFile>>;

/// What a name of the specification is in the system.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NameFile {
    pub(super) name: Option<String>,
    /// The specification's value is `scale` × the system's + `offset`.
    pub(super) scale: Option<f64>,
    pub(super) offset: Option<f64>,
    /// The output action comes when this signal rises above `level`.
    pub(super) rising: Option<String>,
    /// The output action comes when this signal falls to `level`.
    pub(super) falling: Option<String>,
    pub(super) level: Option<f64>,
    /// The input action sets this input to `to` for one step.
    pub(super) pulse: Option<String>,
    /// The input action sets this input to `to` from then on.
    pub(super) set: Option<String>,
    pub(super) to: Option<f64>,
}

impl NameFile {
    /// The entry for `name`, which may have only the given keys. It is empty if there is none.
    pub(super) fn find(names: &NamesFile, name: &str, keys: &[&str]) -> Result<Self, Problem> {
        match names.get(name) {
            None => Ok(Self::default()),
            Some(Form::Short(own)) => Ok(Self { name: Some(own.clone()), ..Self::default() }),
            Some(Form::Full(entry)) => {
                entry.check(keys).map_err(|problem| problem.under(&[name]))?;
                Ok(entry.clone())
            }
        }
    }

    /// The system's name that this entry refers to.
    pub fn own_name(&self) -> Option<&str> {
        self.own_names().next()
    }

    /// Whether it gives a value another unit.
    pub fn is_scaled(&self) -> bool {
        self.scale.is_some() || self.offset.is_some()
    }

    fn own_names(&self) -> impl Iterator<Item = &str> {
        let keys = [&self.name, &self.rising, &self.falling, &self.pulse, &self.set];
        keys.into_iter().filter_map(Option::as_deref)
    }

    fn check(&self, keys: &[&str]) -> Result<(), Problem> {
        let given = [
            ("name", self.name.is_some()),
            ("scale", self.scale.is_some()),
            ("offset", self.offset.is_some()),
            ("rising", self.rising.is_some()),
            ("falling", self.falling.is_some()),
            ("level", self.level.is_some()),
            ("pulse", self.pulse.is_some()),
            ("set", self.set.is_some()),
            ("to", self.to.is_some()),
        ];
        if let Some((key, _)) =
            given.iter().find(|(key, is_given)| *is_given && !keys.contains(key))
        {
            return Err(Problem::at(&[key], format!("this name takes only: {}", keys.join(", "))));
        } else if self.own_names().count() > 1 {
            return Err(Problem::new("give only one of the system's names here"));
        } else if self.scale == Some(0.0) {
            return Err(Problem::at(&["scale"], "a scale of 0 would hide the signal"));
        }
        Ok(())
    }
}
