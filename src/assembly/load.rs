//! The right-hand side ∫f v + ∫_∂Ω g v + ∫_Γ q v.

use super::dirichlet;
use crate::cut::{Facet, Piece};
use crate::error::{Error, require};
use crate::geometry::{Side, dot};
use crate::linear::System;
use crate::mesh::Element;
use crate::problem::Exact;
use crate::quadrature::rule;
use crate::space::Space;

/// The solution is `lift` + x, where K x = `rhs` on the unknowns and x is 0 elsewhere.
pub(crate) struct Load {
    pub rhs: Vec<f64>,
    /// None when the Dirichlet data vanish.
    pub lift: Option<Vec<f64>>,
}

impl Load {
    pub fn new(space: &Space, system: &System, exact: Exact) -> Result<Self, Error> {
        exact.require_continuous(space.cut.chords.iter().flatten().copied())?;
        let mut loader = Loader { space, exact, rhs: vec![0.0; space.functions] };
        space.for_each_boundary_facet(|element, facet| loader.add_flux(element, facet));
        if !exact.is_source_free() {
            space.for_each_piece(|_| true, |element, piece| loader.add_sources(element, piece));
        }
        let lift = dirichlet::lift(space, exact);
        let rhs = match &lift {
            Some(lift) => system.residual(&loader.rhs, lift),
            None => loader.rhs,
        };
        require(rhs.iter().all(|value| value.is_finite()), || {
            "the exact solution or one of its derivatives is not finite somewhere on its side"
                .into()
        })?;
        Ok(Self { rhs, lift })
    }

    /// The coefficients of the solution, from those of x.
    pub fn lifted(&self, mut x: Vec<f64>) -> Vec<f64> {
        x.iter_mut().zip(self.lift.iter().flatten()).for_each(|(x, lift)| *x += lift);
        x
    }
}

struct Loader<'a> {
    space: &'a Space<'a>,
    exact: Exact<'a>,
    rhs: Vec<f64>,
}

impl Loader<'_> {
    fn add(&mut self, element: &Element, piece: &Piece, mu: [f64; 3], amount: f64) {
        let shapes = self.space.shapes(element, piece, mu);
        for (number, shape) in self.space.numbers(element).into_iter().zip(shapes) {
            if let Some(number) = number {
                self.rhs[number] += amount * shape.value;
            }
        }
    }

    /// f on the piece, and its share of q. As q is the sum of the outward fluxes of the two sides,
    /// each piece adds its own, and q is counted once wherever Γ runs.
    fn add_sources(&mut self, element: &Element, piece: &Piece) {
        let extra =
            if self.space.is_enriched(element.nodes) { self.space.method.degree() } else { 0 };
        for &(mu, weight) in rule(element.dimension, 4 + extra) {
            let source = self.exact.source(piece.side, piece.position(mu));
            self.add(element, piece, mu, weight * piece.measure * source);
        }
        for facet in piece.facets().filter(Facet::is_on_interface) {
            if !self.space.is_on_boundary(element, &facet) {
                self.add_flux(element, &facet);
            }
        }
    }

    /// ∫ a∇u·n v over the facet.
    fn add_flux(&mut self, element: &Element, facet: &Facet) {
        let (piece, problem) = (facet.piece, self.exact.problem);
        for &(along, weight) in rule(element.dimension - 1, 8 + self.space.method.degree()) {
            let mu = facet.mu(along);
            let position = piece.position(mu);
            // A benchmark's g is given data, also on a cap that the polygon leaves out.
            let phi = problem.interface.phi_at_node(position, self.space.cut.mesh.h());
            let side =
                if self.exact.is_source_free() && phi != 0.0 { Side::of(phi) } else { piece.side };
            let slope = dot(self.exact.at(side, position).gradient, facet.weighted_normal());
            self.add(element, piece, mu, weight * problem.a(side, position) * slope);
        }
    }
}
