//! The angle ϑ between the standard and the enriched functions, in degrees.
//!
//! 1/sin²ϑ is the largest ratio of x₂ᵀK₂₂ x₂ to xᵀK x. The sine keeps small angles accurate, where
//! the cosine would round to 1.
//!
//! There are two routes: [`Factor::angle`] for a small system, and [`Large::angle`], by LOPCG under
//! multigrid, for a large one.

use super::large::{MOST_STEPS, unsettled};
use super::lopcg::{Lopcg, Numerator};
use super::operator::product_by;
use super::{Eigensolver, Factor, Large, MARGIN};
use crate::error::Error;
use crate::linear::tolerance::{ROUNDING, SAFE_RAISE};
use crate::linear::{
    Cholesky, Csr, block, multiply, raised, random_unit_vector, reciprocals, scale_by,
    scale_entries,
};
use crate::value::Value;

/// Rounding leaves three digits of a sin²ϑ of this size. One below half of it is reported as at
/// most this.
const SINE_SQUARED_LIMIT: f64 = 1e3 * ROUNDING;

/// The share by which A₂₂ is stiffened where A has no factor. It stands clear of rounding even if
/// λmin of A₂₂ is 1e-5.
const STIFFENING: f64 = 1e6 * ROUNDING;

/// After so many steps of LOPCG the largest ratio is known well enough to shift by it.
const STEPS_BEFORE_SHIFT: usize = 8;

/// The shift stays this share below the estimate of sin²ϑ. The nearest is tried first, since the
/// shifted strip must be definite.
const SHIFT_MARGINS: [f64; 3] = [0.02, 0.08, 0.3];

/// The shifted strip takes in so many more layers of nodes, over which the modes decay. In 3-D its
/// factor would cost more than they save.
const LAYERS_IN_2D: usize = 3;

impl Factor {
    /// Some of the functions must be enriched.
    pub fn angle(&self, engine: Eigensolver) -> Result<Value, Error> {
        let enriched_root =
            |matrix: &Csr| Cholesky::new(&block(matrix, self.standard..matrix.nrows()));
        let regular =
            enriched_root(&self.matrix).filter(|root| root.inverse_norm() <= 1.0 / ROUNDING);
        if let Some(root) = regular {
            return self.angle_of(&self.matrix, self.cholesky.as_ref(), &root, engine);
        }
        // Adding to the diagonal of a singular A₂₂ moves every ratio towards 1. That gives an upper
        // bound, which is near the angle of the span if the enriched functions are exactly dependent.
        let matrix = raised(&self.matrix, self.standard, SAFE_RAISE);
        let root = enriched_root(&matrix).ok_or(Error::LinearlyDependent)?;
        Ok(match self.angle_of(&matrix, Cholesky::new(&matrix).as_ref(), &root, engine)? {
            Value::Number(angle) => Value::AtMost((MARGIN * angle).min(90.0)),
            bound => bound,
        })
    }

    /// The angle of `matrix`, given its factor and that of its enriched block.
    fn angle_of(
        &self,
        matrix: &Csr,
        whole: Option<&Cholesky>,
        root: &Cholesky,
        engine: Eigensolver,
    ) -> Result<Value, Error> {
        if let Some(whole) = whole {
            return Ok(resolved_angle(self.sine_squared(whole, root, engine)?));
        }
        // Stiffening A₂₂ raises sin²ϑ by the same amount, so what comes out is an upper bound.
        let mut stiffened = matrix.clone();
        scale_entries(&mut stiffened, |i, j| {
            if i.min(j) >= self.standard { 1.0 + STIFFENING } else { 1.0 }
        });
        // So does raising the diagonal, which a null vector that is nearly all standard needs.
        let whole = Cholesky::new(&stiffened)
            .or_else(|| Cholesky::new(&raised(&stiffened, 0, SAFE_RAISE)))
            .ok_or(Error::LinearlyDependent)?;
        Ok(Value::AtMost(degrees(self.sine_squared(&whole, root, engine)?)))
    }

    /// 1/sin²ϑ is the largest eigenvalue of Gᵀ(A⁻¹)₂₂ G, where G Gᵀ = A₂₂.
    fn sine_squared(
        &self,
        whole: &Cholesky,
        root: &Cholesky,
        engine: Eigensolver,
    ) -> Result<f64, Error> {
        let (size, mut invert) = (self.functions.len(), whole.trailing_inverse(self.standard));
        let largest = engine.for_size(size).largest(size - self.standard, &mut |x, y| {
            y.copy_from_slice(x);
            root.multiply_root(false, y);
            invert(y);
            root.multiply_root(true, y);
            Ok(())
        })?;
        Ok(1.0 / largest)
    }
}

impl Large<'_> {
    /// Each badly cut element gives a ratio near the largest. Once that is roughly known, the strip
    /// of K − K₂₂/(a little more) tells them apart, as a shift does in inverse iteration.
    pub fn angle(mut self) -> Result<Value, Error> {
        let (system, first) = (self.system, self.system.standard);
        let enriched = system.enriched_block();
        let apply = &mut |x: &[f64], y: &mut [f64]| {
            multiply(&enriched, &x[first..], y);
            Ok(())
        };
        let mut load = vec![0.0; first];
        load.extend(random_unit_vector(system.size() - first));
        scale_by(&mut load[first..], &reciprocals(&system.scale[first..]));
        let denominator = &mut product_by(system);
        let mut search =
            Lopcg::new(Numerator { first, apply }, denominator, self.start_from(load))?;
        let mut largest = search.converge(&mut self.preconditioner, STEPS_BEFORE_SHIFT)?;
        if largest.is_none() {
            let layers = if self.space.dimension() == 2 { LAYERS_IN_2D } else { 0 };
            for margin in SHIFT_MARGINS {
                let factor = 1.0 - (1.0 - margin) / search.estimate();
                if self.preconditioner.soften(factor, layers).is_ok() {
                    break;
                }
            }
            largest = search.converge(&mut self.preconditioner, MOST_STEPS)?;
        }
        Ok(resolved_angle(1.0 / largest.ok_or_else(unsettled)?))
    }
}

fn degrees(sine_squared: f64) -> f64 {
    sine_squared.min(1.0).sqrt().asin().to_degrees()
}

fn resolved_angle(sine_squared: f64) -> Value {
    match sine_squared < SINE_SQUARED_LIMIT / 2.0 {
        true => Value::AtMost(degrees(SINE_SQUARED_LIMIT)),
        false => Value::of(degrees(sine_squared)),
    }
}
