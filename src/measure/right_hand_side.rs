//! The one path from a problem's data to its solution: x = C·y + g, where CᵀKC·y = Cᵀ(b − K·g).

use nalgebra::{DMatrix, DVector};

use crate::assembly::{self, Integrator, Load};
use crate::constraint::{Basis, Lift};
use crate::discrete::Discrete;
use crate::error::{Error, require};
use crate::form::Form;
use crate::gram::orthonormal_basis;
use crate::linear::{Csr, add_scaled, dot, row};
use crate::solve::{Solver, solve};

/// Below this share of its terms' energies, a combination is the zero function.
const LEAST_ENERGY: f64 = 1e-13;

pub(super) struct RightHandSide {
    /// Cᵀ(b − K·g).
    pub vector: Vec<f64>,
    /// What is known of b; its vector is not kept.
    pub load: Load,
    /// g; None where it is 0.
    pub lift: Option<Vec<f64>>,
    /// Whether the Dirichlet data on the mesh's boundary are other than 0.
    pub has_boundary_values: bool,
    /// 2 b·g − g·K·g.
    pub lift_work: f64,
    /// Whether the combinations that the data leave open are dependent, and so were set to 0.
    pub has_unset_combinations: bool,
}

impl RightHandSide {
    pub fn new(discrete: &Discrete, integrator: &Integrator) -> Result<Self, Error> {
        let mut load = assembly::load(integrator, discrete.stiffness())?;
        let Lift { values, open } = discrete.constraint.lift(&discrete.space, integrator.exact);
        let mut own = Self {
            vector: std::mem::take(&mut load.vector),
            load,
            lift: None,
            has_boundary_values: values.is_some(),
            lift_work: 0.0,
            has_unset_combinations: false,
        };
        values.into_iter().for_each(|values| own.raise(discrete, values));
        require(own.vector.iter().all(|value| value.is_finite()), || {
            "the exact solution or one of its derivatives is not finite somewhere on its side"
                .into()
        })?;
        balance(discrete, &mut own.vector)?;
        match open.map(|open| open_part(discrete, &open, &own.vector)) {
            Some(Ok(part)) => own.raise(discrete, part),
            Some(Err(_)) => own.has_unset_combinations = true,
            None => {}
        }
        own.vector = discrete.constraint.restrict(own.vector);
        Ok(own)
    }

    /// Adds `part` to g, while `vector` is b − K·g.
    fn raise(&mut self, discrete: &Discrete, mut part: Vec<f64>) {
        let rest = discrete.stiffness().residual(&self.vector, &part);
        self.lift_work += dot(&self.vector, &part) + dot(&rest, &part);
        self.lift.iter().for_each(|lift| add_scaled(&mut part, 1.0, lift));
        (self.lift, self.vector) = (Some(part), rest);
    }

    /// The solution's coefficients in the space's own functions, C·y + g.
    pub fn coefficients(&self, discrete: &Discrete, y: &[f64]) -> Vec<f64> {
        let mut x = discrete.constraint.expand(y.to_vec());
        self.lift.iter().for_each(|lift| add_scaled(&mut x, 1.0, lift));
        x
    }
}

/// On a part that floats without pins, the load must do no work on the motions. The cut is not quite the
/// true boundary, so it does a little, and f loses the motion that balances it.
fn balance(discrete: &Discrete, load: &mut [f64]) -> Result<(), Error> {
    let (space, floating) = (&discrete.space, &discrete.constraint.floating);
    if discrete.system().kernel.is_empty() {
        return Ok(());
    }
    let mass = assembly::matrix(space, discrete.problem, &Form::plain_mass())?;
    for motions in (0..floating.frames.len()).map(|part| floating.motions(space, part)) {
        let load_of = |motion: &Vec<f64>| {
            let mut load = vec![0.0; motion.len()];
            mass.apply(motion, &mut load);
            load
        };
        let (loads, count) = (motions.iter().map(load_of).collect::<Vec<_>>(), motions.len());
        let gram = DMatrix::from_fn(count, count, |i, j| dot(&motions[i], &loads[j]));
        let work = DVector::from_fn(count, |i, _| dot(&motions[i], load));
        let basis = orthonormal_basis(&gram, LEAST_ENERGY);
        let amounts = &basis * basis.tr_mul(&work);
        loads.iter().zip(&amounts).for_each(|(own, amount)| add_scaled(load, -amount, own));
    }
    Ok(())
}

/// The part of the solution for `load` that lies in the span of the rows of `open`.
///
/// Those combinations of fixed functions have no trace to speak of, so Galerkin's equations must set them.
/// Otherwise the error would depend on the basis, and not on the space alone.
fn open_part(discrete: &Discrete, open: &Csr, load: &[f64]) -> Result<Vec<f64>, Error> {
    let (system, stiffness) = (discrete.system(), discrete.stiffness());
    let basis = Basis::widened(discrete.constraint.basis.as_ref(), system.standard, open);
    let mut wider = basis.reduce(stiffness).with_definiteness(system.definiteness);
    wider.scale[..system.size()].copy_from_slice(&system.scale);
    for k in 0..open.nrows() {
        let terms: f64 =
            row(open, k).map(|(function, c)| c * c * stiffness.diagonal(function).abs()).sum();
        let energy = wider.diagonal(system.size() + k).abs();
        wider.scale[system.size() + k] =
            if energy > LEAST_ENERGY * terms { energy.sqrt().recip() } else { 0.0 };
    }
    let wider = wider.with_kernel(system.kernel.clone());
    let mut y = solve(discrete, &wider, &basis.restrict(load), Solver::Auto)?.x;
    y[..system.size()].fill(0.0);
    Ok(basis.expand(&y))
}
