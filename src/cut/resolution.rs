//! What the signs at the nodes miss of Γ.

use super::Cut;
use crate::geometry::{Point, combine, dot, length, roots, step, sub};
use crate::mesh::Element;

/// How well the mesh sees Γ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Resolution {
    /// Γ changes sign; it crosses `caps` edges twice, and those caps are left out.
    Resolved { caps: usize },
    /// Γ, or a closed part of it, lies in the domain but changes no sign.
    UnderResolved,
    /// Γ does not enter the domain.
    Missed,
}

impl Cut<'_> {
    pub fn resolution(&self) -> Resolution {
        let holds_a_node = self.phi.iter().any(|&v| v < 0.0);
        let changes_sign = holds_a_node && self.phi.iter().any(|&v| v > 0.0);
        let near = if self.interface.is_flat() { Vec::new() } else { self.near_elements() };
        let mut caps: Vec<[usize; 2]> = near.iter().flat_map(edges_of).collect();
        caps.sort_unstable();
        caps.dedup();
        caps.retain(|&edge| self.is_crossed_twice(edge));
        let mut hidden = false;
        for element in &near {
            let has_cap = || edges_of(element).iter().any(|edge| caps.binary_search(edge).is_ok());
            hidden |= match self.interface.center() {
                Some(center) => !holds_a_node && contains(element, center),
                None if has_cap() => !self.borders_polygon(element) && self.is_isolated(element),
                None => self.plain_side(element.nodes).is_some() && self.dips_inside(element),
            };
        }
        let enters = || !caps.is_empty() || !self.encloses_nothing(&near);
        if hidden || !changes_sign && enters() {
            Resolution::UnderResolved
        } else if changes_sign {
            Resolution::Resolved { caps: caps.len() }
        } else {
            Resolution::Missed
        }
    }

    /// The elements that Γ could enter, judged by the distances of their nodes.
    fn near_elements(&self) -> Vec<Element> {
        // Every point of an element is within its diameter, below 2.2 h, of each node.
        let (h, phi) = (self.mesh.h(), &self.phi);
        if self.interface.is_distance() {
            let is_near = |node: usize| phi[node].abs() <= 2.2 * h;
            return self.mesh.elements_where(|[a, b, c]| is_near(a) & is_near(b) & is_near(c));
        }
        // The first-order distance of a level set gets a margin, and one near node is enough.
        let reach = |node: usize| 4.0 * h * self.interface.steepness(self.mesh.node(node));
        let near: Vec<bool> = (0..phi.len()).map(|node| phi[node].abs() <= reach(node)).collect();
        self.mesh.elements_where(|[a, b, c]| near[a] | near[b] | near[c])
    }

    fn is_crossed_twice(&self, [a, b]: [usize; 2]) -> bool {
        let (phi_a, phi_b) = (self.phi[a], self.phi[b]);
        if phi_a * phi_b < 0.0 || phi_a + phi_b == 0.0 {
            return false;
        }
        let sign = (phi_a + phi_b).signum();
        let (start, edge) = (self.mesh.node(a), sub(self.mesh.node(b), self.mesh.node(a)));
        if self.interface.is_distance() {
            // φ is convex and changes no faster than position; halfway it bounds both halves.
            let middle = self.interface.phi(step(start, 0.5, edge));
            let floor = (2.0 * middle - phi_a.max(phi_b)).max((phi_a + phi_b - length(edge)) / 2.0);
            if sign < 0.0 || floor.min(middle) > 0.0 {
                return false;
            }
        }
        let signed =
            |t: f64| sign * self.interface.phi_at_node(step(start, t, edge), self.mesh.h());
        roots::least(signed) < 0.0
    }

    fn borders_polygon(&self, element: &Element) -> bool {
        self.plain_side(element.nodes).is_none()
            || element.nodes.iter().any(|&node| self.node(node).is_cut_or_neighbour())
    }

    /// Whether the polygon is too far away for a cap on `element` to belong to it.
    fn is_isolated(&self, element: &Element) -> bool {
        !self.node(element.nodes[0]).is_within(4.0 * self.mesh.h())
    }

    /// Whether no element with all its nodes on Γ lies on another side than the rest of the mesh.
    fn encloses_nothing(&self, near: &[Element]) -> bool {
        near.iter().all(|element| element.nodes.iter().any(|&node| self.phi[node] != 0.0))
    }

    /// Whether φ takes the other sign inside `element`, by a compass search from its centroid.
    fn dips_inside(&self, element: &Element) -> bool {
        let sign = self.phi[element.nodes[0]].signum();
        let signed = |hats: [f64; 3]| {
            sign * self.interface.phi_at_node(combine(hats, element.vertices), self.mesh.h())
        };
        let mut best = ([1.0 / 3.0; 3], signed([1.0 / 3.0; 3]));
        let mut width: f64 = 1.0 / 3.0;
        for _ in 0..40 {
            let moves = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2)].map(|(from, to)| {
                let mut hats = best.0;
                let shift = width.min(hats[from]);
                hats[from] -= shift;
                hats[to] += shift;
                (hats, signed(hats))
            });
            match moves.into_iter().filter(|m| m.1 < best.1).min_by(|a, b| a.1.total_cmp(&b.1)) {
                // A minimum at a node is that node's own sign.
                Some((hats, _)) if hats.iter().any(|&hat| hat > 1.0 - 1e-12) => return false,
                Some(better) => best = better,
                None => width /= 2.0,
            }
        }
        best.1 < 0.0
    }
}

fn edges_of(element: &Element) -> [[usize; 2]; 3] {
    let [a, b, c] = element.nodes;
    [(a, b), (b, c), (c, a)].map(|(a, b)| [a.min(b), a.max(b)])
}

fn contains(element: &Element, point: Point) -> bool {
    (0..3).all(|k| 1.0 + dot(element.hat_gradients[k], sub(point, element.vertices[k])) >= 0.0)
}
