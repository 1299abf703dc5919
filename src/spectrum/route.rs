//! The choice between a factor and multigrid.

use super::Eigensolver;
use crate::error::Error;
use crate::linear::System;
use crate::solve::Discretisation;

/// The means by which eigenvalues are found.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    pub space: &'a dyn Discretisation,
    pub engine: Eigensolver,
}

impl Route<'_> {
    /// Whether multigrid is faster than a factor. Many solves share that, so it pays for longer
    /// than it does in one solve.
    pub fn is_large(&self, system: &System) -> bool {
        let least = if self.space.dimension() == 3 { 8000 } else { 30_000 };
        system.size() > least
            && system.free(0..system.standard).next().is_some()
            && system.free(0..system.size()).count() > least
            && self.space.suits_multigrid(system)
    }

    /// The same for a ratio in a cluster. ARPACK needs exact solves, and too many of them there to
    /// afford multigrid.
    pub fn is_large_for_clusters(&self, system: &System) -> bool {
        let needs_solves = matches!(self.engine, Eigensolver::Arpack | Eigensolver::Dense);
        self.is_large(system) && !(needs_solves && self.space.can_be_factored(system))
    }

    /// In the plane a factor is always a last resort.
    pub fn may_factor(&self, system: &System) -> bool {
        self.space.dimension() < 3 || self.space.can_be_factored(system)
    }
}

pub(crate) fn too_large() -> Error {
    Error::NotConverged(
        "the matrix is singular or nearly so, and too large to factor; take a coarser mesh".into(),
    )
}
