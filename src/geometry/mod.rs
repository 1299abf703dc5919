//! Points, fields and the interface Γ. Knows nothing of meshes.

mod field;
mod interface;
mod real;
pub(crate) mod roots;

use nalgebra::Vector3;

pub use field::{Field, Jet, Jets, Place, Places};
pub use interface::Interface;
pub(crate) use interface::{Figure, along, tangent};
pub(crate) use real::{Real, Text};

/// A point or vector `[x, y, z]`. The coordinates beyond the dimension are 0.
pub type Vector = [f64; 3];

/// A side of Γ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    /// Side 0, where φ < 0.
    #[default]
    Negative,
    /// Side 1, where φ > 0.
    Positive,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Negative, Self::Positive];

    /// 0 or 1, as in `coefficient: [a0, a1]`.
    pub fn index(self) -> usize {
        self as usize
    }

    pub(crate) fn of(phi: f64) -> Self {
        if phi < 0.0 { Self::Negative } else { Self::Positive }
    }

    pub(crate) fn sign(self) -> f64 {
        if self == Self::Negative { -1.0 } else { 1.0 }
    }

    pub(crate) fn other(self) -> Self {
        Self::of(-self.sign())
    }
}

/// Σ weights[k] points[k].
#[inline]
pub(crate) fn weighted_sum(weights: &[f64], points: &[Vector3<f64>]) -> Vector3<f64> {
    weights.iter().zip(points).map(|(&weight, point)| weight * point).sum()
}

pub(crate) const AXES: [Vector3<f64>; 3] =
    [Vector3::new(1.0, 0.0, 0.0), Vector3::new(0.0, 1.0, 0.0), Vector3::new(0.0, 0.0, 1.0)];

/// The gradients of the coordinates along the first `dimension` of `edges`, and the determinant.
#[inline]
pub(crate) fn dual_basis(edges: [Vector3<f64>; 3], dimension: usize) -> ([Vector3<f64>; 3], f64) {
    let [a, b, c] = [0, 1, 2].map(|k| if k < dimension { edges[k] } else { AXES[k] });
    let normals = [b.cross(&c), c.cross(&a), a.cross(&b)];
    let determinant = a.dot(&normals[0]);
    let inverse = 1.0 / determinant;
    let dual = |k: usize| if k < dimension { inverse * normals[k] } else { Vector3::zeros() };
    ([0, 1, 2].map(dual), determinant)
}

/// The distance from `point` to the simplex of one, two or three `corners`.
pub(crate) fn distance_to_simplex(point: Vector3<f64>, corners: &[Vector3<f64>]) -> f64 {
    let to_segment = |a: Vector3<f64>, b: Vector3<f64>| {
        let square = (b - a).norm_squared();
        let t = if square > 0.0 { (point - a).dot(&(b - a)) / square } else { 0.0 };
        let nearest = a + t.clamp(0.0, 1.0) * (b - a);
        (point - nearest).norm()
    };
    let &[a, b, c] = corners else { return to_segment(corners[0], corners[corners.len() - 1]) };
    let normal = (b - a).cross(&(c - a));
    let edges = [(a, b), (b, c), (c, a)];
    if edges.iter().all(|&(p, q)| (q - p).cross(&(point - p)).dot(&normal) > 0.0) {
        return (point - a).dot(&normal).abs() / normal.norm();
    }
    edges.into_iter().map(|(p, q)| to_segment(p, q)).fold(f64::INFINITY, f64::min)
}

/// A point as it appears in messages.
pub(crate) fn show(point: impl Into<Vector>) -> String {
    let [x, y, z] = point.into();
    if z == 0.0 { format!("({x:.4}, {y:.4})") } else { format!("({x:.4}, {y:.4}, {z:.4})") }
}
