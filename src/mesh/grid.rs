//! The structured mesh of an interval, square or cube. It stores nothing per node or element.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::Vector3;

use super::{Parents, Shape};

/// The diagonal along which each square is split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagonal {
    /// Slope −1, as in the paper.
    #[default]
    Falling,
    /// Slope +1.
    Rising,
}

/// Node (i, j, k) has the index (k·width + j)·width + i.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub cells: usize,
    /// Always rising in 3-D, where six tetrahedra lie round a cube's main diagonal.
    pub diagonal: Diagonal,
    pub shape: Shape,
    /// The lowest and the highest coordinate, on every axis.
    pub bounds: [f64; 2],
}

impl Grid {
    /// Nodes in a row.
    #[inline]
    pub fn width(self) -> usize {
        self.cells + 1
    }

    #[inline]
    pub fn dimension(self) -> usize {
        self.shape.dimension()
    }

    pub fn node_count(self) -> usize {
        self.width().pow(self.dimension() as u32)
    }

    pub fn element_count(self) -> usize {
        self.pattern().len() * self.cells.pow(self.dimension() as u32)
    }

    /// The elements of one cube, by its vertices. A simplex is a path along the axes, so only
    /// vertices next to each other on it are coupled; a triangle starts in its middle.
    #[inline]
    pub fn pattern(self) -> &'static [&'static [usize]] {
        match (self.shape, self.diagonal) {
            (Shape::Segment, _) => &[&[0, 1]],
            (Shape::Triangle, Diagonal::Falling) => &[&[0, 1, 2], &[3, 2, 1]],
            (Shape::Triangle, Diagonal::Rising) => &[&[1, 0, 3], &[2, 3, 0]],
            (Shape::Quadrilateral, _) => &[&[0, 1, 2, 3]],
            (Shape::Tetrahedron, _) => &[
                &[0, 1, 3, 7],
                &[0, 1, 5, 7],
                &[0, 2, 3, 7],
                &[0, 2, 6, 7],
                &[0, 4, 5, 7],
                &[0, 4, 6, 7],
            ],
            (Shape::Hexahedron, _) => &[&[0, 1, 2, 3, 4, 5, 6, 7]],
        }
    }

    /// How far the index of each vertex of a cube lies from that of its first.
    #[inline]
    pub fn offsets(self) -> [usize; 8] {
        let n = self.width();
        std::array::from_fn(|v| (v & 1) + (v >> 1 & 1) * n + (v >> 2) * n * n)
    }

    /// The digits of `index` to `base`. Indices fit 32 bits, where division is faster.
    #[inline]
    fn digits(self, index: usize, base: usize) -> [usize; 3] {
        let (index, base) = (index as u32, base as u32);
        let (i, rest) = (index % base, index / base);
        (if self.dimension() < 3 { [i, rest, 0] } else { [i, rest % base, rest / base] })
            .map(|digit| digit as usize)
    }

    #[inline]
    pub fn indices(self, node: usize) -> [usize; 3] {
        self.digits(node, self.width())
    }

    #[inline(always)]
    pub fn node(self, index: usize) -> Vector3<f64> {
        let ([low, high], cells) = (self.bounds, f64::from(self.cells as u32));
        // In this form the nodes of bounds like [−1, 1] are symmetric to the last bit.
        let coordinate = |i: f64| (low * (cells - i) + high * i) / cells;
        let (indices, dimension) = (self.indices(index), self.dimension());
        let along = |axis: usize| {
            if axis < dimension { coordinate(f64::from(indices[axis] as u32)) } else { 0.0 }
        };
        Vector3::new(along(0), along(1), along(2))
    }

    /// The side of a cube.
    #[inline]
    pub fn h(self) -> f64 {
        (self.bounds[1] - self.bounds[0]) / self.cells as f64
    }

    #[inline]
    fn first_node(self, cube: usize) -> usize {
        let [i, j, k] = self.digits(cube, self.cells);
        (k * self.width() + j) * self.width() + i
    }

    #[inline]
    pub fn nodes_of(self, element: usize) -> [usize; 8] {
        let (pattern, offsets, mut nodes) = (self.pattern(), self.offsets(), [0; 8]);
        let (cube, kind) =
            (element as u32 / pattern.len() as u32, element as u32 % pattern.len() as u32);
        let first = self.first_node(cube as usize);
        nodes
            .iter_mut()
            .zip(pattern[kind as usize])
            .for_each(|(node, &v)| *node = first + offsets[v]);
        nodes
    }

    /// Visits the runs of `cubes` along the x axis: the first cube, its first node, and their number.
    #[inline]
    pub fn for_each_run(self, cubes: Range<usize>, mut visit: impl FnMut(usize, usize, usize)) {
        let mut cube = cubes.start;
        while cube < cubes.end {
            let count = (self.cells - cube % self.cells).min(cubes.end - cube);
            visit(cube, self.first_node(cube), count);
            cube += count;
        }
    }

    /// The sides of the domain that `node` lies on, a bit for each.
    #[inline]
    pub fn walls(self, node: usize) -> u8 {
        let at = self.indices(node);
        (0..self.dimension()).fold(0, |walls, c| {
            walls | (u8::from(at[c] == 0) | u8::from(at[c] == self.cells) << 1) << (2 * c)
        })
    }

    /// For each node, 1 on the boundary and 0 inside.
    pub fn boundary_marks(self) -> Vec<u8> {
        let mut marks = vec![0; self.node_count()];
        for (index, row) in marks.chunks_mut(self.width()).enumerate() {
            row.fill(u8::from(self.walls(index * self.width()) > 3));
            (row[0], row[self.cells]) = (1, 1);
        }
        marks
    }

    pub fn coarser(self) -> Option<Self> {
        self.cells.is_multiple_of(2).then_some(Self { cells: self.cells / 2, ..self })
    }

    /// The entries of `values` at the nodes of the coarser grid.
    pub fn injected<T: Copy>(self, values: &[T]) -> Vec<T> {
        let is_kept =
            |row: usize| self.indices(row * self.width()).iter().all(|i| i.is_multiple_of(2));
        let rows = values.chunks(self.width()).enumerate().filter(|&(row, _)| is_kept(row));
        rows.flat_map(|(_, row)| row.iter().step_by(2)).copied().collect()
    }

    pub fn parents(self) -> Parents {
        let m = self.cells / 2 + 1;
        let coarse = |i: usize, j: usize, k: usize| (k * m + j) * m + i;
        let parents = |[i, j, k]: [usize; 3]| match self.diagonal {
            Diagonal::Falling => [coarse(i / 2, j.div_ceil(2), 0), coarse(i.div_ceil(2), j / 2, 0)],
            Diagonal::Rising => {
                [coarse(i / 2, j / 2, k / 2), coarse(i.div_ceil(2), j.div_ceil(2), k.div_ceil(2))]
            }
        };
        (0..self.node_count()).map(|node| parents(self.indices(node))).collect()
    }

    /// The nodes, each moved within a ball of radius `amount`·h. Boundary nodes slide along it.
    pub fn jittered(self, amount: f64) -> Vec<Vector3<f64>> {
        // This stream is part of what a perturbed mesh means. A test pins it.
        let mut random = fastrand::Rng::with_seed(self.cells as u64);
        let mut uniform = || (random.u64(..) >> 1) as f64 / (1_u64 << 63) as f64;
        let moved = |index: usize| {
            let (share, (sin, cos)) = (uniform(), (TAU * uniform()).sin_cos());
            let (share, direction) = match self.dimension() {
                3 => {
                    let z = 2.0 * uniform() - 1.0;
                    let across = (1.0 - z * z).sqrt();
                    (share.cbrt(), [across * sin, across * cos, z])
                }
                _ => (share.sqrt(), [sin, cos, 0.0]),
            };
            let radius = amount * (self.bounds[1] - self.bounds[0]) / self.cells as f64 * share;
            let slides = self.indices(index).map(|i| !i.is_multiple_of(self.cells));
            self.node(index)
                + Vector3::from_fn(|c, _| if slides[c] { radius * direction[c] } else { 0.0 })
        };
        (0..self.node_count()).map(moved).collect()
    }
}
