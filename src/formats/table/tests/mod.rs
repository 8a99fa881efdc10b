mod layouts;

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::formats::read_options::{DateOrder, Decimal, ReadOptions};
use crate::trace::{Kind, Trace};

fn read(bytes: impl AsRef<[u8]>) -> Trace {
    let text = String::from_utf8_lossy(bytes.as_ref());
    Trace::of_bytes(Path::new("t.csv"), bytes.as_ref()).unwrap_or_else(|e| panic!("{e}\n{text}"))
}

fn read_with(options: &ReadOptions<'_>, text: &str) -> Trace {
    super::read(text.as_bytes(), options, &mut Vec::new()).unwrap()
}

fn refusal(text: &str) -> String {
    Trace::of_bytes(Path::new("t.csv"), text.as_bytes()).expect_err(text).to_string()
}

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    let saved = [
        "time,y\n0,1.5\n0.5,-2",
        "time;y\r\n0;1,5\r\n0,5;-2\r\n",
        "time\ty\r0\t1,5\r0,5\t-2\r",
        "\"time\",\"y\"\n\"0\",\"1,5\"\n\"0,5\",\"-2\"",
        "time | y\n0 | 1.5\n0.5 | -2",
        "  time   y\n  0.0   1.5\n  0.5  -2.0\n",
        "time, \"y\" ,\n0, 1.5,\n\n , ,\n0.5, -2,,\n,,\n\x1A",
        "sep=;\ntime;y\n0;1,5\n0,5;-2",
        "# run 5, \"cold\n// b\ntime,y\n# c, d\n0,1.5\n% e\n0.5,-2\n#end",
        "# time,y\n0,1.5\n0.5,-2",
        "# time y\n0 1.5\n0.5 -2",
        "%time,y\n0,1.5\n0.5,-2",
        "```csv\ntime,y\n0,1.5\n0.5,-2\n```",
        "Bench 3; run 7,\n\nDate,2024-01-31\nTime,10:00:00\nPoints,2\nx,y\n0,1.5\n0.5,-2",
        "2024-01-31,10:00:00\ntime,y\n0,1.5\n0.5,-2",
        "Clock,Motor\nTime,y\ns,V\n0,1.5\n0.5,-2",
        "X,y,\nSecond,Volt,\n0,1.5,\n0.5,-2,",
        "time,y\n[s],1\n0,1.5\n0.5,-2",
        "y,TIME\n1.5,0\n-2,0.5",
        "y;Zeit [s]\nV;s\n1,5;0\n-2;0,5",
        "y,T\n1.5,0\n-2,0.5",
        ",y\n0,1.5\n0.5,-2",
        ",t,y\n0,0,1.5\n1,0.5,-2",
        "t,,y\n0,,+1.5\n.5,,−2",
        "time,y\n0.0D+00,1.5D0\n5.0d-1,-2E0",
        "time,y\n00:00:00,1.5\n00:00:00.5,-2",
        "time,y\n2024-01-31T23:59:59.75Z,1.5\n2024-02-01 01:00:00.25+01:00,-2",
        "Date;Time;y\n31.01.2024;23:59:59,75;1,5\n01.02.2024;00:00:00,25;-2",
        "when,y\n1/12/2024 11:59:59.75 PM,1.5\n1/13/2024 12:00:00.25 AM,-2",
        "time,y\n31-Jan-2024 10:00,1.5\n\"Jan 31, 2024 10:00:00.5\",-2",
        "X,y,Start,Increment,\nSequence,Volt,-0.5,0.5\n1,1.5,\n2,-2,",
        "Start,0\nIncrement,0.5\nindex,y\n0,1.5\n1,-2",
    ];
    for text in saved {
        let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes);
        for trace in [read(text), read([0xFF, 0xFE].into_iter().chain(utf16).collect::<Vec<_>>())] {
            assert_eq!(trace.names().collect::<Vec<_>>(), ["y"], "{text}");
            assert_eq!(
                (trace.times(), trace.column(0)),
                (&[0.0, 0.5][..], &[1.5, -2.0][..]),
                "{text}"
            );
        }
    }
}

#[test]
fn rows_far_from_the_header_are_read_and_checked_alike() {
    let rows: String = (0..20_000).map(|row| format!("{row}.5,{row},\r\n")).collect();
    let text = |last: &str| format!("time,y,action\r\n{rows}{last}");
    let trace = read(text("20000,,OFF\r\n20001,NaN"));
    assert_eq!((trace.times()[19_999], trace.column(0)[19_999]), (19_999.5, 19_999.0));
    assert_eq!(trace.actions().collect::<Vec<_>>(), [(20_000.0, "OFF")]);
    for wrong in ["3,1,", "20000,1x,", "20000", "20000,1,,5", "20000,\"1,5\",", "nan,1,"] {
        assert!(refusal(&text(wrong)).starts_with("t.csv:20002: "), "{wrong}");
    }
}

#[test]
fn names_keep_their_brackets_and_commas() {
    for header in ["time,der(x,1),a[1, 2],b", "time,\"der(x,1)\", \"a[1, 2]\",b"] {
        let trace = read(format!("{header}\n0,1,2,3"));
        assert_eq!(trace.names().collect::<Vec<_>>(), ["der(x,1)", "a[1, 2]", "b"]);
    }
    assert_eq!(read(b"time,\xB0C\n0,1").names().next(), Some("°C"));
    assert_eq!(read("time,T\n0,1\n1,2").names().next(), Some("T"));
    assert_eq!(read("x-axis,1,2\nsecond,Volt,Volt\n0,1,2").names().collect::<Vec<_>>(), ["1", "2"]);
    assert_eq!(read("x,T\n0,2\n1,1").names().next(), Some("T"));
}

#[test]
fn cells_may_hold_booleans_text_and_arrays() {
    let trace = read("time,on,s,v\n0,TRUE,\"a\nb\",1 2\n0,false,idle,[3, 4]\n0,1,idle,\"{5,6}\"");
    assert_eq!(trace.names().collect::<Vec<_>>(), ["on", "s", "v[1]", "v[2]"]);
    assert_eq!((trace.signals()[0].kind, trace.column(0)), (Kind::Boolean, &[1.0, 0.0, 1.0][..]));
    assert!(trace.column(1).iter().all(|value| value.is_nan()));
    let states: Vec<_> =
        trace.column(1).iter().filter_map(|&value| trace.state(1, value)).collect();
    assert_eq!(states, ["a\nb", "idle", "idle"]);
    assert_eq!(trace.column(3), [2.0, 4.0, 6.0]);
    let like_nan = read("time,s,y\n0,NA0,1.#QNAN0\n1,NA00,-1.#INF00");
    assert_eq!(like_nan.states(0).unwrap(), ["NA0", "NA00"]);
    assert!(like_nan.column(1)[0].is_nan() && like_nan.column(1)[1] == f64::NEG_INFINITY);
}

#[test]
fn an_empty_cell_is_not_sampled() {
    let trace = read("time,y\n0,\n1,2\n2,\n5,10\n6,");
    let sampled: Vec<bool> = (0..5).map(|row| trace.is_sampled(0, row)).collect();
    assert_eq!(sampled, [false, true, false, true, false]);
    assert_eq!(trace.column(0)[1..4], [2.0, 4.0, 10.0]);
    assert!(trace.column(0)[0].is_nan() && trace.column(0)[4].is_nan());
}

#[test]
fn a_value_that_starts_like_a_comment_keeps_its_row() {
    assert_eq!(read("y,time\n#N/A,0\n1,1\n#N/A,2").times(), [0.0, 1.0, 2.0]);
    assert!(refusal("time,y\n0,1\n#REF!,2").starts_with("t.csv:3: "));
}

#[test]
fn nanoseconds_since_1970_keep_every_digit() {
    let trace = read("time,y\n1700000000000000001,1\n1700000000000000004,1");
    assert_eq!(
        (trace.times(), trace.zero().unwrap().as_str()),
        (&[0.0, 3.0][..], "1700000000000000001")
    );
}

#[test]
fn mistakes_name_their_line_with_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let text = ["time,y,s", "1,0,\"a", "b\"", "", "0.5,0,c"].join(end);
        assert_eq!(refusal(&text), "t.csv:5: time runs backwards, from 1 to 0.5");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused() {
    let cases = [
        ("0,1\n1,2", "--columns"),
        ("time\n0\n1", "only column"),
        ("time,y", "no rows"),
        ("time,y,y\n0,1,2", "two columns"),
        ("time,y\n0,1,5", "3 cells"),
        ("time,y,z\n0,1,2\n1,1", "2 cells"),
        ("time,,y\n0,1,2", "no name"),
        ("time,y\nnan,1", "not a number"),
        ("time,y\nn/a,1\n1,1", "t.csv:2: "),
        ("time,y\n,1\n1,1", "no time"),
        ("time,y\n0,1\nTotal,1", "t.csv:3: "),
        ("time,y\n0,1\n1,oops", "--text"),
        ("time,y\n0,oops\n1,1", "--text"),
        ("time,y\n0,1\n1,(2)", "--text"),
        ("time,y\n0,1 2\n1,1 2 3", "array of 2"),
        ("time,y\n0,2.5\n1,true", "boolean"),
        ("time,y\n0,\"1,234\"", "--decimal"),
        ("time;y\n0,5;1.234", "--decimal"),
        ("time,y\n01/02/2024 10:00,1", "--dates"),
        ("time,y\n13/01/2024,1\n01/14/2024,1", "other way round"),
        ("x,T\n0,1\n1,2", "--time-column"),
        ("y,time [s],time [ms]\n0,1,1000", "--time-column"),
        ("time,y\n0,1\n1700000000000000001,1", "more digits"),
        ("time,y,action\n0,1,\"A\n1,2,\n", "not closed"),
        ("time,s\n0,\"A\n1,B\n2,\"C", "not closed"),
        ("PK\x03\x04", "workbook"),
    ];
    for (text, cause) in cases {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn an_option_settles_each_ambiguity() {
    let value = |options: ReadOptions<'_>, text| read_with(&options, text).column(0)[0];
    let decimal = |mark| ReadOptions { decimal: Some(mark), ..ReadOptions::default() };
    assert_eq!(value(decimal(Decimal::Point), "time,y\n0,\"1,234\""), 1234.0);
    assert_eq!(value(decimal(Decimal::Comma), "time,y\n0,\"1,234\""), 1.234);
    assert_eq!(value(decimal(Decimal::Comma), "time;y\n0,5;1.234"), 1234.0);
    assert_eq!(value(decimal(Decimal::Comma), "time;y\n0,5;1 234,5"), 1234.5);
    assert_eq!(
        value(ReadOptions { time_column: Some("T".into()), ..ReadOptions::default() }, "x,T\n7,1"),
        7.0
    );
    assert_eq!(
        value(
            ReadOptions { columns: vec!["y".into(), "t".into()], ..ReadOptions::default() },
            "7,1"
        ),
        7.0
    );
    for (order, days) in [(DateOrder::DayFirst, 29.0), (DateOrder::MonthFirst, 1.0)] {
        let options = ReadOptions { dates: Some(order), ..ReadOptions::default() };
        assert_eq!(
            read_with(&options, "t,y\n01/02/2024,1\n01/03/2024,1").times()[1],
            days * 86_400.0
        );
    }
    let gears = read_with(
        &ReadOptions { text: vec!["g".into()], ..ReadOptions::default() },
        "t,g\n0,1\n1,N",
    );
    assert_eq!(gears.states(0).unwrap(), ["1", "N"]);
}

#[test]
fn what_is_assumed_gets_a_warning() {
    let cases: [(&[u8], &str); 6] = [
        (b"time,\xB0C\n0,1", "Windows-1252"),
        (b"depth,y\n0,1", "taken as the time"),
        (b"time;y\n0;1.234", "--decimal comma"),
        (b"time;y\n0;1 234", "--decimal"),
        (b"time,y\n0,9223372036854775807", "15 digits"),
        (b"time,y\nfirst,run\n0,1", "taken for units"),
    ];
    for (bytes, warning) in cases {
        assert!(read(bytes).warnings().concat().contains(warning), "{warning}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_gives_an_error_or_a_sound_trace(
        header in prop::sample::select(&["", "time,y\n", "y;t;action\n", "Date,Time,y\n", "x y\n", "dt,1\ny,z\n", "a,1,,0,1\n"]),
        pieces in prop::collection::vec(prop::sample::select(&[
            "\n", "\n", "\r", ",", ",", ";", "\t", " ", "\"", "#", "[", "]", "0", "1", "1", "25", ".",
            "-", "−", ":", "/", "e308", "é", "time", "true", "nan", "2024-01-02", "10:00:00", "+01",
            "99999999999999999999", "Start", "Increment", "01/02", " ms", "(V)", "---", "dt=1", ",,,", " GMT", "\0",
        ]), 0..24),
    ) {
        let text = header.to_owned() + &pieces.concat();
        if let Ok(trace) = Trace::of_bytes(Path::new("t.csv"), text.as_bytes()) {
            prop_assert!(trace.times().is_sorted() && trace.ends().1.is_finite());
            prop_assert!(trace.names().all(|name| trace.signal(name).unwrap().len() == trace.times().len()));
        }
    }
}
