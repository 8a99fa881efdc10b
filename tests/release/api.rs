//! A program that uses the whole public API. Much of the promise is that it compiles.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::time::Duration;

use hyconform::hioco::{self, Out, States, Step, Trajectory};
use hyconform::{
    ActionMatching, Between, Campaign, Case, Cli, Comparison, Degree, DegreePoint, Error,
    ErrorKind, Failure, FailureKind, Fault, Harness, Io, Model, Norm, Relation, Report, Strategy,
    Sut, Trace, Unreached, Verdict,
};
use proptest::strategy::{BoxedStrategy, Strategy as _, ValueTree};
use schemars::JsonSchema;
use serde::{Serialize, de::DeserializeOwned};

use crate::stored::Stored;

macro_rules! implement {
    ([$($bounds:tt)+] $($type:ty),+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

implement!([Debug + Copy + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]
    ActionMatching, Between, ErrorKind, FailureKind, Norm, Relation, Strategy, Verdict);
implement!([Debug + Clone + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]
    Degree, DegreePoint, Error, Failure, Fault, Out, Report, Step, Trace, Trajectory, Unreached);
implement!([Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]
    Case, Comparison, States<'static>);
implement!([Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe] Model);
implement!([Debug + Send + Unpin + UnwindSafe] Io);
implement!([Send + Sync + Unpin] Campaign, Cli, Harness);
implement!([Serialize + DeserializeOwned] ActionMatching, Between, Degree, DegreePoint, Failure,
    FailureKind, Norm, Relation, Report, Unreached, Verdict);
implement!([Default + DeserializeOwned + JsonSchema]
    ActionMatching, Between, Norm, Relation, Strategy);
implement!([Display] Case, Error, Failure, Fault, Out, Report);
implement!([Default] Cli, Unreached);
implement!([Clone] Campaign);
implement!([Copy] DegreePoint);
implement!([Eq] Error, Unreached);
implement!([Ord] FailureKind, Out);
implement!([Hash] FailureKind);
implement!([std::error::Error] Error);
implement!([From<std::io::Error> + From<Error>] Fault);

/// `models/ramp.yaml`.
#[derive(Default)]
struct Ramp(f64);

impl Sut for Ramp {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        assert_eq!(Vec::from_iter(io.parameters()), [("gain", io.parameter("gain"))]);
        assert_eq!(Vec::from_iter(io.inputs()), [("u", io.input("u"))]);
        self.action("CLEAR", io)
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let (start, rate) = (io.time(), io.parameter("gain") * io.input("u"));
        if (start..start + dt).contains(&0.55) {
            io.set("y", self.0 + rate * (0.55 - start));
            io.emit_at(0.55, "HALF");
        }
        self.0 += rate * dt;
        io.set("y", self.0);
        if (start..start + dt).contains(&0.799) {
            io.emit("DONE");
        }
        Ok(())
    }

    fn action(&mut self, _: &str, io: &mut Io) -> Result<(), Fault> {
        self.0 = 0.0;
        io.set("y", 0.0);
        Ok(())
    }
}

/// Leaves out `action`, which is optional.
struct Broken(Fault);

impl Sut for Broken {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        io.set("y", 0.0);
        Ok(())
    }

    fn step(&mut self, _: f64, _: &mut Io) -> Result<(), Fault> {
        Err(self.0.clone())
    }
}

#[test]
fn a_campaign_runs_a_rust_system() -> Result<(), Error> {
    let stored = Stored::new();
    let campaign = Campaign::load(stored.path("own.yaml"))?.register("ramp", Ramp::default);
    let campaign = campaign.seed(7).time(Duration::from_secs(600)).tests(4).jobs(1).keep_going();
    let campaign = campaign.degree(&[0.1]).corpus(stored.path("kept")).out(stored.path("out"));
    for strategy in [Strategy::Auto, Strategy::Random, Strategy::Guided, Strategy::Coverage] {
        let report: Report = campaign.clone().strategy(strategy).run()?;
        report.assert_pass();
        assert_eq!((report.seed, report.tests, report.cut_short), (Some(7), Some(4), Some(0)));
        assert!(report.deviation <= 1.0 && !report.interrupted);
        let _: [Vec<String>; 2] = [report.notes, report.warnings];
        let Unreached { modes, transitions, .. } = report.unreached.unwrap();
        let _: Vec<String> = transitions;
        assert_eq!(modes, Vec::<String>::new());
    }
    assert!(stored.path("out/report.json").exists());
    assert_eq!(Campaign::load("absent.yaml").err().unwrap().kind(), ErrorKind::Input);
    Ok(())
}

#[test]
fn a_failure_has_its_fields() -> Result<(), Error> {
    let stored = Stored::new();
    let report = Campaign::load(stored.path("offset.yaml"))?.out(stored.path("out")).run()?;
    assert_eq!(report.verdict, Verdict::Fail);
    assert!(std::panic::catch_unwind(|| report.assert_pass()).is_err());
    let failure: Failure = report.failures[0].clone();
    assert_eq!((failure.kind, failure.flaky), (FailureKind::Value, Some(false)));
    assert_eq!((failure.signal, failure.action), (Some("y".to_owned()), None::<String>));
    assert!(failure.time >= 0.0_f64 && failure.deviation > 1.0_f64);
    let _: [String; 2] = [failure.message, failure.detail];
    let _: [Option<String>; 3] = [failure.mode, failure.inputs, failure.replay];
    let _: [Option<u64>; 3] = [failure.found_at_test, failure.occurrences, failure.shrink_runs];
    assert!(failure.case.is_some_and(|case: PathBuf| case.exists()));
    let old: Report = serde_json::from_str(&stored.read("shards/one/report.json")).unwrap();
    assert_eq!(old.verdict, Verdict::Fail);
    let rest = (Verdict::Inconclusive, FailureKind::MissingAction, FailureKind::UnexpectedAction);
    let names = ["inconclusive", "missing-action", "unexpected-action"];
    assert_eq!(serde_json::json!(rest), serde_json::json!(names));
    Ok(())
}

#[test]
fn faults_keep_their_kinds() {
    let stored = Stored::new();
    let kind = |fault: Fault| {
        let campaign = Campaign::load(stored.path("own.yaml"))?.sut(move || Broken(fault.clone()));
        campaign.replay(stored.path("cases/ramp.yaml")).map(|report| report.failures[0].kind)
    };
    assert_eq!(kind(Fault::crash("no")), Ok(FailureKind::Crash));
    assert_eq!(kind(std::fmt::Error.into()), Ok(FailureKind::Crash));
    assert_eq!(kind(Fault::timeout("no")), Ok(FailureKind::Timeout));
    assert_eq!(kind(Fault::protocol("no")), Ok(FailureKind::Protocol));
    assert_eq!(kind(Fault::unavailable("no")).unwrap_err().kind(), ErrorKind::Unavailable);
}

#[test]
fn a_harness_takes_cases_from_bytes_text_and_proptest() -> Result<(), Error> {
    let stored = Stored::new();
    let harness: Harness = Campaign::load(stored.path("own.yaml"))?.sut(Ramp::default).harness()?;
    let cases: BoxedStrategy<Case> = harness.cases();
    let drawn = cases.new_tree(&mut proptest::test_runner::TestRunner::deterministic()).unwrap();
    let saved = harness.parse(&stored.read("cases/ramp.yaml"))?;
    for case in [harness.parse(&saved.to_string())?, harness.decode(&[1, 2]), drawn.current()] {
        assert_eq!(harness.run(&case)?.verdict, Verdict::Pass);
    }
    harness.fuzz(&[1, 2]);
    Ok(())
}

#[test]
fn traces_are_read_and_compared() -> Result<(), Error> {
    let stored = Stored::new();
    let reference = Trace::load(stored.path("traces/reference/a.csv"))?;
    let test = Trace::load(stored.path("traces/test/a.csv"))?;
    assert_eq!(test.times(), [0.0, 1.0, 2.0]);
    assert_eq!(Vec::from_iter(test.names()), ["y", "z"]);
    assert_eq!(test.signal("y"), Some(&[0.0, 9.0, 2.0][..]));
    assert_eq!(test.actions().next(), None::<(f64, &str)>);
    let _: &[String] = test.warnings();
    test.write_csv(std::fs::File::create(stored.path("copy.csv")).unwrap()).unwrap();
    assert_eq!(Trace::load(stored.path("copy.csv"))?.signal("y"), test.signal("y"));

    let judge = |comparison: Comparison| comparison.judge(reference.clone(), test.clone());
    let new = || Comparison::new(0.1, 0.1);
    for comparison in [
        new().relation(Relation::Extended).norm(Norm::Euclidean).between(Between::Linear),
        new().relation(Relation::Hconf).norm(Norm::Each).between(Between::Hold),
        new().between(Between::None).actions(ActionMatching::Any).relative(0.01).of_range(0.01),
        new().actions(ActionMatching::Ordered).overlap().align_starts().rename("z", "z"),
        new().start(0.0).duration(2.0).max_jumps(5),
    ] {
        assert_eq!(judge(comparison)?.verdict, Verdict::Fail);
    }
    judge(new().ignore("y"))?.assert_pass();
    judge(new().signal("z", "z"))?.assert_pass();
    assert_eq!(serde_json::json!(Relation::Hioco), "hioco");

    let degree: Degree = judge(new().degree(&[0.0]))?.degree.unwrap();
    let DegreePoint { tau, epsilon, .. } = degree.curve[0];
    assert!(degree.is_absolute && tau == 0.0_f64 && (epsilon - 8.0).abs() < 0.1);
    let _: [f64; 2] = [degree.least_tau, degree.searched_tau];
    Ok(())
}

#[test]
fn the_hioco_operators_answer_for_a_trace() -> Result<(), Error> {
    let model = Model::load(Stored::new().path("models/ramp.yaml"))?;
    let rising = |time| Trajectory::new(time).input(0.0, "u", 1.0);
    let after = |trace: &[Step]| hioco::after(&model, &[("gain", 2.0)], trace);
    let start: States<'_> = after(&[])?;
    assert_eq!(start.modes(), BTreeSet::from(["running"]));
    assert_eq!(hioco::out(&start), BTreeSet::from([Out::Xi]));
    let due = after(&[Step::Trajectory(rising(0.55))])?;
    assert!(hioco::out(&due).contains(&Out::Action("HALF".into())));
    assert!(after(&[Step::Action("DONE".into())])?.is_empty());
    assert!(after(&[Step::Trajectory(rising(0.5).output(0.5, "y", 9.0))])?.is_empty());
    let runs: Vec<Trajectory> = hioco::traj(&start, &rising(0.5))?;
    assert_eq!(runs[0].duration(), 0.5);
    assert!(
        runs[0].outputs().any(|(t, name, y)| (t, name) == (0.5, "y") && (y - 1.0).abs() < 1e-6)
    );
    assert!(hioco::infilter(&runs, &runs)[0].is_like(&runs[0]));
    // Neither enum may gain a variant, since users match them without a wildcard.
    let (Out::Xi | Out::Action(_)) = Out::Xi;
    let (Step::Action(_) | Step::Trajectory(_)) = Step::Action(String::new());
    Ok(())
}

/// `Cli::run` reads the process's arguments, so this binary is started again with a command line.
/// The test runner takes its words as filters, and `replay` selects this test.
#[test]
fn a_registered_system_is_known_to_replay() {
    const CHILD: &str = "RELEASE_TEST_IS_CLI";
    if std::env::var_os(CHILD).is_some() {
        assert_eq!(Cli::new().register("ramp", Ramp::default).run(), ExitCode::SUCCESS);
        return std::fs::write("passed", "").unwrap();
    }
    let stored = Stored::new();
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["replay", "own.yaml", "cases/ramp.yaml"])
        .env(CHILD, "1")
        .current_dir(stored.path(""))
        .output()
        .unwrap();
    assert!(stored.path("passed").exists(), "{output:?}");
}
