//! Functions of position, with their gradients, at one point or at many.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use nalgebra::Vector3;

use super::{Side, Vector};

/// A level set, a coefficient, one branch of a solution, or the function of an enrichment.
///
/// What depends on [`Place::side`] must extend smoothly a little beyond that side.
pub trait Field: Send + Sync {
    /// The value and the gradient.
    fn jet(&self, at: &Place) -> Jet;

    /// The value alone, where that is cheaper.
    fn value(&self, at: &Place) -> f64 {
        self.jet(at).value
    }

    /// [`Field::jet`] at many places. `out` has their number; the gradient's entries beyond their
    /// dimension are not read.
    fn jets(&self, at: &Places, out: &mut Jets) {
        (0..at.len()).for_each(|k| out.set(k, self.jet(&at.get(k))));
    }

    /// Whether samples of the box between two corners can be trusted to show all that the field does
    /// in it: false if it may hold a layer or a bump that is much thinner than the box.
    fn is_resolved_in(&self, _side: Side, _corners: [Vector; 2]) -> bool {
        true
    }
}

impl fmt::Debug for dyn Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Field")
    }
}

impl<F: Fn(&Place) -> Jet + Send + Sync> Field for F {
    fn jet(&self, at: &Place) -> Jet {
        self(at)
    }
}

/// Where a [`Field`] is evaluated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The point.
    pub position: Vector,
    /// The side whose branch is wanted.
    pub side: Side,
    /// The cut's φ, for the function of an enrichment; 0 for other fields.
    pub phi: Jet,
}

impl Place {
    /// A place without φ.
    pub fn new(position: Vector, side: Side) -> Self {
        Self { position, side, phi: Jet::default() }
    }
}

/// Many places on one side, coordinate by coordinate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Places {
    /// x, y and z, equally long.
    pub position: [Vec<f64>; 3],
    /// The side whose branch is wanted.
    pub side: Side,
    /// The number of coordinates in use.
    pub dimension: usize,
    /// The cut's φ, for the function of an enrichment; empty for other fields.
    pub phi: Jets,
}

impl Places {
    /// Their number.
    pub fn len(&self) -> usize {
        self.position[0].len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Place `k`.
    #[inline]
    pub fn get(&self, k: usize) -> Place {
        let phi = if self.phi.value.is_empty() { Jet::default() } else { self.phi.get(k) };
        Place { position: self.position.each_ref().map(|c| c[k]), side: self.side, phi }
    }

    pub(crate) fn fill(
        &mut self,
        side: Side,
        dimension: usize,
        points: impl Iterator<Item = Vector> + Clone,
    ) {
        (self.side, self.dimension) = (side, dimension);
        for (c, position) in self.position.iter_mut().enumerate() {
            position.clear();
            position.extend(points.clone().map(|point| point[c]));
        }
    }

    pub(crate) fn evaluate(&self, field: &dyn Field, out: &mut Jets) {
        out.resize(self.len());
        field.jets(self, out);
        out.gradient[self.dimension..].iter_mut().for_each(|unused| unused.fill(0.0));
    }
}

/// Many values with their gradients, coordinate by coordinate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Jets {
    /// The values.
    pub value: Vec<f64>,
    /// The derivatives along x, y and z.
    pub gradient: [Vec<f64>; 3],
}

impl Jets {
    /// Jet `k`.
    #[inline]
    pub fn get(&self, k: usize) -> Jet {
        Jet { value: self.value[k], gradient: self.gradient.each_ref().map(|c| c[k]) }
    }

    /// Replaces jet `k`.
    #[inline]
    pub fn set(&mut self, k: usize, jet: Jet) {
        self.value[k] = jet.value;
        (0..3).for_each(|c| self.gradient[c][k] = jet.gradient[c]);
    }

    /// Makes room for exactly `count` jets.
    pub fn resize(&mut self, count: usize) {
        self.value.resize(count, 0.0);
        self.gradient.iter_mut().for_each(|c| c.resize(count, 0.0));
    }
}

/// A value with its gradient. Arithmetic follows the rules of differentiation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet {
    /// w.
    pub value: f64,
    /// ∇w.
    pub gradient: Vector,
}

impl Jet {
    /// A function that does not vary.
    #[inline]
    pub fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; 3] }
    }

    #[inline]
    pub(crate) fn new(value: f64, gradient: Vector3<f64>) -> Self {
        Self { value, gradient: gradient.into() }
    }

    /// The gradient, to compute with.
    #[inline]
    pub(crate) fn grad(&self) -> Vector3<f64> {
        self.gradient.into()
    }
}

impl Add for Jet {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.grad() + other.grad())
    }
}

impl Sub for Jet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.grad() - other.grad())
    }
}

impl Mul for Jet {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.value * other.value, other.value * self.grad() + self.value * other.grad())
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(factor * self.value, factor * self.grad())
    }
}
