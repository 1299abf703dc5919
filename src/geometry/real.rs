//! The arithmetic in which level sets and benchmarks are written, once: as values, as values with
//! gradients, and as text for other programs.

use std::ops::{Add, Mul, Sub};

use super::{AXES, Jet, Vector};

pub(crate) trait Real:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Mul<f64, Output = Self>
{
    fn constant(value: f64) -> Self;
    fn over(self, divisor: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    /// In a tie, both of these are `self`.
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn powf(self, exponent: f64) -> Self;
    fn atan2(self, x: Self) -> Self;
    fn sin(self) -> Self;
    fn cos(self) -> Self;

    #[inline(always)]
    fn squared(self) -> Self {
        self.clone() * self
    }

    #[inline(always)]
    fn minus(self, number: f64) -> Self {
        self - Self::constant(number)
    }
}

impl Real for f64 {
    fn constant(value: f64) -> Self {
        value
    }

    fn over(self, divisor: Self) -> Self {
        self / divisor
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn abs(self) -> Self {
        self.abs()
    }

    fn max(self, other: Self) -> Self {
        self.max(other)
    }

    fn min(self, other: Self) -> Self {
        self.min(other)
    }

    fn powf(self, exponent: f64) -> Self {
        self.powf(exponent)
    }

    fn atan2(self, x: Self) -> Self {
        self.atan2(x)
    }

    fn sin(self) -> Self {
        self.sin()
    }

    fn cos(self) -> Self {
        self.cos()
    }
}

impl Jet {
    /// The coordinates x, y and z at `point`, as functions.
    #[inline(always)]
    pub(crate) fn coordinates(point: Vector) -> [Self; 3] {
        let along = |axis: usize| Self::new(point[axis], AXES[axis]);
        [along(0), along(1), along(2)]
    }

    /// g(self), from the `value` and the `slope` of g there.
    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, ..self * slope }
    }
}

/// At the tip of a cone, as at a circle's center, the gradient is taken as 0.
impl Real for Jet {
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::constant(value)
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        let inverse = 1.0 / divisor.value;
        self * divisor.chain(inverse, -inverse * inverse)
    }

    #[inline]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, if root > 0.0 { 0.5 / root } else { 0.0 })
    }

    fn abs(self) -> Self {
        self * self.value.signum()
    }

    fn max(self, other: Self) -> Self {
        if self.value >= other.value { self } else { other }
    }

    fn min(self, other: Self) -> Self {
        if self.value <= other.value { self } else { other }
    }

    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        let lower = match exponent {
            0.0 => return Self::constant(1.0),
            1.0 => return self,
            2.0 => return self.squared(),
            _ if exponent.fract() == 0.0 => self.value.powi(exponent as i32 - 1),
            _ if self.value == 0.0 => 0.0,
            _ => self.value.powf(exponent - 1.0),
        };
        self.chain(lower * self.value, exponent * lower)
    }

    fn atan2(self, x: Self) -> Self {
        let square = (self.value.powi(2) + x.value.powi(2)).max(f64::MIN_POSITIVE);
        Self {
            value: self.value.atan2(x.value),
            ..(self * x.value - x * self.value) * square.recip()
        }
    }

    fn sin(self) -> Self {
        self.chain(self.value.sin(), self.value.cos())
    }

    fn cos(self) -> Self {
        self.chain(self.value.cos(), -self.value.sin())
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self.chain(self.value * self.value, 2.0 * self.value)
    }

    #[inline(always)]
    fn minus(self, number: f64) -> Self {
        Self { value: self.value - number, ..self }
    }
}

/// An expression of x, y and z, with every operation in brackets and every number to the last bit.
#[derive(Clone)]
pub(crate) struct Text(pub String);

impl Text {
    pub fn coordinates() -> [Self; 3] {
        ["x", "y", "z"].map(|name| Self(name.into()))
    }

    fn infix(self, operator: &str, other: Self) -> Self {
        Self(format!("({} {operator} {})", self.0, other.0))
    }

    fn call<const N: usize>(function: &str, arguments: [Self; N]) -> Self {
        Self(format!("{function}({})", arguments.map(|argument| argument.0).join(", ")))
    }
}

impl Add for Text {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.infix("+", other)
    }
}

impl Sub for Text {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.infix("-", other)
    }
}

impl Mul for Text {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.infix("*", other)
    }
}

impl Mul<f64> for Text {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::constant(factor) * self
    }
}

impl Real for Text {
    fn constant(value: f64) -> Self {
        Self(format!("({value:?})"))
    }

    fn over(self, divisor: Self) -> Self {
        self.infix("/", divisor)
    }

    fn sqrt(self) -> Self {
        Self::call("sqrt", [self])
    }

    fn abs(self) -> Self {
        Self::call("abs", [self])
    }

    fn max(self, other: Self) -> Self {
        Self::call("max", [self, other])
    }

    fn min(self, other: Self) -> Self {
        Self::call("min", [self, other])
    }

    fn powf(self, exponent: f64) -> Self {
        match exponent {
            0.0 => Self::constant(1.0),
            1.0 => self,
            _ => self.infix("^", Self::constant(exponent)),
        }
    }

    fn atan2(self, x: Self) -> Self {
        Self::call("atan2", [self, x])
    }

    fn sin(self) -> Self {
        Self::call("sin", [self])
    }

    fn cos(self) -> Self {
        Self::call("cos", [self])
    }

    fn squared(self) -> Self {
        self.powf(2.0)
    }
}
