//! The constraint map x = C·y + g, from the unknowns y to the coefficients x of the space's functions.
//!
//! C leaves out what Dirichlet data and pins fix, orthogonalises enriched functions, and extends
//! aggregates. The lift g carries the Dirichlet data. y is numbered like x, and is 0 where there is no
//! unknown; so C is mostly the identity, and the standard block keeps the pattern of the mesh.

mod aggregation;
mod basis;
mod dirichlet;
mod fit;
mod floating;
mod lift;
mod pins;

use nalgebra::DMatrix;

pub(crate) use aggregation::obstacle as obstacle_to_aggregation;
pub(crate) use basis::Basis;
pub(crate) use floating::{Floating, Frame};
pub(crate) use lift::Lift;

use crate::error::Error;
use crate::gram::orthonormal_basis;
use crate::linear::{RowSums, System};
use crate::problem::{Exact, Problem};
use crate::space::Space;
use dirichlet::Dirichlet;

/// With each function at unit energy, `orthogonalise` drops the directions with less than this.
const LEAST_EIGENVALUE: f64 = 1e-12;

pub(crate) struct Constraint {
    /// C; None where that is the identity.
    pub basis: Option<Basis>,
    /// The entries of y that Dirichlet data or pins hold at 0.
    pub is_fixed: Vec<bool>,
    /// The standard functions that are fixed only to remove the motions.
    pub pins: Vec<usize>,
    pub floating: Floating,
    dirichlet: Dirichlet,
}

impl Constraint {
    /// `stiffness` is K on the space's own functions.
    pub fn new(space: &Space, problem: &Problem, stiffness: &System) -> Result<Self, Error> {
        let dirichlet = Dirichlet::new(space, problem, stiffness);
        let floating = Floating::new(space, problem, &dirichlet.facets, stiffness)?;
        // On one side a pin might land on a sliver, so the motions stay as null vectors.
        let is_pinned = !floating.frames.is_empty() && problem.domain.side().is_none();
        let pins =
            if is_pinned { pins::pins(space.cut.mesh, space.components) } else { Vec::new() };
        let mut is_fixed = vec![false; space.functions()];
        for function in dirichlet.fixed_scalars().flat_map(|scalar| space.functions_of(scalar)) {
            is_fixed[function] = true;
        }
        pins.iter().for_each(|&pin| is_fixed[pin] = true);
        let basis = match space.method.aggregate {
            Some(share) => Some(aggregation::basis(space, share, &is_fixed)?),
            None => enriched_basis(space, &dirichlet, stiffness),
        };
        Ok(Self { basis, is_fixed, pins, floating, dirichlet })
    }

    /// g.
    pub fn lift(&self, space: &Space, exact: &Exact) -> Lift {
        Lift::new(space, exact, &self.dirichlet, self.basis.as_ref())
    }

    /// C·y.
    pub fn expand(&self, y: Vec<f64>) -> Vec<f64> {
        self.basis.as_ref().map(|basis| basis.expand(&y)).unwrap_or(y)
    }

    /// Cᵀb.
    pub fn restrict(&self, b: Vec<f64>) -> Vec<f64> {
        self.basis.as_ref().map(|basis| basis.restrict(&b)).unwrap_or(b)
    }
}

/// At each node, the combinations of its enriched functions that have no Dirichlet data, orthonormal in
/// energy if the method asks for that. None if those are the functions themselves.
fn enriched_basis(space: &Space, dirichlet: &Dirichlet, stiffness: &System) -> Option<Basis> {
    if !space.method.orthogonalise && dirichlet.nodes.values().all(|node| node.keeps_functions) {
        return None;
    }
    let (components, standard) = (space.components, space.standard_functions());
    let mut rows = RowSums::new([space.functions() - standard, space.functions()], 0);
    for scalars in space.scalars_by_node() {
        let functions_of = |scalars: &[usize]| -> Vec<usize> {
            scalars.iter().flat_map(|&scalar| space.functions_of(scalar)).collect()
        };
        let functions = functions_of(&scalars);
        let (mut free, places) = match dirichlet.nodes.get(&scalars[0]) {
            Some(node) => (
                node.free.kronecker(&DMatrix::identity(components, components)),
                functions_of(&node.places),
            ),
            None => (DMatrix::identity(functions.len(), functions.len()), functions.clone()),
        };
        if space.method.orthogonalise {
            let energies = enriched_gram(stiffness, &functions);
            free = &free * orthonormal_basis(&free.tr_mul(&(energies * &free)), LEAST_EIGENVALUE);
        }
        for (combination, place) in free.column_iter().zip(places) {
            for (&function, &amount) in
                functions.iter().zip(&combination).filter(|(_, amount)| **amount != 0.0)
            {
                rows.add(place - standard, function, amount);
            }
        }
    }
    Some(Basis::with_enriched(standard, &rows.into_matrix()))
}

/// The block of K's symmetric part on some enriched functions.
fn enriched_gram(stiffness: &System, functions: &[usize]) -> DMatrix<f64> {
    DMatrix::from_fn(functions.len(), functions.len(), |i, j| {
        let entry =
            stiffness.enriched_rows.get_entry(functions[i] - stiffness.standard, functions[j]);
        entry.map_or(0.0, |entry| entry.into_value())
    })
}
