//! The errors in each norm, and how far rounding, quadrature and the solve let them be trusted.

use super::{Accuracy, Attempt, above, once};
use crate::linear::dot;
use crate::measure::energy_error::ErrorEnergy;
use crate::measure::l2_norms::{Metric, Norms};
use crate::problem::Boundary;
use crate::value::Value;

/// The share of an error by which it may be uncertain. A change at right angles to it may be 0.045 of
/// it, since squares add.
const UNCERTAIN: f64 = 1e-3;
const SIDEWAYS: f64 = 0.045;

/// Below these, a relative error is rounding. A gap is the root of a difference.
const ERROR_FLOOR: f64 = 1e-11;
const GAP_FLOOR: f64 = 1e-6;

/// So many roundings of each coefficient leave an error that cannot be told from a real one.
const ROUNDINGS_IN_SOLUTION: f64 = 64.0;

/// The energy x·Kx sums n terms that cancel. Each brings about so many roundings, and those add up like √n.
const ROUNDINGS_IN_ENERGY: f64 = 4.0;

/// The rounding in a value lies so many times below that in a gradient, on the meshes where either shows.
const VALUE_BELOW_GRADIENT: f64 = 100.0;

/// A miss of Galerkin orthogonality above this share of ‖u‖ is more than quadrature explains.
const GROSS_DEFECT: f64 = 1e-3;

/// A relative residual may leave an energy error of so many times its size.
const AMPLIFIED: f64 = 1e3;

impl Accuracy<'_> {
    fn error_floor(&self) -> Attempt<f64> {
        let rounding = ROUNDINGS_IN_SOLUTION * f64::EPSILON * self.diagonal_energy()?.sqrt();
        Ok(ERROR_FLOOR.max(rounding / self.exact_norm()?))
    }

    /// The relative error that rounding in a nearly singular matrix, or a raised diagonal, may add.
    fn solve_uncertainty(&self) -> Attempt<f64> {
        Ok(self.iterate()?.0.uncertainty / self.exact_norm()?)
    }

    /// Whether that may be part of the error that was measured.
    pub(super) fn is_limited_by_solve(&self) -> Attempt<bool> {
        let Some(Ok(error)) = self.error.get() else { return Ok(false) };
        Ok(self.iterate()?.0.uncertainty > SIDEWAYS * error.squared.abs().sqrt())
    }

    pub(super) fn gap_floor(&self) -> Attempt<f64> {
        let rounding = ROUNDINGS_IN_ENERGY * f64::EPSILON * self.diagonal_energy()?
            / (self.system.size() as f64).sqrt();
        Ok(GAP_FLOOR.max(rounding.sqrt() / self.exact_norm()?))
    }

    /// `error`, if it is large enough to divide by.
    pub(super) fn divisor(&self, error: f64) -> Attempt<f64> {
        if error <= self.gap_floor()? {
            Err(Value::missing("the error to divide by sits at round-off"))
        } else {
            Ok(error)
        }
    }

    fn error_energy(&self, x: &[f64]) -> Attempt<ErrorEnergy> {
        let compute = || {
            let free =
                self.right()?.lift.as_ref().map(|_| self.discrete.constraint.expand(x.to_vec()));
            Ok(ErrorEnergy::of(self.integrator()?, &self.coefficients(x)?, free.as_deref()))
        };
        if std::ptr::eq(x, &self.iterate()?.0.x[..]) {
            once(&self.error, compute).copied()
        } else {
            compute()
        }
    }

    pub(super) fn energy_error(&self, x: &[f64]) -> Attempt<f64> {
        let (error, norm) = (self.error_energy(x)?, self.exact_norm()?);
        let relative = error.squared.abs().sqrt() / norm;
        if error.uncertainty > 2.0 * UNCERTAIN * error.squared && relative > self.error_floor()? {
            return Err(unresolved());
        }
        Ok(relative)
    }

    /// The error of v_h, once the solution has passed its own checks. A projection has the least
    /// error of all, so where only the load is uncertain, what was measured is a bound.
    pub(super) fn checked_energy_error(&self) -> Attempt<f64> {
        let (x, norm, is_projection) =
            (&self.iterate()?.0.x, self.exact_norm()?, self.is_projection()?);
        let error = self.energy_error(x)?;
        let floor = self.error_floor()?.max(AMPLIFIED * self.iterate()?.0.tolerance);
        above(error, floor, error.max(f64::EPSILON))?;
        if self.is_limited_by_solve()? {
            return Err(Value::AtMost(if is_projection {
                error
            } else {
                error + self.solve_uncertainty()?
            }));
        }
        let uncertain = || if is_projection { Value::AtMost(error) } else { unresolved() };
        if self.right()?.load.uncertainty > SIDEWAYS * error * norm {
            return Err(uncertain());
        }
        // |(e, v)|/‖v‖ for a v that the data leave free is at most the distance of u_h from the true Galerkin solution.
        let ErrorEnergy { overlap, tested, .. } = self.error_energy(x)?;
        let defect = overlap.abs() / (norm * norm.max(tested.sqrt()));
        let must_vanish = is_projection && self.is_solved_fully();
        match must_vanish && defect > SIDEWAYS * error {
            false => Ok(error),
            true if defect < GROSS_DEFECT => Err(uncertain()),
            true => Err(Value::Failed(format!(
                "the solution fails Galerkin orthogonality by {defect:.1e} of ‖u‖, at an error of {error:.1e}: \
                 the stiffness matrix and the load do not belong to one problem"
            ))),
        }
    }

    /// An error in an L² norm. Where the energy error is only a bound, so is this.
    pub(super) fn l2_error(&self, metric: Metric) -> Attempt<f64> {
        let floor = match self.checked_energy_error() {
            Ok(_) if metric == Metric::Value => self.error_floor()? / VALUE_BELOW_GRADIENT,
            Ok(_) => self.error_floor()?,
            Err(Value::AtMost(_)) => f64::INFINITY,
            Err(other) => return Err(other),
        };
        let solution = self.coefficients(&self.iterate()?.0.x)?;
        let squares =
            Norms::new(self.integrator()?, &self.discrete.constraint.floating, &solution, metric)
                .squares();
        let relative = (squares.error / squares.solution).abs().sqrt();
        above(relative, floor, relative.max(f64::EPSILON))?;
        if squares.uncertainty > 2.0 * UNCERTAIN * squares.error {
            Err(unresolved())
        } else {
            Ok(relative)
        }
    }

    /// Takes ‖u_h‖² as 2b·x − x·Kx, which an inexact x spoils only to second order.
    pub(super) fn energy_gap(&self, x: &[f64]) -> Attempt<f64> {
        let (right, norm, problem) = (self.right()?, self.exact_norm()?, self.discrete.problem);
        let has_embedded_values =
            problem.domain.side().is_some() && problem.embedded == Boundary::Dirichlet;
        if right.has_boundary_values || has_embedded_values {
            return Err(Value::missing(
                "energy_gap does not exist under inhomogeneous Dirichlet data",
            ));
        } else if right.load.solution_jumps {
            return Err(Value::missing("energy_gap does not exist for a solution that jumps"));
        } else if self.discrete.form.terms.iter().any(|term| term.is_in_equation) {
            return Err(Value::missing(
                "energy_gap does not exist for an equation with further terms",
            ));
        }
        // For a projection that is ‖u‖² − ‖u − v_h‖² on the pieces, which inexact quadrature spoils far less.
        let discrete = match right.load.energy.filter(|_| self.is_projection() == Ok(true)) {
            Some(energy) => {
                if let Err(failure @ (Value::Failed(_) | Value::Missing(_))) =
                    self.checked_energy_error()
                {
                    return Err(failure);
                }
                energy - (norm * self.energy_error(x)?).powi(2)
            }
            None => right.lift_work + 2.0 * dot(&right.vector, x) - self.system.energy(x),
        };
        Ok((1.0 - discrete / (norm * norm)).abs().sqrt())
    }
}

fn unresolved() -> Value {
    Value::missing(
        "quadrature cannot find the error to 0.1 %: the solution or the coefficient varies too sharply within \
         the elements, or has infinite energy. Refine the mesh, or give a smoother `solution`",
    )
}
