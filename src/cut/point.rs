//! A point of a piece, with all that integrals need of its geometry.

use nalgebra::Vector3;

use super::piece::{Facet, Piece};
use crate::geometry::weighted_sum;
use crate::mesh::{Element, Local};
use crate::quadrature::Barycentric;

#[derive(Clone, Copy)]
pub(crate) struct QuadraturePoint {
    /// Its barycentric coordinates in the straight piece.
    pub mu: Barycentric,
    pub local: Local,
    pub position: Vector3<f64>,
    /// The measure in space that it stands for.
    pub weight: f64,
    /// In a warped element, the gradients in space of the chart's coordinates.
    duals: Option<[Vector3<f64>; 3]>,
}

impl QuadraturePoint {
    /// The point `mu` of a rule, which stands for `share` of the piece.
    #[inline]
    pub fn new(element: &Element, piece: &Piece, mu: Barycentric, share: f64) -> Self {
        let (moved, growth) = piece.bend.as_ref().map_or((0.0, 1.0), |bend| bend.apply(mu));
        Self::displaced(element, piece, mu, moved, share * growth * piece.measure)
    }

    /// The point that has the coordinates `mu` in the straight piece, with a weight in the chart.
    #[inline]
    pub fn unbent(element: &Element, piece: &Piece, mu: Barycentric, weight: f64) -> Self {
        Self::displaced(element, piece, mu, 0.0, weight)
    }

    /// That point, `moved` along the piece's bend. Its μ may be huge on a sliver, so nothing else is
    /// derived from those.
    #[inline(always)]
    fn displaced(
        element: &Element,
        piece: &Piece,
        mut mu: Barycentric,
        moved: f64,
        weight: f64,
    ) -> Self {
        let (mut local, mut position) = ([0.0; 6], Vector3::zeros());
        for (corner, &mu) in piece.corners().iter().zip(&mu) {
            local = std::array::from_fn(|k| local[k] + mu * corner.local[k]);
            position += mu * corner.point();
        }
        if let Some(bend) = piece.bend.as_ref().filter(|_| moved != 0.0) {
            local = std::array::from_fn(|k| {
                local[k] + moved * element.gradients[k].dot(&bend.direction)
            });
            mu = std::array::from_fn(|k| mu[k] + moved * bend.shift[k]);
            position += moved * bend.direction;
        }
        if !element.is_warped {
            return Self { mu, local, position, weight, duals: None };
        }
        let (duals, determinant) = element.warp(&local);
        Self {
            mu,
            local,
            position: element.position(&local),
            weight: weight * determinant.abs(),
            duals: Some(duals),
        }
    }

    /// The point `along` a facet, and the outward normal times the measure that it stands for.
    pub fn on_facet(
        element: &Element,
        facet: &Facet,
        (along, share): (Barycentric, f64),
    ) -> (Self, Vector3<f64>) {
        let mu = facet.mu(along);
        let moved = facet.piece.bend.as_ref().map_or(0.0, |bend| bend.apply(mu).0);
        let point = Self::displaced(element, facet.piece, mu, moved, share);
        (point, point.weight * point.in_space(facet.weighted_normal(mu)))
    }

    /// The gradient in space of a function with this gradient in the chart.
    #[inline]
    pub fn in_space(&self, gradient: Vector3<f64>) -> Vector3<f64> {
        self.duals.as_ref().map_or(gradient, |duals| weighted_sum(gradient.as_slice(), duals))
    }
}
