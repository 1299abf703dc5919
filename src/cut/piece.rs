//! The sub-triangulation of one element.
//!
//! Measures and gradients come from the fractions at which edges are cut, never from differences of
//! physical coordinates, so a sliver of width 1e-12·h keeps its relative accuracy.

use crate::geometry::{Interface, Point, Side, combine, length, roots, scaled, step, sub};
use crate::mesh::Element;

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

/// A simplex that lies on one side of the polygon.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub side: Side,
    pub corners: [Corner; 3],
    /// The gradients of the piece's own barycentric coordinates μ.
    pub gradients: [Point; 3],
    pub measure: f64,
    pub dimension: usize,
}

impl Piece {
    #[inline]
    pub fn whole(element: &Element, phi: [f64; 3], side: Side) -> Self {
        let hats = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let corner =
            |k: usize| Corner { position: element.vertices[k], phi: phi[k], hats: hats[k] };
        Self {
            side,
            corners: [corner(0), corner(1), corner(2)],
            gradients: element.hat_gradients,
            measure: element.measure,
            dimension: element.dimension,
        }
    }

    /// The pieces of a whole element that Γ cuts.
    pub fn split_by(&self, interface: &Interface) -> Vec<Self> {
        let end = |k: usize| (self.corners[k].position, self.corners[k].phi);
        let opposed =
            |a: usize, b: usize| end(a).1.min(end(b).1) < 0.0 && end(a).1.max(end(b).1) > 0.0;
        let fractions = |a: usize, b: usize| roots::crossing(interface, end(a), end(b));
        let turns = [(0, 1, 2), (1, 2, 0), (2, 0, 1)];
        let lone = turns.into_iter().find(|&(k, a, b)| opposed(k, a) && opposed(k, b));
        let Some((lone, a, b)) = lone.filter(|_| self.dimension == 2) else {
            let (a, b, _) = turns.into_iter().find(|&(a, b, _)| opposed(a, b)).unwrap_or(turns[0]);
            return self.bisect(a, b, fractions(a, b)).to_vec();
        };
        // Bisecting edge (lone, a) first draws the diagonal from its crossing to b.
        let mut edges = [(a, fractions(lone, a)), (b, fractions(lone, b))];
        let diagonal = |(to, (t, s)): (usize, (f64, f64)), opposite: usize| {
            length(sub(step(scaled(end(lone).0, s), t, end(to).0), end(opposite).0))
        };
        if diagonal(edges[1], a) < diagonal(edges[0], b) {
            edges.swap(0, 1);
        }
        let [rest, far] = self.bisect(lone, edges[0].0, edges[0].1);
        let [tip, middle] = rest.bisect(lone, edges[1].0, edges[1].1);
        vec![tip, middle, far]
    }

    /// Splits edge (a, b) at s·a + t·b, a point of Γ, into the piece at a and the piece at b.
    fn bisect(&self, a: usize, b: usize, (t, s): (f64, f64)) -> [Self; 2] {
        let [from, to] = [self.corners[a], self.corners[b]];
        let crossing = Corner {
            position: step(scaled(from.position, s), t, to.position),
            phi: 0.0,
            hats: [0, 1, 2].map(|k| s * from.hats[k] + t * to.hats[k]),
        };
        [(a, b, t, s), (b, a, s, t)].map(|(kept, moved, near, far)| {
            let mut piece = *self;
            piece.side = Side::of(self.corners[kept].phi);
            piece.corners[moved] = crossing;
            piece.measure *= near;
            piece.gradients[moved] = scaled(self.gradients[moved], 1.0 / near);
            piece.gradients[kept] = step(self.gradients[kept], -far / near, self.gradients[moved]);
            piece
        })
    }

    /// The point with barycentric coordinates `mu` in this piece.
    #[inline]
    pub fn position(&self, mu: [f64; 3]) -> Point {
        combine(mu, self.corners.map(|corner| corner.position))
    }

    pub fn facets(&self) -> impl Iterator<Item = Facet<'_>> {
        (0..=self.dimension).map(move |opposite| Facet { piece: self, opposite })
    }
}

/// An edge of a piece; in 1-D, an end.
#[derive(Clone, Copy)]
pub(crate) struct Facet<'a> {
    pub piece: &'a Piece,
    opposite: usize,
}

impl Facet<'_> {
    fn corner_indices(&self) -> [usize; 2] {
        match self.piece.dimension {
            1 => [1 - self.opposite; 2],
            _ => [(self.opposite + 1) % 3, (self.opposite + 2) % 3],
        }
    }

    pub fn corners(&self) -> [Corner; 2] {
        self.corner_indices().map(|k| self.piece.corners[k])
    }

    pub fn ends(&self) -> [Point; 2] {
        self.corners().map(|corner| corner.position)
    }

    pub fn is_on_interface(&self) -> bool {
        self.corners().iter().all(|corner| corner.phi == 0.0)
    }

    /// The element's vertex opposite the element's facet that contains this one, if one does.
    pub fn within_element_facet(&self) -> Option<usize> {
        (0..=self.piece.dimension).find(|&k| self.corners().iter().all(|c| c.hats[k] == 0.0))
    }

    /// The outward normal times the facet's measure: −dimension·|piece|·∇μ of the opposite corner.
    pub fn weighted_normal(&self) -> Point {
        let size = self.piece.dimension as f64 * self.piece.measure;
        scaled(self.piece.gradients[self.opposite], -size)
    }

    /// The piece's barycentric coordinates of the point `along` the facet.
    pub fn mu(&self, along: [f64; 3]) -> [f64; 3] {
        let mut mu = [0.0; 3];
        for (k, weight) in self.corner_indices().into_iter().zip(along) {
            mu[k] += weight;
        }
        mu
    }
}
