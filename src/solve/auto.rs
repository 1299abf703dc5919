//! The default solver: a factor or an iteration, whichever is faster.

use super::{Discretisation, Limits, Outcome, Preconditioner, Stopping};
use super::{direct, gmres, strip_cg};
use crate::error::Error;
use crate::linear::System;

pub(super) fn solve(
    space: &dyn Discretisation,
    system: &System,
    b: &[f64],
) -> Result<Outcome, Error> {
    if !space.suits_multigrid(system) {
        return direct::solve(space, system, b);
    }
    match iterate(space, system, b) {
        // CG is slow near ν = ½. And on a sliver, rounding can make K indefinite: that stops CG,
        // but not a raised factor.
        Err(_) if space.can_be_factored(system) => direct::solve(space, system, b),
        outcome => outcome,
    }
}

fn iterate(space: &dyn Discretisation, system: &System, b: &[f64]) -> Result<Outcome, Error> {
    let tolerance = tolerance(space, system);
    let most_remaining = 1.5 * space.cost_of_factor(system);
    let max_iterations = if most_remaining.is_finite() { 400 } else { 2000 };
    let stop = Stopping { tolerance, max_iterations, ..Stopping::default() };
    let limits = Limits { stop, most_remaining, may_be_indefinite: system.may_be_indefinite() };
    let mut preconditioner = Preconditioner::new(space, system.definite_twin())?;
    let Outcome { x, uncertainty, .. } = match system.is_symmetric() {
        true => strip_cg(&mut preconditioner, b, limits)?,
        false => gmres(system, false, &mut preconditioner, b, stop)?,
    };
    // Reaching round-off is all that `Auto` promises, and its counts are not the user's.
    let note = preconditioner.factored_strip().and_then(|strip| strip.note());
    Ok(Outcome { x, note, uncertainty, tolerance, ..Outcome::default() })
}

/// The relative residual to stop at.
fn tolerance(space: &dyn Discretisation, system: &System) -> f64 {
    /// Round-off usually comes first. A high degree needs it, and a small system can afford it.
    const AS_A_FACTOR: f64 = 1e-14;
    /// Six digits below the discretisation error at degree 1.
    const AT_DEGREE_1: f64 = 1e-10;
    /// Still four digits below it on the largest meshes.
    const ON_HUGE_MESHES: f64 = 1e-8;
    let is_plain = space.dimension() == 2 && space.mesh_of_hats().is_some();
    let is_huge = system.size() > if space.dimension() == 3 { 200_000 } else { 500_000 };
    if !space.is_linear() || system.size() < 30_000 && !is_plain {
        AS_A_FACTOR
    } else if is_huge {
        ON_HUGE_MESHES
    } else {
        AT_DEGREE_1
    }
}
