//! One table of values and gradients, for standard and enriched functions alike, feeds every loop.

use nalgebra::Vector3;

use super::Cell;
use crate::basis::{Values, multiply};
use crate::cut::{Facet, Piece, QuadraturePoint, piece_at};
use crate::geometry::{Jet, Vector};
use crate::linear::parallel::vectorised;
use crate::mesh::Local;
use crate::method::Sites;
use crate::quadrature::Rule;

/// Only in a piece less than this many h across can a quadrature point round onto a corner.
const ROUNDS_ONTO_CORNER: f64 = 1e-11;

/// The functions of a [`Cell`] at the points of a rule.
#[derive(Default)]
pub(crate) struct Table {
    /// Empty for a rule on a whole element.
    pub points: Vec<QuadraturePoint>,
    pub positions: Vec<Vector>,
    pub weights: Vec<f64>,
    /// On a facet, the outward unit normals.
    pub normals: Vec<Vector>,
    /// The cell's scalar functions.
    pub values: Values,
    /// The element's local coordinates.
    pub coordinates: Values,
    factors: Values,
    partition: Values,
    /// The w of the last enrichment.
    w: Vec<Jet>,
}

impl Table {
    pub fn on_piece(&mut self, cell: &Cell, piece: &Piece, rule: &Rule) {
        let cut = cell.space.cut;
        let tip = cut.interface.tip();
        let point = |&(mu, share): &_| {
            let mut point = QuadraturePoint::new(&cell.element, piece, mu, share);
            // Gradients are infinite at a crack's tip.
            let is_tiny =
                || point.weight > 0.0 && point.weight.sqrt() < ROUNDS_ONTO_CORNER * cut.mesh.h();
            if tip == Some(point.position) && is_tiny() {
                point.position[0] += cut.mesh.rounding();
            }
            point
        };
        self.on_points(cell, piece, rule.iter().map(point));
    }

    pub fn on_facet(&mut self, cell: &Cell, facet: &Facet, rule: &Rule) {
        self.points.clear();
        self.normals.clear();
        for &along in rule {
            let (mut point, weighted_normal) =
                QuadraturePoint::on_facet(&cell.element, facet, along);
            point.weight = weighted_normal.norm();
            self.normals.push((weighted_normal / point.weight.max(f64::MIN_POSITIVE)).into());
            self.points.push(point);
        }
        self.fill(cell, facet.piece);
    }

    /// At the one point with these local coordinates; returns its piece.
    pub fn at<'c>(&mut self, cell: &'c Cell, local: &Local) -> &'c Piece {
        let (index, mu) = piece_at(&cell.element, &cell.pieces, local);
        let piece = &cell.pieces[index];
        self.on_points(
            cell,
            piece,
            [QuadraturePoint::unbent(&cell.element, piece, mu, 0.0)].into_iter(),
        );
        piece
    }

    /// The functions of `piece` extend to points outside it.
    pub fn on_points(
        &mut self,
        cell: &Cell,
        piece: &Piece,
        points: impl Iterator<Item = QuadraturePoint>,
    ) {
        self.points.clear();
        self.normals.clear();
        self.points.extend(points);
        self.fill(cell, piece);
    }

    /// The standard functions on the whole element, by a rule on a simplex or on the unit box.
    pub fn on_element(&mut self, cell: &Cell, rule: &Rule) {
        let (element, shape) = (&cell.element, cell.element.shape);
        self.points.clear();
        self.normals.clear();
        self.positions.clear();
        self.weights.clear();
        self.coordinates.resize(shape.facet_count(), shape.dimension(), rule.len());
        for (point, &([s, t, u, v], share)) in rule.iter().enumerate() {
            let local = if shape.is_box() {
                [1.0 - s, s, 1.0 - t, t, 1.0 - u, u]
            } else {
                [s, t, u, v, 0.0, 0.0]
            };
            let (mut gradients, mut measure) = (element.gradients, element.chart_measure);
            if element.is_warped {
                let (duals, determinant) = element.warp(&local);
                gradients = std::array::from_fn(|c| {
                    duals[c / 2].map(|part| if c % 2 == 1 { part } else { -part })
                });
                measure = determinant.abs();
            }
            for c in 0..shape.facet_count() {
                self.coordinates.set_jet(c, point, Jet::new(local[c], gradients[c]));
            }
            self.positions.push(element.position(&local).into());
            self.weights.push(share * measure);
        }
        self.fill_standard(cell, cell.standard());
    }

    fn fill(&mut self, cell: &Cell, piece: &Piece) {
        let (element, shape) = (&cell.element, cell.element.shape);
        self.positions.clear();
        self.positions.extend(self.points.iter().map(|point| Vector::from(point.position)));
        self.weights.clear();
        self.weights.extend(self.points.iter().map(|point| point.weight));
        self.coordinates.resize(shape.facet_count(), shape.dimension(), self.points.len());
        for c in 0..shape.facet_count() {
            let coordinate = |point: &QuadraturePoint| {
                Jet::new(point.local[c], point.in_space(element.gradients[c]))
            };
            self.coordinates.set(c, self.points.iter().map(coordinate));
        }
        self.fill_standard(cell, cell.numbers.len());
        let mut first = cell.standard();
        for nodes in cell.enriched.chunk_by(|a, b| a[0] == b[0]) {
            first += self.fill_enriched(cell, piece, nodes, first);
        }
    }

    /// From the coordinates, with room for so many `functions` in all.
    fn fill_standard(&mut self, cell: &Cell, functions: usize) {
        self.values.resize(functions, cell.element.dimension(), self.positions.len());
        let basis = cell.space.standard.basis;
        vectorised(
            #[inline(always)]
            || basis.tabulate(&self.coordinates, &mut self.factors, &mut self.values),
        );
    }

    /// P_i·w_iα for the enriched `nodes` of one entry, from function `first` on. Returns their number.
    fn fill_enriched(
        &mut self,
        cell: &Cell,
        piece: &Piece,
        nodes: &[[usize; 2]],
        first: usize,
    ) -> usize {
        let (space, points) = (cell.space, self.points.len());
        let entry = &space.entries[nodes[0][0]];
        let (per_node, per_point) = (entry.per_node, entry.lattice.basis.len() * entry.per_node);
        let sites = Sites {
            cut: space.cut,
            element: &cell.element,
            pieces: &cell.pieces,
            piece,
            points: &self.points,
            standard_degree: space.method.degree,
            nodes: entry.lattice.basis,
        };
        self.w.resize(points * per_point, Jet::default());
        entry.enrichment.evaluate(&sites, &mut self.w);
        let is_standard =
            [entry.partition.degree(), entry.lattice.degree] == [space.method.degree; 2];
        vectorised(
            #[inline(always)]
            || {
                if !is_standard {
                    let shape = cell.element.shape;
                    entry.partition.tabulate(
                        shape,
                        &self.coordinates,
                        &mut self.factors,
                        &mut self.partition,
                    );
                }
                let stride = self.values.stride();
                for function in 0..nodes.len() * per_node {
                    let (node, alpha) = (nodes[function / per_node][1], function % per_node);
                    let w = self.w[node * per_node + alpha..].iter().step_by(per_point);
                    self.values.set(first + function, w.copied());
                    let (standard, own) =
                        self.values.all_mut().split_at_mut((first + function) * stride);
                    let partition = if is_standard { standard } else { self.partition.all() };
                    multiply(&mut own[..stride], &partition[node * stride..][..stride], points);
                }
            },
        );
        nodes.len() * per_node
    }

    /// Sets `out` to the components of the function with these `coefficients`.
    #[inline(always)]
    pub fn evaluate(&self, cell: &Cell, coefficients: &[f64], out: &mut Values) {
        let components = cell.space.components;
        out.resize(components, self.values.dimension(), self.positions.len());
        out.all_mut().fill(0.0);
        for (function, &scalar) in cell.numbers.iter().enumerate() {
            for c in 0..components {
                out.add(c, coefficients[components * scalar + c], &self.values, function);
            }
        }
    }

    /// w of the last enrichment's first enriched node, at a point; 0 where nothing is enriched.
    pub fn enrichment(&self, cell: &Cell, point: usize) -> f64 {
        let Some(nodes) = cell.enriched.chunk_by(|a, b| a[0] == b[0]).next_back() else {
            return 0.0;
        };
        let entry = &cell.space.entries[nodes[0][0]];
        self.w[(point * entry.lattice.basis.len() + nodes[0][1]) * entry.per_node].value
    }
}

/// Tables on whole elements. On a regular grid each is filled once for each kind of element, and moved.
#[derive(Default)]
pub(crate) struct ElementTables {
    known: Vec<Moved>,
}

struct Moved {
    kind: Option<usize>,
    rule: &'static Rule,
    table: Table,
    /// Of the points from the element's first vertex.
    offsets: Vec<Vector3<f64>>,
}

impl ElementTables {
    /// As [`Table::on_element`].
    pub fn get(&mut self, cell: &Cell, rule: &'static Rule) -> &Table {
        let kind = cell.space.congruent_kind(cell.element.index);
        let origin = cell.element.vertices[0];
        let place =
            self.known.iter().position(|own| own.kind == kind && std::ptr::eq(own.rule, rule));
        if place.is_none() {
            self.known.push(Moved { kind, rule, table: Table::default(), offsets: Vec::new() });
        }
        let last = self.known.len() - 1;
        let Moved { table, offsets, .. } = &mut self.known[place.unwrap_or(last)];
        if offsets.is_empty() {
            table.on_element(cell, rule);
            if kind.is_some() {
                offsets.extend(
                    table.positions.iter().map(|&position| Vector3::from(position) - origin),
                );
            }
        } else {
            for (position, offset) in table.positions.iter_mut().zip(&*offsets) {
                *position = (origin + offset).into();
            }
        }
        table
    }
}
