//! The function g that carries the Dirichlet data.

use super::Basis;
use super::dirichlet::{Dirichlet, nodes_on};
use super::fit::Fit;
use crate::geometry::Side;
use crate::linear::Csr;
use crate::problem::Exact;
use crate::space::{Cell, Space};

/// Data below this share of their slope times the domain's size are the rounding of 0, as in sin(πx).
const ZERO_DATA: f64 = 1e-14;

/// It equals the data at the boundary's nodes. Between them, the fixed enriched functions fit the rest.
#[derive(Default)]
pub(crate) struct Lift {
    /// Its coefficients in the space's own functions; None if the data are 0.
    pub values: Option<Vec<f64>>,
    /// The combinations of fixed functions that the data do not determine, a row for each.
    pub open: Option<Csr>,
}

impl Lift {
    pub(super) fn new(
        space: &Space,
        exact: &Exact,
        dirichlet: &Dirichlet,
        basis: Option<&Basis>,
    ) -> Self {
        if dirichlet.facets.is_empty() {
            return Self::default();
        }
        let (mut values, mut cell) = (vec![0.0; space.functions()], Cell::new(space));
        let mut steepest: f64 = 0.0;
        for &(index, facets) in &dirichlet.facets {
            cell.enter(index);
            for node in nodes_on(space, facets) {
                let scalar = cell.numbers[node];
                let data = exact.at(side_of(&cell, node), space.standard.position(scalar));
                for (function, data) in space.functions_of(scalar).zip(data) {
                    values[function] = data.value;
                    let slope = data.grad().norm();
                    steepest = if slope.is_finite() { steepest.max(slope) } else { steepest };
                }
            }
        }
        let rounding = ZERO_DATA * steepest * space.cut.mesh.extent();
        let is_zero = values.iter().all(|value| value.abs() <= rounding);
        if let Some(basis) = basis {
            // Aggregated nodes follow the fixed ones too.
            values = basis.expand(&values);
        }
        let has_fit = space.cut.mesh.dimension() > 1 && !dirichlet.nodes.is_empty();
        let open = has_fit.then(|| Fit::new(space, dirichlet).add_to(&mut values, exact));
        Self { values: (!is_zero).then_some(values), open: open.filter(|open| open.nnz() > 0) }
    }
}

/// The branch of the data at one of the cell's standard nodes. A node on Γ belongs to side 1, unless it
/// is no vertex and its element knows only the other.
fn side_of(cell: &Cell, node: usize) -> Side {
    let (cut, basis) = (cell.space.cut, cell.space.standard.basis);
    match (cut.domain.side(), cell.element.nodes().get(node)) {
        (Some(side), _) => side,
        (None, Some(&vertex)) => Side::of(cut.phi[vertex]),
        _ if cut.is_cut(cell.element.nodes()) => {
            Side::of(cut.phi_within(&cell.element, &cell.pieces, &basis.local(node)))
        }
        _ => cell.pieces[0].side,
    }
}
