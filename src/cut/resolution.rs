//! What the signs at the nodes miss of Γ.

use std::ops::Range;

use nalgebra::Vector3;

use super::{Cut, NEGATIVE, POSITIVE, lens};
use crate::chunks;
use crate::geometry::{Side, weighted_sum};
use crate::mesh::{DisjointSets, Element, members};
use crate::quadrature::Barycentric;

/// How well the mesh sees Γ.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Resolution {
    /// Γ changes sign. It crosses `caps` edges twice, and those caps are left out. On `saddles` boxes
    /// the signs alternate round a face.
    Resolved { caps: usize, saddles: usize },
    /// The mesh cannot show Γ or holds nothing of the domain, and why.
    UnderResolved(String),
    /// Γ does not enter the domain.
    Missed,
}

const BETWEEN_NODES: &str =
    "the interface is under-resolved: all or part of it lies between the nodes; refine the mesh";

const EMPTY: &str = "the domain is empty: all of the mesh lies on the other side of the interface";

/// A cap this many h from the cut belongs to a part of Γ that the cut does not have.
const FAR_CAP: f64 = 2.0;
/// Unless other caps lead to it, as in a sharp wedge. Those may reach twice as far, or this share of
/// the domain.
const LONGEST_WEDGE: f64 = 0.125;
/// A paraboloid or cone with its tip in the element misses its tangent by over this share of its rise.
const NEARLY_LINEAR: f64 = 0.125;
/// The steps of the search for a dip. Most halve its width, so it ends near 1e-8 of the element.
const SEARCH_STEPS: usize = 40;

impl Cut<'_> {
    pub fn resolution(&self) -> Resolution {
        if let Some(tip) = self.interface.tip() {
            let fault = self.crack_fault(tip);
            return fault
                .map_or(Resolution::Resolved { caps: 0, saddles: 0 }, Resolution::UnderResolved);
        }
        let changes_sign = self.signs.contains(&NEGATIVE) && self.signs.contains(&POSITIVE);
        let is_hidden = match changes_sign {
            true => self.has_far_cap() || self.misses_most_of_a_side(),
            false => !self.caps().is_empty() || self.has_element_within_rounding(),
        };
        if is_hidden || self.lies_within_an_element() {
            return Resolution::UnderResolved(BETWEEN_NODES.into());
        }
        if self.is_domain_empty() {
            return Resolution::UnderResolved(EMPTY.into());
        }
        if !changes_sign {
            return Resolution::Missed;
        }
        let saddles = self.split.iter().filter(|&&index| self.is_saddle(index)).count();
        Resolution::Resolved { caps: self.caps().len(), saddles }
    }

    /// Whether a curved Γ passes through all the nodes of some element.
    fn has_element_within_rounding(&self) -> bool {
        self.near_elements().iter().any(|&index| {
            self.mesh.element(index).nodes().iter().all(|&node| self.phi[node] == 0.0)
        })
    }

    fn has_far_cap(&self) -> bool {
        let caps = self.caps();
        let mut far = caps.iter().filter(|cap| cap.stray > Some(FAR_CAP)).peekable();
        if far.peek().is_none() {
            return false;
        }
        // One more member stands for the cut.
        let the_cut = self.mesh.node_count();
        let mut chains = DisjointSets::new(the_cut + 1);
        for cap in caps {
            let is_at_cut = cap.edge.iter().any(|&node| self.marks.is_cut(node));
            chains.join(cap.edge.into_iter().chain(is_at_cut.then_some(the_cut)));
        }
        let longest = (LONGEST_WEDGE * self.mesh.extent() / self.mesh.h()).max(2.0 * FAR_CAP);
        far.any(|cap| cap.stray > Some(longest) || chains.root(cap.edge[0]) != chains.root(the_cut))
    }

    /// Whether the cut leaves out more of a side than it holds, as of a strip that few nodes lie in.
    fn misses_most_of_a_side(&self) -> bool {
        if !self.caps().iter().any(|cap| cap.stray > Some(1.0)) {
            return false;
        }
        let mut surplus = [0.0; 2];
        lens::for_each_point(self, |point| surplus[point.side.index()] += point.weight);
        let mut pieces = Vec::new();
        for element in (0..self.mesh.element_count()).map(|index| self.mesh.element(index)) {
            self.fill_pieces(&element, &mut pieces);
            let scale = if element.is_warped {
                element.size().powi(element.dimension() as i32)
            } else {
                1.0
            };
            pieces.iter().for_each(|piece| surplus[piece.side.index()] -= scale * piece.measure);
        }
        Side::BOTH.iter().any(|side| surplus[side.index()] > 0.0)
    }

    /// Whether a closed part of Γ crosses no edge at all.
    fn lies_within_an_element(&self) -> bool {
        if let Some(center) = self.interface.center() {
            let holds_center = |&index: &usize| self.mesh.element(index).contains(center);
            return !self.signs.contains(&NEGATIVE)
                && self.near_elements().iter().any(holds_center);
        }
        let near = self.near_elements();
        let hides_a_part = |&index: &usize| {
            let element = self.mesh.element(index);
            // In 3-D the cut's own part of Γ may bulge through a face, and no edge shows that.
            self.plain_side(element.nodes()).is_some()
                && (element.dimension() < 3 || !self.borders_cut(&element))
                && !self.is_nearly_linear(&element)
                && !self.has_cap(index)
                && self.dips_inside(&element)
        };
        let (search, mut is_found) =
            (|range: Range<usize>| near[range].iter().any(hides_a_part), false);
        chunks::in_order(near.len(), 1 << 12, search, |found| is_found |= found);
        is_found
    }

    /// Whether the element is a box on which the signs alternate round a face.
    fn is_saddle(&self, index: usize) -> bool {
        let (shape, nodes) = (self.mesh.shape(), self.mesh.nodes_of(index));
        let alternates = |face: u8| {
            let signs: Vec<u8> = members(face).map(|v| self.signs[nodes[v]]).collect();
            signs[0] == signs[3]
                && signs[1] == signs[2]
                && signs[0] | signs[1] == NEGATIVE | POSITIVE
        };
        shape.is_box()
            && if shape.dimension() == 2 {
                alternates(0xF)
            } else {
                (0..6).any(|facet| alternates(shape.facet_mask(facet)))
            }
    }

    fn borders_cut(&self, element: &Element) -> bool {
        self.plain_side(element.nodes()).is_none()
            || element
                .nodes()
                .iter()
                .any(|&node| self.marks.node(self, None, node).is_cut_or_neighbour())
    }

    /// Whether φ's tangent at the middle of the element foretells its values at the nodes. Round a
    /// closed part of Γ it has an extremum, so there it does not.
    fn is_nearly_linear(&self, element: &Element) -> bool {
        let vertices = element.vertices[..element.nodes().len()].iter();
        let middle = vertices.clone().sum::<Vector3<f64>>() / element.nodes().len() as f64;
        let tangent = self.interface.jet(middle);
        let (mut rise, mut miss) = (0.0_f64, 0.0);
        for (vertex, &node) in vertices.zip(element.nodes()) {
            let foretold = tangent.grad().dot(&(vertex - middle));
            rise = rise.max(foretold.abs());
            miss +=
                (tangent.value + foretold - self.phi[node]).abs() / element.nodes().len() as f64;
        }
        tangent.value * self.phi[element.nodes()[0]] > 0.0 && miss < NEARLY_LINEAR * rise
    }

    /// Whether φ takes the other sign inside `element`, by a compass search in each of its simplices.
    fn dips_inside(&self, element: &Element) -> bool {
        let (sign, count) = (self.phi[element.nodes()[0]].signum(), element.dimension() + 1);
        element.simplices().any(|vertices| {
            let corners = vertices.map(|v| element.vertices[v]);
            let signed = |mu: Barycentric| (mu, self.signed_phi(sign, weighted_sum(&mu, &corners)));
            let mut width = 1.0 / count as f64;
            let mut best = signed([0, 1, 2, 3].map(|k| if k < count { width } else { 0.0 }));
            for _ in 0..SEARCH_STEPS {
                let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
                let moves = pairs.filter(|&(from, to)| from != to && best.0[from] > 0.0).map(
                    |(from, to)| {
                        let (mut mu, shift) = (best.0, width.min(best.0[from]));
                        mu[from] -= shift;
                        mu[to] += shift;
                        signed(mu)
                    },
                );
                match moves.filter(|m| m.1 < best.1).min_by(|a, b| a.1.total_cmp(&b.1)) {
                    Some(better) => best = better,
                    None => width /= 2.0,
                }
            }
            best.1 < 0.0
        })
    }
}
