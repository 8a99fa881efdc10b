//! From the bytes that editors and spreadsheets save to UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// `input` without its byte-order mark, and as UTF-8 if it is UTF-16. Other bytes pass unchanged.
pub fn unmarked<'a>(mut input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    let (encoding, mark) = match start[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] => {
            return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
        }
        // Without a mark, UTF-16 shows in the zero bytes of its first two characters.
        [1..=127, 0, 1..=255, 0] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=255] => (UTF_16BE, 0),
        _ => Encoding::for_bom(&start).unwrap_or((UTF_8, 0)),
    };
    let input = io::Cursor::new(start.split_off(mark)).chain(input);
    if encoding == UTF_8 {
        return Ok(Box::new(input));
    }
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Ok(Box::new(Utf16 { input: BufReader::new(input), decoder, ready: io::Cursor::default() }))
}

/// Reads UTF-16 as UTF-8.
struct Utf16<R> {
    input: BufReader<R>,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    /// Text that is decoded and not yet read.
    ready: io::Cursor<String>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let bytes = self.input.fill_buf()?;
            let is_last = bytes.is_empty();
            // Room for at least one character, so that each round gets further.
            let mut text = String::with_capacity(bytes.len() + 16);
            let (result, used) =
                decoder.decode_to_string_without_replacement(bytes, &mut text, is_last);
            if matches!(result, DecoderResult::Malformed(..)) {
                return Err(io::Error::other("it starts as UTF-16 but does not go on so"));
            }
            self.input.consume(used);
            self.ready = io::Cursor::new(text);
            self.decoder.take_if(|_| is_last);
        }
        self.ready.read(out)
    }
}

/// Borrowed if the line is UTF-8. If not, it is read in the code page, or else the bytes that are
/// not UTF-8 are read as Windows-1252.
pub fn decode<'a>(line: &'a [u8], code_page: Option<&'static Encoding>) -> Cow<'a, str> {
    match (std::str::from_utf8(line), code_page) {
        (Ok(text), _) => text.into(),
        (_, Some(page)) => page.decode_without_bom_handling(line).0.into_owned().into(),
        (_, None) => {
            let parts = line.utf8_chunks().flat_map(|chunk| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            });
            parts.collect::<String>().into()
        }
    }
}

/// The bytes up to the first NUL, which ends a text in a binary file.
pub fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// The value of `true` or `false` in any letter case, also as a German or French Excel has them.
pub fn boolean(text: &str) -> Option<bool> {
    let is_one_of = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_true = is_one_of(["true", "wahr", "vrai"]);
    (is_true || is_one_of(["false", "falsch", "faux"])).then_some(is_true)
}

/// Whether a line is UTF-8 or can be taken for Windows-1252. Western text has its accented letters
/// among plain ones, so three in a row are a sign of another code page.
pub fn looks_western(line: &[u8]) -> bool {
    std::str::from_utf8(line).is_ok()
        || !line.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()))
}

/// A code page by its web name, or by the number that Windows gives it.
pub fn code_page(name: &str) -> Result<&'static Encoding, String> {
    let lower = name.to_lowercase();
    let label = match lower.trim_start_matches("cp") {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        number if number.starts_with("125") || number == "874" => format!("windows-{number}"),
        _ => lower.clone(),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "expected a code page such as cp1250, cp1251, gbk or shift_jis".to_owned())
}
