//! The shapes that Γ can take, each as a level set φ.

use std::sync::Arc;

use super::{Field, Point, dot, length, sub};
use crate::error::{Error, require, require_positive};

/// The interface Γ, the zero set of a level set φ.
#[derive(Clone, Debug)]
pub struct Interface {
    pub(crate) shape: Shape,
}

/// For all but `LevelSet`, φ is the signed distance to Γ and is convex.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Point(f64),
    Line { through: Point, normal: Point, offset: f64 },
    Circle { center: Point, radius: f64 },
    RoundedBox { center: Point, half_size: Point, corner_radius: f64 },
    LevelSet(Arc<dyn Field>),
}

impl Interface {
    /// The 1-D interface φ = x − `position`.
    pub fn point(position: f64) -> Result<Self, Error> {
        Self::checked(Shape::Point(position), &[position])
    }

    /// φ = n·(x − `through`) − `offset`, with n = (−sin `angle`, cos `angle`).
    pub fn line(through: Point, angle: f64, offset: f64) -> Result<Self, Error> {
        let shape = Shape::Line { through, normal: [-angle.sin(), angle.cos()], offset };
        Self::checked(shape, &[through[0], through[1], angle, offset])
    }

    /// A circle, with side 0 inside.
    pub fn circle(center: Point, radius: f64) -> Result<Self, Error> {
        require_positive("radius", radius)?;
        Self::checked(Shape::Circle { center, radius }, &[center[0], center[1], radius])
    }

    /// An axis-parallel box with rounded corners, with side 0 inside.
    pub fn rounded_box(center: Point, half_size: Point, corner_radius: f64) -> Result<Self, Error> {
        require_positive("corner_radius", corner_radius)?;
        require(half_size.iter().all(|&half| corner_radius <= half), || {
            format!("half_size {half_size:?} must be at least corner_radius {corner_radius}")
        })?;
        let shape = Shape::RoundedBox { center, half_size, corner_radius };
        Self::checked(shape, [center, half_size].as_flattened())
    }

    /// The zero set of `phi`, which need not be a distance.
    pub fn level_set(phi: Arc<dyn Field>) -> Self {
        Self { shape: Shape::LevelSet(phi) }
    }

    fn checked(shape: Shape, numbers: &[f64]) -> Result<Self, Error> {
        // Far beyond this, rounding in φ would swamp the mesh.
        require(numbers.iter().all(|number| number.abs() <= 1e9), || {
            format!("the numbers of an interface must be at most 1e9 in size, not {numbers:?}")
        })?;
        Ok(Self { shape })
    }

    /// φ at `point`.
    #[inline]
    pub fn phi(&self, point: Point) -> f64 {
        match self.shape {
            Shape::Point(position) => point[0] - position,
            Shape::Line { through, normal, offset } => dot(normal, sub(point, through)) - offset,
            Shape::Circle { center, radius } => length(sub(point, center)) - radius,
            Shape::RoundedBox { center, half_size, corner_radius } => {
                let q = [0, 1].map(|c| (point[c] - center[c]).abs() - half_size[c] + corner_radius);
                length(q.map(|v| v.max(0.0))) + q[0].max(q[1]).min(0.0) - corner_radius
            }
            Shape::LevelSet(ref phi) => phi.value(point),
        }
    }

    /// |∇φ|, which turns a value of φ into a distance. 0 where it is undefined.
    #[inline]
    pub(crate) fn steepness(&self, point: Point) -> f64 {
        let Shape::LevelSet(phi) = &self.shape else { return 1.0 };
        Some(length(phi.derivatives(point).gradient)).filter(|s| s.is_finite()).unwrap_or(0.0)
    }

    /// φ at a node of a mesh of size `h`, set to 0 when the node lies on Γ.
    ///
    /// This is the one place that decides whether a node lies on Γ.
    #[inline]
    pub(crate) fn phi_at_node(&self, point: Point, h: f64) -> f64 {
        let phi = self.phi(point);
        let tolerance = (1e-14 * h).max(4.0 * f64::EPSILON) * self.steepness(point);
        if phi.abs() <= tolerance { 0.0 } else { phi }
    }

    pub(crate) fn is_flat(&self) -> bool {
        matches!(self.shape, Shape::Point(_) | Shape::Line { .. })
    }

    pub(crate) fn is_distance(&self) -> bool {
        !matches!(self.shape, Shape::LevelSet(_))
    }

    /// A point inside a closed convex Γ.
    pub(crate) fn center(&self) -> Option<Point> {
        match self.shape {
            Shape::Circle { center, .. } | Shape::RoundedBox { center, .. } => Some(center),
            _ => None,
        }
    }
}
