//! An automaton as SVG, with its modes on an ellipse. Lengths are in pixels.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::fmt::{Formatter, Result};

use super::escape::Escaped;
use crate::report::Automaton;

/// Beyond these a drawing is a tangle, and is left out.
const MOST_MODES: usize = 16;
const MOST_ARROWS: usize = 60;
/// A mode's box has room for a name of `LONGEST_NAME` characters, and a count beneath.
const BOX_HALF_WIDTH: f64 = 58.0;
const BOX_HALF_HEIGHT: f64 = 22.0;
const LONGEST_NAME: usize = 14;
/// The ellipse grows with its modes, so that there is room for a label between two boxes.
const RADIUS_PER_MODE: f64 = 36.0;
const LEAST_RADIUS: f64 = 130.0;
/// The ellipse's height over its width. Boxes are wider than they are high.
const ASPECT_RATIO: f64 = 0.8;
/// The room for arrows and labels: beside the outermost boxes, and above and below their centres.
const SIDE_MARGIN: f64 = 32.0;
const VERTICAL_MARGIN: f64 = 70.0;
const VERTICAL_MARGIN_WITH_LOOPS: f64 = 115.0;
/// A narrow screen scrolls rather than shrink the text further than this.
const LEAST_SCALE: f64 = 0.7;
/// How far an arrow's control point lies to its left, which keeps it apart from the arrow back.
const BEND: f64 = 44.0;
/// The weights of a quadratic curve's points at 0.4 of its way. At 0.5 opposite arrows' labels meet.
const LABEL_WEIGHTS: [f64; 3] = [0.36, 0.48, 0.16];
/// More lines than this on one arrow would cover its neighbours.
const MOST_LABEL_LINES: usize = 3;
const LINE_HEIGHT: f64 = 14.0;
/// From the middle of a line of text down to its baseline.
const BASELINE: f64 = 4.0;
/// A loop lies this far towards the outer corner of its box, clear of the other arrows.
const LOOP_OFFSET: f64 = 34.0;
const LOOP_HALF_WIDTH: f64 = 16.0;
const LOOP_HEIGHT: f64 = 48.0;
/// A loop's label lies this many loop heights from the box, just beyond the loop.
const LOOP_LABEL_DISTANCE: f64 = 1.2;

#[derive(Clone, Copy)]
struct Position {
    x: f64,
    y: f64,
}

struct Arrow {
    /// As SVG path data.
    path: String,
    label: Position,
}

/// The CSS class of a mode or transition that this many tests reached.
pub fn coverage_class(tests: u64) -> &'static str {
    if tests > 0 { "reached" } else { "unreached" }
}

/// Writes nothing for an automaton that is too large to read as a drawing.
pub fn write(f: &mut Formatter<'_>, automaton: &Automaton) -> Result {
    // The transitions between two modes share an arrow.
    let mut by_ends: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for (number, transition) in automaton.transitions.iter().enumerate() {
        transition.arrows.iter().for_each(|&ends| by_ends.entry(ends).or_default().push(number));
    }
    if automaton.modes.len() > MOST_MODES || by_ends.len() > MOST_ARROWS {
        return Ok(());
    }
    let centres = centres(automaton.modes.len());
    let has_loops = by_ends.keys().any(|(from, to)| from == to);
    begin_svg(f, &centres, if has_loops { VERTICAL_MARGIN_WITH_LOOPS } else { VERTICAL_MARGIN })?;
    let mut labels = Vec::new();
    for (&(from, to), transitions) in &by_ends {
        let tests = transitions.iter().map(|&number| automaton.transitions[number].tests).max();
        let class = coverage_class(tests.unwrap_or(0));
        let Arrow { path, label } =
            if from == to { self_loop(centres[from]) } else { arrow(centres[from], centres[to]) };
        write!(f, r#"<path class="arrow {class}" d="{path}" marker-end="url(#tip)"/>"#)?;
        labels.push((label, transitions));
    }
    for (mode, &centre) in centres.iter().enumerate() {
        write_mode(f, automaton, mode, centre)?;
    }
    // Labels come last, so that nothing covers them.
    for (position, transitions) in labels {
        write_label(f, automaton, position, transitions)?;
    }
    writeln!(f, "</svg></div>")
}

/// The centres of this many modes, clockwise from the left.
fn centres(modes: usize) -> Vec<Position> {
    let radius = if modes > 1 { (RADIUS_PER_MODE * modes as f64).max(LEAST_RADIUS) } else { 0.0 };
    let centre = |mode: usize| {
        let angle = PI + TAU * mode as f64 / modes as f64;
        Position { x: radius * angle.cos(), y: ASPECT_RATIO * radius * angle.sin() }
    };
    (0..modes).map(centre).collect()
}

fn begin_svg(f: &mut Formatter<'_>, centres: &[Position], vertical_margin: f64) -> Result {
    let x = centres.iter().map(|centre| centre.x.abs()).fold(0.0, f64::max)
        + BOX_HALF_WIDTH
        + SIDE_MARGIN;
    let y = centres.iter().map(|centre| centre.y.abs()).fold(0.0, f64::max) + vertical_margin;
    let width = 2.0 * x;
    let height = 2.0 * y;
    write!(
        f,
        r#"<div class="automaton"><svg viewBox="-{x:.0} -{y:.0} {width:.0} {height:.0}" style="max-width:{width:.0}px;min-width:{:.0}px" role="img" aria-label="the automaton"><marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>"#,
        LEAST_SCALE * width
    )
}

fn write_mode(
    f: &mut Formatter<'_>,
    automaton: &Automaton,
    number: usize,
    Position { x, y }: Position,
) -> Result {
    let mode = &automaton.modes[number];
    let initial =
        if automaton.initial_modes().any(|mode| mode == number) { " initial" } else { "" };
    write!(
        f,
        r#"<g class="{}{initial}" transform="translate({x:.0} {y:.0})"><title>{}</title><rect x="-{}" y="-{}" width="{}" height="{}" rx="10"/><text y="-2">{}</text><text y="14" class="count">{}</text></g>"#,
        coverage_class(mode.tests),
        Escaped(&mode.name),
        BOX_HALF_WIDTH,
        BOX_HALF_HEIGHT,
        2.0 * BOX_HALF_WIDTH,
        2.0 * BOX_HALF_HEIGHT,
        Escaped(&shortened(&mode.name)),
        mode.tests
    )
}

/// A line for each of an arrow's transitions, centred on the position.
fn write_label(
    f: &mut Formatter<'_>,
    automaton: &Automaton,
    Position { x, y }: Position,
    transitions: &[usize],
) -> Result {
    let lines = transitions.len().min(MOST_LABEL_LINES);
    let top = y + BASELINE - 0.5 * LINE_HEIGHT * (lines - 1) as f64;
    for (line, &number) in transitions[..lines].iter().enumerate() {
        let transition = &automaton.transitions[number];
        let name = transition.action.as_deref().map_or(format!("#{}", number + 1), shortened);
        let more = if line + 1 == lines && transitions.len() > lines { ", …" } else { "" };
        let y = top + LINE_HEIGHT * line as f64;
        let tests = transition.tests;
        write!(
            f,
            r#"<text class="label {}" x="{x:.0}" y="{y:.0}"><title>{}</title>{}: {tests}{more}</text>"#,
            coverage_class(tests),
            Escaped(&transition.label),
            Escaped(&name)
        )?;
    }
    Ok(())
}

fn shortened(name: &str) -> String {
    match name.chars().nth(LONGEST_NAME) {
        Some(_) => name.chars().take(LONGEST_NAME - 1).chain(['…']).collect(),
        None => name.to_owned(),
    }
}

/// A curve from the border of one box to that of another.
fn arrow(from: Position, to: Position) -> Arrow {
    let length = (to.x - from.x).hypot(to.y - from.y);
    let control = Position {
        x: 0.5 * (from.x + to.x) + BEND * ((to.y - from.y) / length),
        y: 0.5 * (from.y + to.y) + BEND * ((from.x - to.x) / length),
    };
    let start = on_border(from, control);
    let end = on_border(to, control);
    let path = format!(
        "M{:.0} {:.0}Q{:.0} {:.0} {:.0} {:.0}",
        start.x, start.y, control.x, control.y, end.x, end.y
    );
    let [a, b, c] = LABEL_WEIGHTS;
    let label = Position {
        x: a * start.x + b * control.x + c * end.x,
        y: a * start.y + b * control.y + c * end.y,
    };
    Arrow { path, label }
}

/// Where the line from a box's centre towards a point leaves the box.
fn on_border(centre: Position, towards: Position) -> Position {
    let dx = towards.x - centre.x;
    let dy = towards.y - centre.y;
    let fraction = (BOX_HALF_WIDTH / dx.abs()).min(BOX_HALF_HEIGHT / dy.abs());
    Position { x: centre.x + fraction * dx, y: centre.y + fraction * dy }
}

/// A loop on the side of a box that faces away from the ellipse's centre.
fn self_loop(centre: Position) -> Arrow {
    // A box within a pixel of an axis is on it, but for rounding.
    let direction = if centre.y > 1.0 { 1.0 } else { -1.0 };
    let x = centre.x + if centre.x.abs() > 1.0 { LOOP_OFFSET * centre.x.signum() } else { 0.0 };
    let y = centre.y + direction * BOX_HALF_HEIGHT;
    let height = direction * LOOP_HEIGHT;
    Arrow {
        path: format!("M{:.0} {y:.0}c-20 {height} 52 {height} 32 0", x - LOOP_HALF_WIDTH),
        label: Position { x, y: y + LOOP_LABEL_DISTANCE * height },
    }
}
