//! The error of an iterate, split into that of the mesh and that of the solver, and its estimate.

use super::{Accuracy, Attempt, once};
use crate::discrete::Discrete;
use crate::linear::difference;
use crate::value::Value;

impl Accuracy<'_> {
    /// The paper's ε: the gap, which for a line is the energy error; failing that, the energy error.
    pub(super) fn discretisation_error(&self) -> Attempt<f64> {
        let reference = self.reference()?;
        self.energy_gap(reference).or_else(|_| self.energy_error(reference))
    }

    pub(super) fn truncation_error(&self) -> Attempt<f64> {
        let error = difference(self.reference()?, &self.iterate()?.0.x);
        Ok(self.system.energy(&error).abs().sqrt() / self.exact_norm()?)
    }

    pub(super) fn total_error(&self) -> Attempt<f64> {
        Ok(self.discretisation_error()?.hypot(self.truncation_error()?))
    }

    /// ‖v_h‖.
    fn iterate_norm(&self) -> Attempt<f64> {
        Ok(self.discrete.stiffness().energy(&self.coefficients(&self.iterate()?.0.x)?).sqrt())
    }

    /// √|η² − ‖v_h‖²|/‖u‖, with η = ‖v_h‖ + (‖v_h‖ − ‖v_2h‖)/(2^p − 1).
    ///
    /// ‖u‖ − ‖u_h‖ behaves like the square of the energy error, so p is twice that error's order.
    pub(super) fn estimated_error(&self) -> Attempt<f64> {
        let estimate = || {
            let case = self.case;
            let mesh = case
                .mesh
                .coarser()
                .ok_or_else(|| Value::missing("the estimator needs a mesh of size 2h"))?;
            let cut = case.cut(&mesh)?;
            if case.problem.domain.side().is_some() {
                // The two meshes would have two domains, and the form is not the energy.
                return Err(Value::missing("the estimator is for two sides"));
            }
            let coarse = Discrete::new(&cut, &case.method, &case.problem)?;
            let coarse = Accuracy::new(case, &coarse, self.exact).iterate_norm()?;
            let fine = self.iterate_norm()?;
            let rest = (fine - coarse) / ((2.0 * case.method.order()).exp2() - 1.0);
            Ok((rest * (2.0 * fine + rest)).abs().sqrt() / self.exact_norm()?)
        };
        once(&self.estimate, estimate).copied()
    }
}
