//! The sums Σ_k w_k·a_k·b_k over the points of a rule, for all pairs of some columns a and b.

use pulp::{Arch, Simd, WithSimd};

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
    /// The weights, repeated for each row of a column.
    repeated: Vec<f64>,
    /// Some columns times those.
    scaled: Vec<f64>,
    /// The sums of the last [`Pairs`], a row for each left column.
    sums: Vec<f64>,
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
        Arch::new().dispatch(Pairs { room: self, left, right, is_symmetric: false });
        for (one, sums) in left.iter().zip(self.sums.chunks(right.len().max(1))) {
            right.iter().zip(sums).for_each(|(other, &sum)| take(one.index, other.index, sum));
        }
    }

    /// The same of `columns` with themselves, at half the cost and with exact symmetry.
    pub fn squares(&mut self, columns: &[Column], mut take: impl FnMut(usize, usize, f64)) {
        Arch::new().dispatch(Pairs {
            room: self,
            left: columns,
            right: columns,
            is_symmetric: true,
        });
        for (i, one) in columns.iter().enumerate() {
            let sums = &self.sums[i * columns.len()..][..=i];
            for (other, &sum) in columns[..i].iter().zip(sums) {
                take(one.index, other.index, sum);
                take(other.index, one.index, sum);
            }
            take(one.index, one.index, sums[i]);
        }
    }
}

/// The work of setting [`Weighted::sums`], compiled for each set of vector instructions.
struct Pairs<'a> {
    room: &'a mut Weighted,
    left: &'a [Column<'a>],
    right: &'a [Column<'a>],
    /// Whether the sums above the diagonal are needless.
    is_symmetric: bool,
}

impl WithSimd for Pairs<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { room: Weighted { weights, repeated, scaled, sums }, left, right, .. } = self;
        let Some(length) = left.first().map(|column| column.numbers.len()) else { return };
        repeated.clear();
        while repeated.len() < length {
            repeated.extend_from_slice(weights);
        }
        scaled.resize(LEFT * length, 0.0);
        sums.resize(left.len() * right.len(), 0.0);
        for (first, own) in (0..).step_by(LEFT).zip(left.chunks(LEFT)) {
            for (out, column) in scaled.chunks_mut(length).zip(own) {
                for (out, (number, weight)) in
                    out.iter_mut().zip(column.numbers.iter().zip(&*repeated))
                {
                    *out = weight * number;
                }
            }
            let rows = [&scaled[..length], &scaled[(own.len() - 1) * length..][..length]];
            let wanted = if self.is_symmetric { &right[..first + own.len()] } else { right };
            for (start, others) in (0..).step_by(RIGHT).zip(wanted.chunks(RIGHT)) {
                // A short block repeats its last column.
                let mut columns = [others[others.len() - 1].numbers; RIGHT];
                columns.iter_mut().zip(others).for_each(|(to, other)| *to = other.numbers);
                let block = dots::<S, LEFT, RIGHT>(simd, rows, columns);
                for (i, row) in block.iter().enumerate().take(own.len()) {
                    for (j, &sum) in row.iter().enumerate().take(others.len()) {
                        sums[(first + i) * right.len() + start + j] = sum;
                    }
                }
            }
        }
    }
}

/// The dot product of each of M rows with each of N rows, all of one length. The sums stay in registers,
/// so each number is loaded once for several products.
#[inline(always)]
fn dots<S: Simd, const M: usize, const N: usize>(
    simd: S,
    left_rows: [&[f64]; M],
    right_rows: [&[f64]; N],
) -> [[f64; N]; M] {
    let length = left_rows[0].len();
    // Each row as whole vectors, and the numbers that are left over.
    let (mut left, mut right) = ([(&[][..], &[][..]); M], [(&[][..], &[][..]); N]);
    for i in 0..M {
        left[i] = S::as_simd_f64s(&left_rows[i][..length]);
    }
    for j in 0..N {
        right[j] = S::as_simd_f64s(&right_rows[j][..length]);
    }
    let mut sums = [[simd.splat_f64s(0.0); N]; M];
    for k in 0..length / S::F64_LANES {
        for i in 0..M {
            for j in 0..N {
                sums[i][j] = simd.mul_add_e_f64s(left[i].0[k], right[j].0[k], sums[i][j]);
            }
        }
    }
    let mut totals = [[0.0; N]; M];
    for i in 0..M {
        for j in 0..N {
            totals[i][j] = simd.reduce_sum_f64s(sums[i][j]);
        }
    }
    for k in 0..length % S::F64_LANES {
        for i in 0..M {
            for j in 0..N {
                totals[i][j] += left[i].1[k] * right[j].1[k];
            }
        }
    }
    totals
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
