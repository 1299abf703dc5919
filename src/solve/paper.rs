//! The paper's Algorithm 1, and the two inner solvers of its Algorithm 2.

use super::cg::Cg;
use super::multigrid::{Design, Multigrid};
use super::{Discretisation, Outcome, Stopping, gave_up, require_symmetric};
use crate::error::{Error, require};
use crate::linear::{System, multiply};

/// No true relative residual is this small, so a recurrence that says so has parted from it.
const UNATTAINABLE: f64 = 1e-20;

/// Algorithm 1: stops at ‖r‖/h < h^½/k.
pub(super) fn fmg_cg(
    space: &dyn Discretisation,
    system: &System,
    b: &[f64],
    stop: Stopping,
) -> Result<Outcome, Error> {
    require_symmetric(system, "fmg-cg")?;
    require_hats(space, "fmg-cg")?;
    require(!system.is_enriched(), || {
        "fmg-cg solves plain FEM only; use block-gauss-seidel or strip-cg for an enriched space"
            .into()
    })?;
    let mut x = vec![0.0; b.len()];
    let target = space.h().powf(1.5) / stop.k;
    let history = HatSolver::new(space, system)?.solve(
        &b[..system.standard],
        &mut x[..system.standard],
        target,
        stop,
    )?;
    Ok(Outcome { x, history, ..Outcome::default() })
}

/// The paper's multigrid and its stopping rules are made for scalar hats.
pub(super) fn require_hats(space: &dyn Discretisation, solver: &str) -> Result<(), Error> {
    let unsupported = match space.mesh_of_hats() {
        Some(_) => return Ok(()),
        None if space.components() > 1 => "elasticity",
        None if !space.is_linear() => "a degree above 1",
        None => "quadrilaterals or hexahedra",
    };
    Err(Error::Invalid(format!(
        "{solver} does not support {unsupported}; use auto, direct or strip-cg"
    )))
}

/// CG on A₁₁, preconditioned by full multigrid down to h = 1.
pub(super) struct HatSolver<'a> {
    system: &'a System,
    multigrid: Multigrid<'a>,
}

impl<'a> HatSolver<'a> {
    pub fn new(space: &dyn Discretisation, system: &'a System) -> Result<Self, Error> {
        Ok(Self { system, multigrid: Multigrid::new(space, system, Design::Paper, &[])? })
    }

    pub fn solve(
        &mut self,
        b: &[f64],
        x: &mut [f64],
        target: f64,
        stop: Stopping,
    ) -> Result<Vec<f64>, Error> {
        let run = Run { name: "fmg-cg", system: self.system, first: 0, target, stop };
        run.iterate(
            b,
            x,
            |x, y| self.system.standard_block.apply(x, y),
            |r, z| self.multigrid.full(r, z),
        )
    }
}

/// Plain CG on A₂₂, which is CG on K₂₂ preconditioned by D².
pub(super) fn enriched_solver(
    system: &System,
    stop: Stopping,
) -> impl Fn(&[f64], &mut [f64], f64) -> Result<Vec<f64>, Error> {
    let matrix = system.enriched_block();
    move |b, x, target| {
        let scale = &system.scale[system.standard..];
        let run =
            Run { name: "CG on the enriched block", system, first: system.standard, target, stop };
        run.iterate(
            b,
            x,
            |x, y| multiply(&matrix, x, y),
            |r, z| z.iter_mut().zip(r).zip(scale).for_each(|((z, r), d)| *z = d * d * r),
        )
    }
}

/// CG on the block from function `first` on, until the scaled residual is below `target`.
struct Run<'a> {
    name: &'a str,
    system: &'a System,
    first: usize,
    target: f64,
    stop: Stopping,
}

impl Run<'_> {
    /// Takes at least one step from `x`, and returns the relative residual after each.
    fn iterate(
        &self,
        b: &[f64],
        x: &mut [f64],
        apply: impl Fn(&[f64], &mut [f64]),
        mut precondition: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<Vec<f64>, Error> {
        let residual_of = |x: &[f64]| {
            let mut residual = vec![0.0; x.len()];
            apply(x, &mut residual);
            residual.iter_mut().zip(b).for_each(|(r, b)| *r = b - *r);
            residual
        };
        let norm = |residual: &[f64]| self.system.scaled_norm(self.first, residual);
        let size = norm(b).max(f64::MIN_POSITIVE);
        let mut cg = Cg::new(residual_of(x), &self.system.scale[self.first..]);
        let mut history = Vec::new();
        while history.len() < self.stop.max_iterations {
            let stepped = cg.step(x, &apply, &mut |r, z| precondition(r, z));
            let recurrence = stepped.map_err(|_| gave_up(self.name, "broke down", &history))?;
            // The recurrence keeps falling where the true residual cannot, so the true one decides.
            let done = recurrence < self.target || recurrence < UNATTAINABLE * size;
            let residual =
                if done && self.target.is_finite() { norm(&residual_of(x)) } else { recurrence };
            history.push(residual / size);
            if residual < self.target {
                return Ok(history);
            } else if done && recurrence < residual / 100.0 {
                return Err(gave_up(self.name, "stalled at round-off", &history));
            }
        }
        Err(gave_up(self.name, "hit its iteration limit", &history))
    }
}
