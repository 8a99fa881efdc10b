//! The page in headless Chromium. A script that is added to it does what a user would.

use std::process::Command;

use serde_json::{Value, json};

use crate::reports::{HOSTILE, hostile, silent_lock};
use crate::sandbox::{Sandbox, assert_near};

const USER: &str = include_str!("user.js");
const MEASURE: &str = include_str!("measure.js");

/// What the script saw. Anything on the console fails the test.
fn browse(sandbox: &Sandbox, script: &str, width: u32) -> Value {
    let page = sandbox.read("out/report.html");
    sandbox
        .write("page.html", page.replace("</body>", &format!("<script>{script}</script></body>")));
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .args(["--enable-logging=stderr", "--timeout=60000", "--dump-dom"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--window-size={width},900"))
        .arg(format!("--user-data-dir={}", sandbox.path("profile").display()))
        .arg(format!("file://{}", sandbox.path("page.html").display()))
        .output()
        .expect("`chromium` must be on PATH");
    let log = String::from_utf8_lossy(&output.stderr);
    let mut console = log.lines().filter(|line| line.contains(":CONSOLE"));
    // The script's one message shows that the console is being heard.
    assert!(console.next().is_some_and(|line| line.contains("the user is done")), "{log}");
    assert_eq!(console.next(), None);
    let dom = String::from_utf8(output.stdout).unwrap();
    let seen = dom.rsplit("<output>").next().unwrap().split("</output>").next().unwrap();
    serde_json::from_str(&html_escape::decode_html_entities(seen)).unwrap()
}

#[test]
#[ignore = "needs chromium on PATH"]
fn a_campaign_s_page_zooms_and_shows_values() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("campaign campaigns/thermostat-faulty.yaml --json");
    let time = ran.fails("value")["time"].as_f64().unwrap();
    for width in [1200, 500] {
        let seen = browse(&sandbox, USER, width);
        let end = seen["whole"][1].as_f64().unwrap();
        assert_near(&seen["dragged"][0], 0.25 * end, 0.01 * end);
        assert_near(&seen["dragged"][1], 0.5 * end, 0.01 * end);
        let [from, to] = [0, 1].map(|side| seen["closeUp"][side].as_f64().unwrap());
        assert!(from < time && time < to && to - from < 0.5 * end, "{seen}");
        assert_eq!(seen["reset"], seen["whole"]);
        assert_eq!((&seen["redrawn"], &seen["overflows"]), (&json!(true), &json!(false)));
        // Heating from 5 towards 20.
        let read = |line: usize| seen["readout"][line].as_f64().unwrap();
        assert!((read(1) - (20.0 - 15.0 * (-read(0)).exp())).abs() < 0.3, "{seen}");
    }
}

#[test]
#[ignore = "needs chromium on PATH"]
fn markup_in_names_is_shown_and_not_run() {
    let sandbox = hostile();
    sandbox.run("compare a.csv b.csv --tau 0 --epsilon 1 --out out").exits(1);
    let seen = browse(&sandbox, USER, 500);
    assert_eq!((&seen["name"], &seen["images"]), (&json!(HOSTILE), &json!(0)));
}

#[test]
#[ignore = "needs chromium on PATH"]
fn actions_at_one_instant_are_all_legible() {
    let keys = [
        "ARM_THE_ALARM",
        "TURN_THE_KEY",
        "PRESS_THE_BUTTON",
        "PULL_THE_LEVER",
        "RELEASE_THE_BRAKE",
    ];
    let sandbox = silent_lock(&keys);
    for width in [1200, 500] {
        let seen = browse(&sandbox, MEASURE, width);
        assert_eq!(seen["actions"], json!([keys.join(", "), "OPEN"]));
        assert_eq!(seen["faults"], json!([]));
    }
}

#[test]
#[ignore = "needs chromium on PATH"]
fn no_label_of_a_shipped_model_covers_another() {
    let sandbox = Sandbox::with_benchmarks();
    for name in ["charger", "cruise", "keypad", "panel", "rooms", "watchdog"] {
        sandbox.run(&format!("campaign campaigns/benchmark/{name}.yaml --tests 2 --seed 1"));
        let seen = browse(&sandbox, MEASURE, 1200);
        assert!(seen["automatonLines"].as_u64().unwrap() > 1, "{name}");
        assert_eq!(seen["faults"], json!([]), "{name}");
    }
}
