//! From a space and a problem to K x = b.

mod dirichlet;
mod load;
mod stiffness;

pub(crate) use load::Load;
pub(crate) use stiffness::assemble;
