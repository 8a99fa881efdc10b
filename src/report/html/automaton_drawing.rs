//! An automaton as SVG: one drawing for each group of connected modes. Lengths are in pixels.
//!
//! A transition that stays in its mode is a line in that mode's box, as in a statechart.

use std::collections::BTreeMap;
use std::fmt::{Formatter, Result};

use super::graph_layout::{Edge, Layout, Position, Route, lay_out};
use super::text_block::TextBlock;
use crate::report::Automaton;
use crate::words::count;

/// Further groups are left to the table, which bounds the time and the room that drawing takes.
const MOST_GROUPS: usize = 16;
/// An arrow or a box lists this many transitions, and counts the rest.
const MOST_LISTED: usize = 8;
/// The room around the text of a mode, and of a label.
const MODE_PADDING: f64 = 10.0;
const LABEL_PADDING: f64 = 2.0;
/// A narrow screen scrolls rather than shrink the text further than this.
const LEAST_SCALE: f64 = 0.7;
const CORNER_RADIUS: f64 = 14.0;
const TIP_LENGTH: f64 = 9.0;
const TIP_HALF_WIDTH: f64 = 4.0;

/// The numbers of the transitions from one mode to another, or to itself. They share an arrow.
type Arrows = BTreeMap<(usize, usize), Vec<usize>>;

/// The CSS class of a mode or transition that this many tests reached.
pub fn coverage_class(tests: u64) -> &'static str {
    if tests > 0 { "reached" } else { "unreached" }
}

/// Draws what is small enough to read, and says if anything is not.
pub fn write(f: &mut Formatter<'_>, automaton: &Automaton) -> Result {
    let mut arrows = Arrows::new();
    for (number, transition) in automaton.transitions.iter().enumerate() {
        // A report that is merged comes from a file, and may name modes that it does not have.
        let ends =
            transition.arrows.iter().filter(|(from, to)| *from.max(to) < automaton.modes.len());
        ends.for_each(|&ends| arrows.entry(ends).or_default().push(number));
    }
    let mut drawn_modes = 0;
    write!(f, r#"<div class="automaton">"#)?;
    for modes in connected_groups(automaton.modes.len(), &arrows).iter().take(MOST_GROUPS) {
        if let Some(drawing) = Drawing::new(automaton, modes, &arrows) {
            drawing.write(f)?;
            drawn_modes += modes.len();
        }
    }
    writeln!(f, "</div>")?;
    match automaton.modes.len() - drawn_modes {
        0 => Ok(()),
        left => writeln!(f, "<p><small>Too much to draw: {}.</small></p>", count(left, "mode")),
    }
}

/// The modes that arrows join in either direction, group by group. Each group is sorted.
fn connected_groups(modes: usize, arrows: &Arrows) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); modes];
    for &(from, to) in arrows.keys() {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let mut is_seen = vec![false; modes];
    let groups = (0..modes).map(|first| {
        let mut group = Vec::new();
        let mut waiting = vec![first];
        while let Some(mode) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[mode], true) {
                group.push(mode);
                waiting.extend(&neighbours[mode]);
            }
        }
        group.sort_unstable();
        group
    });
    groups.filter(|group| !group.is_empty()).collect()
}

/// The box of a mode, or the label of an arrow.
struct Item {
    class: String,
    text: TextBlock,
}

/// One group of modes. The layout has its lists in the order of these.
struct Drawing {
    modes: Vec<Item>,
    arrows: Vec<Item>,
    layout: Layout,
}

impl Drawing {
    fn new(automaton: &Automaton, group: &[usize], all_arrows: &Arrows) -> Option<Self> {
        let mut edges = Vec::new();
        let mut arrows = Vec::new();
        for (&(from, to), transitions) in all_arrows.iter().filter(|((from, to), _)| from != to) {
            if let [Ok(from), Ok(to)] = [from, to].map(|mode| group.binary_search(&mode)) {
                let arrow = arrow_item(automaton, transitions);
                edges.push(Edge { from, to, label: arrow.text.size() });
                arrows.push(arrow);
            }
        }
        let modes: Vec<_> =
            group.iter().map(|&mode| mode_item(automaton, mode, all_arrows)).collect();
        let sizes: Vec<_> = modes.iter().map(|mode| mode.text.size()).collect();
        Some(Self { layout: lay_out(&sizes, &edges)?, modes, arrows })
    }

    fn write(&self, f: &mut Formatter<'_>) -> Result {
        let Layout { size, nodes, routes } = &self.layout;
        let width = size.width;
        write!(
            f,
            r#"<svg viewBox="0 0 {width:.0} {:.0}" style="width:{width:.0}px;max-width:100%;min-width:{:.0}px" role="img" aria-label="the automaton">"#,
            size.height,
            LEAST_SCALE * width
        )?;
        for (arrow, route) in self.arrows.iter().zip(routes) {
            write_arrow(f, &arrow.class, route)?;
        }
        for (mode, &centre) in self.modes.iter().zip(nodes) {
            mode.text.write(f, &format!("node {}", mode.class), centre)?;
        }
        // Labels come last, so that nothing covers them.
        for (arrow, route) in self.arrows.iter().zip(routes) {
            arrow.text.write(f, "label", route.label)?;
        }
        writeln!(f, "</svg>")
    }
}

fn mode_item(automaton: &Automaton, number: usize, arrows: &Arrows) -> Item {
    let mode = &automaton.modes[number];
    let mut text = TextBlock::new(MODE_PADDING);
    text.push("name", &mode.name, mode.tests, &mode.name);
    list_transitions(
        &mut text,
        "↻ ",
        automaton,
        arrows.get(&(number, number)).map_or(&[], Vec::as_slice),
    );
    let is_initial = automaton.initial_modes().any(|initial| initial == number);
    let initial = if is_initial { " initial" } else { "" };
    Item { class: format!("{}{initial}", coverage_class(mode.tests)), text }
}

fn arrow_item(automaton: &Automaton, transitions: &[usize]) -> Item {
    let mut text = TextBlock::new(LABEL_PADDING);
    list_transitions(&mut text, "", automaton, transitions);
    let tests = transitions.iter().map(|&number| automaton.transitions[number].tests).max();
    Item { class: coverage_class(tests.unwrap_or(0)).to_owned(), text }
}

/// Adds each transition as "ACTION [guard]: tests". A hidden one goes by its number.
fn list_transitions(text: &mut TextBlock, mark: &str, automaton: &Automaton, numbers: &[usize]) {
    for &number in numbers.iter().take(MOST_LISTED) {
        let transition = &automaton.transitions[number];
        // A label starts with the transition's number in its file, such as `#2` or `door.#2`.
        let id = transition.label.split(' ').next().unwrap_or_default();
        let name = transition.action.as_deref().unwrap_or(id);
        let guard = transition.guard.as_ref().map_or(String::new(), |guard| format!(" [{guard}]"));
        let name = format!("{mark}{name}{guard}");
        text.push(coverage_class(transition.tests), &name, transition.tests, &transition.label);
    }
    if numbers.len() > MOST_LISTED {
        text.push_remark(format!("and {} more", numbers.len() - MOST_LISTED));
    }
}

/// A line along a route with its corners rounded, and a tip at its end.
fn write_arrow(f: &mut Formatter<'_>, class: &str, Route { points, .. }: &Route) -> Result {
    let [first, ..] = points[..] else { return Ok(()) };
    let [.., before, last] = points[..] else { return Ok(()) };
    write!(f, r#"<path class="arrow {class}" d="M{:.0} {:.0}"#, first.x, first.y)?;
    for &[previous, corner, next] in points.array_windows() {
        let [start, end] = [previous, next].map(|other| towards(corner, other));
        write!(
            f,
            "L{:.0} {:.0}Q{:.0} {:.0} {:.0} {:.0}",
            start.x, start.y, corner.x, corner.y, end.x, end.y
        )?;
    }
    let Position { x, y } = last;
    let angle = (y - before.y).atan2(x - before.x).to_degrees();
    write!(
        f,
        r#"L{x:.0} {y:.0}"/><path class="tip" d="M0 0L-{TIP_LENGTH} -{TIP_HALF_WIDTH}V{TIP_HALF_WIDTH}z" transform="translate({x:.0} {y:.0}) rotate({angle:.0})"/>"#
    )
}

/// Where the rounding of a corner ends, on the way to the next point.
fn towards(corner: Position, other: Position) -> Position {
    let length = (other.x - corner.x).hypot(other.y - corner.y);
    let share = (CORNER_RADIUS / length).min(0.5);
    Position {
        x: corner.x + share * (other.x - corner.x),
        y: corner.y + share * (other.y - corner.y),
    }
}
