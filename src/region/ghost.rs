//! Quadrature on the facets next to cut elements, and on the pairs of elements that share them.

use nalgebra::{DMatrix, Vector3};

use crate::basis::Values;
use crate::cut::Piece;
use crate::error::Error;
use crate::geometry::{Side, Vector};
use crate::linear::add_scaled;
use crate::mesh::{Element, Local, members};
use crate::problem::{Material, Samples};
use crate::quadrature::{box_rule, exact_rule};
use crate::space::{Cell, ElementKind, Extension, Space, Table, point_of, simplex_near};
use crate::term::{Branch, Points};

/// Two elements that share a facet, the lower number first.
#[derive(Clone, Copy)]
pub(crate) struct Neighbours {
    pub elements: [usize; 2],
    /// The facet's number in each.
    pub facets: [usize; 2],
}

/// The active neighbours of which one at least is cut.
pub(crate) fn neighbours(space: &Space) -> Vec<Neighbours> {
    let (cut, mesh, shape) = (space.cut, space.cut.mesh, space.cut.mesh.shape());
    let (mut marks, mut is_cut) = (vec![0; mesh.node_count()], vec![false; mesh.element_count()]);
    for &index in cut.cut_elements() {
        is_cut[index] = true;
        mesh.nodes_of(index)[..shape.vertex_count()].iter().for_each(|&node| marks[node] = 1);
    }
    // Each facet whose nodes all belong to cut elements, named by those nodes.
    let mut halves: Vec<([u32; 4], usize, usize)> = Vec::new();
    let near = mesh.elements_where(&marks, |mark| mark != 0);
    for index in near.into_iter().filter(|&index| space.kinds[index] != ElementKind::Inactive) {
        let nodes = mesh.nodes_of(index);
        for facet in 0..shape.facet_count() {
            let own = members(shape.facet_mask(facet)).map(|vertex| nodes[vertex]);
            if own.clone().all(|node| marks[node] != 0) {
                let mut name = [u32::MAX; 4];
                name.iter_mut().zip(own).for_each(|(slot, node)| *slot = node as u32);
                name.sort_unstable();
                halves.push((name, index, facet));
            }
        }
    }
    halves.sort_unstable();
    let shared = halves.windows(2).filter(|two| two[0].0 == two[1].0);
    let pairs = shared
        .map(|two| Neighbours { elements: [two[0].1, two[1].1], facets: [two[0].2, two[1].2] });
    pairs
        .filter(|pair| {
            space.method.hooks().has_ghost_penalty(pair.elements.map(|index| is_cut[index]))
        })
        .collect()
}

/// Makes the points of a pair of neighbours, and keeps its buffers between them.
pub(crate) struct GhostRule<'a> {
    pub cells: [Cell<'a>; 2],
    pair: Neighbours,
    material: &'a Material<'a>,
    tables: [Table; 2],
    extensions: [Extension; 2],
    coefficients: Samples,
}

impl<'a> GhostRule<'a> {
    /// Call [`GhostRule::enter`] before use.
    pub fn new(space: &'a Space<'a>, material: &'a Material<'a>) -> Self {
        let (cells, pair) =
            ([Cell::new(space), Cell::new(space)], Neighbours { elements: [0; 2], facets: [0; 2] });
        let (tables, extensions, coefficients) = Default::default();
        Self { cells, pair, material, tables, extensions, coefficients }
    }

    pub fn enter(&mut self, pair: Neighbours) {
        self.pair = pair;
        self.cells.iter_mut().zip(pair.elements).for_each(|(cell, index)| cell.enter(index));
    }

    /// Whether `side` belongs to the domain, and both elements reach it.
    pub fn has_side(&self, side: Side) -> bool {
        self.material.problem.domain.has(side) && self.cells.iter().all(|cell| cell.reaches(side))
    }

    /// The degree of a rule for the product of two derivatives of `order`.
    fn degree(&self, order: usize) -> usize {
        let is_constant = self.material.problem.constant_coefficients().is_some();
        2 * self.cells[0].degree.max(self.cells[1].degree).saturating_sub(order)
            + if is_constant { 0 } else { 3 }
    }

    /// Visits the points of the shared facet, with the normal derivatives of all `orders`.
    pub fn on_facet(
        &mut self,
        side: Side,
        orders: [usize; 2],
        mut visit: impl FnMut(&Points) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let rule = exact_rule(self.cells[0].element.dimension() - 1, self.degree(orders[0]));
        let [first, second] = &self.cells;
        for vertices in first.element.simplices() {
            let piece = Piece::whole(&first.element, vertices, &first.space.cut.phi, side);
            let Some(facet) = piece.facets().find(|facet| facet.lies_in(1 << self.pair.facets[0]))
            else {
                continue;
            };
            let [own, other] = &mut self.tables;
            own.on_facet(first, &facet, rule);
            let across = |local: &Local| {
                second.element.in_chart(&same_point(&first.element, local, &second.element))
            };
            let corners = facet.corners().map(|corner| across(&corner.local));
            let other_piece =
                simplex_near(second, side, corners.sum::<Vector3<f64>>() / piece.dimension as f64);
            let points =
                (0..rule.len()).map(|k| point_of(second, &other_piece, across(&own.local(k))));
            other.on_points(second, &other_piece, points);
            if orders[1] > 1 {
                let (positions, normals) = (own.positions.clone(), own.normals.clone());
                for (k, piece) in [&piece, &other_piece].into_iter().enumerate() {
                    let line = NormalLine {
                        cell: &self.cells[k],
                        piece,
                        positions: &positions,
                        normals: &normals,
                    };
                    line.add_derivatives(
                        orders[1],
                        &mut self.extensions[k],
                        &mut self.tables[k].values,
                    )?;
                }
            }
            self.material.sample(side, &self.tables[0].positions, &mut self.coefficients);
            let values = self.tables.each_ref().map(|table| &table.values);
            let branches = branches(values, side, self.material, &self.coefficients);
            visit(&points_of(&self.cells, &self.tables[0], &branches))?;
        }
        Ok(())
    }

    /// Visits the points of each element, with the functions of both.
    pub fn on_patch(
        &mut self,
        side: Side,
        mut visit: impl FnMut(&Points) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (shape, degree) = (self.cells[0].element.shape, self.degree(0));
        let rule = if shape.is_box() {
            box_rule(shape.dimension(), degree, false)
        } else {
            exact_rule(shape.dimension(), degree)
        };
        let pieces = [0, 1].map(|k| {
            let (cell, vertices) = (&self.cells[k], members(shape.facet_mask(self.pair.facets[k])));
            let sum: Vector3<f64> =
                vertices.clone().map(|vertex| cell.element.chart_vertex(vertex)).sum();
            simplex_near(cell, side, sum / vertices.count() as f64)
        });
        for cell in &self.cells {
            let (table, [first, second]) = (&mut self.tables[0], &mut self.extensions);
            table.on_element(cell, rule);
            let values = [
                first.at(&self.cells[0], &pieces[0], &table.positions)?,
                second.at(&self.cells[1], &pieces[1], &table.positions)?,
            ];
            self.material.sample(side, &table.positions, &mut self.coefficients);
            visit(&points_of(
                &self.cells,
                table,
                &branches(values, side, self.material, &self.coefficients),
            ))?;
        }
        Ok(())
    }
}

/// The functions of the second element follow those of the first.
fn branches<'a>(
    values: [&'a Values; 2],
    side: Side,
    material: &'a Material,
    samples: &'a Samples,
) -> [Branch<'a>; 2] {
    let branch = |values| Branch::single(values, side, material.law(side), &samples.a.value);
    [
        Branch { sign: -1.0, ..branch(values[0]) },
        Branch { first: values[0].function_count(), ..branch(values[1]) },
    ]
}

fn points_of<'a>(cells: &[Cell; 2], table: &'a Table, branches: &'a [Branch<'a>]) -> Points<'a> {
    let size = (cells[0].element.size() + cells[1].element.size()) / 2.0;
    Points {
        positions: &table.positions,
        weights: &table.weights,
        normals: &table.normals,
        size,
        branches,
        cut: None,
    }
}

/// The local coordinates in `other` of a point of a facet that it shares with `element`.
fn same_point(element: &Element, local: &Local, other: &Element) -> Local {
    let mut same = [0.0; 6];
    for (vertex, node) in element.nodes().iter().enumerate() {
        if let Some(shared) = other.nodes().iter().position(|own| own == node) {
            add_scaled(
                &mut same,
                element.shape.hat(vertex, local),
                &other.shape.local_of_vertex(shared),
            );
        }
    }
    same
}

/// The lines through some points of a facet, along its normal.
struct NormalLine<'a> {
    cell: &'a Cell<'a>,
    piece: &'a Piece,
    positions: &'a [Vector],
    normals: &'a [Vector],
}

impl NormalLine<'_> {
    /// Gives `values` the normal derivatives of order 2 to `highest`, as further parts.
    ///
    /// Along a line ∂ₙψ is a polynomial of lower degree than the cell's. So its values at that many
    /// Chebyshev points give all its derivatives exactly.
    fn add_derivatives(
        &self,
        highest: usize,
        extension: &mut Extension,
        values: &mut Values,
    ) -> Result<(), Error> {
        let (count, reach) = (self.cell.degree.max(highest), self.cell.element.size() / 2.0);
        let nodes: Vec<f64> = (0..count)
            .map(|k| (std::f64::consts::PI * (k as f64 + 0.5) / count as f64).cos())
            .collect();
        let vandermonde =
            DMatrix::from_fn(count, count, |node, power| nodes[node].powi(power as i32));
        let to_powers = vandermonde.try_inverse().expect("the Chebyshev points are distinct");
        let (dimension, mut slopes) = (values.dimension(), Vec::new());
        values.add_parts(highest - 1);
        for (node, t) in nodes.into_iter().enumerate() {
            let moved = |(&x, &n): (&Vector, &Vector)| {
                (Vector3::from(x) + t * reach * Vector3::from(n)).into()
            };
            let positions: Vec<Vector> =
                self.positions.iter().zip(self.normals).map(moved).collect();
            let extended = extension.at(self.cell, self.piece, &positions)?;
            for function in 0..values.function_count() {
                let slope = |(point, &n): (usize, &Vector)| {
                    Vector3::from(extended.jet(function, point).gradient).dot(&Vector3::from(n))
                };
                slopes.clear();
                slopes.extend(self.normals.iter().enumerate().map(slope));
                for power in 1..highest {
                    let factorial = (1..=power).product::<usize>() as f64;
                    let weight = to_powers[(power, node)] * factorial / reach.powi(power as i32);
                    add_scaled(values.part_mut(function, dimension + power), weight, &slopes);
                }
            }
        }
        Ok(())
    }
}
