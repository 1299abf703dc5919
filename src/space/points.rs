//! Placing the points of a rule: on pieces, on facets, or on a whole element.

use std::ops::Range;

use nalgebra::{Vector3, Vector4};

use super::{Cell, Table};
use crate::cut::{Facet, Piece, QuadraturePoint, piece_at};
use crate::geometry::Jet;
use crate::mesh::{Element, Local};
use crate::parallel::vectorised;
use crate::quadrature::{Barycentric, Rule};

/// Only in a piece less than this many h across can a quadrature point round onto a corner.
const ROUNDS_ONTO_CORNER: f64 = 1e-11;

/// The points in one table: enough that loops over them pay, and few enough to stay in the caches.
pub(crate) const MOST_POINTS: usize = 96;

/// Whether the map from the piece's μ to space is affine.
fn is_affine(element: &Element, piece: &Piece) -> bool {
    !element.is_warped && piece.bend.is_none()
}

/// At the point `mu`, the linear function with the values `at_corners`.
#[inline(always)]
fn interpolated(mu: Barycentric, at_corners: [f64; 4]) -> f64 {
    mu[0] * at_corners[0] + mu[1] * at_corners[1] + mu[2] * at_corners[2] + mu[3] * at_corners[3]
}

impl Cell<'_> {
    /// How many of its pieces or facets on one side may share a table, with `rule` on each.
    pub fn sharing_a_table(&self, rule: &Rule) -> usize {
        // An enrichment from another crate is promised one piece at a time.
        let mut entries = self.space.entries.iter();
        let may_share = entries.all(|entry| entry.enrichment.as_composed().is_some());
        if may_share { (MOST_POINTS / rule.len()).max(1) } else { 1 }
    }
}

impl Table {
    pub fn on_piece(&mut self, cell: &Cell, piece: &Piece, rule: &Rule) {
        self.on_pieces(cell, &[piece], rule);
    }

    /// `rule` on one piece after another; see [`Cell::sharing_a_table`].
    pub fn on_pieces(&mut self, cell: &Cell, pieces: &[&Piece], rule: &Rule) {
        let (element, cut) = (&cell.element, cell.space.cut);
        self.make_room(element, pieces.len() * rule.len());
        for (first, piece) in (0..).step_by(rule.len()).zip(pieces) {
            if is_affine(element, piece) && !piece.corners().iter().any(|corner| corner.is_tip) {
                let points = rule.iter().map(|&(mu, share)| (mu, share * piece.measure));
                self.set_affine(element, piece, first..first + rule.len(), points);
                continue;
            }
            for (index, &(mu, share)) in (first..).zip(rule) {
                let mut point = QuadraturePoint::new(element, piece, mu, share);
                // Gradients are infinite at a crack's tip.
                let is_tiny = || {
                    point.weight > 0.0 && point.weight.sqrt() < ROUNDS_ONTO_CORNER * cut.mesh.h()
                };
                if cut.interface.tip() == Some(point.position) && is_tiny() {
                    point.position[0] += cut.mesh.rounding();
                }
                self.set_point(element, index, &point);
            }
        }
        self.fill(cell, pieces);
    }

    pub fn on_facet(&mut self, cell: &Cell, facet: &Facet, rule: &Rule) {
        self.on_facets(cell, &[*facet], rule);
    }

    /// `rule` on one facet after another; see [`Cell::sharing_a_table`].
    pub fn on_facets(&mut self, cell: &Cell, facets: &[Facet], rule: &Rule) {
        let element = &cell.element;
        let unit = |vector: Vector3<f64>| (vector / vector.norm().max(f64::MIN_POSITIVE)).into();
        self.make_room(element, facets.len() * rule.len());
        for (first, facet) in (0..).step_by(rule.len()).zip(facets) {
            if is_affine(element, facet.piece) {
                let normal = facet.weighted_normal([0.0; 4]);
                let (measure, slots) = (normal.norm(), facet.slots());
                let point = |&(along, share): &(Barycentric, f64)| {
                    let mut mu = [0.0; 4];
                    (0..facet.piece.dimension).for_each(|k| mu[slots[k]] = along[k]);
                    (mu, share * measure)
                };
                let range = first..first + rule.len();
                self.set_affine(element, facet.piece, range, rule.iter().map(point));
                self.normals.resize(first + rule.len(), unit(normal));
                continue;
            }
            for (index, &along) in (first..).zip(rule) {
                let (mut point, weighted_normal) = QuadraturePoint::on_facet(element, facet, along);
                point.weight = weighted_normal.norm();
                self.normals.push(unit(weighted_normal));
                self.set_point(element, index, &point);
            }
        }
        self.fill(cell, &facets.iter().map(|facet| facet.piece).collect::<Vec<_>>());
    }

    /// At the one point with these local coordinates; returns its piece.
    pub fn at<'c>(&mut self, cell: &'c Cell, local: &Local) -> &'c Piece {
        let (index, mu) = piece_at(&cell.element, &cell.pieces, local);
        let piece = &cell.pieces[index];
        let point = QuadraturePoint::unbent(&cell.element, piece, mu, 0.0);
        self.on_points(cell, piece, [point].into_iter());
        piece
    }

    /// The functions of `piece` extend to points outside it.
    pub fn on_points(
        &mut self,
        cell: &Cell,
        piece: &Piece,
        points: impl ExactSizeIterator<Item = QuadraturePoint>,
    ) {
        self.make_room(&cell.element, points.len());
        points.enumerate().for_each(|(index, point)| self.set_point(&cell.element, index, &point));
        self.fill(cell, &[piece]);
    }

    /// The standard functions on the whole element, by a rule on a simplex or on the unit box.
    pub fn on_element(&mut self, cell: &Cell, rule: &Rule) {
        let (element, shape) = (&cell.element, cell.element.shape);
        self.make_room(element, rule.len());
        for (point, &([s, t, u, v], share)) in rule.iter().enumerate() {
            let local = if shape.is_box() {
                [1.0 - s, s, 1.0 - t, t, 1.0 - u, u]
            } else {
                [s, t, u, v, 0.0, 0.0]
            };
            let (mut gradients, mut measure) = (element.gradients, element.chart_measure);
            if element.is_warped {
                let (duals, determinant) = element.warp(&local);
                gradients =
                    std::array::from_fn(|c| if c % 2 == 1 { duals[c / 2] } else { -duals[c / 2] });
                measure = determinant.abs();
            }
            for c in 0..shape.facet_count() {
                self.coordinates.set_jet(c, point, Jet::new(local[c], gradients[c]));
            }
            self.positions[point] = element.position(&local).into();
            self.weights[point] = share * measure;
        }
        self.fill_standard(cell, cell.standard());
    }

    /// The element's local coordinates at a point.
    pub fn local(&self, point: usize) -> Local {
        let count = self.coordinates.function_count();
        std::array::from_fn(|c| if c < count { self.coordinates.value(c)[point] } else { 0.0 })
    }

    /// Also sets the gradients of the coordinates, where they are constant.
    fn make_room(&mut self, element: &Element, points: usize) {
        let (count, dimension) = (element.shape.facet_count(), element.dimension());
        self.normals.clear();
        self.positions.resize(points, [0.0; 3]);
        self.weights.resize(points, 0.0);
        self.mu.resize(4 * points, 0.0);
        self.coordinates.resize(count, dimension, points);
        // A warped element overwrites them point by point.
        let wanted = (!element.is_warped).then_some((element.shape, points, element.gradients));
        if wanted.is_some() && self.constant_gradients == wanted {
            return;
        }
        self.constant_gradients = wanted;
        for (c, gradient) in element.gradients[..count].iter().enumerate() {
            for axis in 0..dimension {
                self.coordinates.derivative_mut(c, axis).fill(gradient[axis]);
            }
        }
    }

    #[inline]
    fn set_point(&mut self, element: &Element, index: usize, point: &QuadraturePoint) {
        let count = self.weights.len();
        self.positions[index] = point.position.into();
        self.weights[index] = point.weight;
        (0..4).for_each(|k| self.mu[k * count + index] = point.mu[k]);
        for c in 0..element.shape.facet_count() {
            if element.is_warped {
                let gradient = point.in_space(element.gradients[c]);
                self.coordinates.set_jet(c, index, Jet::new(point.local[c], gradient));
            } else {
                self.coordinates.part_mut(c, 0)[index] = point.local[c];
            }
        }
    }

    /// [`Table::set_point`] for the `points` of an affine piece, each given by its μ and its weight.
    /// Coordinates are combinations of those of the corners, which is done a row at a time.
    #[inline]
    fn set_affine(
        &mut self,
        element: &Element,
        piece: &Piece,
        range: Range<usize>,
        points: impl Iterator<Item = (Barycentric, f64)>,
    ) {
        // The corners, padded to whole vectors, and each local coordinate at them. Below 3-D the last
        // μ are 0, and so are these.
        let (mut corners, mut locals) = ([Vector4::zeros(); 4], [[0.0; 4]; 6]);
        for (k, corner) in piece.corners().iter().enumerate() {
            corners[k] = corner.point().push(0.0);
            (0..6).for_each(|c| locals[c][k] = corner.local[c]);
        }
        let (count, mut rows) = (range.len(), self.mu.chunks_mut(self.weights.len()));
        let mut row = || &mut rows.next().expect("there are four")[range.start..][..count];
        let (a, b, c, d) = (row(), row(), row(), row());
        let positions = &mut self.positions[range.start..][..count];
        let weights = &mut self.weights[range.start..][..count];
        vectorised(
            #[inline(always)]
            || {
                for (k, (mu, weight)) in (0..count).zip(points) {
                    [a[k], b[k], c[k], d[k]] = mu;
                    weights[k] = weight;
                    let [p, q, r, s] = &corners;
                    let position = mu[0] * p + mu[1] * q + mu[2] * r + mu[3] * s;
                    positions[k] = [position.x, position.y, position.z];
                }
                for (coordinate, &at) in locals[..element.shape.facet_count()].iter().enumerate() {
                    let values =
                        &mut self.coordinates.part_mut(coordinate, 0)[range.start..][..count];
                    for k in 0..count {
                        values[k] = interpolated([a[k], b[k], c[k], d[k]], at);
                    }
                }
            },
        );
    }
}
