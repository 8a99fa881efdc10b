//! What is read from a file, as a verdict shows it.

use crate::sandbox::Sandbox;
use crate::{EXACT, compare, table};

#[test]
fn text_must_be_equal_whatever_epsilon_is() {
    let reference = "time,s\n0,idle\n1,run\n2,idle";
    compare(reference, "time,s\n-1,run\n0,idle\n1,run\n2,idle", "--tau 0 --epsilon 0 --overlap")
        .exits(0);
    let swapped = compare(reference, "time,s\n0,run\n1,idle\n2,run", "--tau 0 --epsilon 9");
    swapped.exits(1).says("expected `idle` within ± 0, got `run`");
    compare(reference, "time,s\n0,0\n1,1\n2,0", "--tau 0 --epsilon 9").exits(1).says("--text");
    let large = ["806", "807"].map(|end| format!("time,n\n0,9223372036854775{end}"));
    compare(&large[0], &large[1], "--tau 0 --epsilon 0 --text n").exits(1);
}

#[test]
fn an_empty_cell_is_never_accused_and_hides_nothing() {
    let parabola = "time,a,b\n0,0,0\n1,1,1\n2,4,2";
    compare(parabola, "time,a,b\n0,0,0\n1,,1\n2,4,2", "--tau 0.5 --epsilon 0 --gaps unsampled")
        .exits(0);
    compare("time,a\n0,0\n1,\n2,4", "time,a\n0,0\n0.5,\n2,4", "--tau 0 --epsilon 0 --between none")
        .exits(0);
    compare(parabola, "time,a,b\n0,0,0\n1,1,\n2,4,3", "--tau 0 --epsilon 0.6 --gaps unsampled")
        .exits(1)
        .says("b left");
    let with_action = "time,a,action\n0,0,\n1,,OFF\n2,4,";
    compare(with_action, "time,a,action\n0,0,\n1,2,OFF\n2,4,", EXACT).exits(0);
    compare(with_action, "time,a,action\n0,0,\n1,2,\n2,4,", EXACT).exits(1).says("OFF is missing");
}

#[test]
fn clocks_are_brought_to_one_unit_and_one_start() {
    let seconds = table(50, |i| (i / 1000.0, i));
    for (test, flags) in [
        (table(50, |i| (i, i)), "--time-unit s=ms"),
        (table(50, |i| (1.7e9 + i / 1000.0, i)), "--align-starts"),
        (table(50, |i| (1.0 + i / 1000.0, i)), "--align-starts"),
        (table(50, |i| (1.7e15 + 1000.0 * i, i)), "--time-unit s=us --align-starts"),
    ] {
        compare(&seconds, &test, EXACT).exits(1).says("the test from");
        compare(&seconds, &test, &format!("{EXACT} {flags}")).exits(0);
    }
    let stated = ["time [s],y\n0,0\n1,1", "time,y\nms,V\n0,0\n1000,1"];
    compare(stated[0], stated[1], EXACT).exits(2).says("--time-unit s=ms");
}

#[test]
fn dates_and_epoch_times_keep_their_place_in_time() {
    let dates = "time,y\n2023-11-14T22:13:20Z,0\n2023-11-14T22:13:21.1Z,1";
    compare(dates, "time,y\n14.11.2023 23:13:20+01:00,0\n14.11.2023 23:13:21.1+01:00,1", EXACT)
        .exits(0);
    compare(dates, "time,y\n1700000000,0\n1700000001.1,1", EXACT).exits(0);
    compare(dates, "time,y\n45244.9,0\n45245,1", EXACT).exits(1).says("as a spreadsheet counts");
    let nanoseconds =
        |late: u8| format!("time,y\n170000000000000000{late},0\n170000000110000000{late},1");
    compare(dates, nanoseconds(0), "--tau 0 --epsilon 0 --time-unit ns").exits(0);
    compare(nanoseconds(0), nanoseconds(3), "--tau 2 --epsilon 1").exits(1);
    compare(nanoseconds(0), nanoseconds(3), "--tau 3 --epsilon 0").exits(0);
}

#[test]
fn names_pair_up_across_code_pages_and_spellings() {
    let reference = "time,Temp °C,\"a[1, 2]\",cap.der(T)\n0,1,2,3";
    compare(reference, b"TIME;TEMP \xB0C;a[1,2];der(cap.T)\n0;1;2;3", EXACT).exits(0);
    let cyrillic = b"time,\xF2\xEE\xEA,u\n0,1,2";
    compare("time,ток,u\n0,1,2", cyrillic, EXACT).exits(1).says("--encoding");
    compare("time,ток,u\n0,1,2", cyrillic, "--tau 0 --epsilon 0 --encoding cp1251").exits(0);
    compare("time,v,V\n0,1,1", "time,v,w\n0,1,1", EXACT).exits(1).says("V is missing");
}

#[test]
fn an_input_file_is_read_like_any_trace() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", "inputs: { u: { range: [0, 9] } }\noutputs: { y: u }\nmodes: { m: }");
    sandbox.write("clean.csv", "time,u\n0,1.5\n2,4\n3,4");
    sandbox.write(
        "saved.csv",
        "Run 7\r\nU;Zeit;Notiz\r\nV;ms;\r\n1,5;500;a\r\n;1500;\r\n4;2500;\r\n4;3500;\r\n",
    );
    let run = |flags: &str| sandbox.run(&format!("simulate m.yaml --step 0.5 --input {flags}"));
    let saved = run("saved.csv --time-unit ms --align-starts --ignore Notiz").exits(0);
    assert_eq!(saved.stdout, run("clean.csv").exits(0).stdout);
    assert!(saved.stdout.contains("\n1.5,1.5\n") && saved.stdout.ends_with("\n3,4\n"));
    run("saved.csv --ignore Notiz").says("--time-unit ms");
}

#[test]
fn a_model_and_a_campaign_may_be_saved_in_any_ordinary_way() {
    let ways: [fn(String) -> Vec<u8>; 5] = [
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| [b"# 20 \xB0C\n", text.replace(|c: char| !c.is_ascii(), "").as_bytes()].concat(),
        |text| format!("```yaml\n{}```\n", text.replace(": ", ":\u{A0}")).into(),
    ];
    let line = "campaign campaigns/thermostat-faulty.yaml --seed 1";
    // A slow machine confirms a failure fewer times, so the number of runs is left out.
    let summary = |sandbox: &Sandbox| {
        let stdout = sandbox.run(line).exits(1).stdout;
        let (before, rest) = stdout.split_once("shrunk in ").unwrap();
        format!("{before}{}", rest.trim_start_matches(|c: char| c.is_ascii_digit()))
    };
    let expected = summary(&Sandbox::new());
    for save in ways {
        let sandbox = Sandbox::new();
        for name in ["campaigns/thermostat-faulty.yaml", "campaigns/models/thermostat.yaml"] {
            sandbox.write(name, save(sandbox.read(name)));
        }
        assert_eq!(summary(&sandbox), expected);
    }
}

#[test]
fn a_pair_of_signals_is_brought_to_the_reference_s_unit() {
    let volts = "time,U [V],n\n0,1.2345,0\n1,0.0007,0";
    for header in ["time,U [mV],n", "time,U,n\ns,mV,-", "time,U_mV,n"] {
        for flags in [EXACT, "--tau 0 --epsilon 0 --signal 'U [V]'"] {
            compare(volts, format!("{header}\n0,1234.5,0\n1,0.7,0"), flags).exits(0);
            compare(volts, format!("{header}\n0,1.2345,0\n1,0.0007,0"), flags).exits(1);
        }
    }
    compare(volts, "time,U [A],n\n0,1.2345,0\n1,0.0007,0", EXACT).exits(1).says("is missing");
    let other = compare("time,T\n(s),(°C)\n0,1", "time,T\n(s),(K)\n0,1", EXACT).exits(0);
    assert!(other.stderr.contains("warning: the units differ"), "{other:?}");
}

#[test]
fn gaps_at_times_of_the_test_s_own_get_a_warning_until_a_flag_settles_them() {
    let run = |flag: &str| {
        compare("time,y\n0,0\n2,2", "time,y\n0,0\n1,\n2,2", &format!("{EXACT} {flag}"))
    };
    run("").exits(0).says("warning: only the test has empty cells");
    assert_eq!(run("--gaps unsampled").exits(0).stderr, "");
    run("--gaps nan").exits(1);
}

#[test]
fn a_row_more_or_less_does_not_excuse_a_gap() {
    let reference = "time,y\n0,5\n1,5\n2,5\n3,5\n4,5";
    for (rows, status) in [
        ("0,5;0.5,5;1,5;2,;3,5;4,5", 1),
        ("0,5;1,5;1,5;2,;3,5;4,5", 1),
        ("0,5;2,;3,5;4,5", 1),
        // Another row has the value for that time.
        ("0,5;1,5;2,;2,5;3,5;4,5", 0),
        // A logger of twice the rate.
        ("0,5;0.5,5;1,;1.5,5;2,;2.5,5;3,;3.5,5;4,5", 0),
    ] {
        let test = format!("time,y\n{}", rows.replace(';', "\n"));
        compare(reference, &test, EXACT).exits(status);
        compare(reference, &test, &format!("{EXACT} --gaps unsampled")).exits(0);
    }
}

#[test]
fn dates_without_a_year_keep_their_place_in_the_year() {
    let day = |day: u8| format!("time,y\n01/{day} 01:00:00,0\n01/{day} 02:00:00,1");
    compare(day(21), day(22), EXACT).exits(1).says("t = 0 is 21 January, 01:00:00");
    compare(day(21), "time,y\n0,0\n3600,1", EXACT).exits(0);
}

#[test]
fn every_command_takes_the_options_for_lines() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", "inputs: { u: { range: [0, 9] } }\noutputs: { y: u }\nmodes: { m: }");
    sandbox.write("a.csv", "u\nvolts in\n1\n99\n2").write("b.csv", "time,u\n0,1\n0.5,2");
    let flags = "--header-line 1 --skip-lines 2,4 --sample-interval 0.5";
    sandbox.run(&format!("monitor a.csv --formula 'always (u < 3)' {flags}")).exits(0);
    sandbox
        .run(&format!("simulate m.yaml --step 0.5 --duration 1 --input a.csv {flags}"))
        .exits(0)
        .says("\n1,2\n");
    let pairs = "--header-line 1=auto --skip-lines 2,4=none --sample-interval 0.5=auto";
    sandbox.run(&format!("compare a.csv b.csv {EXACT} {pairs}")).exits(0);
}
