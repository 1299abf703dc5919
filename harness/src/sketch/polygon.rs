//! Convex polygons: as sections of elements, and clipped.

use gfem::general::Vector;
use gfem::{Point, Shape};
use nalgebra::SVector;

/// A convex polygon on the page. Each corner is x, y and the value of a linear function there.
pub(super) type Patch = Vec<[f64; 3]>;

/// The plane on which coordinate `axis` is `level`. Without a level it is the domain in 2-D.
pub(super) struct Plane {
    pub axis: usize,
    pub level: Option<f64>,
}

impl Plane {
    /// Where `point` appears on the page.
    pub fn flat(&self, point: &Vector) -> Point {
        [[1, 2], [0, 2], [0, 1]][self.axis].map(|c| point[c])
    }

    /// What it shows of the element of `shape` that has these corners, and these values if any.
    pub fn section(&self, shape: Shape, corners: &[Vector], values: &[f64]) -> Patch {
        let on_page = |corner: usize| {
            let [x, y] = self.flat(&corners[corner]);
            [x, y, values.get(corner).copied().unwrap_or(0.0)]
        };
        let Some(level) = self.level else {
            return anticlockwise((0..shape.vertex_count()).map(on_page).collect());
        };
        let height = |corner: usize| corners[corner][self.axis] - level;
        let is_crossed = |[a, b]: [usize; 2]| (height(a) < 0.0) != (height(b) < 0.0);
        if !(1..shape.vertex_count()).any(|corner| is_crossed([0, corner])) {
            return Patch::new();
        }
        let crossed = shape.edges().into_iter().filter(|&edge| is_crossed(edge));
        anticlockwise(crossed.map(|edge| crossing(edge.map(on_page), edge.map(height))).collect())
    }
}

/// The polygon without its values.
pub(super) fn outline(patch: Patch) -> Vec<Point> {
    patch.into_iter().map(|[x, y, _]| [x, y]).collect()
}

/// Orders the corners of a convex polygon, so that overlapping ones leave no hole.
pub(super) fn anticlockwise<const N: usize>(mut corners: Vec<[f64; N]>) -> Vec<[f64; N]> {
    let center = [0, 1].map(|c| corners.iter().map(|p| p[c]).sum::<f64>() / corners.len() as f64);
    let bearing = |point: &[f64; N]| (point[1] - center[1]).atan2(point[0] - center[0]);
    corners.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
    corners
}

/// The part of a polygon or a segment on which coordinate `axis` lies between `low` and `high`, by
/// Sutherland and Hodgman's clipping.
pub(super) fn clip<const N: usize>(
    mut polygon: Vec<[f64; N]>,
    axis: usize,
    [low, high]: [f64; 2],
) -> Vec<[f64; N]> {
    for (limit, sign) in [(low, 1.0), (high, -1.0)] {
        let depth = |point: [f64; N]| sign * (point[axis] - limit);
        let mut kept = Vec::new();
        for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            kept.extend((depth(a) >= 0.0).then_some(a));
            if (depth(a) >= 0.0) != (depth(b) >= 0.0) {
                kept.push(crossing([a, b], [depth(a), depth(b)]));
            }
        }
        polygon = kept;
    }
    polygon
}

/// The zero of the linear function that has these `heights` at the `ends` of a segment.
fn crossing<const N: usize>(ends: [[f64; N]; 2], heights: [f64; 2]) -> [f64; N] {
    // From the nearer end: in a close-up the other is 1e15 units away.
    let (near, far) = if heights[0].abs() < heights[1].abs() { (0, 1) } else { (1, 0) };
    let (a, b) = (SVector::from(ends[near]), SVector::from(ends[far]));
    let t = heights[near] / (heights[near] - heights[far]);
    (a + t * (b - a)).into()
}
