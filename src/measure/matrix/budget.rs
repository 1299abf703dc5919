//! What stands in for a mesh: the size of a matrix's factor decides between it and multigrid.

use std::sync::OnceLock;

use super::{Clean, Matrices, require_room};
use crate::error::Error;
use crate::linear::{Cholesky, System};
use crate::solve::Discretisation;

/// Bytes for each entry of a matrix, over its copies and the levels of multigrid; and for each row.
const PER_ENTRY: f64 = 160.0;
const PER_ROW: f64 = 600.0;

/// Bytes for each entry of a Cholesky factor, with its work space. Two factors can be alive at once.
const PER_CHOLESKY_ENTRY: f64 = 24.0;

/// The same for LU, which has two triangles, and an ordering that allows for any exchange of rows.
const PER_LU_ENTRY: f64 = 120.0;

/// Multigrid is faster than a factor that has this many times the entries of the matrix. Meshes in
/// the plane stay below that.
const MOST_FILL: usize = 25;

/// A smaller matrix is always factored.
const LEAST_ITERATED: usize = 20_000;

/// A larger one goes to multigrid at once. Counting the entries of its factor would take as long.
const MOST_COUNTED: usize = 300_000;

pub(super) fn without_factor(given: &Matrices) -> f64 {
    let matrices = [Some(given.stiffness), given.norm, given.mass].into_iter().flatten();
    matrices.map(|matrix| PER_ENTRY * matrix.nnz() as f64 + PER_ROW * matrix.nrows() as f64).sum()
}

pub(super) struct Budget<'a> {
    clean: &'a Clean,
    memory: Option<f64>,
    without_factor: f64,
    is_definite: bool,
    factor_entries: OnceLock<usize>,
}

impl<'a> Budget<'a> {
    pub fn new(given: &Matrices, clean: &'a Clean) -> Self {
        Self {
            clean,
            memory: given.memory,
            without_factor: without_factor(given),
            is_definite: given.definite,
            factor_entries: OnceLock::new(),
        }
    }

    fn factor_entries(&self) -> usize {
        *self.factor_entries.get_or_init(|| match self.clean.is_symmetric {
            true => Cholesky::entries_for(&self.clean.scaled),
            false => Cholesky::entries_for(&(&self.clean.scaled + self.clean.scaled.transpose())),
        })
    }

    /// Fails with the estimate unless a factor fits.
    pub fn require_factor(&self) -> Result<(), Error> {
        let is_cholesky = self.is_definite && self.clean.is_symmetric;
        let per_entry = if is_cholesky { PER_CHOLESKY_ENTRY } else { PER_LU_ENTRY };
        let with = |entries: f64| {
            let bytes = self.without_factor + per_entry * entries;
            require_room(bytes, self.memory, "the factor of this matrix")
        };
        // If a dense factor fits, the entries need no counting.
        let dense = (self.clean.scaled.nrows() as f64).powi(2);
        with(dense).or_else(|_| with(self.factor_entries() as f64))
    }

    /// Whether multigrid can stand in. It factors the enriched rows, so they must be few.
    pub fn may_iterate(&self) -> bool {
        let (size, standard) = (self.clean.scaled.nrows(), self.clean.standard);
        self.is_definite && size > LEAST_ITERATED && 5 * (size - standard) < standard
    }
}

/// A scalar problem of which nothing else is known. 3-D is the case in which factors are dearest.
impl Discretisation for Budget<'_> {
    fn h(&self) -> f64 {
        1.0
    }

    fn dimension(&self) -> usize {
        3
    }

    fn has_sliver(&self) -> bool {
        true
    }

    fn motions(&self) -> Vec<Vec<f64>> {
        vec![vec![1.0; self.clean.standard]]
    }

    fn suits_multigrid(&self, system: &System) -> bool {
        let is_dear = || self.factor_entries() > MOST_FILL * self.clean.scaled.nnz();
        self.may_iterate()
            && (self.clean.scaled.nrows() > MOST_COUNTED
                || is_dear()
                || !self.can_be_factored(system))
    }

    fn cost_of_factor(&self, _: &System) -> f64 {
        f64::INFINITY
    }

    fn can_be_factored(&self, _: &System) -> bool {
        self.require_factor().is_ok()
    }
}
