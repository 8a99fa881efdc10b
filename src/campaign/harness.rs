//! A campaign one case at a time, for fuzzers and property tests.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use arbitrary::Unstructured;
use proptest::prelude::{BoxedStrategy, Strategy};

use super::{Campaign, Control, Plan, corpus};
use crate::case::{self, Request, Signal, Space};
use crate::error::Result;
use crate::report::{Report, Verdict};
use crate::search;
use crate::trace::{Interface, Variable};

/// libFuzzer keeps an input that sets one of these first, as it does one that reaches new code.
// SAFETY: libFuzzer only reads and clears the section's bytes, between runs. Elsewhere it is plain data.
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
#[used]
static SCORES: [AtomicU8; 256] = [const { AtomicU8::new(0) }; 256];

/// A campaign that is ready to run cases which come from elsewhere.
///
/// ```
/// use proptest::prelude::*;
///
/// let harness = hyconform::Campaign::load("campaigns/thermostat.yaml")?.harness()?;
/// proptest!(|(case in harness.cases())| harness.run(&case)?.assert_pass());
/// # Ok::<(), hyconform::Error>(())
/// ```
pub struct Harness {
    campaign: Campaign,
    plan: Plan,
}

/// The input of one test. It prints as a case file.
#[derive(Clone)]
pub struct Case {
    case: case::Case,
    interface: Arc<Interface>,
}

impl Campaign {
    /// Reads the files that the campaign names, to run it one case at a time.
    ///
    /// # Errors
    /// If the set-up is wrong.
    pub fn harness(self) -> Result<Harness> {
        Ok(Harness { plan: Plan::new(&self)?, campaign: self })
    }
}

impl Harness {
    fn wrap(&self, case: case::Case) -> Case {
        Case { case, interface: self.plan.rig.interface.clone() }
    }

    /// Any bytes as a valid case. A small change to the bytes makes a small change to the case.
    pub fn decode(&self, bytes: &[u8]) -> Case {
        self.wrap(search::decode(&self.plan.space, &mut Unstructured::new(bytes)))
    }

    /// Reads a case from the text of a case file.
    ///
    /// # Errors
    /// If it is not a case of this campaign.
    pub fn parse(&self, text: &str) -> Result<Case> {
        corpus::case_in(&crate::formats::yaml::Document::parse("case".as_ref(), text)?, &self.plan)
            .map(|case| self.wrap(case))
    }

    /// The campaign's cases, for proptest. They shrink to fewer actions and points, nominal values
    /// and early times.
    pub fn cases(&self) -> BoxedStrategy<Case> {
        let (space, interface) = (self.plan.space.clone(), self.plan.rig.interface.clone());
        parts(&space)
            .prop_map(move |case| Case { case: space.fitted(case), interface: interface.clone() })
            .boxed()
    }

    /// Runs and judges a case, on a new instance of each side.
    ///
    /// # Errors
    /// As for [`Campaign::run`], and if the case is of a campaign with other inputs.
    pub fn run(&self, case: &Case) -> Result<Report> {
        let own = &self.plan.rig.interface;
        if (&own.parameters, &own.inputs, &own.input_actions)
            != (&case.interface.parameters, &case.interface.inputs, &case.interface.input_actions)
        {
            return Err(crate::Error::input("the case is of a campaign with other inputs"));
        }
        Ok(self.campaign.run_one(&self.plan, &case.case, &Control::default())?.0)
    }

    /// The body of a libFuzzer target. It also tells the fuzzer how near the case came to failing.
    ///
    /// # Panics
    /// If the case fails, once it is shrunk and saved in the campaign's [`out`](Campaign::out) folder.
    /// And on any error.
    pub fn fuzz(&self, bytes: &[u8]) {
        let (campaign, control) = (&self.campaign, Control::default());
        let result = campaign.run_one(&self.plan, &self.decode(bytes).case, &control).and_then(
            |(report, outcome)| {
                if report.verdict == Verdict::Fail {
                    return campaign.shrink_one(&self.plan, report, outcome.as_ref(), &control);
                }
                // The root gives small scores steps of their own too.
                let score = outcome.map_or(0.0, |outcome| outcome.score()).sqrt();
                SCORES[usize::from((255.0 * score) as u8)].store(1, Relaxed);
                Ok(report)
            },
        );
        match result {
            Ok(report) => assert!(report.verdict != Verdict::Fail, "\n{report}"),
            Err(error) => panic!("{error}"),
        }
    }
}

/// A value shrinks to nominal, by thousandths of the way to an end of its range.
fn value(variable: &Variable) -> impl Strategy<Value = f64> + use<> {
    let variable = variable.clone();
    (-1150..=1150_i32).prop_map(move |thousandths| {
        let (low, high, nominal) = (variable.low, variable.high, variable.nominal);
        let end = if (thousandths < 0 && low < nominal) || high == nominal { low } else { high };
        variable.nearest(crate::words::rounded(
            nominal + (end - nominal) * f64::from(thousandths.abs()) / 1000.0,
            12,
        ))
    })
}

fn parts(space: &Space) -> impl Strategy<Value = case::Case> + use<> {
    let (grid, duration, last) = (space.grid, space.duration, space.last_step());
    let time = move || (0..=last).prop_map(move |boundary| grid.time(boundary));
    let signal = |limits: &case::SignalSpace| {
        let later =
            proptest::collection::vec((time(), value(&limits.variable)), 0..limits.max_points);
        (later, proptest::sample::select(limits.shapes.clone()), value(&limits.variable)).prop_map(
            |(later, shape, first)| Signal { shape, points: [vec![(0.0, first)], later].concat() },
        )
    };
    let requests = |(action, limits): (usize, &case::ActionSpace)| {
        proptest::collection::vec(
            time().prop_map(move |time| Request { time, action }),
            0..=limits.max_count,
        )
    };
    let actions: Vec<_> = space.actions.iter().enumerate().map(requests).collect();
    let (signals, parameters): (Vec<_>, Vec<_>) =
        (space.signals.iter().map(signal).collect(), space.parameters.iter().map(value).collect());
    let delays = proptest::collection::vec(
        time().prop_map(|time| 0.25 * time),
        0..=if space.has_delays { 16 } else { 0 },
    );
    (actions, signals, parameters, delays).prop_map(
        move |(actions, signals, parameters, delays)| case::Case {
            duration,
            parameters,
            signals,
            actions: actions.concat(),
            delays,
        },
    )
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.case.to_yaml(&self.interface))
    }
}

// proptest shows the least failing case with `Debug`.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.case.describe(&self.interface))
    }
}
