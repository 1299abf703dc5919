//! The fast path for functionals on a regular grid: many plain elements at a time, with one table.

use std::ops::Range;

use super::functional::{Buffers, Functional};
use super::integrator::Integrator;
use super::sampled::{Data, Purpose, Sampled};
use super::smoothness::{probes, ratios};
use crate::geometry::{Places, Side, Vector};
use crate::parallel::ranges;
use crate::quadrature::Rule;
use crate::region::volume::Effort;
use crate::space::{Cell, ElementKind, ElementTables};

/// The elements that are integrated together. Fewer spend their time in calls, and more leave the caches.
const BATCH: usize = 32;

/// Plain elements on one side, which differ by translations.
#[derive(Default)]
struct Translates {
    indices: Vec<usize>,
    /// x, y and z of their first vertices.
    origins: [Vec<f64>; 3],
    /// The scalar functions of one after another.
    numbers: Vec<usize>,
}

/// Adds the plain elements of `range` on which the first rules agree to `total`, and returns the others.
pub(super) fn integrate<F: Functional>(
    integrator: &Integrator,
    functional: &F,
    range: Range<usize>,
    total: &mut F::Total,
) -> Vec<usize> {
    let (space, mesh, mut rest) = (integrator.space, integrator.space.cut.mesh, Vec::new());
    let mut kinds: Vec<[Translates; 2]> = Vec::new();
    for index in range.filter(|&index| space.kinds[index] == ElementKind::Plain) {
        let Some(kind) = space.congruent_kind(index).filter(|_| !integrator.has_layer(index))
        else {
            rest.push(index);
            continue;
        };
        if kinds.len() <= kind {
            kinds.resize_with(kind + 1, Default::default);
        }
        let nodes = mesh.nodes_of(index);
        let own = &mut kinds[kind][Side::of(space.cut.phi[nodes[0]]).index()];
        own.indices.push(index);
        let origin = mesh.node(nodes[0]);
        (0..3).for_each(|c| own.origins[c].push(origin[c]));
        own.numbers.extend(space.standard.nodes_of(index, &nodes[..mesh.shape().vertex_count()]));
    }
    let mut worker =
        Worker { integrator, functional, cell: Cell::new(space), room: Room::default() };
    for translates in kinds.iter().flatten().filter(|own| !own.indices.is_empty()) {
        worker.integrate(translates, total, &mut rest);
    }
    rest
}

struct Worker<'a, F> {
    integrator: &'a Integrator<'a>,
    functional: &'a F,
    /// The first of the translates.
    cell: Cell<'a>,
    room: Room,
}

#[derive(Default)]
struct Room {
    tables: ElementTables,
    weights: Vec<f64>,
    data: Data,
    buffers: Buffers,
}

impl<F: Functional> Worker<'_, F> {
    fn integrate(&mut self, all: &Translates, total: &mut F::Total, rest: &mut Vec<usize>) {
        self.cell.enter_plain(all.indices[0]);
        let (shape, scalars) = (self.cell.element.shape, self.cell.standard());
        // It takes each element's functions in turn. Its geometry is the same but for a translation.
        let mut member = Cell::new(self.integrator.space);
        member.enter_plain(all.indices[0]);
        let [mut sums, mut checks, mut own_sums, mut own_checks] = Default::default();
        let mut efforts = Vec::with_capacity(BATCH);
        for batch in ranges(all.indices.len(), BATCH) {
            self.find_efforts(all, batch.clone(), &mut efforts);
            let mut first = batch.start;
            for run in efforts.chunk_by(|a, b| a == b) {
                let (effort, elements) = (run[0], first..first + run.len());
                first = elements.end;
                let (rule, purpose) = (effort.whole_rule(shape), Purpose::of(effort));
                self.sum(all, elements.clone(), rule, purpose, &mut sums);
                if let Some(rule) = effort.checking_rule(shape) {
                    self.sum(all, elements.clone(), rule, Purpose::Checking, &mut checks);
                }
                for (lane, element) in elements.enumerate() {
                    member.numbers.copy_from_slice(&all.numbers[element * scalars..][..scalars]);
                    copy_lane(&sums, lane, run.len(), &mut own_sums);
                    let rules_agree = !effort.is_checked || {
                        copy_lane(&checks, lane, run.len(), &mut own_checks);
                        self.functional.discrepancy(&member, &own_sums, &own_checks, &own_sums)
                            <= 1.0
                    };
                    if rules_agree {
                        self.functional.collect(&member, &own_sums, &[], total);
                    } else {
                        rest.push(all.indices[element]);
                    }
                }
            }
        }
    }

    /// The rules for some `elements` of `all`.
    fn find_efforts(
        &mut self,
        all: &Translates,
        elements: Range<usize>,
        efforts: &mut Vec<Effort>,
    ) {
        let (Integrator { exact, smoothness, .. }, cell) = (self.integrator, &self.cell);
        let effort = |ratio: f64| smoothness.effort(cell, self.functional, ratio);
        efforts.clear();
        if !smoothness.may_trust_one_rule(cell) {
            return efforts.resize(elements.len(), effort(f64::INFINITY));
        }
        let samples = &mut self.room.data.samples;
        all.translate(&probes(&cell.element), cell, elements.clone(), &mut samples.places);
        exact.sample_at_places(samples);
        efforts.extend(ratios(&samples.u, elements.len()).map(effort));
    }

    /// Sets `sums` to the integrals over some `elements` of `all`.
    fn sum(
        &mut self,
        all: &Translates,
        elements: Range<usize>,
        rule: &'static Rule,
        purpose: Purpose,
        sums: &mut Vec<f64>,
    ) {
        let Room { tables, weights, data, buffers } = &mut self.room;
        let (cell, count, scalars) = (&self.cell, elements.len(), self.cell.standard());
        let table = tables.get(cell, rule);
        all.translate(&table.positions, cell, elements.clone(), &mut data.samples.places);
        weights.clear();
        table.weights.iter().for_each(|&weight| weights.extend(std::iter::repeat_n(weight, count)));
        let at = Sampled {
            elements: count,
            numbers: &all.numbers[elements.start * scalars..elements.end * scalars],
            ..data.sample(self.integrator.exact, (cell, table), weights, purpose)
        };
        sums.clear();
        sums.resize(count * self.functional.len(cell), 0.0);
        self.functional.add(&at, buffers, sums);
    }
}

impl Translates {
    /// Sets `out` to the first of the `points` of `cell` in each of the `elements`, then the second, and so on.
    fn translate(&self, points: &[Vector], cell: &Cell, elements: Range<usize>, out: &mut Places) {
        out.side = cell.whole_side.expect("a plain element has one side");
        out.dimension = cell.element.dimension();
        for (c, coordinates) in out.position.iter_mut().enumerate() {
            let origins = &self.origins[c][elements.clone()];
            coordinates.clear();
            for offset in points.iter().map(|point| point[c] - cell.element.vertices[0][c]) {
                coordinates.extend(origins.iter().map(|origin| origin + offset));
            }
        }
    }
}

/// Sets `out` to the integrals of one of `count` elements.
#[inline]
fn copy_lane(sums: &[f64], lane: usize, count: usize, out: &mut Vec<f64>) {
    out.clear();
    let mut place = lane;
    while let Some(&sum) = sums.get(place) {
        out.push(sum);
        place += count;
    }
}
