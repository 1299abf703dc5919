//! One level of multigrid, on a stencil or on a sparse matrix.

use std::borrow::Cow;

use crate::linear::stencil::Sweep;
use crate::linear::{HatBlock, RowSums, dot, row_times};
use crate::mesh::{Mesh, Parents};

pub(super) struct Level<'a> {
    pub matrix: Cow<'a, HatBlock>,
    /// 1/K_ii, and 0 at the fixed nodes.
    pub inverse_diagonal: Vec<f64>,
    /// Filled by [`Level::coarsen`], for a sparse matrix only.
    parents: Parents,
}

impl<'a> Level<'a> {
    pub fn new(matrix: Cow<'a, HatBlock>, nodes: usize, is_fixed: impl Fn(usize) -> bool) -> Self {
        let inverse = |node| if is_fixed(node) { 0.0 } else { 1.0 / matrix.diagonal(node) };
        Self { inverse_diagonal: (0..nodes).map(inverse).collect(), matrix, parents: Vec::new() }
    }

    /// The Galerkin level on `coarse`, this level being on `mesh`. A coarse node is fixed with the
    /// fine node at its place.
    pub fn coarsen(&mut self, mesh: &Mesh, coarse: &Mesh) -> Self {
        let nodes = coarse.node_count();
        let (matrix, inherited) = match (&*self.matrix, coarse.uniform()) {
            (HatBlock::Uniform(stencil), Some(grid)) => (
                HatBlock::Uniform(stencil.coarsened(grid)),
                stencil.grid.injected(&self.inverse_diagonal),
            ),
            (matrix, _) => {
                self.parents = mesh.parents();
                let mut entries = RowSums::new([nodes; 2], 7);
                let mut inherited = vec![0.0; nodes];
                for (node, &[a, b]) in self.parents.iter().enumerate() {
                    if a == b {
                        inherited[a] = self.inverse_diagonal[node];
                    }
                    matrix.for_each_entry(node, |column, value| {
                        let [c, d] = self.parents[column];
                        for (i, j) in [(a, c), (a, d), (b, c), (b, d)] {
                            entries.add(i, j, value / 4.0);
                        }
                    });
                }
                (HatBlock::General(entries.into_matrix()), inherited)
            }
        };
        Self::new(Cow::Owned(matrix), nodes, |node| inherited[node] == 0.0)
    }

    pub fn relax(&self, b: &[f64], x: &mut [f64], sweep: Sweep, sweeps: usize) {
        let (inverse, nodes) = (&self.inverse_diagonal, x.len());
        match &*self.matrix {
            HatBlock::Uniform(stencil) => stencil.relax(inverse, b, x, sweep, sweeps),
            HatBlock::General(matrix) => {
                for k in (0..sweeps).flat_map(|_| 0..nodes) {
                    let node = if sweep == Sweep::Forward { k } else { nodes - 1 - k };
                    x[node] += inverse[node] * (b[node] - row_times(matrix, node, x));
                }
            }
        }
    }

    /// Hands b − K x to `take` in consecutive parts, with 0 at the fixed nodes.
    fn residual_parts(&self, b: &[f64], x: &[f64], mut take: impl FnMut(usize, &[f64])) {
        match &*self.matrix {
            HatBlock::Uniform(stencil) => stencil.residual_rows(&self.inverse_diagonal, b, x, take),
            HatBlock::General(matrix) => {
                for node in (0..x.len()).filter(|&node| self.inverse_diagonal[node] != 0.0) {
                    take(node, &[b[node] - row_times(matrix, node, x)]);
                }
            }
        }
    }

    pub fn residual_norm(&self, b: &[f64], x: &[f64]) -> f64 {
        let mut squares = 0.0;
        self.residual_parts(b, x, |_, part| squares += dot(part, part));
        squares.sqrt()
    }

    /// coarse = Pᵀ(b − K x).
    pub fn restrict_residual(&self, b: &[f64], x: &[f64], coarse: &mut [f64]) {
        coarse.fill(0.0);
        self.residual_parts(b, x, |index, part| match &*self.matrix {
            HatBlock::Uniform(stencil) => stencil.restrict_row(index, part, coarse),
            HatBlock::General(_) => {
                self.parents[index].iter().for_each(|&p| coarse[p] += part[0] / 2.0)
            }
        });
    }

    /// x += P coarse.
    pub fn prolong(&self, coarse: &[f64], x: &mut [f64]) {
        match &*self.matrix {
            HatBlock::Uniform(stencil) => stencil.prolong(coarse, x),
            HatBlock::General(_) => {
                x.iter_mut()
                    .zip(&self.parents)
                    .for_each(|(x, &[a, b])| *x += (coarse[a] + coarse[b]) / 2.0);
            }
        }
    }
}
