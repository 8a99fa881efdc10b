//! Small campaigns on which a verdict or its message is easy to get wrong. They are in `tests/data/verdicts`.

use serde_json::Value;

use crate::sandbox::{Ran, Sandbox, assert_near};

struct Example {
    sandbox: Sandbox,
    folder: String,
}

fn example(name: &str) -> Example {
    Example {
        sandbox: Sandbox::with_data(&format!("verdicts/{name}")),
        folder: format!("tests/data/verdicts/{name}"),
    }
}

impl Example {
    /// Adds keys to the `conformance` of its campaign.
    fn with(self, keys: &str) -> Self {
        self.edit("campaign.yaml", "conformance: {", &format!("conformance: {{ {keys}, "))
    }

    fn edit(self, file: &str, from: &str, to: &str) -> Self {
        let path = format!("{}/{file}", self.folder);
        let text = self.sandbox.read(&path);
        assert!(text.contains(from));
        self.sandbox.write(&path, text.replace(from, to));
        self
    }

    fn run(&self, line: &str) -> Ran {
        self.sandbox
            .command(line)
            .current_dir(self.sandbox.path(&self.folder))
            .output()
            .unwrap()
            .into()
    }

    fn campaign(&self) -> Ran {
        self.run("campaign campaign.yaml --seed 1 --tests 100 --json")
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
fn a_pass_on_little_of_the_time_is_inconclusive() {
    let ball = example("ball-through-floor");
    let report = ball.campaign().exits(3).says("Zeno behaviour").json();
    // The ball lands after 0.32 to 0.45, and τ before that is judged, of 10.
    assert_near(&report["judged"], 0.0335, 0.007);
    ball.edit("campaign.yaml", "step:", "require: { judged: 0.02 }\nstep:").campaign().exits(0);
}

#[test]
fn shards_are_held_to_the_judged_share_together() {
    let ball = example("ball-through-floor");
    for shard in 1..=2 {
        ball.run(&format!(
            "campaign campaign.yaml --seed 1 --tests 10 --shard {shard}/2 --out {shard}"
        ))
        .exits(3);
    }
    let report = ball.run("merge 1 2 --out all --json").exits(3).json();
    assert_near(&report["judged"], 0.0335, 0.007);
    assert_eq!(report["notes"].to_string().matches("of the time was judged").count(), 1);
}

#[test]
fn the_users_own_bound_on_jumps_leaves_a_pass_with_a_warning() {
    let report = example("maxjumps").campaign().exits(0).json();
    assert_near(&report["judged"], (0.21 - 0.05) / 100.0, 1e-4);
    assert!(text(&report["warnings"][0]).contains("`max_jumps`"));
}

#[test]
fn a_zeno_branch_excuses_nothing() {
    for keys in ["norm: each", "max_jumps: 50"] {
        assert_eq!(
            example("zeno-excuse").with(keys).campaign().fails("missing-action")["action"],
            "DONE"
        );
    }
}

#[test]
fn repeated_actions_get_a_warning_and_fail_when_paired() {
    // Five at each of nine steps around each of five seconds.
    example("double-action").campaign().exits(0).says("225 PACE for the specification's 5");
    example("double-action").with("actions: paired").campaign().fails("unexpected-action");
}

#[test]
fn an_action_that_no_test_could_send_is_named() {
    example("boot-never")
        .campaign()
        .exits(3)
        .says("`REQ` was never sent")
        .says("no test had any input");
}

#[test]
fn booleans_must_be_equal() {
    assert_eq!(example("bool-half").campaign().fails("value")["signal"], "alarm");
}

#[test]
fn a_model_is_not_accused_of_what_a_stepped_system_cannot_show() {
    for name in ["init-transient", "zero-time-glitch", "sampled-peak"] {
        example(name).campaign().exits(0);
    }
    example("zero-time-glitch").run("replay campaign.yaml case.yaml").exits(0);
    let model_as_sut = example("sampled-peak")
        .edit("campaign.yaml", "spec: {model", "interface: {outputs: [h]}\nsut: {model")
        .edit("campaign.yaml", "sut: {command", "spec: {command");
    model_as_sut.campaign().exits(0);
}

#[test]
fn a_tau_of_zero_compares_sample_by_sample() {
    let sampled = example("sampled").edit("late.yaml", "tau: 0.1", "tau: 0");
    sampled.run("campaign exact.yaml").exits(0);
    assert_eq!(
        sampled.run("check exact.yaml --json").exits(0).json()["findings"],
        serde_json::json!([])
    );
    sampled.run("campaign late.yaml --json").fails("value");
    sampled
        .edit("late.yaml", "tau: 0", "margin: auto, tau: 0")
        .run("campaign late.yaml --json")
        .fails("value");
}

#[test]
fn failures_on_a_knifes_edge_are_marked_and_a_margin_accepts_them() {
    let guards = [
        ("grazing-lag", "x >= 8"),
        ("grazing-izh", "v >= 30"),
        ("sample-hold-stale", "c >= 1"),
        ("boundary", "pin"),
    ];
    for (name, guard) in guards {
        let edge = example(name);
        let failure = edge.campaign().exits(1).json()["failures"][0].clone();
        assert!(text(&failure["marginal"]["cause"]).contains(guard), "{failure:#}");
        let replay = format!("replay campaign.yaml {}", text(&failure["case"]));
        edge.run(&replay).exits(1).says("margin: auto");
        edge.with(&format!("margin: {}", failure["marginal"]["margin"])).run(&replay).exits(0);

        let report = example(name).with("margin: auto").campaign().exits(0).json();
        assert!(
            report["marginal_tests"].as_u64() > Some(0) && report["judged"].as_f64() > Some(0.8),
            "{report:#}"
        );
    }
}

#[test]
fn the_headline_names_the_real_cause() {
    let causes = [
        ("together", "too far off together"),
        ("skew", "different time shifts"),
        ("action-then-output", "WALK comes with other values"),
    ];
    for (name, cause) in causes {
        let failure = example(name).campaign().fails("value");
        assert!(text(&failure["message"]).contains(cause), "{failure:#}");
        let passes_alone = example(name).with("norm: each").campaign().status == 0;
        assert_eq!(
            text(&failure["detail"]).contains("with `norm: each`"),
            passes_alone,
            "{failure:#}"
        );
    }
}

#[test]
fn a_failure_that_no_run_could_excuse_is_not_hedged() {
    let short = example("band-runaway").edit(
        "campaign.yaml",
        "step: 0.05",
        "search: { candidates: 60 }\nstep: 0.05",
    );
    let ran = short.campaign().exits(1);
    assert!(!ran.stdout.contains("may have been missed"), "{}", ran.stdout);
}

#[test]
fn a_finite_miss_does_not_shrink_into_a_nan() {
    let failure = example("slip").run("shrink campaign.yaml case.yaml --json").fails("value");
    assert!(
        failure["deviation"].is_f64() && !text(&failure["detail"]).contains("NaN"),
        "{failure:#}"
    );
}
