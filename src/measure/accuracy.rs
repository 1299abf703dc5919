//! The quantities that need the system solved: errors, counts and estimates.

use std::cell::OnceCell;
use std::time::Instant;

use super::{Case, Measurement, Quantity, norms};
use crate::assembly::{Load, assemble};
use crate::cut::Cut;
use crate::linear::{System, difference, dot};
use crate::problem::Exact;
use crate::solve::{Outcome, Solver, solve};
use crate::space::Space;
use crate::value::Value;

/// A result, or the value that stands in for whatever depends on it.
type Attempt<T> = Result<T, Value>;

/// Computes each intermediate result once, when it is first needed.
pub(super) struct Accuracy<'a> {
    case: &'a Case,
    space: &'a Space<'a>,
    system: &'a System,
    load: OnceCell<Attempt<Load>>,
    /// v_h, from the case's solver, and the seconds it took.
    iterate: OnceCell<Attempt<(Outcome, f64)>>,
    /// u_h, solved to round-off.
    reference: OnceCell<Attempt<Vec<f64>>>,
    exact_norm: OnceCell<Attempt<f64>>,
    estimate: OnceCell<Attempt<f64>>,
}

fn once<T>(cell: &OnceCell<Attempt<T>>, compute: impl FnOnce() -> Attempt<T>) -> Attempt<&T> {
    cell.get_or_init(compute).as_ref().map_err(Value::clone)
}

impl<'a> Accuracy<'a> {
    pub fn new(case: &'a Case, space: &'a Space<'a>, system: &'a System) -> Self {
        let (load, iterate, reference, exact_norm, estimate) = Default::default();
        Self { case, space, system, load, iterate, reference, exact_norm, estimate }
    }

    pub fn value(&self, quantity: Quantity) -> Value {
        self.number(quantity).map_or_else(|stand_in| stand_in, Value::of)
    }

    /// Adds the history and the note of the solve, if there was one.
    pub fn add_evidence(&self, measurement: &mut Measurement) {
        if let Some(Ok((outcome, _))) = self.iterate.get() {
            measurement.history.clone_from(&outcome.history);
            measurement.notes.extend(outcome.note.clone());
        }
    }

    fn number(&self, quantity: Quantity) -> Attempt<f64> {
        let (outcome, seconds) = self.iterate()?;
        let inner = |block: usize| match outcome.inner_iterations {
            Some(counts) => Ok(counts[block] as f64),
            None => Err(Value::missing("only block-gauss-seidel has inner iterations")),
        };
        match quantity {
            Quantity::Seconds => Ok(*seconds),
            Quantity::OuterIterations if outcome.history.is_empty() => {
                Err(Value::missing("name an iterative solver to count its iterations"))
            }
            Quantity::OuterIterations => Ok(outcome.history.len() as f64),
            Quantity::FemIterations => inner(0),
            Quantity::EnrichedIterations => inner(1),
            Quantity::Residual => {
                let (system, b) = (self.system, &self.load()?.rhs);
                let size = system.scaled_norm(0, b).max(f64::MIN_POSITIVE);
                Ok(system.scaled_norm(0, &system.residual(b, &outcome.x)) / size)
            }
            Quantity::EnergyError => self.energy_error(&outcome.x),
            Quantity::EnergyGap => self.energy_gap(&outcome.x),
            Quantity::L2Error => {
                self.exact_norm()?;
                Ok(norms::l2_error(
                    self.space,
                    self.exact()?,
                    &self.load()?.lifted(outcome.x.clone()),
                ))
            }
            Quantity::TruncationError => self.truncation_error(),
            Quantity::TotalError => self.total_error(),
            Quantity::TruncationIndex => {
                Ok(self.total_error()? / resolved(self.discretisation_error()?)?)
            }
            Quantity::EstimatedError => self.estimated_error(),
            Quantity::EstimatorEfficiency => {
                Ok(self.estimated_error()? / resolved(self.total_error()?)?)
            }
            _ => unreachable!("{quantity:?} needs no solve"),
        }
    }

    fn exact(&self) -> Attempt<Exact<'a>> {
        Exact::of(&self.case.problem)
            .ok_or_else(|| Value::missing("the problem has no exact solution"))
    }

    fn load(&self) -> Attempt<&Load> {
        once(&self.load, || Ok(Load::new(self.space, self.system, self.exact()?)?))
    }

    fn iterate(&self) -> Attempt<&(Outcome, f64)> {
        once(&self.iterate, || {
            let b = &self.load()?.rhs;
            let start = Instant::now();
            let outcome = solve(self.space, self.system, b, self.case.solver)?;
            Ok((outcome, start.elapsed().as_secs_f64()))
        })
    }

    fn reference(&self) -> Attempt<&Vec<f64>> {
        if matches!(self.case.solver, Solver::Auto | Solver::Direct) {
            return Ok(&self.iterate()?.0.x);
        }
        once(&self.reference, || {
            Ok(solve(self.space, self.system, &self.load()?.rhs, Solver::Auto)?.x)
        })
    }

    fn exact_norm(&self) -> Attempt<f64> {
        let norm = || match norms::exact_energy(self.space, self.exact()?) {
            None => Err(Value::missing(norms::POLYGON_TOO_COARSE)),
            Some(0.0) => Err(Value::missing(
                "the exact solution is constant, so relative errors do not exist",
            )),
            Some(energy) => Ok(energy.sqrt()),
        };
        once(&self.exact_norm, norm).copied()
    }

    fn energy_error(&self, x: &[f64]) -> Attempt<f64> {
        let solution = self.load()?.lifted(x.to_vec());
        Ok(norms::squared_energy_error(self.space, self.exact()?, &solution).sqrt()
            / self.exact_norm()?)
    }

    /// Takes ‖u_h‖² as 2b·x − x·Kx, which an inexact x spoils only to second order.
    fn energy_gap(&self, x: &[f64]) -> Attempt<f64> {
        if self.load()?.lift.is_some() {
            return Err(Value::missing(
                "energy_gap does not exist under inhomogeneous Dirichlet data",
            ));
        }
        let discrete = 2.0 * dot(&self.load()?.rhs, x) - self.system.energy(x);
        Ok((1.0 - discrete / self.exact_norm()?.powi(2)).abs().sqrt())
    }

    /// The paper's ε: the gap, which for a line is the energy error; failing that, the energy error.
    fn discretisation_error(&self) -> Attempt<f64> {
        let reference = self.reference()?;
        self.energy_gap(reference).or_else(|_| self.energy_error(reference))
    }

    fn truncation_error(&self) -> Attempt<f64> {
        let error = difference(self.reference()?, &self.iterate()?.0.x);
        Ok(self.system.energy(&error).abs().sqrt() / self.exact_norm()?)
    }

    fn total_error(&self) -> Attempt<f64> {
        Ok(self.discretisation_error()?.hypot(self.truncation_error()?))
    }

    /// ‖v_h‖.
    fn iterate_norm(&self) -> Attempt<f64> {
        Ok(self.system.energy(&self.load()?.lifted(self.iterate()?.0.x.clone())).sqrt())
    }

    /// √|η² − ‖v_h‖²|/‖u‖, with η = ‖v_h‖ + (‖v_h‖ − ‖v_2h‖)/(2^p − 1).
    ///
    /// ‖u‖ − ‖u_h‖ behaves like the square of the energy error, so p is twice that error's order.
    fn estimated_error(&self) -> Attempt<f64> {
        let estimate = || {
            let case = self.case;
            let mesh = case.mesh.coarser();
            let mesh =
                mesh.ok_or_else(|| Value::missing("the estimator needs a mesh of size 2h"))?;
            let cut = Cut::new(&mesh, &case.problem.interface)?;
            let space = Space::new(&cut, &*case.method);
            let coarse =
                Accuracy::new(case, &space, &assemble(&space, &case.problem)?).iterate_norm()?;
            let fine = self.iterate_norm()?;
            let rest = (fine - coarse) / ((2.0 * case.method.order()).exp2() - 1.0);
            Ok((rest * (2.0 * fine + rest)).abs().sqrt() / self.exact_norm()?)
        };
        once(&self.estimate, estimate).copied()
    }
}

/// `error`, if it is large enough to divide by. A gap is a square root, so its noise is about 1e-7.
fn resolved(error: f64) -> Attempt<f64> {
    if error < 1e-6 {
        Err(Value::missing("the error to divide by sits at round-off"))
    } else {
        Ok(error)
    }
}
