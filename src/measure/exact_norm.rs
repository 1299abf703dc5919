//! The parts of ‖u‖² that the load does not give.

use nalgebra::Vector3;

use crate::cut::{Cut, QuadraturePoint, lens};
use crate::geometry::{Side, Vector, roots};
use crate::problem::Exact;
use crate::quadrature::rule;

/// The boundary is integrated in parts of at most 1/64 of the domain's size, by a rule of degree 9. That
/// gives ‖u‖² of the benchmarks to rounding, which `energy_gap` needs since it is the root of a difference.
const PARTS: f64 = 64.0;
const DEGREE: usize = 9;

/// What ‖u‖² gains when the true Γ replaces the polygon between two sides, in 2-D.
pub(super) fn lens_energy(cut: &Cut, exact: &Exact) -> f64 {
    let mut energy = 0.0;
    if cut.mesh.dimension() == 2 && cut.domain.side().is_none() {
        lens::for_each_point(cut, |point| {
            let [truth, assumed] = [point.side, point.side.other()]
                .map(|side| exact.energy_density(side, point.position));
            energy += point.weight * (truth - assumed);
        });
    }
    energy
}

/// ‖u‖² of a solution without sources: ∫ u a∇u·n over the boundary.
pub(super) fn boundary_energy(cut: &Cut, exact: &Exact) -> f64 {
    let mut energy = 0.0;
    for element in cut.mesh.boundary_elements().into_iter().map(|index| cut.mesh.element(index)) {
        let (mask, pieces) = (cut.mesh.boundary_facets(element.index), cut.pieces(&element));
        for facet in
            pieces.iter().flat_map(|piece| piece.facets()).filter(|facet| facet.lies_in(mask))
        {
            let normal = QuadraturePoint::on_facet(&element, &facet, ([0.5, 0.5, 0.0, 0.0], 1.0)).1;
            let [start, end, _] = facet.positions();
            energy += boundary_work(exact, [start, end], normal, cut.mesh.extent());
        }
    }
    energy
}

/// That over one segment, in short parts that are split wherever Γ crosses them.
fn boundary_work(
    exact: &Exact,
    [start, end]: [Vector3<f64>; 2],
    weighted_normal: Vector3<f64>,
    extent: f64,
) -> f64 {
    let at = |t: f64| -> Vector { (start + t * (end - start)).into() };
    let phi = |t: f64| exact.problem.interface.phi_at(at(t));
    let integral = |from: f64, to: f64| -> f64 {
        let side = Side::of(phi((from + to) / 2.0));
        let density = |&([_, t, ..], weight): &([f64; 4], f64)| {
            let point = at(from + t * (to - from));
            let u = exact.at(side, point)[0];
            weight
                * u.value
                * exact.problem.a(side, point)
                * weighted_normal.dot(&Vector3::from(u.gradient))
        };
        (to - from) * rule(1, DEGREE).iter().map(density).sum::<f64>()
    };
    let parts = (PARTS * weighted_normal.norm() / extent).ceil().clamp(1.0, PARTS);
    let part = |k: u32| {
        let [from, to] = [k, k + 1].map(|k| f64::from(k) / parts).map(|t| (t, phi(t)));
        if from.1 * to.1 >= 0.0 {
            return integral(from.0, to.0);
        }
        let crossing = roots::root(phi, from, to);
        integral(from.0, crossing) + integral(crossing, to.0)
    };
    (0..parts as u32).map(part).sum()
}
