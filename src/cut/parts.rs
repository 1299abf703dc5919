//! The connected parts of a side.

use std::collections::BTreeSet;

use super::Cut;
use crate::geometry::Side;
use crate::mesh::DisjointSets;

impl Cut<'_> {
    /// Whether each connected part of `side` holds a whole element, as theorems assume.
    ///
    /// Within a simplex the cut leaves each side convex, so parts are joined through the nodes that
    /// have the side's strict sign. Only the cut elements need joining: a part of them that meets an
    /// element that is not cut holds that element.
    pub fn has_whole_elements(&self, side: Side) -> bool {
        let (mesh, shape) = (self.mesh, self.mesh.shape());
        let is_inside = |&node: &usize| side.sign() * self.phi[node] > 0.0;
        let mut parts = DisjointSets::new(mesh.node_count());
        let mut cut_nodes = Vec::new();
        for &index in &self.split {
            let nodes = &mesh.nodes_of(index)[..shape.vertex_count()];
            cut_nodes.extend(nodes.iter().copied().filter(is_inside));
            if !shape.is_box() {
                parts.join(nodes.iter().copied().filter(is_inside));
                continue;
            }
            for simplex in mesh.element(index).simplices() {
                let corners = simplex[..=shape.dimension()].iter().map(|&vertex| nodes[vertex]);
                parts.join(corners.filter(is_inside));
            }
        }
        let mut lacking: BTreeSet<usize> =
            cut_nodes.into_iter().map(|node| parts.root(node)).collect();
        // A whole element is usually next to the first cut one, so the search starts there.
        let first = self.split.first().copied().unwrap_or(0);
        for index in (first..mesh.element_count()).chain(0..first) {
            let nodes = &mesh.nodes_of(index)[..shape.vertex_count()];
            if lacking.is_empty() {
                break;
            } else if !self.is_cut(nodes) {
                for node in nodes.iter().copied().filter(is_inside) {
                    lacking.remove(&parts.root(node));
                }
            }
        }
        lacking.is_empty()
    }
}
