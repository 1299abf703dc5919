//! Matrices and their kernels. Knows nothing of interfaces or methods.

mod banded;
mod cholesky;
mod grid;
mod hat_block;
mod lu;
mod packed;
pub(crate) mod parallel;
mod row_sums;
mod smoother;
mod sparse;
pub(crate) mod stencil;
mod system;
pub(crate) mod tolerance;
mod vector;

pub(crate) use banded::Banded;
pub(crate) use cholesky::Cholesky;
pub(crate) use grid::{GridBlock, NodeGrid, Renumbering, Transfer};
pub(crate) use hat_block::HatBlock;
pub(crate) use lu::Lu;
pub(crate) use packed::Packed;
pub(crate) use row_sums::RowSums;
pub(crate) use smoother::Smoother;
pub(crate) use sparse::*;
pub(crate) use stencil::Stencil;
pub(crate) use system::{Definiteness, Pin, System};
pub(crate) use vector::*;
