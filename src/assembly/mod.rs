//! The loops that turn forms into matrices and functionals into numbers. They name no term.

mod element;
mod functional;
mod integrals;
mod integrator;
mod load;
mod matrix;
mod plain_rows;
mod sampled;
mod smoothness;
mod sums;
mod translates;

pub(crate) use element::ElementAssembler;
pub(crate) use functional::{Buffers, Functional};
pub(crate) use integrator::Integrator;
pub(crate) use load::{Load, load};
pub(crate) use matrix::matrix;
pub(crate) use sampled::{Purpose, Sampled};

use crate::form::Form;
use crate::problem::{Material, Problem};
use crate::region::layers::unresolved_elements;
use crate::space::Space;

/// A form on a space.
pub(crate) struct Assembly<'a> {
    space: &'a Space<'a>,
    form: &'a Form,
    material: Material<'a>,
    /// The elements in which the coefficient may have a thin layer.
    unresolved: Vec<usize>,
}

impl<'a> Assembly<'a> {
    pub fn new(space: &'a Space<'a>, problem: &'a Problem, form: &'a Form) -> Self {
        let hooks = space.method.hooks();
        let material = Material::new(problem, |moduli| hooks.moduli(hooks.material(moduli)));
        let unresolved =
            unresolved_elements(space, &|side, corners| material.is_resolved_in(side, corners));
        Self { space, form, material, unresolved }
    }
}
