//! The degree of the rules for integrals of the exact solution, from how smooth that is on the mesh.
//!
//! Let ρ be the size of what is not linear in ∇u on an element, over that of what is: about h times the
//! solution's frequency, over 4. The terms of the error fall by about ρ from one degree to the next. So a
//! rule with 2k + 1 degrees beyond a product of two discrete gradients leaves about ρ^2k/10 of its square.

use nalgebra::Vector3;

use crate::geometry::{Side, Vector};
use crate::mesh::Element;
use crate::problem::{Exact, Samples};
use crate::region::batch::{NEARLY_LINEAR, SQUARED_ROUNDING};
use crate::region::volume::Effort;
use crate::space::{Cell, ElementKind, Space};

/// The elements that are looked at, spread over the mesh.
const PROBES: usize = 16;

/// At degree 1, up to this ρ² on an element, one rule does and no second one checks it.
const TRUSTED: f64 = 0.03;

/// The extra degrees, each with the ρ² up to which it serves. Below 3-D they leave a few millionths of
/// the error. In 3-D, where the next rule costs three times as much, they leave up to a ten-thousandth.
const IN_THE_PLANE: [(usize, f64); 3] = [(3, 3e-5), (4, 1e-3), (6, f64::INFINITY)];
const IN_SPACE: [(usize, f64); 3] = [(2, 2.5e-4), (3, 1e-3), (5, f64::INFINITY)];

/// How smooth the exact solution is on a mesh.
#[derive(Clone, Copy)]
pub(super) struct Smoothness {
    /// The degrees that a rule needs beyond a product of two discrete gradients.
    pub extra: usize,
}

/// The squares of what is not linear in ∇u, and of what is.
#[derive(Default)]
struct Spread {
    curved: f64,
    linear: f64,
}

impl Spread {
    /// Adds that between the samples `around` and the one at their `center`.
    fn add(
        &mut self,
        samples: &Samples,
        around: impl ExactSizeIterator<Item = usize> + Clone,
        center: usize,
    ) {
        let count = around.len() as f64;
        for component in 0..samples.u.function_count() {
            let slope = |point: usize| Vector3::from(samples.u.jet(component, point).gradient);
            let offsets = around.clone().map(|point| slope(point) - slope(center));
            self.curved += (offsets.clone().sum::<Vector3<f64>>() / count).norm_squared();
            self.linear += offsets.map(|offset| offset.norm_squared()).sum::<f64>() / count;
            self.linear += SQUARED_ROUNDING / TRUSTED * slope(center).norm_squared();
        }
    }

    /// ρ².
    fn ratio(&self) -> f64 {
        self.curved / self.linear.max(f64::MIN_POSITIVE)
    }
}

impl Smoothness {
    /// From the segments between the vertices of some plain elements.
    pub fn of(space: &Space, exact: &Exact) -> Self {
        let (mesh, mut samples, mut spread) =
            (space.cut.mesh, Samples::default(), Spread::default());
        // Multiples of the golden ratio fall evenly on any grid.
        let places = (1..=8 * PROBES)
            .map(|k| (k as f64 * 0.618_033_988_75).fract() * mesh.element_count() as f64);
        let plain = places
            .map(|place| place as usize)
            .filter(|&index| space.kinds[index] == ElementKind::Plain);
        for element in plain.take(PROBES).map(|index| mesh.element(index)) {
            let count = element.nodes().len();
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
            let mut positions = element.listed_vertices();
            positions.extend(
                pairs.clone().map(|pair| centroid(&pair.map(|vertex| element.vertices[vertex]))),
            );
            exact.sample(Side::of(space.cut.phi[element.nodes()[0]]), &positions, &mut samples);
            pairs
                .enumerate()
                .for_each(|(k, pair)| spread.add(&samples, pair.into_iter(), count + k));
        }
        let ladder = if mesh.dimension() == 3 { IN_SPACE } else { IN_THE_PLANE };
        let ratio = if samples.places.is_empty() { f64::NAN } else { spread.ratio() };
        Self { extra: ladder.into_iter().find(|step| ratio <= step.1).unwrap_or(ladder[2]).0 }
    }

    /// The rules for an integrand with one or two `discrete_factors`, each a gradient, and so many more
    /// degrees for `values` in their place.
    pub fn effort(
        self,
        cell: &Cell,
        exact: &Exact,
        discrete_factors: usize,
        values: usize,
        samples: &mut Samples,
    ) -> Effort {
        let (shape, p) = (cell.element.shape, cell.space.method.degree);
        let may_trust =
            p == 1 && cell.is_polynomial && exact.problem.constant_coefficients().is_some();
        let sides = exact.problem.sides().filter(|&side| cell.reaches(side));
        let ratio = match may_trust {
            true => sides.map(|side| ratio_on(&cell.element, side, exact, samples)).sum(),
            false => f64::INFINITY,
        };
        let least = if ratio <= NEARLY_LINEAR || shape.dimension() == 3 { 3 } else { 4 };
        let extra = self.extra.max(least) + values;
        // Of a box's polynomials, the terms of the highest degrees are small.
        let usual =
            if shape.is_box() && cell.is_polynomial { cell.degree.min(2 * p) } else { cell.degree };
        let degree = match discrete_factors {
            // It must be exact for a solution that lies in the space.
            1 => (usual - 1 + p - 1 + extra).max(cell.degree - 1 + shape.total_degree(p) - 1),
            _ => 2 * (usual - 1) + extra,
        };
        Effort {
            degree: next_odd(degree),
            box_degree: 2 * (p - 1) + extra,
            is_checked: !(0.0..=TRUSTED).contains(&ratio),
        }
    }
}

/// The odd terms of the error cancel between neighbours, but not on cut elements or unstructured meshes.
/// Gauss's rules have that degree anyway.
pub(super) fn next_odd(degree: usize) -> usize {
    if degree > 2 { degree | 1 } else { degree }
}

fn centroid(points: &[Vector3<f64>]) -> Vector {
    (points.iter().sum::<Vector3<f64>>() / points.len() as f64).into()
}

/// ρ² of one branch on an element, from its vertices and its center.
fn ratio_on(element: &Element, side: Side, exact: &Exact, samples: &mut Samples) -> f64 {
    let (count, mut positions) = (element.nodes().len(), [[0.0; 3]; 9]);
    (0..count).for_each(|v| positions[v] = element.vertices[v].into());
    positions[count] = centroid(&element.vertices[..count]);
    exact.sample(side, &positions[..=count], samples);
    let mut spread = Spread::default();
    spread.add(samples, 0..count, count);
    spread.ratio()
}
