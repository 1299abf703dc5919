//! The choice of coarse levels. All have Galerkin matrices.
//!
//! A stencil goes to coarser stencils. A sparse matrix goes to degree 1. On a structured grid,
//! `grids` takes over there; other meshes go through the coarser ones of their family, and then by
//! aggregation.

use std::borrow::Cow;
use std::sync::Arc;

use super::level::{Level, SparseParts};
use super::{Design, aggregation};
use crate::linear::{Csr, GridBlock, Smoother, StandardBlock, from_rows, product, row};
use crate::mesh::Mesh;
use crate::solve::Discretisation;

/// A level of at most this many nodes (16 cells in 2-D) is always factored.
const COARSEST_NODES: usize = 300;

/// Aggregation gives poorer levels than a mesh does, so it stops earlier. Nor does a matrix this
/// small repay being stored by its diagonals.
const LEAST_AGGREGATED: usize = 1500;

/// A hat is 1 at its own node, and at most ¾ at the other nodes of any degree up to 4.
const AT_NODE: f64 = 0.99;

pub(super) struct Hierarchy<'a> {
    /// From the finest to the one above the coarsest.
    pub levels: Vec<Level<'a>>,
    pub coarsest: Level<'a>,
    /// Whether some level comes from aggregation.
    pub is_algebraic: bool,
    /// The fixed functions of the last level of Lagrange functions, ascending.
    fixed: Vec<usize>,
    design: Design,
    /// Whether to factor the level at which the meshes stop nesting, as the paper's solvers do in
    /// the plane.
    must_nest: bool,
}

impl<'a> Hierarchy<'a> {
    /// `fixed` must be ascending.
    pub fn new(
        space: &dyn Discretisation,
        block: &'a StandardBlock,
        fixed: &[usize],
        design: Design,
    ) -> Self {
        let finest = |matrix| Self {
            levels: Vec::new(),
            coarsest: Level::new(matrix, fixed.iter().copied()),
            is_algebraic: false,
            fixed: fixed.to_vec(),
            design,
            must_nest: design == Design::Paper && space.dimension() < 3,
        };
        match block {
            StandardBlock::Uniform(_) if matches!(fixed, [] | [0]) => {
                finest(Cow::Borrowed(block)).with_stencils(Some(fixed))
            }
            StandardBlock::Uniform(stencil) if stencil.boundary().eq(fixed.iter().copied()) => {
                finest(Cow::Borrowed(block)).with_stencils(None)
            }
            StandardBlock::Uniform(_) => {
                finest(Cow::Owned(StandardBlock::General(block.sparse().into_owned())))
                    .with_matrices(space)
            }
            StandardBlock::OnGrid(_) if design == Design::Fast => finest(Cow::Borrowed(block)),
            _ => finest(Cow::Borrowed(block)).with_matrices(space),
        }
    }

    /// Coarse levels blur Γ, and each costs iterations. So under a large mesh a larger one is factored.
    pub fn most_factored(&self) -> usize {
        let finest = self.levels.first().unwrap_or(&self.coarsest).size();
        (finest / 200).clamp(COARSEST_NODES, 5000)
    }

    fn is_large(&self) -> bool {
        self.design == Design::Paper || self.coarsest.size() > self.most_factored()
    }

    /// The last level, if it lies on a structured grid that is still to be coarsened.
    pub fn grid_to_coarsen(&self) -> Option<&Arc<GridBlock>> {
        match &*self.coarsest.matrix {
            StandardBlock::OnGrid(block) if self.design == Design::Fast => Some(block),
            _ => None,
        }
    }

    fn push(&mut self, level: Level<'a>) {
        self.levels.push(std::mem::replace(&mut self.coarsest, level));
    }

    /// Every grid has the same `fixed` nodes; None stands for its boundary.
    fn with_stencils(mut self, fixed: Option<&[usize]>) -> Self {
        while let StandardBlock::Uniform(stencil) = &*self.coarsest.matrix
            && self.is_large()
            && stencil.cells() > 1
            && !(self.must_nest && stencil.cells() % 2 == 1)
        {
            let coarse = stencil.coarsened(fixed.is_none());
            let fixed = fixed.map_or_else(|| coarse.boundary().collect(), <[usize]>::to_vec);
            self.push(Level::new(Cow::Owned(StandardBlock::Uniform(coarse)), fixed.into_iter()));
        }
        self
    }

    fn with_matrices(mut self, space: &dyn Discretisation) -> Self {
        let mut motions = space.motions();
        if self.is_large()
            && let Some(linear) = space.linear_functions()
        {
            self.push_nested(&linear, &mut motions);
        }
        if self.design == Design::Fast
            && self.is_large()
            && self.coarsest.size() > LEAST_AGGREGATED
            && let Some(grid) = space.grid_of_vertices()
        {
            let matrix = self.coarsest.matrix.sparse().into_owned();
            self.coarsest.matrix = Cow::Owned(StandardBlock::on_grid(matrix, grid, None));
            return self;
        }
        let mut mesh = space.mesh_of_hats().cloned();
        while let Some(fine) = mesh.filter(|_| self.is_large()) {
            mesh = fine.coarser();
            if let Some(coarse) = &mesh {
                self.push_nested(&interpolation(&fine, coarse), &mut motions);
            }
        }
        let mut components = space.components();
        while !self.must_nest && self.coarsest.size() > LEAST_AGGREGATED {
            let (matrix, inverse) =
                (self.coarsest.matrix.sparse(), &self.coarsest.inverse_diagonal);
            let Some(coarse) = aggregation::coarsened(&matrix, inverse, components, &motions)
            else {
                break;
            };
            (components, motions) = (motions.len(), coarse.motions);
            self.is_algebraic = true;
            self.push_galerkin(coarse.prolongation);
        }
        self
    }

    /// Adds a level of Lagrange functions. Each is 1 at one fine node, and is fixed with that node.
    /// One whose node is merely absent is kept, or the level could not hold the motions near Γ.
    fn push_nested(&mut self, functions: &Csr, motions: &mut [Vec<f64>]) {
        let is_free = |fine: usize| self.coarsest.inverse_diagonal[fine] != 0.0;
        let mut places = vec![0; functions.ncols()];
        for fine in 0..functions.nrows() {
            let is_at_node = |entry: &(usize, f64)| entry.1 > AT_NODE;
            row(functions, fine).filter(is_at_node).for_each(|(coarse, _)| places[coarse] = fine);
        }
        let is_fixed: Vec<bool> =
            places.iter().map(|fine| self.fixed.binary_search(fine).is_ok()).collect();
        let prolongation = from_rows([functions.nrows(), functions.ncols()], |fine, entries| {
            let kept = row(functions, fine).filter(|entry| is_free(fine) && !is_fixed[entry.0]);
            kept.for_each(|(coarse, value)| entries.push(coarse, value));
        });
        self.fixed = (0..is_fixed.len()).filter(|&coarse| is_fixed[coarse]).collect();
        for motion in motions {
            *motion = places.iter().map(|&fine| motion[fine]).collect();
        }
        self.push_galerkin(prolongation);
    }

    fn push_galerkin(&mut self, prolongation: Csr) {
        let (matrix, restriction) = (self.coarsest.matrix.sparse(), prolongation.transpose());
        let coarse = product(&product(&restriction, &matrix), &prolongation);
        let smoother = match self.design {
            Design::Paper => Smoother::in_order(&matrix),
            Design::Fast => Smoother::coloured(&matrix),
        };
        self.coarsest.sparse = Some(SparseParts { smoother, prolongation, restriction });
        self.push(Level::new(Cow::Owned(StandardBlock::General(coarse)), std::iter::empty()));
    }
}

/// The hats of `coarse` as combinations of those of `fine`.
fn interpolation(fine: &Mesh, coarse: &Mesh) -> Csr {
    let parents = fine.parents();
    from_rows([parents.len(), coarse.node_count()], |node, entries| match parents[node] {
        [a, b] if a == b => entries.push(a, 1.0),
        [a, b] => [a.min(b), a.max(b)].into_iter().for_each(|parent| entries.push(parent, 0.5)),
    })
}
