//! What a method sees of an element.

use crate::cut::{Corner, Cut, Node, Piece};
use crate::geometry::{Jet, Point, Side, combine, dot, sub};
use crate::mesh::Element;
use crate::quadrature::Rule;

/// A point in one piece of an element. In 1-D the third node repeats the second, with hat 0.
pub struct Site<'a> {
    pub(crate) cut: &'a Cut<'a>,
    pub(crate) element: &'a Element,
    pub(crate) piece: &'a Piece,
    /// Barycentric coordinates in the piece.
    pub(crate) mu: [f64; 3],
}

impl Site<'_> {
    /// Where the point is.
    #[inline]
    pub fn position(&self) -> Point {
        self.piece.position(self.mu)
    }

    /// The side of the piece.
    pub fn side(&self) -> Side {
        self.piece.side
    }

    /// Whether the interface cuts the element.
    pub fn is_cut(&self) -> bool {
        self.cut.is_cut(self.element.nodes)
    }

    /// The nodes of the element.
    #[inline]
    pub fn nodes(&self) -> [Node<'_>; 3] {
        self.element.nodes.map(|index| self.cut.node(index))
    }

    /// The hat functions of [`Site::nodes`].
    #[inline]
    pub fn hats(&self) -> [Jet; 3] {
        let [a, b, c] = &self.piece.corners;
        [0, 1, 2].map(|k| Jet {
            value: self.mu[0] * a.hats[k] + self.mu[1] * b.hats[k] + self.mu[2] * c.hats[k],
            gradient: self.element.hat_gradients[k],
        })
    }

    /// The function that is linear on the piece and takes the given values at its corners.
    ///
    /// It stays accurate on slivers, where differences of gradients do not.
    #[inline]
    pub fn interpolate(&self, value_at: impl Fn(&Corner) -> f64) -> Jet {
        let values = self.piece.corners.each_ref().map(value_at);
        let value = self.mu[0] * values[0] + self.mu[1] * values[1] + self.mu[2] * values[2];
        Jet { value, gradient: combine(values, self.piece.gradients) }
    }
}

/// An element that the interface cuts.
pub struct CutElement<'a> {
    pub(crate) element: &'a Element,
    pub(crate) pieces: &'a [Piece],
}

impl CutElement<'_> {
    /// Its length or area.
    pub fn measure(&self) -> f64 {
        self.element.measure
    }

    /// A quadrature point where the hat functions take the values `hats`.
    pub fn sample(&self, hats: [f64; 3], weight: f64) -> Sample {
        let position = combine(hats, self.element.vertices);
        let in_piece = |(index, piece): (usize, &Piece)| {
            let mu = [0, 1, 2].map(|k| match k <= piece.dimension {
                true => 1.0 + dot(piece.gradients[k], sub(position, piece.corners[k].position)),
                false => 0.0,
            });
            Sample { weight, side: piece.side, piece: index, mu }
        };
        let depth = |sample: &Sample| sample.mu.into_iter().fold(0.0, f64::min);
        let others = self.pieces.iter().enumerate().skip(1).map(in_piece);
        others
            .fold(in_piece((0, &self.pieces[0])), |a, b| if depth(&b) > depth(&a) { b } else { a })
    }
}

/// A point of the stiffness quadrature.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The length or area it stands for.
    pub weight: f64,
    /// The side whose coefficient it takes.
    pub side: Side,
    pub(crate) piece: usize,
    pub(crate) mu: [f64; 3],
}

impl Sample {
    /// `rule` on each of `pieces`.
    #[inline]
    pub(crate) fn over<'a>(pieces: &'a [Piece], rule: &'a Rule) -> impl Iterator<Item = Self> + 'a {
        pieces.iter().enumerate().flat_map(move |(index, piece)| {
            rule.iter().map(move |&(mu, weight)| Self {
                weight: weight * piece.measure,
                side: piece.side,
                piece: index,
                mu,
            })
        })
    }
}
