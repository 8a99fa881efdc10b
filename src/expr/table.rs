//! Look-up tables: linear between breakpoints, and held or extrapolated outside them.

use serde::Deserialize;

use super::graph::{Graph, Id};
use super::op::{Op, Switch};
use crate::error::Problem;
use crate::words::{count, exact};

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TableFile {
    x: Vec<f64>,
    y: Option<Vec<f64>>,
    /// For each `x`: a number or, with `y`, a row that has a number for each `y`.
    values: Vec<Cells>,
    /// Whether it goes on linearly past its ends. If not, it keeps its end values.
    #[serde(default)]
    extrapolate: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a number or a list of numbers")]
enum Cells {
    One(f64),
    Row(Vec<f64>),
}

/// A checked table. Its numbers are those of the graph's arrays that hold its data.
#[derive(Debug)]
pub struct Table {
    axes: Vec<Axis>,
    values: u32,
}

/// One dimension of a table. A cell is the range between two neighbouring breakpoints, or beyond
/// the first or last. Each array but `breakpoints` has an entry for each cell.
#[derive(Debug)]
struct Axis {
    breakpoints: u32,
    /// The breakpoint at the cell's lower end.
    starts: u32,
    /// 0 where the end values are held.
    inverse_widths: u32,
    /// Where in the values the cell's two ends are.
    offsets: [u32; 2],
}

impl TableFile {
    /// Checks the table, and stores its data in `graph`.
    pub fn build(&self, graph: &mut Graph) -> Result<Table, Problem> {
        let columns = self.y.as_ref().map(Vec::len);
        let mut axes =
            vec![self.axis(graph, &self.x, columns.unwrap_or(1)).map_err(|p| p.under(&["x"]))?];
        if let Some(y) = &self.y {
            axes.push(self.axis(graph, y, 1).map_err(|p| p.under(&["y"]))?);
        }
        Ok(Table { axes, values: graph.array(self.flat_values()?) })
    }

    /// The values row by row, if their shape fits the axes.
    fn flat_values(&self) -> Result<Vec<f64>, Problem> {
        let columns = self.y.as_ref().map(Vec::len);
        if self.values.len() != self.x.len() {
            let cause = format!(
                "expected {}, one for each `x`, found {}",
                count(self.x.len(), "item"),
                self.values.len()
            );
            return Err(Problem::at(&["values"], cause));
        }
        let mut values = Vec::new();
        for (index, cells) in self.values.iter().enumerate() {
            let wrong = |cause: String| Err(Problem::at(&["values", &index.to_string()], cause));
            match (cells, columns) {
                (Cells::One(value), None) => values.push(*value),
                (Cells::Row(row), Some(columns)) if row.len() == columns => values.extend(row),
                (_, Some(columns)) => {
                    return wrong(format!(
                        "expected a list of {}, one for each `y`",
                        count(columns, "number")
                    ));
                }
                (_, None) => {
                    return wrong("expected a number; a table of two dimensions needs `y`".into());
                }
            }
        }
        Ok(values)
    }

    /// `stride` is how far apart in the values two neighbouring breakpoints are.
    fn axis(&self, graph: &mut Graph, points: &[f64], stride: usize) -> Result<Axis, Problem> {
        if points.is_empty() {
            return Err(Problem::new("a table needs at least one breakpoint"));
        } else if let Some(pair) = points.windows(2).find(|pair| pair[0] >= pair[1]) {
            return Err(Problem::new(format!(
                "breakpoints must increase, but {} follows {}",
                exact(pair[1]),
                exact(pair[0])
            )));
        }
        // An outer cell that extrapolates lies on the line of its neighbour.
        let last = points.len() - 1;
        let (first_cell, last_cell) =
            if self.extrapolate && last > 0 { (1, last) } else { (0, last + 1) };
        // `entry` is given the indices of the breakpoints at the two ends of a cell.
        let mut for_each_cell = |entry: &dyn Fn(usize, usize) -> f64| {
            graph.array(
                (0..=points.len())
                    .map(|cell| cell.clamp(first_cell, last_cell))
                    .map(|cell| entry(cell.saturating_sub(1), cell.min(last)))
                    .collect(),
            )
        };
        Ok(Axis {
            starts: for_each_cell(&|low, _| points[low]),
            inverse_widths: for_each_cell(&|low, high| {
                if low == high { 0.0 } else { 1.0 / (points[high] - points[low]) }
            }),
            offsets: [
                for_each_cell(&|low, _| (low * stride) as f64),
                for_each_cell(&|_, high| (high * stride) as f64),
            ],
            breakpoints: graph.array(points.to_vec()),
        })
    }
}

impl Table {
    pub fn dimensions(&self) -> usize {
        self.axes.len()
    }

    /// The node of the table's value at `args`, which has one node for each dimension.
    pub fn look_up(&self, graph: &mut Graph, args: &[Id]) -> Id {
        let start = graph.constant(0.0);
        self.interpolate(graph, args, 0, start)
    }

    /// Interpolates along `dimension` and all later ones, in the part of the values that starts at
    /// `offset`.
    fn interpolate(&self, graph: &mut Graph, args: &[Id], dimension: usize, offset: Id) -> Id {
        let Some(axis) = self.axes.get(dimension) else {
            return graph.apply(Op::Fetch(self.values), &[offset]);
        };
        let cell = graph.apply(Op::Switch(Switch::Cell(axis.breakpoints)), &[args[dimension]]);
        let [low, high] = axis.offsets.map(|offsets| {
            let further = graph.apply(Op::Fetch(offsets), &[cell]);
            let offset = graph.apply(Op::Add, &[offset, further]);
            self.interpolate(graph, args, dimension + 1, offset)
        });
        let [start, inverse_width] =
            [axis.starts, axis.inverse_widths].map(|array| graph.apply(Op::Fetch(array), &[cell]));
        let along = graph.apply(Op::Sub, &[args[dimension], start]);
        let fraction = graph.apply(Op::Mul, &[along, inverse_width]);
        let rise = graph.apply(Op::Sub, &[high, low]);
        let risen = graph.apply(Op::Mul, &[fraction, rise]);
        graph.apply(Op::Add, &[low, risen])
    }
}
