//! The one mechanism behind the built-in methods: a function, a modifier and a set of nodes.

use std::sync::Arc;

use super::{Method, Site};
use crate::cut::{Corner, Node};
use crate::geometry::{Jet, Point};

/// What is done to the function F before it multiplies the hat function of node i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modifier {
    /// w = F.
    None,
    /// w = F − F(x_i).
    Shift,
    /// w = F times the sum of the cut nodes' hat functions.
    Ramp,
    /// w = F − F(x_i), times that same sum.
    ShiftedRamp,
    /// w is linear on each piece: F at the corners of cut elements, 0 at all other nodes.
    CutOff,
    /// w = F − I_h F.
    SubtractInterpolant,
}

/// Which nodes are enriched.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Nodes {
    /// None: plain finite elements.
    None,
    /// The vertices of cut elements.
    Cut,
    /// Those, and the nodes that share an element with them.
    Neighbours,
    /// The nodes within this distance of Γ.
    Radius(f64),
}

type Function = dyn Fn(Jet, [Jet; 2]) -> Jet + Send + Sync;

/// A method composed of a function F, a [`Modifier`] and a set of [`Nodes`].
#[derive(Clone)]
pub struct Enrichment {
    /// None stands for |φ|.
    function: Option<Arc<Function>>,
    degree: usize,
    modifier: Modifier,
    nodes: Nodes,
}

impl Enrichment {
    /// The enrichment with F = |φ|, φ being interpolated on the sub-triangulation.
    pub fn new(modifier: Modifier, nodes: Nodes) -> Self {
        Self { function: None, degree: 1, modifier, nodes }
    }

    /// Replaces F by `function(φ, [x, y])`, a polynomial of `degree` on each piece or close to one.
    pub fn with_function(
        self,
        degree: usize,
        function: impl Fn(Jet, [Jet; 2]) -> Jet + Send + Sync + 'static,
    ) -> Self {
        Self { function: Some(Arc::new(function)), degree: degree.max(1), ..self }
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

    #[inline]
    fn value(&self, phi: f64, position: impl FnOnce() -> Point) -> f64 {
        match &self.function {
            None => phi.abs(),
            Some(function) => function(Jet::constant(phi), position().map(Jet::constant)).value,
        }
    }

    #[inline]
    fn at_corner(&self, corner: &Corner) -> f64 {
        self.value(corner.phi, || corner.position)
    }

    #[inline]
    fn at_node(&self, node: Node) -> f64 {
        self.value(node.phi(), || node.position())
    }

    #[inline]
    fn at_site(&self, site: &Site) -> Jet {
        match &self.function {
            Some(function) if self.degree > 1 => {
                let [x, y] = site.position();
                let x = Jet { value: x, gradient: [1.0, 0.0] };
                let y = Jet { value: y, gradient: [0.0, 1.0] };
                function(site.interpolate(|corner| corner.phi), [x, y])
            }
            _ => site.interpolate(|corner| self.at_corner(corner)),
        }
    }

    /// F − I_h F. Its piecewise linear part is formed at the corners, where nothing cancels.
    #[inline]
    fn less_interpolant(&self, site: &Site) -> Jet {
        let nodal = site.nodes().map(|node| self.at_node(node));
        let linear = site.interpolate(|corner| {
            let terms = [0, 1, 2].map(|k| corner.hats[k] * nodal[k]);
            let difference = self.at_corner(corner) - terms.iter().sum::<f64>();
            let rounding = 16.0 * f64::EPSILON * terms.iter().map(|term| term.abs()).sum::<f64>();
            if difference.abs() <= rounding { 0.0 } else { difference }
        });
        match self.degree {
            1 => linear,
            _ => linear + (self.at_site(site) - site.interpolate(|corner| self.at_corner(corner))),
        }
    }
}

impl Method for Enrichment {
    fn enriches(&self, node: &Node) -> bool {
        match self.nodes {
            Nodes::None => false,
            Nodes::Cut => node.is_cut(),
            Nodes::Neighbours => node.is_cut_or_neighbour(),
            Nodes::Radius(radius) => node.is_within(radius),
        }
    }

    fn enrichment(&self, site: &Site) -> [Jet; 3] {
        let nodes = site.nodes();
        let ramp = |corner: &Corner| -> f64 {
            (0..3).filter(|&k| nodes[k].is_cut()).map(|k| corner.hats[k]).sum()
        };
        let shifted = || {
            let function = self.at_site(site);
            nodes.map(|node| function - Jet::constant(self.at_node(node)))
        };
        let shared = match self.modifier {
            Modifier::Shift => return shifted(),
            Modifier::ShiftedRamp if site.is_cut() => return shifted(),
            Modifier::ShiftedRamp => return shifted().map(|w| w * site.interpolate(ramp)),
            Modifier::None => self.at_site(site),
            Modifier::Ramp if site.is_cut() => self.at_site(site),
            Modifier::Ramp => self.at_site(site) * site.interpolate(ramp),
            Modifier::CutOff => site.interpolate(|corner| self.at_corner(corner) * ramp(corner)),
            Modifier::SubtractInterpolant => self.less_interpolant(site),
        };
        [shared; 3]
    }

    fn degree(&self) -> usize {
        match self.modifier {
            Modifier::Ramp | Modifier::ShiftedRamp => self.degree + 1,
            Modifier::CutOff => 1,
            _ => self.degree,
        }
    }

    fn order(&self) -> f64 {
        match (self.nodes, self.modifier) {
            (Nodes::None, _) | (Nodes::Cut, Modifier::None | Modifier::Shift) => 0.5,
            (_, Modifier::Ramp) => 0.5,
            _ => 1.0,
        }
    }
}
