//! Integrals over the volume of one element, by rules that suit it.

use super::layers::{self, IsResolved};
use crate::cut::Piece;
use crate::geometry::Side;
use crate::mesh::Shape;
use crate::quadrature::adaptive::{Integral, Integrand};
use crate::quadrature::{Rule, box_rule, closed_rule, exact_rule, rule};
use crate::space::{Cell, ElementTables, MOST_POINTS, Table};

/// What is integrated against the table of an element: several integrals at once.
pub(crate) trait Density {
    fn len(&self) -> usize;

    /// Adds its sums over the points of `table`, which lie on `side`.
    fn add(&mut self, table: &Table, side: Side, sums: &mut [f64]);

    /// The same for [`Integrand::checking_sums`].
    fn add_checking(&mut self, table: &Table, side: Side, sums: &mut [f64]) {
        self.add(table, side, sums);
    }

    /// As [`Integrand::discrepancy`].
    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64;
}

/// The rules for an element.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Effort {
    /// The degree on a straight simplex.
    pub degree: usize,
    /// Those of the first checked rules on a curved piece.
    pub cone: ConeDegrees,
    /// The degree in each coordinate on a whole box.
    pub box_degree: usize,
    /// On straight pieces; see [`Region`](crate::quadrature::adaptive::Region).
    pub prefers_symmetry: bool,
    /// Whether a second rule must agree.
    pub is_checked: bool,
}

/// The degrees of a [`cone_rule`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ConeDegrees {
    pub along: usize,
    pub across: usize,
}

impl ConeDegrees {
    /// In place of `degree` on a straight piece, with room for the first powers of a curve that suits
    /// functions of `method_degree`. The curve is nearly straight, so its higher powers are small.
    pub fn ample(degree: usize, method_degree: usize) -> Self {
        Self { along: degree + 2 * method_degree + 4, across: degree }
    }
}

impl Effort {
    /// The rule on a whole element.
    pub fn whole_rule(self, shape: Shape) -> &'static Rule {
        match shape.is_box() {
            true => box_rule(shape.dimension(), self.box_degree, false),
            false => exact_rule(shape.dimension(), self.degree),
        }
    }

    /// The one that must agree with it, if any.
    pub fn checking_rule(self, shape: Shape) -> Option<&'static Rule> {
        self.is_checked.then(|| match shape.is_box() {
            true => box_rule(shape.dimension(), self.box_degree, true),
            false => closed_rule(shape.dimension(), self.degree),
        })
    }
}

/// The degree of a first, rough integral over a cut element, against which its slivers are judged.
const ROUGH_DEGREE: usize = 2;

/// Integrates over elements, and keeps its tables between them.
#[derive(Default)]
pub(crate) struct VolumeRule {
    pub table: Table,
    whole: ElementTables,
    check: Vec<f64>,
}

impl VolumeRule {
    /// Sets `sums` by one rule on an element that is whole. False if it is not, or the check fails.
    pub fn over_whole(
        &mut self,
        cell: &Cell,
        effort: Effort,
        density: &mut dyn Density,
        sums: &mut Vec<f64>,
    ) -> bool {
        let Some(side) = cell.whole_side else { return false };
        let shape = cell.element.shape;
        sums.clear();
        sums.resize(density.len(), 0.0);
        density.add(self.whole.get(cell, effort.whole_rule(shape)), side, sums);
        let Some(checking_rule) = effort.checking_rule(shape) else { return true };
        self.check.clear();
        self.check.resize(density.len(), 0.0);
        density.add_checking(self.whole.get(cell, checking_rule), side, &mut self.check);
        density.discrepancy(sums, &self.check, sums) <= 1.0
    }

    /// The integral over the cell's pieces on the sides that are `wanted`. Where the data may hide a thin
    /// layer, `is_resolved` tells in which boxes they do not.
    pub fn over_pieces(
        &mut self,
        cell: &Cell,
        wanted: impl Fn(Side) -> bool,
        effort: Effort,
        is_resolved: Option<IsResolved>,
        density: &mut dyn Density,
    ) -> Integral {
        let pieces = cell.pieces.iter().filter(|piece| wanted(piece.side));
        let (cut, method_degree) = (cell.space.cut, cell.space.method.degree);
        if !effort.is_checked && is_resolved.is_none() {
            let mut sums = vec![0.0; density.len()];
            let degree = effort.degree;
            // A whole box takes one rule of that degree, in place of one on each of its simplices.
            if cell.is_polynomial
                && cell.whole_side.is_some_and(&wanted)
                && self.over_whole(
                    cell,
                    Effort { box_degree: degree, ..effort },
                    density,
                    &mut sums,
                )
            {
                return Integral { sums, error_estimate: Vec::new() };
            }
            let straight = pieces.clone().filter(|piece| piece.bend.is_none());
            self.for_each_table(cell, straight, degree, |table, side| {
                density.add(table, side, &mut sums);
            });
            for piece in pieces.filter(|piece| piece.bend.is_some()) {
                // The curve has degree p + 1, and the map's Jacobian one of p + 1 at most.
                let along = (method_degree + 1) * (degree + 1);
                self.table.on_piece(
                    cell,
                    piece,
                    &cone_rule(rule, ConeDegrees { along, across: degree }),
                );
                density.add(&self.table, piece.side, &mut sums);
            }
            return Integral { sums, error_estimate: Vec::new() };
        }
        let rough = (cell.pieces.len() > 1).then(|| {
            let mut sums = vec![0.0; density.len()];
            self.for_each_table(cell, pieces.clone(), ROUGH_DEGREE, |table, side| {
                density.add_checking(table, side, &mut sums);
            });
            sums
        });
        let mut total = Integral { sums: vec![0.0; density.len()], error_estimate: Vec::new() };
        for piece in pieces {
            let degree = match piece.bend {
                Some(_) => ConeDegrees::ample(effort.cone.across, method_degree).along,
                None => effort.degree,
            };
            let mut region = piece.region(degree, cut.interface.tip().is_some());
            region.prefers_symmetry = effort.prefers_symmetry && piece.bend.is_none();
            let mut integrand =
                OnPiece { cell, piece, table: &mut self.table, density, element: rough.as_deref() };
            let integral = match is_resolved {
                Some(is_resolved) => layers::integrate(
                    region,
                    |corners| is_resolved(piece.side, corners),
                    &mut integrand,
                ),
                None => integrand
                    .over_cone(effort.cone)
                    .unwrap_or_else(|| region.integrate(&mut integrand)),
            };
            total.add(&integral);
        }
        total
    }

    /// Visits the points of the rule of `degree` on all `pieces`, in as few tables as may be.
    fn for_each_table<'a>(
        &mut self,
        cell: &Cell,
        pieces: impl Iterator<Item = &'a Piece> + Clone,
        degree: usize,
        mut visit: impl FnMut(&Table, Side),
    ) {
        let rule = exact_rule(cell.element.dimension(), degree);
        let mut on_side = Vec::with_capacity(cell.pieces.len());
        for side in Side::BOTH {
            on_side.clear();
            on_side.extend(pieces.clone().filter(|piece| piece.side == side));
            for group in on_side.chunks(cell.sharing_a_table(rule)) {
                self.table.on_pieces(cell, group, rule);
                visit(&self.table, side);
            }
        }
    }
}

/// A rule on a curved piece, which is a cone from its third corner: the product of `line` rules of one
/// degree `along` the curve and another `across` it.
fn cone_rule(
    line: fn(usize, usize) -> &'static Rule,
    ConeDegrees { along, across }: ConeDegrees,
) -> Vec<([f64; 4], f64)> {
    let mut points = Vec::with_capacity(line(1, across + 1).len() * line(1, along).len());
    for &([apex, reach, ..], outer) in line(1, across + 1) {
        let point = |&([s, t, ..], inner): &([f64; 4], f64)| {
            ([reach * s, reach * t, apex, 0.0], 2.0 * reach * outer * inner)
        };
        points.extend(line(1, along).iter().map(point));
    }
    points
}

struct OnPiece<'a> {
    cell: &'a Cell<'a>,
    piece: &'a Piece,
    table: &'a mut Table,
    density: &'a mut dyn Density,
    /// The rough sums over the whole element, if it has other pieces.
    element: Option<&'a [f64]>,
}

impl OnPiece<'_> {
    /// The integral over a curved piece, if an open and a closed [`cone_rule`] agree on it.
    fn over_cone(&mut self, degrees: ConeDegrees) -> Option<Integral> {
        self.piece.bend?;
        let (sums, check) = (
            self.sums(&cone_rule(rule, degrees)),
            self.checking_sums(&cone_rule(closed_rule, degrees)),
        );
        (self.discrepancy(&sums, &check, &sums) <= 1.0)
            .then_some(Integral { sums, error_estimate: Vec::new() })
    }
}

impl Integrand for OnPiece<'_> {
    fn sums(&mut self, rule: &Rule) -> Vec<f64> {
        let mut sums = vec![0.0; self.density.len()];
        for points in rule.chunks(MOST_POINTS) {
            self.table.on_piece(self.cell, self.piece, points);
            self.density.add(self.table, self.piece.side, &mut sums);
        }
        sums
    }

    fn checking_sums(&mut self, rule: &Rule) -> Vec<f64> {
        let mut sums = vec![0.0; self.density.len()];
        for points in rule.chunks(MOST_POINTS) {
            self.table.on_piece(self.cell, self.piece, points);
            self.density.add_checking(self.table, self.piece.side, &mut sums);
        }
        sums
    }

    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        self.density.discrepancy(one, other, self.element.unwrap_or(whole))
    }
}
