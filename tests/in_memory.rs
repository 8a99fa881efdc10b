//! Campaigns that are built and followed in code, with no files.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use hyconform::{
    Campaign, Case, Event, FailureKind, Fault, Interface, Io, Model, Sut, Trace, Verdict,
};

/// y = gain × u, one step late.
struct Amplifier(f64);

impl Sut for Amplifier {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        io.set("y", 0.0);
        Ok(())
    }

    fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
        assert!(self.0.is_finite() || io.input("u") < 5.0, "overload");
        io.set("y", self.0.min(1e3) * io.input("u"));
        Ok(())
    }
}

fn amplifier(gain: f64) -> Campaign {
    let interface = Interface::new().input("u", 0.0..=10.0).output("y");
    Campaign::new(0.1, 2.0).interface(interface).sut(move || Amplifier(gain)).seed(1).tests(200)
}

fn below(limit: f64) -> impl Fn(&Case, &Trace) -> f64 {
    move |_, trace| {
        trace.signal("y").unwrap().iter().map(|y| limit - y).fold(f64::INFINITY, f64::min)
    }
}

#[test]
fn a_closure_alone_passes_with_its_least_margin() {
    let report = amplifier(2.0).oracle("bounded", below(21.0)).run().unwrap();
    report.assert_pass();
    assert_eq!(report.requirements[0].name, "bounded");
    assert_eq!(report.requirements[0].robustness, 21.0 - 2.0 * 10.0);
}

#[test]
fn each_closure_that_fails_is_a_failure_of_its_own() {
    let campaign = amplifier(2.0).oracle("low", below(5.0)).oracle("high", below(15.0));
    let report = campaign.oracle("never", |_, _| true).keep_going().run().unwrap();
    let mut names: Vec<_> =
        report.failures.iter().map(|failure| failure.requirement.clone().unwrap()).collect();
    names.sort();
    assert_eq!(names, ["high", "low"]);
    for failure in &report.failures {
        assert_eq!(failure.kind, FailureKind::Requirement);
        let input = failure.test_case().unwrap().signal_value("u", 0.0).unwrap();
        assert_eq!(failure.sut_trace().unwrap().signal("y").unwrap()[1], 2.0 * input);
        assert!(failure.spec_trace().is_none());
    }
}

#[test]
fn a_margin_of_nan_fails() {
    assert_eq!(amplifier(1.0).oracle("nan", |_, _| f64::NAN).run().unwrap().verdict, Verdict::Fail);
}

#[test]
fn a_crash_fails_without_a_specification() {
    let report = amplifier(f64::INFINITY).oracle("anything", |_, _| true).run().unwrap();
    assert_eq!(report.failures[0].kind, FailureKind::Crash);
}

#[test]
fn a_campaign_with_no_oracle_is_refused() {
    assert!(amplifier(1.0).run().unwrap_err().to_string().contains("`spec` is missing"));
}

#[test]
fn a_closure_judges_beside_a_reference() {
    let campaign = amplifier(2.0).spec(|| Amplifier(2.0)).tolerances(0.0, 0.0);
    campaign.clone().run().unwrap().assert_pass();
    let report = campaign.oracle("low", below(5.0)).run().unwrap();
    assert_eq!(report.failures[0].requirement.as_deref(), Some("low"));
}

#[test]
fn a_failure_against_a_model_has_its_case_and_both_traces() {
    let model = |gain: f64| {
        Model::parse(&format!("{{ inputs: {{ u: {{ range: [0, 10] }} }}, outputs: {{ y: {gain} * u }}, modes: {{ on: }} }}")).unwrap()
    };
    let campaign =
        Campaign::new(0.1, 2.0).spec_model(&model(2.0)).sut_model(&model(3.0)).tolerances(0.1, 0.5);
    let report = campaign.clone().seed(1).run().unwrap();
    let failure = &report.failures[0];
    let case = failure.test_case().unwrap();
    let input = case.signal_value("u", 0.0).unwrap();
    assert_eq!(failure.spec_trace().unwrap().signal("y").unwrap()[0], 2.0 * input);
    assert_eq!(failure.sut_trace().unwrap().signal("y").unwrap()[0], 3.0 * input);
    let harness = campaign.harness().unwrap();
    assert_eq!(harness.run(case).unwrap().verdict, Verdict::Fail);
    harness.run(&Case::new(2.0).constant("u", 0.4)).unwrap().assert_pass();
}

#[test]
fn progress_is_told_and_a_flag_cancels() {
    let stop = Arc::new(AtomicBool::new(false));
    let tested = Arc::new(AtomicU64::new(0));
    let campaign =
        amplifier(1.0).oracle("bounded", below(11.0)).tests(u64::MAX).cancel_on(stop.clone());
    let counter = tested.clone();
    let campaign = campaign.on_event(move |event| {
        if let Event::Tested { tests, .. } = event {
            counter.store(tests, Relaxed);
            stop.fetch_or(tests >= 20, Relaxed);
        }
    });
    let report = campaign.run().unwrap();
    assert!(report.interrupted);
    assert_eq!(report.verdict, Verdict::Inconclusive);
    assert_eq!(report.tests, Some(tested.load(Relaxed)));
    assert!(tested.load(Relaxed) >= 20);
}

#[test]
fn a_step_longer_than_the_duration_is_refused() {
    let text = "spec: { model: campaigns/models/thermostat.yaml }\nsut: { builtin: thermostat }\n\
                step: 4294967296\nconformance: { tau: 0.1, epsilon: 0.5, duration: 10 }";
    let error = Campaign::parse(text).unwrap().run().unwrap_err().to_string();
    assert!(
        error.starts_with("campaign.yaml:3:1: step: the step (4294967296) is longer"),
        "{error}"
    );
}

#[test]
fn an_error_keeps_its_source() {
    let error = Campaign::load("no-such-file.yaml").err().unwrap();
    let source = std::error::Error::source(&error)
        .and_then(|source| source.downcast_ref::<std::io::Error>());
    assert_eq!(source.unwrap().kind(), std::io::ErrorKind::NotFound);
}
