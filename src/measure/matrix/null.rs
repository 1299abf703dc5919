//! The null vectors that pure Neumann data leave: constants, or rigid motions.
//!
//! Any other null vector is a linear dependence, which must show as an unbounded condition number.
//! So only vectors that are recognised are deflated, unless the user says how many there are.

use super::Matrices;
use super::budget::Budget;
use super::clean::{CANCELLED, Clean};
use super::rows::ALIKE;
use crate::error::{Error, require};
use crate::linear::tolerance::{CLEARLY_NEGATIVE, NEGLIGIBLE, ROUNDING};
use crate::linear::{
    Cholesky, Csr, Lu, block, dot, multiply, orthonormalised, random_unit_vector, row, shifted,
};

/// A vector that the user calls null may leave this residual. Codes often add 1e-8 or so to the
/// diagonal of a pressure block, to make it solvable.
const NEARLY_NULL: f64 = 1e-7;

/// The coefficients of a constant in a scaled matrix are the roots of the diagonal. This allows for
/// a contrast of 1e8.
const LIKE_SIZE: f64 = 1e-4;

/// Null vectors of the scaled matrix, and of its transpose where they differ.
#[derive(Default)]
pub(super) struct Kernel {
    pub right: Vec<Vec<f64>>,
    pub left: Option<Vec<Vec<f64>>>,
}

/// As many null vectors as `nullity` says; without it, those that are recognised at a glance.
pub(super) fn kernel(given: &Matrices, clean: &Clean, budget: &Budget) -> Result<Kernel, Error> {
    let recognised = known(clean, budget);
    let count = given.nullity.unwrap_or(recognised.len());
    let size = clean.scaled.nrows();
    if count == 0 {
        return Ok(Kernel::default());
    } else if count == recognised.len() && clean.is_symmetric {
        return Ok(Kernel { right: recognised, left: None });
    }
    require(count < size, || format!("`nullity` is {count}, but the matrix has {size} rows"))?;
    budget.require_factor()?;
    let shift = NEGLIGIBLE + 2.0 * clean.noise;
    let matrix = shifted(&clean.scaled, shift);
    let definite = (given.definite && clean.is_symmetric).then(|| Cholesky::new(&matrix)).flatten();
    let (mut right, left) = match definite {
        Some(factor) => (inverse_iteration(size, count, &|_, x| factor.solve(x)), None),
        None => {
            let factor = Lu::new(&matrix).ok_or(Error::LinearlyDependent)?;
            let ending_with = |transposed: bool| {
                inverse_iteration(size, count, &|is_last, x| factor.solve(is_last == transposed, x))
            };
            (ending_with(false), (!clean.is_symmetric).then(|| ending_with(true)))
        }
    };
    let worst = right.iter().map(|x| residual(&clean.scaled, x)).fold(0.0, f64::max);
    require(worst <= NEARLY_NULL + 4.0 * clean.noise, || {
        format!(
            "`nullity` is {count}, but the matrix has fewer null vectors: the scaled matrix maps one of its {count} weakest vectors to a length of {worst:.1e}"
        )
    })?;
    for enriched in right.iter_mut().map(|x| &mut x[clean.standard..]) {
        if dot(enriched, enriched).sqrt() <= NEARLY_NULL {
            enriched.fill(0.0);
        }
    }
    Ok(Kernel { right, left })
}

/// An orthonormal basis of the `count` directions that `solve` stretches most. Its flag alternates,
/// and is set in the last step.
fn inverse_iteration(size: usize, count: usize, solve: &dyn Fn(bool, &mut [f64])) -> Vec<Vec<f64>> {
    let mut vectors: Vec<Vec<f64>> =
        random_unit_vector(size * count).chunks(size).map(Vec::from).collect();
    for step in 0..12 {
        vectors.iter_mut().for_each(|vector| solve(step % 2 == 1, vector));
        vectors = orthonormalised(vectors);
    }
    vectors
}

/// ‖A x‖/‖x‖, which is infinite for x = 0.
fn residual(matrix: &Csr, x: &[f64]) -> f64 {
    let mut image = vec![0.0; x.len()];
    multiply(matrix, x, &mut image);
    let squares = dot(x, x);
    if squares > 0.0 { (dot(&image, &image) / squares).sqrt() } else { f64::INFINITY }
}

/// The constants of a nodal basis or the rigid motions of one with 2 or 3 components, which are
/// numbered node by node or one after the other. They come as null vectors of the scaled matrix.
fn known(clean: &Clean, budget: &Budget) -> Vec<Vec<f64>> {
    let standard = clean.standard;
    for components in
        [3, 2].into_iter().filter(|&count| standard.is_multiple_of(count) && standard > count)
    {
        let numberings: [&dyn Fn(usize) -> usize; 2] =
            [&|i| i % components, &|i| i / (standard / components)];
        for component_of in numberings {
            let translations = (0..components).map(|c| indicator(clean, |i| component_of(i) == c));
            // Blocks that nothing couples may as well be separate bodies, or a block-diagonal guess.
            let is_coupled = || {
                (0..standard).any(|i| {
                    row(&clean.matrix, i)
                        .any(|(j, _)| j < standard && component_of(i) != component_of(j))
                })
            };
            if let Some(translations) =
                translations.collect::<Option<Vec<_>>>().filter(|_| is_coupled())
            {
                let may_factor = clean.is_symmetric && budget.require_factor().is_ok();
                let motions = may_factor.then(|| lowest(clean, components * (components + 1) / 2));
                return motions.flatten().unwrap_or(translations);
            }
        }
    }
    indicator(clean, |_| true).into_iter().collect()
}

/// The function with coefficient 1 on the chosen standard rows, if every row annihilates it.
fn indicator(clean: &Clean, is_chosen: impl Fn(usize) -> bool) -> Option<Vec<f64>> {
    let is_one = |i: usize| i < clean.standard && is_chosen(i);
    let annihilates = |i: usize| {
        let sum = row(&clean.matrix, i).filter(|entry| is_one(entry.0)).map(|entry| entry.1).sum();
        let size: f64 = row(&clean.matrix, i).map(|entry| entry.1.abs()).sum();
        // The round-off of assembly is relative to the energies, however small the entries come out.
        let energies: f64 =
            row(&clean.matrix, i).map(|(j, _)| (clean.scale[i] * clean.scale[j]).recip()).sum();
        clean.cancels(i, sum, size) || i >= clean.standard && f64::abs(sum) <= CANCELLED * energies
    };
    let rows = 0..clean.matrix.nrows();
    let coefficient = |i: usize| if is_one(i) { clean.scale[i].recip() } else { 0.0 };
    (clean.standard > 1 && rows.clone().all(annihilates)).then(|| rows.map(coefficient).collect())
}

/// The constant where its coefficients are not all 1: in a hierarchical basis they are 1 or 0, and
/// in a matrix that was scaled they are positive and of like size.
pub(super) fn hidden_constant(clean: &Clean) -> Option<Vec<f64>> {
    let vector = lowest(clean, 1)?.pop()?;
    let coefficients: Vec<f64> = vector.iter().zip(&clean.scale).map(|(v, d)| v * d).collect();
    let largest = coefficients.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let is_scaled = clean.scale.iter().all(|d| (d - 1.0).abs() < ALIKE);
    if is_scaled
        && clean.noise == 0.0
        && coefficients[..clean.standard].iter().all(|c| c / largest > LIKE_SIZE)
    {
        return Some(vector);
    }
    indicator(clean, |i| coefficients[i] / largest > 0.5)
}

/// The `count` lowest eigenvectors of the standard block by inverse iteration, if all are null.
fn lowest(clean: &Clean, count: usize) -> Option<Vec<Vec<f64>>> {
    let size = clean.standard;
    let matrix = block(&clean.scaled, 0..size);
    let factor = Cholesky::new(&shifted(&matrix, CLEARLY_NEGATIVE + 2.0 * clean.noise))
        .filter(|_| size > count)?;
    let mut vectors = inverse_iteration(size, count, &|_, x| factor.solve(x));
    for vector in &mut vectors {
        (residual(&matrix, vector) <= 10.0 * ROUNDING + clean.noise).then_some(())?;
        vector.resize(clean.scaled.nrows(), 0.0);
    }
    Some(vectors)
}
