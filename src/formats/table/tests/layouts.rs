//! What stands above, beside, among and after the rows.

use super::{read, read_with, refusal};
use crate::formats::read_options::{DateOrder, ReadOptions};
use crate::formats::table::{self, read_cells};
use crate::trace::Trace;

#[track_caller]
fn assert_usual(trace: &Trace, text: &str) {
    assert_eq!(trace.names().collect::<Vec<_>>(), ["y"], "{text}");
    assert_eq!((trace.times(), trace.column(0)), (&[0.0, 0.5][..], &[1.5, -2.0][..]), "{text}");
}

/// Enough plain rows for the last ones to be past the head.
fn long_table() -> String {
    (0..100).fold("time,y\n".to_owned(), |text, row| text + &format!("{row},0.5\n"))
}

#[test]
fn the_header_is_found_among_settings_and_units() {
    for text in [
        "TIMESTAMP,y\nTS,Volts\n,Avg\n0,1.5\n0.5,-2",
        "y,time\nV,sec\n1.5,0\n-2,0.5",
        "depth,y\nmm,N\n0,1.5\n0.5,-2",
        "Mode,Time\nScale,2\nGain,5\nOffset,0\ntime,y\n0,1.5\n0.5,-2",
        "Date,Time\n2024-01-31,10:00:00\ntime,y\n0,1.5\n0.5,-2",
        "node,a,b\n1,5,5\n2,5,5\n3,5,5\ntime,y\n0,1.5\n0.5,-2\n0.5,-2\n0.5,-2",
        "time y\n---- ----\n0 1.5\n0.5 -2\n==== ====",
        "\tNode   Voltage\nt y t\n0\t1.5\t0\t\n0.5\t-2\t0.5\t",
        "#,\"Date Time, GMT+01:00\",y\n1,2024-01-31 10:00:00,1.5\n2,2024-01-31 10:00:00.5,-2",
        "#,Logged at,y\n1,2024-01-31 10:00:00,1.5\n2,2024-01-31 10:00:00.5,-2",
    ] {
        assert_usual(&read(text).slice(0..2), text);
    }
}

#[test]
fn the_dates_are_the_time_though_the_numbers_of_the_records_skip_some() {
    let times = |name: &str| {
        let rows = "0,2024-01-31 10:00:00,1\n10,2024-01-31 10:00:05,2";
        read(format!("{name},When,y\n{rows}")).times().to_vec()
    };
    assert_eq!([times("Sample"), times("No."), times("#")], [[0.0, 5.0]; 3]);
    assert_eq!(times("Runtime"), [0.0, 10.0]);
}

#[test]
fn settings_may_stand_beside_the_data() {
    for text in [
        "Length,2,,0,1.5,\nSource,y,,0.5,-2,",
        "\"Length\",2,Points,0,1.5\nSource,y,,0.5,-2",
        "Length,2,,Time,y\nRate,5,,s,V\nGain,1,,0,1.5\n,,,0.5,-2",
        "Run 7\nLength\t2\t\t0\t1.5\nSource\ty\t\t0.5\t-2\nEnd",
        "time,y\n0,1.5,,Gain,5\n0.5,-2",
        "time,y,,Gain,5\n0,1.5,,Offset,2\n0.5,-2,,,",
        "time,y,,,Date,2024-01-31\n0,1.5\n0.5,-2",
        "time,y,,Gain,5 dB\ns,V,,Range,10\n0,1.5,,Offset,2\n0.5,-2,,Probe,A",
        "time,y,,Operator:,Kim\n0,1.5\n0.5,-2",
        "time,y,,Settings\n0,1.5,,Gain,5\n0.5,-2",
    ] {
        let trace = read(text);
        assert_usual(&trace, text);
        assert!(trace.warnings().concat().contains("settings"), "{text}");
    }
    let two = read("Length,2,,0,1,,Length,2,,0,3\nSource,a,,1,2,,Source,b,,1,4\n,,,2,5,,,,,2,6");
    assert_eq!(
        (two.signal("a").unwrap(), two.signal("b").unwrap()),
        (&[1.0, 2.0, 5.0][..], &[3.0, 4.0, 6.0][..])
    );
    let sparse = read("state,n,m,time\nidle,1,2,0\nrun,2,,1\n,,,2");
    assert_eq!(sparse.names().count(), 3);
}

#[test]
fn signals_after_an_empty_column_are_never_taken_for_settings() {
    let names = |trace: Trace| trace.names().collect::<Vec<_>>().join(" ");
    for (text, expected) in [
        ("time,y,,z,1\n0,1,,2,3\n1,1,,2,3", "y z 1"),
        ("time,y,,s,1\n0,1,,on,3\n1,1,,on,3", "y s 1"),
        ("time,y,,s,z\n0,1,,on,3\n1,1,,,4", "y s z"),
        ("time,y,,s,z\n0,1,,,\n1,1,,on,4", "y s z"),
        ("time,y,,s\n0,1,,on\n1,1,,", "y s"),
    ] {
        assert_eq!(names(read(text)), expected, "{text}");
    }
    let doubtful = "time,y,,Name,Value\n0,1,,Gain,5\n1,1,,,";
    assert!(refusal(doubtful).starts_with("t.csv:1: `Name` and the columns after it may be"));
    let text = ReadOptions { text: vec!["Name".into()], ..ReadOptions::default() };
    assert_eq!(names(read_with(&text, doubtful)), "y Name Value");
    let ignored = ReadOptions { skip: Some(&|name| name != "y"), ..ReadOptions::default() };
    assert_eq!(names(read_with(&ignored, doubtful)), "y");
}

#[test]
fn the_names_that_pandas_makes_up_are_no_signals() {
    for text in [
        "time,y,time.1\n0,1.5,0\n0.5,-2,0.5",
        "Time [s],y,Unnamed: 2,Time [s].1\n0,1.5,,0\n0.5,-2,,0.5",
        "t,y,t_duplicated_0\n0,1.5,0\n0.5,-2,0.5",
        "Unnamed: 0,time,y\n0,0,1.5\n1,0.5,-2",
    ] {
        assert_usual(&read(text), text);
    }
    let kept = read("time,y,y.1,Unnamed: 3\n0,1,2,3");
    assert_eq!(kept.names().collect::<Vec<_>>(), ["y", "y.1", "Unnamed: 3"]);

    let own_times = "time,a,time.1,y\n7,1,0,1.5\n8,1,0.5,-2";
    assert!(refusal(own_times).contains("columns 1 and 3 are both the time"));
    let skip = |name: &str| name != "y";
    let only_y = ReadOptions { skip: Some(&skip), ..ReadOptions::default() };
    assert!(table::read(own_times.as_bytes(), &only_y, &mut Vec::new()).is_err());
    let options = ReadOptions { time_column: Some("time.1".into()), ..only_y };
    assert_usual(&read_with(&options, own_times), own_times);
}

#[test]
fn times_may_be_implied_by_a_start_and_an_interval() {
    for text in [
        "X0\t0,0000E+0\nDelta_X\t5,0000E-1\nX_Value\ty\tComment\n\t1,5000\n\t-2,0000",
        "X_Dimension\tTime\nX0\t0\nDelta_X\t0.5\nX_Value\ty\n\t1.5\n\t-2",
        "y,Start,Increment\nWatt,0,0.5\n1.5,\n-2,",
        "y,Start,Increment\nWatt,0,0.5\n1.5\n-2",
        "dt,0.5\ny,T\n1.5,0\n-2,0.5",
        "Unit,sec\nX0,0\nX_Value,y\n0,1.5\n0.5,-2",
        "y,t0 = 0, tInc = 5e-1,\n1.5,,\n-2,,",
        "Sample rate: 2 Hz\ny\n1.5\n-2",
        "Sample Interval (ms),500\ny\n1.5\n-2",
        "dt,0.1\nmoment,y\n0,1.5\n0.5,-2",
        "X0\t7\nDelta_X\t1\nX_Value\ty\n0\t1.5\n0.5\t-2",
    ] {
        assert_usual(&read(text), text);
    }
    assert_eq!(read("X_Value,Second\n0,7\n1,8").times(), [0.0, 1.0]);
    let options = ReadOptions { sample_interval: "500ms".parse().ok(), ..ReadOptions::default() };
    assert_usual(&read_with(&options, "y\n1.5\n-2"), "");
}

#[test]
fn a_footer_is_passed_over_with_a_warning() {
    for footer in ["The end.", "\nMean,0.5\nMax,0.5", "Done, 0 errors", "\n100 rows written"] {
        let trace = read(long_table() + footer);
        assert_eq!(trace.times().len(), 100);
        assert!(trace.warnings().concat().contains("after the table"), "{footer}");
    }
    let spaced = |end: &str| long_table().replace(',', " ") + end;
    for footer in ["\n12 steps in 0.3 s", "Done.\n12 steps were taken"] {
        let trace = read(spaced(footer));
        assert_eq!(trace.times().len(), 100);
        assert!(trace.warnings().concat().contains("after the table"), "{footer}");
    }
    for damaged in ["\n100 oops", "\n100 NaN 1", "100 oops 1", "\n12 steps in 0.3 s\n100 1"] {
        assert!(refusal(&spaced(damaged)).starts_with("t.csv:10"), "{damaged}");
    }
    let pages = read(long_table() + "Page 2\ntime,y\n100,1\ntime,y\n101,1");
    assert_eq!(pages.times().len(), 102);
    assert!(pages.warnings().concat().contains("`Page 2`"));
}

#[test]
fn no_row_is_taken_for_a_footer() {
    let ends = [
        "Paused\n100,1",
        "Step 2\n0,1",
        "\ntime,z\n100,1",
        "time,y\n0,1",
        "time,y\ns,mV\n100,1",
        "oops,1",
        "\n1O0,1",
        "\nNaN,1",
        "\n,1",
        "100",
        "1.0e",
        "-",
        "\"The end\n100,1\n\"",
    ];
    for end in ends {
        assert!(refusal(&(long_table() + end)).starts_with("t.csv:10"), "{end}");
    }
}

#[test]
fn what_would_shift_times_or_columns_is_refused() {
    let cases = [
        ("time a time b\n0 1 0 2\n1 1 2 2", "both the time"),
        ("Delta_X,1,2\nX_Value,a,b\n,1,2\n,1,2", "different starts or intervals"),
        ("Delta_X,1\nX_Value,a\n,1\n,\n,1", "break off"),
        ("Delta_X,1\nX_Value,a\n,1\nX_Value,a\n,1", "break off"),
        ("Length,2,,(1),1\nGain,1,,0,2\n,,,1,3", "t.csv:1: "),
        ("time y\n0 1\n**** ****\n2 1", "t.csv:3: "),
        ("time,a,b\n0,1\n1,1", "2 cells"),
        ("time a b\n0 1\n1 1\n2 1 1", "2 cells"),
        ("time,y\n0,1 V\n1,2 V\n2,3 V\n1,4 V", "backwards"),
        ("time,y\n0 s,1\n1,2", "unit of time"),
        ("time,y\n07/21 01:00:00,1\n01/21 01:00:00,2", "backwards"),
    ];
    for (text, cause) in cases {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn rows_may_leave_out_their_empty_last_cells_if_many_do() {
    let trace = read("time,a,b\n0,1\n1,1\n2,1,5");
    assert_eq!((trace.is_sampled(1, 1), trace.column(1)[2]), (false, 5.0));
    assert!(trace.warnings().concat().contains("shorter than the header"));
}

#[test]
fn dates_without_a_year_count_days_as_a_calendar_does() {
    let days = |dates: &[&str]| {
        let rows: String = dates.iter().map(|date| format!("{date},1\n")).collect();
        let trace = read(format!("time,y\n{rows}"));
        trace.times().iter().map(|time| time / 86_400.0).collect::<Vec<_>>()
    };
    assert_eq!(days(&["02/28  24:00:00", "03/01  12:00:00"]), [0.0, 0.5]);
    assert_eq!(days(&["December", "January", "February", "March"]), [0.0, 31.0, 62.0, 90.0]);
    assert_eq!(days(&["02/28", "02/29", "03/01"]), [0.0, 1.0, 2.0]);
    assert_eq!(days(&["Dec 31 12:00:00", "Jan  1 12:00:00"]), [0.0, 1.0]);
    assert_eq!(days(&["01.02. 00:00", "01.03. 00:00"]), [0.0, 28.0]);
    assert_eq!(days(&["01/02 00:00", "02/02 00:00"]), [0.0, 1.0]);
    assert_eq!(read("Date,Time,y\n01/31,10:00:00,1\n02/01,10:00:00,1").times()[1], 86_400.0);
    let text = "time,y\n01/02 00:00,1\n02/02 00:00,1";
    assert!(read(text).warnings().concat().contains("--dates month-first"));
    let options = ReadOptions { dates: Some(DateOrder::MonthFirst), ..ReadOptions::default() };
    assert_eq!(read_with(&options, text).times()[1], 31.0 * 86_400.0);
}

#[test]
fn a_year_of_two_digits_is_not_taken_for_the_day() {
    let midnight = |from: &str, to: &str| format!("time,y\n{from} 23:59:59,1\n{to} 00:00:00,1");
    assert!(refusal(&midnight("24-01-30", "24-01-31")).starts_with("t.csv:3: the year may come"));
    for (from, to) in [("30-01-24", "31-01-24"), ("31.12.24", "01.01.25"), ("01/31/24", "02/01/24")]
    {
        assert_eq!(read(midnight(from, to)).times(), [0.0, 1.0]);
    }
    let options = ReadOptions { dates: Some(DateOrder::DayFirst), ..ReadOptions::default() };
    let yearly = read_with(&options, &midnight("24-01-30", "24-01-31"));
    assert_eq!(yearly.times()[1], 364.0 * 86_400.0 + 1.0);
}

#[test]
fn a_zone_in_the_header_applies_to_dates_without_one() {
    let zero = |date: &str| read(format!("\"Time, GMT+01:00\",y\n{date},1")).zero().unwrap();
    assert_eq!(zero("2024-01-31 10:00"), "2024-01-31T09:00:00Z");
    assert_eq!(zero("2024-01-31 10:00Z"), "2024-01-31T10:00:00Z");
}

#[test]
fn a_unit_is_in_a_row_a_setting_the_name_or_the_cells() {
    for text in [
        "time,y\n(s),(mV)\n0,1.5\n0.5,-2",
        "time,y\nTS,mV\n,Avg\n0,1.5\n0.5,-2",
        "s,mV\ntime,y\n0,1.5\n0.5,-2",
        "Y_Unit_Label,mV\ntime,y\n0,1.5\n0.5,-2",
        "time,y [mV]\n0,1.5\n0.5,-2",
        "time,y\n0 sec,1.5 mV\n500 ms,-0.002V",
        "time;y\n0 days 00:00:00;1,5 mV\n0 days 00:00:00.5;-2 mV",
    ] {
        let trace = read(text);
        assert_eq!(trace.unit(0), Some("mV"), "{text}");
        assert_eq!((trace.times(), trace.column(0)), (&[0.0, 0.5][..], &[1.5, -2.0][..]), "{text}");
    }
    for labels in ["1A\n1,2A", "1H\n1,2L", "1st\n1,2nd"] {
        assert!(read(format!("time,y\n0,{labels}")).states(0).is_some(), "{labels}");
    }
}

#[test]
fn units_that_spaces_do_not_match_to_the_columns_are_refused() {
    for (head, line) in [
        ("time T F\ns deg C kN", 2),
        ("time T F\n(s) (kN)", 2),
        ("time T F\ns 1 deg C", 2),
        ("time T F\nticks deg C kN", 2),
        ("s deg C kN\ntime T F", 1),
    ] {
        let text = format!("{head}\n0 1 2");
        assert!(refusal(&text).ends_with(&format!("`--skip-lines {line}`")), "{head}");
        let skip_lines = line.to_string().parse().unwrap();
        let trace = read_with(&ReadOptions { skip_lines, ..ReadOptions::default() }, &text);
        assert_eq!((trace.unit(1), trace.column(1)), (None, &[2.0][..]));
    }
    let mended = read("time T n F\n[s] [deg C] [] [kN]\n0 1 2 3");
    assert_eq!([0, 1, 2].map(|signal| mended.unit(signal)), [Some("deg C"), None, Some("kN")]);
    assert_eq!(read("Hour meter on rig\ntime T F\n0 1 2").unit(0), None);
}

#[test]
fn options_name_the_header_and_the_lines_to_pass_over() {
    let with = |header_line, skip: &str| ReadOptions {
        header_line,
        skip_lines: skip.parse().unwrap(),
        columns: vec!["y".into(), "at".into()],
        ..ReadOptions::default()
    };
    let preamble = "7,7\n".repeat(3000);
    let cases = [
        (with(Some(1), "none"), "time,y\nTime,Force\n0,1.5\n0.5,-2".to_owned()),
        (with(Some(3001), "none"), preamble + "time,y\n0,1.5\n0.5,-2"),
        (with(None, "1,4-5,7-"), "\"a\r\ntime,y\r\n0,1.5\r\n9,9\r\n\r\n0.5,-2\r\nSum,1".to_owned()),
        (
            ReadOptions { time_column: Some("at".into()), ..with(Some(0), "none") },
            "a,b\n1.5,0\n-2,0.5".to_owned(),
        ),
    ];
    for (options, text) in cases {
        assert_usual(&read_with(&options, &text), &text);
    }
}

#[test]
fn a_name_from_the_columns_option_can_be_the_time() {
    let options = ReadOptions {
        columns: vec!["state".into(), "at".into()],
        time_column: Some("at".into()),
        ..ReadOptions::default()
    };
    for text in ["idle,3\nrun,4", "idle 3\nrun 4"] {
        assert_eq!(read_with(&options, text).times(), [3.0, 4.0]);
    }
}

#[test]
fn a_sheet_is_read_by_the_same_rules() {
    let sheet =
        [["Bench 3", ""], ["Time", "y"], ["s", "mV"], ["0", "1.5"], ["0.5", "-2"], ["End", ""]];
    let mut rows = (1..).zip(sheet).map(|(number, row)| Ok((number, row.map(String::from).into())));
    let trace = read_cells(&mut rows, &ReadOptions::default(), &mut Vec::new()).unwrap();
    assert_usual(&trace, "");
    assert_eq!(trace.unit(0), Some("mV"));
}
