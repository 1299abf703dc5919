//! Exact solves with a diagonal block of the system.

use crate::error::Error;
use crate::linear::{Cholesky, System};

/// The factor of A on a set of functions.
pub(crate) struct Factored<'a> {
    system: &'a System,
    pub functions: Vec<usize>,
    factor: Cholesky,
}

impl<'a> Factored<'a> {
    /// `functions` must be ascending unknowns.
    pub fn new(system: &'a System, functions: Vec<usize>) -> Result<Self, Error> {
        let factor = Cholesky::of_regular(&system.scaled_matrix(&functions));
        Ok(Self { system, functions, factor: factor.ok_or(Error::LinearlyDependent)? })
    }

    /// The solution of K y = `rhs` on the block, in the order of `functions`.
    pub fn solution(&self, rhs: impl Fn(usize) -> f64) -> Vec<f64> {
        let scale = &self.system.scale;
        let mut y: Vec<f64> = self.functions.iter().map(|&f| scale[f] * rhs(f)).collect();
        self.factor.solve(&mut y);
        y.iter_mut().zip(&self.functions).for_each(|(y, &f)| *y *= scale[f]);
        y
    }

    /// Adds that solution to `x`.
    pub fn add_solution(&self, rhs: impl Fn(usize) -> f64, x: &mut [f64]) {
        self.functions.iter().zip(self.solution(rhs)).for_each(|(&f, y)| x[f] += y);
    }

    /// Corrects `x` so that K x = b holds on the block.
    pub fn relax(&self, b: &[f64], x: &mut [f64]) {
        let correction = self.solution(|function| {
            let mut residual = b[function];
            self.system.for_each_entry(function, |column, value| residual -= value * x[column]);
            residual
        });
        self.functions.iter().zip(correction).for_each(|(&f, y)| x[f] += y);
    }
}
