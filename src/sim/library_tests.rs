//! Models that are built and simulated in code. Every expected value is a closed form.

use crate::case::named;
use crate::model::Model;

fn thermostat() -> Model {
    Model::builder()
        .parameter("x0", 3.0..=17.0)
        .fixed_parameter("power", "20")
        .input("draught", 0.0..=1.0)
        .state("x", "x0")
        .definition("loss", "x * (1 + draught)")
        .output("y", "x")
        .input_action("ON")
        .output_action("OFF")
        .mode("heating", |mode| mode.flow("x", "power - loss").invariant("x <= 20"))
        .mode("cooling", |mode| mode.flow("x", "-loss"))
        .transition(|jump| {
            jump.from("heating").to("cooling").action("OFF").guard("x >= 18").non_urgent()
        })
        .transition(|jump| jump.from("cooling").to("heating").action("ON").reset("x", "12"))
        .build()
        .unwrap()
}

#[test]
fn a_built_model_follows_its_case() {
    // The first ON comes while it is heating, and is ignored. The second waits for a boundary.
    let case = named::Case::new(5.0).parameter("x0", 10.0).action(0.5, "ON").action(2.9, "ON");
    let trace = thermostat().simulate(&case, 0.25).unwrap();
    let last_off = 3.0 + 4.0_f64.ln();
    let expected = [(5.0_f64.ln(), "OFF"), (3.0, "ON"), (last_off, "OFF")];
    assert_eq!(trace.actions().count(), expected.len());
    for (found, expected) in trace.actions().zip(expected) {
        assert!((found.0 - expected.0).abs() < 1e-6 && found.1 == expected.1, "{found:?}");
    }
    let last = trace.signal("y").unwrap().last().unwrap();
    assert!((last - 18.0 * (last_off - 5.0).exp()).abs() < 1e-6, "{last}");
    assert!(thermostat().has_choices());
}

#[test]
fn a_bad_case_or_step_is_an_error() {
    let cases = [
        (named::Case::new(1.0).constant("drought", 0.0), 0.1, "did you mean `draught`"),
        (named::Case::new(1.0).parameter("x0", 1.0), 0.1, "not in the range"),
        (named::Case::new(1.0), 0.0, "the step must be above 0"),
        (named::Case::new(1.0), f64::NAN, "the step must be above 0"),
        (named::Case::new(1.0), 1e-12, "the limit is"),
    ];
    for (case, step, expected) in cases {
        let message = thermostat().simulate(&case, step).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_run_that_ends_early_is_an_error() {
    let model =
        Model::builder().output("y", "time").mode("brief", |mode| mode.invariant("time <= 1"));
    let error = model.build().unwrap().simulate(&named::Case::new(2.0), 0.5).unwrap_err();
    assert!(error.to_string().starts_with("model: time lock at t = 1 in mode brief"), "{error}");
}
