//! What a discrete problem tells the solvers.

use crate::constraint::Frame;
use crate::discrete::Discrete;
use crate::linear::{Csr, NodeGrid, from_rows};
use crate::mesh::Mesh;
use crate::solve::Discretisation;
use crate::space::Cell;

/// Where Γ passes a node within this many h, it may cut off a sliver.
const SLIVER: f64 = 1e-3;

impl Discrete<'_> {
    /// Adds the functions of the system that hold one of the space's own.
    fn add_holders(&self, function: usize, holders: &mut Vec<usize>) {
        match &self.constraint.basis {
            Some(basis) => holders.extend(basis.holders(function)),
            None => holders.push(function),
        }
    }
}

impl Discretisation for Discrete<'_> {
    fn h(&self) -> f64 {
        self.space.cut.mesh.h()
    }

    fn dimension(&self) -> usize {
        self.space.cut.mesh.dimension()
    }

    fn components(&self) -> usize {
        self.space.components
    }

    fn mesh_of_hats(&self) -> Option<&Mesh> {
        self.space.has_scalar_hats().then_some(self.space.cut.mesh)
    }

    fn grid_of_vertices(&self) -> Option<NodeGrid> {
        let grid = self.space.cut.mesh.regular().filter(|grid| grid.dimension() > 1)?;
        Some(NodeGrid::new(grid, 1, self.space.components))
    }

    fn is_linear(&self) -> bool {
        self.space.method.degree == 1
    }

    fn linear_functions(&self) -> Option<Csr> {
        let (space, mesh, components) = (&self.space, self.space.cut.mesh, self.space.components);
        if self.is_linear() {
            return None;
        }
        let (shape, mut homes) = (mesh.shape(), vec![(0, 0); space.standard.len()]);
        for index in 0..mesh.element_count() {
            let vertices = &mesh.nodes_of(index)[..shape.vertex_count()];
            space
                .standard
                .nodes_of(index, vertices)
                .zip(0..)
                .for_each(|(node, place)| homes[node] = (index as u32, place));
        }
        let locals: Vec<_> = (0..space.standard.basis.len())
            .map(|place| space.standard.basis.local(place))
            .collect();
        let mut hats = Vec::new();
        Some(from_rows(
            [space.standard_functions(), components * mesh.node_count()],
            |function, entries| {
                let (element, place): (u32, u32) = homes[function / components];
                let vertices = mesh.nodes_of(element as usize);
                let all = (0..shape.vertex_count())
                    .map(|v| (vertices[v], shape.hat(v, &locals[place as usize])));
                hats.clear();
                hats.extend(all.filter(|&(_, hat)| hat != 0.0));
                hats.sort_unstable_by_key(|&(vertex, _)| vertex);
                hats.iter().for_each(|&(vertex, hat)| {
                    entries.push(components * vertex + function % components, hat)
                });
            },
        ))
    }

    fn cut_functions(&self) -> Vec<usize> {
        let (space, mut functions) = (&self.space, Vec::new());
        for &index in space.cut.cut_elements() {
            space.standard.for_each_node(index, |node| {
                space
                    .functions_of(node)
                    .for_each(|function| self.add_holders(function, &mut functions));
            });
        }
        functions
    }

    fn cut_blocks(&self) -> Vec<Vec<usize>> {
        let mut cell = Cell::new(&self.space);
        let block = |&index: &usize| {
            let mut block = Vec::new();
            cell.enter(index);
            cell.functions().for_each(|function| self.add_holders(function, &mut block));
            block.sort_unstable();
            block.dedup();
            block
        };
        self.space.cut.cut_elements().iter().map(block).collect()
    }

    /// Tip functions, and several functions a node, come close to dependent without any sliver.
    fn has_sliver(&self) -> bool {
        let (cut, enrichments) = (self.space.cut, &self.space.method.enrichments);
        cut.interface.tip().is_some()
            || enrichments
                .iter()
                .any(|enrichment| enrichment.functions_per_node(cut.mesh.dimension()) > 1)
            || cut.mesh_distance().is_some_and(|distance| distance < SLIVER)
    }

    fn motions(&self) -> Vec<Vec<f64>> {
        Frame::of_box(self.space.cut.mesh.bounding_box()).motions(&self.space, |_| true)
    }

    fn pins(&self) -> Vec<(usize, f64)> {
        let scale = |pin: usize| self.space.method.hooks().scale(self.system().diagonal(pin).abs());
        self.constraint.pins.iter().map(|&pin| (pin, scale(pin))).collect()
    }
}
