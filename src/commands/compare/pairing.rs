//! Pairs the signals of two traces, and sorts the pairs into groups that can be judged together.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::selection::Selection;
use crate::report::Violation;
use crate::trace::{Kind, Namesakes, Series, Trace};
use crate::words::{self, printable};

/// The outcome of looking for each signal's partner.
#[derive(Default)]
pub struct Pairing {
    /// Columns of the reference and of the test.
    pairs: Vec<[usize; 2]>,
    /// The signals that have no partner, or one of another kind.
    pub misfits: Vec<Violation>,
    pub notes: Vec<String>,
}

impl Pairing {
    pub fn new(reference: &Trace, test: &Trace, selection: &Selection) -> Self {
        let is_alone = |trace: &Trace| trace.signals().len() + trace.skipped().len() == 1;
        let lone_partner = test.names().next().filter(|_| is_alone(reference) && is_alone(test));
        let lone_partner = lone_partner.filter(|_| !selection.names_any());
        let wanted = reference.names().enumerate().flat_map(|(column, name)| {
            selection.partners(name).into_iter().map(move |partner| (column, name, partner))
        });
        let wanted: Vec<_> = wanted.collect();
        let in_test = Namesakes::new(test.names());
        let mut is_paired = vec![false; test.signals().len()];
        wanted.iter().filter_map(|w| in_test.exact(&w.2)).for_each(|at| is_paired[at] = true);

        let (mut pairing, mut respelt) = (Self::default(), Vec::new());
        for (column, name, partner) in wanted {
            let found = in_test.exact(&partner).or_else(|| {
                let other = in_test.find(&partner).filter(|&other| !is_paired[other]);
                let other = other.or(lone_partner.map(|_| 0));
                respelt.extend(other.map(|at| format!("{name} with {}", test.signals()[at].name)));
                other
            });
            found.into_iter().for_each(|other| is_paired[other] = true);
            match found {
                Some(other) => pairing.add([column, other], reference, test),
                None => pairing.misfits.push(missing(name, &partner, reference, test)),
            }
        }
        let extra = test.names().zip(is_paired).filter(|(name, is_paired)| {
            !is_paired && selection.chosen.is_empty() && !selection.ignores(name)
        });
        let extra = extra.map(|(name, _)| name.to_owned()).collect();
        let lists = [("only in the test, and not compared", extra), ("paired", respelt)];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        pairing.notes = lists.map(|(what, all)| format!("{what}: {}", words::list(all))).collect();
        pairing
    }

    fn add(&mut self, [own, other]: [usize; 2], reference: &Trace, test: &Trace) {
        let has_numbers = |trace: &Trace, at| trace.column(at).iter().any(|value| !value.is_nan());
        let (text, numbers, states) = match (reference.states(own), test.states(other)) {
            (Some(states), None) if has_numbers(test, other) => ("reference", "test", states),
            (None, Some(states)) if has_numbers(reference, own) => ("test", "reference", states),
            _ => return self.pairs.push([own, other]),
        };
        let name = &reference.signals()[own].name;
        let headline =
            format!("{} is text in the {text} and numbers in the {numbers}", printable(name));
        let detail = format!("the {text} has: {}; --text reads both as text", words::list(states));
        self.misfits.push(Violation::of_whole(Some(name), reference.ends().0, headline, detail));
    }

    /// Pairs of traces with the same signals, each of which is sampled in every row.
    ///
    /// A value that was only filled in must not be accused, so signals with empty cells get traces
    /// of their own rows. The first pair has all the rows and the actions, and maybe no signal.
    pub fn into_groups(self, reference: Trace, test: Trace) -> Vec<[Trace; 2]> {
        let [(own_times, own, own_actions), (other_times, other, other_actions)] =
            [reference, test].map(Trace::into_series);
        let own = picked(own, self.pairs.iter().map(|pair| pair[0]).collect());
        let other = picked(other, self.pairs.iter().map(|pair| pair[1]).collect());
        let mut groups = IndexMap::from([([None, None], [Vec::new(), Vec::new()])]);
        for (mut own, mut other) in own.zip(other) {
            make_alike(&mut own, &mut other);
            let group = groups.entry([own.sampled.take(), other.sampled.take()]).or_default();
            group[0].push(own);
            group[1].push(other);
        }
        let mut groups = groups.into_iter();
        let [own, other] = groups.next().map(|(_, series)| series).unwrap_or_default();
        let partial = groups.map(|([own_rows, other_rows], [own, other])| {
            [only_rows(own_rows, &own_times, own), only_rows(other_rows, &other_times, other)]
        });
        let partial: Vec<_> = partial.collect();
        let whole = [
            Trace::of_series(own_times, own, own_actions),
            Trace::of_series(other_times, other, other_actions),
        ];
        [whole].into_iter().chain(partial).collect()
    }
}

fn missing(name: &str, partner: &str, reference: &Trace, test: &Trace) -> Violation {
    let symptom = Violation::of_missing_signal(partner, reference.ends().0, test);
    Violation { signal: Some(name.to_owned()), ..symptom }
}

/// Copies a series only if it is picked again.
fn picked(series: Vec<Series>, places: Vec<usize>) -> impl Iterator<Item = Series> {
    let mut uses = vec![0_usize; series.len()];
    places.iter().for_each(|&place| uses[place] += 1);
    let mut series: Vec<_> = series.into_iter().map(Some).collect();
    places.into_iter().filter_map(move |place| {
        uses[place] -= 1;
        if uses[place] == 0 { series[place].take() } else { series[place].clone() }
    })
}

/// Gives both the reference's name, and the same numbers for the same text.
fn make_alike(own: &mut Series, other: &mut Series) {
    let is_bits =
        |series: &Series| series.values.iter().all(|v| *v == 0.0 || *v == 1.0 || v.is_nan());
    if own.states.is_some() || other.states.is_some() {
        let mut all = IndexSet::new();
        own.number_states(&mut all);
        other.number_states(&mut all);
        let all: Arc<[String]> = all.into_iter().collect();
        (own.states, other.states, own.signal.kind) = (Some(all.clone()), Some(all), Kind::Integer);
    } else if own.signal.kind != other.signal.kind {
        // `true` in one file and `1` in the other.
        own.signal.kind = if is_bits(own) && is_bits(other) { Kind::Boolean } else { Kind::Real };
    }
    other.signal = own.signal.clone();
}

fn only_rows(rows: Option<Vec<bool>>, times: &[f64], mut series: Vec<Series>) -> Trace {
    let mut times = times.to_vec();
    if let Some(rows) = rows {
        for values in series.iter_mut().map(|series| &mut series.values).chain([&mut times]) {
            let mut is_kept = rows.iter();
            values.retain(|_| is_kept.next() == Some(&true));
        }
    }
    Trace::of_series(times, series, Vec::new())
}
