//! Curved pieces in 2-D.
//!
//! The edge (a, b) on Γ becomes the curve γ(s) = chord(s) + δ(s)·d, with δ a polynomial that vanishes
//! at both ends, and the piece becomes the cone from its third corner over that curve. Functions of
//! the piece extend beyond it, so a point simply gets barycentric coordinates that may be negative.

use nalgebra::Vector3;

use crate::basis::MAX_DEGREE;

use crate::quadrature::Barycentric;

/// The edge on Γ joins corners 0 and 1. Corner 2 is the one at which the rules collapse.
#[derive(Clone, Copy)]
pub(crate) struct Bend {
    /// δ(s) = s(1 − s)·Σ c_k s^k.
    pub(super) coefficients: [f64; MAX_DEGREE],
    /// d, in the chart.
    pub direction: Vector3<f64>,
    /// ∇μ·d.
    pub shift: Barycentric,
}

/// δ and δ′.
pub(super) fn offset(coefficients: &[f64; MAX_DEGREE], s: f64) -> [f64; 2] {
    let [value, slope] =
        coefficients.iter().rfold([0.0; 2], |[value, slope], c| [value * s + c, slope * s + value]);
    [s * (1.0 - s) * value, (1.0 - 2.0 * s) * value + s * (1.0 - s) * slope]
}

impl Bend {
    /// By which multiple of d the point `mu` is moved, and by what factor areas grow there.
    pub fn apply(&self, mu: Barycentric) -> (f64, f64) {
        let (reach, m) = (mu[0] + mu[1], self.shift);
        let s = if reach > 0.0 { mu[1] / reach } else { 0.0 };
        let [delta, slope] = offset(&self.coefficients, s);
        (reach * delta, 1.0 - delta * m[2] + slope * ((1.0 - s) * m[1] - s * m[0]))
    }

    /// The curve's weighted normal at `mu`, from the chord's. d is the chord turned left.
    pub fn normal(&self, mu: Barycentric, straight: Vector3<f64>) -> Vector3<f64> {
        let [_, slope] = offset(&self.coefficients, mu[1]);
        straight + slope * Vector3::new(-straight.y, straight.x, 0.0)
    }
}
