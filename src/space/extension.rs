//! An element's functions on one side, extended as polynomials beyond the element.

use nalgebra::{DMatrix, Vector3};

use super::{Cell, Table};
use crate::basis::Values;
use crate::cut::{Piece, QuadraturePoint};
use crate::error::Error;
use crate::geometry::{Jet, Side, Vector, show};

/// Evaluates extensions, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Extension {
    table: Table,
    combined: Values,
}

/// The element's simplex that lies nearest to `point` of its chart, as an uncut piece on `side`.
pub(crate) fn simplex_near(cell: &Cell, side: Side, point: Vector3<f64>) -> Piece {
    let element = &cell.element;
    let whole = |vertices| Piece::whole(element, vertices, &cell.space.cut.phi, side);
    let depth = |piece: &Piece| {
        piece.locate(element, point)[..=piece.dimension].iter().copied().fold(1.0, f64::min)
    };
    let nearest = element.simplices().map(whole).max_by(|a, b| depth(a).total_cmp(&depth(b)));
    nearest.expect("an element holds a simplex")
}

/// The point of `piece`, or beyond it, that is `point` of the element's chart.
pub(crate) fn point_of(cell: &Cell, piece: &Piece, point: Vector3<f64>) -> QuadraturePoint {
    QuadraturePoint::unbent(&cell.element, piece, piece.locate(&cell.element, point), 0.0)
}

impl Extension {
    /// The cell's scalar functions as they are on `piece`, at any `positions`.
    pub fn at(
        &mut self,
        cell: &Cell,
        piece: &Piece,
        positions: &[Vector],
    ) -> Result<&Values, Error> {
        if cell.element.is_warped {
            return self.of_warped_box(cell, piece, positions);
        }
        let points = positions.iter().map(|&position| point_of(cell, piece, position.into()));
        self.table.on_points(cell, piece, points);
        Ok(&self.table.values)
    }

    /// The functions of a warped box are no polynomials in x, and its map may fold just outside it. So
    /// each is replaced by its interpolant in the Lagrange space of the parallelogram that touches the
    /// box at its center. That keeps every polynomial of the method's degree.
    fn of_warped_box(
        &mut self,
        cell: &Cell,
        piece: &Piece,
        positions: &[Vector],
    ) -> Result<&Values, Error> {
        let (element, basis) = (&cell.element, cell.space.standard.basis);
        let (center, duals) = (element.position(&[0.5; 6]), element.warp(&[0.5; 6]).0);
        let polynomials_at = |position: Vector| {
            let coordinate = |c: usize| {
                let gradient = duals[c / 2] * if c % 2 == 1 { 1.0 } else { -1.0 };
                Jet::new(0.5 + gradient.dot(&(Vector3::from(position) - center)), gradient)
            };
            let mut polynomials = vec![Jet::default(); basis.len()];
            basis.evaluate(&std::array::from_fn(coordinate), &mut polynomials);
            polynomials
        };
        let nodes = (0..basis.len())
            .map(|node| point_of(cell, piece, element.in_chart(&basis.local(node))));
        self.table.on_points(cell, piece, nodes);
        let at_nodes: Vec<Vec<Jet>> =
            self.table.positions.iter().copied().map(polynomials_at).collect();
        let vandermonde =
            DMatrix::from_fn(basis.len(), basis.len(), |node, k| at_nodes[node][k].value);
        let functions = cell.numbers.len();
        let nodal = DMatrix::from_fn(basis.len(), functions, |node, function| {
            self.table.values.value(function)[node]
        });
        let Some(coefficients) = vandermonde.lu().solve(&nodal) else {
            let place = show(center);
            return Err(Error::Invalid(format!(
                "the box at {place} is too warped to extend its functions"
            )));
        };
        self.combined.resize(functions, element.dimension(), positions.len());
        for (point, polynomials) in positions.iter().copied().map(polynomials_at).enumerate() {
            for (function, own) in coefficients.column_iter().enumerate() {
                let terms =
                    polynomials.iter().zip(&own).map(|(&polynomial, &amount)| polynomial * amount);
                self.combined.set_jet(
                    function,
                    point,
                    terms.fold(Jet::default(), |sum, term| sum + term),
                );
            }
        }
        Ok(&self.combined)
    }
}
