//! One table of values and gradients, for standard and enriched functions alike, feeds every loop.

use nalgebra::Vector3;

use super::Cell;
use crate::basis::{Values, add_combination, set_combination, set_product};
use crate::cut::Piece;
use crate::geometry::Vector;
use crate::mesh::Shape;
use crate::method::{Sites, Tabulated, Workspace};
use crate::quadrature::Rule;

/// The functions of a [`Cell`] at the points of a rule. `points.rs` places those.
#[derive(Default)]
pub(crate) struct Table {
    pub positions: Vec<Vector>,
    pub weights: Vec<f64>,
    /// On a facet, the outward unit normals.
    pub normals: Vec<Vector>,
    /// The cell's scalar functions.
    pub values: Values,
    /// The element's local coordinates.
    pub coordinates: Values,
    /// The barycentric coordinates in the pieces, a row for each corner.
    pub(super) mu: Vec<f64>,
    /// The shape, the number of points and the gradients for which those of `coordinates` are set.
    pub(super) constant_gradients: Option<(Shape, usize, [Vector3<f64>; 6])>,
    factors: Values,
    partition: Values,
    /// That of the last enrichment.
    work: Workspace,
    nodes: Vec<usize>,
}

impl Table {
    /// From the points, of which each of the `pieces` has an equal share.
    pub(super) fn fill(&mut self, cell: &Cell, pieces: &[&Piece]) {
        self.fill_standard(cell, cell.numbers.len());
        let mut first = cell.standard();
        for nodes in cell.enriched.chunk_by(|a, b| a.entry == b.entry) {
            self.nodes.clear();
            self.nodes.extend(nodes.iter().map(|node| node.place));
            self.fill_enriched(cell, pieces, nodes[0].entry, first);
            first += self.work.w.len();
        }
    }

    /// From the coordinates, with room for so many `functions` in all.
    pub(super) fn fill_standard(&mut self, cell: &Cell, functions: usize) {
        self.values.resize(functions, cell.element.dimension(), self.positions.len());
        let basis = cell.space.standard.basis;
        basis.tabulate(&self.coordinates, &mut self.factors, self.values.all_mut());
    }

    /// P_i·w_iα for the enriched nodes of one `entry`, from function `first` on.
    fn fill_enriched(&mut self, cell: &Cell, pieces: &[&Piece], entry: usize, first: usize) {
        let (space, shape, stride) = (cell.space, cell.element.shape, self.values.stride());
        let entry = &space.entries[entry];
        let sites = Sites {
            cut: space.cut,
            element: &cell.element,
            all_pieces: &cell.pieces,
            pieces,
            positions: &self.positions,
            mu: &self.mu,
            coordinates: &self.coordinates,
            standard: &self.values,
            standard_degree: space.method.degree,
            nodes: entry.lattice.basis,
        };
        self.work.fill(entry.enrichment, &sites, &self.nodes);
        let is_standard =
            [entry.partition.degree(), entry.lattice.degree] == [space.method.degree; 2];
        if !is_standard {
            let (factors, out) = (&mut self.factors, &mut self.partition);
            entry.partition.tabulate(shape, &self.coordinates, factors, out);
        }
        let nodes = self.nodes.iter().flat_map(|&node| std::iter::repeat_n(node, entry.per_node));
        for (function, (node, &w)) in (first..).zip(nodes.zip(&self.work.w)) {
            let (standard, out) = self.values.split_at(function);
            let partition = if is_standard { standard } else { self.partition.all() };
            let partition = &partition[node * stride..][..stride];
            match w {
                Tabulated::Constant(w) => set_combination(out, &[w], partition, stride),
                Tabulated::Stored(w) => {
                    let factors = [self.work.functions.function(w), partition];
                    set_product(out, &factors, shape.dimension());
                }
            }
        }
    }

    /// Sets `out` to the components of the function with these `coefficients`.
    pub fn evaluate(&self, cell: &Cell, coefficients: &[f64], out: &mut Values) {
        /// The functions that are summed in one pass over the points.
        const GROUP: usize = 16;
        let (components, stride) = (cell.space.components, self.values.stride());
        out.resize(components, self.values.dimension(), self.positions.len());
        out.all_mut().fill(0.0);
        for (scalars, rows) in
            cell.numbers.chunks(GROUP).zip(self.values.all().chunks(GROUP * stride))
        {
            for c in 0..components {
                let mut weights = [0.0; GROUP];
                for (weight, scalar) in weights.iter_mut().zip(scalars) {
                    *weight = coefficients[components * scalar + c];
                }
                add_combination(out.function_mut(c), &weights[..scalars.len()], rows, stride);
            }
        }
    }

    /// w of the last enrichment's first enriched node, at a point; 0 where nothing is enriched.
    pub fn enrichment(&self, cell: &Cell, point: usize) -> f64 {
        if cell.is_enriched() { self.work.jet(self.work.w[0], point).value } else { 0.0 }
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
