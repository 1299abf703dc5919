//! L² norms of the error and of the solution: of their values, their gradients or their fluxes.
//!
//! On a floating part both lose their nearest motion first. That takes a pass of its own, so that a large
//! motion does not cancel.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::energy_error::{Allowance, rounding_in};
use crate::assembly::{Buffers, Functional, Integrator, Sampled};
use crate::basis::Values;
use crate::constraint::Floating;
use crate::equation::{motion, motion_count};
use crate::geometry::Jet;
use crate::gram::orthonormal_basis;
use crate::linear::add_scaled;
use crate::region::batch::{Batch, Moments};
use crate::space::Cell;

/// With each motion at unit size, a combination whose square is below this is not seen by the norm.
const UNSEEN: f64 = 1e-14;

/// What is measured of a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Metric {
    Value,
    Gradient,
    Flux,
}

/// The squared norms.
#[derive(Clone, Copy, Default)]
pub(super) struct Squares {
    pub error: f64,
    pub solution: f64,
    /// By how much unfinished quadrature may miss the error's.
    pub uncertainty: f64,
}

/// The coefficients of the motions that lie nearest on one part.
#[derive(Clone)]
pub(super) struct NearestMotions {
    pub to_error: DVector<f64>,
    to_solution: DVector<f64>,
}

/// One pass over the domain. On an element it sums the squares of the error, of the solution and of a unit
/// function. Until the `nearest` motions are known, it also sums the products of each motion with the
/// error, the solution and each motion, in that order.
pub(super) struct Norms<'a> {
    integrator: &'a Integrator<'a>,
    floating: &'a Floating,
    solution: &'a [f64],
    metric: Metric,
    nearest: Option<Vec<NearestMotions>>,
    allowance: Allowance,
}

#[derive(Default)]
pub(super) struct Total {
    squares: Squares,
    /// For each floating part, the products with its motions.
    products: Vec<Vec<f64>>,
}

impl Total {
    fn add_products(&mut self, part: usize, products: &[f64]) {
        if self.products.len() <= part {
            self.products.resize(part + 1, Vec::new());
        }
        let own = &mut self.products[part];
        own.resize(own.len().max(products.len()), 0.0);
        add_scaled(own, 1.0, products);
    }

    fn add(&mut self, other: Self) {
        self.squares.error += other.squares.error;
        self.squares.solution += other.squares.solution;
        self.squares.uncertainty += other.squares.uncertainty;
        other
            .products
            .iter()
            .enumerate()
            .for_each(|(part, products)| self.add_products(part, products));
    }
}

impl<'a> Norms<'a> {
    pub fn new(
        integrator: &'a Integrator<'a>,
        floating: &'a Floating,
        solution: &'a [f64],
        metric: Metric,
    ) -> Self {
        Self {
            integrator,
            floating,
            solution,
            metric,
            nearest: None,
            allowance: Allowance::default(),
        }
    }

    pub fn squares(mut self) -> Squares {
        self.nearest = Some(self.nearest_motions());
        self.run().squares
    }

    /// For each floating part.
    pub fn nearest_motions(&mut self) -> Vec<NearestMotions> {
        let count = self.motions().len();
        let nearest = |products: &Vec<f64>| {
            let products = DMatrix::from_column_slice(count + 2, count, products);
            let basis = orthonormal_basis(&products.rows(2, count).into_owned(), UNSEEN);
            let solve = |row: usize| &basis * basis.tr_mul(&products.row(row).transpose());
            NearestMotions { to_error: solve(0), to_solution: solve(1) }
        };
        if count == 0 { Vec::new() } else { self.run().products.iter().map(nearest).collect() }
    }

    /// The motions that the metric sees, if anything floats.
    fn motions(&self) -> Range<usize> {
        let components = self.integrator.space.components;
        match self.metric {
            _ if self.floating.frames.is_empty() => 0..0,
            Metric::Value => 0..motion_count(components),
            Metric::Gradient => components..motion_count(components),
            Metric::Flux => 0..0,
        }
    }

    fn run(&mut self) -> Total {
        let mut total = Total::default();
        self.allowance = Allowance::default();
        let rest = self.integrator.over_whole_elements(self, |part| total.add(part));
        self.allowance = Allowance::beside(total.squares.error, rest.len());
        self.integrator.over_pieces(self, &rest, |part| total.add(part));
        total
    }

    /// The metric's product of two functions with several components, which start at the given numbers.
    fn product(
        &self,
        at: &Sampled,
        (one, first): (&Values, usize),
        (other, other_first): (&Values, usize),
    ) -> f64 {
        let mut sum = 0.0;
        for c in 0..at.law.components {
            for part in if self.metric == Metric::Value { 0..=0 } else { 1..=one.dimension() } {
                let pairs = one.part(first + c, part).iter().zip(other.part(other_first + c, part));
                sum += pairs
                    .zip(&at.table.weights)
                    .map(|((a, b), weight)| weight * a * b)
                    .sum::<f64>();
            }
        }
        sum
    }

    /// The components of one motion after another.
    fn tabulate_motions(&self, at: &Sampled, part: usize, out: &mut Values) {
        let (frame, components) = (&self.floating.frames[part], at.law.components);
        out.resize(self.motions().len() * components, at.u.dimension(), at.u.point_count());
        for (k, index) in self.motions().enumerate() {
            let slopes = [0, 1, 2].map(|axis| {
                let unit = nalgebra::Vector3::ith(axis, frame.extent.recip());
                motion(components, index, unit) - motion(components, index, 0.0 * unit)
            });
            for (point, &position) in at.table.positions.iter().enumerate() {
                let value = frame.motion(components, index, position);
                for c in 0..components {
                    out.set_jet(
                        k * components + c,
                        point,
                        Jet { value: value[c], gradient: slopes.map(|slope| slope[c]) },
                    );
                }
            }
        }
    }
}

impl Functional for Norms<'_> {
    type Total = Total;

    const DISCRETE_FACTORS: usize = 2;

    fn extra_degree(&self) -> usize {
        if self.metric == Metric::Value { 2 } else { 0 }
    }

    fn len(&self, _: &Cell) -> usize {
        let count = if self.nearest.is_none() { self.motions().len() } else { 0 };
        3 + count * (count + 2)
    }

    fn add(&self, at: &Sampled, buffers: &mut Buffers, sums: &mut [f64]) {
        let ([of_error, of_solution, of_unit, products @ ..], [u, error, motions, flux]) =
            (sums, &mut buffers.values)
        else {
            return;
        };
        let (components, count) = (at.law.components, self.motions().len());
        at.table.evaluate(at.cell, self.solution, u);
        error.set_difference(at.u, u);
        u.clone_from(at.u);
        if let Some(part) = self.floating.part_of(at.cell.numbers[0]).filter(|_| count > 0) {
            self.tabulate_motions(at, part, motions);
            for k in 0..count {
                if let Some(nearest) = &self.nearest {
                    for c in 0..components {
                        error.add(c, -nearest[part].to_error[k], motions, k * components + c);
                        u.add(c, -nearest[part].to_solution[k], motions, k * components + c);
                    }
                    continue;
                }
                let others = [(&*error, 0), (&*u, 0)]
                    .into_iter()
                    .chain((0..count).map(|j| (&*motions, j * components)));
                for (sum, other) in products[k * (count + 2)..].iter_mut().zip(others) {
                    *sum += self.product(at, (motions, k * components), other);
                }
            }
        }
        for (sum, mut function) in [(of_error, &*error), (of_solution, &*u)] {
            if self.metric == Metric::Flux {
                at.law.flux(at.a, function, flux);
                function = flux;
            }
            *sum += self.product(at, (function, 0), (function, 0));
        }
        let unit = |a: f64| if self.metric == Metric::Flux { a * a } else { 1.0 };
        *of_unit +=
            at.table.weights.iter().zip(at.a).map(|(weight, &a)| weight * unit(a)).sum::<f64>();
    }

    fn discrepancy(&self, cell: &Cell, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        let &[of_error, of_solution, of_unit, ..] = whole else { return f64::NAN };
        let rounding = rounding_in(cell, self.solution)[usize::from(self.metric != Metric::Value)];
        let allowed = self.allowance.on_element(
            of_error.max(one[0]),
            of_solution,
            of_unit * rounding * rounding,
        );
        (one[0] - other[0]).abs() / allowed
    }

    fn collect(&self, cell: &Cell, sums: &[f64], uncertainties: &[f64], total: &mut Total) {
        let &[of_error, of_solution, _, ref products @ ..] = sums else { return };
        total.squares.error += of_error;
        total.squares.solution += of_solution;
        total.squares.uncertainty += uncertainties.first().unwrap_or(&0.0);
        if let Some(part) = self.floating.part_of(cell.numbers[0]) {
            total.add_products(part, products);
        }
    }

    fn takes_translates(&self) -> bool {
        false
    }

    fn takes_batches(&self) -> bool {
        self.metric == Metric::Value
    }

    /// The only motion is the constant.
    #[inline]
    fn collect_simplex(&self, batch: &Batch, _: &Moments, lane: usize, total: &mut Total) {
        let (simplex, mut products) = (batch.simplex(lane), [0.0; 3]);
        let (part, nodal) = (
            self.floating.part_of(simplex.nodes[0]),
            simplex.nodes.map(|node| self.solution[node]),
        );
        let nearest = self.nearest.as_ref().zip(part).map(|(nearest, part)| &nearest[part]);
        let [of_error, of_solution] =
            nearest.map_or([0.0; 2], |own| [own.to_error[0], own.to_solution[0]]);
        let exact = batch.samples.jets[0].value[lane..].iter().step_by(batch.len());
        for (&(mu, share), u) in batch.rule.iter().zip(exact) {
            let u_h: f64 = mu.iter().zip(nodal).map(|(mu, nodal)| mu * nodal).sum();
            let (weight, error, u) = (share * simplex.measure, u - u_h - of_error, u - of_solution);
            total.squares.error += weight * error * error;
            total.squares.solution += weight * u * u;
            add_scaled(&mut products, weight, &[error, u, 1.0]);
        }
        if let (Some(part), None) = (part, nearest) {
            total.add_products(part, &products);
        }
    }
}
