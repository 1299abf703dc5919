//! Condition numbers of a symmetric semidefinite matrix, by its Cholesky factor.

use super::{CONDITION_LIMIT, Eigensolver, NO_UNKNOWNS, Scaling, condition_number, is_resolved};
use crate::error::Error;
use crate::linear::tolerance::ROUNDING;
use crate::linear::{
    Cholesky, Csr, Packed, System, gathered, multiply, raised, row, scale_by, scatter,
};
use crate::value::Value;

/// A on a set of unknowns, and its factor if it has one.
pub(crate) struct Factor {
    pub(super) functions: Vec<usize>,
    /// How many of them are standard.
    pub(super) standard: usize,
    pub(super) matrix: Csr,
    pub(super) cholesky: Option<Cholesky>,
}

impl Factor {
    /// Of the whole system, with its kernel pinned.
    pub fn new(system: &System) -> Self {
        Self::on(system, system.regular().unknowns())
    }

    /// `functions` must be ascending unknowns.
    pub fn on(system: &System, functions: Vec<usize>) -> Self {
        let matrix = system.scaled_matrix(&functions);
        let standard = functions.partition_point(|&function| function < system.standard);
        Self { cholesky: Cholesky::new(&matrix), functions, standard, matrix }
    }

    /// An estimate from below of ‖A⁻¹‖; infinite without a factor.
    pub fn inverse_norm(&self) -> f64 {
        self.cholesky.as_ref().map_or(f64::INFINITY, Cholesky::inverse_norm)
    }

    /// Whether doubles resolve λmin.
    pub fn is_resolved(&self) -> bool {
        is_resolved(self.inverse_norm())
    }

    /// Whether an eigenvalue lies below −`margin`.
    pub fn is_indefinite(&self, margin: f64) -> bool {
        self.cholesky.is_none() && Cholesky::new(&raised(&self.matrix, 0, margin)).is_none()
    }

    /// λmax/λmin of A on these functions.
    pub fn condition(&self, engine: Eigensolver) -> Result<Value, Error> {
        if self.functions.is_empty() {
            return Ok(Value::missing(NO_UNKNOWNS));
        }
        let Some(cholesky) = &self.cholesky else { return Ok(Value::AtLeast(CONDITION_LIMIT)) };
        let inverse_norm = engine.largest(self.functions.len(), &mut |x, y| {
            y.copy_from_slice(x);
            cholesky.solve(y);
            Ok(())
        })?;
        let largest = largest_eigenvalue(&self.matrix, 1.0 / inverse_norm, engine)?;
        Ok(condition_number(largest * inverse_norm))
    }

    /// λmax/λmin of S K S, its kernel aside. `system` is the one that was factored.
    ///
    /// The factor of A resolves that however large it is, provided that it resolves A. If it does
    /// not, the bound is one for S K S too, whose condition number is at least 1/λmin of A.
    pub fn condition_under(
        &self,
        system: &System,
        scaling: &Scaling,
        engine: Eigensolver,
    ) -> Result<Value, Error> {
        let Some(cholesky) = &self.cholesky else { return Ok(Value::AtLeast(CONDITION_LIMIT)) };
        let scale = gathered(&system.scale, &self.functions);
        let inverse_norm = scaling.inverse_norm(engine, &mut |load| {
            let mut y = gathered(load, &self.functions);
            scale_by(&mut y, &scale);
            cholesky.solve(&mut y);
            scale_by(&mut y, &scale);
            scatter(load, &self.functions, &y);
            Ok(())
        })?;
        let least = if scaling.kernel.is_empty() { 1.0 / inverse_norm } else { 0.0 };
        let matrix = system.matrix_scaled_by(&scaling.factors, &system.unknowns());
        let ratio = largest_eigenvalue(&matrix, least, engine)? * inverse_norm;
        let is_number = ratio <= CONDITION_LIMIT || self.is_resolved();
        Ok(if is_number { Value::of(ratio) } else { condition_number(ratio) })
    }
}

/// λmax of a matrix whose `least` eigenvalue is known.
fn largest_eigenvalue(matrix: &Csr, least: f64, engine: Eigensolver) -> Result<f64, Error> {
    let visit_row = |i: usize, visit: &mut dyn FnMut(usize, f64)| {
        row(matrix, i).for_each(|(column, value)| visit(column, value));
    };
    if is_two_coloured(matrix.nrows(), &visit_row) {
        return Ok(mirrored(least));
    }
    let packed = Packed::new(matrix);
    engine.largest(matrix.nrows(), &mut |x, y| {
        match &packed {
            Some(packed) => packed.multiply(x, y),
            None => multiply(matrix, x, y),
        }
        Ok(())
    })
}

/// λmax of a unit-diagonal matrix that couples only unknowns of different colour, of two. Flipping
/// the sign of one colour maps λ to 2 − λ, which spares the search in a tight cluster.
pub(super) fn mirrored(least: f64) -> f64 {
    2.0 - least
}

pub(super) fn is_unit(diagonal: f64) -> bool {
    (diagonal - 1.0).abs() < 10.0 * ROUNDING
}

/// Shows each column and value of a row to a visitor.
type Rows<'a> = dyn Fn(usize, &mut dyn FnMut(usize, f64)) + 'a;

/// Whether [`mirrored`] applies, as it does to plain FEM on the uniform mesh.
pub(super) fn is_two_coloured(size: usize, rows: &Rows) -> bool {
    let (mut colours, mut pending) = (vec![None; size], Vec::new());
    for start in 0..size {
        if colours[start].is_none() {
            colours[start] = Some(false);
            pending.push((start, false));
        }
        while let Some((index, colour)) = pending.pop() {
            let mut has_clash = false;
            rows(index, &mut |column, value| match colours[column] {
                _ if column == index => has_clash |= !is_unit(value),
                Some(other) => has_clash |= other == colour,
                None => {
                    colours[column] = Some(!colour);
                    pending.push((column, !colour));
                }
            });
            if has_clash {
                return false;
            }
        }
    }
    true
}
