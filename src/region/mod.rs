//! Quadrature for each region that a term may have, with the space's functions at its points.

pub(crate) mod batch;
pub(crate) mod facets;
pub(crate) mod ghost;
pub(crate) mod interface;
pub(crate) mod layers;
mod trace;
pub(crate) mod volume;
