//! Flexible conjugate gradients, one step at a time; the caller decides when to stop.

use crate::linear::{add_scaled, dot, short_dot, sum_pairs};
use crate::parallel::{sum_parts, vectorised};

pub(super) struct Cg<'a> {
    /// b − K x, updated by recurrence.
    residual: Vec<f64>,
    pub direction: Vec<f64>,
    /// K times the direction.
    image: Vec<f64>,
    preconditioned: Vec<f64>,
    /// pᵀK p of the last step; 0 before the first.
    pub curvature: f64,
    scale: &'a [f64],
    /// Whether to go on at a negative curvature. The recurrence needs only that it is not 0.
    pub is_indefinite: bool,
}

/// The operator or the preconditioner is not positive definite.
pub(super) struct Breakdown;

impl<'a> Cg<'a> {
    pub fn new(residual: Vec<f64>, scale: &'a [f64]) -> Self {
        let [direction, image, preconditioned] = [(); 3].map(|()| vec![0.0; residual.len()]);
        Self {
            residual,
            direction,
            image,
            preconditioned,
            curvature: 0.0,
            scale,
            is_indefinite: false,
        }
    }

    /// Replaces the residual by b − K x, forgets the last direction, and returns ‖D r‖.
    pub fn restart(&mut self, b: &[f64], apply: impl FnOnce(&mut [f64])) -> f64 {
        apply(&mut self.residual);
        self.curvature = 0.0;
        let [squares] = sum_parts(b.len(), [&mut self.residual], &|part, [r]| {
            r.iter_mut().zip(&b[part.clone()]).for_each(|(r, b)| *r = b - *r);
            [scaled_squares(r, &self.scale[part])]
        });
        squares.sqrt()
    }

    /// One step; returns ‖D r‖. Each direction is made conjugate to the last explicitly, so
    /// `precondition` need not be linear. It must return 0 for the fixed functions.
    pub fn step(
        &mut self,
        x: &mut [f64],
        apply: &dyn Fn(&[f64], &mut [f64]),
        precondition: &mut dyn FnMut(&mut [f64], &mut [f64]),
    ) -> Result<f64, Breakdown> {
        precondition(&mut self.residual, &mut self.preconditioned);
        let beta = match self.curvature {
            0.0 => 0.0,
            curvature => -dot(&self.preconditioned, &self.image) / curvature,
        };
        let [descent] = sum_parts(x.len(), [&mut self.direction], &|part, [p]| {
            let (z, r) = (&self.preconditioned[part.clone()], &self.residual[part]);
            [turn(p, z, beta, r)]
        });
        apply(&self.direction, &mut self.image);
        self.curvature = dot(&self.direction, &self.image);
        let is_allowed = self.curvature > 0.0 || self.is_indefinite && self.curvature < 0.0;
        let alpha = match is_allowed && self.curvature.is_finite() {
            true => descent / self.curvature,
            false if self.direction.iter().all(|&p| p == 0.0) => 0.0,
            false => return Err(Breakdown),
        };
        let [squares] = sum_parts(x.len(), [x, &mut self.residual], &|part, [x, r]| {
            let (p, image) = (&self.direction[part.clone()], &self.image[part.clone()]);
            vectorised(
                #[inline(always)]
                || {
                    add_scaled(x, alpha, p);
                    add_scaled(r, -alpha, image);
                    [scaled_squares(r, &self.scale[part])]
                },
            )
        });
        Ok(squares.sqrt())
    }
}

/// p = z + β·p. Returns pᵀr.
fn turn(p: &mut [f64], z: &[f64], beta: f64, r: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        || {
            p.iter_mut().zip(z).for_each(|(p, z)| *p = z + beta * *p);
            short_dot(p, r)
        },
    )
}

#[inline(always)]
fn scaled_squares(residual: &[f64], scale: &[f64]) -> f64 {
    sum_pairs(residual, scale, |r, d| (r * d) * (r * d))
}
