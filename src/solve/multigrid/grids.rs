//! The V-cycle on a structured grid, for any matrix that is no five-point or seven-point stencil.
//!
//! Its smoother is Chebyshev's: Jacobi steps x ← x + ω·L⁻¹(b − K x) with a different ω each. Those are
//! products alone, which a [`Banded`] matrix makes far cheaper than a sweep of Gauss-Seidel. L holds
//! the sums Σ_j |K_ij|, so no eigenvalue of L⁻¹K exceeds 1, and none has to be estimated.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::Arc;

use super::coarsest::{Coarsest, Kernel};
use super::level::Level;
use crate::error::Error;
use crate::linear::{Banded, GridBlock, StandardBlock, Transfer};
use crate::parallel::update;

/// The number of Jacobi steps before and after the coarse correction, and the least eigenvalue of
/// L⁻¹K that they damp. With these, CG takes no more iterations than with two sweeps of Gauss-Seidel.
const ON_FINEST: (usize, f64) = (4, 0.08);

/// Coarse levels blur Γ, so they need more, and they cost little.
const ON_COARSER: (usize, f64) = (6, 0.04);

pub(super) struct Grids {
    finest: Arc<GridBlock>,
    /// From the finest to the one above the coarsest.
    levels: Vec<GridLevel>,
    coarsest: Coarsest,
    /// b and x in grid order, where that is not their own.
    reordered: [Vec<f64>; 2],
}

struct GridLevel {
    matrix: Arc<Banded>,
    /// L⁻¹, and 0 at the functions that are fixed or vanish.
    inverse: Vec<f64>,
    /// The ω of each step.
    weights: Vec<f64>,
    transfer: Transfer,
    /// A Jacobi step cannot work in place, so this and x take turns.
    spare: Vec<f64>,
    /// b and x on the next level.
    below: [Vec<f64>; 2],
}

impl Grids {
    /// The functions whose `inverse_diagonal` is 0 are fixed. The first coarse level with at most
    /// `most_factored` functions is the last.
    pub fn new(
        finest: &Arc<GridBlock>,
        inverse_diagonal: &[f64],
        most_factored: usize,
        kernel: Kernel,
    ) -> Result<Self, Error> {
        let (mut grid, mut matrix) = (finest.grid, Arc::clone(finest.banded()));
        let size = if finest.renumbering.is_some() { grid.size() } else { 0 };
        let mut reordered = [vec![0.0; size], vec![0.0; size]];
        let mut is_free = inverse_diagonal;
        if let Some(renumbering) = &finest.renumbering {
            renumbering.to_grid(inverse_diagonal, &mut reordered[0]);
            is_free = &reordered[0];
        }
        let mut inverse = matrix.inverse_row_sums();
        for (inverse, _) in inverse.iter_mut().zip(is_free).filter(|(_, free)| **free == 0.0) {
            *inverse = 0.0;
        }
        let mut levels = Vec::new();
        let last = loop {
            let transfer = Transfer::new(grid);
            let coarse = transfer.galerkin(&matrix, &inverse);
            let spare = vec![0.0; grid.size()];
            grid = transfer.coarse;
            let below = [vec![0.0; grid.size()], vec![0.0; grid.size()]];
            let weights = chebyshev_weights(if levels.is_empty() { ON_FINEST } else { ON_COARSER });
            levels.push(GridLevel { matrix, inverse, weights, transfer, spare, below });
            if grid.size() <= most_factored {
                break Level::new(Cow::Owned(StandardBlock::General(coarse)), std::iter::empty());
            }
            matrix = Arc::new(grid.banded(&coarse));
            inverse = matrix.inverse_row_sums();
        };
        let coarsest = Coarsest::new(&last, kernel)?;
        Ok(Self { finest: Arc::clone(finest), levels, coarsest, reordered })
    }

    /// Sets x, which must be 0, to about K⁻¹b.
    pub fn v_cycle(&mut self, b: &[f64], x: &mut [f64]) {
        let Some(renumbering) = &self.finest.renumbering else {
            return cycle(&mut self.levels, &self.coarsest, b, x);
        };
        let [b_on_grid, x_on_grid] = &mut self.reordered;
        renumbering.to_grid(b, b_on_grid);
        cycle(&mut self.levels, &self.coarsest, b_on_grid, x_on_grid);
        renumbering.to_space(x_on_grid, x);
    }
}

/// The reciprocals of the roots of the Chebyshev polynomial of degree `steps` on [`least`, 1]. Of all
/// such steps, these damp the eigenvalues in that interval best.
fn chebyshev_weights((steps, least): (usize, f64)) -> Vec<f64> {
    let cosine = |k: usize| (PI * (k as f64 + 0.5) / steps as f64).cos();
    (0..steps).map(|k| 2.0 / (1.0 + least + (1.0 - least) * cosine(k))).collect()
}

/// x = one cycle on b. Both `spare` and x must be 0 on the empty rows, and stay so.
fn cycle(levels: &mut [GridLevel], coarsest: &Coarsest, b: &[f64], x: &mut [f64]) {
    let [level, levels @ ..] = levels else { return coarsest.solve(b, x) };
    let GridLevel { matrix, inverse, weights, transfer, spare, below } = level;
    let [coarse_b, coarse_x] = below;
    let jacobi_step = |weight: f64, old: &[f64], new: &mut [f64]| {
        matrix.multiply_then(
            old,
            new,
            #[inline(always)]
            |part, new| {
                let given = inverse[part.clone()].iter().zip(&b[part.clone()]).zip(&old[part]);
                for (new, ((inverse, b), old)) in new.iter_mut().zip(given) {
                    *new = old + weight * inverse * (b - *new);
                }
            },
        );
    };

    // The first step starts from 0. An odd number of others follow, so the last one ends in x.
    let (mut current, mut other) = (&mut spare[..], x);
    update(current, |part, first| {
        let given = inverse[part.clone()].iter().zip(&b[part]);
        first.iter_mut().zip(given).for_each(|(x, (inverse, b))| *x = weights[0] * inverse * b);
    });
    for &weight in &weights[1..] {
        jacobi_step(weight, current, other);
        std::mem::swap(&mut current, &mut other);
    }

    matrix.multiply_then(
        current,
        other,
        #[inline(always)]
        |part, residual| {
            let given = inverse[part.clone()].iter().zip(&b[part]);
            for (residual, (&inverse, b)) in residual.iter_mut().zip(given) {
                *residual = if inverse == 0.0 { 0.0 } else { b - *residual };
            }
        },
    );
    transfer.restrict(other, coarse_b);
    cycle(levels, coarsest, coarse_b, coarse_x);
    transfer.prolong(inverse, coarse_x, current);

    for &weight in weights.iter() {
        jacobi_step(weight, current, other);
        std::mem::swap(&mut current, &mut other);
    }
}
