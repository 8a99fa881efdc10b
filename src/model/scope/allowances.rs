//! `judged` and `tolerance` of outputs, as one node for each: its allowance.

use super::Scope;
use crate::error::{Problem, Result};
use crate::expr::Id;
use crate::model::file::OutputEntry;
use crate::model::instance::{Instance, ROOT};
use crate::trace::{Allowances, Kind, Output};

/// The nodes of an output's two keys.
#[derive(Clone, Copy, Default)]
struct Judging {
    judged: Option<Id>,
    tolerance: Option<Id>,
}

impl Scope {
    /// Adds an allowance for each of `outputs` to the columns, unless none has either key.
    pub fn add_allowances(
        &mut self,
        instances: &[Instance<'_>],
        outputs: &[Output],
    ) -> Result<Allowances> {
        let mut all = self.judging(instances, ROOT)?;
        all.resize(outputs.len(), Judging::default());
        let mut kind = Allowances::None;
        for (judging, output) in all.iter().zip(outputs) {
            if judging.tolerance.is_some() && output.kind == Kind::Boolean {
                let cause = "a boolean must be equal, so it has no tolerance; `judged` can free it";
                let keys = ["outputs", &output.name, "tolerance"];
                return Err(instances[ROOT].error(Problem::at(&keys, cause)));
            } else if judging.tolerance.is_some() {
                kind = Allowances::Tolerances;
            } else if judging.judged.is_some() {
                kind = kind.max(Allowances::Freedom);
            }
        }
        self.columns.clone_from(&self.outputs);
        for judging in all.into_iter().filter(|_| kind != Allowances::None) {
            let allowance = self.allowance(judging);
            self.columns.push(allowance);
        }
        Ok(kind)
    }

    /// The keys of each output of an instance. One that just shows a part's output has that one's,
    /// where it gives none of its own.
    fn judging(&mut self, instances: &[Instance<'_>], index: usize) -> Result<Vec<Judging>> {
        let instance = &instances[index];
        let mut of_parts = Vec::new();
        for &part in &instance.parts {
            let Instance { name, file, .. } = &instances[part];
            let names = file.outputs().into_iter().map(|output| format!("{name}.{}", output.name));
            of_parts.extend(names.zip(self.judging(instances, part)?));
        }
        let judging = |OutputEntry { name, value, .. }: OutputEntry<'_>| {
            let is_by_mode =
                instance.file.modes.values().any(|mode| mode.outputs.contains_key(name));
            let shown = of_parts.iter().find(|(own, _)| own == value.trim() && !is_by_mode);
            let inherited = shown.map_or(Judging::default(), |&(_, judging)| judging);
            let Some(entry) = instance.file.output_entry(name) else { return Ok(inherited) };
            let [judged, tolerance] = [("judged", &entry.judged), ("tolerance", &entry.tolerance)]
                .map(|(key, text)| {
                    let id = text.as_ref().map(|text| self.lower(index, &text.0)).transpose();
                    id.map_err(|problem| instance.error(problem.under(&["outputs", name, key])))
                });
            let tolerance = tolerance?;
            if tolerance.and_then(|id| self.graph.value(id)).is_some_and(|value| value < 0.0) {
                let keys = ["outputs", name, "tolerance"];
                return Err(instance.error(Problem::at(&keys, "a tolerance is 0 or more")));
            }
            Ok(Judging {
                judged: judged?.or(inherited.judged),
                tolerance: tolerance.or(inherited.tolerance),
            })
        };
        instance.file.outputs().into_iter().map(judging).collect()
    }

    /// A tolerance that is negative or NaN allows nothing.
    fn allowance(&mut self, judging: Judging) -> Id {
        let graph = &mut self.graph;
        let nothing = graph.constant(0.0);
        let anything = graph.constant(f64::INFINITY);
        let tolerance = judging.tolerance.map_or(nothing, |tolerance| {
            let is_positive = graph.is_positive(tolerance);
            graph.select(is_positive, tolerance, nothing)
        });
        judging.judged.map_or(tolerance, |judged| graph.select(judged, tolerance, anything))
    }
}
