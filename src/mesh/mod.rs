//! Meshes of segments and triangles. Knows nothing of the interface.

mod element;
mod grid;
mod listed;

use std::fmt;
use std::sync::Arc;

pub(crate) use element::Element;
pub use grid::Diagonal;
pub(crate) use grid::Grid;
use listed::Listed;

use crate::error::{Error, require};
use crate::geometry::{Point, length, sub};

/// For each node, the two nodes of the next coarser mesh that it lies midway between.
pub(crate) type Parents = Vec<[usize; 2]>;

/// A mesh of segments or triangles. Cloning is cheap.
#[derive(Clone)]
pub struct Mesh {
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Interval(usize),
    Square(Grid),
    /// The connections of a grid, with its nodes moved.
    Perturbed(Grid, Arc<Vec<Point>>),
    Listed(Arc<Listed>),
}

impl Mesh {
    /// The unit interval in `cells` equal segments.
    pub fn interval(cells: usize) -> Result<Self, Error> {
        require_cells(cells, 1 << 20)?;
        Ok(Self { kind: Kind::Interval(cells) })
    }

    /// The unit square in `cells` × `cells` squares, each split along one diagonal.
    pub fn square(cells: usize, diagonal: Diagonal) -> Result<Self, Error> {
        require_cells(cells, 1 << 14)?;
        Ok(Self { kind: Kind::Square(Grid { cells, diagonal }) })
    }

    /// [`Mesh::square`] with each node moved at random by at most `amount`·h, the same on every call.
    pub fn perturbed(cells: usize, diagonal: Diagonal, amount: f64) -> Result<Self, Error> {
        require_cells(cells, 1 << 12)?;
        // Two nodes moving towards each other must not close the least altitude, h/√2.
        require((0.0..=0.35).contains(&amount), || {
            format!("perturb must lie between 0 and 0.35, not {amount}")
        })?;
        let grid = Grid { cells, diagonal };
        Ok(Self { kind: Kind::Perturbed(grid, Arc::new(grid.jittered(amount))) })
    }

    /// A connected mesh of the given triangles. Nodes that no triangle uses are dropped.
    pub fn from_triangles(nodes: &[Point], triangles: &[[usize; 3]]) -> Result<Self, Error> {
        Ok(Self { kind: Kind::Listed(Arc::new(Listed::checked(nodes, triangles)?)) })
    }

    /// This mesh with every edge halved.
    pub fn refined(&self) -> Result<Self, Error> {
        match self.kind {
            Kind::Interval(cells) => Self::interval(2 * cells),
            Kind::Square(grid) => Self::square(2 * grid.cells, grid.diagonal),
            _ => Ok(Self { kind: Kind::Listed(Arc::new(Listed::refinement_of(self))) }),
        }
    }

    /// The mesh size: 1/cells, or the longest edge of a mesh of given triangles.
    pub fn h(&self) -> f64 {
        match &self.kind {
            Kind::Interval(cells) => 1.0 / *cells as f64,
            Kind::Square(grid) | Kind::Perturbed(grid, _) => 1.0 / grid.cells as f64,
            Kind::Listed(listed) => listed.h,
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        match &self.kind {
            Kind::Interval(cells) => cells + 1,
            Kind::Square(grid) | Kind::Perturbed(grid, _) => grid.width() * grid.width(),
            Kind::Listed(listed) => listed.nodes.len(),
        }
    }

    /// The lower left and upper right corners of the box around the mesh.
    pub fn bounds(&self) -> [Point; 2] {
        match &self.kind {
            Kind::Interval(_) => [[0.0, 0.0], [1.0, 0.0]],
            Kind::Square(_) | Kind::Perturbed(..) => [[0.0, 0.0], [1.0, 1.0]],
            Kind::Listed(listed) => listed.bounds(),
        }
    }

    /// The node nearest to `point`, and the other ends of its edges.
    pub fn star(&self, point: Point) -> (Point, Vec<Point>) {
        let center = self.nearest_node(point);
        let mut around = Vec::new();
        self.for_each_element(|_, nodes| {
            if nodes.contains(&center) {
                around.extend(nodes.into_iter().filter(|&node| node != center));
            }
        });
        around.sort_unstable();
        around.dedup();
        (self.node(center), around.into_iter().map(|node| self.node(node)).collect())
    }

    pub(crate) fn dimension(&self) -> usize {
        if matches!(self.kind, Kind::Interval(_)) { 1 } else { 2 }
    }

    /// The grid, if this is the uniform mesh of the square.
    pub(crate) fn uniform(&self) -> Option<Grid> {
        if let Kind::Square(grid) = self.kind { Some(grid) } else { None }
    }

    #[inline]
    pub(crate) fn node(&self, index: usize) -> Point {
        match &self.kind {
            Kind::Interval(cells) => [index as f64 / *cells as f64, 0.0],
            Kind::Square(grid) => grid.node(index),
            Kind::Perturbed(_, nodes) => nodes[index],
            Kind::Listed(listed) => listed.nodes[index],
        }
    }

    fn nearest_node(&self, point: Point) -> usize {
        let distances =
            (0..self.node_count()).map(|node| (node, length(sub(self.node(node), point))));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(node, _)| node)
    }

    /// The node whose hat function is left out under Neumann data: the nearest to the lower left.
    pub(crate) fn pinned_node(&self) -> usize {
        if let Kind::Listed(_) = self.kind { self.nearest_node(self.bounds()[0]) } else { 0 }
    }

    /// Visits the index and nodes of every element. A segment repeats its second node.
    #[inline]
    pub(crate) fn for_each_element(&self, mut visit: impl FnMut(usize, [usize; 3])) {
        match &self.kind {
            Kind::Interval(cells) => (0..*cells).for_each(|e| visit(e, [e, e + 1, e + 1])),
            Kind::Square(grid) | Kind::Perturbed(grid, _) => grid.for_each_triangle(visit),
            Kind::Listed(listed) => {
                listed.triangles.iter().enumerate().for_each(|(e, &nodes)| visit(e, nodes));
            }
        }
    }

    #[inline]
    pub(crate) fn element(&self, index: usize, nodes: [usize; 3]) -> Element {
        Element::new(index, nodes, nodes.map(|node| self.node(node)), self.dimension())
    }

    /// The elements whose nodes are `wanted`.
    #[inline]
    pub(crate) fn elements_where(&self, wanted: impl Fn([usize; 3]) -> bool) -> Vec<Element> {
        let mut found = Vec::new();
        self.for_each_element(
            #[inline(always)]
            |index, nodes| {
                if wanted(nodes) {
                    found.push((index, nodes));
                }
            },
        );
        found.into_iter().map(|(index, nodes)| self.element(index, nodes)).collect()
    }

    /// Whether the facet opposite vertex `k` of `element` lies on the boundary.
    pub(crate) fn is_boundary_facet(&self, element: &Element, k: usize) -> bool {
        let [a, b] = [1, 2].map(|shift| element.nodes[(k + shift) % 3]);
        match &self.kind {
            Kind::Interval(cells) => element.nodes[1 - k].is_multiple_of(*cells),
            Kind::Square(grid) | Kind::Perturbed(grid, _) => grid.is_boundary_edge(a, b),
            Kind::Listed(listed) => listed.boundary.binary_search(&[a.min(b), a.max(b)]).is_ok(),
        }
    }

    /// For each node, whether it lies on the boundary.
    pub(crate) fn boundary_nodes(&self) -> Vec<bool> {
        let mut on_boundary = vec![false; self.node_count()];
        let mark = |node: usize| on_boundary[node] = true;
        match &self.kind {
            Kind::Interval(cells) => [0, *cells].into_iter().for_each(mark),
            Kind::Square(grid) | Kind::Perturbed(grid, _) => grid.boundary_nodes().for_each(mark),
            Kind::Listed(listed) => listed.boundary.iter().flatten().copied().for_each(mark),
        }
        on_boundary
    }

    /// The mesh of size 2h in the same family, if there is one.
    pub(crate) fn coarser(&self) -> Option<Self> {
        let kind = match &self.kind {
            Kind::Interval(cells) => cells.is_multiple_of(2).then(|| Kind::Interval(cells / 2))?,
            Kind::Square(grid) => Kind::Square(grid.coarser()?),
            Kind::Perturbed(grid, nodes) => {
                Kind::Perturbed(grid.coarser()?, Arc::new(grid.injected(nodes)))
            }
            Kind::Listed(listed) => return listed.coarser.as_ref().map(|(mesh, _)| mesh.clone()),
        };
        Some(Self { kind })
    }

    /// How the nodes lie between those of [`Mesh::coarser`], which must exist.
    pub(crate) fn parents(&self) -> Parents {
        match &self.kind {
            Kind::Interval(cells) => (0..=*cells).map(|i| [i / 2, i.div_ceil(2)]).collect(),
            Kind::Square(grid) | Kind::Perturbed(grid, _) => grid.parents(),
            Kind::Listed(listed) => listed.coarser.iter().flat_map(|(_, p)| p).copied().collect(),
        }
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Mesh").field("nodes", &self.node_count()).field("h", &self.h()).finish()
    }
}

fn require_cells(cells: usize, most: usize) -> Result<(), Error> {
    require((1..=most).contains(&cells), || {
        format!("cells must be a whole number from 1 to {most}, not {cells}")
    })
}
