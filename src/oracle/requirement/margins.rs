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
            match self.margins_on(requirement, &trace, &run.case) {
                Some(goals) => goals.into_iter().map(Some).collect(),
                None => vec![None],
            }
        })
    }

    /// The margins of each goal of a requirement, if a case gave these outputs at these times and no
    /// actions happened. `None` if it reads an output that is not given.
    pub fn predicted_margins(
        &self,
        requirement: usize,
        case: &Case,
        times: &[f64],
        outputs: &BTreeMap<usize, &Vec<f64>>,
    ) -> Option<Vec<Vec<Margin>>> {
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
        self.margins_on(requirement, &Trace::of_series(times.to_vec(), series, Vec::new()), case)
    }

    fn margins_on(
        &self,
        requirement: usize,
        trace: &Trace,
        case: &Case,
    ) -> Option<Vec<Vec<Margin>>> {
        trace.times().first()?;
        let record = Record::whole(trace, &case.parameters);
        Some(
            Evaluation::new(&self.formulas, requirement, record, Units::Relative)
                .ok()?
                .margins()
                .collect(),
        )
    }
}
