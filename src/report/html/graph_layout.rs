//! Places the boxes and the labelled arrows of a connected graph, with `dagre`. Lengths are in pixels.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use crate::report::polyline::range;

/// The time that `dagre` takes grows quickly with the arrows, and so does the tangle.
const MOST_NODES: usize = 24;
const MOST_EDGES: usize = 48;
/// A graph runs from left to right if it then fits the page, and otherwise from the top down.
const PAGE_WIDTH: f64 = 1150.0;
/// The room between two boxes side by side, between two arrows, and along an arrow beside its label.
const NODE_GAP: f64 = 30.0;
const EDGE_GAP: f64 = 14.0;
const RANK_GAP: f64 = 72.0;
/// Room for the strokes at the border.
const MARGIN: f64 = 4.0;
/// The middles of one rank are this near to each other, for rounding.
const SAME_RANK: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    pub x: f64,
    pub y: f64,
}

/// An arrow between two different nodes. No two edges have the same ends in the same order.
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Size,
}

#[derive(Debug, PartialEq)]
pub struct Route {
    /// From the border of one box to that of the other. There are at least two.
    pub points: Vec<Position>,
    pub label: Position,
}

/// The centre of each node and the route of each edge, in the order in which they were given.
pub struct Layout {
    pub size: Size,
    pub nodes: Vec<Position>,
    pub routes: Vec<Route>,
}

/// A layout in which no two boxes or labels overlap. `None` for a graph that is too large to draw.
pub fn lay_out(nodes: &[Size], edges: &[Edge]) -> Option<Layout> {
    if nodes.len() > MOST_NODES || edges.len() > MOST_EDGES {
        return None;
    }
    let across = lay_out_towards(RankDir::LR, nodes, edges)?;
    if across.size.width <= PAGE_WIDTH {
        return Some(across);
    }
    lay_out_towards(RankDir::TB, nodes, edges)
}

fn lay_out_towards(rankdir: RankDir, nodes: &[Size], edges: &[Edge]) -> Option<Layout> {
    // To break a cycle `dagre` turns an edge round, beside any that already runs that way.
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for (node, &Size { width, height }) in nodes.iter().enumerate() {
        graph.set_node(node.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for &Edge { from, to, label: Size { width, height } } in edges {
        let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(from.to_string(), to.to_string(), Some(label), None);
    }
    let options = LayoutOptions {
        rankdir,
        nodesep: NODE_GAP,
        edgesep: EDGE_GAP,
        ranksep: RANK_GAP,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    let centres = (0..nodes.len()).map(|node| {
        let node = graph.node(&node.to_string())?;
        Some(Position { x: node.x?, y: node.y? })
    });
    let routes = edges.iter().map(|edge| {
        let edge = graph.edge(&edge.from.to_string(), &edge.to.to_string(), None)?;
        let points = edge.points.iter().map(|point| Position { x: point.x, y: point.y });
        let label = Position { x: edge.x?, y: edge.y? };
        (edge.points.len() >= 2).then(|| Route { points: points.collect(), label })
    });
    let centres: Vec<Position> = centres.collect::<Option<_>>()?;
    let mut routes: Vec<Route> = routes.collect::<Option<_>>()?;
    let labels = routes.iter().zip(edges).map(|(route, edge)| (route.label, edge.label));
    let boxes: Vec<_> = centres.iter().copied().zip(nodes.iter().copied()).chain(labels).collect();
    for route in &mut routes {
        route.points = straight_through_ranks(&route.points, &boxes, rankdir);
    }
    Some(framed(&boxes, centres, routes))
}

/// `dagre` gives a route one point in the middle of each rank, and the lines between those cut through
/// the labels beside it. This gives it a point at each side of the rank instead.
fn straight_through_ranks(
    points: &[Position],
    boxes: &[(Position, Size)],
    rankdir: RankDir,
) -> Vec<Position> {
    let is_across = rankdir == RankDir::LR;
    let along = |point: Position| if is_across { point.x } else { point.y };
    let crossings = points.array_windows().flat_map(|&[previous, middle, _]| {
        let rank =
            boxes.iter().filter(|(centre, _)| (along(*centre) - along(middle)).abs() < SAME_RANK);
        let depths = rank.map(|(_, size)| if is_across { size.width } else { size.height });
        let half = (0.5 * depths.fold(0.0, f64::max)).copysign(along(middle) - along(previous));
        [-half, half].map(|shift| {
            if is_across {
                Position { x: middle.x + shift, ..middle }
            } else {
                Position { y: middle.y + shift, ..middle }
            }
        })
    });
    points.first().copied().into_iter().chain(crossings).chain(points.last().copied()).collect()
}

/// Moves a drawing so that all of it lies within its size. `dagre`'s own frame leaves out the arrows.
fn framed(boxes: &[(Position, Size)], mut nodes: Vec<Position>, mut routes: Vec<Route>) -> Layout {
    let corners = boxes.iter().flat_map(|&(Position { x, y }, Size { width, height })| {
        [-0.5, 0.5].map(|side| Position { x: x + side * width, y: y + side * height })
    });
    let points: Vec<Position> =
        corners.chain(routes.iter().flat_map(|route| route.points.iter().copied())).collect();
    let (left, right) = range(points.iter().map(|point| point.x));
    let (top, bottom) = range(points.iter().map(|point| point.y));
    let on_routes =
        routes.iter_mut().flat_map(|route| route.points.iter_mut().chain([&mut route.label]));
    for point in nodes.iter_mut().chain(on_routes) {
        point.x += MARGIN - left;
        point.y += MARGIN - top;
    }
    let size = Size { width: right - left + 2.0 * MARGIN, height: bottom - top + 2.0 * MARGIN };
    Layout { size, nodes, routes }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// A connected graph with cycles, and boxes and labels of all sizes.
    fn random_graph(count: usize, most_edges: usize, seed: u64) -> (Vec<Size>, Vec<Edge>) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut ends = BTreeSet::new();
        for node in 1..count {
            let other = rng.random_range(0..node);
            ends.insert(if rng.random() { (node, other) } else { (other, node) });
        }
        for _ in ends.len()..most_edges {
            ends.insert((rng.random_range(0..count), rng.random_range(0..count)));
        }
        ends.retain(|(from, to)| from != to);
        let mut size =
            || Size { width: rng.random_range(20.0..250.0), height: rng.random_range(15.0..120.0) };
        let nodes = (0..count).map(|_| size()).collect();
        (nodes, ends.into_iter().map(|(from, to)| Edge { from, to, label: size() }).collect())
    }

    /// How far apart two boxes are. It is negative if they overlap.
    fn gap((a, a_size): (Position, Size), (b, b_size): (Position, Size)) -> f64 {
        let across = (a.x - b.x).abs() - 0.5 * (a_size.width + b_size.width);
        across.max((a.y - b.y).abs() - 0.5 * (a_size.height + b_size.height))
    }

    #[test]
    fn boxes_and_labels_keep_apart_and_arrows_join_their_boxes() {
        let small = (0..60).map(|seed| (1 + seed % 8, seed % 17));
        for (seed, (count, most_edges)) in
            (0..).zip(small.chain([(MOST_NODES, MOST_EDGES), (7, 48)]))
        {
            let (nodes, edges) = random_graph(count, most_edges, seed);
            let layout = lay_out(&nodes, &edges).unwrap();
            let labels =
                layout.routes.iter().zip(&edges).map(|(route, edge)| (route.label, edge.label));
            let boxes: Vec<_> = layout.nodes.iter().copied().zip(nodes).chain(labels).collect();
            for (index, &(centre, size)) in boxes.iter().enumerate() {
                assert!(
                    boxes[..index].iter().all(|&other| gap(other, (centre, size)) > 0.0),
                    "{seed}"
                );
                assert!(0.5 * size.width < centre.x.min(layout.size.width - centre.x), "{seed}");
                assert!(0.5 * size.height < centre.y.min(layout.size.height - centre.y), "{seed}");
            }
            let dot = Size { width: 0.0, height: 0.0 };
            for (Route { points, .. }, edge) in layout.routes.iter().zip(&edges) {
                assert!(gap(boxes[edge.from], (points[0], dot)).abs() < 1e-6, "{seed}");
                assert!(
                    gap(boxes[edge.to], (points[points.len() - 1], dot)).abs() < 1e-6,
                    "{seed}"
                );
            }
        }
    }

    #[test]
    fn a_graph_has_the_same_layout_every_time_and_a_large_one_has_none() {
        let (nodes, edges) = random_graph(9, 20, 1);
        let routes = || lay_out(&nodes, &edges).unwrap().routes;
        assert_eq!(routes(), routes());
        let (nodes, edges) = random_graph(MOST_NODES + 1, 0, 1);
        assert!(lay_out(&nodes, &edges).is_none());
    }
}
