//! The strip: the enriched functions, the standard ones they couple to, and those of cut elements.
//!
//! Whatever a small angle or the jump in the coefficient does happens inside it.

use super::Discretisation;
use super::factored::Factored;
use crate::error::Error;
use crate::linear::stencil::Sweep;
use crate::linear::{
    Csr, Smoother, System, combine_rows, entry, from_rows, gathered, multiply, scale_entries,
    used_columns,
};

/// Gauss-Seidel sweeps in place of an exact solve.
const SWEEPS: usize = 3;

/// The unknowns of the strip, ascending, with so many further `layers` of their neighbours.
pub(crate) fn strip_functions(
    space: &dyn Discretisation,
    system: &System,
    layers: usize,
) -> Vec<usize> {
    let mut is_inside = vec![false; system.size()];
    let cut = space.cut_functions();
    cut.iter()
        .chain(system.enriched_rows.col_indices())
        .for_each(|&function| is_inside[function] = true);
    let listed = |is_inside: &[bool]| -> Vec<usize> {
        system.free(0..system.size()).filter(|&function| is_inside[function]).collect()
    };
    for _ in 0..layers {
        for function in listed(&is_inside) {
            system.for_each_entry(function, |column, _| is_inside[column] = true);
        }
    }
    listed(&is_inside)
}

pub(super) struct Strip {
    functions: Vec<usize>,
    /// Their rows of K.
    rows: Csr,
    /// The standard functions that those rows reach.
    reached: Vec<usize>,
    /// Their rows of K, in the columns of the strip.
    coupling: Csr,
    solver: StripSolver,
}

enum StripSolver {
    Exact(Factored),
    /// Sweeps on the block of K, whose diagonal has this inverse.
    Sweeps(Csr, Vec<f64>, Smoother),
}

impl Strip {
    fn new(system: &System, functions: Vec<usize>, solver: StripSolver) -> Self {
        let rows = from_rows([functions.len(), system.size()], |k, entries| {
            system.for_each_entry(functions[k], |column, value| entries.push(column, value));
        });
        let (reached, coupling) = used_columns(&rows, system.standard);
        Self { functions, rows, reached, coupling, solver }
    }

    pub fn exact(system: &System, factored: Factored) -> Self {
        Self::new(system, factored.functions.clone(), StripSolver::Exact(factored))
    }

    /// Far cheaper in 3-D, but only as good as the angle and the enriched block are.
    pub fn swept(system: &System, functions: Vec<usize>) -> Self {
        let block = system.matrix_scaled_by(&vec![1.0; system.size()], &functions);
        let inverse = (0..functions.len()).map(|k| 1.0 / entry(&block, k, k)).collect();
        let smoother = Smoother::coloured(&block);
        Self::new(system, functions, StripSolver::Sweeps(block, inverse, smoother))
    }

    /// The exact strip of the matrix whose K₂₂ is multiplied by `factor`, if that is definite.
    pub fn softened(system: &System, functions: Vec<usize>, factor: f64) -> Result<Self, Error> {
        let factor = |i: usize, j: usize| if i.min(j) >= system.standard { factor } else { 1.0 };
        let mut matrix = system.scaled_matrix(&functions);
        scale_entries(&mut matrix, |i, j| factor(functions[i], functions[j]));
        let mut strip = Self::exact(system, Factored::of_matrix(system, &matrix, functions)?);
        scale_entries(&mut strip.rows, |k, column| factor(strip.functions[k], column));
        Ok(strip)
    }

    pub fn factored(&self) -> Option<&Factored> {
        if let StripSolver::Exact(factored) = &self.solver { Some(factored) } else { None }
    }

    fn solution(&self, mut b: Vec<f64>, sweep: Sweep) -> Vec<f64> {
        match &self.solver {
            StripSolver::Exact(factored) => {
                factored.solve(&mut b);
                b
            }
            StripSolver::Sweeps(block, inverse, smoother) => {
                let mut x = vec![0.0; b.len()];
                smoother.relax(block, inverse, &b, &mut x, sweep, SWEEPS);
                x
            }
        }
    }

    /// z = a solve on the strip, then `between` on the first `standard` functions, then the strip again,
    /// each on the residual that is left. The whole is symmetric.
    ///
    /// `residual` is changed near the strip for `between` and then restored, which saves a copy.
    pub fn around(
        &self,
        standard: usize,
        residual: &mut [f64],
        z: &mut [f64],
        between: impl FnOnce(&mut [f64], &mut [f64]),
    ) {
        let mut local = gathered(residual, &self.functions);
        let first = self.solution(local.clone(), Sweep::Forward);
        let saved = gathered(residual, &self.reached);
        let mut change = vec![0.0; saved.len()];
        multiply(&self.coupling, &first, &mut change);
        self.reached.iter().zip(change).for_each(|(&hat, change)| residual[hat] -= change);
        between(&mut residual[..standard], &mut z[..standard]);
        self.reached.iter().zip(saved).for_each(|(&hat, value)| residual[hat] = value);
        z[standard..].fill(0.0);
        self.functions.iter().zip(first).for_each(|(&function, y)| z[function] += y);
        combine_rows(&self.rows, z, &mut local, |_, residual, product| residual - product);
        let second = self.solution(local, Sweep::Backward);
        self.functions.iter().zip(second).for_each(|(&function, y)| z[function] += y);
    }
}
