//! Cholesky factors P A Pᵀ = L Lᵀ.

mod envelope;
mod sparse;

use envelope::Envelope;
use sparse::Sparse;

use super::{Csr, dot, random_unit_vector};

pub(crate) struct Cholesky {
    lower: Lower,
    /// The row of L that each row of A became.
    positions: Vec<usize>,
}

enum Lower {
    Envelope(Envelope),
    Sparse(Box<Sparse>),
}

impl Cholesky {
    /// None if the symmetric `matrix` is not positive definite to working precision.
    pub fn new(matrix: &Csr) -> Option<Self> {
        if let Some((envelope, positions)) = Envelope::of_narrow(matrix) {
            return Some(Self { lower: Lower::Envelope(envelope.factored()?), positions });
        }
        let (factor, positions) = Sparse::new(matrix)?;
        Some(Self { lower: Lower::Sparse(Box::new(factor)), positions })
    }

    /// As [`Cholesky::new`] for a matrix of unit diagonal, but None also where only rounding errors
    /// kept the pivots positive.
    pub fn of_regular(matrix: &Csr) -> Option<Self> {
        let factor = Self::new(matrix)?;
        let mut probe = random_unit_vector(matrix.nrows());
        factor.solve(&mut probe);
        let before = dot(&probe, &probe);
        factor.solve(&mut probe);
        // The growth in one step of inverse iteration is at most 1/λmin.
        (dot(&probe, &probe) <= before * 1e30).then_some(factor)
    }

    /// Replaces b by A⁻¹ b.
    pub fn solve(&self, b: &mut [f64]) {
        permuted(&self.positions, &mut vec![0.0; b.len()], b, |x| match &self.lower {
            Lower::Envelope(lower) => lower.substitute(0, x),
            Lower::Sparse(lower) => lower.substitute(0..lower.panel_count(), x),
        });
    }

    /// The map b ↦ (A⁻¹)₂₂ b in place, block 2 being the rows from `first` on. It skips the part of L
    /// that those rows never reach.
    pub fn trailing_inverse(&self, first: usize) -> impl FnMut(&mut [f64]) {
        let (positions, mut work) = (&self.positions[first..], vec![0.0; self.positions.len()]);
        let earliest = positions.iter().copied().min().unwrap_or(0);
        let panels = match &self.lower {
            Lower::Envelope(_) => Vec::new(),
            Lower::Sparse(lower) => lower.panels_reached_from(positions),
        };
        move |b| {
            work.fill(0.0);
            permuted(positions, &mut work, b, |x| match &self.lower {
                Lower::Envelope(lower) => lower.substitute(earliest, x),
                Lower::Sparse(lower) => lower.substitute(panels.iter().copied(), x),
            });
        }
    }

    /// Replaces x by G x, where G = Pᵀ L P satisfies G Gᵀ = A; or by Gᵀ x.
    pub fn multiply_root(&self, transposed: bool, x: &mut [f64]) {
        permuted(&self.positions, &mut vec![0.0; x.len()], x, |x| match &self.lower {
            Lower::Envelope(lower) => lower.multiply(transposed, x),
            Lower::Sparse(lower) => lower.multiply(transposed, x),
        });
    }
}

/// Puts x at `positions` of `work`, changes that, and reads x back.
fn permuted(positions: &[usize], work: &mut [f64], x: &mut [f64], change: impl FnOnce(&mut [f64])) {
    positions.iter().zip(&*x).for_each(|(&position, &x)| work[position] = x);
    change(work);
    positions.iter().zip(x).for_each(|(&position, x)| *x = work[position]);
}
