//! The load, the solution, and the norm against which errors are measured.

use std::time::Instant;

use super::{Accuracy, Attempt, once};
use crate::assembly::Integrator;
use crate::measure::exact_norm::{boundary_energy, lens_energy};
use crate::measure::right_hand_side::RightHandSide;
use crate::solve::{Outcome, Solver, solve};
use crate::value::Value;

/// Below this share of the terms that cancel in it, the exact solution's energy is 0.
const NO_ENERGY: f64 = 1e-26;

/// Those terms are summed over about so many functions, spread over all.
const SAMPLED_FUNCTIONS: usize = 100_000;

impl<'a> Accuracy<'a> {
    pub(super) fn integrator(&self) -> Attempt<&Integrator<'a>> {
        once(&self.integrator, || {
            let exact =
                self.exact.ok_or_else(|| Value::missing("the problem has no exact solution"))?;
            Ok(Integrator::new(&self.discrete.space, exact))
        })
    }

    pub(super) fn right(&self) -> Attempt<&RightHandSide> {
        once(&self.right, || Ok(RightHandSide::new(self.discrete, self.integrator()?)?))
    }

    /// Whether the form is the energy and the load that of u, so that u_h is u's projection.
    pub(super) fn is_projection(&self) -> Attempt<bool> {
        Ok(self.discrete.form.terms.len() == 1 && self.right()?.load.is_stiffness_of_u)
    }

    pub(super) fn iterate(&self) -> Attempt<&(Outcome, f64)> {
        once(&self.iterate, || {
            let b = &self.right()?.vector;
            let start = Instant::now();
            let outcome = solve(self.discrete, self.system, b, self.case.solver)?;
            Ok((outcome, start.elapsed().as_secs_f64()))
        })
    }

    pub(super) fn is_solved_fully(&self) -> bool {
        matches!(self.case.solver, Solver::Auto | Solver::Direct)
    }

    pub(super) fn reference(&self) -> Attempt<&Vec<f64>> {
        if self.is_solved_fully() {
            return Ok(&self.iterate()?.0.x);
        }
        once(&self.reference, || {
            Ok(solve(self.discrete, self.system, &self.right()?.vector, Solver::Auto)?.x)
        })
    }

    /// ‖u‖; between two sides in 2-D, with the true Γ.
    pub(super) fn exact_norm(&self) -> Attempt<f64> {
        let (cut, exact) = (self.discrete.space.cut, self.integrator()?.exact);
        let norm = || {
            let energy = match self.right()?.load.energy {
                Some(energy) => energy + lens_energy(cut, exact),
                None => boundary_energy(cut, exact),
            };
            let is_motion = energy <= NO_ENERGY * self.diagonal_energy()?;
            if is_motion {
                Err(Value::missing(
                    "the exact solution is constant or a rigid motion, so relative errors do not exist",
                ))
            } else {
                Ok(energy.sqrt())
            }
        };
        once(&self.exact_norm, norm).copied()
    }

    /// The coefficients of the solution with the unknowns `y`, in the space's own functions.
    pub(super) fn coefficients(&self, y: &[f64]) -> Attempt<Vec<f64>> {
        Ok(self.right()?.coefficients(self.discrete, y))
    }

    /// Σ K_ii y_i² over the standard unknowns: the size of the terms that cancel in the energy.
    pub(super) fn diagonal_energy(&self) -> Attempt<f64> {
        let sum = || {
            let (y, system) = (&self.iterate()?.0.x, self.system);
            let every = system.standard / SAMPLED_FUNCTIONS + 1;
            let unknowns = (0..system.standard).step_by(every).filter(|&k| system.scale[k] != 0.0);
            Ok(every as f64 * unknowns.map(|k| y[k] * y[k] * system.diagonal(k).abs()).sum::<f64>())
        };
        once(&self.diagonal_energy, sum).copied()
    }
}
