//! What the digits of a stored matrix resolve.
//!
//! Rounding adds a matrix of norm at most δ to the scaled one, and so moves each eigenvalue by at
//! most δ.

use super::Subject;
use super::rounding::UNRESOLVED;
use crate::linear::{Csr, System, block, dot, multiply, random_unit_vector, shifted};
use crate::measure::Quantity;
use crate::measure::conditioning::Conditioning;
use crate::spectrum::{Route, stability};
use crate::value::Value;

impl Subject<'_, '_> {
    /// `value`, or the bound that is left of it; and the fraction by which rounding can change it.
    pub(super) fn within_digits(&self, quantity: Quantity, value: Value) -> (Value, f64) {
        let (clean, size) = (self.clean, self.clean.scaled.nrows());
        if clean.noise == 0.0
            || !matches!(value, Value::Number(_) | Value::AtLeast(_) | Value::AtMost(_))
        {
            return (value, 0.0);
        }
        let of_block = |rows, value| within(&block(&clean.scaled, rows), clean.noise, value);
        match quantity {
            Quantity::Condition | Quantity::EffectiveCondition => {
                within(&clean.scaled, clean.noise, value)
            }
            Quantity::ConditionSplit => {
                let (_, blur) = within(&clean.scaled, clean.noise, self.value(Quantity::Condition));
                match value {
                    Value::Number(own) | Value::AtLeast(own) if blur > UNRESOLVED => {
                        (Value::AtLeast((own / (1.0 + blur).powi(2)).max(1.0)), blur)
                    }
                    value => (value, blur),
                }
            }
            Quantity::Coercivity | Quantity::InfSup => self.against_norm_within_digits(value),
            Quantity::ConditionFem => of_block(0..clean.standard, value),
            Quantity::ConditionEnriched => of_block(clean.standard..size, value),
            // Scaling changes no relative error of an eigenvalue, and it cannot raise the condition
            // number by more than the length of a row (van der Sluis).
            Quantity::ConditionUnscaled => {
                match (within(&clean.scaled, clean.noise, self.value(Quantity::Condition)), value) {
                    ((Value::AtLeast(scaled), blur), Value::Number(own) | Value::AtLeast(own)) => {
                        let least = (scaled / clean.longest_row())
                            .max(own / (1.0 + blur) / (1.0 + clean.noise));
                        (Value::AtLeast(least.max(1.0)), blur)
                    }
                    ((_, blur), value) => (value, blur),
                }
            }
            Quantity::Angle if clean.standard < size => self.angle_within_digits(value),
            _ => (value, 0.0),
        }
    }

    /// Rounding moves a ratio to N by at most δ times the largest ratio of A's diagonal to N.
    fn against_norm_within_digits(&self, value: Value) -> (Value, f64) {
        let (Value::Number(own) | Value::AtMost(own), Some(norm)) = (&value, &self.clean.norm)
        else {
            return (value, 0.0);
        };
        let route = Route { space: self.budget, engine: self.given.eigensolver };
        let change = match stability::reach(
            route,
            self.system,
            self.clean.scale.clone(),
            &self.beside(norm),
        ) {
            Ok(reach) => self.clean.noise * reach,
            Err(error) => return (error.into(), 0.0),
        };
        match change / own.abs() {
            blur if blur <= UNRESOLVED => (value, blur),
            blur => (Value::AtMost(own + change), blur),
        }
    }

    /// The true A is at most Ã + δI, and its A₂₂ at least (1 − 2δ/λmin)(Ã₂₂ + δI). So the sin² of
    /// the shifted matrix, over that factor, bounds the true one.
    fn angle_within_digits(&self, value: Value) -> (Value, f64) {
        let noise = self.clean.noise;
        let stiffened = shifted(&self.clean.scaled, noise) * (1.0 + noise).recip();
        let is_pinned = |row: usize| self.system.regular().scale[row] == 0.0;
        let system = System::of_symmetric(&stiffened, self.clean.standard, |row, _| {
            f64::from(!is_pinned(row))
        });
        let spectra = Conditioning::new(self.budget, &system, self.given.eigensolver);
        let sine_squared = |degrees: f64| degrees.to_radians().sin().powi(2);
        // λmax of a block of unit diagonal is at least 1, so its λmin is at least 1/κ.
        let most =
            match (spectra.value(Quantity::Angle), spectra.value(Quantity::ConditionEnriched)) {
                (Ok(Value::Number(angle) | Value::AtMost(angle)), Ok(Value::Number(condition))) => {
                    sine_squared(angle) / (1.0 - 2.0 * noise * condition).max(0.0)
                }
                _ => f64::INFINITY,
            };
        let blur = match value {
            Value::Number(angle) => (most / sine_squared(angle)).sqrt() - 1.0,
            _ => f64::INFINITY,
        };
        match blur <= UNRESOLVED {
            true => (value, blur),
            false => (Value::AtMost(most.min(1.0).sqrt().asin().to_degrees()), blur),
        }
    }
}

/// A condition number of `matrix`, whose true one is at least (λmax − δ)/(λmin + δ).
fn within(matrix: &Csr, noise: f64, value: Value) -> (Value, f64) {
    let (Value::Number(condition) | Value::AtLeast(condition)) = value else { return (value, 0.0) };
    let relative = noise / largest_at_least(matrix);
    match relative * condition {
        blur if blur <= UNRESOLVED => (value, blur),
        blur => (Value::AtLeast(((1.0 - relative) * condition / (1.0 + blur)).max(1.0)), blur),
    }
}

/// A lower bound on λmax of a matrix of unit diagonal, by the power method.
fn largest_at_least(matrix: &Csr) -> f64 {
    let (mut x, mut y) = (random_unit_vector(matrix.nrows()), vec![0.0; matrix.nrows()]);
    let mut growth = 1.0;
    for _ in 0..20 {
        multiply(matrix, &x, &mut y);
        growth = dot(&y, &y).sqrt();
        x.iter_mut().zip(&y).for_each(|(x, y)| *x = y / growth);
    }
    growth.max(1.0)
}
