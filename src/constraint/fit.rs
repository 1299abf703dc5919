//! Fitting the fixed enriched functions to the Dirichlet data.
//!
//! The *excess* of a function ψ is ψ − I_h ψ, with the interpolant at the fixed standard nodes only. So
//! adding it leaves the values there. Its coefficients c minimise the slope of (g − I_h g) − Σ c·excess
//! along the boundary.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector, Vector3};

use super::dirichlet::Dirichlet;
use crate::basis::Values;
use crate::gram::orthonormal_basis;
use crate::linear::{Csr, RowSums};
use crate::mesh::{Mesh, members};
use crate::problem::Exact;
use crate::quadrature::rule;
use crate::space::{Cell, ElementKind, Space, Table};

/// A squared trace below this, at unit energy, is lost in the rounding of the normal equations.
const UNSEEN: f64 = 1e-9;

/// A combination is left open if its squared trace is below this share of (h/L)^2p, the square of the
/// relative error. A fit would spend much energy inside on what little it explains.
const SHARE_OF_ERROR: f64 = 0.1;

/// With each excess of a node at unit energy, a combination with less than this is 0.
const LEAST_ENERGY: f64 = 1e-12;

pub(super) struct Fit<'a> {
    cell: Cell<'a>,
    table: Table,
    dirichlet: &'a Dirichlet,
    /// The scalar functions of the boundary's enriched nodes, node by node, and the place of each.
    scalars: Vec<usize>,
    places: BTreeMap<usize, usize>,
    /// The value of each of them, by its place, at the fixed standard nodes.
    nodal: BTreeMap<(usize, usize), f64>,
}

/// One of those functions on one element.
struct Member {
    place: usize,
    /// Among the element's functions.
    function: usize,
    /// At the element's standard nodes; 0 at those that are not fixed.
    nodal: Vec<f64>,
}

impl Member {
    /// The gradient of its excess.
    fn excess(&self, values: &Values, point: usize) -> Vector3<f64> {
        let slope = |function: usize| values.jet(function, point).grad();
        let nodal = self.nodal.iter().enumerate().filter(|&(_, &value)| value != 0.0);
        nodal.fold(slope(self.function), |rest, (node, &value)| rest - value * slope(node))
    }
}

impl<'a> Fit<'a> {
    pub fn new(space: &'a Space<'a>, dirichlet: &'a Dirichlet) -> Self {
        let scalars: Vec<usize> =
            dirichlet.nodes.values().flat_map(|node| &node.scalars).copied().collect();
        let places = scalars.iter().copied().zip(0..).collect();
        Self {
            cell: Cell::new(space),
            table: Table::default(),
            dirichlet,
            scalars,
            places,
            nodal: BTreeMap::new(),
        }
    }

    /// Adds the fit to `lift`, and returns the combinations that it leaves open.
    pub fn add_to(mut self, lift: &mut [f64], exact: &Exact) -> Csr {
        let space = self.cell.space;
        let basis = self.basis();
        let (gram, moments) = self.normal_equations(lift, exact);
        let relative_h = space.cut.mesh.h() / domain_size(space.cut.mesh);
        let least = UNSEEN.max(SHARE_OF_ERROR * relative_h.powi(2 * space.method.degree as i32));
        let (fitted, open) =
            least_squares(basis.tr_mul(&(gram * &basis)), &basis.tr_mul(&moments), least);
        for (c, amounts) in (&basis * fitted).column_iter().enumerate() {
            self.for_each_term(amounts.as_slice(), |scalar, amount| {
                lift[space.components * scalar + c] += amount
            });
        }
        let mut rows = RowSums::new([space.components * open.len(), space.functions()], 0);
        for (k, combination) in open.iter().enumerate() {
            self.for_each_term((&basis * combination).as_slice(), |scalar, amount| {
                let entries = space.functions_of(k).zip(space.functions_of(scalar));
                entries.for_each(|(row, function)| rows.add(row, function, amount));
            });
        }
        rows.into_matrix()
    }

    /// Visits the scalar functions of Σ amount·excess.
    fn for_each_term(&self, amounts: &[f64], mut visit: impl FnMut(usize, f64)) {
        let own = self.scalars.iter().copied().zip(amounts.iter().copied());
        let nodal =
            self.nodal.iter().map(|(&(place, node), value)| (node, -value * amounts[place]));
        own.chain(nodal)
            .filter(|term| term.1 != 0.0)
            .for_each(|(scalar, amount)| visit(scalar, amount));
    }

    fn enter(&mut self, index: usize) -> Vec<Member> {
        self.cell.enter(index);
        let (cell, basis) = (&self.cell, self.cell.space.standard.basis);
        let member = |(function, scalar): (usize, &usize)| {
            Some(Member {
                place: *self.places.get(scalar)?,
                function,
                nodal: vec![0.0; cell.standard()],
            })
        };
        let mut members: Vec<Member> =
            cell.numbers.iter().enumerate().skip(cell.standard()).filter_map(member).collect();
        for node in (0..cell.standard()).filter(|&node| self.dirichlet.is_fixed[cell.numbers[node]])
        {
            self.table.at(cell, &basis.local(node));
            for member in &mut members {
                let value = self.table.values.value(member.function)[0];
                member.nodal[node] =
                    *self.nodal.entry((member.place, cell.numbers[node])).or_insert(value);
            }
        }
        members
    }

    /// ∫∇excess·∇excess over the domain, for each pair of functions.
    fn energies(&mut self) -> DMatrix<f64> {
        let (space, mut energies) =
            (self.cell.space, DMatrix::zeros(self.scalars.len(), self.scalars.len()));
        // Cut elements come first: only they know a node on Γ from side 1.
        let mut elements = space.enriched_elements.clone();
        elements.sort_by_key(|index| space.cut.split.binary_search(index).is_err());
        for index in elements {
            let members = self.enter(index);
            for piece in self.cell.pieces_in_domain().filter(|_| !members.is_empty()) {
                self.table.on_piece(
                    &self.cell,
                    piece,
                    rule(piece.dimension, 2 * (self.cell.degree - 1)),
                );
                for (point, &weight) in self.table.weights.iter().enumerate() {
                    let slopes: Vec<_> = members
                        .iter()
                        .map(|member| member.excess(&self.table.values, point))
                        .collect();
                    add_products(&mut energies, &members, &slopes, weight);
                }
            }
        }
        energies
    }

    /// The functions that are fitted, a column for each. At each node their excesses are orthonormal, and
    /// orthogonal to those of its free functions. So the fit depends on the node's span, and not on its basis.
    fn basis(&mut self) -> DMatrix<f64> {
        let (energies, count) = (self.energies(), self.scalars.len());
        let (mut basis, mut first, mut used) = (DMatrix::zeros(count, count), 0, 0);
        for node in self.dirichlet.nodes.values() {
            let size = node.scalars.len();
            let gram = energies.view((first, first), (size, size)).into_owned();
            let all = orthonormal_basis(&gram, LEAST_ENERGY);
            let free = &node.free
                * orthonormal_basis(&node.free.tr_mul(&(&gram * &node.free)), LEAST_ENERGY);
            if !all.is_empty() {
                // This projects onto the free functions, so its eigenvalues are 0 and 1.
                let overlap = all.tr_mul(&(&gram * free));
                let projection = (&overlap * overlap.transpose()).symmetric_eigen();
                for k in (0..all.ncols()).filter(|&k| projection.eigenvalues[k] < 0.5) {
                    basis
                        .view_mut((first, used), (size, 1))
                        .copy_from(&(&all * projection.eigenvectors.column(k)));
                    used += 1;
                }
            }
            first += size;
        }
        basis.columns(0, used).into_owned()
    }

    /// The Gram matrix of the excesses' slopes along the boundary, times h, and their moments with each
    /// component of the data less `lift`.
    fn normal_equations(&mut self, lift: &[f64], exact: &Exact) -> (DMatrix<f64>, DMatrix<f64>) {
        let (space, count, mut known) = (self.cell.space, self.scalars.len(), Values::default());
        let (mut gram, mut moments) =
            (DMatrix::zeros(count, count), DMatrix::zeros(count, space.components));
        let facets = self
            .dirichlet
            .facets
            .iter()
            .filter(|(index, _)| space.kinds[*index] == ElementKind::Special);
        for &(index, mask) in facets {
            let own_members = self.enter(index);
            let cell = &self.cell;
            for (wall, facet) in members(mask)
                .flat_map(|wall| cell.facets_in(1 << wall).map(move |facet| (wall, facet)))
            {
                self.table.on_facet(cell, &facet, rule(facet.piece.dimension - 1, 2 * cell.degree));
                self.table.evaluate(cell, lift, &mut known);
                for (point, &weight) in
                    self.table.weights.iter().enumerate().filter(|own| *own.1 > 0.0)
                {
                    // A sliver's own normal is too inexact to tell a slope along the boundary by.
                    let normal = self.table.coordinates.jet(wall, point).grad().normalize();
                    let excesses =
                        own_members.iter().map(|member| member.excess(&self.table.values, point));
                    let slopes: Vec<_> =
                        excesses.map(|slope| slope - slope.dot(&normal) * normal).collect();
                    let (weight, data) = (
                        space.cut.mesh.h() * weight,
                        exact.at(facet.piece.side, self.table.positions[point]),
                    );
                    add_products(&mut gram, &own_members, &slopes, weight);
                    for c in 0..space.components {
                        let rest = (data[c] - known.jet(c, point)).grad();
                        for (member, slope) in own_members.iter().zip(&slopes) {
                            moments[(member.place, c)] += weight * slope.dot(&rest);
                        }
                    }
                }
            }
        }
        (gram, moments)
    }
}

fn add_products(gram: &mut DMatrix<f64>, members: &[Member], slopes: &[Vector3<f64>], weight: f64) {
    for (member, slope) in members.iter().zip(slopes) {
        for (other, other_slope) in members.iter().zip(slopes) {
            gram[(member.place, other.place)] += weight * slope.dot(other_slope);
        }
    }
}

/// L: the side of a square or cube with the mesh's diameter. Unlike its bounding box, that does not turn.
fn domain_size(mesh: &Mesh) -> f64 {
    let farthest_from = |start: Vector3<f64>| {
        let offsets = (0..mesh.node_count()).map(|node| mesh.node(node) - start);
        offsets.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).unwrap_or_default()
    };
    let start = mesh.node(0);
    farthest_from(start + farthest_from(start)).norm() / (mesh.dimension() as f64).sqrt()
}

/// Solves the normal equations for each column of `moments`, and returns the combinations left open:
/// those that the boundary hardly sees, their eigenvalues being below `least`.
fn least_squares(
    gram: DMatrix<f64>,
    moments: &DMatrix<f64>,
    least: f64,
) -> (DMatrix<f64>, Vec<DVector<f64>>) {
    if gram.is_empty() {
        return (moments.clone(), Vec::new());
    }
    let eigen = gram.symmetric_eigen();
    let (mut parts, mut open) = (eigen.eigenvectors.tr_mul(moments), Vec::new());
    for (k, &value) in eigen.eigenvalues.iter().enumerate() {
        if value > least {
            parts.row_mut(k).unscale_mut(value);
        } else {
            parts.row_mut(k).fill(0.0);
            open.push(eigen.eigenvectors.column(k).into_owned());
        }
    }
    (eigen.eigenvectors * parts, open)
}
