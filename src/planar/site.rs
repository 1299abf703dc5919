//! What a method sees of an interval or a triangle.

use super::{Jet, Point, planar};
use crate::Side;
use crate::general::{self, Sites};

/// A vertex of the sub-triangulation: a node, or a point where Γ crosses an edge.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Corner {
    /// Where it is.
    pub position: Point,
    /// φ there; exactly 0 on Γ.
    pub phi: f64,
    /// The values of the element's three hat functions there.
    pub hats: [f64; 3],
}

/// A node of the mesh, seen from the interface.
#[derive(Clone, Copy)]
pub struct Node<'a>(pub(super) general::Node<'a>);

impl Node<'_> {
    /// Where the node is.
    pub fn position(&self) -> Point {
        planar(self.0.position())
    }

    /// φ at the node; exactly 0 on Γ.
    pub fn phi(&self) -> f64 {
        self.0.phi()
    }

    /// Whether it is a vertex of a cut element.
    pub fn is_cut(&self) -> bool {
        self.0.is_cut()
    }

    /// Whether it is a cut node or shares an element with one.
    pub fn is_cut_or_neighbour(&self) -> bool {
        self.0.is_cut_or_neighbour()
    }

    /// Whether Γ is within `radius`. For a level set, the distance is that to the polygon.
    pub fn is_within(&self, radius: f64) -> bool {
        self.0.is_within(radius)
    }
}

/// A point in one piece of an element. In 1-D the third node repeats the second, with hat 0.
pub struct Site<'a> {
    pub(super) sites: Sites<'a>,
    pub(super) point: usize,
}

impl Site<'_> {
    /// Where the point is.
    pub fn position(&self) -> Point {
        planar(self.sites.positions[self.point])
    }

    /// The side of the piece.
    pub fn side(&self) -> Side {
        self.sites.side()
    }

    /// Whether the interface cuts the element.
    pub fn is_cut(&self) -> bool {
        self.sites.is_cut()
    }

    /// The nodes of the element.
    pub fn nodes(&self) -> [Node<'_>; 3] {
        [0, 1, 2].map(|k: usize| Node(self.sites.vertex(k.min(self.sites.node_count() - 1))))
    }

    /// The hat functions of [`Site::nodes`].
    pub fn hats(&self) -> [Jet; 3] {
        let hats = self.sites.coordinates;
        let hat = |k: usize| (k < hats.function_count()).then(|| hats.jet(k, self.point));
        [0, 1, 2].map(|k| Jet::of(hat(k).unwrap_or_default()))
    }

    /// The function that is linear on the piece and takes the given values at its corners.
    ///
    /// It stays accurate on slivers, where differences of gradients do not.
    pub fn interpolate(&self, value_at: impl Fn(&Corner) -> f64) -> Jet {
        Jet::of(self.sites.interpolate(self.point, |corner| {
            let [a, b, c, ..] = corner.local;
            value_at(&Corner {
                position: planar(corner.position),
                phi: corner.phi,
                hats: [a, b, c],
            })
        }))
    }
}
