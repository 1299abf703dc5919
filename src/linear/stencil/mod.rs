//! The hat block on the uniform mesh, as a five-point or seven-point stencil.
//!
//! In these simplices each entry of a gradient is a difference along an edge that is parallel to an
//! axis. So for any coefficient xᵀK x = Σ weight·(x_i − x_j)² over those edges.

mod relax;
mod row;
#[cfg(test)]
mod tests;
mod transfer;

use std::sync::OnceLock;

pub(crate) use relax::Sweep;
use row::{Row, Run};

use crate::mesh::{Diagonal, Grid};
use crate::parallel::{for_each, map, portion, ranges, vectorised};

/// Row (j, k) of nodes has the number k·width + j. A layer is a row in 2-D and a plane in 3-D.
#[derive(Clone)]
pub(crate) struct Stencil {
    /// Nodes in a row.
    width: usize,
    /// Whether the squares of a 2-D mesh are split from upper left to lower right.
    is_falling: bool,
    /// For each axis, the weight of the edge from each node along it; 0 at the far end.
    weights: Vec<Vec<f64>>,
    /// A row that stands in for those outside the mesh.
    zeros: Vec<f64>,
    /// For each row, the runs of inner nodes whose weights are all one number. Away from Γ that is
    /// all of them, if a is piecewise constant, and the kernels need not read any weights there.
    runs: OnceLock<Vec<Vec<Run>>>,
}

/// Shorter runs save less than they cost.
const SHORTEST_RUN: usize = 12;

impl Stencil {
    /// For each axis, the weight of the edge from each node along it; 0 at the far end.
    pub fn from_weights(grid: Grid, weights: Vec<Vec<f64>>) -> Self {
        let is_falling = weights.len() == 2 && grid.diagonal == Diagonal::Falling;
        Self::new(grid.cells + 1, is_falling, weights)
    }

    fn new(width: usize, is_falling: bool, weights: Vec<Vec<f64>>) -> Self {
        Self { width, is_falling, weights, zeros: vec![0.0; width], runs: OnceLock::new() }
    }

    pub fn cells(&self) -> usize {
        self.width - 1
    }

    pub fn node_count(&self) -> usize {
        self.weights[0].len()
    }

    pub fn dimension(&self) -> usize {
        self.weights.len()
    }

    /// Nodes in a layer.
    fn layer(&self) -> usize {
        self.node_count() / self.width
    }

    /// The weights along each axis, and the gap between the numbers of an edge's ends.
    #[inline]
    fn axes(&self) -> impl DoubleEndedIterator<Item = (&Vec<f64>, usize)> {
        let gaps = [1, self.width, self.width * self.width];
        self.weights.iter().enumerate().map(move |(axis, weights)| (weights, gaps[axis]))
    }

    #[inline]
    pub fn diagonal(&self, node: usize) -> f64 {
        let (mut sum, mut gap) = (0.0, 1);
        for weights in &self.weights {
            sum += weights[node] + weights.get(node.wrapping_sub(gap)).unwrap_or(&0.0);
            gap *= self.width;
        }
        sum
    }

    /// Visits the entries of a row with their columns ascending.
    #[inline]
    pub fn for_each_entry(&self, node: usize, mut visit: impl FnMut(usize, f64)) {
        for (weights, gap) in self.axes().rev() {
            if node >= gap && weights[node - gap] != 0.0 {
                visit(node - gap, -weights[node - gap]);
            }
        }
        visit(node, self.diagonal(node));
        for (weights, gap) in self.axes() {
            if weights[node] != 0.0 {
                visit(node + gap, -weights[node]);
            }
        }
    }

    /// Whether row `index` lies on the boundary.
    fn is_outer(&self, index: usize) -> bool {
        let ends = [0, self.cells()];
        ends.contains(&(index % self.width))
            || self.dimension() == 3 && ends.contains(&(index / self.width))
    }

    /// The nodes on the boundary, ascending.
    pub fn boundary(&self) -> impl Iterator<Item = usize> {
        let n = self.width;
        (0..self.node_count() / n).flat_map(move |index| {
            (index * n..(index + 1) * n).step_by(if self.is_outer(index) { 1 } else { n - 1 })
        })
    }

    fn find_runs(&self, index: usize) -> Vec<Run> {
        let (n, mut runs) = (self.width, Vec::new());
        if self.is_outer(index) {
            return runs;
        }
        let east = &self.weights[0][index * n..][..n];
        let mut is_plain = vec![true; n];
        for (weights, gap) in self.axes() {
            let (before, after) = (&weights[index * n - gap..][..n], &weights[index * n..][..n]);
            (0..n).for_each(|i| is_plain[i] &= (before[i] == east[i]) & (after[i] == east[i]));
        }
        let mut start = 1;
        for i in (1..n).filter(|&i| !is_plain[i] || i == n - 1) {
            runs.extend(
                (i - start >= SHORTEST_RUN).then(|| Run { nodes: start..i, weight: east[start] }),
            );
            start = i + 1;
        }
        runs
    }

    fn runs(&self) -> &[Vec<Run>] {
        self.runs.get_or_init(|| {
            let rows = self.node_count() / self.width;
            let portions = ranges(rows, portion(rows, self.node_count()));
            let found =
                map(portions, |rows| rows.map(|row| self.find_runs(row)).collect::<Vec<_>>());
            found.into_iter().flatten().collect()
        })
    }

    /// The row of `values` that starts at `start`, or zeros if that is outside.
    #[inline(always)]
    fn row_of<'a>(&'a self, values: &'a [f64], start: usize) -> &'a [f64] {
        values.get(start..start.wrapping_add(self.width)).unwrap_or(&self.zeros)
    }

    /// The rows beside it come in the order: after and before it along y, then along z.
    #[inline(always)]
    fn row<'a, const BESIDE: usize>(
        &'a self,
        runs: &'a [Vec<Run>],
        index: usize,
    ) -> Row<'a, BESIDE> {
        let (n, start) = (self.width, index * self.width);
        let mut across = [&self.zeros[..]; BESIDE];
        for (k, row) in across.iter_mut().enumerate() {
            *row = self.row_of(&self.weights[1 + k / 2], start.wrapping_sub([0, n, 0, n * n][k]));
        }
        Row { east: &self.weights[0][start..][..n], across, runs: &runs[index] }
    }

    /// `y` = rows of K x from `first` on; or of b − K x, with 0 where `inverse` is, given those two.
    fn apply_rows(&self, first: usize, x: &[f64], given: Option<[&[f64]; 2]>, y: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || match self.dimension() {
                2 => self.apply_rows_with::<2>(first, x, given, y),
                _ => self.apply_rows_with::<4>(first, x, given, y),
            },
        );
    }

    #[inline(always)]
    fn apply_rows_with<const BESIDE: usize>(
        &self,
        first: usize,
        x: &[f64],
        given: Option<[&[f64]; 2]>,
        y: &mut [f64],
    ) {
        let (n, runs) = (self.width, self.runs());
        for (y, index) in y.chunks_mut(n).zip(first..) {
            let (start, row) = (index * n, self.row::<BESIDE>(runs, index));
            // Where there is no row beside this one, the weights are 0 and any values will do.
            let starts =
                [start + n, start.wrapping_sub(n), start + n * n, start.wrapping_sub(n * n)];
            let mut beside = [x; BESIDE];
            for (row, start) in beside.iter_mut().zip(starts) {
                *row = self.row_of(x, start);
            }
            row.apply(&x[start..][..n], beside, y);
            if let Some([inverse, b]) = given {
                y.iter_mut().zip(&b[start..]).for_each(|(y, b)| *y = b - *y);
                row.clear_fixed(&inverse[start..], y);
            }
        }
    }

    /// y = K x.
    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        self.runs();
        let rows = portion(y.len() / self.width, y.len());
        for_each(y.chunks_mut(rows * self.width).enumerate(), |(index, y)| {
            self.apply_rows(index * rows, x, None, y);
        });
    }

    /// ‖b − K x‖ over the nodes whose `inverse` is not 0.
    pub fn residual_norm(&self, inverse: &[f64], b: &[f64], x: &[f64]) -> f64 {
        self.runs();
        let squares = map(ranges(self.width, portion(self.width, x.len())), |layers| {
            let mut residual = vec![0.0; self.layer()];
            let square = |layer: usize| {
                let first = layer * self.layer() / self.width;
                self.apply_rows(first, x, Some([inverse, b]), &mut residual);
                super::short_dot(&residual, &residual)
            };
            layers.map(square).collect::<Vec<_>>()
        });
        squares.iter().flatten().sum::<f64>().sqrt()
    }
}
