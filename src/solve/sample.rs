//! Systems for the tests, made with no geometry.

use super::Discretisation;
use crate::linear::{Definiteness, RowSums, StandardBlock, Stencil, System};
use crate::mesh::{Diagonal, Mesh};

/// Hats on the uniform grid of the square or the cube, with a coefficient that jumps.
pub(crate) struct Sample {
    pub dimension: usize,
    pub cells: usize,
    pub is_clamped: bool,
    /// Whether the hat block is a sparse matrix, with no mesh to coarsen.
    pub is_sparse: bool,
}

impl Sample {
    pub fn nodes(&self) -> usize {
        (self.cells + 1).pow(self.dimension as u32)
    }

    pub fn stencil(&self) -> Stencil {
        let n = self.cells + 1;
        let weight = |node: usize, gap: usize| match node / gap % n {
            end if end == self.cells => 0.0,
            _ if node % n > node / n % n => 7.0,
            _ => 1.0,
        };
        let along = |axis| (0..self.nodes()).map(|node| weight(node, n.pow(axis as u32))).collect();
        let grid = Mesh::square(self.cells, Diagonal::Falling).unwrap().uniform().unwrap();
        Stencil::from_weights(grid, (0..self.dimension).map(along).collect())
    }

    /// Each link (i, j, c) is an enriched function of unit energy, with the energy products c and −c
    /// with hats i and j.
    pub fn system(&self, links: &[(usize, usize, f64)]) -> System {
        let (stencil, hats) = (self.stencil(), self.nodes());
        let fixed: Vec<usize> =
            if self.is_clamped { stencil.boundary().collect() } else { vec![0] };
        let mut rows = RowSums::new([links.len(), hats + links.len()], 3);
        for (k, &(i, j, coupling)) in links.iter().enumerate() {
            [(i, coupling), (j, -coupling), (hats + k, 1.0)]
                .into_iter()
                .for_each(|(f, value)| rows.add(k, f, value));
        }
        let mut block = StandardBlock::Uniform(stencil);
        if self.is_sparse {
            block = StandardBlock::General(block.sparse().into_owned());
        }
        System::new(block, rows.into_matrix(), |function, energy| {
            if fixed.binary_search(&function).is_ok() { 0.0 } else { energy.sqrt().recip() }
        })
        .with_definiteness(Definiteness::Unknown)
    }
}

impl Discretisation for Sample {
    fn h(&self) -> f64 {
        1.0 / self.cells as f64
    }
    fn dimension(&self) -> usize {
        self.dimension
    }
    fn has_sliver(&self) -> bool {
        false
    }
    fn motions(&self) -> Vec<Vec<f64>> {
        vec![vec![1.0; self.nodes()]]
    }
    fn pins(&self) -> Vec<(usize, f64)> {
        if self.is_clamped {
            Vec::new()
        } else {
            vec![(0, self.stencil().diagonal(0).sqrt().recip())]
        }
    }
}
