//! Exact solves with a diagonal block of a symmetric system.

use super::Discretisation;
use crate::error::Error;
use crate::linear::tolerance::{NEGLIGIBLE, ROUNDING};
use crate::linear::{
    Cholesky, Csr, System, add_scaled, dot, gathered, random_unit_vector, scale_entries, scatter,
};

pub(super) const INDEFINITE: &str =
    "the matrix is indefinite: the method is unstable here, and `coercivity` says how much";
pub(super) const DEPENDENT: &str = "on a sliver the space is linearly dependent to working precision; the solve leaves those combinations out";

/// The factor of A on a set of functions.
pub(super) struct Factored {
    pub functions: Vec<usize>,
    /// D on those.
    scale: Vec<f64>,
    factor: Cholesky,
    /// For each, whether its diagonal entry was raised; empty if none was.
    is_raised: Vec<bool>,
    pub is_indefinite: bool,
}

/// False where only rounding errors kept the pivots of a matrix of unit diagonal from 0.
fn is_regular(factor: &Cholesky) -> bool {
    factor.inverse_norm() <= 1.0 / ROUNDING
}

/// Whether a sliver or a high degree would explain a matrix that is singular to working precision.
pub(super) fn may_be_dependent(space: &dyn Discretisation) -> bool {
    space.has_sliver() || !space.is_linear()
}

impl Factored {
    /// `functions` must be ascending unknowns.
    pub fn new(system: &System, functions: Vec<usize>) -> Result<Self, Error> {
        Self::of_matrix(system, &system.scaled_matrix(&functions), functions)
    }

    /// With `matrix` in place of that block of A.
    pub fn of_matrix(system: &System, matrix: &Csr, functions: Vec<usize>) -> Result<Self, Error> {
        let factor = Cholesky::new(matrix).filter(is_regular).ok_or(Error::LinearlyDependent)?;
        Ok(Self::with_factor(system, factor, functions))
    }

    fn with_factor(system: &System, factor: Cholesky, functions: Vec<usize>) -> Self {
        let scale = gathered(&system.scale, &functions);
        Self { functions, scale, factor, is_raised: Vec::new(), is_indefinite: false }
    }

    /// As [`Factored::new`], but the block may be indefinite if the system may. And where it is
    /// singular to working precision for a reason, its diagonal is raised a little near Γ. The
    /// combinations that this suppresses carry next to no energy.
    pub fn tolerant(
        space: &dyn Discretisation,
        system: &System,
        functions: Vec<usize>,
    ) -> Result<Self, Error> {
        let matrix = system.scaled_matrix(&functions);
        if let Some(factor) = Cholesky::new(&matrix).filter(is_regular) {
            return Ok(Self::with_factor(system, factor, functions));
        }
        let raises = raises(space, system, &functions);
        let mut attempts: Vec<(bool, &[bool])> = raises.iter().map(|r| (false, &r[..])).collect();
        if system.may_be_indefinite() {
            attempts.push((true, &[]));
            attempts.extend(raises.iter().map(|raise| (true, &raise[..])));
        }
        for (is_indefinite, is_raised) in attempts {
            let mut matrix = matrix.clone();
            scale_entries(&mut matrix, |i, j| {
                if i == j && is_raised.get(i) == Some(&true) { 1.0 + NEGLIGIBLE } else { 1.0 }
            });
            let factor =
                if is_indefinite { Cholesky::signed(&matrix) } else { Cholesky::new(&matrix) };
            if let Some(factor) = factor.filter(is_regular) {
                let factored = Self::with_factor(system, factor, functions);
                return Ok(Self { is_raised: is_raised.to_vec(), is_indefinite, ..factored });
            }
        }
        Err(Error::LinearlyDependent)
    }

    /// What a reader should know of solutions that used this factor.
    pub fn note(&self) -> Option<String> {
        if self.is_indefinite {
            Some(INDEFINITE.into())
        } else {
            (!self.is_raised.is_empty()).then(|| DEPENDENT.into())
        }
    }

    /// An estimate of the energy norm by which the solution `x` is off.
    ///
    /// The scaled solution y is exact for a matrix A + E, so it is off by A⁻¹E y. E is what was added
    /// to the diagonal, and rounding errors, for which random ones of their size stand in.
    pub fn uncertainty(&self, x: &[f64]) -> f64 {
        /// Up to this ‖A⁻¹‖ the estimate is of the order of the rounding of the energy itself.
        const HARMLESS: f64 = 1e8;
        if self.factor.inverse_norm() <= HARMLESS {
            return 0.0;
        }
        let count = self.functions.len();
        let mut load = random_unit_vector(count);
        for (k, entry) in load.iter_mut().enumerate() {
            let raise = if self.is_raised.get(k) == Some(&true) { NEGLIGIBLE } else { 0.0 };
            let rounding = ROUNDING * *entry * (count as f64).sqrt();
            *entry = (raise + rounding) * x[self.functions[k]] / self.scale[k];
        }
        let mut change = load.clone();
        self.factor.solve(&mut change);
        dot(&load, &change).abs().sqrt()
    }

    /// Replaces a right-hand side on the block by its solution.
    pub fn solve(&self, y: &mut [f64]) {
        y.iter_mut().zip(&self.scale).for_each(|(y, scale)| *y *= scale);
        self.factor.solve(y);
        y.iter_mut().zip(&self.scale).for_each(|(y, scale)| *y *= scale);
    }

    /// The solution on the block for that part of `b`, and 0 elsewhere.
    pub fn solution(&self, b: &[f64]) -> Vec<f64> {
        let (mut y, mut x) = (gathered(b, &self.functions), vec![0.0; b.len()]);
        self.solve(&mut y);
        scatter(&mut x, &self.functions, &y);
        x
    }

    /// Corrects `x` so that K x = b holds on the block.
    pub fn relax(&self, system: &System, b: &[f64], x: &mut [f64]) {
        add_scaled(x, 1.0, &self.solution(&system.residual(b, x)));
    }
}

/// The parts of `functions` whose diagonal may be raised, in the order in which to try them: the
/// enriched ones, and then also the standard ones of the cut elements.
fn raises(space: &dyn Discretisation, system: &System, functions: &[usize]) -> Vec<Vec<bool>> {
    if !may_be_dependent(space) {
        return Vec::new();
    }
    let enriched: Vec<bool> =
        functions.iter().map(|&function| function >= system.standard).collect();
    let mut near_cut = enriched.clone();
    for function in space.cut_functions() {
        if let Ok(place) = functions.binary_search(&function) {
            near_cut[place] = true;
        }
    }
    [enriched, near_cut].into_iter().filter(|raise| raise.contains(&true)).collect()
}
