//! The margins of the requirements' goals, on a run or on outputs that are only predicted.

use std::collections::{BTreeMap, BTreeSet};

use super::observed::observe;
use super::oracle::Requirements;
use crate::case::Case;
use crate::oracle::SutRun;
use crate::stl::{Evaluation, Margin, Record, Units};
use crate::trace::{Kind, Series, Trace};

impl Requirements {
    /// The columns of an observed run that any formula reads.
    fn columns_read(&self) -> BTreeSet<usize> {
        (0..self.formulas.requirements().len()).flat_map(|own| self.formulas.signals(own)).collect()
    }

    pub fn outputs_read(&self) -> Vec<usize> {
        self.columns_read().range(..self.interface.outputs.len()).copied().collect()
    }

    /// The margins of each goal of each requirement, worked out as they are asked for. An item is `None`
    /// where a requirement cannot be judged.
    pub fn margins(&self, run: &SutRun) -> impl Iterator<Item = Option<Vec<Margin>>> {
        let columns = self.columns_read().last().map_or(0, |last| last + 1);
        let trace = observe(run, &self.interface, self.grid, columns);
        (0..self.formulas.requirements().len()).flat_map(move |requirement| {
            match self.evaluate_relative(requirement, &trace, &run.case) {
                Some(evaluation) => evaluation.margins().map(Some).collect(),
                None => vec![None],
            }
        })
    }

    /// The margins of one goal of a requirement, if a case gave these outputs at these times and no
    /// actions happened. `None` if it reads an output that is not given.
    pub fn predicted_margins(
        &self,
        requirement: usize,
        goal: usize,
        case: &Case,
        times: &[f64],
        outputs: &BTreeMap<usize, &Vec<f64>>,
    ) -> Option<Vec<Margin>> {
        let read = self.formulas.signals(requirement);
        let declared = &self.interface.outputs;
        let series = |column: usize| {
            let values = match declared.get(column) {
                _ if !read.contains(&column) => vec![0.0; times.len()],
                Some(output) if output.kind == Kind::Real => outputs.get(&column)?.to_vec(),
                Some(_) => outputs.get(&column)?.iter().map(|value| value.round()).collect(),
                None => times
                    .iter()
                    .map(|&time| case.signals[column - declared.len()].at(time))
                    .collect(),
            };
            Some(Series::real("", values))
        };
        let series = (0..=*read.last()?).map(series).collect::<Option<_>>()?;
        let trace = Trace::of_series(times.to_vec(), series, Vec::new());
        self.evaluate_relative(requirement, &trace, case)?.margins_of_goal(goal)
    }

    fn evaluate_relative<'a>(
        &'a self,
        requirement: usize,
        trace: &'a Trace,
        case: &'a Case,
    ) -> Option<Evaluation<'a>> {
        trace.times().first()?;
        let record = Record::whole(trace, &case.parameters);
        Evaluation::new(&self.formulas, requirement, record, Units::Relative).ok()
    }
}
