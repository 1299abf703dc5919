//! Integrals over the domain that involve the exact solution: the load, and the norms of the error.

use std::ops::Range;

use super::sampled::{Data, Sampled};
use super::smoothness::{Smoothness, next_odd};
use super::translates;
use crate::basis::Values;
use crate::chunks;
use crate::geometry::Side;
use crate::problem::Exact;
use crate::region::batch::{Batch, Moments, for_each_batch};
use crate::region::layers::unresolved_elements;
use crate::region::volume::{Density, Effort, VolumeRule};
use crate::space::{Cell, ElementKind, Space, Table};
use crate::term::Products;

/// The elements in one chunk of work, where they are integrated piece by piece.
const PIECEWISE_CHUNK: usize = 32;

/// Translates are integrated about so many times as fast, so a chunk takes that many more.
const SPEED_OF_TRANSLATES: usize = 4;

/// The plain elements in one chunk of work: about a millisecond of it.
pub(super) fn chunk_size(space: &Space) -> usize {
    const MOST: usize = 1 << 12;
    if space.has_scalar_hats() {
        MOST
    } else {
        (MOST / space.standard.basis.len()).max(PIECEWISE_CHUNK)
    }
}

/// Room for a functional to work in.
#[derive(Default)]
pub(crate) struct Buffers {
    pub values: [Values; 4],
    pub row: Vec<f64>,
    pub products: Products,
}

/// Several integrals on each element, and how they add up.
pub(crate) trait Functional: Sync {
    /// What some elements add up to.
    type Total: Default + Send;

    /// The discrete functions in a product of the integrand, 1 or 2.
    const DISCRETE_FACTORS: usize;

    /// The degrees by which its integrand exceeds a product of gradients.
    fn extra_degree(&self) -> usize {
        0
    }

    /// The number of integrals on an element.
    fn len(&self, cell: &Cell) -> usize;

    fn add(&self, at: &Sampled, buffers: &mut Buffers, sums: &mut [f64]);

    /// How far two results for a part of the element differ, in units of what the `whole` may be off by.
    fn discrepancy(&self, cell: &Cell, one: &[f64], other: &[f64], whole: &[f64]) -> f64;

    /// Adds an element's integrals. By `uncertainties` they may be off; that is empty if the rules agree.
    fn collect(&self, cell: &Cell, sums: &[f64], uncertainties: &[f64], total: &mut Self::Total);

    /// Whether [`Functional::add`] takes several elements at a time, and the other methods ask no cell where
    /// it lies.
    fn takes_translates(&self) -> bool;

    /// Whether [`Functional::collect_simplex`] can take the plain elements of scalar hats.
    fn takes_batches(&self) -> bool;

    /// Adds element `lane` of a batch.
    fn collect_simplex(
        &self,
        batch: &Batch,
        moments: &Moments,
        lane: usize,
        total: &mut Self::Total,
    );
}

/// Integrates functionals of one exact solution over one space.
pub(crate) struct Integrator<'a> {
    pub space: &'a Space<'a>,
    pub exact: &'a Exact<'a>,
    pub(super) smoothness: Smoothness,
    /// The elements in which the data may have a thin layer.
    unresolved: Vec<usize>,
}

impl<'a> Integrator<'a> {
    pub fn new(space: &'a Space<'a>, exact: &'a Exact<'a>) -> Self {
        let unresolved =
            unresolved_elements(space, &|side, corners| exact.is_resolved_in(side, corners));
        Self { space, exact, smoothness: Smoothness::of(space, exact), unresolved }
    }

    /// Integrates over the plain elements on which the first rules agree. `take` gets the totals of one
    /// chunk after another. Returns the other active elements, which [`Integrator::over_pieces`] needs.
    pub fn over_whole_elements<F: Functional>(
        &self,
        functional: &F,
        mut take: impl FnMut(F::Total) + Send,
    ) -> Vec<usize> {
        let (space, mut rest) = (self.space, self.space.special_elements.clone());
        let has_batches = space.has_scalar_hats() && functional.takes_batches();
        let has_translates =
            !has_batches && space.cut.mesh.regular().is_some() && functional.takes_translates();
        let work = |range: Range<usize>| {
            let (mut total, mut rest) = (F::Total::default(), Vec::new());
            if has_translates {
                rest = translates::integrate(self, functional, range, &mut total);
                return (total, rest);
            } else if has_batches {
                self.in_batches(functional, range, &mut total, &mut rest);
            } else {
                rest.extend(range.filter(|&index| space.kinds[index] == ElementKind::Plain));
            }
            let mut worker = Worker::new(self, functional);
            rest.retain(|&index| self.has_layer(index) || !worker.over_whole(index, &mut total));
            (total, rest)
        };
        let size = chunk_size(space) * if has_translates { SPEED_OF_TRANSLATES } else { 1 };
        chunks::in_order(space.kinds.len(), size, work, |(total, own_rest)| {
            take(total);
            rest.extend(own_rest);
        });
        rest
    }

    /// Integrates over `elements` piece by piece, and refines the rules where they disagree.
    pub fn over_pieces<F: Functional>(
        &self,
        functional: &F,
        elements: &[usize],
        take: impl FnMut(F::Total) + Send,
    ) {
        let work = |range: Range<usize>| {
            let (mut total, mut worker) = (F::Total::default(), Worker::new(self, functional));
            elements[range].iter().for_each(|&index| worker.over_pieces(index, &mut total));
            total
        };
        chunks::in_order(elements.len(), PIECEWISE_CHUNK, work, take);
    }

    pub(super) fn has_layer(&self, element: usize) -> bool {
        self.unresolved.binary_search(&element).is_ok()
    }

    fn in_batches<F: Functional>(
        &self,
        functional: &F,
        range: Range<usize>,
        total: &mut F::Total,
        rest: &mut Vec<usize>,
    ) {
        let is_constant = self.exact.problem.constant_coefficients().is_some();
        let degree = next_odd(self.smoothness.extra + functional.extra_degree());
        for_each_batch(self.space, range, degree, |batch| {
            self.exact.complete(&mut batch.samples);
            let moments = batch.moments(true, is_constant);
            for (lane, simplex) in batch.simplices.iter().enumerate() {
                if moments.is_smooth[lane] && !self.has_layer(simplex.index) {
                    functional.collect_simplex(batch, &moments, lane, total);
                } else {
                    rest.push(simplex.index);
                }
            }
        });
    }
}

/// The buffers of one chunk of work.
struct Worker<'a, F> {
    integrator: &'a Integrator<'a>,
    functional: &'a F,
    cell: Cell<'a>,
    rule: VolumeRule,
    data: Data,
    buffers: Buffers,
    sums: Vec<f64>,
}

impl<'a, F: Functional> Worker<'a, F> {
    fn new(integrator: &'a Integrator<'a>, functional: &'a F) -> Self {
        let (rule, data, buffers, sums) = Default::default();
        Self {
            integrator,
            functional,
            cell: Cell::new(integrator.space),
            rule,
            data,
            buffers,
            sums,
        }
    }

    /// The rules for the cell.
    fn effort(&mut self) -> Effort {
        let Integrator { exact, smoothness, .. } = self.integrator;
        let ratio = smoothness.ratio_on(&self.cell, exact, &mut self.data.samples);
        smoothness.effort(&self.cell, self.functional, ratio)
    }

    /// Whether the rules on the plain element `index` agree; only then is it added.
    fn over_whole(&mut self, index: usize, total: &mut F::Total) -> bool {
        self.cell.enter_plain(index);
        let (effort, exact) = (self.effort(), self.integrator.exact);
        let Self { functional, ref cell, ref mut data, ref mut buffers, .. } = *self;
        let is_checked = effort.is_checked;
        let mut density = OnCell { functional, cell, exact, is_checked, data, buffers };
        let is_done = self.rule.over_whole(cell, effort, &mut density, &mut self.sums);
        if is_done {
            functional.collect(cell, &self.sums, &[], total);
        }
        is_done
    }

    fn over_pieces(&mut self, index: usize, total: &mut F::Total) {
        self.cell.enter(index);
        let (effort, exact) = (self.effort(), self.integrator.exact);
        let has_layer = self.integrator.has_layer(index);
        let Self { functional, ref cell, ref mut data, ref mut buffers, .. } = *self;
        let is_checked = effort.is_checked || has_layer;
        let mut density = OnCell { functional, cell, exact, is_checked, data, buffers };
        let is_resolved = |side: Side, corners| exact.is_resolved_in(side, corners);
        let is_resolved = has_layer.then_some(&is_resolved as _);
        let wanted = |side: Side| exact.problem.domain.has(side);
        let integral = self.rule.over_pieces(cell, wanted, effort, is_resolved, &mut density);
        functional.collect(cell, &integral.sums, &integral.error_estimate, total);
    }
}

struct OnCell<'a, F> {
    functional: &'a F,
    cell: &'a Cell<'a>,
    exact: &'a Exact<'a>,
    is_checked: bool,
    data: &'a mut Data,
    buffers: &'a mut Buffers,
}

impl<F: Functional> Density for OnCell<'_, F> {
    fn len(&self) -> usize {
        self.functional.len(self.cell)
    }

    fn add(&mut self, table: &Table, side: Side, sums: &mut [f64]) {
        let points = (&table.positions[..], &table.weights[..]);
        let at = self.data.sample(self.exact, side, (self.cell, table), points);
        self.functional.add(&Sampled { is_checked: self.is_checked, ..at }, self.buffers, sums);
    }

    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        self.functional.discrepancy(self.cell, one, other, whole)
    }
}
