//! Solving K x = b with a factor of the whole: Cholesky's, L D Lᵀ or LU, whichever first will do.

use super::factored::{DEPENDENT, Factored, INDEFINITE, may_be_dependent};
use super::{Discretisation, Outcome, Pivoted};
use crate::error::Error;
use crate::linear::tolerance::{NEGLIGIBLE, ROUNDING};
use crate::linear::{System, add_scaled};

pub(super) fn solve(
    space: &dyn Discretisation,
    system: &System,
    b: &[f64],
) -> Result<Outcome, Error> {
    if !system.is_symmetric() {
        return by_lu(space, system, b);
    }
    if let Ok(factor) = Factored::tolerant(space, system, system.unknowns()) {
        let x = match factor.is_indefinite {
            true => refined(system, b, |residual| factor.solution(&residual)),
            false => Some(factor.solution(b)),
        };
        if let Some(x) = x {
            let (note, uncertainty) = (factor.note(), factor.uncertainty(&x));
            return Ok(Outcome { x, note, uncertainty, ..Outcome::default() });
        }
    }
    if !system.may_be_indefinite() {
        return Err(Error::LinearlyDependent);
    }
    Ok(Outcome { note: Some(INDEFINITE.into()), ..by_lu(space, system, b)? })
}

fn by_lu(space: &dyn Discretisation, system: &System, b: &[f64]) -> Result<Outcome, Error> {
    let regular =
        |shift| Pivoted::new(system, shift).filter(|lu| lu.inverse_norm() <= 1.0 / ROUNDING);
    let (factor, shift) = match regular(0.0) {
        Some(factor) => (factor, 0.0),
        None if may_be_dependent(space) => {
            (regular(NEGLIGIBLE).ok_or(Error::LinearlyDependent)?, NEGLIGIBLE)
        }
        None => return Err(Error::LinearlyDependent),
    };
    let solution = |mut residual: Vec<f64>| {
        factor.solve(false, &mut residual);
        residual
    };
    // A raised diagonal leaves a residual that no refinement removes.
    let x = match shift == 0.0 {
        true => refined(system, b, solution),
        false => Some(solution(b.to_vec())),
    };
    let x = x.ok_or(Error::LinearlyDependent)?;
    // A change δ of the matrix moves the scaled solution y by about δ‖y‖‖A⁻¹‖^½ in energy.
    let uncertainty = (f64::EPSILON + shift) * factor.length(&x) * factor.inverse_norm().sqrt();
    let note = (shift > 0.0).then(|| DEPENDENT.into());
    Ok(Outcome { x, note, uncertainty, ..Outcome::default() })
}

/// A factor with small pivots may leave this many times the residual of round-off, however often it
/// refines. One that leaves more has failed.
const NEAR_ROUND_OFF: f64 = 1e3;

/// Iterative refinement, which wins back the digits that a small pivot loses. None unless the
/// residual comes near round-off.
fn refined(
    system: &System,
    b: &[f64],
    solution: impl Fn(Vec<f64>) -> Vec<f64>,
) -> Option<Vec<f64>> {
    let mut x = solution(b.to_vec());
    let mut residual = system.residual(b, &x);
    for _ in 0..10 {
        add_scaled(&mut x, 1.0, &solution(residual));
        residual = system.residual(b, &x);
        if system.scaled_norm(0, &residual) <= NEAR_ROUND_OFF * system.rounding_floor(&x) {
            return Some(x);
        }
    }
    None
}
