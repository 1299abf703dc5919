//! What a method sees of an element.

use std::cell::Cell;
use std::ops::Range;

use nalgebra::Vector3;

use crate::basis::{Lagrange, Values};
use crate::cut::{Corner, Cut, Cutting, Node, Piece, piece_at};
use crate::geometry::{Jet, Place, Side, Vector};
use crate::mesh::{Element, Local, Shape};
use crate::quadrature::{Barycentric, Rule};

/// Some points in one piece of an element.
#[derive(Clone, Copy)]
pub struct Sites<'a> {
    pub(crate) cut: &'a Cut<'a>,
    pub(crate) element: &'a Element,
    /// Those of the element.
    pub(crate) all_pieces: &'a [Piece],
    /// Those that hold the points, in equal runs. Only an [`Enrichment`](super::Enrichment) gets several,
    /// and they lie on one side.
    pub(crate) pieces: &'a [&'a Piece],
    pub(crate) positions: &'a [Vector],
    /// The barycentric coordinates in the pieces, a row for each corner.
    pub(crate) mu: &'a [f64],
    /// The element's local coordinates.
    pub(crate) coordinates: &'a Values,
    /// Its first functions are the standard ones.
    pub(crate) standard: &'a Values,
    pub(crate) standard_degree: usize,
    /// The nodes of the enrichment's partition.
    pub(crate) nodes: &'static Lagrange,
}

impl<'a> Sites<'a> {
    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.positions.len()
    }

    /// The number of the partition's nodes in the element. The vertices come first.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The shape of the element.
    pub fn shape(&self) -> Shape {
        self.element.shape
    }

    /// The side of the piece.
    pub fn side(&self) -> Side {
        self.pieces[0].side
    }

    /// Whether the interface cuts the element.
    pub fn is_cut(&self) -> bool {
        self.cut.is_cut(self.element.nodes())
    }

    /// A point, with the side of the piece and the cut's φ.
    #[inline]
    pub fn place(&self, point: usize) -> Place {
        let position = self.positions[point];
        let phi = match self.cut.cutting {
            Cutting::Curved => self.cut.interface.jet(position.into()),
            _ => self.interpolate(point, |corner| corner.phi),
        };
        Place { position, side: self.side(), phi }
    }

    /// A node of the partition, on its own side. A node on Γ counts as side 1.
    pub fn node(&self, node: usize) -> Place {
        self.lagrange_node(self.nodes, node)
    }

    #[inline]
    pub(super) fn lagrange_node(&self, basis: &Lagrange, node: usize) -> Place {
        let phi = match self.element.nodes().get(node) {
            Some(&vertex) => self.cut.phi[vertex],
            None => self.cut.phi_within(self.element, self.all_pieces, &basis.local(node)),
        };
        let position = self.position_of(basis, node).into();
        Place { position, side: Side::of(phi), phi: Jet::constant(phi) }
    }

    #[inline]
    pub(super) fn position_of(&self, basis: &Lagrange, node: usize) -> Vector3<f64> {
        match node < self.element.nodes().len() {
            true => self.element.vertices[node],
            false => self.element.position(&basis.local(node)),
        }
    }

    /// A vertex of the element.
    pub fn vertex(&self, vertex: usize) -> Node<'a> {
        self.cut.marks.node(self.cut, None, self.element.nodes()[vertex])
    }

    /// The hat function of a vertex, at a corner of the piece.
    pub fn hat_at(&self, vertex: usize, corner: &Corner) -> f64 {
        self.element.shape.hat(vertex, &corner.local)
    }

    /// At a point, the function that is linear on the piece and takes the given values at its corners.
    ///
    /// It stays accurate on slivers, where differences of gradients do not.
    #[inline]
    pub fn interpolate(&self, point: usize, value_at: impl Fn(&Corner) -> f64) -> Jet {
        let (count, piece) = (self.point_count(), self.piece_of(point));
        let Linear { values, gradient } = Linear::on(piece, value_at);
        let value = (0..=piece.dimension).map(|k| self.mu[k * count + point] * values[k]).sum();
        Jet::new(value, self.in_space(gradient, point))
    }

    /// Visits one of its points alone.
    pub(crate) fn with_only(&self, point: usize, visit: impl FnOnce(&Sites)) {
        thread_local!(static ROOM: Cell<[Values; 2]> = Cell::default());
        let (mut room, count) = (ROOM.take(), self.point_count());
        let [coordinates, standard] = &mut room;
        coordinates.set_to_point(self.coordinates, point);
        standard.set_to_point(self.standard, point);
        let mu: [f64; 4] = std::array::from_fn(|k| *self.mu.get(k * count + point).unwrap_or(&0.0));
        let (pieces, positions) = (&[self.piece_of(point)], &[self.positions[point]]);
        visit(&Sites { pieces, positions, mu: &mu, coordinates, standard, ..*self });
        ROOM.set(room);
    }

    fn piece_of(&self, point: usize) -> &'a Piece {
        self.pieces[point * self.pieces.len() / self.point_count()]
    }

    /// Each piece with its points.
    pub(super) fn by_piece(&self) -> impl Iterator<Item = (&Piece, Range<usize>)> {
        let run = self.point_count() / self.pieces.len();
        self.pieces.iter().enumerate().map(move |(k, &piece)| (piece, k * run..(k + 1) * run))
    }

    /// At a point, the gradient in space of a function with this gradient in the chart.
    #[inline]
    pub(super) fn in_space(&self, gradient: Vector3<f64>, point: usize) -> Vector3<f64> {
        if !self.element.is_warped {
            return gradient;
        }
        // Local coordinate 2c + 1 is coordinate c of the chart.
        let term = |c: usize| gradient[c] * self.coordinates.jet(2 * c + 1, point).grad();
        (0..self.element.dimension()).map(term).sum()
    }
}

/// A function that is linear on a piece.
pub(super) struct Linear {
    /// At the corners.
    pub values: [f64; 4],
    /// In the chart.
    pub gradient: Vector3<f64>,
}

impl Linear {
    #[inline]
    pub fn on(piece: &Piece, value_at: impl Fn(&Corner) -> f64) -> Self {
        let (mut values, mut gradient) = ([0.0; 4], Vector3::zeros());
        values
            .iter_mut()
            .zip(piece.corners())
            .for_each(|(value, corner)| *value = value_at(corner));
        // Of the large gradients on a sliver, only differences are of ordinary size.
        if values[1..=piece.dimension].iter().any(|&value| value != values[0]) {
            (0..=piece.dimension).for_each(|k| gradient += values[k] * piece.gradients[k]);
        }
        Self { values, gradient }
    }
}

/// An element that the interface cuts.
pub struct CutElement<'a> {
    pub(crate) element: &'a Element,
    pub(crate) pieces: &'a [Piece],
}

impl CutElement<'_> {
    /// Its length, area or volume; for a warped box, 1.
    pub fn measure(&self) -> f64 {
        self.element.chart_measure
    }

    /// A quadrature point where the vertices' hat functions take the values `hats`.
    pub fn sample_at(&self, hats: &[f64], weight: f64) -> Sample {
        let (shape, mut local): (Shape, Local) = (self.element.shape, [0.0; 6]);
        for (v, hat) in hats.iter().enumerate().take(shape.vertex_count()) {
            local
                .iter_mut()
                .zip(shape.local_of_vertex(v))
                .for_each(|(sum, lambda)| *sum += hat * lambda);
        }
        let (piece, mu) = piece_at(self.element, self.pieces, &local);
        Sample { weight, side: self.pieces[piece].side, piece, mu }
    }
}

/// A point of the stiffness quadrature.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The length, area or volume it stands for.
    pub weight: f64,
    /// The side whose coefficient it takes.
    pub side: Side,
    pub(crate) piece: usize,
    pub(crate) mu: Barycentric,
}

impl Sample {
    /// `rule` on each of `pieces`.
    pub(crate) fn over(pieces: &[Piece], rule: &Rule) -> Vec<Self> {
        let on = |(index, piece): (usize, &Piece)| {
            let (measure, side) = (piece.measure, piece.side);
            rule.iter().map(move |&(mu, weight)| Self {
                weight: weight * measure,
                side,
                piece: index,
                mu,
            })
        };
        pieces.iter().enumerate().flat_map(on).collect()
    }
}
