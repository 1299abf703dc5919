//! Condition numbers of a system that is too large to factor, by multigrid.
//!
//! Vectors hold an entry for every function. The fixed ones add zero eigenvalues, which do no harm.

use super::factor::{is_two_coloured, is_unit, mirrored};
use super::lopcg::{Lopcg, Numerator};
use super::operator::{SOLVE, product_by};
use super::{CONDITION_LIMIT, Eigensolver, Scaling, condition_number, is_resolved};
use crate::error::Error;
use crate::linear::{StandardBlock, System, random_unit_vector, scale_by, set_product};
use crate::solve::{Discretisation, Limits, Preconditioner, Probe, probe, strip_cg};
use crate::value::Value;

/// For a ratio in a cluster. One that stands apart takes about 20 steps.
pub(super) const MOST_STEPS: usize = 3000;

/// Why the multigrid route is closed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Obstacle {
    Indefinite,
    /// The matrix is singular, or nearly so; or the iteration did not settle.
    Other,
}

/// A system that is known to be positive definite, once its kernel is pinned.
pub(crate) struct Large<'a> {
    pub(super) space: &'a dyn Discretisation,
    pub(super) system: &'a System,
    pub(super) preconditioner: Preconditioner<'a>,
    /// K⁻¹ of a random load, in which the least eigenvalues stand out.
    smooth: Vec<f64>,
}

impl<'a> Large<'a> {
    pub fn new(space: &'a dyn Discretisation, system: &'a System) -> Result<Self, Obstacle> {
        let system = system.regular();
        let mut preconditioner =
            Preconditioner::definite(space, system).map_err(|_| Obstacle::Other)?;
        match probe(&mut preconditioner, 2.0 * space.cost_of_factor(system)) {
            Probe::Definite(smooth) => Ok(Self { space, system, preconditioner, smooth }),
            Probe::Indefinite => Err(Obstacle::Indefinite),
            Probe::Undecided => Err(Obstacle::Other),
        }
    }

    /// λmax/λmin of S K S, its kernel aside.
    pub fn condition(&mut self, scaling: &Scaling, engine: Eigensolver) -> Result<Value, Error> {
        let inverse_norm = self.inverse_norm(scaling, engine)?;
        let least = if scaling.kernel.is_empty() { 1.0 / inverse_norm } else { 0.0 };
        let ratio = self.largest_eigenvalue(scaling, least, engine)? * inverse_norm;
        // Rounding blurs the least eigenvalue of A, and so that of K only if A is nearly singular.
        let is_number = ratio <= CONDITION_LIMIT
            || is_resolved(self.inverse_norm(&Scaling::as_solved(self.system), engine)?);
        Ok(if is_number { Value::of(ratio) } else { condition_number(ratio) })
    }

    fn largest_eigenvalue(
        &self,
        scaling: &Scaling,
        least: f64,
        engine: Eigensolver,
    ) -> Result<f64, Error> {
        let (system, factors) = (self.system, &scaling.factors);
        let visit_row = |i: usize, visit: &mut dyn FnMut(usize, f64)| {
            system.for_each_entry(i, |j, value| {
                let scaled = factors[i] * factors[j] * value;
                if scaled != 0.0 {
                    visit(j, scaled);
                }
            });
        };
        let is_mirrored = match &system.standard_block {
            _ if system.is_enriched() => false,
            StandardBlock::Uniform(stencil) => (0..system.standard)
                .all(|i| factors[i] == 0.0 || is_unit(stencil.diagonal(i) * factors[i].powi(2))),
            _ => is_two_coloured(system.standard, &visit_row),
        };
        if is_mirrored {
            return Ok(mirrored(least));
        }
        let mut scaled = vec![0.0; system.size()];
        engine.largest(system.size(), &mut |x, y| {
            set_product(&mut scaled, factors, x);
            system.apply(&scaled, y);
            scale_by(y, factors);
            Ok(())
        })
    }

    /// 1/λmin of S K S, its kernel aside.
    fn inverse_norm(&mut self, scaling: &Scaling, engine: Eigensolver) -> Result<f64, Error> {
        if matches!(engine, Eigensolver::Auto | Eigensolver::Embedded) {
            let apply = &mut |x: &[f64], y: &mut [f64]| {
                scaling.apply_norm(x, y);
                Ok(())
            };
            let numerator = Numerator { first: 0, apply };
            let denominator = &mut product_by(self.system);
            let mut search = Lopcg::new(numerator, denominator, self.smooth.clone())?;
            if let Some(largest) = search.converge(&mut self.preconditioner, 200)? {
                return Ok(largest);
            }
        }
        scaling.inverse_norm(engine, &mut |load| {
            load.copy_from_slice(
                &strip_cg(&mut self.preconditioner, load, Limits::definite(SOLVE))?.x,
            );
            Ok(())
        })
    }

    /// The least singular value σ of N^(−½) K N^(−½), this system being N and `form` K; None if the
    /// search does not settle.
    ///
    /// 1/σ² is the largest ratio of N to KᵀN⁻¹K, which needs no solve with K. Unless σ is small those
    /// two forms are alike, so that one multigrid serves both.
    pub(super) fn least_singular_value(&mut self, form: &System) -> Result<Option<f64>, Error> {
        let norm = self.system;
        let mut second = Preconditioner::definite(self.space, norm)?;
        let normal = &mut |x: &[f64], y: &mut [f64]| {
            form.apply(x, y);
            form.apply_transposed(&strip_cg(&mut second, y, Limits::definite(SOLVE))?.x, y);
            Ok(())
        };
        let mut start = random_unit_vector(norm.size());
        scale_by(&mut start, &norm.scale);
        let numerator = Numerator { first: 0, apply: &mut product_by(norm) };
        let ratio =
            Lopcg::new(numerator, normal, start)?.converge(&mut self.preconditioner, 400)?;
        Ok(ratio.map(|ratio| ratio.sqrt().recip()))
    }

    /// About K⁻¹ of `load`, as the start of a search.
    pub(super) fn start_from(&mut self, mut load: Vec<f64>) -> Vec<f64> {
        let mut start = vec![0.0; load.len()];
        self.preconditioner.apply(&mut load, &mut start);
        start
    }
}

pub(super) fn unsettled() -> Error {
    Error::NotConverged("the iteration for an extreme eigenvalue did not settle".into())
}
