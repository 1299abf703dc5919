//! The structured mesh of the unit square. It stores nothing per node or element.

use std::f64::consts::TAU;

use super::Parents;
use crate::geometry::Point;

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

/// Node (i, j) has the index j·width + i.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub cells: usize,
    pub diagonal: Diagonal,
}

impl Grid {
    /// Nodes in a row.
    pub fn width(self) -> usize {
        self.cells + 1
    }

    #[inline]
    fn position(self, index: usize) -> [usize; 2] {
        // Indices fit 32 bits, where division is faster.
        let j = (index as u32 / self.width() as u32) as usize;
        [index - j * self.width(), j]
    }

    #[inline]
    pub fn node(self, index: usize) -> Point {
        self.position(index).map(|i| f64::from(i as u32) / f64::from(self.cells as u32))
    }

    /// Each triangle lists its right angle, then its horizontal and its vertical neighbour.
    #[inline]
    pub fn for_each_triangle(self, mut visit: impl FnMut(usize, [usize; 3])) {
        let up = self.width();
        let offsets = match self.diagonal {
            Diagonal::Falling => [[0, 1, up], [up + 1, up, 1]],
            Diagonal::Rising => [[1, 0, up + 1], [up, up + 1, 0]],
        };
        for j in 0..self.cells {
            for i in 0..self.cells {
                for (half, [a, b, c]) in offsets.into_iter().enumerate() {
                    let corner = j * up + i;
                    visit(2 * (j * self.cells + i) + half, [corner + a, corner + b, corner + c]);
                }
            }
        }
    }

    pub fn is_boundary_edge(self, a: usize, b: usize) -> bool {
        let (a, b) = (self.position(a), self.position(b));
        (0..2).any(|c| a[c] == b[c] && a[c].is_multiple_of(self.cells))
    }

    pub fn boundary_nodes(self) -> impl Iterator<Item = usize> {
        let (m, n) = (self.cells, self.width());
        (0..n).flat_map(move |i| [i, m * n + i, i * n, i * n + m])
    }

    pub fn coarser(self) -> Option<Self> {
        self.cells.is_multiple_of(2).then_some(Self { cells: self.cells / 2, ..self })
    }

    /// The entries of `values` at the nodes of the coarser grid.
    pub fn injected<T: Copy>(self, values: &[T]) -> Vec<T> {
        values
            .chunks(self.width())
            .step_by(2)
            .flat_map(|row| row.iter().step_by(2))
            .copied()
            .collect()
    }

    pub fn parents(self) -> Parents {
        let coarse = |i: usize, j: usize| j * (self.cells / 2 + 1) + i;
        let parents = |[i, j]: [usize; 2]| match self.diagonal {
            Diagonal::Falling => [coarse(i / 2, j.div_ceil(2)), coarse(i.div_ceil(2), j / 2)],
            Diagonal::Rising => [coarse(i / 2, j / 2), coarse(i.div_ceil(2), j.div_ceil(2))],
        };
        (0..self.width() * self.width()).map(|node| parents(self.position(node))).collect()
    }

    /// The nodes, each moved within a disc of radius `amount`·h. Boundary nodes slide along it.
    pub fn jittered(self, amount: f64) -> Vec<Point> {
        let mut random = fastrand::Rng::with_seed(self.cells as u64);
        (0..self.width() * self.width())
            .map(|index| {
                let radius = amount / self.cells as f64 * random.f64().sqrt();
                let shift: Point = (TAU * random.f64()).sin_cos().into();
                let slides = self.position(index).map(|i| !i.is_multiple_of(self.cells));
                [0, 1]
                    .map(|c| self.node(index)[c] + if slides[c] { radius * shift[c] } else { 0.0 })
            })
            .collect()
    }
}
