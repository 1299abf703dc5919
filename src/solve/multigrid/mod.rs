//! Multigrid for the block of the standard functions.

mod aggregation;
mod coarsest;
mod floating;
mod grids;
mod hierarchy;
mod level;

use coarsest::{Coarsest, Kernel};
use floating::Floating;
use grids::Grids;
use hierarchy::Hierarchy;
use level::Level;

use super::Discretisation;
use crate::error::Error;
use crate::linear::System;
use crate::linear::stencil::Sweep;
use crate::parallel::update;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Design {
    /// The paper's: the meshes go down to h = 1, and a pinned node is fixed on each.
    Paper,
    /// Whatever converges fastest.
    Fast,
}

pub(super) struct Multigrid<'a> {
    /// From the finest to the one above the bottom.
    levels: Vec<Level<'a>>,
    /// The right-hand side and solution on the level below each of `levels`.
    work: Vec<[Vec<f64>; 2]>,
    bottom: Bottom,
    floating: Option<Floating>,
}

/// What solves on the level below all `levels`.
enum Bottom {
    Factor(Coarsest),
    Grids(Grids),
}

#[derive(Clone, Copy)]
enum Smoothing {
    Twice,
    WhileResidualHalves,
}

impl<'a> Multigrid<'a> {
    /// The functions `held` are kept at 0, like the fixed ones.
    pub fn new(
        space: &dyn Discretisation,
        system: &'a System,
        design: Design,
        held: &[usize],
    ) -> Result<Self, Error> {
        let no_unknowns = (0..system.standard).filter(|&hat| system.scale[hat] == 0.0);
        let (absent, mut fixed): (Vec<usize>, Vec<usize>) =
            no_unknowns.partition(|&hat| system.diagonal(hat) == 0.0);
        let may_float = design == Design::Fast && held.is_empty();
        let floating = may_float.then(|| Floating::new(space, system)).flatten();
        fixed.retain(|&hat| floating.as_ref().is_none_or(|floating| !floating.is_pin(hat)));
        fixed.extend(held);
        fixed.sort_unstable();
        let hierarchy = Hierarchy::new(space, &system.standard_block, &fixed, design);
        let (last, grid) = (&hierarchy.coarsest, hierarchy.grid_to_coarsen());
        // Coarse functions that are cut off at a boundary may depend on each other.
        let is_cut_off = !absent.is_empty() || grid.is_some() && !fixed.is_empty();
        let kernel = match floating {
            Some(Floating::Constant(_)) => Kernel::Constants,
            None if !hierarchy.is_algebraic && !is_cut_off => Kernel::Trivial,
            _ => Kernel::Other,
        };
        let bottom = match grid {
            Some(block) => {
                let most_factored = hierarchy.most_factored();
                Bottom::Grids(Grids::new(block, &last.inverse_diagonal, most_factored, kernel)?)
            }
            None => Bottom::Factor(Coarsest::new(last, kernel)?),
        };
        let below = hierarchy.levels.iter().chain([last]).skip(1);
        let work = below.map(|level| [(); 2].map(|()| vec![0.0; level.size()])).collect();
        Ok(Self { levels: hierarchy.levels, work, bottom, floating })
    }

    /// x = one V-cycle on b: a symmetric positive definite approximation of K₁₁⁻¹.
    /// The entries of b at the pins, which mean nothing, are overwritten.
    pub fn v_cycle(&mut self, b: &mut [f64], x: &mut [f64]) {
        self.floating.iter().for_each(|floating| floating.balance(b));
        clear(x);
        cycle(&self.levels, &mut self.work, &mut self.bottom, Smoothing::Twice, b, x);
        self.floating.iter().for_each(|floating| floating.anchor(x));
    }

    /// x = one pass of the paper's full multigrid on b. Its smoothing adapts, so it is not linear.
    pub fn full(&mut self, b: &[f64], x: &mut [f64]) {
        full(&self.levels, &mut self.work, &mut self.bottom, b, x);
    }
}

fn clear(x: &mut [f64]) {
    update(x, |_, x| x.fill(0.0));
}

fn cycle(
    levels: &[Level],
    work: &mut [[Vec<f64>; 2]],
    bottom: &mut Bottom,
    how: Smoothing,
    b: &[f64],
    x: &mut [f64],
) {
    let ([level, levels @ ..], [[coarse_b, coarse_x], work @ ..]) = (levels, work) else {
        return match bottom {
            Bottom::Factor(coarsest) => coarsest.solve(b, x),
            Bottom::Grids(grids) => grids.v_cycle(b, x),
        };
    };
    smooth(level, how, Sweep::Forward, b, x);
    level.restrict_residual(b, x, coarse_b);
    clear(coarse_x);
    cycle(levels, work, bottom, how, coarse_b, coarse_x);
    level.prolong(coarse_x, x);
    smooth(level, how, Sweep::Backward, b, x);
}

fn full(
    levels: &[Level],
    work: &mut [[Vec<f64>; 2]],
    bottom: &mut Bottom,
    b: &[f64],
    x: &mut [f64],
) {
    clear(x);
    if let ([level, levels @ ..], [[coarse_b, coarse_x], work @ ..]) = (levels, &mut *work) {
        level.restrict_residual(b, x, coarse_b);
        full(levels, work, bottom, coarse_b, coarse_x);
        level.prolong(coarse_x, x);
    }
    cycle(levels, work, bottom, Smoothing::WhileResidualHalves, b, x);
}

fn smooth(level: &Level, how: Smoothing, sweep: Sweep, b: &[f64], x: &mut [f64]) {
    if let Smoothing::Twice = how {
        return level.relax(b, x, sweep, 2);
    }
    let mut residual = level.residual_norm(b, x);
    loop {
        level.relax(b, x, sweep, 1);
        let before = std::mem::replace(&mut residual, level.residual_norm(b, x));
        let halved = residual < before / 2.0;
        if !halved {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::{add_scaled, dot, random_unit_vector, scale_by};
    use crate::solve::Sample;

    #[test]
    fn the_v_cycle_is_symmetric_and_contracts_on_any_number_of_cells() {
        for (dimension, cells) in [(2, 48), (2, 63), (2, 65), (3, 12), (3, 15), (3, 17)] {
            for (is_clamped, is_sparse) in
                [(false, false), (false, true), (true, false), (true, true)]
            {
                let sample = Sample { dimension, cells, is_clamped, is_sparse };
                let system = sample.system(&[]);
                let mut multigrid = Multigrid::new(&sample, &system, Design::Fast, &[]).unwrap();
                assert!(!multigrid.levels.is_empty());
                let mut cycled = |b: &[f64]| {
                    let mut x = vec![0.0; b.len()];
                    multigrid.v_cycle(&mut b.to_vec(), &mut x);
                    x
                };
                let random = random_unit_vector(2 * system.standard);
                let (u, v) = random.split_at(system.standard);
                let asymmetry = dot(v, &cycled(u)) - dot(u, &cycled(v));
                assert!(asymmetry.abs() < 1e-11 * dot(u, &cycled(u)));

                let (mut error, mut factor) = (u.to_vec(), 0.0);
                scale_by(&mut error, &system.scale);
                for _ in 0..8 {
                    let (before, residual) =
                        (system.energy(&error), system.residual(&vec![0.0; u.len()], &error));
                    add_scaled(&mut error, 1.0, &cycled(&residual));
                    factor = (system.energy(&error) / before).sqrt();
                }
                assert!(factor < 0.5, "{factor} on {cells}^{dimension}, {is_clamped}, {is_sparse}");
            }
        }
    }
}
