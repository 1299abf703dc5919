//! Methods with one function a node, on intervals and triangles.

use std::sync::Arc;

use super::{Jet, Node, Site};
use crate::general::{self, CutElement, Enrich, Sample, Sites, Variation};
use crate::{Error, Shape};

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

struct AsGeneral(Arc<dyn Method>);

impl general::Method {
    /// The method of degree 1 that `method` describes.
    pub fn planar(method: Arc<dyn Method>) -> Self {
        let shared = Arc::new(AsGeneral(method));
        Self { enrichments: vec![shared.clone()], variation: Some(shared), ..Self::new(1) }
    }
}

impl Enrich for AsGeneral {
    fn enriches(&self, node: &general::Node) -> bool {
        self.0.enriches(&Node(*node))
    }

    fn evaluate(&self, sites: &Sites, w: &mut [general::Jet]) {
        for (point, w) in w.chunks_mut(sites.node_count()).enumerate() {
            let own = self.0.enrichment(&Site { sites: *sites, point });
            w.iter_mut().zip(own).for_each(|(w, own)| *w = own.general());
        }
    }

    fn degree(&self, _: Shape, _: usize) -> Option<usize> {
        Some(self.0.degree())
    }

    fn order(&self) -> f64 {
        self.0.order()
    }

    fn validate(&self, shape: Shape, _: bool) -> Result<(), Error> {
        crate::error::require(matches!(shape, Shape::Segment | Shape::Triangle), || {
            format!(
                "a `gfem::Method` works on segments and triangles; for a {}, implement `gfem::general::Enrich`",
                shape.name()
            )
        })
    }
}

impl Variation for AsGeneral {
    fn quadrature(&self, element: &CutElement, standard: Vec<Sample>) -> Vec<Sample> {
        self.0.quadrature(element, standard)
    }

    fn scale(&self, energy: f64) -> f64 {
        self.0.scale(energy)
    }
}
