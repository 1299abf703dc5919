//! One level of multigrid, on a stencil or on a sparse matrix.

use std::borrow::Cow;

use crate::linear::stencil::Sweep;
use crate::linear::{Csr, Smoother, StandardBlock, combine_rows, dot, multiply};
use crate::parallel::update;

pub(super) struct Level<'a> {
    pub matrix: Cow<'a, StandardBlock>,
    /// 1/K_ii, and 0 at the functions that are fixed or vanish.
    pub inverse_diagonal: Vec<f64>,
    /// What a sparse matrix needs, unless it is the coarsest.
    pub sparse: Option<SparseParts>,
}

pub(super) struct SparseParts {
    pub smoother: Smoother,
    /// P: the coarse functions as combinations of these.
    pub prolongation: Csr,
    /// Pᵀ.
    pub restriction: Csr,
}

impl<'a> Level<'a> {
    pub fn new(matrix: Cow<'a, StandardBlock>, fixed: impl Iterator<Item = usize>) -> Self {
        let mut inverse_diagonal = vec![0.0; matrix.size()];
        update(&mut inverse_diagonal, |part, inverses| {
            for (inverse, diagonal) in inverses.iter_mut().zip(part.map(|i| matrix.diagonal(i))) {
                *inverse = if diagonal > 0.0 { 1.0 / diagonal } else { 0.0 };
            }
        });
        fixed.for_each(|function| inverse_diagonal[function] = 0.0);
        Self { matrix, inverse_diagonal, sparse: None }
    }

    pub fn size(&self) -> usize {
        self.inverse_diagonal.len()
    }

    fn parts(&self) -> &SparseParts {
        self.sparse.as_ref().expect("a sparse level above the coarsest has its parts")
    }

    pub fn relax(&self, b: &[f64], x: &mut [f64], sweep: Sweep, sweeps: usize) {
        let inverse = &self.inverse_diagonal;
        match &*self.matrix {
            StandardBlock::Uniform(stencil) => stencil.relax(inverse, b, x, sweep, sweeps),
            block => self.parts().smoother.relax(&block.sparse(), inverse, b, x, sweep, sweeps),
        }
    }

    /// b − K x, with 0 at the fixed functions.
    fn residual(&self, b: &[f64], x: &[f64]) -> Vec<f64> {
        let mut residual = vec![0.0; x.len()];
        combine_rows(&self.matrix.sparse(), x, &mut residual, |i, _, product| {
            if self.inverse_diagonal[i] == 0.0 { 0.0 } else { b[i] - product }
        });
        residual
    }

    pub fn residual_norm(&self, b: &[f64], x: &[f64]) -> f64 {
        match &*self.matrix {
            StandardBlock::Uniform(stencil) => stencil.residual_norm(&self.inverse_diagonal, b, x),
            _ => {
                let residual = self.residual(b, x);
                dot(&residual, &residual).sqrt()
            }
        }
    }

    /// coarse = Pᵀ(b − K x).
    pub fn restrict_residual(&self, b: &[f64], x: &[f64], coarse: &mut [f64]) {
        match &*self.matrix {
            StandardBlock::Uniform(stencil) => {
                stencil.restrict_residual(&self.inverse_diagonal, b, x, coarse)
            }
            _ => multiply(&self.parts().restriction, &self.residual(b, x), coarse),
        }
    }

    /// x += P coarse.
    pub fn prolong(&self, coarse: &[f64], x: &mut [f64]) {
        match &*self.matrix {
            StandardBlock::Uniform(stencil) => stencil.prolong(&self.inverse_diagonal, coarse, x),
            _ => combine_rows(&self.parts().prolongation, coarse, x, |_, x, product| x + product),
        }
    }
}
