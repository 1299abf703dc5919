//! The region between Γ and the facets that stand in for it.

use nalgebra::Vector3;

use super::piece::Piece;
use super::{Cut, Cutting, QuadraturePoint};
use crate::geometry::{Side, roots};
use crate::mesh::Element;
use crate::quadrature::{Barycentric, rule};

/// A lens has the measure of its facet times the square of its size, so over a facet this many h in
/// size it is rounding.
const SMALLEST_FACET: f64 = 1e-7;
/// Γ is sought from this share of a facet's size away from it, up to `REACH` times h.
const FIRST_STEP: f64 = 1.0 / 64.0;
const REACH: f64 = 4.0;
/// The sign of φ is looked at after each of so many equal steps along a ray.
const RAY_STEPS: u32 = 8;

/// A quadrature point of the region between Γ and the cut.
pub(crate) struct LensPoint {
    pub position: Vector3<f64>,
    pub weight: f64,
    /// The side of Γ it lies on; the cut gives it the other.
    pub side: Side,
}

/// Visits a quadrature for the region between Γ and the cut.
///
/// Where Γ is a graph over the facets, that region is a lens over each. Where it is not, as at a
/// crossing or along a thin strip, rays through the pieces find it, less accurately.
pub(crate) fn for_each_point(cut: &Cut, mut visit: impl FnMut(LensPoint)) {
    let is_affine = !cut.mesh.shape().is_box() || cut.mesh.regular().is_some();
    if cut.mesh.dimension() == 1 || cut.interface.is_flat() && is_affine {
        return;
    }
    let has_stray_cap =
        !cut.interface.is_distance() && cut.caps().iter().any(|cap| cap.stray.is_some());
    match if has_stray_cap { None } else { along_normals(cut) } {
        Some(points) => points.into_iter().for_each(visit),
        None => along_rays(cut, &mut visit),
    }
}

/// On the normals from each facet to Γ; None unless each of them meets Γ nearby.
fn along_normals(cut: &Cut) -> Option<Vec<LensPoint>> {
    let (h, dimension) = (cut.mesh.h(), cut.mesh.dimension());
    // Γ crosses a curve several times, and the distance has a kink at each.
    let degree = if cut.cutting == Cutting::Curved { 31 } else { [9, 4][dimension - 2] };
    let (mut points, mut is_graph) = (Vec::new(), true);
    cut.for_each_facet(|element, facet| {
        for &(along, share) in rule(dimension - 1, degree) {
            let (foot, normal) = QuadraturePoint::on_facet(element, facet, (along, share));
            let measure = normal.norm();
            let size = (measure / share).powf(1.0 / (dimension - 1) as f64);
            let phi = cut.interface.snapped_phi(foot.position, cut.tolerance);
            if size < SMALLEST_FACET * h || phi == 0.0 {
                continue;
            }
            let above = |s: f64| foot.position + s / measure * normal;
            let phi_above = |s: f64| cut.interface.phi_at(above(s).into());
            let Some(height) = roots::nearest(phi_above, phi, FIRST_STEP * size, REACH * h) else {
                is_graph = false;
                return;
            };
            points.extend(rule(1, 3).iter().map(|&([_, s, ..], inner)| LensPoint {
                position: above(s * height),
                weight: inner * measure * height.abs(),
                side: Side::of(phi),
            }));
        }
    });
    is_graph.then_some(points)
}

/// In each piece that Γ enters, on rays from one corner to the facet across from it.
fn along_rays(cut: &Cut, visit: &mut dyn FnMut(LensPoint)) {
    let mut elements: Vec<usize> =
        cut.near_elements().iter().copied().filter(|&index| cut.has_cap(index)).collect();
    elements.extend(&cut.touched);
    elements.sort_unstable();
    elements.dedup();
    let dimension = cut.mesh.dimension();
    for element in elements.into_iter().map(|index| cut.mesh.element(index)) {
        for piece in &cut.pieces(&element) {
            // From the corner furthest from Γ, the rays meet it at a wide angle.
            let depth = |&k: &usize| piece.corners()[k].phi.abs();
            let apex = (0..=dimension).max_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or(0);
            let Some(base) = piece.facets().nth(apex) else { continue };
            for &(along, share) in rule(dimension - 1, [31, 13][dimension - 2]) {
                let ray = Ray { element: &element, piece, apex, end: base.mu(along) };
                ray.for_each_stray_point(cut, share, visit);
            }
        }
    }
}

/// The segment from a corner of a piece to a point of the facet across from it.
struct Ray<'a> {
    element: &'a Element,
    piece: &'a Piece,
    apex: usize,
    end: Barycentric,
}

impl Ray<'_> {
    fn point(&self, t: f64, share: f64) -> QuadraturePoint {
        let mut mu = self.end.map(|mu| t * mu);
        mu[self.apex] = 1.0 - t;
        QuadraturePoint::new(self.element, self.piece, mu, share)
    }

    /// Integrates over the parts of the ray that lie on the other side than its piece. The ray stands
    /// for `share` of the facet at its end.
    fn for_each_stray_point(&self, cut: &Cut, share: f64, visit: &mut dyn FnMut(LensPoint)) {
        let signed = |t: f64| {
            self.piece.side.sign() * cut.interface.phi_at(self.point(t, 0.0).position.into())
        };
        let steps = (0..=RAY_STEPS).map(|k| f64::from(k) / f64::from(RAY_STEPS));
        let mut values: Vec<(f64, f64)> = steps.map(|t| (t, signed(t))).collect();
        // A thin strip may lie between the values.
        values.push(roots::least(signed));
        values.sort_by(|a, b| a.0.total_cmp(&b.0));
        let dimension = self.piece.dimension as i32;
        for pair in values.windows(2) {
            let (from, to) = match (pair[0].1 < 0.0, pair[1].1 < 0.0) {
                (false, false) => continue,
                (true, true) => (pair[0].0, pair[1].0),
                (true, false) => (pair[0].0, roots::root(signed, pair[0], pair[1])),
                (false, true) => (roots::root(signed, pair[0], pair[1]), pair[1].0),
            };
            for &([_, s, ..], inner) in rule(1, 3) {
                let t = from + s * (to - from);
                let cone = f64::from(dimension) * t.powi(dimension - 1);
                let point = self.point(t, share * inner * (to - from) * cone);
                let side = self.piece.side.other();
                visit(LensPoint { position: point.position, weight: point.weight, side });
            }
        }
    }
}
