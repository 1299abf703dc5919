//! Cutting a mesh by the interface. Knows nothing of enrichment.

pub(crate) mod lens;
mod piece;
mod resolution;

pub use piece::Corner;
pub(crate) use piece::{Facet, Piece};
pub(crate) use resolution::Resolution;

use crate::error::{Error, require};
use crate::geometry::{Interface, Point, Side, combine, distance_to_segment, show};
use crate::mesh::{Element, Mesh};

/// A mesh, with the pieces of the elements that Γ cuts.
pub(crate) struct Cut<'a> {
    pub mesh: &'a Mesh,
    pub interface: &'a Interface,
    /// φ at the nodes; exactly 0 on Γ.
    pub phi: Vec<f64>,
    /// The cut elements, in the mesh's order.
    pub split: Vec<Split>,
    /// The polygon that stands in for Γ. In 1-D both ends of a chord coincide.
    pub chords: Vec<[Point; 2]>,
    rings: Vec<Ring>,
}

/// A cut element and its two or three pieces.
pub(crate) struct Split {
    pub element: Element,
    pub pieces: Vec<Piece>,
}

/// How near a node is to the cut elements.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Ring {
    Far,
    Neighbour,
    Cut,
}

impl<'a> Cut<'a> {
    pub fn new(mesh: &'a Mesh, interface: &'a Interface) -> Result<Self, Error> {
        let h = mesh.h();
        let phi: Vec<f64> =
            (0..mesh.node_count()).map(|node| interface.phi_at_node(mesh.node(node), h)).collect();
        let undefined = phi.iter().position(|value| !value.is_finite());
        require(undefined.is_none(), || {
            format!("the level set is not finite at {}", show(mesh.node(undefined.unwrap_or(0))))
        })?;
        let rings = vec![Ring::Far; phi.len()];
        let mut cut = Self { mesh, interface, phi, split: Vec::new(), chords: Vec::new(), rings };
        let touched = mesh.elements_where(|nodes| cut.plain_side(nodes).is_none());
        touched.into_iter().for_each(|element| cut.add(element));
        let is_cut = |node: usize| cut.rings[node] == Ring::Cut;
        for element in mesh.elements_where(|[a, b, c]| is_cut(a) | is_cut(b) | is_cut(c)) {
            cut.widen(element.nodes, Ring::Neighbour);
        }
        Ok(cut)
    }

    /// Takes in an element that Γ cuts or touches.
    fn add(&mut self, element: Element) {
        let mut chords = Vec::new();
        let mut collect = |piece: &Piece| {
            let on_polygon = piece.facets().filter(|facet| facet.is_on_interface());
            if piece.side == Side::Negative {
                chords.extend(on_polygon.map(|facet| facet.ends()));
            }
        };
        let whole = self.whole(&element);
        if self.is_cut(element.nodes) {
            let pieces = whole.split_by(self.interface);
            pieces.iter().for_each(collect);
            self.widen(element.nodes, Ring::Cut);
            self.split.push(Split { element, pieces });
        } else {
            collect(&whole);
        }
        self.chords.append(&mut chords);
    }

    fn widen(&mut self, nodes: [usize; 3], ring: Ring) {
        for node in nodes {
            if self.rings[node] < ring {
                self.rings[node] = ring;
            }
        }
    }

    /// The side of an element whose nodes all carry the same strict sign.
    #[inline]
    pub fn plain_side(&self, nodes: [usize; 3]) -> Option<Side> {
        let [a, b, c] = nodes.map(|node| self.phi[node]);
        if (a > 0.0) & (b > 0.0) & (c > 0.0) {
            Some(Side::Positive)
        } else {
            ((a < 0.0) & (b < 0.0) & (c < 0.0)).then_some(Side::Negative)
        }
    }

    /// Whether the nodes carry both strict signs.
    pub fn is_cut(&self, nodes: [usize; 3]) -> bool {
        let phi = nodes.map(|node| self.phi[node]);
        phi.iter().any(|&v| v < 0.0) && phi.iter().any(|&v| v > 0.0)
    }

    /// The element as one piece. With all its nodes on Γ, its centroid decides its side.
    #[inline]
    fn whole(&self, element: &Element) -> Piece {
        let phi = element.nodes.map(|node| self.phi[node]);
        let centroid = || self.interface.phi(combine([1.0 / 3.0; 3], element.vertices));
        let sign = phi.into_iter().find(|&v| v != 0.0).unwrap_or_else(centroid);
        Piece::whole(element, phi, Side::of(sign))
    }

    /// Hands the pieces of `element` to `visit`.
    #[inline]
    pub fn with_pieces<R>(&self, element: &Element, visit: impl FnOnce(&[Piece]) -> R) -> R {
        if self.is_cut(element.nodes) {
            let at = self.split.partition_point(|split| split.element.index < element.index);
            visit(&self.split[at].pieces)
        } else {
            visit(&[self.whole(element)])
        }
    }

    pub fn node(&self, index: usize) -> Node<'_> {
        Node { cut: self, index }
    }

    /// The distance from Γ to the nearest node that is not on it, in units of h.
    pub fn mesh_distance(&self) -> Option<f64> {
        let off_interface = self.phi.iter().enumerate().filter(|&(_, &phi)| phi != 0.0);
        off_interface
            .map(|(node, phi)| phi.abs() / self.interface.steepness(self.mesh.node(node)))
            .filter(|distance| distance.is_finite())
            .min_by(f64::total_cmp)
            .map(|distance| distance / self.mesh.h())
    }
}

/// A node of the mesh, seen from the interface.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    cut: &'a Cut<'a>,
    index: usize,
}

impl Node<'_> {
    /// Where the node is.
    pub fn position(&self) -> Point {
        self.cut.mesh.node(self.index)
    }

    /// φ at the node; exactly 0 on Γ.
    pub fn phi(&self) -> f64 {
        self.cut.phi[self.index]
    }

    /// Whether it is a vertex of a cut element.
    pub fn is_cut(&self) -> bool {
        self.cut.rings[self.index] == Ring::Cut
    }

    /// Whether it is a cut node or shares an element with one.
    pub fn is_cut_or_neighbour(&self) -> bool {
        self.cut.rings[self.index] != Ring::Far
    }

    /// Whether Γ is within `radius`. For a level set, the distance is that to the polygon.
    pub fn is_within(&self, radius: f64) -> bool {
        if self.cut.interface.is_distance() {
            return self.phi().abs() <= radius;
        }
        let position = self.position();
        self.cut.chords.iter().any(|&chord| distance_to_segment(position, chord) <= radius)
    }
}
