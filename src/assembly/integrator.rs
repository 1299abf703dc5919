//! What every functional needs to know of the exact solution on a mesh. `integrals.rs` has the loop.

use super::smoothness::Smoothness;
use crate::problem::Exact;
use crate::region::layers::unresolved_elements;
use crate::space::Space;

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

    pub(super) fn has_layer(&self, element: usize) -> bool {
        self.unresolved.binary_search(&element).is_ok()
    }
}
