//! Linear solvers. Each returns its evidence, or says why it gave up.

mod auto;
mod block;
mod cg;
mod direct;
mod discretisation;
mod factored;
mod gmres;
mod multigrid;
mod paper;
mod pivoted;
mod preconditioner;
#[cfg(test)]
mod sample;
mod strip;
mod strip_cg;

pub(crate) use block::contraction;
pub(crate) use discretisation::Discretisation;
pub(crate) use gmres::gmres;
pub(crate) use pivoted::{Pivoted, balanced_scale};
pub(crate) use preconditioner::Preconditioner;
#[cfg(test)]
pub(crate) use sample::Sample;
pub(crate) use strip::strip_functions;
pub(crate) use strip_cg::{Limits, Probe, probe, strip_cg};

use crate::error::{Error, require, require_positive};
use crate::linear::System;

/// How the linear system is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Solver {
    /// Far below the discretisation error, by the fastest means.
    #[default]
    Auto,
    /// A sparse factor: Cholesky's, L D Lᵀ for an indefinite matrix, or LU.
    Direct,
    /// The paper's Algorithm 1: CG preconditioned by full multigrid. Not for enriched spaces.
    FmgCg(Stopping),
    /// The paper's Algorithm 2: alternating solves with the hat block and the enriched block.
    BlockGaussSeidel(Stopping),
    /// CG on the whole system, preconditioned by a V-cycle between two solves near Γ.
    StripCg(Stopping),
}

/// When an iterative solver stops. Each solver reads the fields that name it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stopping {
    /// Algorithms 1 and 2 stop at an estimated error `k` times below the a priori one.
    pub k: f64,
    /// Algorithm 2 stops its inner solves `k_inner` times below the outer estimate.
    pub k_inner: f64,
    /// Algorithm 2 solves both blocks directly.
    pub exact_inner: bool,
    /// `StripCg` stops at this relative residual.
    pub tolerance: f64,
    /// Every solver fails after this many iterations.
    pub max_iterations: usize,
}

impl Default for Stopping {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Stopping {
    /// Half the digits of a double, which rounding allows on every mesh that fits in memory.
    const DEFAULT_TOLERANCE: f64 = 1e-8;

    pub(crate) const DEFAULT: Self = Self {
        k: 100.0,
        k_inner: 4.0,
        exact_inner: false,
        tolerance: Self::DEFAULT_TOLERANCE,
        max_iterations: 5000,
    };
}

impl Solver {
    /// Refuses settings that make no sense.
    pub fn validate(&self) -> Result<(), Error> {
        let (Self::FmgCg(stop) | Self::BlockGaussSeidel(stop) | Self::StripCg(stop)) = self else {
            return Ok(());
        };
        require_positive("k", stop.k)?;
        require_positive("k_inner", stop.k_inner)?;
        require_positive("tolerance", stop.tolerance)?;
        require(stop.max_iterations > 0, || "max_iterations must be at least 1".into())
    }
}

/// A solution of K x = b, and how it was reached.
#[derive(Default)]
pub(crate) struct Outcome {
    pub x: Vec<f64>,
    /// The relative residual of the scaled system after each outer iteration; empty if direct.
    pub history: Vec<f64>,
    /// The paper's j* and j′*.
    pub inner_iterations: Option<[usize; 2]>,
    pub note: Option<String>,
    /// The relative residual at which `Auto` stopped an iteration; else 0.
    pub tolerance: f64,
    /// An estimate of the energy norm by which x is off, through rounding in a matrix that is
    /// nearly singular and through a raised diagonal.
    pub uncertainty: f64,
}

impl Outcome {
    /// Whatever is nearly singular lies in the strip, so its factor has the evidence.
    fn of_iteration(x: Vec<f64>, history: Vec<f64>, preconditioner: &Preconditioner) -> Self {
        let strip = preconditioner.factored_strip();
        let note = strip.and_then(|strip| strip.note());
        let uncertainty = strip.map_or(0.0, |strip| strip.uncertainty(&x));
        Self { x, history, note, uncertainty, ..Self::default() }
    }
}

/// If K has a kernel, `b` must do no work on it, and x is one of the solutions.
pub(crate) fn solve(
    space: &dyn Discretisation,
    system: &System,
    b: &[f64],
    solver: Solver,
) -> Result<Outcome, Error> {
    let system = system.regular();
    match solver {
        Solver::Auto => auto::solve(space, system, b),
        Solver::Direct => direct::solve(space, system, b),
        Solver::StripCg(stop) => {
            require_symmetric(system, "strip-cg")?;
            let may_be_indefinite = system.may_be_indefinite();
            let limits = Limits { may_be_indefinite, ..Limits::definite(stop) };
            strip_cg(&mut Preconditioner::new(space, system)?, b, limits)
        }
        Solver::FmgCg(stop) => paper::fmg_cg(space, system, b, stop),
        Solver::BlockGaussSeidel(stop) => block::gauss_seidel(space, system, b, stop),
    }
}

fn require_symmetric(system: &System, solver: &str) -> Result<(), Error> {
    require(system.is_symmetric(), || {
        format!("{solver} does not support a matrix that is not symmetric; use auto or direct")
    })
}

fn gave_up(solver: &str, cause: &str, history: &[f64]) -> Error {
    let (iterations, residual) = (history.len(), history.last().unwrap_or(&1.0));
    Error::NotConverged(format!(
        "{solver} {cause} in iteration {iterations}, at a relative residual of {residual:.2e}"
    ))
}
