//! Points, fields and the interface Γ. Knows nothing of meshes.

mod field;
mod interface;
pub(crate) mod roots;

pub use field::{Derivatives, Field, Jet};
pub use interface::Interface;
pub(crate) use interface::Shape;

/// A point or vector `[x, y]`. In 1-D, y is 0.
pub type Point = [f64; 2];

/// A side of Γ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Side 0, where φ < 0.
    Negative,
    /// Side 1, where φ > 0.
    Positive,
}

impl Side {
    /// 0 or 1, as in `coefficient: [a0, a1]`.
    pub fn index(self) -> usize {
        self as usize
    }

    pub(crate) fn of(phi: f64) -> Self {
        if phi < 0.0 { Self::Negative } else { Self::Positive }
    }
}

pub(crate) fn sub(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub(crate) fn scaled(a: Point, factor: f64) -> Point {
    [a[0] * factor, a[1] * factor]
}

/// a + t d.
pub(crate) fn step(a: Point, t: f64, d: Point) -> Point {
    [a[0] + t * d[0], a[1] + t * d[1]]
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub(crate) fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// Σ weights[k] points[k].
pub(crate) fn combine(weights: [f64; 3], points: [Point; 3]) -> Point {
    [0, 1]
        .map(|c| weights[0] * points[0][c] + weights[1] * points[1][c] + weights[2] * points[2][c])
}

pub(crate) fn distance_to_segment(point: Point, [a, b]: [Point; 2]) -> f64 {
    let d = sub(b, a);
    let t = if dot(d, d) > 0.0 { dot(sub(point, a), d) / dot(d, d) } else { 0.0 };
    length(sub(point, step(a, t.clamp(0.0, 1.0), d)))
}

/// A point as it appears in messages.
pub(crate) fn show([x, y]: Point) -> String {
    format!("({x:.4}, {y:.4})")
}
