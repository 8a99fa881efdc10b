//! Lines of SVG text in a box whose size is known without a browser. Lengths are in pixels.

use std::fmt::{Formatter, Result};

use super::escape::Escaped;
use super::graph_layout::{Position, Size};
use crate::words::printable;

/// Of the monospaced font in `page.css`. Each line is held to its width, whatever font the reader has.
const COLUMN_WIDTH: f64 = 7.25;
const LINE_HEIGHT: f64 = 15.0;
/// From the top of a line down to its baseline.
const BASELINE: f64 = 11.5;
/// An entry is wrapped to lines of so many characters, and cut short after so many lines.
const LINE_LENGTH: usize = 28;
const MOST_LINES: usize = 4;
/// From the scripts of East Asia on, characters take two columns.
const FIRST_WIDE: char = '\u{2E80}';

pub struct TextBlock {
    padding: f64,
    lines: Vec<Line>,
}

struct Line {
    class: &'static str,
    text: String,
    tooltip: String,
}

impl Line {
    fn width(&self) -> f64 {
        let columns = self.text.chars().map(|c| if c < FIRST_WIDE { 1.0 } else { 2.0 });
        COLUMN_WIDTH * columns.sum::<f64>()
    }
}

impl TextBlock {
    pub fn new(padding: f64) -> Self {
        Self { padding, lines: Vec::new() }
    }

    /// Adds "name: count", on as many lines as it takes.
    pub fn push(&mut self, class: &'static str, name: &str, count: u64, tooltip: &str) {
        let mut lines = wrapped(name);
        if let Some(last) = lines.last_mut() {
            *last += &format!(": {count}");
        }
        let lines = lines.into_iter().map(|text| Line { class, text, tooltip: tooltip.to_owned() });
        self.lines.extend(lines);
    }

    pub fn push_remark(&mut self, text: String) {
        self.lines.push(Line { class: "remark", text, tooltip: String::new() });
    }

    /// With the padding.
    pub fn size(&self) -> Size {
        Size {
            width: self.lines.iter().map(Line::width).fold(0.0, f64::max) + 2.0 * self.padding,
            height: LINE_HEIGHT * self.lines.len() as f64 + 2.0 * self.padding,
        }
    }

    /// Writes the box and its lines as a group of this class.
    pub fn write(&self, f: &mut Formatter<'_>, class: &str, centre: Position) -> Result {
        let Size { width, height } = self.size();
        let left = centre.x - 0.5 * width;
        let top = centre.y - 0.5 * height;
        write!(
            f,
            r#"<g class="{class}"><rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="{}"/>"#,
            self.padding
        )?;
        for (row, line) in self.lines.iter().enumerate() {
            write!(
                f,
                r#"<text class="{}" x="{:.1}" y="{:.1}" textLength="{:.1}" lengthAdjust="spacingAndGlyphs"><title>{}</title>{}</text>"#,
                line.class,
                centre.x,
                top + self.padding + BASELINE + LINE_HEIGHT * row as f64,
                line.width(),
                Escaped(&line.tooltip),
                Escaped(&line.text)
            )?;
        }
        write!(f, "</g>")
    }
}

/// At least one line, broken after `&&` or `||`, or else at spaces, where that is possible. A text
/// that is cut short ends in "…".
fn wrapped(text: &str) -> Vec<String> {
    let text = printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    let mut rest = text.as_str();
    let mut lines = Vec::new();
    while let Some((end, next)) = rest.char_indices().nth(LINE_LENGTH) {
        if lines.len() + 1 == MOST_LINES {
            lines.push(format!("{}…", &rest[..end]));
            return lines;
        }
        let line = &rest[..end + next.len_utf8()];
        let after_connective = line.rfind("&& ").max(line.rfind("|| ")).map(|start| start + 2);
        let end = after_connective.or(line.rfind(' ')).unwrap_or(end);
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.push(rest.to_owned());
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_guard_is_broken_between_its_terms_and_an_endless_one_is_cut() {
        let guard = "[temperature >= 21.5 &&\n  n > 100]";
        assert_eq!(wrapped(guard), ["[temperature >= 21.5 &&", "n > 100]"]);
        let line = "é".repeat(LINE_LENGTH);
        assert_eq!(
            wrapped(&"é".repeat(999)),
            [line.clone(), line.clone(), line.clone(), line + "…"]
        );
    }
}
