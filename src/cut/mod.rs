//! Cutting a mesh by the interface. Knows nothing of enrichment.
//!
//! The signs of φ at the nodes decide all else. An element with both signs is split into simplices,
//! its *pieces*, each on one side. Their *facets* between the sides stand in for Γ.

mod bend;
mod caps;
mod crack;
mod curve;
pub(crate) mod lens;
mod node;
mod one_side;
mod parts;
mod piece;
mod point;
mod resolution;
mod split;

use std::sync::OnceLock;

use nalgebra::Vector3;

use caps::Cap;
pub use node::Node;
pub(crate) use node::NodeMarks;
use one_side::Boundary;
pub use piece::Corner;
pub(crate) use piece::{Facet, Piece, interface_facets, piece_at};
pub(crate) use point::QuadraturePoint;
pub(crate) use resolution::Resolution;

use crate::basis::Lattice;
use crate::chunks;
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::geometry::{Interface, Side, show, weighted_sum};
use crate::mesh::{Element, Mesh};

/// What stands in for a curved Γ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cutting {
    /// The polygon through the roots of φ on the edges. Not in 3-D.
    Roots,
    /// The zero set of φ's linear interpolant on the simplices.
    Interpolated,
    /// Curves through those roots, of one degree above the method's. In 2-D.
    Curved,
}

/// The signs of φ, as bits that an element's nodes unite.
const NEGATIVE: u8 = 1;
const POSITIVE: u8 = 2;
const ZERO: u8 = 4;

/// A node lies on Γ within this many h, a hundredth of the thinnest sliver that pieces resolve; or
/// within so many roundings of a coordinate, which is what evaluating φ loses.
const ON_INTERFACE: f64 = 1e-14;
const ROUNDINGS_IN_PHI: f64 = 4.0;

/// A mesh, and where Γ cuts it. The pieces of an element are made when they are asked for.
pub(crate) struct Cut<'a> {
    pub mesh: &'a Mesh,
    pub interface: &'a Interface,
    /// Always `Interpolated` where that is exact.
    pub cutting: Cutting,
    curve_points: usize,
    /// The distance within which a point lies on Γ.
    pub tolerance: f64,
    /// φ at the nodes; exactly 0 on Γ.
    pub phi: Vec<f64>,
    signs: Vec<u8>,
    /// The elements that Γ, or a crack's whole line, cuts or touches. All these lists ascend.
    pub touched: Vec<usize>,
    /// Those of them whose nodes carry both strict signs.
    pub split: Vec<usize>,
    /// The elements that hold a crack's tip.
    pub tips: Vec<usize>,
    /// The elements whose nodes are enriched. This is `split`, except that a crack ends at its tip.
    pub crossed: Vec<usize>,
    pub marks: NodeMarks,
    /// The sides on which the equation holds. Pieces are made on both all the same.
    pub domain: Domain,
    boundary: Boundary,
    facets: OnceLock<Vec<(usize, [Vector3<f64>; 3])>>,
    near: OnceLock<Vec<usize>>,
    caps: OnceLock<Vec<Cap>>,
}

impl<'a> Cut<'a> {
    /// A curved cut follows Γ closely enough for elements of `degree`.
    pub fn new(
        mesh: &'a Mesh,
        interface: &'a Interface,
        cutting: Cutting,
        degree: usize,
    ) -> Result<Self, Error> {
        let tolerance = (ON_INTERFACE * mesh.h()).max(ROUNDINGS_IN_PHI * mesh.rounding());
        let (mut phi, mut signs) =
            (Vec::with_capacity(mesh.node_count()), Vec::with_capacity(mesh.node_count()));
        let sign = |&phi: &f64| {
            u8::from(phi < 0.0) * NEGATIVE
                + u8::from(phi > 0.0) * POSITIVE
                + u8::from(phi == 0.0) * ZERO
        };
        let at_nodes = |nodes: std::ops::Range<usize>| {
            // In one pass φ would wait for each node's divisions, which takes twice as long.
            let points: Vec<_> = nodes.map(|node| mesh.node(node)).collect();
            let phi: Vec<f64> =
                points.iter().map(|&point| interface.snapped_phi(point, tolerance)).collect();
            (phi.iter().map(sign).collect::<Vec<u8>>(), phi)
        };
        chunks::in_order(mesh.node_count(), 1 << 13, at_nodes, |part| {
            signs.extend(part.0);
            phi.extend(part.1);
        });
        let undefined = phi.iter().position(|value| !value.is_finite());
        require(undefined.is_none(), || {
            format!("the level set is not finite at {}", show(mesh.node(undefined.unwrap_or(0))))
        })?;

        let is_exact = interface.is_flat()
            && (!mesh.shape().is_box() || mesh.regular().is_some() || interface.tip().is_some());
        let cutting = if is_exact { Cutting::Interpolated } else { cutting };
        let touched = mesh.elements_where(&signs, |signs| signs > POSITIVE);
        let (split, tips, crossed, marks, facets, near, caps) = Default::default();
        let mut cut = Self {
            mesh,
            interface,
            cutting,
            curve_points: degree,
            tolerance,
            phi,
            signs,
            touched,
            split,
            tips,
            crossed,
            marks,
            domain: Domain::Both,
            boundary: Boundary::default(),
            facets,
            near,
            caps,
        };
        let count = mesh.shape().vertex_count();
        cut.split = cut
            .touched
            .iter()
            .copied()
            .filter(|&index| cut.is_cut(&mesh.nodes_of(index)[..count]))
            .collect();
        cut.crossed = cut.split.clone();
        if interface.tip().is_some() {
            cut.tips = cut.touched.iter().copied().filter(|&index| cut.holds_tip(index)).collect();
            cut.crossed =
                cut.split.iter().copied().filter(|&index| !cut.reaches_ahead(index)).collect();
        }
        cut.marks = NodeMarks::new(&cut, &Lattice::new(mesh, 1));
        Ok(cut)
    }

    /// Whether there is nothing to enrich. A crack opens also where it runs along edges.
    pub fn cuts_nothing(&self) -> bool {
        self.split.is_empty() && self.tips.is_empty()
    }

    #[inline]
    fn signs_of(&self, nodes: &[usize]) -> u8 {
        nodes.iter().fold(0, |signs, &node| signs | self.signs[node])
    }

    /// The side of an element whose nodes all carry the same strict sign.
    #[inline]
    pub fn plain_side(&self, nodes: &[usize]) -> Option<Side> {
        match self.signs_of(nodes) {
            NEGATIVE => Some(Side::Negative),
            POSITIVE => Some(Side::Positive),
            _ => None,
        }
    }

    /// Whether the nodes carry both strict signs.
    #[inline]
    pub fn is_cut(&self, nodes: &[usize]) -> bool {
        self.signs_of(nodes) & (NEGATIVE | POSITIVE) == NEGATIVE | POSITIVE
    }

    /// Visits the facets that stand in for Γ, from side 0. A crack ends at its tip.
    pub fn for_each_facet(&self, mut visit: impl FnMut(&Element, &Facet)) {
        let mut pieces = Vec::new();
        for element in self.touched.iter().map(|&index| self.mesh.element(index)) {
            self.fill_pieces(&element, &mut pieces);
            let inside = pieces.iter().filter(|piece| piece.side == Side::Negative);
            for facet in inside.flat_map(Piece::facets).filter(Facet::is_on_interface) {
                if self.interface.ahead(weighted_sum(&[1.0 / 3.0; 3], &facet.positions())) < 0.0 {
                    visit(&element, &facet);
                }
            }
        }
    }

    /// The corners of those facets, the last repeated below 3-D, each with its element.
    pub fn facets(&self) -> &[(usize, [Vector3<f64>; 3])] {
        self.facets.get_or_init(|| {
            let mut facets = Vec::new();
            self.for_each_facet(|element, facet| facets.push((element.index, facet.positions())));
            facets
        })
    }

    /// The uncut elements that have a facet on Γ inside the domain.
    pub fn elements_along(&self) -> impl Iterator<Item = Element> {
        let shape = self.mesh.shape();
        let is_along = move |element: &Element| {
            let outer = self.mesh.boundary_facets(element.index);
            (0..shape.facet_count()).filter(|facet| outer >> facet & 1 == 0).any(|facet| {
                let mut vertices = crate::mesh::members(shape.facet_mask(facet));
                vertices.clone().all(|v| self.phi[element.nodes()[v]] == 0.0)
                    && vertices.any(|v| self.interface.ahead(element.vertices[v]) < -self.tolerance)
            })
        };
        let uncut = self.touched.iter().filter(|index| self.split.binary_search(index).is_err());
        uncut.map(|&index| self.mesh.element(index)).filter(is_along)
    }

    /// Points of Γ itself, or of a crack's whole line: a few thousand at most, spread over all of it.
    pub fn points_of_interface(&self) -> Vec<Vector3<f64>> {
        const MOST_ELEMENTS: usize = 2000;
        let (mut points, edges) = (Vec::new(), self.mesh.shape().edges());
        for element in self
            .touched
            .iter()
            .step_by(self.touched.len() / MOST_ELEMENTS + 1)
            .map(|&index| self.mesh.element(index))
        {
            let end = |v: usize| (element.chart_vertex(v), self.phi[element.nodes()[v]]);
            points.extend(
                (0..element.nodes().len())
                    .filter(|&v| end(v).1 == 0.0)
                    .map(|v| element.vertices[v]),
            );
            for [a, b] in edges.iter().flat_map(|&[a, b]| [[end(a), end(b)], [end(b), end(a)]]) {
                if a.1 < 0.0 && b.1 > 0.0 {
                    let [t, s] = self.root_fractions(&element, [a, b]);
                    points.push(element.in_space(s * a.0 + t * b.0));
                }
            }
        }
        points
    }

    /// The node nearest to Γ that is not on it, and its distance, which is negative on side 0. That
    /// of a level set is of first order, φ/|∇φ|.
    pub fn nearest_node(&self) -> Option<(usize, f64)> {
        let is_exact = self.interface.is_distance() && self.interface.tip().is_none();
        let signed_distance = |node: usize, phi: f64| {
            if is_exact {
                return phi;
            }
            let position = self.mesh.node(node);
            let across = phi / self.interface.steepness(position);
            across.hypot(self.interface.ahead(position).max(0.0)).copysign(phi)
        };
        let off_interface = self.phi.iter().enumerate().filter(|&(_, &phi)| phi != 0.0);
        off_interface
            .map(|(node, &phi)| (node, signed_distance(node, phi)))
            .filter(|(_, distance)| distance.is_finite())
            .min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }

    /// The distance from Γ to the nearest node that is not on it, in units of h.
    pub fn mesh_distance(&self) -> Option<f64> {
        self.nearest_node().map(|(_, distance)| distance.abs() / self.mesh.h())
    }
}
