//! The sums Σ_k w_k·a_k·b_k over the points of a rule, for all pairs of some columns a and b.

use crate::basis::dots;
use crate::parallel::vectorised;

/// The products of so many columns with so many others are summed together, which fills the registers.
const LEFT: usize = 2;
const RIGHT: usize = 4;

/// One or more rows of numbers at the points, one row after another.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    index: usize,
    numbers: &'a [f64],
}

/// Numbers the `columns`, and leaves out those that are 0. On a piece, or in a jump, many are.
pub(super) fn nonzero<'a>(columns: impl ExactSizeIterator<Item = &'a [f64]>) -> Vec<Column<'a>> {
    let mut found = Vec::with_capacity(columns.len());
    // With no early exit within a block, the comparisons run on whole vectors.
    let is_nonzero = |block: &[f64]| block.iter().fold(false, |any, &x| any | (x != 0.0));
    for (index, numbers) in columns.enumerate() {
        if numbers[0] != 0.0 || numbers.chunks(32).any(is_nonzero) {
            found.push(Column { index, numbers });
        }
    }
    found
}

#[derive(Default)]
pub(super) struct Weighted {
    /// One for each point. They serve each row of a column.
    pub weights: Vec<f64>,
    /// Some columns times the weights.
    scaled: [Vec<f64>; LEFT],
}

impl Weighted {
    pub fn multiply_weights(&mut self, factors: &[f64]) {
        self.weights.iter_mut().zip(factors).for_each(|(weight, factor)| *weight *= factor);
    }

    /// The sum for two single rows.
    #[inline(always)]
    pub fn product(&self, one: &[f64], other: &[f64]) -> f64 {
        let (weights, rest) = self.weights.as_chunks::<4>();
        let mut sums = [0.0; 4];
        for ((w, a), b) in weights.iter().zip(one.as_chunks::<4>().0).zip(other.as_chunks::<4>().0)
        {
            (0..4).for_each(|k| sums[k] += w[k] * a[k] * b[k]);
        }
        let tail = self.weights.len() - rest.len()..self.weights.len();
        sums.iter().sum::<f64>() + tail.map(|k| self.weights[k] * one[k] * other[k]).sum::<f64>()
    }

    /// Hands `take` the index of a column of `left`, that of one of `right`, and their sum.
    pub fn products(
        &mut self,
        left: &[Column],
        right: &[Column],
        mut take: impl FnMut(usize, usize, f64),
    ) {
        for own in left.chunks(LEFT) {
            self.scale(own);
            for others in right.chunks(RIGHT) {
                let column = |j: usize| others[j.min(others.len() - 1)].numbers;
                let scaled = [&self.scaled[0][..], &self.scaled[own.len() - 1][..]];
                let sums = dots::<LEFT, RIGHT>(scaled, std::array::from_fn(column));
                for (one, sums) in own.iter().zip(&sums) {
                    others
                        .iter()
                        .zip(sums)
                        .for_each(|(other, &sum)| take(one.index, other.index, sum));
                }
            }
        }
    }

    /// The same of `columns` with themselves, at half the cost and with exact symmetry.
    pub fn squares(&mut self, columns: &[Column], mut take: impl FnMut(usize, usize, f64)) {
        for (first, own) in (0..).step_by(LEFT).zip(columns.chunks(LEFT)) {
            self.products(own, &columns[..first + own.len()], |i, j, sum| {
                if j <= i {
                    take(i, j, sum);
                }
                if j < i {
                    take(j, i, sum);
                }
            });
        }
    }

    fn scale(&mut self, columns: &[Column]) {
        let Self { weights, scaled } = self;
        vectorised(
            #[inline(always)]
            || {
                for (scaled, column) in scaled.iter_mut().zip(columns) {
                    scaled.resize(column.numbers.len(), 0.0);
                    let rows = column.numbers.chunks(weights.len());
                    for (out, row) in scaled.chunks_mut(weights.len()).zip(rows) {
                        for (out, (number, weight)) in out.iter_mut().zip(row.iter().zip(&*weights))
                        {
                            *out = weight * number;
                        }
                    }
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    #[test]
    fn the_blocks_add_up_to_the_product_of_the_matrices() {
        let mut random = fastrand::Rng::with_seed(1);
        for (points, rows, count) in [(1, 1, 1), (3, 2, 5), (14, 3, 7), (40, 1, 16)] {
            // Every third column is 0, and the others start with a 0.
            let mut entry = |k, j| if j % 3 == 2 || k == 0 && j > 0 { 0.0 } else { random.f64() };
            let [a, b] = [(); 2].map(|()| DMatrix::from_fn(points * rows, count, &mut entry));
            let weights: Vec<f64> = (0..points).map(|k| 1.0 + k as f64).collect();
            let scaled =
                DMatrix::from_fn(points * rows, count, |k, j| weights[k % points] * a[(k, j)]);
            let [left, right] = [&a, &b].map(|own| nonzero(own.as_slice().chunks(points * rows)));
            let mut weighted = Weighted { weights, ..Weighted::default() };
            let [mut products, mut squares] = [(); 2].map(|()| DMatrix::zeros(count, count));
            weighted.products(&left, &right, |i, j, sum| products[(i, j)] += sum);
            weighted.squares(&left, |i, j, sum| squares[(i, j)] += sum);
            assert!((products - scaled.tr_mul(&b)).amax() < 1e-11);
            assert!((&squares - scaled.tr_mul(&a)).amax() < 1e-11);
            assert_eq!(squares, squares.transpose());
        }
    }
}
