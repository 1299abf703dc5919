//! The quantities that need the system solved: errors, counts and estimates.

mod errors;
mod estimates;
mod solution;

use std::cell::OnceCell;

use super::energy_error::ErrorEnergy;
use super::l2_norms::Metric;
use super::right_hand_side::RightHandSide;
use super::{Case, Measurement, Quantity};
use crate::assembly::Integrator;
use crate::discrete::Discrete;
use crate::linear::System;
use crate::problem::Exact;
use crate::solve::{Outcome, Solver};
use crate::value::Value;

/// A result, or the value that stands in for whatever depends on it.
type Attempt<T> = Result<T, Value>;

/// Above this relative error the mesh does not resolve the solution.
const UNRESOLVED_ERROR: f64 = 0.7;

/// The norms of u for which the paper's absolute stopping rules mean what they should.
const NORMS_NEAR_ONE: std::ops::RangeInclusive<f64> = 0.05..=50.0;

/// Computes each intermediate result once, when it is first needed.
pub(super) struct Accuracy<'a> {
    case: &'a Case,
    discrete: &'a Discrete<'a>,
    system: &'a System,
    exact: Option<&'a Exact<'a>>,
    integrator: OnceCell<Attempt<Integrator<'a>>>,
    right: OnceCell<Attempt<RightHandSide>>,
    /// v_h, from the case's solver, and the seconds it took.
    iterate: OnceCell<Attempt<(Outcome, f64)>>,
    /// u_h, solved to round-off.
    reference: OnceCell<Attempt<Vec<f64>>>,
    exact_norm: OnceCell<Attempt<f64>>,
    diagonal_energy: OnceCell<Attempt<f64>>,
    /// Of v_h.
    error: OnceCell<Attempt<ErrorEnergy>>,
    estimate: OnceCell<Attempt<f64>>,
}

fn once<T>(cell: &OnceCell<Attempt<T>>, compute: impl FnOnce() -> Attempt<T>) -> Attempt<&T> {
    cell.get_or_init(compute).as_ref().map_err(Value::clone)
}

/// `number`, or `bound` if it does not exceed `floor`.
fn above(number: f64, floor: f64, bound: f64) -> Attempt<f64> {
    if number <= floor { Err(Value::AtMost(bound)) } else { Ok(number) }
}

impl<'a> Accuracy<'a> {
    pub fn new(case: &'a Case, discrete: &'a Discrete<'a>, exact: Option<&'a Exact<'a>>) -> Self {
        let (integrator, right, iterate, reference, exact_norm, diagonal_energy, error, estimate) =
            Default::default();
        let system = discrete.system();
        Self {
            case,
            discrete,
            system,
            exact,
            integrator,
            right,
            iterate,
            reference,
            exact_norm,
            diagonal_energy,
            error,
            estimate,
        }
    }

    pub fn value(&self, quantity: Quantity) -> Value {
        self.number(quantity).map_or_else(|stand_in| stand_in, Value::of)
    }

    /// Whether some quantity has needed the solution.
    pub fn was_used(&self) -> bool {
        self.iterate.get().is_some()
    }

    /// Adds the history and the note of the solve, if there was one, and the warnings about it.
    pub fn add_evidence(&self, measurement: &mut Measurement) {
        let Some(Ok((outcome, _))) = self.iterate.get() else { return };
        measurement.history.clone_from(&outcome.history);
        measurement.notes.extend(outcome.note.clone());
        if self.right().is_ok_and(|right| right.has_unset_combinations) {
            let warning = "the Dirichlet data leave some combinations of the fixed enriched functions open, and these are linearly dependent; \
                           they are set to 0, which may add to the error";
            measurement.warnings.push(warning.into());
        }
        if self.is_limited_by_solve().unwrap_or(false) {
            let limit = "the matrix is too nearly singular for doubles to find so small an error";
            for quantity in
                [Quantity::EnergyError, Quantity::L2Error, Quantity::H1Error, Quantity::FluxError]
            {
                if matches!(measurement.values.get(&quantity), Some(Value::AtMost(_))) {
                    measurement.limits.insert(quantity, limit.into());
                }
            }
        }
        let is_absolute =
            matches!(self.case.solver, Solver::FmgCg(_) | Solver::BlockGaussSeidel(_));
        if is_absolute && self.exact_norm().is_ok_and(|norm| !NORMS_NEAR_ONE.contains(&norm)) {
            let warning = "this solver's stopping rule is absolute and assumes a solution of energy near 1, which this one is not; \
                           it stops too early or too late. Scale the problem, or use strip-cg";
            measurement.warnings.push(warning.into());
        }
        let is_vague = |value: Option<&Value>| matches!(value, Some(Value::Number(error)) if *error > UNRESOLVED_ERROR);
        if [Quantity::EnergyError, Quantity::EnergyGap]
            .iter()
            .any(|quantity| is_vague(measurement.values.get(quantity)))
        {
            let warning = "the energy error is above 70 %: the mesh does not resolve the solution. \
                           Refine it, or give a `solution` that suits the size of the domain";
            measurement.warnings.push(warning.into());
        }
    }

    fn number(&self, quantity: Quantity) -> Attempt<f64> {
        let (outcome, seconds) = self.iterate()?;
        let inner = |block: usize| match outcome.inner_iterations {
            Some(counts) => Ok(counts[block] as f64),
            None => Err(Value::missing("only block-gauss-seidel has inner iterations")),
        };
        let beyond_gap = |error: f64| above(error, self.gap_floor()?, self.gap_floor()?);
        match quantity {
            Quantity::Seconds => Ok(*seconds),
            Quantity::OuterIterations if outcome.history.is_empty() => {
                Err(Value::missing("name an iterative solver to count its iterations"))
            }
            Quantity::OuterIterations => Ok(outcome.history.len() as f64),
            Quantity::FemIterations => inner(0),
            Quantity::EnrichedIterations => inner(1),
            Quantity::Residual => {
                let (system, b) = (self.system, &self.right()?.vector);
                let size = system.scaled_norm(0, b).max(f64::MIN_POSITIVE);
                Ok(system.scaled_norm(0, &system.residual(b, &outcome.x)) / size)
            }
            Quantity::EnergyError => self.checked_energy_error(),
            Quantity::EnergyGap => beyond_gap(self.energy_gap(&outcome.x)?),
            Quantity::L2Error => self.l2_error(Metric::Value),
            Quantity::H1Error => self.l2_error(Metric::Gradient),
            Quantity::FluxError => self.l2_error(Metric::Flux),
            Quantity::TruncationError => self.truncation_error(),
            Quantity::TotalError => beyond_gap(self.total_error()?),
            Quantity::TruncationIndex => {
                Ok(self.total_error()? / self.divisor(self.discretisation_error()?)?)
            }
            Quantity::EstimatedError => beyond_gap(self.estimated_error()?),
            Quantity::EstimatorEfficiency => {
                Ok(self.estimated_error()? / self.divisor(self.total_error()?)?)
            }
            _ => unreachable!("{quantity:?} needs no solve"),
        }
    }
}
