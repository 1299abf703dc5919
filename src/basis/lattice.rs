//! The Lagrange nodes of one degree on a whole mesh.

use std::sync::Arc;

use nalgebra::Vector3;

use super::Lagrange;
use crate::linear::{NodeGrid, Renumbering};
use crate::mesh::{Grid, Mesh};

/// The mesh's own nodes keep their numbers, and the others follow.
#[derive(Clone)]
pub(crate) struct Lattice<'a> {
    mesh: &'a Mesh,
    pub degree: usize,
    pub basis: &'static Lagrange,
    /// For each element in turn, its nodes that are no vertices.
    inner: Arc<Vec<u32>>,
    /// Those nodes.
    positions: Arc<Vec<Vector3<f64>>>,
}

/// A node on a facet is named by the vertices that it lies between, ascending, each with its weight.
type Name = [u64; 4];

/// The named nodes, in a list for each lowest vertex.
struct Register {
    /// For each vertex, the last entry of its list, counted from 1.
    last: Vec<u32>,
    /// A name, its node, and the entry before it.
    entries: Vec<(Name, u32, u32)>,
}

impl Register {
    /// The node with this `name`, which is `new` if there is none yet.
    fn node(&mut self, name: Name, new: impl FnOnce() -> u32) -> u32 {
        let last = &mut self.last[(name[0] >> 8) as usize];
        let mut place = *last;
        while let Some(&(known, node, before)) = self.entries.get((place as usize).wrapping_sub(1))
        {
            if known == name {
                return node;
            }
            place = before;
        }
        let node = new();
        self.entries.push((name, node, *last));
        *last = self.entries.len() as u32;
        node
    }
}

impl<'a> Lattice<'a> {
    pub fn new(mesh: &'a Mesh, degree: usize) -> Self {
        let (shape, basis) = (mesh.shape(), Lagrange::of(mesh.shape(), degree));
        if degree == 1 {
            return Self { mesh, degree, basis, inner: Arc::default(), positions: Arc::default() };
        }
        // Each node that is no vertex: the vertices' hats there, and whether no neighbour shares it.
        let describe = |node: usize| {
            let local = basis.local(node);
            let hats = (0..shape.vertex_count()).map(|vertex| (vertex, shape.hat(vertex, &local)));
            let is_interior = local[..shape.facet_count()].iter().all(|&lambda| lambda > 0.0);
            (hats.filter(|&(_, hat)| hat > 0.0).collect::<Vec<_>>(), is_interior)
        };
        let nodes: Vec<_> = (shape.vertex_count()..basis.len()).map(describe).collect();
        // A grid has about pᵈ nodes for each vertex.
        let usual = (degree.pow(shape.dimension() as u32) - 1) * mesh.node_count();
        let mut inner = Vec::with_capacity(nodes.len() * mesh.element_count());
        let mut positions = Vec::with_capacity(usual);
        let mut register =
            Register { last: vec![0; mesh.node_count()], entries: Vec::with_capacity(usual) };
        for vertices in (0..mesh.element_count()).map(|index| mesh.nodes_of(index)) {
            for (hats, is_interior) in &nodes {
                let mut new = || {
                    let terms = hats.iter().map(|&(vertex, hat)| hat * mesh.node(vertices[vertex]));
                    positions.push(terms.sum());
                    (mesh.node_count() + positions.len() - 1) as u32
                };
                if *is_interior {
                    inner.push(new());
                    continue;
                }
                let mut name = [u64::MAX; 4];
                for (slot, &(vertex, hat)) in name.iter_mut().zip(hats) {
                    *slot = (vertices[vertex] as u64) << 8
                        | (hat * (degree * degree) as f64 + 0.5) as u64;
                }
                name.sort_unstable();
                inner.push(register.node(name, new));
            }
        }
        Self { mesh, degree, basis, inner: Arc::new(inner), positions: Arc::new(positions) }
    }

    /// On the mesh's own `grid`, between the numbers of functions with so many `components` and grid
    /// order. None if those are the same.
    pub fn renumbering(&self, grid: Grid, components: usize) -> Option<Renumbering> {
        let (nodes, spacing) =
            (NodeGrid::new(grid, self.degree, components), grid.h() / self.degree as f64);
        let places = |node: usize| {
            let (position, mut indices) = (self.position(node), [0; 3]);
            for axis in 0..grid.dimension() {
                indices[axis] = ((position[axis] - grid.bounds[0]) / spacing + 0.5) as usize;
            }
            (nodes.place(indices) as u32..).take(components)
        };
        (self.degree > 1).then(|| Renumbering::new((0..self.len()).flat_map(places).collect()))
    }

    pub fn len(&self) -> usize {
        self.mesh.node_count() + self.positions.len()
    }

    /// The nodes of an element with the given `vertices`, in the order of its functions.
    #[inline]
    pub fn nodes_of<'b>(
        &'b self,
        element: usize,
        vertices: &'b [usize],
    ) -> impl Iterator<Item = usize> + 'b {
        let count = self.basis.len() - vertices.len();
        vertices
            .iter()
            .copied()
            .chain(self.inner[element * count..][..count].iter().map(|&node| node as usize))
    }

    /// Visits the nodes of an element in that order.
    #[inline]
    pub fn for_each_node(&self, element: usize, visit: impl FnMut(usize)) {
        let vertices = self.mesh.nodes_of(element);
        self.nodes_of(element, &vertices[..self.mesh.shape().vertex_count()]).for_each(visit);
    }

    #[inline]
    pub fn position(&self, node: usize) -> Vector3<f64> {
        match node.checked_sub(self.mesh.node_count()).filter(|_| self.degree > 1) {
            Some(inner) => self.positions[inner],
            None => self.mesh.node(node),
        }
    }
}
