//! The meaning of formulas, written down literally.
//!
//! Times and bounds are whole ticks, so every part is constant between two ticks. Each row and each
//! such gap is a cell, and an operator looks at all the cells of its window. Verdicts are worked out in
//! plain logic, apart from the robustness.

use super::cases::{Formula, MAX_BOUND, MAX_DEPTH, Row};
use crate::stl::Ending;

/// Further past the last row than any part can tell ticks apart.
const TICKS_PAST_END: i32 = 2 * (MAX_BOUND as i32) * (MAX_DEPTH as i32) * 2 + 2;

/// `half_ticks` is odd for a gap. `row` is the one whose values hold there, unless the trace is over.
struct Cell {
    half_ticks: i32,
    row: Option<usize>,
}

/// The least and the greatest that a continuation could give.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Worth {
    pub holds: [bool; 2],
    pub robustness: [f64; 2],
}

const UNKNOWN: Worth =
    Worth { holds: [false, true], robustness: [f64::NEG_INFINITY, f64::INFINITY] };

impl Worth {
    fn of(holds: bool) -> Self {
        Self {
            holds: [holds; 2],
            robustness: [if holds { f64::INFINITY } else { f64::NEG_INFINITY }; 2],
        }
    }

    fn not(self) -> Self {
        Self {
            holds: [!self.holds[1], !self.holds[0]],
            robustness: [-self.robustness[1], -self.robustness[0]],
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            holds: [0, 1].map(|end| self.holds[end] && other.holds[end]),
            robustness: [0, 1].map(|end| self.robustness[end].min(other.robustness[end])),
        }
    }

    fn or(self, other: Self) -> Self {
        self.not().and(other.not()).not()
    }
}

fn all(worths: impl Iterator<Item = Worth>) -> Worth {
    worths.fold(Worth::of(true), Worth::and)
}

fn any(worths: impl Iterator<Item = Worth>) -> Worth {
    worths.fold(Worth::of(false), Worth::or)
}

pub struct Literal {
    pub rows: Vec<Row>,
    cells: Vec<Cell>,
    ending: Ending,
}

impl Literal {
    pub fn new(rows: Vec<Row>, ending: Ending) -> Self {
        let end = rows[rows.len() - 1].tick;
        let mut cells = Vec::new();
        for half_ticks in 0..=2 * (end + TICKS_PAST_END) + 1 {
            let here = (0..rows.len()).filter(|&row| 2 * rows[row].tick == half_ticks);
            let count = cells.len();
            cells.extend(here.map(|row| Cell { half_ticks, row: Some(row) }));
            if cells.len() == count {
                let held = rows.iter().rposition(|row| 2 * row.tick < half_ticks);
                cells.push(Cell { half_ticks, row: held.filter(|_| half_ticks < 2 * end) });
            }
        }
        Self { rows, cells, ending }
    }

    /// `nan` is what a comparison with NaN counts as.
    pub fn worth(&self, formula: &Formula, nan: bool) -> Vec<Worth> {
        let each = |worth: &dyn Fn(usize) -> Worth| (0..self.cells.len()).map(worth).collect();
        let negated =
            |formula| self.worth(formula, !nan).into_iter().map(Worth::not).collect::<Vec<_>>();
        match formula {
            Formula::Compare { signal, is_previous, relation, threshold } => each(&|cell| {
                let Some(row) = self.cells[cell].row else { return UNKNOWN };
                let x = self.rows[row.saturating_sub(usize::from(*is_previous))].values[*signal];
                if x.is_nan() { Worth::of(nan) } else { compare(x, relation, *threshold) }
            }),
            Formula::Action(name) => each(&|cell| {
                let Cell { half_ticks, row: Some(row) } = self.cells[cell] else { return UNKNOWN };
                let is_it = |row: &Row| 2 * row.tick == half_ticks && row.action == Some(name);
                Worth::of(self.rows[..=row].iter().any(is_it))
            }),
            Formula::Not(body) => negated(body),
            Formula::Logic(word, left, right) => {
                let left = if *word == "->" { negated(left) } else { self.worth(left, nan) };
                let right = self.worth(right, nan);
                let join = if *word == "and" { Worth::and } else { Worth::or };
                each(&|cell| join(left[cell], right[cell]))
            }
            Formula::Edge(word, body) => {
                let mut sides = [self.worth(body, nan), negated(body)];
                if *word == "fall" {
                    sides.reverse();
                }
                each(&|cell| self.edge(cell, &sides[0], &sides[1]))
            }
            Formula::Window(word, bounds, body) => {
                let length = self.rows[self.rows.len() - 1].tick - self.rows[0].tick;
                let is_long_enough = reach(body).is_none_or(|reach| reach <= length);
                let body = self.worth(body, nan);
                if *word == "always"
                    && bounds.1.is_none()
                    && self.ending == Ending::Complete
                    && is_long_enough
                {
                    each(&|cell| self.always_to_the_end(cell, *bounds, &body))
                } else {
                    each(&|cell| self.window(cell, word, *bounds, &body))
                }
            }
            Formula::Until(word, bounds, p, q) => {
                let p = self.worth(p, nan);
                let q = self.worth(q, nan);
                each(&|cell| self.until(cell, word, *bounds, &p, &q))
            }
        }
    }

    /// The cells within the bounds. `None` if the window lies past all that can be known.
    fn within(
        &self,
        cell: usize,
        word: &str,
        (from, to): (i32, Option<i32>),
    ) -> Option<Vec<usize>> {
        let is_future = matches!(word, "always" | "eventually" | "until");
        let stops = is_future && to.is_none() && self.ending == Ending::Complete;
        let last = self.cells.len() - 1;
        let is_within = |&other: &usize| {
            let distance = (self.cells[other].half_ticks - self.cells[cell].half_ticks).abs();
            let is_too_far = to.is_some_and(|to| distance > 2 * to);
            // The last cell stands for all later ones.
            (distance >= 2 * from || (is_future && other == last))
                && !is_too_far
                && !(stops && self.cells[other].row.is_none())
        };
        let cells: Vec<usize> =
            if is_future { cell..last + 1 } else { 0..cell + 1 }.filter(is_within).collect();
        (!(is_future && cells.is_empty())).then_some(cells)
    }

    fn window(&self, cell: usize, word: &str, bounds: (i32, Option<i32>), body: &[Worth]) -> Worth {
        let Some(cells) = self.within(cell, word, bounds) else { return UNKNOWN };
        let worths = cells.iter().map(|&other| body[other]);
        if matches!(word, "eventually" | "once") { any(worths) } else { all(worths) }
    }

    /// It passes over the cells at which its body is undecided, unless that is all of them.
    fn always_to_the_end(&self, cell: usize, bounds: (i32, Option<i32>), body: &[Worth]) -> Worth {
        let least = self.window(cell, "always", bounds, body);
        let best = self.window(cell, "eventually", bounds, body);
        Worth {
            holds: [least.holds[1] && best.holds[0], least.holds[1]],
            robustness: [least.robustness[1].min(best.robustness[0]), least.robustness[1]],
        }
    }

    fn until(
        &self,
        cell: usize,
        word: &str,
        bounds: (i32, Option<i32>),
        p: &[Worth],
        q: &[Worth],
    ) -> Worth {
        let is_gap = |cell: usize| self.cells[cell].half_ticks % 2 == 1;
        let Some(cells) = self.within(cell, word, bounds) else {
            let is_on_the_way = |&other: &usize| {
                self.cells[other].half_ticks - self.cells[cell].half_ticks
                    < 2 * bounds.0 + i32::from(is_gap(cell) && bounds.0 > 0)
            };
            return all((cell..self.cells.len()).filter(is_on_the_way).map(|other| p[other]))
                .and(UNKNOWN);
        };
        let away: Vec<usize> =
            if word == "until" { (cell..p.len()).collect() } else { (0..=cell).rev().collect() };
        let mut on_the_way = Worth::of(true);
        let mut best = Worth::of(false);
        for other in away {
            // `until` must pass some of a gap to reach it. `since` must only if its window ends there.
            let is_entered =
                is_gap(other) && other != cell && (word == "until" || Some(&other) == cells.last());
            if cells.binary_search(&other).is_ok() {
                best = best.or(on_the_way.and(if is_entered {
                    q[other].and(p[other])
                } else {
                    q[other]
                }));
            }
            on_the_way = on_the_way.and(p[other]);
        }
        best
    }

    fn edge(&self, cell: usize, now: &[Worth], before: &[Worth]) -> Worth {
        let time = self.cells[cell].half_ticks;
        if time % 2 == 1 {
            return now[cell].and(before[cell]);
        }
        let since_the_gap = (0..=cell).filter(|&other| self.cells[other].half_ticks >= time - 1);
        let edge = now[cell].and(any(since_the_gap.map(|other| before[other])));
        let is_end = time == 2 * self.rows[self.rows.len() - 1].tick;
        let is_last_row = self.cells[cell + 1].half_ticks > time;
        if is_last_row && !is_end { edge.or(now[cell + 1].and(before[cell])) } else { edge }
    }
}

/// How many ticks a formula looks ahead. `None` if it runs to the end of the trace.
fn reach(formula: &Formula) -> Option<i32> {
    match formula {
        Formula::Compare { .. } | Formula::Action(_) => Some(0),
        Formula::Not(body) | Formula::Edge(_, body) => reach(body),
        Formula::Logic(_, p, q) | Formula::Until("since", _, p, q) => {
            Some(reach(p)?.max(reach(q)?))
        }
        Formula::Window("once" | "historically", (from, _), body) => {
            Some((reach(body)? - from).max(0))
        }
        Formula::Window(_, (_, to), body) => Some(reach(body)? + (*to)?),
        Formula::Until(_, (_, to), p, q) => Some(reach(p)?.max(reach(q)?) + (*to)?),
    }
}

fn compare(x: f64, relation: &str, c: f64) -> Worth {
    let (holds, robustness) = match relation {
        "<" => (x < c, c - x),
        "<=" => (x <= c, c - x),
        ">" => (x > c, x - c),
        ">=" => (x >= c, x - c),
        "==" => (x == c, -(x - c).abs()),
        _ => (x != c, (x - c).abs()),
    };
    Worth { holds: [holds; 2], robustness: [robustness; 2] }
}
