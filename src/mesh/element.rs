//! The geometry of one element.

use crate::geometry::{Point, cross, scaled, sub};

/// A triangle, or a segment whose third hat function is identically 0.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub index: usize,
    pub nodes: [usize; 3],
    pub vertices: [Point; 3],
    pub hat_gradients: [Point; 3],
    /// Length or area.
    pub measure: f64,
    pub dimension: usize,
}

impl Element {
    #[inline]
    pub fn new(index: usize, nodes: [usize; 3], vertices: [Point; 3], dimension: usize) -> Self {
        let [a, b, c] = vertices;
        let (hat_gradients, measure) = if dimension == 1 {
            let length = b[0] - a[0];
            ([[-1.0 / length, 0.0], [1.0 / length, 0.0], [0.0; 2]], length)
        } else {
            let twice_area = cross(sub(b, a), sub(c, a));
            let gradient =
                |p: Point, q: Point| scaled([p[1] - q[1], q[0] - p[0]], 1.0 / twice_area);
            ([gradient(b, c), gradient(c, a), gradient(a, b)], twice_area.abs() / 2.0)
        };
        Self { index, nodes, vertices, hat_gradients, measure, dimension }
    }
}
