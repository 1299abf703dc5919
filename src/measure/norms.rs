//! Norms of the exact solution and of errors, with quadrature of their own.

use crate::cut::lens;
use crate::geometry::{Jet, Point, Side, dot, length, roots, step, sub};
use crate::mesh::Element;
use crate::problem::{Boundary, Exact};
use crate::quadrature::rule;
use crate::space::Space;

pub(super) const POLYGON_TOO_COARSE: &str =
    "the polygon is too far from the interface; refine the mesh";

/// ‖u‖², with the true Γ. None if the polygon is too coarse to correct for.
pub(super) fn exact_energy(space: &Space, exact: Exact) -> Option<f64> {
    let mut energy = 0.0;
    if exact.is_source_free() {
        space.for_each_boundary_facet(|_, facet| {
            energy += boundary_work(exact, facet.ends(), facet.weighted_normal());
        });
        return Some(energy);
    }
    space.for_each_piece(
        |_| true,
        |element, piece| {
            for &(mu, weight) in rule(element.dimension, 6) {
                energy +=
                    weight * piece.measure * exact.energy_density(piece.side, piece.position(mu));
            }
        },
    );
    for point in lens::points(space.cut)? {
        let assumed = if point.side == Side::Negative { Side::Positive } else { Side::Negative };
        let [truth, assumed] =
            [point.side, assumed].map(|side| exact.energy_density(side, point.position));
        energy += point.weight * (truth - assumed);
    }
    Some(energy)
}

/// ∫ u a∇u·n over a boundary segment, in short parts that are split wherever Γ crosses them.
fn boundary_work(exact: Exact, [start, end]: [Point; 2], weighted_normal: Point) -> f64 {
    let at = |t: f64| step(start, t, sub(end, start));
    let phi = |t: f64| exact.problem.interface.phi(at(t));
    let integral = |from: f64, to: f64| -> f64 {
        let side = Side::of(phi((from + to) / 2.0));
        let density = |&([_, t, _], weight): &([f64; 3], f64)| {
            let point = at(from + t * (to - from));
            let u = exact.at(side, point);
            weight * u.value * exact.problem.a(side, point) * dot(u.gradient, weighted_normal)
        };
        (to - from) * rule(1, 9).iter().map(density).sum::<f64>()
    };
    let parts = (64.0 * length(weighted_normal)).ceil().clamp(1.0, 64.0);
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

/// Visits each point of the error quadrature with its weight, a there, u and u_h.
/// Each piece is compared with the exact branch of its own side.
fn for_each_point(
    space: &Space,
    exact: Exact,
    solution: &[f64],
    mut visit: impl FnMut(f64, f64, Jet, Jet),
) {
    let degree = |element: &Element| match space.is_enriched(element.nodes) {
        true => 2 * space.method.degree() + 4,
        false if space.hats < 2000 => 6,
        false => 4,
    };
    space.for_each_piece(
        |_| true,
        |element, piece| {
            for &(mu, weight) in rule(element.dimension, degree(element)) {
                let position = piece.position(mu);
                let u = exact.at(piece.side, position);
                visit(
                    weight * piece.measure,
                    exact.problem.a(piece.side, position),
                    Jet { value: u.value, gradient: u.gradient },
                    space.evaluate(solution, element, piece, mu),
                );
            }
        },
    );
}

/// ‖u − u_h‖².
pub(super) fn squared_energy_error(space: &Space, exact: Exact, solution: &[f64]) -> f64 {
    let mut squares = 0.0;
    for_each_point(space, exact, solution, |weight, a, u, u_h| {
        let gradient = (u - u_h).gradient;
        squares += weight * a * dot(gradient, gradient);
    });
    squares
}

/// The relative L2 error. Where only a constant is pinned, both functions lose their means.
pub(super) fn l2_error(space: &Space, exact: Exact, solution: &[f64]) -> f64 {
    let (mut error, mut reference) = (Moments::default(), Moments::default());
    for_each_point(space, exact, solution, |weight, _, u, u_h| {
        error.add(weight, u.value - u_h.value);
        reference.add(weight, u.value);
    });
    let floats = exact.problem.boundary == Boundary::Neumann && exact.problem.dimension() == 2;
    let squares = |m: Moments| m.spread + if floats { 0.0 } else { m.weight * m.mean * m.mean };
    (squares(error) / squares(reference)).sqrt()
}

/// A weighted mean and the sum of squares about it, updated so that a large mean does not cancel.
#[derive(Clone, Copy, Default)]
struct Moments {
    weight: f64,
    mean: f64,
    spread: f64,
}

impl Moments {
    fn add(&mut self, weight: f64, value: f64) {
        let (offset, share) = (value - self.mean, weight / (self.weight + weight));
        self.spread += self.weight * share * offset * offset;
        self.mean += share * offset;
        self.weight += weight;
    }
}
