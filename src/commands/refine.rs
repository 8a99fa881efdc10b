//! A chain of refinements: each link is tested, their bounds are composed, and the ends are tested.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use crate::campaign::side::Side;
use crate::campaign::{Campaign, Control, Event, OtherSut, Plan};
use crate::closeness::{Between, Conformance, Relation};
use crate::error::{Error, Result};
use crate::oracle::conformance::Outcome;
use crate::report::{Report, Verdict};
use crate::search::Strategy;
use crate::trace::{Output, Trace};

pub struct Refinement {
    pub links: Vec<(Conformance, Report)>,
    pub outputs: Vec<Output>,
    pub composed: Conformance,
    /// The bounds widened for the sampling of the middle traces, if those are interpolated.
    pub with_slack: Option<Conformance>,
    /// Why the composed bounds are only evidence, unless they are proved for the tested inputs.
    pub doubt: Option<String>,
    /// Tested only if every link has passed.
    pub ends: Option<Report>,
    pub ends_needed_slack: bool,
}

impl Refinement {
    pub fn verdict(&self) -> Verdict {
        let verdicts =
            || self.links.iter().map(|link| &link.1).chain(&self.ends).map(|report| report.verdict);
        Verdict::of(verdicts().any(|v| v == Verdict::Fail), verdicts().all(|v| v == Verdict::Pass))
    }
}

/// What the tests of one link had in common with those of its neighbours. The digests are sums, so
/// the order in which tests finish does not matter.
#[derive(Default)]
struct Seen {
    specification: u64,
    sut: u64,
    /// For each output, the most that the SUT moved it from one row to the next.
    strides: Vec<f64>,
}

impl Seen {
    fn add(&mut self, outcome: &Outcome) {
        self.specification = self.specification.wrapping_add(digest(outcome, &outcome.reference));
        self.sut = self.sut.wrapping_add(digest(outcome, &outcome.test));
        self.strides.resize(outcome.test.signals().len(), 0.0);
        for (signal, stride) in self.strides.iter_mut().enumerate() {
            let pairs = outcome.test.times().windows(2).zip(outcome.test.column(signal).windows(2));
            *stride = pairs
                .filter(|(t, _)| t[0] < t[1])
                .map(|(_, y)| (y[1] - y[0]).abs())
                .fold(*stride, f64::max);
        }
    }
}

fn digest(outcome: &Outcome, trace: &Trace) -> u64 {
    let (mut hasher, rows) = (DefaultHasher::new(), trace.rows_between(0.0, outcome.case.duration));
    crate::case::Case { delays: Vec::new(), ..outcome.case.clone() }
        .fingerprint()
        .hash(&mut hasher);
    let columns =
        (0..trace.signals().len()).map(|signal| trace.column(signal)).chain([trace.times()]);
    columns
        .flat_map(|column| &column[rows.clone()])
        .for_each(|number| (number + 0.0).to_bits().hash(&mut hasher));
    hasher.finish()
}

/// The campaigns go from the most abstract to the most concrete.
pub fn refine(mut chain: Vec<Campaign>, control: &Control<'_>) -> Result<Refinement> {
    let [first, .., last] = &chain[..] else {
        return Err(Error::input("a chain needs at least two campaigns"));
    };
    let mut ends = Campaign {
        sut: Some(OtherSut::Of(Box::new(last.clone()))),
        is_read_only: true,
        ..first.clone()
    };
    ends.file.step = last.file.step;
    let plans = chain.iter().map(Plan::new).collect::<Result<Vec<_>>>()?;
    let outputs = plans[0].rig.interface.outputs.to_vec();
    let mut bounds = vec![plans[0].rig.conformance.clone()];
    for (pair, plan) in chain.windows(2).zip(&plans[1..]) {
        bounds.push(join(&pair[0], &pair[1], plan, &outputs)?);
    }
    let composed = bounds[1..].iter().fold(bounds[0].clone(), |all, next| all.then(next));
    if composed.duration <= 0.0 {
        return Err(Error::input(
            "the links are too short for their taus: nothing is left of the composed duration",
        ));
    }
    // Links that ask for the same tests get them; a search that adapts would steer each its own way.
    let asks = |campaign: &Campaign, plan: &Plan| {
        (campaign.file.search.clone(), format!("{:?}", plan.space))
    };
    if chain
        .iter()
        .zip(&plans)
        .all(|(campaign, plan)| asks(campaign, plan) == asks(&chain[0], &plans[0]))
    {
        let seed = chain[0].file.search.seed.unwrap_or_else(crate::search::fresh_seed);
        for search in chain.iter_mut().map(|campaign| &mut campaign.file.search) {
            search.seed = Some(seed);
            if search.strategy == Strategy::Auto {
                search.strategy = Strategy::Random;
            }
        }
    }

    let (mut links, mut seen) = (Vec::new(), Vec::new());
    for (number, (campaign, bounds)) in (1..).zip(chain.iter().zip(bounds)) {
        let (report, of_link) = run_link(&under(campaign, &format!("link-{number}")), control)?;
        links.push((bounds, report));
        seen.push(of_link);
    }
    let with_slack = (composed.between != Between::None && composed.relation != Relation::Hioco)
        .then(|| {
            let share = if composed.between == Between::Hold { (1.0, 0.0) } else { (0.5, 0.5) };
            let middles = || seen.iter().zip(&plans).take(seen.len() - 1);
            let stride = |signal: usize| {
                middles()
                    .map(|(seen, plan)| {
                        let place = plan
                            .rig
                            .interface
                            .outputs
                            .iter()
                            .position(|output| output.name == outputs[signal].name);
                        share.1 * place.and_then(|place| seen.strides.get(place)).unwrap_or(&0.0)
                    })
                    .sum()
            };
            let time = middles().map(|(_, plan)| share.0 * plan.rig.grid.step()).sum();
            composed.with_slack(time, &(0..outputs.len()).map(stride).collect::<Vec<f64>>())
        });
    let doubt = doubt(&links, &seen);
    let mut refinement = Refinement {
        links,
        outputs,
        composed,
        with_slack,
        doubt,
        ends: None,
        ends_needed_slack: false,
    };
    if refinement.verdict() == Verdict::Pass {
        refinement.test_ends(&under(&ends, "ends"), control)?;
    }
    Ok(refinement)
}

impl Refinement {
    fn test_ends(&mut self, ends: &Campaign, control: &Control<'_>) -> Result<()> {
        let run = |bounds: &Conformance| {
            Campaign { conformance: Some(bounds.clone()), ..ends.clone() }.run_under(control)
        };
        let mut report = run(&self.composed)?;
        if let (Verdict::Fail, Some(wider)) = (report.verdict, &self.with_slack) {
            (report, self.ends_needed_slack) = (run(wider)?, true);
        }
        // No campaign file has these two sides and these bounds.
        report.failures.iter_mut().for_each(|failure| failure.replay = None);
        self.ends = Some(report);
        Ok(())
    }
}

fn under(campaign: &Campaign, folder: &str) -> Campaign {
    Campaign { out: campaign.out.as_ref().map(|out| out.join(folder)), ..campaign.clone() }
}

fn run_link(campaign: &Campaign, control: &Control<'_>) -> Result<(Report, Seen)> {
    let seen = Mutex::new(Seen::default());
    let listener = |event: Event<'_>| match event {
        Event::Judged(outcome) => seen.lock().unwrap_or_else(PoisonError::into_inner).add(outcome),
        other => control.tell(other),
    };
    let control =
        Control { listener: Some(&listener), stop: control.stop, program: control.program.clone() };
    Ok((campaign.run_under(&control)?, seen.into_inner().unwrap_or_else(PoisonError::into_inner)))
}

/// The lower link's bounds, for the outputs of the first.
fn join(
    upper: &Campaign,
    lower: &Campaign,
    plan: &Plan,
    outputs: &[Output],
) -> Result<Conformance> {
    let broken = |key: &str, cause: &str| {
        let upper = upper.document.path().display();
        lower.wrong(&[key], format!("this link does not join {upper}: {cause}"))
    };
    let (above, below) = (
        upper.sut_side()?.identity()?,
        Side { campaign: lower, key: "spec", file: &lower.file.spec }.identity()?,
    );
    if above != below {
        return Err(broken(
            "spec",
            &format!("the `sut` there is {above}, and the `spec` here is {below}"),
        ));
    } else if upper.file.conformance.direction != lower.file.conformance.direction {
        return Err(broken("conformance", "their directions differ"));
    }
    let tolerance = |output: &Output| {
        let place = plan.rig.interface.outputs.iter().position(|own| own.name == output.name);
        let missing = || {
            broken(
                "spec",
                &format!("it does not judge the output {}", crate::words::quoted(&output.name)),
            )
        };
        place.map(|place| plan.rig.conformance.tolerances[place]).ok_or_else(missing)
    };
    Ok(Conformance {
        tolerances: outputs.iter().map(tolerance).collect::<Result<_>>()?,
        ..plan.rig.conformance.clone()
    })
}

fn doubt(links: &[(Conformance, Report)], seen: &[Seen]) -> Option<String> {
    if let Some(link) = links.iter().position(|link| link.1.verdict != Verdict::Pass) {
        Some(format!("link {} has not passed", link + 1))
    } else if let Some(link) = links.iter().position(|link| link.1.cut_short > Some(0)) {
        Some(format!("link {} had tests cut short", link + 1))
    } else {
        let link = seen.windows(2).position(|pair| pair[0].sut != pair[1].specification)? + 1;
        Some(format!(
            "links {link} and {} were tested on different inputs, or on different runs of the level between them",
            link + 1
        ))
    }
}
