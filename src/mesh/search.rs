//! Finding nodes and elements.

use nalgebra::Vector3;

use super::{Kind, Mesh, members};
use crate::chunks;
use crate::geometry::Vector;

impl Mesh {
    /// The node nearest to `point`, and the other ends of its edges.
    pub fn edges_at(&self, point: Vector) -> (Vector, Vec<Vector>) {
        let (center, edges, mut around) =
            (self.nearest_node(point.into()), self.shape().edges(), Vec::new());
        for nodes in self.elements_of(center).into_iter().map(|index| self.nodes_of(index)) {
            let ends = edges
                .iter()
                .map(|edge| edge.map(|v| nodes[v]))
                .filter(|ends| ends.contains(&center));
            around.extend(ends.map(|[a, b]| a + b - center));
        }
        around.sort_unstable();
        around.dedup();
        (self.node(center).into(), around.into_iter().map(|node| self.node(node).into()).collect())
    }

    /// The vertices of the elements round the node nearest to `point`.
    pub fn elements_at(&self, point: Vector) -> Vec<Vec<Vector>> {
        let vertices = |index: usize| self.element(index).listed_vertices();
        self.elements_of(self.nearest_node(point.into())).into_iter().map(vertices).collect()
    }

    /// The facets on the boundary: the vertices of each, and its inward unit normal.
    pub fn boundary(&self) -> Vec<(Vec<Vector>, Vector)> {
        let mut facets = Vec::new();
        for element in self.boundary_elements().into_iter().map(|index| self.element(index)) {
            for facet in members(self.boundary_facets(element.index)) {
                // The local coordinate that vanishes on the facet grows inwards.
                let mut inward = element.gradients[facet];
                if element.is_warped {
                    let mut middle = [0.5; 6];
                    (middle[facet], middle[facet ^ 1]) = (0.0, 1.0);
                    inward = element.warp(&middle).0[facet / 2] * inward[facet / 2];
                }
                let vertices = members(element.shape.facet_mask(facet));
                facets.push((
                    vertices.map(|v| element.vertices[v].into()).collect(),
                    inward.normalize().into(),
                ));
            }
        }
        facets
    }

    fn elements_of(&self, node: usize) -> Vec<usize> {
        let mut marks = vec![0; self.node_count()];
        marks[node] = 1;
        self.elements_where(&marks, |mark| mark != 0)
    }

    pub(crate) fn nearest_node(&self, point: Vector3<f64>) -> usize {
        let distances = (0..self.node_count()).map(|node| (node, (self.node(node) - point).norm()));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(node, _)| node)
    }

    /// The node nearest to a corner of the bounding box; bit c of `corner` picks the high end of axis c.
    pub(crate) fn corner_node(&self, corner: usize) -> usize {
        match &self.kind {
            Kind::Grid(grid, _) => grid.offsets()[corner] * grid.cells,
            Kind::Listed(listed) => {
                self.nearest_node(Vector3::from_fn(|c, _| listed.bounds[corner >> c & 1][c]))
            }
        }
    }

    /// The elements, ascending, for which the union of their nodes' `marks` is `wanted`. If a union is
    /// wanted, so must be any larger one.
    pub(crate) fn elements_where(
        &self,
        marks: &[u8],
        wanted: impl Fn(u8) -> bool + Sync,
    ) -> Vec<usize> {
        let mut found = Vec::new();
        let Kind::Grid(grid, _) = self.kind else {
            let count = self.shape().vertex_count();
            let is_wanted = |&index: &usize| {
                wanted(self.nodes_of(index)[..count].iter().fold(0, |all, &node| all | marks[node]))
            };
            let search =
                |range: std::ops::Range<usize>| range.filter(is_wanted).collect::<Vec<_>>();
            chunks::in_order(self.element_count(), 1 << 16, search, |part| found.extend(part));
            return found;
        };
        let (pattern, offsets) = (grid.pattern(), grid.offsets());
        let search = |cubes| {
            let (mut part, mut unions) = (Vec::new(), Vec::new());
            grid.for_each_run(cubes, |cube, first, count| {
                unions.clear();
                unions.resize(count, 0);
                for offset in &offsets[..1 << grid.dimension()] {
                    unions
                        .iter_mut()
                        .zip(&marks[first + offset..])
                        .for_each(|(union, mark)| *union |= mark);
                }
                for i in (0..count).filter(|&i| wanted(unions[i])) {
                    let union = |vertices: &[usize]| {
                        vertices.iter().fold(0, |all, &v| all | marks[first + i + offsets[v]])
                    };
                    let kinds = (0..pattern.len()).filter(|&kind| wanted(union(pattern[kind])));
                    part.extend(kinds.map(|kind| (cube + i) * pattern.len() + kind));
                }
            });
            part
        };
        chunks::in_order(grid.element_count() / pattern.len(), 1 << 17, search, |part| {
            found.extend(part)
        });
        found
    }

    /// The elements that have a facet on the boundary, ascending.
    pub(crate) fn boundary_elements(&self) -> Vec<usize> {
        let mut candidates = match &self.kind {
            Kind::Grid(grid, _) => self.elements_where(&grid.boundary_marks(), |mark| mark != 0),
            Kind::Listed(_) => (0..self.element_count()).collect(),
        };
        candidates.retain(|&index| self.boundary_facets(index) != 0);
        candidates
    }
}
