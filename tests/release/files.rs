//! Stored models, campaigns, cases and results keep their meaning.

use crate::stored::Stored;

#[test]
fn a_model_with_every_key_gives_the_same_values() {
    let trace = Stored::new().json("simulate models/every-key.yaml --duration 1 --step 0.1", 0);
    let ends = [("x", 0.5), ("kept", -4.0), ("count", 2.0), ("table", 3.0)];
    let expressions = [("logic", 1.0), ("powers", 124.0), ("pieces", 7.0), ("curves", 7.0)];
    for (name, expected) in ends.into_iter().chain(expressions) {
        let last = trace["outputs"][name].as_array().unwrap().last().unwrap();
        assert!((last.as_f64().unwrap() - expected).abs() < 1e-6, "{name} is {last}");
    }
    assert_eq!(trace["actions"][0][1], "FULL");
}

#[test]
fn a_campaign_with_every_key_passes() {
    assert_eq!(Stored::new().passes("campaign every-key.yaml")["tests"], 10);
}

#[test]
fn saved_cases_still_pass() {
    let stored = Stored::new();
    for (campaign, case) in [
        ("thermostat", "late-on"),
        ("random", "late-on"),
        ("fmu-co-simulation", "late-on"),
        ("fmu-model-exchange", "late-on"),
        ("tanks", "wind-up"),
        ("every-key", "shapes"),
        ("names", "start"),
        ("reversed", "ramp"),
        ("hioco", "ramp"),
        ("interface", "ramp"),
        ("batch", "ramp"),
    ] {
        stored.passes(&format!("replay {campaign}.yaml cases/{case}.yaml"));
    }
}

#[test]
fn saved_cases_still_fail_on_the_same_signal() {
    let stored = Stored::new();
    for (campaign, case, signal) in [
        ("thermostat-faulty", "cases/late-on", "y"),
        ("tanks-faulty", "cases/wind-up", "pump"),
        ("drive-faulty", "cases/service", "speed"),
        ("offset", "shards/one/failures/1/case", "y"),
        ("offset", "shards/two/failures/1/original", "y"),
    ] {
        let failure = stored.fails(&format!("replay {campaign}.yaml {case}.yaml"), "value");
        assert_eq!(failure["signal"], signal, "{campaign}");
    }
}

#[test]
fn the_corpus_and_the_regressions_open_whole() {
    let stored = Stored::new();
    let output = stored.run("campaign lasting.yaml", 0);
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(!said.contains("left out"), "{said}");
    // This holds whatever the warning's words are.
    let fresh = Stored::new();
    for file in std::fs::read_dir(fresh.path("corpus")).unwrap() {
        let name = file.unwrap().file_name();
        fresh.passes(&format!("replay lasting.yaml corpus/{}", name.display()));
    }
    assert_eq!(stored.fails("campaign regressed.yaml", "value")["found_at_test"], 1);
}

#[test]
fn stored_shards_are_joined() {
    let stored = Stored::new();
    let failure = stored.fails("merge shards/one shards/two --out all", "value");
    assert_eq!(failure["signal"], "y");
    assert_eq!(failure["occurrences"], 2);
    stored.fails(&format!("replay offset.yaml {}", failure["case"].as_str().unwrap()), "value");
    let report: serde_json::Value = serde_json::from_str(&stored.read("all/report.json")).unwrap();
    assert_eq!(report["tests"], 2);
    assert_eq!(report["origin"]["is_finished"], true);
}
