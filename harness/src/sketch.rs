//! A picture of how the interface lies on the mesh, small enough to keep in the record.

use std::collections::BTreeMap;
use std::fmt::Write;

use gfem::{Layout, Point};

use crate::case::Case;
use crate::record::{Sketch, View};
use crate::text::show;

/// Finer meshes get no picture.
const FINEST: f64 = 1.0 / 130.0;
/// With more elements than this in view, the mesh lines are left out.
const MOST_ELEMENTS: usize = 2500;
/// A node nearer to Γ than this many h gets a close-up.
const TINY: f64 = 0.03;

pub(crate) fn of(case: &Case) -> Option<Sketch> {
    if !case.is_internal() || case.h < FINEST {
        return None;
    }
    let numerics = case.numerics(gfem::Eigensolver::Auto).ok()?;
    let layout = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| gfem::layout(&numerics)))
        .ok()?
        .ok()?;
    let [low, high] = numerics.mesh.bounds();
    let whole = Window {
        center: [0, 1].map(|c| (low[c] + high[c]) / 2.0),
        side: 1.04 * (high[0] - low[0]).max(high[1] - low[1]),
    };
    let caption = format!("h = {}, {} enriched nodes", show(case.h), layout.enriched_nodes.len());
    let mut views = vec![View { caption, ..whole.view(&layout) }];
    if let Some((node, _)) = layout.nearest_node {
        let gap = |end: &Point| (end[0] - node[0]).hypot(end[1] - node[1]);
        let distance = layout.chords.iter().flatten().map(gap).fold(f64::INFINITY, f64::min);
        if distance < TINY * case.h && distance > 0.0 {
            let [x, y] = whole.project(node);
            views[0].focus = format!("M{:.0} {y:.0}a30 30 0 1 0 0 -.1", x - 30.0);
            let caption =
                format!("close-up: an edge is cut {}·h from this node", show(distance / case.h));
            views.push(View {
                caption,
                ..Window { center: node, side: 8.0 * distance }.view(&layout)
            });
        }
    }
    Some(Sketch { views })
}

/// The square of the domain that fills a view.
struct Window {
    center: Point,
    side: f64,
}

impl Window {
    fn project(&self, point: Point) -> Point {
        [
            500.0 + 1000.0 * (point[0] - self.center[0]) / self.side,
            500.0 - 1000.0 * (point[1] - self.center[1]) / self.side,
        ]
    }

    /// What is visible of a polygon or a segment, by Sutherland and Hodgman's clipping.
    fn clipped(&self, corners: &[Point]) -> Vec<Point> {
        let mut polygon: Vec<Point> = corners.iter().map(|&corner| self.project(corner)).collect();
        for (axis, limit, sign) in
            [(0, 0.0, 1.0), (0, 1000.0, -1.0), (1, 0.0, 1.0), (1, 1000.0, -1.0)]
        {
            let depth = |point: Point| sign * (point[axis] - limit);
            let mut kept = Vec::new();
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                kept.extend((depth(a) >= 0.0).then_some(a));
                if (depth(a) >= 0.0) != (depth(b) >= 0.0) {
                    // From the nearer end: in a close-up the other is 1e15 units away.
                    let (near, far) = if depth(a).abs() < depth(b).abs() { (a, b) } else { (b, a) };
                    let t = depth(near) / (depth(near) - depth(far));
                    kept.push([0, 1].map(|c| near[c] + t * (far[c] - near[c])));
                }
            }
            polygon = kept;
        }
        polygon
    }

    fn path<P: AsRef<[Point]>>(&self, shapes: impl IntoIterator<Item = P>) -> String {
        let mut path = String::new();
        for shape in shapes {
            let mut corners: Vec<[i32; 2]> =
                self.clipped(shape.as_ref()).iter().map(|p| p.map(|v| v.round() as i32)).collect();
            corners.dedup();
            for (k, [x, y]) in corners.iter().enumerate() {
                let _ = write!(path, "{}{x} {y}", if k == 0 { 'M' } else { ' ' });
            }
            // A round cap turns a closed path of one point into a dot.
            path += if corners.is_empty() || corners.len() == 2 { "" } else { "z" };
        }
        path
    }

    fn view(&self, layout: &Layout) -> View {
        let enriched_nodes = self.path(layout.enriched_nodes.iter().map(std::slice::from_ref));
        let cut_tiles = |side: usize| {
            layout.tiles.iter().filter(move |tile| tile.is_cut && tile.side.index() == side)
        };
        if layout.dimension == 2 {
            let visible: Vec<_> = layout
                .elements
                .iter()
                .filter(|corners| !self.clipped(*corners).is_empty())
                .collect();
            let edges = visible.iter().flat_map(|&&[a, b, c]| [[a, b], [b, c], [c, a]]);
            return View {
                edges: if visible.len() <= MOST_ELEMENTS {
                    self.path(joined(edges))
                } else {
                    String::new()
                },
                pieces: [0, 1].map(|side| self.path(cut_tiles(side).map(|tile| tile.corners))),
                interface: self.path(&layout.chords),
                enriched_nodes,
                ..View::default()
            };
        }
        let upright = |x: f64, half: f64| [[x, -half * self.side], [x, half * self.side]];
        let ticks = layout
            .elements
            .iter()
            .flat_map(|&[a, b, _]| [[a, b], upright(a[0], 0.02), upright(b[0], 0.02)]);
        let bar = |[a, b, _]: [Point; 3]| {
            [
                upright(a[0], 0.02)[0],
                upright(a[0], 0.02)[1],
                upright(b[0], 0.02)[1],
                upright(b[0], 0.02)[0],
            ]
        };
        let tallest = layout
            .tiles
            .iter()
            .flat_map(|tile| &tile.enrichment[..2])
            .fold(0.0, |most, w| w.abs().max(most));
        let graph = layout.tiles.iter().filter(|_| tallest > 0.0 && self.side > 1.0);
        View {
            edges: self.path(ticks),
            pieces: [0, 1].map(|side| self.path(cut_tiles(side).map(|tile| bar(tile.corners)))),
            interface: self.path(layout.chords.iter().map(|chord| upright(chord[0][0], 0.1))),
            graph: self.path(graph.map(|tile| {
                [0, 1].map(|k| [tile.corners[k][0], 0.35 * tile.enrichment[k] / tallest])
            })),
            enriched_nodes,
            ..View::default()
        }
    }
}

/// The segments, with those that continue one another joined: 800 edges of a grid become 65 lines.
fn joined(segments: impl Iterator<Item = [Point; 2]>) -> Vec<[Point; 2]> {
    let mut lines: BTreeMap<[i64; 2], Vec<[Point; 2]>> = BTreeMap::new();
    for [a, b] in segments {
        let [a, b] = if a < b { [a, b] } else { [b, a] };
        let (sin, cos) = (b[1] - a[1]).atan2(b[0] - a[0]).sin_cos();
        lines
            .entry([sin, cos * a[1] - sin * a[0]].map(|v| (v * 1e9).round() as i64))
            .or_default()
            .push([a, b]);
    }
    let mut all: Vec<[Point; 2]> = Vec::new();
    for mut line in lines.into_values() {
        line.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]).then(a[0][1].total_cmp(&b[0][1])));
        line.dedup();
        all.extend(
            line.chunk_by(|a, b| a[1] == b[0]).map(|run| [run[0][0], run[run.len() - 1][1]]),
        );
    }
    all
}
