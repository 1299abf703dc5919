//! Cutting one element. A simplex is bisected at one crossed edge after another, in any dimension.

use nalgebra::Vector3;

use super::piece::{Piece, piece_at};
use super::{Cut, Cutting, curve};
use crate::geometry::{Side, roots, weighted_sum};
use crate::mesh::{Element, Local};

/// A sum below this share of its terms' sizes is rounding.
const CANCELLED: f64 = 1e-14;

/// A point on an edge is rounded once as it is placed, and once more as φ takes differences with it.
const ROUNDINGS_ON_AN_EDGE: f64 = 2.0;

impl Cut<'_> {
    /// Replaces `pieces` by those of `element`.
    pub fn fill_pieces(&self, element: &Element, pieces: &mut Vec<Piece>) {
        pieces.clear();
        for vertices in element.simplices() {
            let (first, whole) =
                (pieces.len(), Piece::whole(element, vertices, &self.phi, Side::Negative));
            pieces.push(whole);
            let is_split = self.split_last(element, pieces);
            for piece in &mut pieces[first..] {
                // With all its corners on Γ, its centroid decides.
                let centroid = || {
                    weighted_sum(
                        &[1.0 / (piece.dimension + 1) as f64; 4][..=piece.dimension],
                        &piece.all_corners.map(|corner| corner.point()),
                    )
                };
                let phi = piece.corners().iter().map(|corner| corner.phi).find(|&phi| phi != 0.0);
                piece.side =
                    Side::of(phi.unwrap_or_else(|| self.interface.phi_at(centroid().into())));
            }
            if is_split && self.cutting == Cutting::Curved {
                curve::follow(
                    self.interface,
                    element,
                    &whole,
                    &mut pieces[first..],
                    self.curve_points,
                );
            }
        }
        if self.interface.tip().is_some() {
            self.fan_from_tip(element, pieces);
        }
    }

    pub fn pieces(&self, element: &Element) -> Vec<Piece> {
        let mut pieces = Vec::with_capacity(3);
        self.fill_pieces(element, &mut pieces);
        pieces
    }

    /// Splits the last of `pieces` wherever Γ crosses its edges, and returns whether it does.
    fn split_last(&self, element: &Element, pieces: &mut Vec<Piece>) -> bool {
        let first = pieces.len() - 1;
        let (corners, count) = (pieces[first].all_corners, pieces[first].dimension + 1);
        let is_crossed = |piece: &Piece, [a, b]: [usize; 2]| {
            piece.all_corners[a].phi < 0.0 && piece.all_corners[b].phi > 0.0
        };
        let (mut crossed, mut found) = ([([0; 2], [0.0; 2], 0.0); 4], 0);
        for edge in (0..count)
            .flat_map(|a| (0..count).map(move |b| [a, b]))
            .filter(|&edge| is_crossed(&pieces[first], edge))
        {
            let ends = edge.map(|k| &corners[k]);
            let fractions =
                self.fractions(element, ends.map(|end| (end.in_chart(element), end.phi)));
            // A quadrilateral is split along its shorter diagonal. In 3-D the nodes' numbers set the
            // order, so that neighbours agree on their common face.
            let rank = match count {
                3 => {
                    let crossing = fractions[1] * ends[0].point() + fractions[0] * ends[1].point();
                    (crossing - corners[3 - edge[0] - edge[1]].point()).norm()
                }
                _ => {
                    let [a, b] =
                        ends.map(|end| element.nodes()[end.span.trailing_zeros() as usize] as f64);
                    a.min(b) + a.max(b) / (1.0 + self.phi.len() as f64)
                }
            };
            crossed[found] = (edge, fractions, rank);
            found += 1;
        }
        crossed[..found].sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
        for &(edge, fractions, _) in &crossed[..found] {
            let crossing = corners[edge[0]].towards(&corners[edge[1]], fractions, element);
            for index in first..pieces.len() {
                if is_crossed(&pieces[index], edge) {
                    let other = pieces[index].bisect(edge, fractions, crossing);
                    pieces.push(other);
                }
            }
        }
        found > 0
    }

    /// Where the cut crosses the edge from a negative to a positive end, as fractions from both.
    fn fractions(&self, element: &Element, ends: [(Vector3<f64>, f64); 2]) -> [f64; 2] {
        let [a, b] = ends.map(|end| end.1);
        if self.cutting == Cutting::Interpolated {
            [a / (a - b), b / (b - a)]
        } else {
            self.root_fractions(element, ends)
        }
    }

    /// The same for Γ itself.
    pub(super) fn root_fractions(
        &self,
        element: &Element,
        ends: [(Vector3<f64>, f64); 2],
    ) -> [f64; 2] {
        let along = |end: usize, t: f64| {
            let (a, b) = (ends[end].0, ends[1 - end].0);
            self.interface.phi_at(element.in_space(a + t * (b - a)).into())
        };
        let noise = |end: usize| {
            ROUNDINGS_ON_AN_EDGE
                * self.mesh.rounding()
                * self.interface.steepness(element.in_space(ends[end].0))
        };
        roots::crossing(ends.map(|end| end.1), along, noise)
    }

    /// Makes the tip a corner of every piece that it touches.
    fn fan_from_tip(&self, element: &Element, pieces: &mut Vec<Piece>) {
        let ahead = |position| {
            Some(self.interface.ahead(position)).filter(|s| s.abs() > self.tolerance).unwrap_or(0.0)
        };
        for index in 0..pieces.len() {
            let piece = &mut pieces[index];
            let along = [0, 1, 2].map(|k| {
                (piece.all_corners[k].phi == 0.0).then(|| ahead(piece.all_corners[k].point()))
            });
            (0..3).for_each(|k| piece.all_corners[k].is_tip = along[k] == Some(0.0));
            let find = |sign: f64| {
                (0..3).find_map(|k| along[k].filter(|s| sign * s > 0.0).map(|s| (k, s)))
            };
            if let (Some((a, behind)), Some((b, before))) = (find(-1.0), find(1.0)) {
                let fractions = [behind / (behind - before), before / (before - behind)];
                let mut tip =
                    piece.all_corners[a].towards(&piece.all_corners[b], fractions, element);
                tip.is_tip = true;
                let other = piece.bisect([a, b], fractions, tip);
                pieces.push(other);
            }
        }
    }

    /// Whether the cut's φ is one linear function on each uncut element.
    pub fn is_linear_where_uncut(&self) -> bool {
        match self.mesh.shape().is_box() {
            true => self.interface.is_flat() && self.mesh.regular().is_some(),
            false => self.cutting != Cutting::Curved,
        }
    }

    /// Whether it is that on all of `element`.
    #[inline]
    pub fn is_linear_on(&self, element: &Element) -> bool {
        self.cutting == Cutting::Interpolated
            && (!element.shape.is_box() || self.interface.is_flat() && !element.is_warped)
    }

    /// The cut's φ at the point of `element` with these local coordinates.
    pub fn phi_within(&self, element: &Element, pieces: &[Piece], local: &Local) -> f64 {
        if self.cutting == Cutting::Curved {
            return self.interface.snapped_phi(element.position(local), self.tolerance);
        }
        let add = |[sum, size]: [f64; 2], term: f64| [sum + term, size + term.abs()];
        let [phi, size] = match self.is_linear_on(element) {
            true => element
                .nodes()
                .iter()
                .enumerate()
                .map(|(v, &node)| element.shape.hat(v, local) * self.phi[node])
                .fold([0.0; 2], add),
            false => {
                let (index, mu) = piece_at(element, pieces, local);
                pieces[index]
                    .corners()
                    .iter()
                    .zip(mu)
                    .map(|(corner, mu)| mu * corner.phi)
                    .fold([0.0; 2], add)
            }
        };
        if phi.abs() <= CANCELLED * size { 0.0 } else { phi }
    }
}
