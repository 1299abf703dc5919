//! One element, with its pieces and the numbers of its functions.

use super::{ElementKind, PLAIN, Space};
use crate::cut::{Cutting, Facet, Piece, QuadraturePoint};
use crate::geometry::Side;
use crate::mesh::Element;
use crate::quadrature::rule;

/// The degree assumed of an enrichment that is no polynomial, and the most that is taken at its word.
const DEGREE_OF_OTHERS: usize = 3;
const MOST_DEGREE: usize = 16;

/// A rule of this degree finds the measure of a curved piece, or of one in a warped box.
const DEGREE_OF_JACOBIANS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct EnrichedNode {
    /// Its enrichment.
    pub entry: usize,
    /// Its place among the element's nodes.
    pub place: usize,
}

/// An element with its pieces and functions. It is reused from one element to the next.
pub(crate) struct Cell<'a> {
    pub space: &'a Space<'a>,
    pub element: Element,
    /// Those of both sides, also outside the domain.
    pub pieces: Vec<Piece>,
    /// Its scalar functions, the standard ones first.
    pub numbers: Vec<usize>,
    pub(super) enriched: Vec<EnrichedNode>,
    /// The highest degree of its functions on a piece.
    pub degree: usize,
    /// Whether they are polynomials in x of that degree.
    pub has_polynomials: bool,
    /// Whether its pieces are straight too.
    pub is_polynomial: bool,
    /// Its side, if it has only one and no enrichment. One rule then serves the whole element.
    pub whole_side: Option<Side>,
}

impl<'a> Cell<'a> {
    /// Call [`Cell::enter`] before use.
    pub fn new(space: &'a Space<'a>) -> Self {
        Self {
            space,
            element: space.cut.mesh.element(0),
            pieces: Vec::new(),
            numbers: Vec::new(),
            enriched: Vec::new(),
            degree: 0,
            has_polynomials: true,
            is_polynomial: true,
            whole_side: None,
        }
    }

    /// Becomes element `index`, as if that were plain, and leaves out its pieces.
    pub fn enter_plain(&mut self, index: usize) {
        let space = self.space;
        self.element = space.cut.mesh.element(index);
        self.pieces.clear();
        self.enriched.clear();
        self.numbers.clear();
        self.numbers.extend(space.standard.nodes_of(index, self.element.nodes()));
        self.degree = self.element.shape.total_degree(space.method.degree);
        self.has_polynomials = !self.element.is_warped;
        self.is_polynomial = self.has_polynomials;
        self.whole_side = Some(Side::of(space.cut.phi[self.element.nodes()[0]]));
    }

    /// Becomes element `index`.
    pub fn enter(&mut self, index: usize) {
        self.enter_plain(index);
        self.space.cut.fill_pieces(&self.element, &mut self.pieces);
        if self.space.kinds[index] == ElementKind::Special {
            (0..self.space.entries.len()).for_each(|entry| self.add_functions_of(entry));
        }
        self.is_polynomial =
            self.has_polynomials && self.pieces.iter().all(|piece| piece.bend.is_none());
        let side = self.pieces[0].side;
        self.whole_side = (!self.is_enriched() && !self.reaches(side.other())).then_some(side);
    }

    fn add_functions_of(&mut self, index: usize) {
        let (space, before) = (self.space, self.enriched.len());
        let (entry, shape) = (&space.entries[index], self.element.shape);
        if entry.vanishes_on(space.cut, self.element.index) {
            return;
        }
        for (place, node) in
            entry.lattice.nodes_of(self.element.index, self.element.nodes()).enumerate()
        {
            if entry.first[node] != PLAIN {
                let first = entry.first[node] as usize;
                self.enriched.push(EnrichedNode { entry: index, place });
                self.numbers.extend(first..first + entry.per_node);
            }
        }
        if self.enriched.len() > before {
            let own = entry.degree.unwrap_or(DEGREE_OF_OTHERS.max(space.method.degree));
            let product = shape.total_degree(entry.partition.degree()) + own.min(MOST_DEGREE);
            self.degree = self.degree.max(product);
            self.has_polynomials &= entry.degree.is_some() && own <= MOST_DEGREE;
            // Under a curved cut, φ is the level set itself.
            self.has_polynomials &= own == 0 || space.cut.cutting != Cutting::Curved;
        }
    }

    pub fn is_enriched(&self) -> bool {
        !self.enriched.is_empty()
    }

    /// Whether it has a part on `side`.
    pub fn reaches(&self, side: Side) -> bool {
        match self.pieces.is_empty() {
            true => self.whole_side == Some(side),
            false => self.pieces.iter().any(|piece| piece.side == side),
        }
    }

    /// The number of its standard scalar functions.
    pub fn standard(&self) -> usize {
        self.space.standard.basis.len()
    }

    /// The number of its functions, components included.
    pub fn size(&self) -> usize {
        self.space.components * self.numbers.len()
    }

    /// The numbers of its functions, components included.
    pub fn functions(&self) -> impl Iterator<Item = usize> + Clone {
        self.numbers.iter().flat_map(|&scalar| self.space.functions_of(scalar))
    }

    /// Its pieces that lie in the domain.
    pub fn pieces_in_domain(&self) -> impl Iterator<Item = &Piece> + Clone {
        self.pieces.iter().filter(|piece| self.space.cut.domain.has(piece.side))
    }

    /// The facets of those that lie in the element's facets that `mask` has a bit for.
    pub fn facets_in(&self, mask: u8) -> impl Iterator<Item = Facet<'_>> {
        self.pieces_in_domain().flat_map(Piece::facets).filter(move |facet| facet.lies_in(mask))
    }

    /// The measure of each side.
    pub fn measures(&self) -> [f64; 2] {
        let mut measures = [0.0; 2];
        for piece in &self.pieces {
            let is_affine = piece.bend.is_none() && !self.element.is_warped;
            for &(mu, share) in
                rule(piece.dimension, if is_affine { 0 } else { DEGREE_OF_JACOBIANS })
            {
                measures[piece.side.index()] +=
                    QuadraturePoint::new(&self.element, piece, mu, share).weight;
            }
        }
        measures
    }
}
