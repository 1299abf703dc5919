//! Flexible conjugate gradients, one step at a time; the caller decides when to stop.

use crate::linear::dot;

const PART: usize = 1024;

pub(super) struct Cg {
    /// b − K x, updated by recurrence.
    pub residual: Vec<f64>,
    direction: Vec<f64>,
    /// K times the direction.
    image: Vec<f64>,
    preconditioned: Vec<f64>,
    /// pᵀK p of the last step; 0 before the first.
    curvature: f64,
}

/// The operator or the preconditioner is not positive definite.
pub(super) struct Breakdown;

impl Cg {
    pub fn new(residual: Vec<f64>) -> Self {
        let zeros = || vec![0.0; residual.len()];
        Self {
            direction: zeros(),
            image: zeros(),
            preconditioned: zeros(),
            curvature: 0.0,
            residual,
        }
    }

    /// One step. Each direction is made conjugate to the last explicitly, so `precondition` need not
    /// be linear. It must return 0 for the fixed functions.
    pub fn step(
        &mut self,
        x: &mut [f64],
        apply: impl FnOnce(&[f64], &mut [f64]),
        precondition: impl FnOnce(&mut [f64], &mut [f64]),
    ) -> Result<(), Breakdown> {
        precondition(&mut self.residual, &mut self.preconditioned);
        let beta = match self.curvature > 0.0 {
            true => -dot(&self.preconditioned, &self.image) / self.curvature,
            false => 0.0,
        };
        // In parts that stay in the cache between the update and the product.
        let mut descent = 0.0;
        let given = self.preconditioned.chunks(PART).zip(self.residual.chunks(PART));
        for (p, (z, r)) in self.direction.chunks_mut(PART).zip(given) {
            p.iter_mut().zip(z).for_each(|(p, z)| *p = z + beta * *p);
            descent += dot(p, r);
        }
        apply(&self.direction, &mut self.image);
        self.curvature = dot(&self.direction, &self.image);
        if !(self.curvature > 0.0 && self.curvature.is_finite()) {
            let solved = self.direction.iter().all(|&p| p == 0.0);
            return if solved { Ok(()) } else { Err(Breakdown) };
        }
        let alpha = descent / self.curvature;
        let steps = self.direction.iter().zip(&self.image);
        for ((x, r), (p, q)) in x.iter_mut().zip(&mut self.residual).zip(steps) {
            *x += alpha * p;
            *r -= alpha * q;
        }
        Ok(())
    }
}
