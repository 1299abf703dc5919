//! Integrals over the domain that involve the exact solution: the load, and the norms of the error.

use super::sampled::Sampled;
use crate::basis::Values;
use crate::region::batch::{Batch, Moments};
use crate::space::Cell;
use crate::term::Products;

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
