//! Fitting the curve of two bent pieces to Γ.

use std::f64::consts::PI;

use nalgebra::Vector3;

use super::bend::{Bend, offset};
use super::piece::{Piece, interface_facets};
use crate::basis::MAX_DEGREE;
use crate::geometry::{Interface, roots};
use crate::mesh::Element;

/// A chord that is shorter than this share of its element leaves Γ by its square, 1e-12.
const STRAIGHT_CHORD: f64 = 1e-6;
/// Γ is sought from this far from the chord up to that far, in lengths of the chord.
const SEARCH: [f64; 2] = [1.0 / 64.0, 1.1];
/// The curve is held against its element at the ends of so many equal steps.
const CHECKS: u32 = 32;

/// The chord from `start` to `start + along`, in the element's chart.
struct Chord {
    start: Vector3<f64>,
    along: Vector3<f64>,
    /// `along`, turned left.
    across: Vector3<f64>,
}

/// Bends the two `pieces` of `whole` that meet on Γ, so that they follow it at `points` inner points.
/// Where Γ leaves `whole`, the curve is flattened until it stays inside.
pub(super) fn follow(
    interface: &Interface,
    element: &Element,
    whole: &Piece,
    pieces: &mut [Piece],
    points: usize,
) {
    let Some(facets) = interface_facets(pieces).next() else { return };
    let end = |k: usize| facets[0].piece.corners()[facets[0].slots()[k]].in_chart(element);
    let start = end(0);
    let along = end(1) - start;
    if along.norm() < STRAIGHT_CHORD * whole.measure.sqrt() {
        return;
    }
    let chord = Chord { start, along, across: Vector3::new(-along.y, along.x, 0.0) };
    let Some(coefficients) = chord.fit(interface, element, points) else { return };
    let share = chord.share_inside(element, whole, &coefficients);
    let coefficients = coefficients.map(|coefficient| share * coefficient);

    let index_of = |piece: &Piece| pieces.iter().position(|other| std::ptr::eq(other, piece));
    let targets = facets.map(|facet| (index_of(facet.piece), facet.slots(), facet.opposite));
    for (index, [a, b, _], apex) in targets {
        let piece = &mut pieces[index.unwrap_or(0)];
        piece.all_corners = [a, b, apex, 3].map(|k| piece.all_corners[k]);
        piece.gradients = [a, b, apex, 3].map(|k| piece.gradients[k]);
        let shift = piece.gradients.map(|gradient| chord.across.dot(&gradient));
        piece.bend = Some(Bend { coefficients, direction: chord.across, shift });
    }
}

impl Chord {
    /// The coefficients of the offset δ that meets Γ above `points` Chebyshev points of the chord.
    fn fit(
        &self,
        interface: &Interface,
        element: &Element,
        points: usize,
    ) -> Option<[f64; MAX_DEGREE]> {
        let mut nodes = [0.0; MAX_DEGREE];
        for (k, node) in nodes[..points].iter_mut().enumerate() {
            *node = 0.5 - 0.5 * (PI * (k + 1) as f64 / (points + 1) as f64).cos();
        }
        let mut coefficients = [0.0; MAX_DEGREE];
        for &s in &nodes[..points] {
            let foot = self.start + s * self.along;
            let phi =
                |delta: f64| interface.phi_at(element.in_space(foot + delta * self.across).into());
            let delta = roots::nearest(phi, phi(0.0), SEARCH[0], SEARCH[1])?;
            // Lagrange's polynomial of this node, a factor at a time.
            let mut term = [0.0; MAX_DEGREE];
            term[0] = delta / (s * (1.0 - s));
            for &other in nodes[..points].iter().filter(|&&other| other != s) {
                let lower = |j: usize| if j > 0 { term[j - 1] } else { 0.0 };
                term = std::array::from_fn(|j| (lower(j) - other * term[j]) / (s - other));
            }
            coefficients = std::array::from_fn(|j| coefficients[j] + term[j]);
        }
        Some(coefficients)
    }

    /// The largest share of the offset with which the curve stays in `whole`.
    fn share_inside(
        &self,
        element: &Element,
        whole: &Piece,
        coefficients: &[f64; MAX_DEGREE],
    ) -> f64 {
        // The barycentric coordinates of `whole` are affine, along the chord and across it.
        let at_start = whole.locate(element, self.start);
        let slopes = |direction: Vector3<f64>| whole.gradients.map(|g| direction.dot(&g));
        let (along, across) = (slopes(self.along), slopes(self.across));
        let mut share: f64 = 1.0;
        for s in (1..CHECKS).map(|k| f64::from(k) / f64::from(CHECKS)) {
            let delta = offset(coefficients, s)[0];
            for k in 0..3 {
                let (on_chord, fall) = (at_start[k] + s * along[k], -delta * across[k]);
                if fall > on_chord.max(0.0) {
                    share = share.min(on_chord.max(0.0) / fall);
                }
            }
        }
        share
    }
}
