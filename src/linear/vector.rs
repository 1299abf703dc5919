//! Kernels on vectors. Every sum has a fixed order.

use crate::parallel::{sum_parts, update, vectorised};

/// What is left of a vector after projection is rounding if it is this much shorter: some thousand
/// roundings, for long sums.
const NOTHING_NEW: f64 = 1e-12;

/// Σ term(a_i, b_i), in independent lanes so that it vectorises. The order is fixed.
#[inline(always)]
pub(crate) fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) =
        (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            lanes[lane] += term(a[lane], b[lane]);
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
}

/// The dot product on this thread, for use inside a kernel.
#[inline(always)]
pub(crate) fn short_dot(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| a * b)
}

/// The same outside a kernel.
pub(crate) fn part_dot(a: &[f64], b: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        || short_dot(a, b),
    )
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_parts(a.len(), [], &|part, []| [part_dot(&a[part.clone()], &b[part])])[0]
}

/// y += factor·x on this thread.
#[inline(always)]
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// y_i = factors_i·x_i.
pub(crate) fn set_product(y: &mut [f64], factors: &[f64], x: &[f64]) {
    update(y, |part, y| {
        y.iter_mut().zip(&factors[part.clone()]).zip(&x[part]).for_each(|((y, d), x)| *y = d * x);
    });
}

/// y_i *= factors_i.
pub(crate) fn scale_by(y: &mut [f64], factors: &[f64]) {
    update(y, |part, y| y.iter_mut().zip(&factors[part]).for_each(|(y, d)| *y *= d));
}

/// The vector of the factors_i·x_i.
pub(crate) fn scaled_by(x: &[f64], factors: &[f64]) -> Vec<f64> {
    x.iter().zip(factors).map(|(x, factor)| x * factor).collect()
}

/// The entries of `x` at `places`.
pub(crate) fn gathered(x: &[f64], places: &[usize]) -> Vec<f64> {
    places.iter().map(|&place| x[place]).collect()
}

/// Sets `x` to `values` at `places`, and to 0 elsewhere.
pub(crate) fn scatter(x: &mut [f64], places: &[usize], values: &[f64]) {
    x.fill(0.0);
    places.iter().zip(values).for_each(|(&place, &value)| x[place] = value);
}

/// The place of an entry of the largest size.
pub(crate) fn place_of_largest(x: &[f64]) -> usize {
    (0..x.len()).max_by(|&a, &b| x[a].abs().total_cmp(&x[b].abs())).unwrap_or(0)
}

/// 1/x_i, and 0 where x_i is.
pub(crate) fn reciprocals(x: &[f64]) -> Vec<f64> {
    x.iter().map(|&x| if x == 0.0 { 0.0 } else { 1.0 / x }).collect()
}

/// Removes from `vector` its parts along the orthonormal `basis`.
pub(crate) fn project_out(basis: &[Vec<f64>], vector: &mut [f64]) {
    for unit in basis {
        let along = dot(unit, vector);
        update(vector, |part, vector| add_scaled(vector, -along, &unit[part]));
    }
}

/// An orthonormal basis of the span of `vectors`, one for each; 0 for one that adds nothing.
pub(crate) fn orthonormalised(mut vectors: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for k in 0..vectors.len() {
        let (basis, rest) = vectors.split_at_mut(k);
        let vector = &mut rest[0];
        let before = dot(vector, vector);
        // The second pass removes what rounding left of the first.
        (0..2).for_each(|_| project_out(basis, vector));
        let after = dot(vector, vector);
        let factor = if after > NOTHING_NEW.powi(2) * before { after.sqrt().recip() } else { 0.0 };
        vector.iter_mut().for_each(|entry| *entry *= factor);
    }
    vectors
}

pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// A unit vector that is the same on every call and orthogonal to nothing in particular.
pub(crate) fn random_unit_vector(size: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(0x5EED);
    let mut vector: Vec<f64> = (0..size).map(|_| random.f64() - 0.5).collect();
    let norm = dot(&vector, &vector).sqrt();
    vector.iter_mut().for_each(|entry| *entry /= norm);
    vector
}

/// Gauss-Jordan elimination. Recombines `vectors` so that vector k is 1 at place k of the result and
/// 0 at the other places. `choose` gives place k, seeing the vectors that have none yet.
pub(crate) fn make_cardinal(
    vectors: &mut [Vec<f64>],
    choose: &dyn Fn(usize, &[Vec<f64>]) -> usize,
) -> Vec<usize> {
    let count = vectors.len();
    let eliminate = |k: usize| {
        let place = choose(k, &vectors[k..]);
        let size = |j: &usize| vectors[*j][place].abs();
        let largest = (k..vectors.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
        vectors.swap(k, largest.unwrap_or(k));
        let pivot = vectors[k][place];
        let own: Vec<f64> = vectors[k].iter().map(|entry| entry / pivot).collect();
        for vector in vectors.iter_mut().filter(|vector| vector[place] != 0.0) {
            let factor = -vector[place];
            add_scaled(vector, factor, &own);
        }
        vectors[k] = own;
        place
    };
    (0..count).map(eliminate).collect()
}
