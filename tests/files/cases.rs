//! The files of `tests/data/files`: what instruments, loggers and simulators write, and pairs of
//! files on which a comparison can pass wrongly.

use hyconform::Trace;

use crate::EXACT;
use crate::sandbox::{ROOT, Ran, Sandbox};

fn path(name: &str) -> String {
    format!("{ROOT}/tests/data/files/{name}")
}

/// Compares a file of a folder with that folder's `ref.csv`.
fn against_reference(folder: &str, test: &str, flags: &str) -> Ran {
    let folder = path(folder);
    Sandbox::new().run(&format!("compare '{folder}/ref.csv' '{folder}/{test}' {flags}"))
}

/// Checks that a file has just these times and signals, and returns its warnings.
#[track_caller]
fn reads(name: &str, times: &[f64], signals: &[(&str, &[f64])]) -> String {
    let trace = Trace::load(path(name)).unwrap();
    let read: Vec<_> = trace.names().map(|name| (name, trace.signal(name).unwrap())).collect();
    assert_eq!((trace.times(), &read[..]), (times, signals));
    let path = path(name);
    Sandbox::new().run(&format!("compare '{path}' '{path}' {EXACT}")).exits(0);
    trace.warnings().join("\n")
}

#[test]
fn units_that_differ_by_a_prefix_are_converted() {
    against_reference("units-row", "same.csv", EXACT).exits(0).says("from mV to V");
    against_reference("units-row", "test.csv", EXACT).exits(1).says("got 0.0015");
}

#[test]
fn gaps_that_only_the_test_has_at_the_same_times_are_nan() {
    against_reference("pandas-nan", "test.csv", EXACT).exits(1).says("--gaps unsampled");
    against_reference("pandas-nan", "test.csv", &format!("{EXACT} --gaps unsampled")).exits(0);
}

#[test]
fn lone_signals_of_other_names_get_a_warning_and_in_folders_fail() {
    let ran = against_reference("lone-signal", "test.csv", EXACT).exits(0);
    assert!(ran.stderr.contains("warning: `speed` is compared with `torque`"), "{ran:?}");
    let sandbox = Sandbox::new();
    for side in ["ref", "test"] {
        let file = std::fs::read(path(&format!("lone-signal/{side}.csv"))).unwrap();
        sandbox.write(&format!("{side}/a.csv"), file);
    }
    sandbox.run(&format!("compare ref test {EXACT}")).exits(1).says("speed is missing");
}

#[test]
fn a_test_that_died_never_passes_and_a_longer_one_may() {
    let run = |test, flag| against_reference("overlap", test, &format!("{EXACT} {flag}"));
    run("died.csv", "").exits(1);
    run("died.csv", "--overlap").exits(3).says("too little to pass");
    run("died.csv", "--reference-span").exits(1);
    run("longer.csv", "").exits(1).says("--reference-span");
    run("longer.csv", "--reference-span").exits(0);
}

#[test]
fn no_hint_would_leave_the_failing_signal_unjudged() {
    let ran = against_reference("edge-note", "test.csv", "--tau 0.1 --epsilon 0.01").exits(1);
    assert!(!ran.stdout.contains("--start"), "{ran:?}");
}

#[test]
fn the_recipe_for_csv_compare_has_that_tool_s_tolerance() {
    let page = include_str!("../../docs/other-tools.md");
    let recipe = page.lines().find_map(|line| line.strip_prefix("hyconform compare base/ new/ "));
    against_reference("csv-compare-recipe", "test.csv", recipe.unwrap()).exits(0);
    // 0.002 of the least value, of the range, and of 0.001.
    for (low, high, allowed) in [(100.0, 190.0, 0.2), (-1.0, 9.0, 0.02), (0.0, 0.0, 2e-6)] {
        let file = |last: f64| format!("time,y\n0,{low}\n1,{high}\n2,{last}\n");
        crate::compare(file(high), file(high + 0.99 * allowed), recipe.unwrap()).exits(0);
        crate::compare(file(high), file(high + 1.01 * allowed), recipe.unwrap()).exits(1);
    }
}

#[test]
fn states_are_compared_in_one_unicode_form() {
    against_reference("nfd-state", "test.csv", EXACT).exits(0);
    let forms = ["arr\u{EA}t", "arre\u{302}t"];
    let [one, two] = forms.map(|text| format!("time,s,action\n0,{text},\n1,{text},{text}\n"));
    crate::compare(&one, &two, EXACT).exits(0);
    for (file, text) in [(one, forms[1]), (two, forms[0])] {
        let sandbox = Sandbox::new();
        sandbox.write("t.csv", file);
        let ran =
            sandbox.run(&format!("monitor t.csv --formula 'always (s != \"{text}\")'")).exits(1);
        assert!(!ran.stderr.contains("unknown"), "{ran:?}");
    }
}

#[test]
fn a_file_of_only_times_is_said_to_have_no_signals() {
    let error = Trace::load(path("time-only/a.csv")).unwrap_err().to_string();
    assert!(error.contains("no signals"), "{error}");
    for file in [",time\n0,0.0\n1,0.5", "Date,Time\n2024-01-31,10:00:00"] {
        crate::compare(file, file, EXACT).exits(3).says("no signals");
    }
}

#[test]
fn dates_need_no_year_and_times_may_have_units() {
    reads(
        "energyplus/a.csv",
        &[0.0, 3600.0, 7200.0],
        &[("Zone:T [C](Hourly)", &[20.0, 21.0, 22.0])],
    );
    reads("matlab-duration/a.csv", &[0.0, 0.1], &[("y", &[1.0, 2.0])]);
}

#[test]
fn what_is_passed_over_gets_a_warning() {
    let footer = reads("footer/a.out", &[0.0, 1.0], &[("Elev", &[0.0, 1.0])]);
    assert!(footer.contains("a.out:9: passed over 1 line"), "{footer}");
    let setting = reads("om-nrows/a.csv", &[0.0, 1.0], &[("x", &[0.0, 1.0]), ("y", &[1.0, 2.0])]);
    assert!(setting.contains("`nrows=2`"), "{setting}");
}

#[test]
fn instruments_have_settings_above_and_beside_their_data() {
    reads("lvm/a.lvm", &[0.0, 1.0], &[("F", &[1.0, 1.0]), ("A", &[2.0, 2.0])]);
    reads("tektronix/a.csv", &[-0.002, -0.001, 0.0, 0.001], &[("value", &[0.1, 0.2, 0.3, 0.4])]);
    reads("rigol/a.csv", &[-0.001, 0.0], &[("CH1", &[1.5, 1.6]), ("CH2", &[2.5, 2.6])]);
    reads("rigol/b.csv", &[-0.001, 0.0], &[("CH1", &[1.5, 1.6])]);
}

#[test]
fn loggers_have_their_names_and_their_dates() {
    let signals: [(&str, &[f64]); 4] = [
        ("RECORD", &[1.0, 2.0]),
        ("Supply", &[12.1, 12.2]),
        ("T_in", &[20.5, 21.0]),
        ("T_out", &[4.5, 5.5]),
    ];
    reads("logger/a.dat", &[0.0, 3600.0], &signals);
    reads("row-counter/a.csv", &[0.0, 1800.0, 7200.0], &[("Temp, °C", &[9.5, 9.75, 10.0])]);
}

#[test]
fn a_time_and_a_header_may_be_repeated() {
    reads("repeated-time/a.txt", &[0.0, 1.0], &[("v(in)", &[0.0, 1.0]), ("v(out)", &[0.0, 0.5])]);
    let signals: [(&str, &[f64]); 2] = [("Index", &[0.0, 1.0, 2.0]), ("v(out)", &[0.0, 0.5, 0.75])];
    reads("repeated-time/pages.txt", &[0.0, 0.001, 0.002], &signals);
}
