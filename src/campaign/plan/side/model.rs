//! A side that is a model, with the campaign's parameters and parts in it.

use super::keys::{Role, Side};
use crate::campaign::definition::GivenSystem;
use crate::campaign::file::SideFile;
use crate::error::{Problem, Result};
use crate::formats::yaml::Form;
use crate::model::ModelSource;
use crate::trace::Variable;
use crate::words;

impl<'a> Side<'a> {
    /// The system that code has put in a part's place.
    pub(super) fn given_part(&self, path: &str) -> Option<&'a GivenSystem> {
        self.campaign.parts.get(path).filter(|_| self.role == Role::Sut)
    }

    /// Whether the campaign puts a system that is not a model in a part's place.
    pub(super) fn replaces_by_stepped(&self, path: &str) -> bool {
        self.given_part(path).is_some()
            || self.file.parts.get(path).is_some_and(SideFile::is_stepped)
    }

    /// The paths of the parts of its model that are run as other systems, the outermost first.
    pub fn stepped_parts(&self, source: &ModelSource) -> Vec<String> {
        let named = self.file.parts.keys().chain(self.campaign.parts.keys());
        let mut paths: Vec<String> =
            named.filter(|path| self.replaces_by_stepped(path)).cloned().collect();
        let is_replaced = |path: &String| {
            let outer = path.match_indices('.').map(|(end, _)| &path[..end]);
            outer.chain([path.as_str()]).any(|path| self.replaces_by_stepped(path))
        };
        paths.extend(source.other_parts().into_iter().filter(|path| !is_replaced(path)));
        paths.sort();
        paths.dedup();
        paths
    }

    /// The model with the campaign's parameters, if the system is one. Its
    /// [`stepped_parts`](Self::stepped_parts) are left as they are.
    pub fn model_source(&self, shared: &[Variable]) -> Result<Option<ModelSource>> {
        let mut source = match (self.given, &self.file.model) {
            (Some(GivenSystem::Model(source)), _) => ModelSource::clone(source),
            (None, Some(path)) => ModelSource::load(&self.existing("model", path)?)?,
            _ => return Ok(None),
        };
        for (name, part) in &self.file.parts {
            if !self.replaces_by_stepped(name) {
                self.replace_part(&mut source, name, part)?;
            }
        }
        self.share_parameters(&mut source, shared)?;
        self.set_parameters(&mut source)?;
        Ok(Some(source))
    }

    /// Gives a part another model, other parameters, or both.
    fn replace_part(&self, source: &mut ModelSource, name: &str, part: &SideFile) -> Result<()> {
        let error = |keys: &[&str], cause| self.error(&["parts", name], Problem::at(keys, cause));
        if !part.has_only_model_and_parameters() {
            let cause = "a part is given a `model`, `parameters`, or both; other keys need one of: builtin, python, command, library, fmu".to_owned();
            return Err(error(&[], cause));
        }
        if let Some(path) = &part.model {
            let model = ModelSource::load(&self.existing_under(&["parts", name, "model"], path)?)?;
            source.replace_part_at(name, model, |cause| error(&[], cause))?;
        }
        for (parameter, value) in &part.parameters {
            let fixed = match value {
                Form::Short(value) => value
                    .number()
                    .and_then(|value| source.fix_part_parameter(name, parameter, value)),
                Form::Full(_) => Err("a part's parameter is given a number here".to_owned()),
            };
            fixed.map_err(|cause| error(&["parameters", parameter], cause))?;
        }
        Ok(())
    }

    fn share_parameters(&self, source: &mut ModelSource, shared: &[Variable]) -> Result<()> {
        for parameter in shared {
            let name = &parameter.name;
            if source.parameters().any(|own| own == name) {
                source.range_parameter(parameter);
            } else if self.file.gives_name(name) && !self.file.parameters.contains_key(name) {
                return Err(self
                    .error_at(&["names"], words::unknown("parameter", name, source.parameters())));
            }
        }
        Ok(())
    }

    fn set_parameters(&self, source: &mut ModelSource) -> Result<()> {
        for (name, value) in &self.file.parameters {
            let error = |cause: String| self.error_at(&["parameters", name], cause);
            match value {
                Form::Short(value) => {
                    value
                        .number()
                        .and_then(|value| source.fix_parameter(name, value))
                        .map_err(error)?;
                }
                Form::Full(_) if source.parameters().all(|own| own != name) => {
                    return Err(error(words::unknown("parameter", name, source.parameters())));
                }
                Form::Full(_) if !self.declares_interface() => {
                    return Err(error("only the specification's parameters can be ranged".into()));
                }
                Form::Full(declared) => {
                    let variable = declared
                        .build_bounded(name)
                        .map_err(|problem| self.error(&["parameters"], problem))?;
                    source.range_parameter(&variable);
                }
            }
        }
        Ok(())
    }
}
