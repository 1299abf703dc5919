//! Functions of position, with their derivatives.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use super::{Point, scaled, step, sub};

/// A function of position: a level set, a coefficient or one branch of a solution.
pub trait Field: Send + Sync {
    /// The value, gradient and Laplacian at `point`.
    fn derivatives(&self, point: Point) -> Derivatives;

    /// The value alone, where that is cheaper.
    fn value(&self, point: Point) -> f64 {
        self.derivatives(point).value
    }
}

impl fmt::Debug for dyn Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Field")
    }
}

impl<F: Fn(Point) -> Derivatives + Send + Sync> Field for F {
    fn derivatives(&self, point: Point) -> Derivatives {
        self(point)
    }
}

/// A value with its gradient and Laplacian.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Derivatives {
    /// u.
    pub value: f64,
    /// ∇u.
    pub gradient: Point,
    /// Δu.
    pub laplacian: f64,
}

/// A value with its gradient. Arithmetic follows the rules of differentiation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet {
    /// w.
    pub value: f64,
    /// ∇w.
    pub gradient: Point,
}

impl Jet {
    /// A function that does not vary.
    pub fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; 2] }
    }
}

impl Add for Jet {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, gradient: step(self.gradient, 1.0, other.gradient) }
    }
}

impl Sub for Jet {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, gradient: sub(self.gradient, other.gradient) }
    }
}

impl Mul for Jet {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let gradient = step(scaled(self.gradient, other.value), self.value, other.gradient);
        Self { value: self.value * other.value, gradient }
    }
}

impl Mul<f64> for Jet {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, gradient: scaled(self.gradient, factor) }
    }
}
