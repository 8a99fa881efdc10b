use super::writer::workbook;
use crate::formats::read_options::{Decimal, ReadOptions};
use crate::formats::testing::{assert_reads_as, read, read_with, refusal, warnings};
use crate::trace::Kind;

/// The XML of rows such as `t,y|0,1`. A cell that starts with `d`, `c` or `e` and a digit is a number
/// in the style of a date, a clock or elapsed time. One that starts with `'` is text.
fn rows(text: &str) -> String {
    let cell = |cell: &str| match cell.as_bytes() {
        [] => "<c/>".to_owned(),
        _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        [style @ (b'd' | b'c' | b'e'), b'0'..=b'9', ..] => {
            let style = b" dce".iter().position(|known| known == style).unwrap();
            format!(r#"<c s="{style}"><v>{}</v></c>"#, &cell[1..])
        }
        b"time" => r#"<c t="s"><v>0</v></c>"#.to_owned(),
        b"TRUE" | b"FALSE" => format!(r#"<c t="b"><v>{}</v></c>"#, u8::from(cell == "TRUE")),
        [b'#', ..] => format!(r#"<c t="e"><v>{cell}</v></c>"#),
        [b'<', ..] => cell.to_owned(),
        _ => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, cell.trim_start_matches('\'')),
    };
    let row = |row: &str| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>());
    text.split('|').map(row).collect()
}

fn sheet(text: &str) -> Vec<u8> {
    workbook("", &[(r#"name="Run""#, &rows(text))])
}

#[test]
fn a_sheet_reads_as_the_same_table_of_text_does() {
    let cases = [
        "time,y|0,1.234|0.5,-2",
        "Bench 3||time,y|s,V|0,1.234|0.5,-2",
        "||,,x,y|,,0,1.234|,,0.5,-2",
        "y,time|'1.234,0|-2,'0.5",
        "time,y|0,<c><f>1+0.234</f><v>1.234</v></c>|0.5,-2",
        "time,y|d45322.99999710648,1.234|d45323.0000028935,-2",
        "Date,Time,y|d45322,c0.9999971064814815,1.234|d45323,c0.00000289351851851852,-2",
        "time,y|e0,1.234|e0.00000578703703703704,-2",
    ];
    for text in cases {
        assert_reads_as(&read(&sheet(text)), "time,y\n0,1.234\n0.5,-2");
    }
}

#[test]
fn cells_may_be_booleans_errors_text_or_empty() {
    let trace = read(&sheet("time,on,mode,y,z|0,TRUE,idle,#N/A,1|1,FALSE,run,2|2,TRUE,run,3,5"));
    assert_reads_as(&trace, "time,on,mode,y,z\n0,1,idle,NaN,1\n1,0,run,2,\n2,1,run,3,5");
    assert_eq!(trace.signals()[0].kind, Kind::Boolean);
    assert!(refusal(&sheet("time,y|0,1|1,#DIV/0!")).starts_with("t:3: `#DIV/0!`"));
}

#[test]
fn dates_count_from_the_epoch_of_their_workbook_and_a_clock_runs_past_midnight() {
    let dates = rows("time,y|d45322.5,1|d45323,2");
    for (settings, zero) in
        [("", "2024-01-31T12:00:00Z"), (r#"<workbookPr date1904="1"/>"#, "2028-02-01T12:00:00Z")]
    {
        let trace = read(&workbook(settings, &[(r#"name="Run""#, &dates)]));
        assert_eq!(trace.zero().unwrap(), zero);
        assert_eq!(trace.times(), [0.0, 43_200.0]);
    }
    assert_eq!(read(&sheet("time,y|c0.75,1|c1.25,2")).times(), [64_800.0, 108_000.0]);
}

#[test]
fn a_decimal_mark_that_is_given_does_not_change_a_number() {
    let options = ReadOptions { decimal: Some(Decimal::Comma), ..ReadOptions::default() };
    assert_eq!(read_with(&sheet("time,y|0,1.234"), &options).unwrap().column(0), [1.234]);
}

#[test]
fn one_sheet_with_a_table_is_taken_and_of_two_the_user_chooses() {
    let [notes, first, second] = ["Gain,2|Offset,3", "time,y|0,1|1,1", "time,y|0,2|1,2"].map(rows);
    let hidden = (r#"name="Old" state="hidden""#, &*first);
    let trace =
        read(&workbook("", &[(r#"name="Notes""#, &notes), hidden, (r#"name="B""#, &second)]));
    assert_eq!(trace.column(0), [2.0, 2.0]);
    assert!(warnings(&trace).ends_with("`B` is read, unless --sheet names another: Notes, Old"));

    let both = workbook("", &[(r#"name="A""#, &first), (r#"name="B""#, &second)]);
    assert!(refusal(&both).ends_with("choose one with --sheet: A, B"));
    let chosen = |name: &str| {
        read_with(&both, &ReadOptions { sheet: Some(name.into()), ..ReadOptions::default() })
    };
    assert_eq!(chosen("b").unwrap().column(0), [2.0, 2.0]);
    assert_eq!(chosen("1").unwrap().column(0), [1.0, 1.0]);
    assert!(chosen("3").unwrap_err().to_string().ends_with("expected one of: A, B"));
}

#[test]
fn what_would_be_lost_or_would_fill_the_memory_is_refused() {
    let far = r#"<c r="XFD1048576"><v>1</v></c>"#;
    let wide = format!(r#"time,y,<c r="XFD1"><v>1</v></c>{}"#, "|x".repeat(200));
    let cases = [
        ("time,y|0,1|1,<c><f>B2</f><v/></c>", "t:3: the cell B3 has a formula"),
        (r#"time,y|0,1|1,<c r="B2"><v>1</v></c>"#, "out of order"),
        (r#"time,y|0,1|1,<c r="XFE3"><v>1</v></c>"#, "damaged"),
        (far, "t:1048576: "),
        (&wide, "stray cell in column XFD"),
        ("", "empty"),
    ];
    for (text, cause) in cases {
        assert!(refusal(&sheet(text)).contains(cause), "{text}: {}", refusal(&sheet(text)));
    }
    let stray = read(&sheet(&format!("time,y|0,1|1,2,{far}")));
    assert!(warnings(&stray).starts_with("t:1048576: passed over"));
}

#[test]
fn a_changed_digit_or_a_lost_end_is_noticed() {
    let mut bytes = sheet("time,y|0,777|1,2");
    assert!(refusal(&bytes[..bytes.len() - 30]).contains("cut off"));
    let digit = memchr::memmem::find(&bytes, b"777").unwrap();
    bytes[digit] = b'8';
    assert!(refusal(&bytes).contains("damaged in its part `xl/worksheets/sheet0.xml`"));
}
