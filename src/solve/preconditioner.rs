//! An approximate inverse of a symmetric system, whose quality depends on neither the contrast nor
//! the angle: a solve on the strip, a V-cycle on the standard functions, and the strip again.

use super::Discretisation;
use super::factored::Factored;
use super::multigrid::{Design, Multigrid};
use super::strip::{Strip, strip_functions};
use crate::error::Error;
use crate::linear::{Cholesky, System};

/// In 3-D the factor of a larger strip costs more than all the rest, so sweeps are tried first.
const LEAST_SWEPT: usize = 3000;

pub(crate) struct Preconditioner<'a> {
    space: &'a dyn Discretisation,
    pub system: &'a System,
    strip: Strip,
    multigrid: Multigrid<'a>,
}

impl<'a> Preconditioner<'a> {
    /// For any system that has a solution.
    pub fn new(space: &'a dyn Discretisation, system: &'a System) -> Result<Self, Error> {
        let functions = strip_functions(space, system, 0);
        if space.dimension() == 3
            && functions.len() > LEAST_SWEPT
            && let Ok(multigrid) = Multigrid::new(space, system, Design::Fast, &[])
        {
            return Ok(Self { space, system, strip: Strip::swept(system, functions), multigrid });
        }
        let factored = Factored::tolerant(space, system, functions)?;
        let multigrid = Multigrid::new(space, system, Design::Fast, &unstable(system, &factored))?;
        Ok(Self { space, system, strip: Strip::exact(system, factored), multigrid })
    }

    /// One that is positive definite and exact on the strip, or none at all.
    pub fn definite(space: &'a dyn Discretisation, system: &'a System) -> Result<Self, Error> {
        let strip = Strip::exact(system, Factored::new(system, strip_functions(space, system, 0))?);
        let multigrid = Multigrid::new(space, system, Design::Fast, &[])?;
        Ok(Self { space, system, strip, multigrid })
    }

    /// The factor of the strip, unless sweeps stand in for it.
    pub(super) fn factored_strip(&self) -> Option<&Factored> {
        self.strip.factored()
    }

    /// Replaces the sweeps on the strip by its factor.
    pub fn factor_strip(&mut self) -> Result<(), Error> {
        let (space, system) = (self.space, self.system);
        let factored = Factored::tolerant(space, system, strip_functions(space, system, 0))?;
        let held = unstable(system, &factored);
        if !held.is_empty() {
            self.multigrid = Multigrid::new(space, system, Design::Fast, &held)?;
        }
        self.strip = Strip::exact(system, factored);
        Ok(())
    }

    /// From now on preconditions the matrix whose K₂₂ is multiplied by `factor`, with so many more
    /// `layers` in the strip. Fails, and changes nothing, unless that strip is definite.
    pub fn soften(&mut self, factor: f64, layers: usize) -> Result<(), Error> {
        let functions = strip_functions(self.space, self.system, layers);
        self.strip = Strip::softened(self.system, functions, factor)?;
        Ok(())
    }

    /// z ≈ K⁻¹ r. The entries of `residual` at the pins, which mean nothing, are overwritten.
    pub fn apply(&mut self, residual: &mut [f64], z: &mut [f64]) {
        self.strip.around(self.system.standard, residual, z, |b, x| self.multigrid.v_cycle(b, x));
    }
}

/// The standard functions of the strip, if K is indefinite on them. Gauss-Seidel would diverge
/// there, so multigrid must hold them at 0.
fn unstable(system: &System, strip: &Factored) -> Vec<usize> {
    let standard = &strip.functions[..strip.functions.partition_point(|&f| f < system.standard)];
    let is_indefinite = strip.is_indefinite
        && (standard.len() == strip.functions.len()
            || Cholesky::new(&system.scaled_matrix(standard)).is_none());
    if is_indefinite { standard.to_vec() } else { Vec::new() }
}
