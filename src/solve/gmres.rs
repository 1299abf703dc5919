//! Restarted GMRES on the scaled system, preconditioned from the right, for any regular matrix.

use super::{Outcome, Preconditioner, Stopping, gave_up};
use crate::error::Error;
use crate::linear::{System, add_scaled, dot, reciprocals, scale_by, scaled_by};
use crate::parallel::update;

/// The most vectors that a cycle keeps. Most systems need fewer iterations than that.
const RESTART: usize = 60;

/// A cycle's basis loses its orthogonality as the residual falls, so it gains at most this much.
const MOST_GAIN: f64 = 1e-10;

/// Solves K x = b, or Kᵀx = b. Stops when the recomputed relative residual is below the tolerance,
/// or at round-off.
pub(crate) fn gmres(
    system: &System,
    transposed: bool,
    preconditioner: &mut Preconditioner,
    b: &[f64],
    stop: Stopping,
) -> Result<Outcome, Error> {
    let apply = if transposed { System::apply_transposed } else { System::apply };
    let size = system.scaled_norm(0, b).max(f64::MIN_POSITIVE);
    let weights = reciprocals(&system.scale);
    let (mut x, mut history) = (vec![0.0; b.len()], Vec::new());
    let (mut image, mut correction) = (x.clone(), x.clone());
    let mut before = f64::INFINITY;
    loop {
        apply(system, &x, &mut image);
        let residual: Vec<f64> =
            (0..b.len()).map(|i| system.scale[i] * (b[i] - image[i])).collect();
        let norm = dot(&residual, &residual).sqrt();
        if norm <= stop.tolerance * size || norm <= system.rounding_floor(&x) {
            return Ok(Outcome::of_iteration(x, history, preconditioner));
        } else if history.len() >= stop.max_iterations {
            return Err(gave_up("GMRES", "hit its iteration limit", &history));
        }
        let is_gaining = norm < before / 100.0;
        if !is_gaining && preconditioner.factored_strip().is_none() {
            preconditioner.factor_strip()?;
        }
        before = norm;

        let target = (stop.tolerance * size).max(MOST_GAIN * norm);
        let mut cycle = Arnoldi::new(residual, norm);
        while cycle.steps() < RESTART && cycle.residual() > target {
            preconditioner.apply(&mut scaled_by(cycle.last(), &weights), &mut correction);
            apply(system, &correction, &mut image);
            scale_by(&mut image, &system.scale);
            cycle.extend(image.clone());
            history.push(cycle.residual() / size);
        }
        if !cycle.residual().is_finite() {
            return Err(gave_up("GMRES", "broke down", &history));
        }
        preconditioner.apply(&mut scaled_by(&cycle.solution(), &weights), &mut correction);
        add_scaled(&mut x, 1.0, &correction);
    }
}

/// An orthonormal basis of the Krylov space, and the QR factors of its Hessenberg matrix.
struct Arnoldi {
    basis: Vec<Vec<f64>>,
    /// The columns of R.
    triangle: Vec<Vec<f64>>,
    /// The cosine and sine of each Givens rotation in Qᵀ.
    rotations: Vec<(f64, f64)>,
    /// Qᵀ‖r‖e₁.
    load: Vec<f64>,
}

impl Arnoldi {
    fn new(residual: Vec<f64>, norm: f64) -> Self {
        let basis = vec![divided(residual, norm)];
        Self { basis, triangle: Vec::new(), rotations: Vec::new(), load: vec![norm] }
    }

    fn steps(&self) -> usize {
        self.triangle.len()
    }

    fn last(&self) -> &[f64] {
        &self.basis[self.steps()]
    }

    /// The least residual in the space so far.
    fn residual(&self) -> f64 {
        self.load[self.steps()].abs()
    }

    /// Adds the `image` of the last vector, by modified Gram-Schmidt.
    fn extend(&mut self, mut image: Vec<f64>) {
        let mut column = Vec::new();
        for unit in &self.basis {
            let along = dot(unit, &image);
            update(&mut image, |part, image| add_scaled(image, -along, &unit[part]));
            column.push(along);
        }
        let rest = dot(&image, &image).sqrt();
        for (k, &(cos, sin)) in self.rotations.iter().enumerate() {
            let (upper, lower) = (column[k], column[k + 1]);
            (column[k], column[k + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let k = self.steps();
        let length = column[k].hypot(rest);
        let (cos, sin) = (column[k] / length, rest / length);
        column[k] = length;
        self.load.push(-sin * self.load[k]);
        self.load[k] *= cos;
        self.rotations.push((cos, sin));
        self.triangle.push(column);
        self.basis.push(divided(image, rest));
    }

    /// The combination of the basis that has that least residual, by back substitution.
    fn solution(mut self) -> Vec<f64> {
        let mut sum = vec![0.0; self.basis[0].len()];
        for (k, column) in self.triangle.iter().enumerate().rev() {
            let weight = self.load[k] / column[k];
            add_scaled(&mut self.load[..k], -weight, column);
            add_scaled(&mut sum, weight, &self.basis[k]);
        }
        sum
    }
}

fn divided(mut vector: Vec<f64>, norm: f64) -> Vec<f64> {
    vector.iter_mut().for_each(|entry| *entry /= norm);
    vector
}
