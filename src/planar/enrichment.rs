//! The built-in methods on intervals and triangles.

use std::sync::Arc;

use super::{Jet, Method, Node, Site};
use crate::general::{self, Enrich, Place};
use crate::{Modifier, Nodes, Shape};

/// A method composed of a function F, a [`Modifier`] and a set of [`Nodes`].
#[derive(Clone)]
pub struct Enrichment(general::Enrichment);

impl Enrichment {
    /// The enrichment with F = |φ|, φ being interpolated on the sub-triangulation.
    pub fn new(modifier: Modifier, nodes: Nodes) -> Self {
        Self(general::Enrichment {
            interpolant_degree: Some(1),
            ..general::Enrichment::new(modifier, nodes)
        })
    }

    /// Replaces F by `function(φ, [x, y])`, a polynomial of `degree` on each piece or close to one.
    pub fn with_function(
        self,
        degree: usize,
        function: impl Fn(Jet, [Jet; 2]) -> Jet + Send + Sync + 'static,
    ) -> Self {
        let field = move |at: &Place| {
            let coordinate = |c: usize| Jet {
                value: at.position[c],
                gradient: [f64::from(c == 0), f64::from(c == 1)],
            };
            function(Jet::of(at.phi), [coordinate(0), coordinate(1)]).general()
        };
        Self(general::Enrichment {
            function: Some(Arc::new(field)),
            function_degree: Some(degree.max(1)),
            ..self.0
        })
    }

    /// Plain finite elements.
    pub fn fem() -> Self {
        Self::new(Modifier::None, Nodes::None)
    }

    /// Topological GFEM.
    pub fn topological() -> Self {
        Self::new(Modifier::None, Nodes::Cut)
    }

    /// Geometric GFEM.
    pub fn geometric(radius: f64) -> Self {
        Self::new(Modifier::None, Nodes::Radius(radius))
    }

    /// M-GFEM.
    pub fn m_gfem() -> Self {
        Self::new(Modifier::CutOff, Nodes::Neighbours)
    }

    /// Stable GFEM.
    pub fn sgfem() -> Self {
        Self::new(Modifier::SubtractInterpolant, Nodes::Cut)
    }

    /// Corrected XFEM without a shift. See [`Modifier::ShiftedRamp`] for the first-order form.
    pub fn corrected_xfem() -> Self {
        Self::new(Modifier::Ramp, Nodes::Neighbours)
    }
}

impl Method for Enrichment {
    fn enriches(&self, node: &Node) -> bool {
        self.0.enriches(&node.0)
    }

    fn enrichment(&self, site: &Site) -> [Jet; 3] {
        let (mut w, count) = ([general::Jet::default(); 3], site.sites.node_count());
        site.sites.with_only(site.point, |sites| self.0.evaluate(sites, &mut w[..count]));
        [0, 1, 2].map(|k: usize| Jet::of(w[k.min(count - 1)]))
    }

    fn degree(&self) -> usize {
        self.0.degree(Shape::Triangle, 1).unwrap_or(1)
    }

    fn order(&self) -> f64 {
        self.0.order()
    }
}
