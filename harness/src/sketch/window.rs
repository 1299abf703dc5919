//! From shapes in a plane to the paths of one view.

use std::collections::BTreeMap;
use std::fmt::Write;

use gfem::Point;

use super::polygon::clip;
use crate::record::View;

/// With more elements than this in view, the mesh lines are left out.
const MOST_ELEMENTS: usize = 2500;

/// What a view shows. Each shape is a segment, or a polygon with its corners in order.
#[derive(Default)]
pub(super) struct Drawing {
    pub elements: Vec<Vec<Point>>,
    /// Of cut elements, on side 0 and on side 1.
    pub pieces: [Vec<Vec<Point>>; 2],
    pub interface: Vec<Vec<Point>>,
    pub surface: Vec<Vec<Point>>,
    pub graph: Vec<Vec<Point>>,
    /// The first set is drawn as dots, and the others as rings.
    pub nodes: Vec<Vec<Point>>,
    pub tip: Option<Point>,
}

/// The square of the domain that fills a view.
pub(super) struct Window {
    pub center: Point,
    pub side: f64,
}

impl Window {
    fn project(&self, point: Point) -> Point {
        [
            500.0 + 1000.0 * (point[0] - self.center[0]) / self.side,
            500.0 - 1000.0 * (point[1] - self.center[1]) / self.side,
        ]
    }

    /// What is visible of a polygon or a segment.
    fn clipped(&self, corners: &[Point]) -> Vec<Point> {
        let polygon = corners.iter().map(|&corner| self.project(corner)).collect();
        clip(clip(polygon, 0, [0.0, 1000.0]), 1, [0.0, 1000.0])
    }

    pub fn path<P: AsRef<[Point]>>(&self, shapes: impl IntoIterator<Item = P>) -> String {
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

    /// The window that holds `points` with a margin.
    pub fn around(points: &[Point], margin: f64) -> Self {
        let ends = |c: usize| {
            [f64::min, f64::max].map(|pick| points.iter().map(|p| p[c]).fold(f64::NAN, pick))
        };
        let [[left, right], [bottom, top]] = [0, 1].map(ends);
        let center = [(left + right) / 2.0, (bottom + top) / 2.0];
        Self { center, side: (1.0 + margin) * (right - left).max(top - bottom) }
    }

    /// A circle round each visible point; `radius` is in the view's units.
    pub fn rings(&self, points: &[Point], radius: f64) -> String {
        let visible = points.iter().flat_map(|&point| self.clipped(&[point]));
        let ring =
            |[x, y]: Point| format!("M{:.0} {y:.0}a{radius} {radius} 0 1 0 0 -.1", x - radius);
        visible.map(ring).collect()
    }

    pub fn view(&self, drawing: &Drawing, caption: String) -> View {
        let is_visible = |corners: &&Vec<Point>| !self.clipped(corners).is_empty();
        let visible: Vec<_> = drawing.elements.iter().filter(is_visible).collect();
        let drawn = visible.iter().filter(|_| visible.len() <= MOST_ELEMENTS);
        let edges = drawn.flat_map(|corners| {
            corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
        });
        let least_radius = if visible.len() > 600 { 6.0 } else { 15.0 };
        let rings = drawing.nodes.iter().skip(1).zip([0.0, 6.0, 12.0]);
        let tip = drawing.tip.iter().flat_map(|&tip| self.clipped(&[tip]));
        View {
            caption,
            edges: self.path(joined(edges)),
            pieces: drawing.pieces.each_ref().map(|pieces| self.path(pieces)),
            interface: self.path(&drawing.interface),
            surface: self.path(&drawing.surface),
            graph: self.path(&drawing.graph),
            enriched_nodes: self.path(drawing.nodes.iter().take(1).flatten().map(|&node| [node])),
            rings: rings.map(|(nodes, more)| self.rings(nodes, least_radius + more)).collect(),
            tip: tip
                .map(|[x, y]| format!("M{:.0} {:.0}l28 28m0 -28l-28 28", x - 14.0, y - 14.0))
                .collect(),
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
