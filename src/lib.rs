//! Enriched and unfitted finite elements, and the quantities that their stability is judged by.
//!
//! The equation is −∇·σ(u) = f, in diffusion or elasticity and in 1 to 3 dimensions. A level set cuts
//! through the mesh as an interface, a crack or the boundary of the domain. Describe a [`general::Case`],
//! and [`general::measure`] its errors, condition numbers, angle and coercivity:
//!
//! ```
//! use gfem::general::{Case, Domain, Method, Nitsche, Problem, Weights, measure};
//! use gfem::{Diagonal, Interface, Mesh, Quantity, Shape};
//!
//! // Poisson's equation in a disc, whose boundary values Nitsche's terms impose.
//! let mut problem = Problem::new(Interface::circle([0.47, 0.52], 0.37)?, [1.0, 1.0]);
//! problem.domain = Domain::Inside;
//! let mut cutfem = Method::new(1);
//! cutfem.nitsche = Some(Nitsche::new(Weights::Area, 10.0));
//! cutfem.ghost_penalty = Some(0.1);
//! let mesh = Mesh::grid(Shape::Triangle, 16, Diagonal::Falling)?;
//!
//! let measured = measure(&Case::new(problem, mesh, cutfem), &[Quantity::EnergyError, Quantity::Coercivity])?;
//! assert!(measured.number(Quantity::EnergyError).is_some_and(|error| error < 0.1));
//! assert!(measured.number(Quantity::Coercivity).is_some_and(|constant| constant > 0.0));
//! # Ok::<(), gfem::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | enrich the space | a [`general::Enrichment`], or your own [`general::Enrich`] |
//! | add a term to the form | a [`general::Term`] |
//! | get the matrix and the solution | [`general::solve`] |
//! | measure a matrix from elsewhere | [`Matrices`] |
//!
//! [`Case`], [`Method`] and [`measure()`], here at the top, are a shorter way to say the same for hat
//! functions on intervals and triangles, with points of two coordinates.

mod assembly;
mod basis;
mod chunks;
mod constraint;
mod cut;
mod discrete;
mod domain;
mod equation;
mod error;
mod form;
pub mod general;
mod geometry;
mod gram;
mod linear;
mod measure;
mod mesh;
mod method;
mod parallel;
mod planar;
mod problem;
mod quadrature;
mod region;
mod solve;
mod space;
mod spectrum;
mod term;
mod value;

#[cfg(test)]
mod laws;

pub use error::Error;
pub use geometry::{Interface, Side};
pub use measure::matrix::*;
pub use measure::{Measurement, Quantity};
pub use mesh::{Diagonal, Mesh, Shape};
#[doc(hidden)]
pub use method::{CutElement, Sample};
pub use method::{Modifier, Nodes};
pub use planar::{
    Case, Coefficient, Corner, Derivatives, Enrichment, Field, Jet, Layout, Method, Node, Point,
    Problem, Site, Solved, Tile, layout, measure, solve,
};
pub use problem::Boundary;
pub use solve::{Solver, Stopping};
pub use spectrum::Eigensolver;
pub use value::Value;
