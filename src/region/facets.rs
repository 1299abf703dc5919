//! The facets that make up an element's part of Γ, and the rule on each.

use crate::cut::{Facet, interface_facets};
use crate::quadrature::{Rule, exact_rule};
use crate::space::Cell;

/// The branches of the functions at one facet of Γ: from side 0 and side 1, or from the only side twice.
pub(crate) type Facets<'a> = [Facet<'a>; 2];

/// The facets of the cell's part of Γ.
pub(crate) fn facets_of<'a>(cell: &'a Cell) -> Vec<Facets<'a>> {
    let cut = cell.space.cut;
    match cut.domain.side() {
        None => interface_facets(&cell.pieces).collect(),
        Some(_) => {
            cut.boundary_facets(&cell.element, &cell.pieces).map(|facet| [facet; 2]).collect()
        }
    }
}

/// The rule on a facet of Γ: exact for a product of two values, with one degree to spare for data; more
/// where they are no polynomials.
pub(super) fn rule_for(cell: &Cell) -> &'static Rule {
    exact_rule(
        cell.element.dimension() - 1,
        2 * cell.degree + if cell.is_polynomial { 1 } else { 6 },
    )
}
