//! The grid of twice the mesh size, and the maps to and from it.
//!
//! Each fine node lies midway between two coarse ones: its coordinates halved and rounded down, and
//! rounded up. With a falling diagonal, y is rounded the other way than x. If the number of cells
//! is odd, the coarse grid juts out by one fine cell, and its hats are cut off at the boundary.

use super::Stencil;
use crate::parallel::{for_each, portion};

impl Stencil {
    fn coarse_width(&self) -> usize {
        self.width / 2 + 1
    }

    fn coarse_layer(&self) -> usize {
        self.coarse_width().pow(self.dimension() as u32 - 1)
    }

    /// The coarse rows on which fine row `index` draws: for its odd nodes, to the left and right.
    #[inline]
    fn coarse_rows(&self, index: usize) -> [usize; 2] {
        let (j, k, m) = (index % self.width, index / self.width, self.coarse_width());
        let (down, up) = (k / 2 * m + j / 2, k.div_ceil(2) * m + j.div_ceil(2));
        if self.is_falling { [up, down] } else { [down, up] }
    }

    /// The Galerkin matrix PᵀK P. A fine edge carries half the difference along one parallel coarse
    /// edge, and so gives that edge a quarter of its weight.
    ///
    /// A boundary that `is_clamped` to 0 must stay where it is. The last coarse cells are then no
    /// wider than the fine ones, and take their whole weight.
    pub fn coarsened(&self, is_clamped: bool) -> Self {
        let (n, m) = (self.width, self.coarse_width());
        let mut weights = vec![vec![0.0; m * self.coarse_layer()]; self.dimension()];
        let share =
            |at: usize| if is_clamped && at + 2 == n && at.is_multiple_of(2) { 1.0 } else { 0.25 };
        let add_axis = |(axis, coarse): (usize, &mut Vec<f64>)| {
            for (index, fine) in self.weights[axis].chunks(n).enumerate() {
                let rows = self.coarse_rows(index);
                if axis == 0 {
                    for (i, weight) in fine[..n - 1].iter().enumerate() {
                        coarse[rows[1 - i % 2] * m + i / 2] += share(i) * weight;
                    }
                    continue;
                }
                let along = if axis == 1 { index % n } else { index / n };
                if along + 1 < n {
                    // The parent that moves along the edge.
                    let parent = usize::from((along % 2 == 0) != self.is_falling);
                    let (coarse, share) = (&mut coarse[rows[parent] * m..], share(along));
                    for (i, weight) in fine.iter().enumerate() {
                        coarse[(i + parent) / 2] += share * weight;
                    }
                }
            }
        };
        let axes = portion(self.dimension(), self.node_count());
        for_each(weights.chunks_mut(axes).enumerate(), |(index, weights)| {
            (index * axes..).zip(weights).for_each(add_axis);
        });
        Self::new(m, self.is_falling, weights)
    }

    /// coarse = Pᵀ(b − K x), the residual being 0 at the nodes whose `inverse` is.
    pub fn restrict_residual(&self, inverse: &[f64], b: &[f64], x: &[f64], coarse: &mut [f64]) {
        self.runs();
        let (n, m) = (self.width, self.coarse_width());
        let layers = portion(m, x.len());
        for_each(coarse.chunks_mut(layers * self.coarse_layer()).enumerate(), |(band, coarse)| {
            coarse.fill(0.0);
            let (first, rows) = (band * layers, self.layer() / n);
            let offset = first * self.coarse_layer();
            // With an odd number of cells, the last entry is outside and stays 0.
            let mut residual = vec![0.0; 2 * m - 1];
            for index in (2 * first).saturating_sub(1) * rows..n.min(2 * (first + layers)) * rows {
                self.apply_rows(index, x, Some([inverse, b]), &mut residual[..n]);
                for (parent, row) in self.coarse_rows(index).into_iter().enumerate() {
                    let start = (row * m).wrapping_sub(offset);
                    if let Some(row) = coarse.get_mut(start..start.wrapping_add(m)) {
                        let pairs = residual[parent..].as_chunks().0;
                        row[parent..]
                            .iter_mut()
                            .zip(pairs)
                            .for_each(|(c, [a, b])| *c += (a + b) / 2.0);
                        let end = (1 - parent) * (m - 1);
                        row[end] += residual[2 * end] / 2.0;
                    }
                }
            }
        });
    }

    /// fine += P coarse, but for the nodes whose `inverse` is 0.
    pub fn prolong(&self, inverse: &[f64], coarse: &[f64], fine: &mut [f64]) {
        let (n, m, runs) = (self.width, self.coarse_width(), self.runs());
        let rows = portion(fine.len() / n, fine.len());
        for_each(fine.chunks_mut(rows * n).enumerate(), |(band, fine)| {
            for (fine, index) in fine.chunks_mut(n).zip(band * rows..) {
                let [left, right] = self.coarse_rows(index).map(|row| &coarse[row * m..][..m]);
                let (pairs, last) = fine.as_chunks_mut();
                for (i, [even, odd]) in pairs[..m - 1].iter_mut().enumerate() {
                    *even += (left[i] + right[i]) / 2.0;
                    *odd += (left[i] + right[i + 1]) / 2.0;
                }
                match last {
                    [last] => *last += (left[m - 1] + right[m - 1]) / 2.0,
                    // Only a grid that juts out draws on unknowns for a fixed node.
                    _ => self.row::<2>(runs, index).clear_fixed(&inverse[index * n..], fine),
                }
            }
        });
    }
}
