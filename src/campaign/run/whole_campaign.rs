//! A campaign from start to finish: the tests, the failures, and the report.

use std::path::PathBuf;
use std::sync::Mutex;

use super::coverage_probe::Probe;
use super::deadline::Deadline;
use super::failure::FailureHandler;
use super::progress::{OnNewFailure, Progress};
use super::totals::Totals;
use super::workers::{ListedCase, Workers};
use crate::campaign::control::{Control, Event};
use crate::campaign::definition::Campaign;
use crate::campaign::plan::Plan;
use crate::campaign::saved::{self, Corpus};
use crate::error::{Error, Result};
use crate::locks::{ignore_poison, locked};
use crate::oracle::{Abort, OracleGoals};
use crate::report::{Failure, Provenance, Report, Verdict};
use crate::search::{self, Strategy, Streams};
use crate::words::count;

/// The share of a campaign's time that may go to runs of the specification before the first test.
const PREPARATION_SHARE: f64 = 0.25;

impl Campaign {
    /// Generates cases, runs and judges them, and shrinks the first failure.
    ///
    /// # Errors
    /// If the set-up is wrong, the specification breaks down, or a system will not start. A failure
    /// of the system under test is no error: it is in the report.
    pub fn run(&self) -> Result<Report> {
        self.run_under(&self.control())
    }

    pub(crate) fn run_under(&self, control: &Control<'_>) -> Result<Report> {
        let plan = Plan::for_run(self, control)?.with_time_scales();
        let seed = self.file.search.seed;
        if self.shard.count > 1 && seed.is_none() {
            return Err(Error::input(
                "shards need one seed for all: give `--seed`, or `search: { seed: … }`",
            ));
        }
        let run = CampaignRun {
            campaign: self,
            plan: &plan,
            control,
            seed: seed.unwrap_or_else(search::fresh_seed),
            digest: self.digest(),
            failures: FailureHandler::new(self, &plan, control),
        };
        run.run()
    }

    /// The same for runs that can be merged, wherever their files lie. What is built is left out,
    /// since two machines seldom build the same bytes.
    fn digest(&self) -> String {
        let sides = [&self.file.spec, &self.file.sut].into_iter().flatten();
        let sides = sides.filter(|side| side.build.is_none());
        let named = sides.clone().flat_map(|side| side.files()).map(|path| self.beside(&path));
        let parts = sides.flat_map(|side| side.part_files(|path| self.beside(path)));
        let paths = named.chain(parts).chain(self.path().map(Into::into));
        let files = paths
            .filter(|path| path.is_file())
            .map(|path| saved::digest(&std::fs::read(path).unwrap_or_default()));
        let settings = format!("{:?} {:?}", self.file.search.strategy, self.degree);
        saved::digest(files.chain([settings]).collect::<String>().as_bytes())
    }
}

struct CampaignRun<'a> {
    campaign: &'a Campaign,
    plan: &'a Plan,
    control: &'a Control<'a>,
    seed: u64,
    digest: String,
    failures: FailureHandler<'a>,
}

impl CampaignRun<'_> {
    /// The report is saved at each stage, so that a run which is killed leaves what it had found,
    /// and no earlier run's pass.
    fn run(&self) -> Result<Report> {
        self.save_unfinished(self.report(&Totals::default(), Vec::new()))?;
        let saved = Mutex::new(Vec::new());
        let save_new = |totals: &Totals| self.save_new_failures(totals, &mut locked(&saved));
        let (totals, mut error) = self.run_tests(&save_new)?;

        let mut report = self.report(&totals, ignore_poison(saved.into_inner()));
        let groups = totals.reported_groups(self.campaign.keeps_going);
        for (place, group) in groups.into_iter().enumerate().take(report.failures.len()) {
            let failure = &mut report.failures[place];
            failure.occurrences = self.campaign.keeps_going.then_some(group.tests);
            let shrunk = self.failures.shrink(&group.first, failure, &mut report.notes);
            error = error.or(shrunk.and_then(|()| self.save_unfinished(report.clone())).err());
        }

        let error = self.error_of_abort(&totals)?.or(error);
        self.conclude(&mut report, error.as_ref());
        self.failures.output.save_report(&report)?;
        error.map_or(Ok(report), Err)
    }

    /// Returns the totals, and any error that came while the tests ran.
    fn run_tests(&self, on_new_failure: OnNewFailure<'_>) -> Result<(Totals, Option<Error>)> {
        let Self { campaign, plan, control, seed, .. } = *self;
        let settings = &campaign.file.search;
        let shard = campaign.shard;
        let seeks_coverage = matches!(settings.strategy, Strategy::Auto | Strategy::Coverage);

        let mut listed = self.regressions()?;
        // Every regression is run, however few tests were asked for.
        let tests =
            settings.most_tests().map(|tests| shard.share_of(tests.max(listed.len() as u64)));
        let mut corpus = Corpus::new(self.corpus_destination().filter(|_| seeks_coverage));
        let mut corpus_cases = match campaign.corpus_folder() {
            Some(folder) => corpus.read(&folder, plan, control)?,
            None => Vec::new(),
        };
        if settings.strategy == Strategy::Random {
            listed.extend(corpus_cases.drain(..).map(|case| ListedCase { case, file: None }));
        }
        self.warn_if_all_are_saved(listed.len() as u64);
        control.tell(Event::Started { seed, is_fresh: settings.seed.is_none(), tests });

        let time = settings.time.map(|time| time.0);
        let deadline = Deadline::after(time);
        let preparation = Deadline::after(time.map(|time| time.mul_f64(PREPARATION_SHARE)));
        let cancelled = || control.is_stopped();
        let probe = if seeks_coverage {
            Probe::new(plan, &cancelled, preparation)
        } else {
            Probe::blind(plan)
        };
        let streams = Streams { seed, shard_index: shard.test(0), shard_count: shard.count };
        let closures = plan.oracles.len() - campaign.closures.len()..plan.oracles.len();
        let goals = OracleGoals::new(&plan.requirements, plan.conformance.as_deref(), closures);
        let generator = search::generator(
            settings.strategy,
            &plan.space,
            &probe,
            goals.objective(),
            streams,
            corpus_cases,
        );
        let probe = probe.until(deadline);
        let workers = Workers {
            campaign,
            plan,
            control,
            deadline,
            probe: &probe,
            goals: &goals,
            listed: &listed,
        };
        workers.run(Progress::new(
            plan,
            generator,
            corpus,
            tests.unwrap_or(u64::MAX),
            on_new_failure,
        ))
    }

    /// Saved cases count as tests, so in time they may leave none for the search.
    fn warn_if_all_are_saved(&self, saved: u64) {
        // To ask for no tests is the way to run only the regressions.
        let tests = self.campaign.file.search.most_tests();
        if let Some(tests) = tests.filter(|tests| (1..=saved).contains(tests)) {
            self.control.tell(Event::Warning(&format!(
                "the saved cases take up the {}, so no new case is tried; raise `tests`",
                count(tests, "test")
            )));
        }
    }

    fn regressions(&self) -> Result<Vec<ListedCase>> {
        let Some(folder) = self.campaign.regressions_folder() else { return Ok(Vec::new()) };
        let mut listed = Vec::new();
        for path in saved::case_files(&folder)? {
            match saved::read_case(&path, self.plan) {
                Ok(case) => listed.push(ListedCase { case: case.into(), file: Some(path) }),
                // Such a folder may also hold reports, or another tool's settings.
                Err(error) if saved::is_json(&path) => {
                    self.control.tell(Event::Warning(&format!("not run as a regression: {error}")));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(listed)
    }

    /// Shards may share the folder that they read, so each writes its corpus beside its results.
    fn corpus_destination(&self) -> Option<PathBuf> {
        let campaign = self.campaign;
        if campaign.is_read_only {
            None
        } else if campaign.shard.is_given {
            campaign.out.as_ref().map(|out| out.join("corpus"))
        } else {
            campaign.corpus_folder()
        }
    }

    fn save_new_failures(&self, totals: &Totals, saved: &mut Vec<Failure>) -> Result<()> {
        for group in totals.reported_groups(self.campaign.keeps_going).into_iter().skip(saved.len())
        {
            saved.push(self.failures.save(
                &group.first,
                group.found_at_test,
                group.found_in.as_deref(),
            )?);
        }
        self.save_unfinished(self.report(totals, saved.clone()))
    }

    fn save_unfinished(&self, report: Report) -> Result<()> {
        let notes = vec!["the campaign has not finished".to_owned()];
        let verdict = Verdict::of(report.verdict == Verdict::Fail, false);
        self.failures.output.save_report(&Report { verdict, notes, ..report })
    }

    fn report(&self, totals: &Totals, failures: Vec<Failure>) -> Report {
        let campaign = self.campaign;
        let origin = Provenance {
            campaign: self.digest.clone(),
            shard: campaign.shard,
            tests: campaign.file.search.most_tests(),
            require: campaign.file.require,
            is_finished: false,
        };
        Report {
            seed: Some(self.seed),
            subject: campaign.path().map(|path| path.display().to_string()),
            origin: Some(origin),
            failures,
            ..totals.report()
        }
    }

    /// The error for a test that had no outcome. A case on which the specification broke down is saved.
    fn error_of_abort(&self, totals: &Totals) -> Result<Option<Error>> {
        let (error, case) = match &totals.abort {
            None | Some((Abort::Cancelled, _)) => return Ok(None),
            Some((Abort::Setup(error), _)) => return Ok(Some(error.clone())),
            Some((Abort::Specification(error), case)) => (error.clone(), case),
        };
        let inputs = case.describe(&self.plan.setup.interface);
        let error = error.with_note(format!(
            "at test {} with seed {}: {inputs}",
            totals.tests() + 1,
            self.seed
        ));
        Ok(Some(match self.failures.output.save_error_case(case)? {
            Some(path) => error.with_note(format!("the case is saved as {}", path.display())),
            None => error,
        }))
    }

    /// A campaign that did not run to its end has not passed.
    fn conclude(&self, report: &mut Report, error: Option<&Error>) {
        if self.control.is_stopped() {
            report.interrupted = true;
            report.notes.push("interrupted before the work was done".to_owned());
        }
        let is_finished = !report.interrupted && error.is_none();
        if report.verdict == Verdict::Pass && !is_finished {
            report.verdict = Verdict::Inconclusive;
        }
        report.error = error.map(Error::to_string);
        if let Some(origin) = &mut report.origin {
            origin.is_finished = is_finished;
        }
        report.failures.sort_by_key(|failure| failure.marginal.is_some());
        report.weigh(self.campaign.file.require);
    }
}
