//! The constant of the trace inequality on one side of a cut element.
//!
//! It is the largest λ of ∫_Γ σ(u)n·σ(v)n = λ∫σ(u) : ∇v over the standard functions, for a = 1.
//! On a sliver the Lagrange functions are dependent to working precision. So the same space is spanned
//! by monomials in local coordinates that are stretched to the sliver's size.

use nalgebra::DMatrix;

use super::facets::{Facets, rule_for};
use crate::basis::Values;
use crate::cut::{Piece, QuadraturePoint};
use crate::equation::Law;
use crate::form::stiffness;
use crate::geometry::{Jet, Side};
use crate::gram::orthonormal_basis;
use crate::quadrature::rule;
use crate::space::{Cell, Table};
use crate::term::Operator::NormalFlux;
use crate::term::{Branch, Points, Products, Region, Term};

/// With each monomial at unit energy, a combination with less is a rigid motion or rounding.
const LEAST_ENERGY: f64 = 1e-13;

/// The degrees that a rule gains on a curved piece or in a warped box.
const EXTRA_IF_CURVED: usize = 6;

/// A local coordinate, moved and stretched so that it spans an interval of length 1 round 0 on the side.
struct Stretched {
    coordinate: usize,
    center: f64,
    length: f64,
}

/// `surface` is the measure of the `facets`.
pub(super) fn trace_constant(
    cell: &Cell,
    side: Side,
    facets: &[Facets],
    law: &Law,
    surface: f64,
) -> f64 {
    let (element, degree) = (&cell.element, cell.space.method.degree);
    let pieces: Vec<&Piece> = cell.pieces.iter().filter(|piece| piece.side == side).collect();
    let is_straight = !element.is_warped && pieces.iter().all(|piece| piece.bend.is_none());
    let is_one_plane = facets.len() == 1 || cell.space.cut.is_cut(element.nodes());
    if degree == 1 && !element.shape.is_box() && is_straight && is_one_plane {
        return law.longitudinal_modulus() * surface / cell.measures()[side.index()];
    }
    let exact = 2 * (element.shape.total_degree(degree) - 1);
    let volume_rule =
        rule(element.dimension(), exact + if is_straight { 0 } else { EXTRA_IF_CURVED });
    let stretched = stretched_coordinates(cell, &pieces);
    let size = law.components * exponents(cell).count();
    let [mut energy, mut traction] = [(); 2].map(|()| DMatrix::zeros(size, size));
    let (mut table, mut products) = (Table::default(), Products::default());
    let mut add = |term: &Term, table: &Table, matrix: &mut DMatrix<f64>| {
        let (values, ones) =
            (monomials(cell, &stretched, &table.coordinates), vec![1.0; table.positions.len()]);
        let Table { positions, weights, normals, .. } = table;
        let branches = &[Branch::single(&values, side, law, &ones)];
        let at = Points { positions, weights, normals, size: 0.0, branches, cut: None };
        products
            .add_matrix(term, &at, matrix.as_mut_slice())
            .expect("these terms have no factor to refuse");
    };
    for piece in pieces {
        table.on_piece(cell, piece, volume_rule);
        add(&stiffness(), &table, &mut energy);
    }
    for facets in facets {
        table.on_facet(cell, &facets[side.index()], rule_for(cell));
        add(&Term::new("trace", Region::Interface, NormalFlux, NormalFlux), &table, &mut traction);
    }
    let basis = orthonormal_basis(&energy, LEAST_ENERGY);
    if basis.is_empty() {
        f64::NAN
    } else {
        basis.tr_mul(&(traction * &basis)).symmetric_eigenvalues().max()
    }
}

/// One for each dimension. A sliver lies along facets, whose coordinates are small on it and keep their
/// relative accuracy there; so the smallest are taken.
fn stretched_coordinates(cell: &Cell, pieces: &[&Piece]) -> Vec<Stretched> {
    let (element, mut locals) = (&cell.element, Vec::new());
    for piece in pieces {
        locals.extend(piece.corners().iter().map(|corner| corner.local));
        let inner = rule(piece.dimension, if piece.bend.is_some() { EXTRA_IF_CURVED } else { 0 });
        locals.extend(
            inner.iter().map(|&(mu, share)| QuadraturePoint::new(element, piece, mu, share).local),
        );
    }
    let stretch = |coordinate: usize| {
        let values = locals.iter().map(|local| local[coordinate]);
        let (low, high) = (values.clone().fold(1.0, f64::min), values.clone().fold(0.0, f64::max));
        Stretched {
            coordinate,
            center: values.sum::<f64>() / locals.len() as f64,
            length: high - low,
        }
    };
    let mut all: Vec<Stretched> = (0..element.shape.facet_count()).map(stretch).collect();
    all.sort_by(|a, b| a.center.total_cmp(&b.center));
    if element.shape.is_box() {
        all.sort_by_key(|own| own.coordinate / 2);
        all.dedup_by_key(|own| own.coordinate / 2);
    }
    all.truncate(element.dimension());
    all
}

/// Those of the monomials that span the standard functions, less the constant.
fn exponents(cell: &Cell) -> impl Iterator<Item = [usize; 3]> + use<> {
    let (shape, degree) = (cell.element.shape, cell.space.method.degree);
    let base = degree + 1;
    let all = (1..base.pow(shape.dimension() as u32))
        .map(move |code| [code % base, code / base % base, code / base / base]);
    all.filter(move |powers| shape.is_box() || powers.iter().sum::<usize>() <= degree)
}

fn monomials(cell: &Cell, stretched: &[Stretched], coordinates: &Values) -> Values {
    let mut values = Values::default();
    values.resize(exponents(cell).count(), coordinates.dimension(), coordinates.point_count());
    for (function, powers) in exponents(cell).enumerate() {
        for point in 0..coordinates.point_count() {
            let mut monomial = Jet::constant(1.0);
            for (own, power) in stretched.iter().zip(powers) {
                let factor = (coordinates.jet(own.coordinate, point) - Jet::constant(own.center))
                    * own.length.recip();
                (0..power).for_each(|_| monomial = monomial * factor);
            }
            values.set_jet(function, point, monomial);
        }
    }
    values
}
