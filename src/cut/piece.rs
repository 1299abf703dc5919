//! The simplices into which an element is cut.
//!
//! Measures and gradients come from the fractions at which edges are cut, never from differences of
//! physical coordinates, so a sliver of width 1e-12·h keeps its relative accuracy.

use nalgebra::Vector3;

use super::bend::Bend;
use crate::geometry::{Side, Vector};
use crate::mesh::{Element, Local};
use crate::quadrature::adaptive::Region;
use crate::quadrature::{Barycentric, CORNERS};

/// The budget of checked quadrature on a piece. Few pieces lie near a tip, so those may take more.
const MOST_POINTS: usize = 40_000;
const MOST_POINTS_AT_A_TIP: usize = 600_000;
/// A point that is this deep in two pieces lies on Γ to within rounding, and counts as side 1.
const TIE: f64 = 1e-13;

/// A vertex of a piece: a node, a point where Γ crosses an edge, or a crack's tip.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Corner {
    /// Where it is.
    pub position: Vector,
    /// φ there; exactly 0 on Γ.
    pub phi: f64,
    pub(crate) local: Local,
    /// The element's vertices that it lies between, a bit for each.
    pub(crate) span: u8,
    pub(crate) is_tip: bool,
}

impl Corner {
    /// Its position, to compute with.
    #[inline]
    pub(crate) fn point(&self) -> Vector3<f64> {
        self.position.into()
    }

    /// The point s·self + t·`other`, which lies on Γ.
    pub(super) fn towards(&self, other: &Self, [t, s]: [f64; 2], element: &Element) -> Self {
        let local = std::array::from_fn(|k| s * self.local[k] + t * other.local[k]);
        let straight = s * self.point() + t * other.point();
        let position = if element.is_warped { element.position(&local) } else { straight };
        Self {
            position: position.into(),
            phi: 0.0,
            local,
            span: self.span | other.span,
            is_tip: false,
        }
    }

    #[inline]
    pub(crate) fn in_chart(&self, element: &Element) -> Vector3<f64> {
        if element.is_warped { element.in_chart(&self.local) } else { self.point() }
    }
}

/// A simplex in the element's chart that lies on one side.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub side: Side,
    pub dimension: usize,
    pub(super) all_corners: [Corner; 4],
    /// The gradients of the piece's own barycentric coordinates μ, in the chart.
    pub gradients: [Vector3<f64>; 4],
    /// Its measure in the chart, before bending.
    pub measure: f64,
    pub bend: Option<Bend>,
}

impl Piece {
    /// One of the element's simplices, uncut. `phi` is given at all nodes of the mesh.
    pub(crate) fn whole(element: &Element, vertices: [usize; 4], phi: &[f64], side: Side) -> Self {
        let (dimension, mut all_corners) = (element.dimension(), [Corner::default(); 4]);
        for (corner, v) in all_corners[..=dimension].iter_mut().zip(vertices) {
            let (position, local) = (element.vertices[v], element.shape.local_of_vertex(v));
            *corner = Corner {
                position: position.into(),
                phi: phi[element.nodes()[v]],
                local,
                span: 1 << v,
                is_tip: false,
            };
        }
        let (gradients, measure) = element.simplex(vertices);
        Self { side, dimension, all_corners, gradients, measure, bend: None }
    }

    #[inline]
    pub fn corners(&self) -> &[Corner] {
        &self.all_corners[..=self.dimension]
    }

    /// Splits edge (a, b) at `crossing`, s·a + t·b. It becomes the piece at a, and returns that at b.
    pub(super) fn bisect(
        &mut self,
        [a, b]: [usize; 2],
        [t, s]: [f64; 2],
        crossing: Corner,
    ) -> Self {
        let mut other = *self;
        for (piece, kept, moved, near, far) in [(&mut *self, a, b, t, s), (&mut other, b, a, s, t)]
        {
            piece.all_corners[moved] = crossing;
            piece.measure *= near;
            piece.gradients[kept] -= far / near * piece.gradients[moved];
            piece.gradients[moved] *= 1.0 / near;
        }
        other
    }

    /// The barycentric coordinates of a point of the chart.
    pub fn locate(&self, element: &Element, point: Vector3<f64>) -> Barycentric {
        let mut mu = [0.0; 4];
        for (k, corner) in self.corners().iter().enumerate() {
            mu[k] = 1.0 + self.gradients[k].dot(&(point - corner.in_chart(element)));
        }
        mu
    }

    pub fn facets(&self) -> impl Iterator<Item = Facet<'_>> {
        (0..=self.dimension).map(move |opposite| Facet { piece: self, opposite })
    }

    /// The piece as a region of integration. Beside a crack only the tip is singular, else all of Γ.
    pub fn region(&self, degree: usize, is_crack: bool) -> Region {
        let singular =
            self.all_corners.map(|corner| if is_crack { corner.is_tip } else { corner.phi == 0.0 });
        Region {
            dimension: self.dimension,
            corners: self.all_corners.map(|corner| corner.point()),
            singular,
            degree,
            prefers_symmetry: false,
            most_points: if is_crack { MOST_POINTS_AT_A_TIP } else { MOST_POINTS },
        }
    }
}

/// The piece that holds the point with these local coordinates, and the point's μ there. At a vertex,
/// a piece of the vertex's own side is preferred.
pub(crate) fn piece_at(element: &Element, pieces: &[Piece], local: &Local) -> (usize, Barycentric) {
    let point = element.in_chart(local);
    let candidate = |(index, piece): (usize, &Piece)| match piece
        .corners()
        .iter()
        .position(|c| c.local == *local)
    {
        Some(k) => {
            (1.0 + f64::from(Side::of(piece.corners()[k].phi) == piece.side), index, CORNERS[k])
        }
        None => {
            let mu = piece.locate(element, point);
            let depth = mu[..=piece.dimension].iter().copied().fold(1.0, f64::min);
            (depth + TIE * piece.side.sign(), index, mu)
        }
    };
    let best = pieces.iter().enumerate().map(candidate).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or((0, CORNERS[0]), |(_, index, mu)| (index, mu))
}

/// A face of a piece: an end in 1-D, an edge in 2-D, a triangle in 3-D.
#[derive(Clone, Copy)]
pub(crate) struct Facet<'a> {
    pub piece: &'a Piece,
    pub opposite: usize,
}

impl Facet<'_> {
    /// Its corners in the piece, in an order on which all pieces of the element agree.
    pub fn slots(&self) -> [usize; 3] {
        let mut slots = [0, 1, 2].map(|k| k + usize::from(k >= self.opposite));
        let corners = &self.piece.all_corners;
        slots[..self.piece.dimension]
            .sort_unstable_by_key(|&k| (corners[k].is_tip, corners[k].span));
        slots
    }

    pub fn corners(&self) -> impl Iterator<Item = &Corner> {
        self.piece
            .corners()
            .iter()
            .enumerate()
            .filter(|&(k, _)| k != self.opposite)
            .map(|(_, corner)| corner)
    }

    /// Equal for the two pieces of an element that share it.
    pub fn key(&self) -> [(bool, u8); 3] {
        let (slots, corners) = (self.slots(), &self.piece.all_corners);
        [0, 1, 2].map(|k| {
            if k < self.piece.dimension {
                (corners[slots[k]].is_tip, corners[slots[k]].span)
            } else {
                (false, 0)
            }
        })
    }

    pub fn positions(&self) -> [Vector3<f64>; 3] {
        let slots = self.slots();
        [0, 1, 2].map(|k| self.piece.all_corners[slots[k.min(self.piece.dimension - 1)]].point())
    }

    pub fn is_on_interface(&self) -> bool {
        self.corners().all(|corner| corner.phi == 0.0)
    }

    /// Whether it lies in one of the element's facets that `mask` has a bit for.
    pub fn lies_in(&self, mask: u8) -> bool {
        crate::mesh::members(mask)
            .any(|facet| self.corners().all(|corner| corner.local[facet] == 0.0))
    }

    /// The piece's barycentric coordinates of the point `along` the facet.
    pub fn mu(&self, along: Barycentric) -> Barycentric {
        let mut mu = [0.0; 4];
        self.slots()
            .into_iter()
            .zip(along)
            .take(self.piece.dimension)
            .for_each(|(k, share)| mu[k] = share);
        mu
    }

    /// In the chart, the outward normal at `mu` times the facet's measure: for a straight facet,
    /// −dimension·|piece|·∇μ of the opposite corner.
    pub fn weighted_normal(&self, mu: Barycentric) -> Vector3<f64> {
        let size = self.piece.dimension as f64 * self.piece.measure;
        let straight = -size * self.piece.gradients[self.opposite];
        match self.piece.bend.filter(|_| self.opposite == 2) {
            Some(bend) => bend.normal(mu, straight),
            None => straight,
        }
    }
}

/// The facets between the two sides within an element, each from side 0 and from side 1.
pub(crate) fn interface_facets(pieces: &[Piece]) -> impl Iterator<Item = [Facet<'_>; 2]> {
    let on_side = move |side: Side| {
        pieces
            .iter()
            .filter(move |piece| piece.side == side)
            .flat_map(Piece::facets)
            .filter(Facet::is_on_interface)
    };
    on_side(Side::Negative).filter_map(move |facet| {
        let key = facet.key();
        Some([facet, on_side(Side::Positive).find(|other| other.key() == key)?])
    })
}
