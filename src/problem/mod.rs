//! The boundary value problem and its exact solution.

mod benchmark;
mod exact;
mod material;

use std::sync::Arc;

pub(crate) use exact::Exact;
pub(crate) use material::{Material, Samples};

use crate::domain::Domain;
use crate::equation::Equation;
use crate::error::{Error, require, require_positive};
use crate::geometry::{Field, Interface, Place, Side, Vector};

/// Products of a few coefficients and powers of h then stay far from overflow and underflow.
const COEFFICIENTS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

/// The coefficient a on one side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Coefficient {
    /// The same everywhere.
    Constant(f64),
    /// A positive function of position.
    Variable(Arc<dyn Field>),
}

impl From<f64> for Coefficient {
    fn from(value: f64) -> Self {
        Self::Constant(value)
    }
}

/// The boundary condition; its data come from the exact solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// The flux is given. In 1-D the value at x = 0 is given instead.
    #[default]
    Neumann,
    /// The value is given.
    Dirichlet,
}

/// −∇·σ(u) = f + q δ(Γ), with data manufactured from an exact solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Γ.
    pub interface: Interface,
    /// a, or Young's modulus, on side 0 and on side 1.
    pub coefficient: [Coefficient; 2],
    /// Where the equation holds. On one side, only that side's coefficient and solution are read.
    pub domain: Domain,
    /// The condition on the mesh's boundary.
    pub boundary: Boundary,
    /// On one side, the condition on Γ.
    pub embedded: Boundary,
    /// α in the line benchmark's solution Re z^α + b Im z^α.
    pub exponent: f64,
    /// What σ is.
    pub equation: Equation,
    /// The components of u on side 0 and on side 1. Without it, diffusion with a point, line or circle
    /// and constant coefficients has its benchmark solution, and other problems have spectra only.
    pub solution: Option<[Vec<Arc<dyn Field>>; 2]>,
}

impl Problem {
    /// Diffusion with Neumann data and the benchmark solution.
    pub fn new(interface: Interface, coefficient: [impl Into<Coefficient>; 2]) -> Self {
        let (coefficient, equation) = (coefficient.map(Into::into), Equation::Diffusion);
        Self {
            interface,
            coefficient,
            domain: Domain::Both,
            boundary: Boundary::Neumann,
            embedded: Boundary::Dirichlet,
            exponent: 2.0,
            equation,
            solution: None,
        }
    }

    /// Refuses what can be seen to be wrong without a mesh.
    pub fn validate(&self) -> Result<(), Error> {
        for side in self.sides() {
            if let Coefficient::Constant(value) = self.coefficient[side.index()] {
                require_positive("a coefficient", value)?;
                require(COEFFICIENTS.contains(&value), || {
                    format!("a coefficient must lie between 1e-30 and 1e30, not {value:e}")
                })?;
            }
        }
        if let Equation::Elasticity { poisson } = self.equation {
            require(self.dimension() > 1, || "elasticity needs 2 or 3 dimensions".into())?;
            for nu in self.sides().map(|side| poisson[side.index()]) {
                require(nu > -1.0 && nu < 0.5, || {
                    format!("`poisson` must lie above −1 and below 0.5, not {nu}")
                })?;
            }
        }
        let components = self.components();
        let has_components =
            |side: Side| self.solution.iter().all(|u| u[side.index()].len() == components);
        require(self.domain == Domain::Both || self.interface.tip().is_none(), || {
            "a crack lies inside the domain, so its `domain` must be `both`".into()
        })?;
        require(self.sides().all(has_components), || {
            format!("the solution needs {components} component(s) on each side")
        })?;
        require((1.0..=20.0).contains(&self.exponent), || {
            format!("exponent must lie between 1 and 20, not {}", self.exponent)
        })
    }

    pub(crate) fn dimension(&self) -> usize {
        self.interface.dimension
    }

    pub(crate) fn components(&self) -> usize {
        self.equation.components(self.dimension())
    }

    /// The sides of the domain.
    pub(crate) fn sides(&self) -> impl Iterator<Item = Side> + Clone + use<> {
        let domain = self.domain;
        Side::BOTH.into_iter().filter(move |&side| domain.has(side))
    }

    /// On one side, that side's coefficient twice.
    pub(crate) fn constant_coefficients(&self) -> Option<[f64; 2]> {
        match Side::BOTH.map(|side| &self.coefficient[self.domain.side().unwrap_or(side).index()]) {
            [Coefficient::Constant(a0), Coefficient::Constant(a1)] => Some([*a0, *a1]),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn a(&self, side: Side, point: Vector) -> f64 {
        match &self.coefficient[side.index()] {
            Coefficient::Constant(value) => *value,
            Coefficient::Variable(field) => field.value(&Place::new(point, side)),
        }
    }
}
