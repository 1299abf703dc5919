//! Geometric multigrid for the hat block, with Galerkin coarse matrices.

use std::borrow::Cow;

use super::level::Level;
use crate::error::Error;
use crate::linear::stencil::Sweep;
use crate::linear::{Cholesky, System, from_rows, sum_pairs};
use crate::mesh::Mesh;

/// How the levels treat the one node that is pinned under Neumann data.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pinning {
    /// It is fixed on every level, as in the paper.
    EveryLevel,
    /// The cycle runs on the singular Neumann problem and the constant is removed afterwards.
    /// Coarse levels cannot resolve the logarithm around a fixed point, so this converges faster.
    Afterwards,
}

pub(crate) struct Multigrid<'a> {
    /// From the finest to the one above the coarsest.
    levels: Vec<Level<'a>>,
    /// The right-hand side and solution on the level below each of `levels`.
    work: Vec<[Vec<f64>; 2]>,
    coarsest: Coarsest,
    floating: Option<usize>,
}

#[derive(Clone, Copy)]
enum Smoothing {
    Twice,
    WhileResidualHalves,
}

impl<'a> Multigrid<'a> {
    /// Coarsens while the mesh can and has more than `small` nodes, then factors.
    pub fn new(
        mesh: &Mesh,
        system: &'a System,
        pinning: Pinning,
        small: usize,
    ) -> Result<Self, Error> {
        let is_fixed = |node: usize| system.scale[node] == 0.0;
        let mut fixed = (0..system.hats).filter(|&node| is_fixed(node));
        let floating =
            fixed.next().filter(|_| pinning == Pinning::Afterwards && fixed.next().is_none());
        let finest = Cow::Borrowed(&system.hat_block);
        let mut level =
            Level::new(finest, system.hats, |node| floating.is_none() && is_fixed(node));
        let (mut levels, mut work, mut mesh) = (Vec::new(), Vec::new(), mesh.clone());
        while let Some(coarse) = mesh.coarser().filter(|_| mesh.node_count() > small) {
            let next = level.coarsen(&mesh, &coarse);
            levels.push(std::mem::replace(&mut level, next));
            work.push([vec![0.0; coarse.node_count()], vec![0.0; coarse.node_count()]]);
            mesh = coarse;
        }
        Ok(Self { levels, work, coarsest: Coarsest::new(&level)?, floating })
    }

    /// x = one V(2,2) cycle on b: a symmetric positive definite approximation of K₁₁⁻¹.
    /// The entry of b at the pinned node, which means nothing, is overwritten.
    pub fn v_cycle(&mut self, b: &mut [f64], x: &mut [f64]) {
        if let Some(pinned) = self.floating {
            b[pinned] = 0.0;
            b[pinned] = -sum_pairs(b, b, |b, _| b);
        }
        x.fill(0.0);
        self.coarsest.cycle(&self.levels, &mut self.work, Smoothing::Twice, b, x);
        if let Some(constant) = self.floating.map(|pinned| x[pinned]) {
            x.iter_mut().for_each(|x| *x -= constant);
        }
    }

    /// x = one pass of the paper's full multigrid on b. Its smoothing adapts, so it is not linear.
    pub fn full(&mut self, b: &[f64], x: &mut [f64]) {
        self.coarsest.full(&self.levels, &mut self.work, b, x);
    }
}

struct Coarsest {
    /// The unknowns, each with the factor that scales its diagonal entry to 1.
    unknowns: Vec<(usize, f64)>,
    factor: Cholesky,
}

impl Coarsest {
    /// A level with no fixed node is singular; its stiffest node is then held at 0.
    fn new(level: &Level) -> Result<Self, Error> {
        let mut scale: Vec<f64> = level.inverse_diagonal.iter().map(|d| d.sqrt()).collect();
        if let Some(least) = scale.iter_mut().min_by(|a, b| a.total_cmp(b)) {
            *least = 0.0;
        }
        let unknowns: Vec<_> = scale.iter().copied().enumerate().filter(|u| u.1 != 0.0).collect();
        let matrix = from_rows([unknowns.len(); 2], |k, entries| {
            let (node, own) = unknowns[k];
            level.matrix.for_each_entry(node, |column, value| {
                if let Ok(place) = unknowns.binary_search_by_key(&column, |unknown| unknown.0) {
                    entries.push(place, own * scale[column] * value);
                }
            });
        });
        Ok(Self { unknowns, factor: Cholesky::new(&matrix).ok_or(Error::LinearlyDependent)? })
    }

    fn solve(&self, b: &[f64], x: &mut [f64]) {
        let mut y: Vec<f64> = self.unknowns.iter().map(|&(node, scale)| scale * b[node]).collect();
        self.factor.solve(&mut y);
        x.fill(0.0);
        self.unknowns.iter().zip(y).for_each(|(&(node, scale), y)| x[node] = scale * y);
    }

    fn cycle(
        &self,
        levels: &[Level],
        work: &mut [[Vec<f64>; 2]],
        how: Smoothing,
        b: &[f64],
        x: &mut [f64],
    ) {
        let ([level, levels @ ..], [[coarse_b, coarse_x], work @ ..]) = (levels, work) else {
            return self.solve(b, x);
        };
        smooth(level, how, Sweep::Forward, b, x);
        level.restrict_residual(b, x, coarse_b);
        coarse_x.fill(0.0);
        self.cycle(levels, work, how, coarse_b, coarse_x);
        level.prolong(coarse_x, x);
        smooth(level, how, Sweep::Backward, b, x);
    }

    fn full(&self, levels: &[Level], work: &mut [[Vec<f64>; 2]], b: &[f64], x: &mut [f64]) {
        x.fill(0.0);
        if let ([level, levels @ ..], [[coarse_b, coarse_x], work @ ..]) = (levels, &mut *work) {
            level.restrict_residual(b, x, coarse_b);
            self.full(levels, work, coarse_b, coarse_x);
            level.prolong(coarse_x, x);
        }
        self.cycle(levels, work, Smoothing::WhileResidualHalves, b, x);
    }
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
