//! A campaign from start to finish: the tests, the failures, and the report.

use std::sync::{Arc, Mutex, PoisonError};

use super::corpus::{self, Corpus};
use super::investigate::Investigation;
use super::store::Store;
use super::totals::Totals;
use super::workers::{State, Workers};
use super::{Campaign, Control, Event, Plan};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::oracle::conformance::Abort;
use crate::report::{Failure, Provenance, Report, Verdict};
use crate::search::SpecProbe;
use crate::search::{self, Searcher, Strategy};

const UNFINISHED: &str = "the campaign has not finished";

pub fn run(campaign: &Campaign, plan: &Plan, control: &Control<'_>) -> Result<Report> {
    let (settings, shard) = (&campaign.file.search, campaign.shard);
    if shard.count > 1 && settings.seed.is_none() {
        return Err(Error::input(
            "shards need one seed for all: give `--seed`, or `search: { seed: … }`",
        ));
    }
    let seed = settings.seed.unwrap_or_else(search::fresh_seed);
    let store = Store::new(campaign, &plan.rig.interface, control);
    let origin = Provenance {
        campaign: campaign.digest(),
        shard,
        tests: settings.most_tests(),
        require: campaign.file.require,
        is_finished: false,
    };
    let report = |ledger: &Totals, failures: Vec<Failure>| Report {
        seed: Some(seed),
        subject: Some(campaign.document.path().display().to_string()),
        origin: Some(origin.clone()),
        failures,
        ..ledger.report()
    };
    // An earlier run's pass must not stand if this one is killed.
    let save_unfinished = |report: &Report| {
        store.report(&Report { notes: vec![UNFINISHED.to_owned()], ..report.clone() })
    };
    save_unfinished(&report(&Totals::default(), Vec::new()))?;

    let investigation = Investigation { campaign, plan, store: &store, control };
    let found = Mutex::new(Vec::new());
    let on_failure = |ledger: &Totals| {
        let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
        let groups = ledger
            .groups
            .iter()
            .skip(found.len())
            .filter(|_| campaign.keeps_going || found.is_empty());
        let new = groups
            .map(|group| investigation.save(&group.first, Some(group.found_at_test)))
            .collect::<Result<Vec<_>>>()?;
        found.extend(new);
        save_unfinished(&report(ledger, found.clone()))
    };
    let (mut ledger, mut trouble) = search(campaign, plan, seed, control, &on_failure)?;
    let mut report = report(&ledger, found.into_inner().unwrap_or_else(PoisonError::into_inner));
    for (place, group) in ledger.groups.iter().enumerate().take(report.failures.len()) {
        report.failures[place].occurrences = campaign.keeps_going.then_some(group.tests);
        let shrunk =
            investigation.shrink(&group.first, &mut report.failures[place], &mut report.notes);
        trouble = trouble.or(shrunk.and_then(|()| save_unfinished(&report)).err());
    }
    let error = match ledger.abort.take() {
        Some((Abort::Setup(error), _)) => Some(error),
        Some((Abort::Specification(error), case)) => {
            let error = error.with_note(format!(
                "at test {} with seed {seed}: {}",
                ledger.tests + 1,
                case.describe(&plan.rig.interface)
            ));
            Some(match store.breaking_case(&case)? {
                Some(path) => error.with_note(format!("the case is saved as {}", path.display())),
                None => error,
            })
        }
        Some((Abort::Cancelled, _)) | None => trouble,
    };
    conclude(&mut report, error.as_ref(), control.is_stopped());
    store.report(&report)?;
    error.map_or(Ok(report), Err)
}

fn conclude(report: &mut Report, error: Option<&Error>, is_interrupted: bool) {
    if is_interrupted {
        report.interrupted = true;
        report.notes.push("interrupted before the work was done".to_owned());
    }
    let is_finished = !is_interrupted && error.is_none();
    if report.verdict == Verdict::Pass && !is_finished {
        report.verdict = Verdict::Inconclusive;
    }
    report.error = error.map(Error::to_string);
    report.origin.iter_mut().for_each(|origin| origin.is_finished = is_finished);
    report.apply_requirement();
}

fn search<'a>(
    campaign: &'a Campaign,
    plan: &'a Plan,
    seed: u64,
    control: &'a Control<'a>,
    on_failure: &'a (dyn Fn(&Totals) -> Result<()> + Sync),
) -> Result<(Totals, Option<Error>)> {
    let (settings, shard) = (&campaign.file.search, campaign.shard);
    let regressions =
        campaign.regressions().as_deref().map(corpus::case_files).transpose()?.unwrap_or_default();
    let mut listed = regressions
        .iter()
        .map(|path| corpus::read_case(path, plan).map(Arc::new))
        .collect::<Result<Vec<Arc<Case>>>>()?;
    let covers = matches!(settings.strategy, Strategy::Auto | Strategy::Coverage);
    // Shards may share the folder that they read, so each writes its corpus beside its results.
    let from = campaign.corpus_folder();
    let to = if shard.is_given {
        campaign.out.as_ref().map(|out| out.join("corpus"))
    } else {
        from.clone()
    };
    let warn = |warning: &str| control.tell(Event::Warning(warning));
    let (corpus, mut seeds) =
        Corpus::open(from.as_deref(), to.filter(|_| covers && !campaign.is_read_only), plan, warn)?;
    let tests = settings.most_tests().map(|tests| tests.max(listed.len() as u64));
    if settings.strategy == Strategy::Random {
        listed.append(&mut seeds);
    }
    let (listed_in_all, tests) = (listed.len() as u64, tests.map(|tests| shard.share_of(tests)));
    let listed: Vec<_> =
        listed.into_iter().skip(shard.test(0) as usize).step_by(shard.count as usize).collect();
    control.tell(Event::Started { seed, is_fresh: settings.seed.is_none(), tests });

    let cancelled = || control.is_stopped();
    let scout = if covers {
        SpecProbe::new(&plan.rig, &plan.space, &cancelled)
    } else {
        SpecProbe::blind(&plan.rig)
    };
    let searcher = Searcher::new(
        &plan.space,
        &scout,
        settings.strategy,
        (seed, shard.test(0), shard.count),
        seeds,
    );
    let workers = Workers {
        campaign,
        plan,
        control,
        scout: &scout,
        listed: &listed,
        listed_in_all,
        on_failure,
    };
    let State { ledger, trouble, .. } = workers.run(searcher, corpus, tests.unwrap_or(u64::MAX))?;
    Ok((ledger, trouble))
}
