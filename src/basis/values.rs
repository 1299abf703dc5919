//! Some functions with their derivatives at some points, laid out for vector instructions.

use crate::geometry::{Jet, Jets};
use crate::linear::add_scaled;

/// For each function its *parts*: the values, then the derivative along each axis, then any further
/// numbers. Each part holds one number for each point.
#[derive(Clone, Default)]
pub(crate) struct Values {
    functions: usize,
    dimension: usize,
    parts: usize,
    points: usize,
    /// It never shrinks, so it may hold more than the functions.
    numbers: Vec<f64>,
}

impl Values {
    /// Makes room for values and gradients. What it held is left in no order.
    #[inline]
    pub fn resize(&mut self, functions: usize, dimension: usize, points: usize) {
        (self.functions, self.dimension, self.points) = (functions, dimension, points);
        self.parts = 1 + dimension;
        self.grow();
    }

    /// Makes room for one more function, and returns its number.
    #[inline]
    pub fn push(&mut self) -> usize {
        self.functions += 1;
        self.grow();
        self.functions - 1
    }

    #[inline]
    fn grow(&mut self) {
        if self.numbers.len() < self.functions * self.stride() {
            self.numbers.resize(self.functions * self.stride(), 0.0);
        }
    }

    /// The functions before `function`, and that one.
    #[inline]
    pub fn split_at(&mut self, function: usize) -> (&[f64], &mut [f64]) {
        let stride = self.stride();
        let (earlier, rest) = self.numbers.split_at_mut(function * stride);
        (earlier, &mut rest[..stride])
    }

    /// Becomes as many zero functions as `other` has.
    #[inline]
    pub fn clear_like(&mut self, other: &Self) {
        self.resize(other.functions, other.dimension, other.points);
        self.all_mut().fill(0.0);
    }

    /// Becomes `one` − `other`.
    #[inline(always)]
    pub fn set_difference(&mut self, one: &Self, other: &Self) {
        self.resize(one.functions, one.dimension, one.points);
        for (own, (one, other)) in self.all_mut().iter_mut().zip(one.all().iter().zip(other.all()))
        {
            *own = one - other;
        }
    }

    /// Becomes `other` at one of its points.
    pub fn set_to_point(&mut self, other: &Self, point: usize) {
        self.resize(other.functions, other.dimension, 1);
        let parts = other.all()[point..].iter().step_by(other.points);
        self.numbers.iter_mut().zip(parts).for_each(|(own, part)| *own = *part);
    }

    /// Gives each function `count` more parts, which are 0.
    pub fn add_parts(&mut self, count: usize) {
        let (before, old) = (self.stride(), std::mem::take(&mut self.numbers));
        self.parts += count;
        for function in old.chunks(before).take(self.functions) {
            self.numbers.extend(function);
            self.numbers.extend(std::iter::repeat_n(0.0, count * self.points));
        }
    }

    #[inline]
    pub fn function_count(&self) -> usize {
        self.functions
    }

    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    #[inline]
    pub fn point_count(&self) -> usize {
        self.points
    }

    /// The numbers that one function takes up.
    #[inline]
    pub fn stride(&self) -> usize {
        self.parts * self.points
    }

    #[inline]
    pub fn all(&self) -> &[f64] {
        &self.numbers[..self.functions * self.stride()]
    }

    #[inline]
    pub fn all_mut(&mut self) -> &mut [f64] {
        let length = self.functions * self.stride();
        &mut self.numbers[..length]
    }

    #[inline]
    pub fn function(&self, function: usize) -> &[f64] {
        &self.numbers[function * self.stride()..][..self.stride()]
    }

    #[inline]
    pub fn function_mut(&mut self, function: usize) -> &mut [f64] {
        let stride = self.stride();
        &mut self.numbers[function * stride..][..stride]
    }

    #[inline]
    pub fn part(&self, function: usize, part: usize) -> &[f64] {
        &self.numbers[(function * self.parts + part) * self.points..][..self.points]
    }

    #[inline]
    pub fn part_mut(&mut self, function: usize, part: usize) -> &mut [f64] {
        &mut self.numbers[(function * self.parts + part) * self.points..][..self.points]
    }

    #[inline]
    pub fn value(&self, function: usize) -> &[f64] {
        self.part(function, 0)
    }

    #[inline]
    pub fn derivative(&self, function: usize, axis: usize) -> &[f64] {
        self.part(function, 1 + axis)
    }

    #[inline]
    pub fn derivative_mut(&mut self, function: usize, axis: usize) -> &mut [f64] {
        self.part_mut(function, 1 + axis)
    }

    /// The derivatives along all axes, one after another.
    #[inline]
    pub fn gradient(&self, function: usize) -> &[f64] {
        &self.function(function)[self.points..][..self.dimension * self.points]
    }

    #[inline]
    pub fn jet(&self, function: usize, point: usize) -> Jet {
        let first = function * self.stride() + point;
        let mut jet = Jet::constant(self.numbers[first]);
        for (axis, slope) in jet.gradient.iter_mut().enumerate().take(self.dimension) {
            *slope = self.numbers[first + (1 + axis) * self.points];
        }
        jet
    }

    #[inline(always)]
    pub fn set_jet(&mut self, function: usize, point: usize, jet: Jet) {
        let (first, points) = (function * self.stride() + point, self.points);
        self.numbers[first] = jet.value;
        for (axis, &slope) in jet.gradient.iter().enumerate().take(self.dimension) {
            self.numbers[first + (1 + axis) * points] = slope;
        }
    }

    /// Sets a function from its jet at each point.
    #[inline(always)]
    pub fn set(&mut self, function: usize, jets: impl Iterator<Item = Jet> + Clone) {
        for (own, jet) in self.part_mut(function, 0).iter_mut().zip(jets.clone()) {
            *own = jet.value;
        }
        for axis in 0..self.dimension.min(3) {
            for (own, jet) in self.derivative_mut(function, axis).iter_mut().zip(jets.clone()) {
                *own = jet.gradient[axis];
            }
        }
    }

    /// Sets a function to what a field has given.
    #[inline]
    pub fn set_jets(&mut self, function: usize, jets: &Jets) {
        self.part_mut(function, 0).copy_from_slice(&jets.value);
        for axis in 0..self.dimension {
            self.derivative_mut(function, axis).copy_from_slice(&jets.gradient[axis]);
        }
    }

    /// Adds `amount` times function `source` of `other` to a function.
    #[inline(always)]
    pub fn add(&mut self, function: usize, amount: f64, other: &Self, source: usize) {
        add_scaled(self.function_mut(function), amount, other.function(source));
    }
}
