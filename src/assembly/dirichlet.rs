//! Which functions the boundary condition fixes, and at which values.
//!
//! An enriched function that does not vanish on a Dirichlet boundary is fixed like the hats there.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use crate::cut::{Facet, Piece};
use crate::geometry::{Jet, Side, dot, length, sub};
use crate::mesh::Element;
use crate::problem::{Boundary, Exact, Problem};
use crate::quadrature::rule;
use crate::space::Space;

fn for_each_dirichlet_facet(
    space: &Space,
    problem: &Problem,
    mut visit: impl FnMut(&Element, &Facet),
) {
    let everywhere = problem.boundary == Boundary::Dirichlet;
    if everywhere || problem.dimension() == 1 {
        space.for_each_boundary_facet(|element, facet| {
            if everywhere || facet.ends()[0][0] == 0.0 {
                visit(element, facet);
            }
        });
    }
}

/// For each function, whether it is fixed.
pub(super) fn fixed_functions(space: &Space, problem: &Problem) -> Vec<bool> {
    let mut fixed = vec![false; space.functions];
    fixed[space.cut.mesh.pinned_node()] = problem.boundary == Boundary::Neumann;
    for_each_dirichlet_facet(space, problem, |element, facet| {
        for &(along, _) in rule(element.dimension - 1, 2 * space.method.degree() + 2) {
            let shapes = space.shapes(element, facet.piece, facet.mu(along));
            for (number, shape) in space.numbers(element).into_iter().zip(shapes) {
                if let Some(number) = number {
                    fixed[number] |= shape.value != 0.0;
                }
            }
        }
    });
    fixed
}

/// A function that carries the Dirichlet data g, or None if g = 0.
///
/// It equals g at the boundary nodes. Between them, the fixed enriched functions ψ fit the rest:
/// their coefficients c minimise the slope of (g − I_h g) − Σ c (ψ − I_h ψ) along the boundary.
pub(super) fn lift(space: &Space, exact: Exact) -> Option<Vec<f64>> {
    let cut = space.cut;
    let data = |node: usize| exact.at(Side::of(cut.phi[node]), cut.mesh.node(node));
    let mut nodal = BTreeMap::new();
    let mut size: f64 = 0.0;
    for_each_dirichlet_facet(space, exact.problem, |element, facet| {
        for k in (0..3).filter(|&k| facet.corners().iter().any(|corner| corner.hats[k] == 1.0)) {
            let g = data(element.nodes[k]);
            size = size.max(length(g.gradient));
            nodal.insert(element.nodes[k], g.value);
        }
    });
    if nodal.values().all(|g| g.abs() <= 1e-14 * size) {
        return None;
    }
    let mut lift = vec![0.0; space.functions];
    nodal.iter().for_each(|(&node, &g)| lift[node] = g);
    let fixed = fixed_functions(space, exact.problem);
    let enriched: Vec<usize> = (space.hats..space.functions).filter(|&f| fixed[f]).collect();
    if exact.problem.dimension() == 2 && !enriched.is_empty() {
        Fit { space, exact, enriched }.add_to(&mut lift);
    }
    Some(lift)
}

struct Fit<'a> {
    space: &'a Space<'a>,
    exact: Exact<'a>,
    /// The fixed enriched functions, ascending.
    enriched: Vec<usize>,
}

/// ψ − I_h ψ at one point, for the fixed enriched function `index` of a [`Fit`].
struct Excess {
    index: usize,
    jet: Jet,
    node: usize,
    at_node: f64,
}

impl Fit<'_> {
    fn excesses(&self, element: &Element, piece: &Piece, mu: [f64; 3]) -> Vec<Excess> {
        let shapes = self.space.shapes(element, piece, mu);
        let excess = |k: usize| {
            let node = element.nodes[k];
            let index = self.enriched.binary_search(&self.space.enriched_function(node)?).ok()?;
            let at_node = self.space.cut.with_pieces(element, |pieces| {
                let piece = pieces.iter().find(|piece| piece.corners[k].hats[k] == 1.0)?;
                let mu = [0, 1, 2].map(|c| f64::from(c == k));
                Some(self.space.shapes(element, piece, mu)[3 + k].value)
            })?;
            Some(Excess { index, jet: shapes[3 + k] - shapes[k] * at_node, node, at_node })
        };
        (0..3).filter_map(excess).collect()
    }

    fn add_to(&self, lift: &mut [f64]) {
        let (count, h) = (self.enriched.len(), self.space.cut.mesh.h());
        let degree = 2 * self.space.method.degree() + 2;
        let mut energy = DVector::<f64>::zeros(count);
        let mut nodes = vec![(0, 0.0); count];
        self.space.for_each_piece(
            |nodes| self.space.is_enriched(nodes),
            |element, piece| {
                for &(mu, weight) in rule(2, degree) {
                    for Excess { index, jet, node, at_node } in self.excesses(element, piece, mu) {
                        energy[index] += weight * piece.measure * dot(jet.gradient, jet.gradient);
                        nodes[index] = (node, at_node);
                    }
                }
            },
        );
        let scale = energy.map(|energy| if energy > 0.0 { energy.sqrt().recip() } else { 0.0 });
        let (mut gram, mut moments) = (DMatrix::<f64>::zeros(count, count), DVector::zeros(count));
        for_each_dirichlet_facet(self.space, self.exact.problem, |element, facet| {
            let normal = facet.weighted_normal();
            let tangent = [-normal[1], normal[0]];
            for &(along, weight) in rule(1, degree) {
                let (mu, weight) = (facet.mu(along), weight * h / length(tangent));
                let g = self.exact.at(facet.piece.side, facet.piece.position(mu)).gradient;
                let rest = sub(g, self.space.evaluate(lift, element, facet.piece, mu).gradient);
                let excesses = self.excesses(element, facet.piece, mu);
                let slopes = excesses
                    .iter()
                    .map(|e| (e.index, scale[e.index] * dot(e.jet.gradient, tangent)));
                for (i, own) in slopes.clone() {
                    moments[i] += weight * own * dot(rest, tangent);
                    slopes.clone().for_each(|(j, other)| gram[(i, j)] += weight * own * other);
                }
            }
        });
        // A combination that the boundary hardly sees would cost too much energy inside: leave it out.
        let eigen = gram.symmetric_eigen();
        let inverse =
            eigen.eigenvalues.map(|value| if value > 0.1 * h * h { value.recip() } else { 0.0 });
        let fitted =
            &eigen.eigenvectors * eigen.eigenvectors.tr_mul(&moments).component_mul(&inverse);
        for (index, (node, at_node)) in nodes.into_iter().enumerate() {
            lift[self.enriched[index]] = fitted[index] * scale[index];
            lift[node] -= fitted[index] * scale[index] * at_node;
        }
    }
}
