//! A chain of refinements: each link is tested, their bounds are composed, and the ends are tested.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;

use crate::campaign::{Campaign, Control, GivenSystem, Plan, Side};
use crate::case::Case;
use crate::closeness::{Between, Conformance, Relation};
use crate::error::{Error, Result};
use crate::locks::{ignore_poison, locked};
use crate::oracle::Outcome;
use crate::report::{Report, Verdict};
use crate::search::{self, Strategy};
use crate::trace::{Allowances, Output, Trace};
use crate::words::quoted;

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
        let reports = self.links.iter().map(|(_, report)| report).chain(&self.ends);
        let verdicts: Vec<Verdict> = reports.map(|report| report.verdict).collect();
        let have_all_passed = verdicts.iter().all(|&verdict| verdict == Verdict::Pass);
        Verdict::of(verdicts.contains(&Verdict::Fail), have_all_passed)
    }

    /// Tests the chain's two ends against the composed bounds, and if they fail, against those with slack.
    fn test_ends(&mut self, ends: &Campaign, control: &Control<'_>) -> Result<()> {
        let run = |bounds: &Conformance| {
            let mut ends = ends.clone();
            ends.conformance = Some(bounds.clone());
            ends.run_under(control)
        };
        let mut report = run(&self.composed)?;
        if let (Verdict::Fail, Some(wider)) = (report.verdict, &self.with_slack) {
            report = run(wider)?;
            self.ends_needed_slack = true;
        }
        // No campaign file has these two sides and these bounds.
        for failure in &mut report.failures {
            failure.replay = None;
        }
        self.ends = Some(report);
        Ok(())
    }
}

/// One campaign of the chain.
struct Link {
    campaign: Campaign,
    plan: Plan,
    conformance: Conformance,
}

impl Link {
    fn new(campaign: Campaign) -> Result<Self> {
        let plan = Plan::new(&campaign)?;
        let oracle = plan
            .conformance
            .as_ref()
            .ok_or_else(|| campaign.error_at(&[], "a link of a chain needs a `spec`"))?;
        Ok(Self { conformance: oracle.conformance.clone(), campaign, plan })
    }

    fn place_of(&self, output: &Output) -> Option<usize> {
        self.plan.setup.interface.outputs.iter().position(|own| own.name == output.name)
    }

    fn asks_for_same_tests_as(&self, other: &Self) -> bool {
        let space = |link: &Self| format!("{:?}", link.plan.space);
        self.campaign.file.search == other.campaign.file.search && space(self) == space(other)
    }
}

/// What shows whether a link's tests had their runs in common with its neighbours'. The digests are
/// sums, so the order in which tests finish does not matter.
#[derive(Default)]
struct LinkRuns {
    spec_digest: u64,
    sut_digest: u64,
    /// For each output, the most that the SUT moved it from one row to the next.
    largest_moves: Vec<f64>,
}

impl LinkRuns {
    fn add(&mut self, outcome: &Outcome) {
        let case = &outcome.run.case;
        let sut = &outcome.run.trace;
        let spec_digest = outcome.expected().map_or(0, |spec| digest(case, spec));
        self.spec_digest = self.spec_digest.wrapping_add(spec_digest);
        self.sut_digest = self.sut_digest.wrapping_add(digest(case, sut));
        self.largest_moves.resize(sut.signals().len(), 0.0);
        for (signal, largest) in self.largest_moves.iter_mut().enumerate() {
            let pairs = sut.times().windows(2).zip(sut.column(signal).windows(2));
            let flows = pairs.filter(|(times, _)| times[0] < times[1]);
            *largest =
                flows.map(|(_, values)| (values[1] - values[0]).abs()).fold(*largest, f64::max);
        }
    }
}

fn digest(case: &Case, trace: &Trace) -> u64 {
    let mut hasher = DefaultHasher::new();
    Case { delays: Vec::new(), ..case.clone() }.fingerprint().hash(&mut hasher);
    let rows = trace.rows_between(0.0, case.duration);
    let columns =
        (0..trace.signals().len()).map(|signal| trace.column(signal)).chain([trace.times()]);
    for number in columns.flat_map(|column| &column[rows.clone()]) {
        // Adding 0 turns -0 into 0.
        (number + 0.0).to_bits().hash(&mut hasher);
    }
    hasher.finish()
}

/// The campaigns go from the most abstract to the most concrete.
pub fn refine(chain: Vec<Campaign>, control: &Control<'_>) -> Result<Refinement> {
    let [first, .., last] = &chain[..] else {
        return Err(Error::input("a chain needs at least two campaigns"));
    };
    let mut ends = in_subfolder(first, "ends");
    ends.sut = Some(GivenSystem::SutOf(Box::new(last.clone())));
    ends.is_read_only = true;
    ends.file.step = last.file.step;

    let mut chain = chain.into_iter().map(Link::new).collect::<Result<Vec<_>>>()?;
    let outputs = chain[0].plan.setup.interface.outputs.to_vec();
    let mut bounds = vec![chain[0].conformance.clone()];
    for pair in chain.windows(2) {
        bounds.push(join(&pair[0], &pair[1], &outputs)?);
    }
    let composed = bounds[1..].iter().fold(bounds[0].clone(), |all, next| all.then(next));
    if composed.duration <= 0.0 {
        return Err(Error::input(
            "the links are too short for their taus: nothing is left of the composed duration",
        ));
    }
    share_tests(&mut chain);

    let mut links = Vec::new();
    let mut runs = Vec::new();
    for (number, (link, bounds)) in (1..).zip(chain.iter().zip(bounds)) {
        let (report, of_link) =
            run_link(&in_subfolder(&link.campaign, &format!("link-{number}")), control)?;
        links.push((bounds, report));
        runs.push(of_link);
    }
    let mut refinement = Refinement {
        with_slack: with_slack(&composed, &chain, &runs, &outputs),
        doubt: doubt(&links, &runs).or_else(|| doubt_of_allowances(&chain)),
        links,
        outputs,
        composed,
        ends: None,
        ends_needed_slack: false,
    };
    if refinement.verdict() == Verdict::Pass {
        refinement.test_ends(&ends, control)?;
    }
    Ok(refinement)
}

/// Links that ask for the same tests get them. A search that adapts would steer each its own way.
fn share_tests(chain: &mut [Link]) {
    if !chain.iter().all(|link| link.asks_for_same_tests_as(&chain[0])) {
        return;
    }
    let seed = chain[0].campaign.file.search.seed.unwrap_or_else(search::fresh_seed);
    for search in chain.iter_mut().map(|link| &mut link.campaign.file.search) {
        search.seed = Some(seed);
        if search.strategy == Strategy::Auto {
            search.strategy = Strategy::Random;
        }
    }
}

/// The composed bounds, widened by how far a point between two rows of a middle trace is from a row.
fn with_slack(
    composed: &Conformance,
    chain: &[Link],
    runs: &[LinkRuns],
    outputs: &[Output],
) -> Option<Conformance> {
    // A held value is that of the row before. A point on a line is within half a step of a row.
    let (share_of_step, share_of_move) = match composed.between {
        _ if composed.relation == Relation::Hioco => return None,
        Between::None => return None,
        Between::Hold => (1.0, 0.0),
        Between::Linear => (0.5, 0.5),
    };
    let middles = || chain.iter().zip(runs).take(chain.len() - 1);
    let value_slack = |output: &Output| {
        let largest_moves =
            middles().filter_map(|(link, runs)| runs.largest_moves.get(link.place_of(output)?));
        largest_moves.fold(0.0, |sum, largest| sum + share_of_move * largest)
    };
    let time_slack = middles().map(|(link, _)| share_of_step * link.plan.setup.grid.step()).sum();
    Some(composed.with_slack(time_slack, &outputs.iter().map(value_slack).collect::<Vec<f64>>()))
}

fn in_subfolder(campaign: &Campaign, folder: &str) -> Campaign {
    let mut campaign = campaign.clone();
    campaign.out = campaign.out.map(|out| out.join(folder));
    campaign
}

fn run_link(campaign: &Campaign, control: &Control<'_>) -> Result<(Report, LinkRuns)> {
    let runs = Mutex::new(LinkRuns::default());
    let inspector = |outcome: &Outcome| locked(&runs).add(outcome);
    let report = campaign.run_under(&Control { inspector: Some(&inspector), ..control.clone() })?;
    Ok((report, ignore_poison(runs.into_inner())))
}

/// The lower link's bounds, for the outputs of the first. It is an error if the two links do not meet.
fn join(upper: &Link, lower: &Link, outputs: &[Output]) -> Result<Conformance> {
    let broken = |key: &str, cause: &str| {
        let upper = upper.campaign.path().unwrap_or("the link above".as_ref()).display();
        lower.campaign.error_at(&[key], format!("this link does not join {upper}: {cause}"))
    };
    let above = Side::sut_of(&upper.campaign)?.identity()?;
    let below =
        Side::spec_of(&lower.campaign).map(|side| side.identity()).transpose()?.unwrap_or_default();
    if above != below {
        return Err(broken(
            "spec",
            &format!("the `sut` there is {above}, and the `spec` here is {below}"),
        ));
    }
    let direction =
        |link: &Link| link.campaign.file.conformance.as_ref().map(|file| file.direction);
    if direction(upper) != direction(lower) {
        return Err(broken("conformance", "their directions differ"));
    }
    let tolerance = |output: &Output| match lower.place_of(output) {
        Some(place) => Ok(lower.conformance.tolerances[place]),
        None => {
            Err(broken("spec", &format!("it does not judge the output {}", quoted(&output.name))))
        }
    };
    let tolerances = outputs.iter().map(tolerance).collect::<Result<_>>()?;
    Ok(Conformance { tolerances, ..lower.conformance.clone() })
}

/// The bounds take no account of what a specification itself allows its outputs.
fn doubt_of_allowances(chain: &[Link]) -> Option<String> {
    let has_allowances = |link: &Link| {
        let spec = link.plan.conformance.as_ref().and_then(|oracle| oracle.spec.model());
        spec.is_some_and(|spec| spec.model.allowances != Allowances::None)
    };
    let link = chain.iter().position(has_allowances)? + 1;
    Some(format!("the `spec` of link {link} has outputs with `judged` or `tolerance`"))
}

/// Why the composed bounds are not proved for the tested inputs, if they are not.
fn doubt(links: &[(Conformance, Report)], runs: &[LinkRuns]) -> Option<String> {
    let first_link = |holds: fn(&Report) -> bool| {
        links.iter().position(|(_, report)| holds(report)).map(|place| place + 1)
    };
    if let Some(link) = first_link(|report| report.verdict != Verdict::Pass) {
        return Some(format!("link {link} has not passed"));
    }
    if let Some(link) = first_link(|report| report.cut_short > Some(0)) {
        return Some(format!("link {link} had tests cut short"));
    }
    if let Some(link) = first_link(|report| report.marginal_tests > Some(0)) {
        return Some(format!("link {link} passed some tests only within its margin"));
    }
    let link = runs.windows(2).position(|pair| pair[0].sut_digest != pair[1].spec_digest)? + 1;
    Some(format!(
        "links {link} and {} were tested on different inputs, or on different runs of the level between them",
        link + 1
    ))
}
