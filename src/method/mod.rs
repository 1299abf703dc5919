//! What a method is: which nodes it enriches, and with which function.

mod enrichment;
mod site;

pub use enrichment::{Enrichment, Modifier, Nodes};
pub use site::{CutElement, Sample, Site};

use crate::cut::Node;
use crate::geometry::Jet;

/// An enriched space S_FEM ⊕ span{w_i N_i : node i is enriched}, N_i being the hat functions.
///
/// Each w_i must be continuous. Nothing is enriched unless the interface cuts some element.
///
/// ```
/// use gfem::{Jet, Method, Node, Site};
///
/// /// |φ|, shifted so that it vanishes at the enriched node.
/// struct Shifted;
///
/// impl Method for Shifted {
///     fn enriches(&self, node: &Node) -> bool {
///         node.is_cut()
///     }
///
///     fn enrichment(&self, site: &Site) -> [Jet; 3] {
///         let distance = site.interpolate(|corner| corner.phi.abs());
///         site.nodes().map(|node| distance - Jet::constant(node.phi().abs()))
///     }
/// }
/// ```
pub trait Method: Send + Sync {
    /// Whether `node` carries an enriched function.
    fn enriches(&self, node: &Node) -> bool;

    /// w_i at `site`, for each node i of [`Site::nodes`].
    fn enrichment(&self, site: &Site) -> [Jet; 3];

    /// The polynomial degree of w_i on a piece, which sets the degree of the quadrature.
    fn degree(&self) -> usize {
        4
    }

    /// The order of the energy error that the error estimator assumes.
    fn order(&self) -> f64 {
        1.0
    }

    /// The stiffness quadrature on a cut element. `standard` integrates piece by piece.
    fn quadrature(&self, _element: &CutElement, standard: Vec<Sample>) -> Vec<Sample> {
        standard
    }

    /// The factor that scales a basis function of the given energy. The default gives a unit diagonal.
    fn scale(&self, energy: f64) -> f64 {
        1.0 / energy.sqrt()
    }
}
