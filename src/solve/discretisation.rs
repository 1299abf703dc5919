//! All that solvers and spectra are told about where a system comes from.

use crate::linear::{Csr, NodeGrid, StandardBlock, System};
use crate::mesh::Mesh;

/// Function `components`·s + c is component c of scalar function s. The standard ones come first.
///
/// The defaults are those of a scalar problem that has no mesh and no Γ.
pub(crate) trait Discretisation: Sync {
    fn h(&self) -> f64;

    fn dimension(&self) -> usize;

    /// 1 for diffusion; the dimension for elasticity.
    fn components(&self) -> usize {
        1
    }

    /// The mesh, if the standard functions are its scalar hats on simplices. Its coarser meshes are
    /// then levels for multigrid.
    fn mesh_of_hats(&self) -> Option<&Mesh> {
        None
    }

    /// The functions of degree 1, if the mesh is a structured grid of equal cells.
    fn grid_of_vertices(&self) -> Option<NodeGrid> {
        None
    }

    /// Above degree 1, the degree-1 functions of the same mesh: one column each, holding its
    /// coefficients in the standard functions.
    fn linear_functions(&self) -> Option<Csr> {
        None
    }

    /// Whether the standard functions are those of degree 1.
    fn is_linear(&self) -> bool {
        self.linear_functions().is_none()
    }

    /// The standard functions of the cut elements, in any order and with repeats.
    fn cut_functions(&self) -> Vec<usize> {
        Vec::new()
    }

    /// For each cut element, all functions that live on it.
    fn cut_blocks(&self) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// Whether functions that are independent may still be dependent to working precision, as on a
    /// sliver. Otherwise a singular matrix is a fault of the space.
    fn has_sliver(&self) -> bool;

    /// The constant or the rigid motions, as coefficients of the standard functions.
    fn motions(&self) -> Vec<Vec<f64>>;

    /// The standard functions that are fixed only to remove the motions, each with the entry of D
    /// that it would have if it were free. Empty under Dirichlet data.
    fn pins(&self) -> Vec<(usize, f64)> {
        Vec::new()
    }

    /// Whether multigrid is faster than a factor: the system is large, and in 2-D mostly standard.
    fn suits_multigrid(&self, system: &System) -> bool {
        let unknowns = system.free(0..system.size()).count();
        let is_mostly_standard = 5 * (system.size() - system.standard) < system.standard;
        let is_on_grid = matches!(system.standard_block, StandardBlock::OnGrid(_));
        match self.dimension() {
            1 => false,
            2 if self.mesh_of_hats().is_some() => unknowns > 3000 && is_mostly_standard,
            2 if self.components() == 1 || is_on_grid => unknowns > 20_000 && is_mostly_standard,
            2 => unknowns > 50_000 && is_mostly_standard,
            _ => unknowns > 3000,
        }
    }

    /// Whether a factor may stand in for an iteration that failed. It then takes up to about 600 MB.
    fn can_be_factored(&self, system: &System) -> bool {
        let most = if self.dimension() == 3 { 60_000 } else { 300_000 };
        system.free(0..system.size()).count() <= most
    }

    /// About how many iterations of multigrid a factor costs; infinite if none may stand in.
    ///
    /// An iteration costs n. A factor costs n^1.4 in the plane and n² in space, at these sizes.
    fn cost_of_factor(&self, system: &System) -> f64 {
        let unknowns = system.free(0..system.size()).count() as f64;
        let against_sparse =
            if self.dimension() == 3 { unknowns / 100.0 } else { 0.4 * unknowns.powf(0.4) };
        match system.standard_block {
            _ if !self.can_be_factored(system) => f64::INFINITY,
            StandardBlock::Uniform(_) => 8.0 * against_sparse,
            StandardBlock::OnGrid(_) => 4.0 * against_sparse,
            StandardBlock::General(_) => against_sparse,
        }
    }
}
