//! Pairs the signals of two traces, and sorts the pairs into groups that can be judged together.

use std::cell::LazyCell;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use unicode_normalization::UnicodeNormalization;

use super::gaps::GapReader;
use super::selection::Selection;
use super::signal_group::Rows;
use super::units::{NamesWithoutUnits, UnitDifferences};
use crate::formats::Gaps;
use crate::report::Violation;
use crate::trace::{Kind, Namesakes, Series, Trace};
use crate::words::{self, printable, quoted};

/// The outcome of looking for each signal's partner.
#[derive(Default)]
pub struct Pairing {
    pairs: Vec<Columns>,
    /// The signals that have no partner, or one of another kind.
    pub unpaired: Vec<Violation>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// What becomes of two files that have one signal each, under different names.
#[derive(Clone, Copy, PartialEq)]
pub enum LoneSignals {
    Paired,
    /// In a suite nobody looks at each pair, so another name is a missing signal.
    #[cfg(feature = "cli")]
    ByName,
}

/// Where a signal is in each trace.
struct Columns {
    reference: usize,
    test: usize,
}

/// Two traces with the same signals, each of which has a value in every row.
pub struct PairedTraces {
    pub reference: Trace,
    pub test: Trace,
    pub rows: Rows,
}

impl Pairing {
    /// Pairs by the exact name, else by another spelling or prefix of its unit that no signal has
    /// taken, else the only signal of each file.
    pub fn new(reference: &Trace, test: &Trace, selection: &Selection, lone: LoneSignals) -> Self {
        let mut wanted = Vec::new();
        for (column, name) in reference.names().enumerate() {
            wanted.extend(
                selection.partners(name).into_iter().map(|partner| (column, name, partner)),
            );
        }
        let in_test = Namesakes::new(test.names());
        let mut is_paired = vec![false; test.signals().len()];
        for column in wanted.iter().filter_map(|(_, _, partner)| in_test.exact(partner)) {
            is_paired[column] = true;
        }

        let only_signal =
            only_signal(reference, test, selection).filter(|_| lone == LoneSignals::Paired);
        let without_units = LazyCell::new(|| NamesWithoutUnits::new(test));
        let mut pairing = Self::default();
        let mut inexact = Vec::new();
        for (column, name, partner) in wanted {
            let exact = in_test.exact(&partner);
            let in_other_unit =
                || reference.unit(column).and_then(|unit| without_units.find(&partner, unit));
            let respelt =
                || in_test.find(&partner).or_else(in_other_unit).filter(|&found| !is_paired[found]);
            let by_name = exact.or_else(respelt);
            let Some(found) = by_name.or(only_signal) else {
                pairing.unpaired.push(missing(name, &partner, reference, test));
                continue;
            };
            let other = &test.signals()[found].name;
            if by_name.is_none() {
                pairing.warnings.push(format!(
                    "{} is compared with {}, as each is the only signal of its file; --signal names the pair",
                    quoted(name),
                    quoted(other)
                ));
            }
            if exact.is_none() {
                inexact.push(format!("{name} with {other}"));
            }
            is_paired[found] = true;
            pairing.add(Columns { reference: column, test: found }, reference, test);
        }

        let extra = test.names().zip(is_paired).filter(|(name, is_paired)| {
            !is_paired && selection.chosen.is_empty() && !selection.ignores(name)
        });
        let extra = extra.map(|(name, _)| name.to_owned()).collect();
        for (what, names) in [("only in the test, and not compared", extra), ("paired", inexact)] {
            if !names.is_empty() {
                pairing.notes.push(format!("{what}: {}", words::list(names)));
            }
        }
        pairing
    }

    /// Adds a pair, or a violation if one of the two is text and the other numbers.
    fn add(&mut self, columns: Columns, reference: &Trace, test: &Trace) {
        let has_numbers = |trace: &Trace, at| trace.column(at).iter().any(|value| !value.is_nan());
        let (text, numbers, states) =
            match (reference.states(columns.reference), test.states(columns.test)) {
                (Some(states), None) if has_numbers(test, columns.test) => {
                    ("reference", "test", states)
                }
                (None, Some(states)) if has_numbers(reference, columns.reference) => {
                    ("test", "reference", states)
                }
                _ => return self.pairs.push(columns),
            };
        let name = &reference.signals()[columns.reference].name;
        let headline =
            format!("{} is text in the {text} and numbers in the {numbers}", printable(name));
        let detail = format!("the {text} has: {}; --text reads both as text", words::list(states));
        self.unpaired.push(Violation::of_whole(Some(name), reference.ends().0, headline, detail));
    }

    /// Brings each pair to one unit, and sorts the pairs by the rows in which they have values.
    ///
    /// A value that was only filled in must not be judged, so signals with empty cells get traces
    /// of their own rows. The first group has all the rows and the actions, and maybe no signal.
    pub fn groups(
        &mut self,
        reference: Trace,
        test: Trace,
        gaps: Gaps,
        tau: f64,
    ) -> Vec<PairedTraces> {
        let (reference_times, reference, mut reference_actions) = reference.into_series();
        let (test_times, test, mut test_actions) = test.into_series();
        let actions = reference_actions.iter_mut().chain(&mut test_actions);
        for action in actions.filter(|action| !action.name.is_ascii()) {
            action.name = action.name.nfc().collect::<String>().into();
        }
        let reference = pick(reference, self.pairs.iter().map(|pair| pair.reference).collect());
        let test = pick(test, self.pairs.iter().map(|pair| pair.test).collect());

        let mut gaps = GapReader::new(gaps, [&reference_times, &test_times], &test_actions, tau);
        let mut units = UnitDifferences::default();
        let mut by_rows: IndexMap<_, (Vec<Series>, Vec<Series>)> = IndexMap::new();
        for (mut reference, mut test) in reference.zip(test) {
            units.reconcile(&reference, &mut test);
            make_alike(&mut reference, &mut test);
            gaps.read(&mut reference, &mut test);
            let rows = (reference.sampled.take(), test.sampled.take());
            let (references, tests) = by_rows.entry(rows).or_default();
            references.push(reference);
            tests.push(test);
        }
        self.notes.extend(units.note().into_iter().chain(gaps.note()));
        self.warnings.extend(units.warning().into_iter().chain(gaps.warning()));
        let (references, tests) = by_rows.shift_remove(&(None, None)).unwrap_or_default();
        let mut groups = Vec::new();
        for ((reference_rows, test_rows), (references, tests)) in by_rows {
            groups.push(PairedTraces {
                reference: trace_of_rows(reference_rows, &reference_times, references),
                test: trace_of_rows(test_rows, &test_times, tests),
                rows: Rows::WithValues,
            });
        }
        let whole = PairedTraces {
            reference: Trace::of_series(reference_times, references, reference_actions),
            test: Trace::of_series(test_times, tests, test_actions),
            rows: Rows::All,
        };
        groups.insert(0, whole);
        groups
    }
}

/// The test's column, if each file has one signal and the user named none. It pairs under any name.
fn only_signal(reference: &Trace, test: &Trace, selection: &Selection) -> Option<usize> {
    let has_one = |trace: &Trace| trace.signals().len() + trace.skipped().len() == 1;
    let applies = has_one(reference) && has_one(test) && selection.pairs().next().is_none();
    (applies && !test.signals().is_empty()).then_some(0)
}

/// The violation of the reference's signal `name`, for which the test has no `partner`.
fn missing(name: &str, partner: &str, reference: &Trace, test: &Trace) -> Violation {
    let violation = Violation::of_missing_signal(partner, reference.ends().0, test);
    Violation { signal: Some(name.to_owned()), ..violation }
}

/// The series in these columns. One is copied only if it is picked again.
fn pick(series: Vec<Series>, columns: Vec<usize>) -> impl Iterator<Item = Series> {
    let mut uses = vec![0_usize; series.len()];
    columns.iter().for_each(|&column| uses[column] += 1);
    let mut series: Vec<_> = series.into_iter().map(Some).collect();
    columns.into_iter().filter_map(move |column| {
        uses[column] -= 1;
        if uses[column] == 0 { series[column].take() } else { series[column].clone() }
    })
}

/// Gives both the reference's name, and the same numbers for the same text.
fn make_alike(reference: &mut Series, test: &mut Series) {
    let is_bits =
        |series: &Series| series.values.iter().all(|v| *v == 0.0 || *v == 1.0 || v.is_nan());
    if reference.states.is_some() || test.states.is_some() {
        let mut all = IndexSet::new();
        reference.number_states(&mut all);
        test.number_states(&mut all);
        let all: Arc<[String]> = all.into_iter().collect();
        reference.states = Some(all.clone());
        test.states = Some(all);
        reference.signal.kind = Kind::Integer;
    } else if reference.signal.kind != test.signal.kind {
        // `true` in one file and `1` in the other.
        reference.signal.kind =
            if is_bits(reference) && is_bits(test) { Kind::Boolean } else { Kind::Real };
    }
    test.signal = reference.signal.clone();
    test.unit.clone_from(&reference.unit);
}

/// A trace with only the rows that are marked, or with all if there are no marks.
fn trace_of_rows(rows: Option<Vec<bool>>, times: &[f64], mut series: Vec<Series>) -> Trace {
    let mut times = times.to_vec();
    if let Some(rows) = rows {
        for values in series.iter_mut().map(|series| &mut series.values).chain([&mut times]) {
            let mut is_kept = rows.iter();
            values.retain(|_| is_kept.next() == Some(&true));
        }
    }
    Trace::of_series(times, series, Vec::new())
}
