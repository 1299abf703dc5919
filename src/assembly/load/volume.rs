//! The load's integrals over the domain.

use super::Load;
use crate::assembly::{Buffers, Functional, Integrator, Purpose, Sampled};
use crate::form::Source;
use crate::linear::System;
use crate::parallel::vectorised;
use crate::region::batch::{Batch, Moments};
use crate::space::Cell;
use crate::term::{Branch, Points};

/// The share of the expected error by which quadrature of the load may move the solution.
const SHARE_OF_ERROR: f64 = 3e-3;

/// The share of ‖u‖ by which it may in any case: the rounding of sums over thousands of points.
const ROUNDING: f64 = 1e-12;

/// Adds ∫σ(u) : ∇v and the `sources` to `load`, and sets its energy and uncertainty.
pub(super) fn add(
    integrator: &Integrator,
    stiffness: &System,
    sources: &[Source],
    load: &mut Load,
) {
    let work = Work { stiffness, sources, dimension: integrator.space.cut.mesh.dimension() };
    let (mut energy, mut squared_uncertainty) = (0.0, 0.0);
    let mut take = |part: Part| {
        part.entries.iter().for_each(|&(function, amount)| load.vector[function] += amount);
        energy += part.energy;
        squared_uncertainty += part.squared_uncertainty;
    };
    let rest = integrator.over_whole_elements(&work, &mut take);
    integrator.over_pieces(&work, &rest, &mut take);
    (load.energy, load.uncertainty) = (Some(energy), squared_uncertainty.sqrt());
}

/// The load of each function of an element, and then the integrals of [`Solution`].
struct Work<'a> {
    stiffness: &'a System,
    sources: &'a [Source],
    dimension: usize,
}

/// What an element's integrals tell of u. Without a check only the energy is found.
struct Solution<'a> {
    energy: f64,
    measure: f64,
    /// Of |∇u|².
    squared_gradient: f64,
    /// Of each entry of ∇u.
    gradient: &'a [f64],
}

/// The number of those integrals.
const OF_SOLUTION: usize = 3 + 9;

#[derive(Default)]
struct Part {
    entries: Vec<(usize, f64)>,
    energy: f64,
    squared_uncertainty: f64,
}

impl<'a> Solution<'a> {
    fn read(sums: &'a [f64]) -> Self {
        let (&[energy, measure, squared_gradient], gradient) =
            sums[sums.len() - OF_SOLUTION..].split_first_chunk().expect("there are so many");
        Self { energy, measure, squared_gradient, gradient }
    }

    /// The share of ∇u that varies on the element: about h times its frequency.
    fn varying_share(&self) -> f64 {
        let constant: f64 =
            self.gradient.iter().map(|integral| integral * integral / self.measure).sum();
        (1.0 - constant / self.squared_gradient).max(0.0).sqrt()
    }
}

impl Work<'_> {
    /// The size of a change of the load, with each function at unit energy.
    fn norm(&self, cell: &Cell, change: impl Fn(usize) -> f64) -> f64 {
        let energies =
            cell.functions().map(|function| self.stiffness.diagonal(function).abs()).enumerate();
        energies
            .filter(|pair| pair.1 > 0.0)
            .map(|(k, energy)| change(k).powi(2) / energy)
            .sum::<f64>()
            .sqrt()
    }

    fn add_sources(&self, at: &Sampled, buffers: &mut Buffers, load: &mut [f64]) {
        let [of_space, of_solution] =
            [&at.table.values, at.u].map(|values| [Branch::single(values, at.side, at.law, at.a)]);
        let (positions, weights, size) =
            (&at.table.positions, &at.table.weights, at.cell.element.size());
        let points =
            Points { positions, weights, normals: &[], size, branches: &of_space, cut: None };
        for source in self.sources {
            let data = |_: &_| Some(Points { branches: &of_solution, ..points });
            if buffers.products.add_load(&source.term, &points, data, load).is_err() {
                load.fill(f64::NAN);
            }
        }
    }
}

impl Functional for Work<'_> {
    type Total = Part;

    const DISCRETE_FACTORS: usize = 1;

    fn extra_degree(&self) -> usize {
        if self.sources.is_empty() { 0 } else { 2 }
    }

    fn len(&self, cell: &Cell) -> usize {
        cell.size() + OF_SOLUTION
    }

    fn add(&self, at: &Sampled, buffers: &mut Buffers, sums: &mut [f64]) {
        let (load, of_solution) = sums.split_at_mut(at.cell.size() * at.elements);
        let ([energy, measure, squared_gradient], gradient) = at.integrals(of_solution);
        let (flux, weighted) = (&mut buffers.values[0], &mut buffers.row);
        vectorised(
            #[inline(always)]
            || {
                at.law.flux(at.masses, at.u, flux);
                at.add_work_on_basis(load, flux);
                if at.purpose == Purpose::Checking {
                    return;
                }
                at.add_work(energy, flux, at.u);
                if at.purpose == Purpose::Trusted {
                    return;
                }
                at.add_sum(measure, at.weights);
                let rows =
                    (0..at.law.components).flat_map(|c| at.u.gradient(c).chunks(at.weights.len()));
                weighted.resize(at.weights.len(), 0.0);
                for (slopes, entry) in rows.zip(gradient.chunks_mut(at.elements)) {
                    for (own, (weight, slope)) in
                        weighted.iter_mut().zip(at.weights.iter().zip(slopes))
                    {
                        *own = weight * slope;
                    }
                    at.add_sum(entry, weighted);
                    at.add_product(squared_gradient, weighted, slopes);
                }
            },
        );
        if !self.sources.is_empty() {
            self.add_sources(at, buffers, load);
        }
    }

    /// With a varying share ρ, the error at degree p is about 10·(ρ/10)^p. An enrichment that is no
    /// polynomial may capture most of u, and leave a tenth of that.
    fn discrepancy(&self, cell: &Cell, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        let solution = Solution::read(whole);
        let factor = if cell.is_enriched() && !cell.is_polynomial { 1.0 } else { 10.0 };
        let error =
            factor * (solution.varying_share() / 10.0).powi(cell.space.method.degree as i32);
        let mut allowed = (SHARE_OF_ERROR * error + ROUNDING) * solution.energy.abs().sqrt();
        if !self.sources.is_empty() {
            allowed += ROUNDING * self.norm(cell, |k| whole[k]);
        }
        self.norm(cell, |k| one[k] - other[k]) / allowed.max(f64::MIN_POSITIVE)
    }

    fn collect(&self, cell: &Cell, sums: &[f64], uncertainties: &[f64], part: &mut Part) {
        part.entries.extend(cell.functions().zip(sums.iter().copied()));
        part.energy += Solution::read(sums).energy;
        if !uncertainties.is_empty() {
            part.squared_uncertainty += self.norm(cell, |k| uncertainties[k]).powi(2);
        }
    }

    fn takes_translates(&self) -> bool {
        self.sources.is_empty()
    }

    fn takes_batches(&self) -> bool {
        self.sources.is_empty()
    }

    #[inline]
    fn collect_simplex(&self, batch: &Batch, moments: &Moments, lane: usize, part: &mut Part) {
        let simplex = batch.simplex(lane);
        let (mean, mass) = (moments.gradient(lane), moments.a[lane] * simplex.measure);
        part.energy += mass * mean.norm_squared() + simplex.measure * moments.variance[lane];
        let loads = simplex.gradients.iter().map(|gradient| mass * mean.dot(gradient));
        part.entries.extend(simplex.nodes.into_iter().zip(loads).take(self.dimension + 1));
    }
}
