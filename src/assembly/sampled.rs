//! What the integrand of a functional sees, and the sums over points from which it is written.

use crate::basis::{Values, add_combination, set_combination};
use crate::equation::Law;
use crate::geometry::Side;
use crate::linear::short_dot;
use crate::problem::{Exact, Samples};
use crate::region::volume::Effort;
use crate::space::{Cell, Table};

/// The exact solution at the points of a rule on one side, with the functions there.
///
/// The rule lies in one cell, or in each of several `elements` that are translates of it. Every row then
/// holds the first point of all elements, then the second, and so on; and every integral is a row with a
/// number for each element.
pub(crate) struct Sampled<'a> {
    pub cell: &'a Cell<'a>,
    /// On `cell` alone.
    pub table: &'a Table,
    pub elements: usize,
    /// The scalar functions of one element after another.
    pub(super) numbers: &'a [usize],
    pub purpose: Purpose,
    pub side: Side,
    pub law: &'a Law,
    pub a: &'a [f64],
    pub weights: &'a [f64],
    /// The weights times a.
    pub masses: &'a [f64],
    pub u: &'a Values,
}

/// What becomes of the integrals, so that a functional can leave out those that nothing reads.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// They are taken as they are.
    Trusted,
    /// They may be any argument of [`Functional::discrepancy`](super::Functional::discrepancy).
    Checked,
    /// They are only its `other`.
    Checking,
}

impl Purpose {
    /// That of the first rule.
    pub fn of(effort: Effort) -> Self {
        if effort.is_checked { Self::Checked } else { Self::Trusted }
    }
}

/// Room for the data of a [`Sampled`].
#[derive(Default)]
pub(super) struct Data {
    pub samples: Samples,
    masses: Vec<f64>,
}

impl Data {
    /// Samples at the places of `samples`, which are those of `table` or of its translates.
    pub fn sample<'a>(
        &'a mut self,
        exact: &'a Exact,
        (cell, table): (&'a Cell<'a>, &'a Table),
        weights: &'a [f64],
        purpose: Purpose,
    ) -> Sampled<'a> {
        exact.sample_at_places(&mut self.samples);
        let side = self.samples.places.side;
        let (a, u) = (&self.samples.a.value, &self.samples.u);
        self.masses.clear();
        self.masses.extend(weights.iter().zip(a).map(|(weight, a)| weight * a));
        Sampled {
            cell,
            table,
            elements: 1,
            numbers: &cell.numbers,
            purpose,
            side,
            law: exact.material.law(side),
            a,
            weights,
            masses: &self.masses,
            u,
        }
    }
}

impl Sampled<'_> {
    /// The first N integrals in `sums`, and the rest.
    #[inline(always)]
    pub fn integrals<'s, const N: usize>(
        &self,
        sums: &'s mut [f64],
    ) -> ([&'s mut [f64]; N], &'s mut [f64]) {
        let (first, rest) = sums.split_at_mut(N * self.elements);
        let mut rows = first.chunks_mut(self.elements);
        (std::array::from_fn(|_| rows.next().unwrap_or_default()), rest)
    }

    /// Sets the derivatives in `out` to those of the discrete function with these `coefficients`.
    pub fn evaluate_gradient(&self, coefficients: &[f64], buffer: &mut Vec<f64>, out: &mut Values) {
        if self.elements == 1 && self.numbers == self.cell.numbers {
            return self.table.evaluate(self.cell, coefficients, out);
        }
        let (basis, components) = (&self.table.values, self.law.components);
        let functions = basis.function_count();
        out.resize(components, basis.dimension(), self.weights.len());
        buffer.resize(functions * (self.elements + 1), 0.0);
        let (slopes, gathered) = buffer.split_at_mut(functions);
        for c in 0..components {
            for (element, scalars) in self.numbers.chunks(functions).enumerate() {
                for (function, scalar) in scalars.iter().enumerate() {
                    gathered[function * self.elements + element] =
                        coefficients[components * scalar + c];
                }
            }
            let gradient = &mut out.function_mut(c)[self.weights.len()..];
            for (k, row) in gradient.chunks_mut(self.elements).enumerate() {
                (0..functions).for_each(|function| slopes[function] = basis.gradient(function)[k]);
                set_combination(row, slopes, gathered, self.elements);
            }
        }
    }

    /// Adds Σ `one`·`other` over the points, and over the rows that both hold, to an integral.
    #[inline(always)]
    pub fn add_product(&self, integral: &mut [f64], one: &[f64], other: &[f64]) {
        if let [sum] = integral {
            return *sum += short_dot(one, other);
        }
        for (one, other) in one.chunks(self.elements).zip(other.chunks(self.elements)) {
            integral.iter_mut().zip(one.iter().zip(other)).for_each(|(sum, (a, b))| *sum += a * b);
        }
    }

    /// Adds Σ `row` over the points to an integral.
    #[inline(always)]
    pub fn add_sum(&self, integral: &mut [f64], row: &[f64]) {
        if let [sum] = integral {
            return *sum += row.iter().sum::<f64>();
        }
        for row in row.chunks(self.elements) {
            integral.iter_mut().zip(row).for_each(|(sum, term)| *sum += term);
        }
    }

    /// Adds Σ `flux` : ∇`function` over the points to an integral.
    #[inline(always)]
    pub fn add_work(&self, integral: &mut [f64], flux: &Values, function: &Values) {
        for c in 0..self.law.components {
            self.add_product(integral, flux.gradient(c), function.gradient(c));
        }
    }

    /// The same for each function of the cell, which has its own integral in `load`.
    #[inline(always)]
    pub fn add_work_on_basis(&self, load: &mut [f64], flux: &Values) {
        let (basis, mut integrals) = (&self.table.values, load.chunks_mut(self.elements));
        for slopes in (0..basis.function_count()).map(|function| basis.gradient(function)) {
            for (c, integral) in (0..self.law.components).zip(&mut integrals) {
                match integral {
                    [sum] => *sum += short_dot(flux.gradient(c), slopes),
                    _ => add_combination(integral, slopes, flux.gradient(c), self.elements),
                }
            }
        }
    }
}
