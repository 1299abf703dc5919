//! What a method sees of an element.

use nalgebra::Vector3;

use crate::basis::{Lagrange, Values};
use crate::cut::{Corner, Cut, Cutting, Node, Piece, QuadraturePoint, piece_at};
use crate::geometry::{Jet, Place, Side};
use crate::linear::parallel::vectorised;
use crate::mesh::{Element, Local, Shape};
use crate::quadrature::{Barycentric, Rule};

/// Some points in one piece of an element.
#[derive(Clone, Copy)]
pub struct Sites<'a> {
    pub(crate) cut: &'a Cut<'a>,
    pub(crate) element: &'a Element,
    pub(crate) pieces: &'a [Piece],
    pub(crate) piece: &'a Piece,
    pub(crate) points: &'a [QuadraturePoint],
    pub(crate) standard_degree: usize,
    /// The nodes of the enrichment's partition.
    pub(crate) nodes: &'static Lagrange,
}

impl<'a> Sites<'a> {
    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.points.len()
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
        self.piece.side
    }

    /// Whether the interface cuts the element.
    pub fn is_cut(&self) -> bool {
        self.cut.is_cut(self.element.nodes())
    }

    /// A point, with the side of the piece and the cut's φ.
    #[inline]
    pub fn place(&self, point: usize) -> Place {
        let position = self.points[point].position;
        let phi = match self.cut.cutting {
            Cutting::Curved => self.cut.interface.jet(position),
            _ => self.interpolate(point, |corner| corner.phi),
        };
        Place { position: position.into(), side: self.piece.side, phi }
    }

    /// A node of the partition, on its own side. A node on Γ counts as side 1.
    pub fn node(&self, node: usize) -> Place {
        self.lagrange_node(self.nodes, node)
    }

    #[inline]
    pub(crate) fn lagrange_node(&self, basis: &Lagrange, node: usize) -> Place {
        let (position, phi) = match self.element.nodes().get(node) {
            Some(&vertex) => (self.element.vertices[node], self.cut.phi[vertex]),
            None => {
                let local = basis.local(node);
                (
                    self.element.position(&local),
                    self.cut.phi_within(self.element, self.pieces, &local),
                )
            }
        };
        Place { position: position.into(), side: Side::of(phi), phi: Jet::constant(phi) }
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
        self.linear(value_at).at(&self.points[point])
    }

    #[inline]
    pub(crate) fn linear(&self, value_at: impl Fn(&Corner) -> f64) -> Linear {
        let mut linear = Linear { values: [0.0; 4], gradient: Vector3::zeros() };
        for (k, corner) in self.piece.corners().iter().enumerate() {
            linear.values[k] = value_at(corner);
        }
        // Of the large gradients on a sliver, only differences are of ordinary size.
        let is_constant =
            linear.values[1..=self.piece.dimension].iter().all(|&value| value == linear.values[0]);
        for k in (0..=self.piece.dimension).filter(|_| !is_constant) {
            linear.gradient += linear.values[k] * self.piece.gradients[k];
        }
        linear
    }
}

/// The Lagrange functions of some degree at the points of [`Sites`].
#[derive(Default)]
pub(super) struct Tabulation {
    pub values: Values,
    coordinates: Values,
    factors: Values,
}

impl Tabulation {
    pub fn fill(&mut self, sites: &Sites, basis: &Lagrange) {
        let (shape, points) = (sites.shape(), sites.point_count());
        self.coordinates.resize(shape.facet_count(), shape.dimension(), points);
        for (c, &gradient) in sites.element.gradients[..shape.facet_count()].iter().enumerate() {
            let coordinate =
                |point: &QuadraturePoint| Jet::new(point.local[c], point.in_space(gradient));
            self.coordinates.set(c, sites.points.iter().map(coordinate));
        }
        self.values.resize(basis.len(), shape.dimension(), points);
        vectorised(
            #[inline(always)]
            || basis.tabulate(&self.coordinates, &mut self.factors, &mut self.values),
        );
    }
}

/// A function that is linear on a piece.
#[derive(Clone, Copy)]
pub(crate) struct Linear {
    values: [f64; 4],
    gradient: Vector3<f64>,
}

impl Linear {
    #[inline]
    pub fn at(&self, point: &QuadraturePoint) -> Jet {
        let value = (0..4).map(|k| point.mu[k] * self.values[k]).sum();
        Jet::new(value, point.in_space(self.gradient))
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
