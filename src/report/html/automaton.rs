//! The specification's modes and transitions, with how many tests reached each.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::fmt::{Formatter, Result};

use super::escape::Escaped;
use crate::report::Automaton;

/// Beyond these a drawing is a tangle, and only the table is given.
const MOST_MODES: usize = 16;
const MOST_ARROWS: usize = 60;
/// Half the width and half the height of a mode's box.
const BOX: Vector = (58.0, 22.0);
const LONGEST_NAME: usize = 14;
const MOST_LABELS: usize = 3;

type Vector = (f64, f64);

pub fn write(f: &mut Formatter<'_>, automaton: &Automaton) -> Result {
    writeln!(f, "<section><h2>Coverage of the specification</h2>")?;
    writeln!(
        f,
        "<p>The numbers count tests. What no test reached is dashed, and the initial mode has a heavy border.</p>"
    )?;
    // The transitions from each mode to each other.
    let mut arrows: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for (number, transition) in automaton.transitions.iter().enumerate() {
        transition.arrows.iter().for_each(|&ends| arrows.entry(ends).or_default().push(number));
    }
    if automaton.modes.len() <= MOST_MODES && arrows.len() <= MOST_ARROWS {
        write_drawing(f, automaton, &arrows)?;
    }
    writeln!(f, "<table><tr><th>mode or transition</th><th>tests</th></tr>")?;
    let modes = automaton.modes.iter().map(|mode| (&mode.name, mode.tests));
    for (name, tests) in modes.chain(automaton.transitions.iter().map(|t| (&t.label, t.tests))) {
        writeln!(
            f,
            r#"<tr class="{}"><td>{}</td><td>{tests}</td></tr>"#,
            class(tests),
            Escaped(name)
        )?;
    }
    writeln!(f, "</table></section>")
}

fn class(tests: u64) -> &'static str {
    if tests > 0 { "reached" } else { "unreached" }
}

/// The modes stand on an ellipse, the first on the left.
fn write_drawing(
    f: &mut Formatter<'_>,
    automaton: &Automaton,
    arrows: &BTreeMap<(usize, usize), Vec<usize>>,
) -> Result {
    let count = automaton.modes.len();
    let radius = if count > 1 { (36.0 * count as f64).max(130.0) } else { 0.0 };
    let centre = |mode: usize| {
        let angle = PI + TAU * mode as f64 / count as f64;
        (radius * angle.cos(), 0.8 * radius * angle.sin())
    };
    let has_loops = arrows.keys().any(|(from, to)| from == to);
    let tallest = (0..count).map(|mode| centre(mode).1.abs()).fold(0.0, f64::max);
    let (x, y) = (radius + BOX.0 + 32.0, tallest + if has_loops { 115.0 } else { 70.0 });
    let (width, height) = (2.0 * x, 2.0 * y);
    write!(
        f,
        r#"<div class="automaton"><svg viewBox="-{x:.0} -{y:.0} {width:.0} {height:.0}" style="max-width:{width:.0}px;min-width:{:.0}px" role="img" aria-label="the automaton"><marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>"#,
        0.7 * width
    )?;
    let mut labels = Vec::new();
    for (&(from, to), numbers) in arrows {
        let tests = numbers.iter().map(|&number| automaton.transitions[number].tests).max();
        let (path, middle) =
            if from == to { around(centre(from)) } else { across(centre(from), centre(to)) };
        write!(
            f,
            r#"<path class="arrow {}" d="{path}" marker-end="url(#tip)"/>"#,
            class(tests.unwrap_or(0))
        )?;
        labels.push((middle, numbers));
    }
    for (place, mode) in automaton.modes.iter().enumerate() {
        let ((x, y), initial) =
            (centre(place), if place == automaton.initial { " initial" } else { "" });
        write!(
            f,
            r#"<g class="{}{initial}" transform="translate({x:.0} {y:.0})"><title>{}</title><rect x="-{}" y="-{}" width="{}" height="{}" rx="10"/><text y="-2">{}</text><text y="14" class="count">{}</text></g>"#,
            class(mode.tests),
            Escaped(&mode.name),
            BOX.0,
            BOX.1,
            2.0 * BOX.0,
            2.0 * BOX.1,
            Escaped(&short(&mode.name)),
            mode.tests
        )?;
    }
    labels
        .into_iter()
        .try_for_each(|(middle, numbers)| write_label(f, automaton, middle, numbers))?;
    writeln!(f, "</svg></div>")
}

fn write_label(
    f: &mut Formatter<'_>,
    automaton: &Automaton,
    (x, y): Vector,
    numbers: &[usize],
) -> Result {
    let top = y + 4.0 - 7.0 * (numbers.len().min(MOST_LABELS) - 1) as f64;
    for (line, &number) in numbers.iter().take(MOST_LABELS).enumerate() {
        let transition = &automaton.transitions[number];
        let name = transition.action.as_deref().map_or(format!("#{}", number + 1), short);
        let more =
            if line + 1 == MOST_LABELS && numbers.len() > MOST_LABELS { ", …" } else { "" };
        let (y, tests) = (top + 14.0 * line as f64, transition.tests);
        write!(
            f,
            r#"<text class="label {}" x="{x:.0}" y="{y:.0}"><title>{}</title>{}: {tests}{more}</text>"#,
            class(tests),
            Escaped(&transition.label),
            Escaped(&name)
        )?;
    }
    Ok(())
}

fn short(name: &str) -> String {
    match name.chars().nth(LONGEST_NAME) {
        Some(_) => name.chars().take(LONGEST_NAME - 1).chain(['…']).collect(),
        None => name.to_owned(),
    }
}

/// An arrow between two boxes, and the place for its label. It bends to its left, which keeps it
/// apart from the arrow back.
fn across(from: Vector, to: Vector) -> (String, Vector) {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    let left = ((to.1 - from.1) / length, (from.0 - to.0) / length);
    let bend = (0.5 * (from.0 + to.0) + 44.0 * left.0, 0.5 * (from.1 + to.1) + 44.0 * left.1);
    let rim = |centre: Vector| {
        let (x, y) = (bend.0 - centre.0, bend.1 - centre.1);
        let reach = (BOX.0 / x.abs()).min(BOX.1 / y.abs());
        (centre.0 + reach * x, centre.1 + reach * y)
    };
    let (start, end) = (rim(from), rim(to));
    let path = format!(
        "M{:.0} {:.0}Q{:.0} {:.0} {:.0} {:.0}",
        start.0, start.1, bend.0, bend.1, end.0, end.1
    );
    // Off the middle, where the arrows across the ellipse meet.
    let along = |a: f64, b: f64, c: f64| 0.36 * a + 0.48 * b + 0.16 * c;
    (path, (along(start.0, bend.0, end.0), along(start.1, bend.1, end.1)))
}

/// A loop on the outer side of a box.
fn around((x, y): Vector) -> (String, Vector) {
    let side = if y > 1.0 { 1.0 } else { -1.0 };
    let x = x + if x.abs() > 1.0 { 34.0 * x.signum() } else { 0.0 };
    let (rim, far) = (y + side * BOX.1, 48.0 * side);
    (format!("M{:.0} {rim:.0}c-20 {far} 52 {far} 32 0", x - 16.0), (x, rim + 1.2 * far))
}
