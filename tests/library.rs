//! A user's own adapters, through the public API.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hyconform::{
    Campaign, Error, ErrorKind, Failure, FailureKind, Fault, Io, Report, Sut, Verdict,
};

const MODEL: &str = "inputs: { u: { range: [0, 10] } }\nstates: { c: 0 }\noutputs: { y: u }\nactions: { outputs: [TICK] }\n\
                     modes: { run: { flow: { c: 1 } } }\ntransitions: [{ action: TICK, guard: c >= 0.75, reset: { c: -9 } }]";

/// So that they can be shared between threads, and stand in a `Result` that is unwrapped.
const _: () = {
    const fn is_ordinary<T: std::fmt::Debug + Send + Sync>() {}
    is_ordinary::<(Campaign, hyconform::Harness, hyconform::Monitor, hyconform::Interface)>();
    is_ordinary::<(hyconform::Case, hyconform::Wave, hyconform::ModelBuilder, hyconform::Margin)>();
};

/// Conforms to the model, but for what its closure does at the end of each step.
#[derive(Clone)]
struct Wire<F>(F);

impl<F: FnMut(&mut Io) -> Result<(), Fault>> Sut for Wire<F> {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        io.set("y", io.input("u"));
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        io.set("y", io.input("u"));
        if (io.time()..io.time() + dt).contains(&0.75) {
            io.emit_at(0.75, "TICK");
        }
        self.0(io)
    }
}

fn run_with<S: Sut + 'static>(
    make: impl Fn() -> S + Send + Sync + 'static,
) -> Result<Report, Error> {
    let folder = tempfile::tempdir().unwrap();
    let campaign = "spec: { model: m.yaml }\nstep: 0.1\nconformance: { tau: 0.001, epsilon: 0.1, duration: 5 }";
    std::fs::write(folder.path().join("m.yaml"), MODEL).unwrap();
    std::fs::write(folder.path().join("c.yaml"), campaign).unwrap();
    Campaign::load(folder.path().join("c.yaml"))?.sut(make).seed(1).tests(100).jobs(1).run()
}

fn run(
    extra: impl Fn(&mut Io) -> Result<(), Fault> + Clone + Send + Sync + 'static,
) -> Result<Report, Error> {
    run_with(move || Wire(extra.clone()))
}

#[track_caller]
fn failure(report: Result<Report, Error>, kind: FailureKind) -> Failure {
    let report = report.unwrap();
    assert_eq!(
        (report.verdict, report.failures.first().map(|f| f.kind)),
        (Verdict::Fail, Some(kind)),
        "{report}"
    );
    report.failures[0].clone()
}

#[test]
fn an_action_can_be_timed_inside_a_step() {
    run(|_| Ok(())).unwrap().assert_pass();
}

#[test]
fn a_panic_is_a_crash_and_is_shrunk() {
    let report = run(|io| {
        assert!(io.input("u") < 6.5 || io.time() < 0.15, "too much");
        Ok(())
    });
    let crash = failure(report, FailureKind::Crash);
    assert_eq!(crash.inputs.as_deref(), Some("u = 7; duration 0.3"));
    assert!(crash.detail.contains("library.rs:") && crash.detail.ends_with("too much"), "{crash}");
}

#[test]
fn each_misbehaviour_has_its_kind() {
    let after = |act: fn(&mut Io)| {
        run(move |io| {
            act(io);
            Ok(())
        })
    };
    failure(run(|_| Ok("x".parse::<f64>().map(drop)?)), FailureKind::Crash);
    failure(run(|_| Err(Fault::timeout("no reply"))), FailureKind::Timeout);
    failure(after(|io| io.set("y", f64::NAN)), FailureKind::Value);
    failure(after(|io| io.emit("UNDECLARED")), FailureKind::UnexpectedAction);
    failure(after(|io| io.emit_at(99.0, "TICK")), FailureKind::Protocol);
}

#[test]
fn an_output_that_is_left_out_is_a_failure() {
    struct Misspelt;
    impl Sut for Misspelt {
        fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
            io.set("y", io.input("u"));
            Ok(())
        }

        fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
            io.set("Y", io.input("u"));
            Ok(())
        }
    }
    let detail = failure(run_with(|| Misspelt), FailureKind::Protocol).detail;
    assert_eq!(detail, "it left out the output `y`; it gave `Y`, which is no output");
}

#[test]
fn faults_of_the_set_up_are_errors_and_not_verdicts() {
    let unknown = run(|io| Err(Fault::crash(io.input("v")))).unwrap_err();
    assert!(
        unknown.kind() == ErrorKind::Input && unknown.to_string().contains("unknown input `v`"),
        "{unknown}"
    );
    type Step = fn(&mut Io) -> Result<(), Fault>;
    let no_start = run_with(|| -> Wire<Step> { panic!("no licence") }).unwrap_err();
    assert!(
        no_start.kind() == ErrorKind::Unavailable && no_start.to_string().contains("no licence"),
        "{no_start}"
    );
}

#[test]
fn a_failure_that_does_not_repeat_is_called_flaky_and_still_fails() {
    let steps = Arc::new(AtomicU32::new(0));
    let report =
        run(
            move |_| {
                if steps.fetch_add(1, Relaxed) == 500 { Err(Fault::crash("once")) } else { Ok(()) }
            },
        );
    let failure = failure(report, FailureKind::Crash);
    assert!(failure.flaky == Some(true) && failure.to_string().contains("flaky"), "{failure}");
}

#[test]
fn state_that_survives_a_reset_is_called_flaky() {
    let report = run_with(|| {
        let mut steps = 0;
        Wire(move |_: &mut Io| {
            steps += 1;
            if steps > 100 { Err(Fault::crash("worn out")) } else { Ok(()) }
        })
    });
    assert_eq!(failure(report, FailureKind::Crash).flaky, Some(true));
}

#[test]
#[should_panic(expected = "FAIL  y left the tolerance")]
fn a_failing_campaign_fails_the_users_test_with_its_summary() {
    Campaign::load("campaigns/thermostat-faulty.yaml").unwrap().run().unwrap().assert_pass();
}

#[test]
fn proptest_shrinks_a_failing_case_to_the_least_one() {
    use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

    let harness = Campaign::load("campaigns/thermostat-faulty.yaml").unwrap().harness().unwrap();
    let config =
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let result =
        TestRunner::new(config).run(&harness.cases(), |case| match harness.run(&case)?.verdict {
            Verdict::Pass => Ok(()),
            _ => Err(TestCaseError::fail("it does not conform")),
        });
    let Err(TestError::Fail(_, case)) = result else { panic!("{result:?}") };
    let described = format!("{case:?}");
    let number_after = |label: &str| -> f64 {
        let rest = described.split_once(label).unwrap().1;
        rest.split(';').next().unwrap().parse().unwrap()
    };
    // The room reaches 18.125 at ln((20 - x0) / 1.875), and is below 0.25 after ln 72.5 more.
    let least = ((20.0 - number_after("x0 = ")) / 1.875 * 72.5).ln();
    assert!((number_after("ON at ") - least).abs() < 0.03, "{case}");
    assert_eq!(described.matches("ON").count(), 1, "{case}");
    assert_eq!(
        harness.run(&harness.parse(&case.to_string()).unwrap()).unwrap().verdict,
        Verdict::Fail
    );
}

/// The child process is this test binary, which knows nothing of being one.
#[test]
fn c_code_is_isolated_when_a_campaign_is_run_from_a_test() {
    let folder = tempfile::tempdir().unwrap();
    let root = std::env::current_dir().unwrap().display().to_string();
    let text = format!(
        "spec: {{ model: '{root}/examples/low-pass-model.yaml' }}\nstep: 0.01\nconformance: {{ tau: 0, epsilon: 1, duration: 1 }}\n\
         generate: {{ signals: {{ u: {{ points: 1 }} }} }}\nsut:\n  library: l.so\n  names: {{ u: {{ offset: -9 }} }}\n  \
         build: [cc, -shared, -fPIC, '-I{root}/include', '-DWAY=\"crash\"', '{root}/tests/data/unruly.c', -o, l.so]"
    );
    std::fs::write(folder.path().join("c.yaml"), text).unwrap();
    let report = Campaign::load(folder.path().join("c.yaml")).unwrap().seed(1).run().unwrap();
    assert!(report.failures[0].detail.contains("segmentation fault"), "{report}");
}
