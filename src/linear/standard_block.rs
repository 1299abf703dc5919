//! The block of the standard functions, as a stencil or as a sparse matrix.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Csr, GridBlock, NodeGrid, Renumbering, Stencil, entry, from_rows, multiply, row};

/// K₁₁.
#[derive(Clone)]
pub(crate) enum StandardBlock {
    Uniform(Stencil),
    General(Csr),
    /// A sparse matrix that is known to be of the functions on a structured grid.
    OnGrid(Arc<GridBlock>),
}

impl StandardBlock {
    pub fn on_grid(matrix: Csr, grid: NodeGrid, renumbering: Option<Renumbering>) -> Self {
        Self::OnGrid(Arc::new(GridBlock::new(matrix, grid, renumbering)))
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Uniform(stencil) => stencil.node_count(),
            Self::General(matrix) => matrix.nrows(),
            Self::OnGrid(block) => block.matrix.nrows(),
        }
    }

    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        match self {
            Self::Uniform(stencil) => stencil.apply(x, y),
            Self::General(matrix) => multiply(matrix, x, y),
            Self::OnGrid(block) => block.apply(x, y),
        }
    }

    #[inline]
    pub fn diagonal(&self, node: usize) -> f64 {
        match self {
            Self::Uniform(stencil) => stencil.diagonal(node),
            Self::General(matrix) => entry(matrix, node, node),
            Self::OnGrid(block) => entry(&block.matrix, node, node),
        }
    }

    #[inline]
    pub fn for_each_entry(&self, node: usize, mut visit: impl FnMut(usize, f64)) {
        let matrix = match self {
            Self::Uniform(stencil) => return stencil.for_each_entry(node, visit),
            Self::General(matrix) => matrix,
            Self::OnGrid(block) => &block.matrix,
        };
        row(matrix, node).for_each(|(column, value)| visit(column, value));
    }

    pub fn sparse(&self) -> Cow<'_, Csr> {
        match self {
            Self::Uniform(stencil) => {
                Cow::Owned(from_rows([stencil.node_count(); 2], |node, entries| {
                    stencil.for_each_entry(node, |column, value| entries.push(column, value));
                }))
            }
            Self::General(matrix) => Cow::Borrowed(matrix),
            Self::OnGrid(block) => Cow::Borrowed(&block.matrix),
        }
    }
}
