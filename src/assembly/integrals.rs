//! The loop that integrates a functional, element by element or by a fast path.

use std::ops::Range;

use super::functional::{Buffers, Functional};
use super::integrator::Integrator;
use super::sampled::{Data, Purpose};
use super::smoothness::next_odd;
use super::translates;
use crate::chunks;
use crate::geometry::Side;
use crate::problem::Exact;
use crate::region::batch::for_each_batch;
use crate::region::volume::{Density, Effort, VolumeRule};
use crate::space::{Cell, ElementKind, Space, Table};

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

impl Integrator<'_> {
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

    fn in_batches<F: Functional>(
        &self,
        functional: &F,
        range: Range<usize>,
        total: &mut F::Total,
        rest: &mut Vec<usize>,
    ) {
        let is_constant = self.exact.problem.constant_coefficients().is_some();
        let degree = next_odd(self.smoothness.extra + functional.extra_degree());
        for_each_batch(self.space, range, degree, &mut |batch| {
            self.exact.complete(&mut batch.samples);
            let moments = batch.moments(true, is_constant);
            for lane in 0..batch.len() {
                let index = batch.simplex(lane).index;
                if moments.is_smooth[lane] && !self.has_layer(index) {
                    functional.collect_simplex(batch, &moments, lane, total);
                } else {
                    rest.push(index);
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
        let purpose = Purpose::of(effort);
        let mut density = OnCell { functional, cell, exact, purpose, data, buffers };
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
        let purpose = if has_layer { Purpose::Checked } else { Purpose::of(effort) };
        let mut density = OnCell { functional, cell, exact, purpose, data, buffers };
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
    purpose: Purpose,
    data: &'a mut Data,
    buffers: &'a mut Buffers,
}

impl<F: Functional> Density for OnCell<'_, F> {
    fn len(&self) -> usize {
        self.functional.len(self.cell)
    }

    fn add(&mut self, table: &Table, side: Side, sums: &mut [f64]) {
        let dimension = self.cell.element.dimension();
        self.data.samples.places.fill(side, dimension, table.positions.iter().copied());
        let at = self.data.sample(self.exact, (self.cell, table), &table.weights, self.purpose);
        self.functional.add(&at, self.buffers, sums);
    }

    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        self.functional.discrepancy(self.cell, one, other, whole)
    }
}
