//! Meshes of one shape of element, in 1, 2 or 3 dimensions. Knows nothing of the interface.

mod disjoint_sets;
mod element;
mod grid;
mod listed;
mod search;
mod shape;

use std::fmt;
use std::sync::Arc;

use nalgebra::Vector3;

pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use element::Element;
pub use grid::Diagonal;
pub(crate) use grid::Grid;
use listed::Listed;
pub use shape::Shape;
pub(crate) use shape::{Local, members};

use crate::error::{Error, require};
use crate::geometry::Vector;

/// For each node, the two nodes of the next coarser mesh that it lies midway between.
pub(crate) type Parents = Vec<[usize; 2]>;

/// The sides of a grid for which the powers of h in the terms stay far from overflow.
const LENGTHS: std::ops::RangeInclusive<f64> = 1e-9..=1e9;
/// Further from the origin than so many sides, rounding in the coordinates would swamp the slivers.
const FURTHEST: f64 = 1e6;

/// A mesh of simplices or of boxes. Cloning is cheap.
#[derive(Clone)]
pub struct Mesh {
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    /// A grid, with its nodes if they are moved.
    Grid(Grid, Option<Arc<Vec<Vector3<f64>>>>),
    Listed(Arc<Listed>),
}

impl Mesh {
    /// The unit interval, square or cube with `cells` along a side. Each square of triangles is split
    /// along `diagonal`, and each cube of tetrahedra into the six round its main diagonal.
    pub fn grid(shape: Shape, cells: usize, diagonal: Diagonal) -> Result<Self, Error> {
        require_cells(cells, [1 << 20, 1 << 14, 1 << 9][shape.dimension() - 1])?;
        let diagonal = if shape.dimension() == 3 { Diagonal::Rising } else { diagonal };
        Ok(Self { kind: Kind::Grid(Grid { cells, diagonal, shape, bounds: [0.0, 1.0] }, None) })
    }

    /// This grid, stretched to reach from `low` to `high` on every axis.
    pub fn with_bounds(&self, low: f64, high: f64) -> Result<Self, Error> {
        let Kind::Grid(grid, None) = self.kind else {
            return Err(Error::Invalid("only the uniform mesh takes bounds".into()));
        };
        require(low < high, || format!("`bounds` must ascend, not be [{low}, {high}]"))?;
        let (length, reach) = (high - low, low.abs().max(high.abs()));
        require(LENGTHS.contains(&length) && reach <= FURTHEST * length, || {
            format!(
                "`bounds` must be 1e-9 to 1e9 apart, and within 1e6 times that of 0, \
                 not [{low:e}, {high:e}]"
            )
        })?;
        Ok(Self { kind: Kind::Grid(Grid { bounds: [low, high], ..grid }, None) })
    }

    /// This grid with each node moved at random by at most `amount`·h, the same on every call.
    pub fn jittered(&self, amount: f64) -> Result<Self, Error> {
        let (Kind::Grid(grid, None), 2..) = (&self.kind, self.dimension()) else {
            return Err(Error::Invalid(
                "only the uniform mesh of the square or cube can be perturbed".into(),
            ));
        };
        // Two nodes moving towards each other must not close the least width, h/√2 or h/√3.
        let (most_cells, most) =
            if self.dimension() == 2 { (1 << 12, 0.35) } else { (1 << 8, 0.25) };
        require_cells(grid.cells, most_cells)?;
        require((0.0..=most).contains(&amount), || {
            format!("perturb must lie between 0 and {most}, not {amount}")
        })?;
        Ok(Self { kind: Kind::Grid(*grid, Some(Arc::new(grid.jittered(amount)))) })
    }

    /// A connected mesh. `cells` holds the vertices of each cell in turn, in Gmsh's order. Nodes that
    /// no cell uses are dropped.
    pub fn from_cells(shape: Shape, nodes: &[Vector], cells: &[usize]) -> Result<Self, Error> {
        Ok(Self { kind: Kind::Listed(Arc::new(Listed::checked(shape, nodes, cells)?)) })
    }

    /// Its nodes and cells as [`Mesh::from_cells`] takes them, each cell with a positive volume.
    pub fn to_cells(&self) -> (Vec<Vector>, Vec<usize>) {
        let (shape, mut cells) = (self.shape(), Vec::new());
        for element in (0..self.element_count()).map(|index| self.element(index)) {
            let is_mirrored = element.is_mirrored();
            cells.extend((0..shape.vertex_count()).map(|v| {
                let v = if shape.is_box() { v ^ (v >> 1 & 1) } else { v };
                // Swapping vertices 0 and 1, and on a box the ends of all parallel edges, mirrors it.
                let is_swapped = is_mirrored && (shape.is_box() || v < 2);
                element.nodes()[v ^ usize::from(is_swapped)]
            }));
        }
        ((0..self.node_count()).map(|node| self.node(node).into()).collect(), cells)
    }

    /// This mesh with every edge halved.
    pub fn refined(&self) -> Result<Self, Error> {
        if let Kind::Grid(grid, None) = self.kind {
            let [low, high] = grid.bounds;
            return Self::grid(grid.shape, 2 * grid.cells, grid.diagonal)?.with_bounds(low, high);
        }
        require(self.element_count() << self.dimension() < 1 << 30, || {
            "the refined mesh would have over 2^30 elements".into()
        })?;
        Ok(Self { kind: Kind::Listed(Arc::new(Listed::refinement_of(self))) })
    }

    /// The mesh size: the length of a grid over its cells, or the longest edge of a mesh of given cells.
    pub fn h(&self) -> f64 {
        match &self.kind {
            Kind::Grid(grid, _) => grid.h(),
            Kind::Listed(listed) => listed.h,
        }
    }

    /// The shape of its elements.
    #[inline]
    pub fn shape(&self) -> Shape {
        match &self.kind {
            Kind::Grid(grid, _) => grid.shape,
            Kind::Listed(listed) => listed.shape,
        }
    }

    /// 1, 2 or 3.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.shape().dimension()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        match &self.kind {
            Kind::Grid(grid, _) => grid.node_count(),
            Kind::Listed(listed) => listed.nodes.len(),
        }
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        match &self.kind {
            Kind::Grid(grid, _) => grid.element_count(),
            Kind::Listed(listed) => listed.boundary.len(),
        }
    }

    /// The lowest and the highest corner of the box around the mesh.
    pub fn bounding_box(&self) -> [Vector; 2] {
        match &self.kind {
            Kind::Grid(grid, _) => grid
                .bounds
                .map(|end| [0, 1, 2].map(|c| if c < grid.dimension() { end } else { 0.0 })),
            Kind::Listed(listed) => listed.bounds,
        }
    }

    /// The longest side of that box: the unit of every length inside the code.
    pub(crate) fn extent(&self) -> f64 {
        let [low, high] = self.bounding_box();
        (0..3).map(|c| high[c] - low[c]).fold(0.0, f64::max)
    }

    /// The rounding in a coordinate.
    pub(crate) fn rounding(&self) -> f64 {
        f64::EPSILON
            * self.bounding_box().as_flattened().iter().fold(0.0, |most, c| c.abs().max(most))
    }

    /// The grid, if this is the uniform mesh of triangles or tetrahedra.
    pub(crate) fn uniform(&self) -> Option<Grid> {
        self.regular().filter(|grid| matches!(grid.shape, Shape::Triangle | Shape::Tetrahedron))
    }

    /// The grid, if all its cubes are alike.
    pub(crate) fn regular(&self) -> Option<Grid> {
        if let Kind::Grid(grid, None) = self.kind { Some(grid) } else { None }
    }

    #[inline(always)]
    pub(crate) fn node(&self, index: usize) -> Vector3<f64> {
        match &self.kind {
            Kind::Grid(grid, None) => grid.node(index),
            Kind::Grid(_, Some(nodes)) => nodes[index],
            Kind::Listed(listed) => listed.nodes[index],
        }
    }

    /// The nodes of an element, followed by zeros.
    #[inline]
    pub(crate) fn nodes_of(&self, element: usize) -> [usize; 8] {
        match &self.kind {
            Kind::Grid(grid, _) => grid.nodes_of(element),
            Kind::Listed(listed) => {
                let (count, mut nodes) = (listed.shape.vertex_count(), [0; 8]);
                let given = &listed.cells[element * count..][..count];
                nodes.iter_mut().zip(given).for_each(|(node, &given)| *node = given as usize);
                nodes
            }
        }
    }

    pub(crate) fn element(&self, index: usize) -> Element {
        let (shape, nodes, mut vertices) =
            (self.shape(), self.nodes_of(index), [Vector3::zeros(); 8]);
        (0..shape.vertex_count()).for_each(|v| vertices[v] = self.node(nodes[v]));
        let apex = match self.kind {
            Kind::Grid(grid, _) => usize::from(grid.diagonal == Diagonal::Falling),
            Kind::Listed(_) => (0..shape.vertex_count()).min_by_key(|&v| nodes[v]).unwrap_or(0),
        };
        Element::new(index, shape, nodes, vertices, apex)
    }

    /// The facets of an element that lie on the boundary, a bit for each.
    pub(crate) fn boundary_facets(&self, element: usize) -> u8 {
        match &self.kind {
            Kind::Listed(listed) => listed.boundary[element],
            Kind::Grid(grid, _) => {
                let walls = grid.nodes_of(element).map(|node| grid.walls(node));
                let shared = |facet: usize| {
                    members(grid.shape.facet_mask(facet)).fold(u8::MAX, |all, v| all & walls[v])
                };
                (0..grid.shape.facet_count())
                    .fold(0, |mask, facet| mask | u8::from(shared(facet) != 0) << facet)
            }
        }
    }

    /// The mesh of size 2h in the same family, if there is one.
    pub(crate) fn coarser(&self) -> Option<Self> {
        match &self.kind {
            Kind::Grid(grid, nodes) => {
                let coarse = grid.coarser()?;
                Some(Self {
                    kind: Kind::Grid(
                        coarse,
                        nodes.as_ref().map(|nodes| Arc::new(grid.injected(nodes))),
                    ),
                })
            }
            Kind::Listed(listed) => listed.coarser.as_ref().map(|(mesh, _)| mesh.clone()),
        }
    }

    /// How the nodes of a mesh of simplices lie between those of [`Mesh::coarser`], which must exist.
    pub(crate) fn parents(&self) -> Parents {
        match &self.kind {
            Kind::Grid(grid, _) => grid.parents(),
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
