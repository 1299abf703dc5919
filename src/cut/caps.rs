//! Caps: where Γ crosses an edge twice, so that the signs at its ends do not show it.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::Vector3;

use super::Cut;
use crate::chunks;
use crate::geometry::{distance_to_simplex, roots};

/// Every point of an element lies within this many h of a node.
const ELEMENT_REACH: f64 = 1.2;
/// The same for a level set, with a margin, since φ/|∇φ| is its distance only to first order.
const LEVEL_SET_REACH: f64 = 4.0;
/// Where Γ has a radius of at least h, it stays within this many h of the cut.
const LENS_DEPTH: f64 = 0.5;
/// φ keeps its sign on an edge if its ends are this many times further from 0 than it is from linear.
const BEND_MARGIN: f64 = 4.0;
/// No edge is longer than this many h, so a distance that sums to more at its ends keeps its sign.
const LONGEST_EDGE: f64 = 3.0;

/// An edge that Γ crosses twice.
pub(super) struct Cap {
    /// Its nodes, the smaller first.
    pub edge: [usize; 2],
    /// For a level set: the distance from its deepest point to the cut, in units of h, if that is
    /// more than a lens over some facet would reach.
    pub stray: Option<f64>,
}

impl Cut<'_> {
    /// The elements that a curved Γ could enter, judged by the distances of their nodes.
    pub(super) fn near_elements(&self) -> &[usize] {
        self.near.get_or_init(|| {
            if self.interface.is_flat() {
                return Vec::new();
            }
            let h = self.mesh.h();
            let reach = |node: usize| match self.interface.is_distance() {
                true => ELEMENT_REACH * h,
                false => LEVEL_SET_REACH * h * self.interface.steepness(self.mesh.node(node)),
            };
            let mark = |nodes: Range<usize>| {
                nodes.map(|node| u8::from(self.phi[node].abs() <= reach(node))).collect::<Vec<_>>()
            };
            let mut marks = Vec::with_capacity(self.phi.len());
            chunks::in_order(self.phi.len(), 1 << 15, mark, |part| marks.extend(part));
            self.mesh.elements_where(&marks, |mark| mark != 0)
        })
    }

    /// All caps, ordered by their edges.
    pub(super) fn caps(&self) -> &[Cap] {
        self.caps.get_or_init(|| {
            let suspects = self.suspect_edges();
            let confirm = |range: Range<usize>| {
                let deepest = |&edge| Some((edge, self.deepest_point(edge)?));
                suspects[range].iter().filter_map(deepest).collect::<Vec<_>>()
            };
            let mut found = Vec::new();
            chunks::in_order(suspects.len(), 1 << 10, confirm, |part| found.extend(part));
            let facets = match self.interface.is_distance() || found.is_empty() {
                true => None,
                false => Some(self.facets_by_node()),
            };
            let cap = |(edge, deepest)| {
                let stray = facets.as_ref().and_then(|facets| self.stray(edge, deepest, facets));
                Cap { edge, stray }
            };
            found.into_iter().map(cap).collect()
        })
    }

    /// Whether Γ crosses an edge of one of the element's simplices twice.
    pub(super) fn has_cap(&self, element: usize) -> bool {
        let (caps, mut found) = (self.caps(), false);
        self.for_each_edge(element, |edge| {
            found |= caps.binary_search_by_key(&edge, |cap| cap.edge).is_ok();
        });
        found
    }

    /// The elements that may have a cap.
    ///
    /// A closed convex Γ of least radius R lies at the distance R from a convex set. Along an edge of
    /// length L, the squared distance from that set dips by at most L²/4. So one end of a cap lies
    /// outside Γ by at most L²/8R.
    fn suspect_elements(&self) -> Cow<'_, [usize]> {
        let h = self.mesh.h();
        let reach = |radius: f64| (LONGEST_EDGE * h).powi(2) / (8.0 * radius) + self.tolerance;
        match self.interface.least_radius().map(reach) {
            Some(reach) if reach < ELEMENT_REACH * h => {
                let mark = |phi: &f64| u8::from((0.0..=reach).contains(phi));
                let marks: Vec<u8> = self.phi.iter().map(mark).collect();
                self.mesh.elements_where(&marks, |mark| mark != 0).into()
            }
            _ => self.near_elements().into(),
        }
    }

    fn suspect_edges(&self) -> Vec<[usize; 2]> {
        let near = self.suspect_elements();
        let find = |range: Range<usize>| {
            let mut found = Vec::new();
            for &index in &near[range] {
                self.for_each_edge(index, |edge| {
                    found.extend(self.may_be_crossed_twice(edge).then_some(edge));
                });
            }
            found
        };
        let mut suspects = Vec::new();
        chunks::in_order(near.len(), 1 << 12, find, |found| suspects.extend(found));
        suspects.sort_unstable();
        suspects.dedup();
        suspects
    }

    /// Visits the edges of the element's simplices, each with its smaller node first.
    #[inline]
    fn for_each_edge(&self, index: usize, mut visit: impl FnMut([usize; 2])) {
        let (nodes, count) = (self.mesh.nodes_of(index), self.mesh.dimension() + 1);
        let mut of_simplex = |vertices: [usize; 4]| {
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let [a, b] = [nodes[vertices[a]], nodes[vertices[b]]];
                visit([a.min(b), a.max(b)]);
            }
        };
        if self.mesh.shape().is_box() {
            self.mesh.element(index).simplices().for_each(of_simplex)
        } else {
            of_simplex([0, 1, 2, 3])
        }
    }

    #[inline]
    fn may_be_crossed_twice(&self, edge: [usize; 2]) -> bool {
        let [phi_a, phi_b] = edge.map(|node| self.phi[node]);
        if phi_a * phi_b < 0.0 || phi_a + phi_b == 0.0 {
            return false;
        } else if !self.interface.is_distance() {
            return true;
        } else if !(0.0..LONGEST_EDGE * self.mesh.h()).contains(&(phi_a + phi_b)) {
            return false;
        }
        // φ is convex and changes no faster than position; halfway it bounds both halves.
        let [a, b] = edge.map(|node| self.mesh.node(node));
        phi_a + phi_b <= (b - a).norm() && {
            let middle = self.interface.phi_at((a + 0.5 * (b - a)).into());
            middle.min(2.0 * middle - phi_a.max(phi_b)) <= 0.0
        }
    }

    /// The point of the edge that lies furthest on the other side than its ends, if any does.
    fn deepest_point(&self, edge: [usize; 2]) -> Option<Vector3<f64>> {
        let sign = (self.phi[edge[0]] + self.phi[edge[1]]).signum();
        let [a, b] = edge.map(|node| self.mesh.node(node));
        let at = |t: f64| a + t * (b - a);
        // Most edges lie further from Γ than φ bends along them. A kink dips by twice that bend.
        let [start, end] = edge.map(|node| sign * self.phi[node]);
        let is_clear = |t: f64| {
            let bend = start + t * (end - start) - sign * self.interface.phi_at(at(t).into());
            BEND_MARGIN * bend.abs() < start.min(end)
        };
        if [0.5, 0.25, 0.75].into_iter().all(is_clear) {
            return None;
        }
        let (t, least) = roots::least(|t| self.signed_phi(sign, at(t)));
        (least < 0.0).then(|| at(t))
    }

    /// `sign`·φ, which is negative only beyond the tolerance.
    pub(super) fn signed_phi(&self, sign: f64, point: Vector3<f64>) -> f64 {
        let signed = sign * self.interface.phi_at(point.into());
        if signed < 0.0 { sign * self.interface.snapped_phi(point, self.tolerance) } else { signed }
    }

    /// Pairs of a node and the number of a facet in one of its elements, ascending.
    fn facets_by_node(&self) -> Vec<[usize; 2]> {
        let count = self.mesh.shape().vertex_count();
        let mut pairs = Vec::new();
        for (number, &(element, _)) in self.facets().iter().enumerate() {
            pairs.extend(self.mesh.nodes_of(element)[..count].iter().map(|&node| [node, number]));
        }
        pairs.sort_unstable();
        pairs
    }

    fn stray(
        &self,
        edge: [usize; 2],
        deepest: Vector3<f64>,
        facets_by_node: &[[usize; 2]],
    ) -> Option<f64> {
        let (facets, corners) = (self.facets(), self.mesh.dimension());
        let distance = |number: usize| {
            distance_to_simplex(deepest, &facets[number].1[..corners]) / self.mesh.h()
        };
        let is_in_a_lens = edge.into_iter().any(|node| {
            let first = facets_by_node.partition_point(|pair| pair[0] < node);
            let mut around = facets_by_node[first..].iter().take_while(|pair| pair[0] == node);
            around.any(|pair| distance(pair[1]) <= LENS_DEPTH)
        });
        let least = || (0..facets.len()).map(distance).fold(f64::INFINITY, f64::min);
        (!is_in_a_lens).then(least).filter(|&distance| distance > LENS_DEPTH)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cut::Cutting;
    use crate::geometry::Interface;
    use crate::mesh::{Diagonal, Mesh, Shape};

    #[test]
    fn no_cap_of_a_round_interface_escapes_the_narrow_search() {
        let (mut random, mut count) = (fastrand::Rng::with_seed(1), 0);
        for shape in [Shape::Triangle, Shape::Quadrilateral, Shape::Tetrahedron].repeat(10) {
            let mesh = Mesh::grid(shape, 8, Diagonal::Falling).unwrap();
            let ([x, y, z], radius) = ([(); 3].map(|()| random.f64()), 0.12 + 0.3 * random.f64());
            let interface = match shape.dimension() {
                2 => Interface::circle([x, y], radius).unwrap(),
                _ => Interface::sphere([x, y, z], radius).unwrap(),
            };
            let cut = Cut::new(&mesh, &interface, Cutting::Interpolated, 1).unwrap();
            let mut plain = Vec::new();
            for index in 0..mesh.element_count() {
                cut.for_each_edge(index, |edge| {
                    let is_cap =
                        cut.may_be_crossed_twice(edge) && cut.deepest_point(edge).is_some();
                    plain.extend(is_cap.then_some(edge));
                });
            }
            plain.sort_unstable();
            plain.dedup();
            assert!(cut.caps().iter().map(|cap| cap.edge).eq(plain.iter().copied()));
            count += plain.len();
        }
        assert!(count > 10);
    }
}
