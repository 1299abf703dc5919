//! The degree of the rules for integrals of the exact solution, from how smooth that is on the mesh.
//!
//! Let ρ be the size of what is not linear in ∇u on an element, over that of what is: about h times the
//! solution's frequency, over 4. The terms of the error fall by about ρ from one degree to the next. So a
//! rule with 2k + 1 degrees beyond a product of two discrete gradients leaves about ρ^2k/10 of its square.

use nalgebra::Vector3;

use super::Functional;
use crate::basis::Values;
use crate::geometry::{Side, Vector};
use crate::mesh::Element;
use crate::problem::{Exact, Samples};
use crate::region::batch::{NEARLY_LINEAR, SQUARED_ROUNDING};
use crate::region::volume::{ConeDegrees, Effort};
use crate::space::{Cell, ElementKind, Space};

/// The elements that are looked at, spread over the mesh.
const PROBES: usize = 16;

/// The fractional parts of its multiples fall evenly on any grid.
const GOLDEN_RATIO: f64 = 0.618_033_988_75;

/// At degree 1, up to this ρ² on an element, one rule does and no second one checks it.
const TRUSTED: f64 = 0.03;

/// The extra degrees, each with the ρ² up to which it serves. Below 3-D they leave a few millionths of
/// the error. In 3-D, where the next rule costs three times as much, they leave up to a ten-thousandth.
const IN_THE_PLANE: &[(usize, f64)] = &[(3, 3e-5), (4, 1e-3), (6, f64::INFINITY)];
const IN_SPACE: &[(usize, f64)] = &[(2, 2.5e-4), (3, 1e-3), (5, 1e-2), (7, f64::INFINITY)];

/// How smooth the exact solution is on a mesh.
#[derive(Clone, Copy)]
pub(super) struct Smoothness {
    /// The degrees that a rule needs beyond a product of two discrete gradients.
    pub extra: usize,
    has_constant_coefficients: bool,
}

/// The squares of what is not linear in ∇u, and of what is.
#[derive(Default)]
struct Spread {
    curved: f64,
    linear: f64,
}

impl Spread {
    /// Adds that of u between the points `around` and the one at their `center`.
    #[inline]
    fn add(
        &mut self,
        u: &Values,
        around: impl ExactSizeIterator<Item = usize> + Clone,
        center: usize,
    ) {
        let share = (around.len() as f64).recip();
        for component in 0..u.function_count() {
            for slopes in (0..u.dimension()).map(|axis| u.derivative(component, axis)) {
                let (mut sum, mut squares) = (0.0, 0.0);
                for offset in around.clone().map(|point| slopes[point] - slopes[center]) {
                    sum += offset;
                    squares += offset * offset;
                }
                self.curved += (share * sum).powi(2);
                self.linear +=
                    share * squares + SQUARED_ROUNDING / TRUSTED * slopes[center].powi(2);
            }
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
        let places = (1..=8 * PROBES)
            .map(|k| (k as f64 * GOLDEN_RATIO).fract() * mesh.element_count() as f64);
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
                .for_each(|(k, pair)| spread.add(&samples.u, pair.into_iter(), count + k));
        }
        let ladder = if mesh.dimension() == 3 { IN_SPACE } else { IN_THE_PLANE };
        let ratio = if samples.places.is_empty() { f64::NAN } else { spread.ratio() };
        let (highest, _) = ladder[ladder.len() - 1];
        Self {
            extra: ladder.iter().find(|step| ratio <= step.1).map_or(highest, |step| step.0),
            has_constant_coefficients: exact.problem.constant_coefficients().is_some(),
        }
    }

    /// Whether a small ρ² on the cell makes a second rule needless.
    pub fn may_trust_one_rule(self, cell: &Cell) -> bool {
        cell.space.method.degree == 1 && cell.is_polynomial && self.has_constant_coefficients
    }

    /// ρ² on a cell, summed over its sides; infinite where it would not be trusted.
    pub fn ratio_on(self, cell: &Cell, exact: &Exact, samples: &mut Samples) -> f64 {
        if !self.may_trust_one_rule(cell) {
            return f64::INFINITY;
        }
        let (positions, mut ratio) = (probes(&cell.element), 0.0);
        for side in exact.problem.sides().filter(|&side| cell.reaches(side)) {
            exact.sample(side, &positions, samples);
            ratio += ratios(&samples.u, 1).sum::<f64>();
        }
        ratio
    }

    /// The rules for `functional` on a cell with this ρ².
    #[inline]
    pub fn effort<F: Functional>(self, cell: &Cell, functional: &F, ratio: f64) -> Effort {
        let (shape, p) = (cell.element.shape, cell.space.method.degree);
        let least = if ratio <= NEARLY_LINEAR || shape.dimension() == 3 { 3 } else { 4 };
        let extra = self.extra.max(least) + functional.extra_degree();
        // Of a box's polynomials, the terms of the highest degrees are small.
        let usual =
            if shape.is_box() && cell.is_polynomial { cell.degree.min(2 * p) } else { cell.degree };
        let degree = match F::DISCRETE_FACTORS {
            // It must be exact for a solution that lies in the space.
            1 => (usual - 1 + p - 1 + extra).max(cell.degree - 1 + shape.total_degree(p) - 1),
            _ => 2 * (usual - 1) + extra,
        };
        Effort {
            degree: next_odd(degree),
            cone: ConeDegrees::ample(next_odd(degree), p),
            box_degree: 2 * (p - 1) + extra,
            prefers_symmetry: false,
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

/// The points from which ρ² on an element is found: its vertices, and then its center.
pub(super) fn probes(element: &Element) -> Vec<Vector> {
    let vertices = &element.vertices[..element.nodes().len()];
    vertices.iter().map(|&vertex| vertex.into()).chain([centroid(vertices)]).collect()
}

/// ρ² on each of some `elements`, from u at the first of their [`probes`], then at the second, and so on.
pub(super) fn ratios(u: &Values, elements: usize) -> impl Iterator<Item = f64> {
    let vertices = u.point_count() / elements - 1;
    (0..elements).map(move |element| {
        let (mut spread, point) = (Spread::default(), |probe: usize| probe * elements + element);
        spread.add(u, (0..vertices).map(point), point(vertices));
        spread.ratio()
    })
}
