//! The loops over points in which tables spend their time, written for vector instructions.
//!
//! A *row* holds one number for each point. A function is its row of values, followed by a row for each
//! derivative. The tests hold each kernel against its formula, point by point.

use crate::parallel::vectorised;

/// The numbers in a vector register.
const LANES: usize = 4;

#[inline(always)]
fn load<const N: usize>(numbers: &[f64], start: usize) -> [f64; N] {
    numbers[start..start + N].try_into().expect("the range has that length")
}

/// Sets `out` to Σ_j `weights[j]`·row j, where row j starts at `rows[j·stride]`.
#[inline]
pub(crate) fn set_combination(out: &mut [f64], weights: &[f64], rows: &[f64], stride: usize) {
    Combination { weights, rows, stride, keeps_out: false }.store(out);
}

/// Adds that sum to `out`.
#[inline]
pub(crate) fn add_combination(out: &mut [f64], weights: &[f64], rows: &[f64], stride: usize) {
    Combination { weights, rows, stride, keeps_out: true }.store(out);
}

struct Combination<'a> {
    weights: &'a [f64],
    rows: &'a [f64],
    stride: usize,
    keeps_out: bool,
}

impl Combination<'_> {
    fn store(&self, out: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                let done = self.in_blocks::<{ 4 * LANES }>(out, 0);
                let done = self.in_blocks::<LANES>(out, done);
                self.in_blocks::<1>(out, done);
            },
        );
    }

    /// Stores as many blocks of N numbers as fit from `start` on, and returns where they end.
    #[inline(always)]
    fn in_blocks<const N: usize>(&self, out: &mut [f64], mut start: usize) -> usize {
        while start + N <= out.len() {
            let mut sums = if self.keeps_out { load(out, start) } else { [0.0; N] };
            for (j, &weight) in self.weights.iter().enumerate() {
                if weight != 0.0 {
                    let row: [f64; N] = load(self.rows, j * self.stride + start);
                    for lane in 0..N {
                        sums[lane] += weight * row[lane];
                    }
                }
            }
            out[start..start + N].copy_from_slice(&sums);
            start += N;
        }
        start
    }
}

/// Sets the function `out` to the product of one or more `factors`, by the product rule.
#[inline]
pub(crate) fn set_product(out: &mut [f64], factors: &[&[f64]], dimension: usize) {
    if let [only] = factors {
        return out.copy_from_slice(only);
    }
    vectorised(
        #[inline(always)]
        || match dimension {
            1 => product_of_parts::<2>(out, factors),
            2 => product_of_parts::<3>(out, factors),
            _ => product_of_parts::<4>(out, factors),
        },
    );
}

#[inline(always)]
fn product_of_parts<const PARTS: usize>(out: &mut [f64], factors: &[&[f64]]) {
    let points = out.len() / PARTS;
    match *factors {
        _ if points < LANES => product_in_blocks::<PARTS, 1>(out, factors),
        // With their number known, the loop over the factors is unrolled.
        [a, b] => product_in_blocks::<PARTS, LANES>(out, &[a, b]),
        [a, b, c] => product_in_blocks::<PARTS, LANES>(out, &[a, b, c]),
        _ => product_in_blocks::<PARTS, LANES>(out, factors),
    }
}

/// At N points at a time. The last block overlaps the one before it.
#[inline(always)]
fn product_in_blocks<const PARTS: usize, const N: usize>(out: &mut [f64], factors: &[&[f64]]) {
    let points = out.len() / PARTS;
    for block in 0..points.div_ceil(N) {
        let start = (block * N).min(points - N);
        let at = |factor: &[f64], part: usize| load::<N>(&factor[part * points..][..points], start);
        let mut product = [[0.0; N]; PARTS];
        for (part, own) in product.iter_mut().enumerate() {
            *own = at(factors[0], part);
        }
        let (values, gradient) = product.split_first_mut().expect("the values are a part");
        for factor in &factors[1..] {
            let factor_values = at(factor, 0);
            for (axis, slopes) in gradient.iter_mut().enumerate() {
                let factor_slopes = at(factor, 1 + axis);
                for k in 0..N {
                    slopes[k] = slopes[k] * factor_values[k] + values[k] * factor_slopes[k];
                }
            }
            for k in 0..N {
                values[k] *= factor_values[k];
            }
        }
        for (part, own) in product.iter().enumerate() {
            out[part * points..][..points][start..start + N].copy_from_slice(own);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::Values;

    /// Lengths below, at and between the sizes of the blocks.
    const LENGTHS: [usize; 8] = [1, 3, 4, 5, 14, 16, 23, 81];

    fn random(count: usize, seed: u64) -> Vec<f64> {
        let mut generator = fastrand::Rng::with_seed(seed);
        (0..count).map(|_| generator.f64() - 0.5).collect()
    }

    #[test]
    fn a_combination_is_the_sum_of_its_terms() {
        for length in LENGTHS {
            let (weights, stride) = ([0.3, 0.0, -1.7], length + 2);
            let (rows, before) = (random(3 * stride, 1), random(length, 2));
            let (mut set, mut added) = (before.clone(), before.clone());
            set_combination(&mut set, &weights, &rows, stride);
            add_combination(&mut added, &weights, &rows, stride);
            for k in 0..length {
                let plain: f64 = (0..3).map(|j| weights[j] * rows[j * stride + k]).sum();
                assert_eq!(set[k], plain);
                assert!((added[k] - before[k] - plain).abs() < 1e-15);
            }
        }
    }

    #[test]
    fn a_product_is_that_of_the_jets() {
        for (points, dimension) in LENGTHS.into_iter().flat_map(|n| [(n, 1), (n, 2), (n, 3)]) {
            let (mut factors, mut out) = (Values::default(), Values::default());
            factors.resize(3, dimension, points);
            factors.all_mut().copy_from_slice(&random(3 * (1 + dimension) * points, 3));
            out.resize(1, dimension, points);
            for count in 1..=4 {
                let functions = [0, 1, 2, 1].map(|k| factors.function(k));
                set_product(out.function_mut(0), &functions[..count], dimension);
                for point in 0..points {
                    let jets = [0, 1, 2, 1].map(|k| factors.jet(k, point));
                    let plain = jets[1..count].iter().fold(jets[0], |product, &jet| product * jet);
                    assert_eq!(out.jet(0, point), plain);
                }
            }
        }
    }
}
