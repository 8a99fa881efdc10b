//! Small workbooks for the tests, and for the fuzzer, whose changes would not get past a checksum.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// Cell styles: 1 is a date with a time, 2 a time of day and 3 a duration.
const STYLES: &str = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="21"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;
const PACKAGE: &str = r#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#;
const SHEET_TYPE: &str =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet";

/// A workbook whose one shared text is `time`. Each sheet is given by its attributes, such as
/// `name="Run"`, and the XML of its rows. `settings` is the XML that comes before the list of sheets.
pub fn workbook(settings: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(name, options).expect("the names differ");
        archive.write_all(xml.as_bytes()).expect("a vector takes any bytes");
    };
    let mut list = String::new();
    let mut links = String::new();
    for (index, (attributes, rows)) in sheets.iter().enumerate() {
        let part = format!("worksheets/sheet{index}.xml");
        add(
            &format!("xl/{part}"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
        list += &format!(r#"<sheet {attributes} r:id="r{index}"/>"#);
        links += &format!(r#"<Relationship Id="r{index}" Type="{SHEET_TYPE}" Target="{part}"/>"#);
    }
    add("xl/workbook.xml", &format!("<workbook>{settings}<sheets>{list}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add("xl/sharedStrings.xml", "<sst><si><t>time</t></si></sst>");
    add("xl/styles.xml", STYLES);
    add("_rels/.rels", PACKAGE);
    archive.finish().expect("a vector takes any bytes").into_inner()
}
