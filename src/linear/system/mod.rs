//! The matrix K of a form on the whole space, its scaling A = D K D, and what is known of it.
//!
//! Vectors hold a coefficient for every function. D is 0 at those that are no unknowns: a fixed
//! function keeps its row of K, and an absent one, such as one outside the domain, has none.

mod kernel;
mod skew;

use std::sync::OnceLock;

pub(crate) use kernel::Pin;

use super::{Csr, StandardBlock, block, dot, entry, from_rows, multiply, places, row, sum_pairs};
use crate::parallel::{sum_parts, update};

/// What is known of the signs of a symmetric matrix's eigenvalues.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Definiteness {
    /// None is negative, by construction.
    Semidefinite,
    /// None should be negative; if one is, the form is unstable.
    Unknown,
    /// Both signs are meant, as in a saddle point.
    Indefinite,
}

/// The blocks hold the symmetric part of K, which is usually all of it.
#[derive(Clone)]
pub(crate) struct System {
    pub standard_block: StandardBlock,
    pub standard: usize,
    /// [K₂₁ K₂₂].
    pub enriched_rows: Csr,
    /// The standard functions that K₁₂ has entries for, ascending.
    coupled: Vec<usize>,
    /// Their rows of K₁₂.
    coupling: Csr,
    /// The diagonal of D. A 0 marks a function that is no unknown.
    pub scale: Vec<f64>,
    pub definiteness: Definiteness,
    /// (K − Kᵀ)/2, unless that is 0.
    skew: Option<Csr>,
    /// A basis of the null vectors of K that are known and meant, with entries at the unknowns.
    pub kernel: Vec<Vec<f64>>,
    /// The same for Kᵀ, where they differ.
    left_kernel: Option<Vec<Vec<f64>>>,
    /// The functions that [`System::regular`] fixed to remove the kernel.
    pub pins: Vec<Pin>,
    derived: Derived,
}

/// Systems that are made from this one when they are first needed.
#[derive(Default)]
struct Derived {
    regular: OnceLock<Box<System>>,
    definite_twin: OnceLock<Box<System>>,
}

/// A system is cloned in order to be changed, so the clone starts afresh.
impl Clone for Derived {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl System {
    /// `scale` maps a function's number and energy to its entry of D.
    pub fn new(
        standard_block: StandardBlock,
        enriched_rows: Csr,
        scale: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Self {
        let standard = enriched_rows.ncols() - enriched_rows.nrows();
        let energy = |index: usize| match index.checked_sub(standard) {
            None => standard_block.diagonal(index),
            Some(enriched) => entry(&enriched_rows, enriched, index),
        };
        let mut factors = vec![0.0; enriched_rows.ncols()];
        update(&mut factors, |part, factors| {
            part.zip(factors).for_each(|(index, factor)| *factor = scale(index, energy(index)));
        });
        let (coupled, coupling) = super::used_columns(&enriched_rows, standard);
        Self {
            standard_block,
            standard,
            enriched_rows,
            coupled,
            coupling,
            scale: factors,
            definiteness: Definiteness::Semidefinite,
            skew: None,
            kernel: Vec::new(),
            left_kernel: None,
            pins: Vec::new(),
            derived: Derived::default(),
        }
    }

    /// From the whole of a symmetric K, whose first `standard` rows are the standard ones.
    pub fn of_symmetric(
        matrix: &Csr,
        standard: usize,
        scale: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Self {
        let enriched_rows = from_rows([matrix.nrows() - standard, matrix.ncols()], |k, entries| {
            row(matrix, standard + k).for_each(|(column, value)| entries.push(column, value));
        });
        Self::new(StandardBlock::General(block(matrix, 0..standard)), enriched_rows, scale)
    }

    pub fn with_definiteness(self, definiteness: Definiteness) -> Self {
        Self { definiteness, derived: Derived::default(), ..self }
    }

    /// Whether xᵀK x may be negative.
    pub fn may_be_indefinite(&self) -> bool {
        self.definiteness != Definiteness::Semidefinite
    }

    /// The system of the standard functions alone.
    pub fn standard_part(&self) -> Self {
        let scale = |function: usize, _| self.scale[function];
        let mut part = Self::new(self.standard_block.clone(), Csr::zeros(0, self.standard), scale);
        if let Some(skew) = &self.skew {
            part = part.with_skew(block(skew, 0..self.standard));
        }
        let standard = |vectors: &[Vec<f64>]| {
            let inside = vectors.iter().filter(|x| x[self.standard..].iter().all(|&x| x == 0.0));
            inside.map(|x| x[..self.standard].to_vec()).collect::<Vec<_>>()
        };
        let (right, left) = (standard(&self.kernel), standard(self.left_kernel()));
        if right.len() == left.len() {
            part = part.with_kernels(right, self.left_kernel.as_ref().map(|_| left));
        }
        part.with_definiteness(self.definiteness)
    }

    /// The system of the enriched functions alone, numbered from 0.
    pub fn enriched_part(&self) -> Self {
        let scale = |k: usize, _| self.scale[self.standard + k];
        let mut part = Self::of_symmetric(&self.enriched_block(), 0, scale);
        if let Some(skew) = &self.skew {
            part = part.with_skew(block(skew, self.standard..self.size()));
        }
        part.with_definiteness(self.definiteness)
    }

    pub fn size(&self) -> usize {
        self.scale.len()
    }

    /// The functions in `range` that are unknowns.
    pub fn free(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
        range.filter(|&index| self.scale[index] != 0.0)
    }

    /// All unknowns, ascending.
    pub fn unknowns(&self) -> Vec<usize> {
        self.free(0..self.size()).collect()
    }

    /// Whether some enriched function is an unknown.
    pub fn is_enriched(&self) -> bool {
        self.free(self.standard..self.size()).next().is_some()
    }

    /// K_ii.
    #[inline]
    pub fn diagonal(&self, function: usize) -> f64 {
        match function.checked_sub(self.standard) {
            None => self.standard_block.diagonal(function),
            Some(k) => entry(&self.enriched_rows, k, function),
        }
    }

    /// y = K x.
    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        self.apply_symmetric_part(x, y);
        self.add_skew(1.0, x, y);
    }

    /// y = Kᵀ x.
    pub fn apply_transposed(&self, x: &[f64], y: &mut [f64]) {
        self.apply_symmetric_part(x, y);
        self.add_skew(-1.0, x, y);
    }

    fn apply_symmetric_part(&self, x: &[f64], y: &mut [f64]) {
        let (y_standard, y_enriched) = y.split_at_mut(self.standard);
        self.standard_block.apply(&x[..self.standard], y_standard);
        self.add_coupling(1.0, &x[self.standard..], y_standard);
        multiply(&self.enriched_rows, x, y_enriched);
    }

    /// y₁ += factor·K₁₂ x₂.
    pub fn add_coupling(&self, factor: f64, x_enriched: &[f64], y_standard: &mut [f64]) {
        let mut product = vec![0.0; self.coupled.len()];
        multiply(&self.coupling, x_enriched, &mut product);
        self.coupled
            .iter()
            .zip(product)
            .for_each(|(&hat, value)| y_standard[hat] += factor * value);
    }

    /// b − K x.
    pub fn residual(&self, b: &[f64], x: &[f64]) -> Vec<f64> {
        let mut residual = vec![0.0; x.len()];
        self.apply(x, &mut residual);
        update(&mut residual, |part, r| r.iter_mut().zip(&b[part]).for_each(|(r, b)| *r = b - *r));
        residual
    }

    /// xᵀK x.
    pub fn energy(&self, x: &[f64]) -> f64 {
        let mut product = vec![0.0; x.len()];
        self.apply(x, &mut product);
        dot(x, &product)
    }

    /// ‖D r‖: the residual of the scaled system, for the functions from `first` on.
    pub fn scaled_norm(&self, first: usize, residual: &[f64]) -> f64 {
        let scale = &self.scale[first..];
        let [squares] = sum_parts(residual.len(), [], &|part, []| {
            [sum_pairs(&residual[part.clone()], &scale[part], |r, d| (r * d) * (r * d))]
        });
        squares.sqrt()
    }

    /// 4ε‖D|K||x|‖: the residual that a few roundings of each entry of x leave. The symmetric and
    /// skew parts of K count apart, since they may cancel.
    pub fn rounding_floor(&self, x: &[f64]) -> f64 {
        /// Of x itself, of the product, and of the sum along a row.
        const FEW_ROUNDINGS: f64 = 4.0 * f64::EPSILON;
        let mut magnitudes = vec![0.0; x.len()];
        update(&mut magnitudes, |part, sums| {
            for (function, sum) in part.zip(sums) {
                let mut add = |column: usize, value: f64| *sum += (value * x[column]).abs();
                self.for_each_symmetric_entry(function, &mut add);
                if let Some(skew) = &self.skew {
                    row(skew, function).for_each(|(column, value)| add(column, value));
                }
            }
        });
        FEW_ROUNDINGS * self.scaled_norm(0, &magnitudes)
    }

    /// K₂₂.
    pub fn enriched_block(&self) -> Csr {
        from_rows([self.size() - self.standard; 2], |k, entries| {
            let enriched = row(&self.enriched_rows, k).filter(|entry| entry.0 >= self.standard);
            enriched.for_each(|(column, value)| entries.push(column - self.standard, value));
        })
    }

    /// Visits a row of K with its columns ascending.
    #[inline]
    pub fn for_each_entry(&self, index: usize, mut visit: impl FnMut(usize, f64)) {
        match self.unsymmetric_row(index) {
            Some(entries) => entries.into_iter().for_each(|(column, value)| visit(column, value)),
            None => self.for_each_symmetric_entry(index, visit),
        }
    }

    /// The same for the symmetric part of K.
    #[inline]
    pub fn for_each_symmetric_entry(&self, index: usize, mut visit: impl FnMut(usize, f64)) {
        if index < self.standard {
            self.standard_block.for_each_entry(index, &mut visit);
            if let Ok(place) = self.coupled.binary_search(&index) {
                row(&self.coupling, place).for_each(|(k, value)| visit(self.standard + k, value));
            }
        } else {
            row(&self.enriched_rows, index - self.standard).for_each(|(k, value)| visit(k, value));
        }
    }

    /// The rows and columns of A for the given ascending `functions`.
    pub fn scaled_matrix(&self, functions: &[usize]) -> Csr {
        self.matrix_scaled_by(&self.scale, functions)
    }

    /// The same with any `scale` in place of D.
    pub fn matrix_scaled_by(&self, scale: &[f64], functions: &[usize]) -> Csr {
        let places = places(self.size(), functions);
        from_rows([functions.len(); 2], |k, entries| {
            let own = scale[functions[k]];
            self.for_each_entry(functions[k], |column, value| {
                if places[column] > 0 && value != 0.0 {
                    entries.push(places[column] as usize - 1, own * scale[column] * value);
                }
            });
        })
    }
}
