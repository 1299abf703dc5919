//! One fully resolved configuration.

use std::sync::Arc;

use crate::error::{Error, require};
use crate::mesh::Mesh;
use crate::method::Method;
use crate::problem::Problem;
use crate::solve::Solver;
use crate::spectrum::Eigensolver;

/// A problem, a mesh, a method and the solvers to use.
#[derive(Clone)]
#[non_exhaustive]
pub struct Case {
    /// What is solved.
    pub problem: Problem,
    /// On which mesh.
    pub mesh: Mesh,
    /// In which space.
    pub method: Arc<dyn Method>,
    /// The linear solver.
    pub solver: Solver,
    /// The engine for condition numbers and the angle.
    pub eigensolver: Eigensolver,
}

impl Case {
    /// The case with the default solvers.
    pub fn new(problem: Problem, mesh: Mesh, method: impl Method + 'static) -> Self {
        Self {
            problem,
            mesh,
            method: Arc::new(method),
            solver: Solver::Auto,
            eigensolver: Eigensolver::Auto,
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        self.problem.validate()?;
        self.solver.validate()?;
        require(self.problem.dimension() == self.mesh.dimension(), || {
            "a point interface needs a mesh of the interval, and any other one of triangles".into()
        })
    }
}
