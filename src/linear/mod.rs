//! Matrices and their kernels. Knows nothing of interfaces or methods.

mod banded;
mod cholesky;
mod grid;
mod lu;
mod packed;
mod row_sums;
mod smoother;
mod sparse;
mod standard_block;
pub(crate) mod stencil;
mod system;
pub(crate) mod tolerance;
mod vector;

pub(crate) use banded::Banded;
pub(crate) use cholesky::Cholesky;
pub(crate) use grid::{GridBlock, NodeGrid, Renumbering, Transfer};
pub(crate) use lu::Lu;
pub(crate) use packed::Packed;
pub(crate) use row_sums::RowSums;
pub(crate) use smoother::Smoother;
pub(crate) use sparse::*;
pub(crate) use standard_block::StandardBlock;
pub(crate) use stencil::Stencil;
pub(crate) use system::{Definiteness, Pin, System};
pub(crate) use vector::*;
