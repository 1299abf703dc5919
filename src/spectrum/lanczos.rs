//! The embedded engine: the Lanczos three-term recurrence.
//!
//! No basis is kept. Lost orthogonality only repeats Ritz values that have converged, so the largest
//! one still rises to λmax.

use super::operator::{Operator, TOLERANCE};
use crate::error::Error;
use crate::linear::{add_scaled, orthonormalised, random_unit_vector, short_dot};
use crate::parallel::{sum_parts, update, vectorised};

const MAX_STEPS: usize = 50_000;

/// A step of Laguerre's iteration that is this share of the root is the rounding of its long sums.
const ROOT_ROUNDING: f64 = 64.0 * f64::EPSILON;

pub(super) fn largest(size: usize, operator: &mut Operator) -> Result<f64, Error> {
    Ok(converged(size, operator)?.0)
}

/// With a unit eigenvector, which a second run of the same recurrence sums up.
pub(super) fn largest_with_vector(
    size: usize,
    operator: &mut Operator,
) -> Result<(f64, Vec<f64>), Error> {
    let (value, matrix) = converged(size, operator)?;
    let (mut recurrence, mut vector) = (Recurrence::new(size), vec![0.0; size]);
    for (step, weight) in matrix.eigenvector(value).into_iter().enumerate() {
        if step > 0 {
            recurrence.next_row(operator)?;
            recurrence.advance();
        }
        add_scaled(&mut vector, weight, &recurrence.current);
    }
    Ok((value, orthonormalised(vec![vector]).remove(0)))
}

/// The largest Ritz value once it has converged, and the matrix T that has it.
fn converged(size: usize, operator: &mut Operator) -> Result<(f64, Tridiagonal), Error> {
    let (mut recurrence, mut matrix) = (Recurrence::new(size), Tridiagonal::default());
    let mut estimates: Vec<(usize, f64)> = Vec::new();
    let (mut ceiling, mut next_look) = (f64::INFINITY, 1);
    for steps in 1..=MAX_STEPS {
        let (alpha, left) = recurrence.next_row(operator)?;
        matrix.rows.push((alpha, left));
        let beta = recurrence.beta;
        if steps >= next_look || beta <= TOLERANCE * alpha.abs() {
            // It seldom rises by more than the last residual.
            let ritz = matrix.largest_eigenvalue(ceiling);
            let residual = beta * matrix.last_component(ritz);
            ceiling = ritz + residual;
            // In a cluster the residual falls slowly while the error falls like 1/steps², so the
            // rise since half as many steps is three times the error.
            let halfway = estimates.iter().rfind(|&&(then, _)| 2 * then <= steps && steps >= 30);
            let has_settled = halfway.is_some_and(|&(_, old)| ritz - old <= TOLERANCE * ritz);
            if has_settled || residual <= TOLERANCE * ritz.abs() {
                return Ok((ritz, matrix));
            }
            estimates.push((steps, ritz));
            // On a small matrix a look costs as much as a step, so they are few until the end is near.
            let is_near = residual <= TOLERANCE.sqrt() * ritz.abs();
            next_look = steps + 1 + steps / if is_near { 12 } else { 4 };
        }
        recurrence.advance();
    }
    Err(Error::NotConverged(format!("the Lanczos iteration did not converge in {MAX_STEPS} steps")))
}

/// β·next = Op current − α·current − β′·previous, β′ being the β of the step before.
struct Recurrence {
    previous: Vec<f64>,
    current: Vec<f64>,
    /// Times β, until [`Recurrence::advance`].
    next: Vec<f64>,
    beta: f64,
}

impl Recurrence {
    fn new(size: usize) -> Self {
        let zeros = || vec![0.0; size];
        Self { previous: zeros(), current: random_unit_vector(size), next: zeros(), beta: 0.0 }
    }

    /// Returns α and β′.
    fn next_row(&mut self, operator: &mut Operator) -> Result<(f64, f64), Error> {
        let Self { previous, current, next, beta } = self;
        operator(current, next)?;
        let [alpha] = sum_parts(current.len(), [&mut next[..]], &|part, [next]| {
            [add_then_dot(next, -*beta, &previous[part.clone()], Some(&current[part]))]
        });
        let [squares] = sum_parts(current.len(), [&mut next[..]], &|part, [next]| {
            [add_then_dot(next, -alpha, &current[part], None)]
        });
        if !squares.is_finite() {
            let cause = "the Lanczos iteration met a value that is not finite";
            return Err(Error::NotConverged(cause.into()));
        }
        Ok((alpha, std::mem::replace(beta, squares.sqrt())))
    }

    fn advance(&mut self) {
        let inverse = 1.0 / self.beta;
        update(&mut self.next, |_, next| next.iter_mut().for_each(|entry| *entry *= inverse));
        std::mem::swap(&mut self.previous, &mut self.current);
        std::mem::swap(&mut self.current, &mut self.next);
    }
}

/// y += factor·x. Returns the dot product of the new y with `other`, or else with itself.
fn add_then_dot(y: &mut [f64], factor: f64, x: &[f64], other: Option<&[f64]>) -> f64 {
    vectorised(
        #[inline(always)]
        || {
            add_scaled(y, factor, x);
            short_dot(y, other.unwrap_or(y))
        },
    )
}

/// Each row holds its diagonal entry and the entry to the left of that.
#[derive(Default)]
struct Tridiagonal {
    rows: Vec<(f64, f64)>,
}

impl Tridiagonal {
    /// `guess` saves steps if it lies a little above.
    fn largest_eigenvalue(&self, guess: f64) -> f64 {
        let right = self.rows.iter().skip(1).map(|row| row.1).chain([0.0]);
        let bound = self
            .rows
            .iter()
            .zip(right)
            .map(|(row, right)| row.0 + row.1 + right)
            .fold(0.0, f64::max);
        let from_guess = (guess < bound).then(|| self.descend(guess)).filter(|&root| root < guess);
        from_guess.unwrap_or_else(|| self.descend(bound))
    }

    /// Laguerre's iteration on the characteristic polynomial p, which falls to the root from above.
    /// An `x` that is not above it stays.
    fn descend(&self, mut x: f64) -> f64 {
        let count = self.rows.len() as f64;
        for _ in 0..200 {
            // p is the product of the pivots d of xI − T; `first` is d′/d and `second` is d″/d.
            let (mut inverse, mut first, mut second) = (0.0, 0.0, 0.0);
            let (mut slope, mut bend) = (0.0, 0.0);
            for &(alpha, beta) in &self.rows {
                let coupling = beta * beta * inverse;
                let pivot = x - alpha - coupling;
                if pivot <= 0.0 {
                    return x;
                }
                inverse = 1.0 / pivot;
                second = coupling * (second - 2.0 * first * first) * inverse;
                first = (1.0 + coupling * first) * inverse;
                slope += first;
                bend += first * first - second;
            }
            let step =
                count / (slope + ((count - 1.0) * (count * bend - slope * slope)).max(0.0).sqrt());
            x -= step;
            if step <= ROOT_ROUNDING * x.abs() {
                break;
            }
        }
        x
    }

    /// The entries of an eigenvector from the last, which is 1, to the first. Once the Ritz value
    /// has converged they grow in that direction, so the recurrence is stable.
    fn entries_upwards(&self, eigenvalue: f64) -> impl Iterator<Item = f64> {
        let (mut entry, mut from_below) = (1.0, 0.0);
        let others = self.rows[1..].iter().rev().map(move |&(alpha, beta)| {
            let above = ((eigenvalue - alpha) * entry - from_below) * beta.recip();
            (entry, from_below) = (above, beta * entry);
            entry
        });
        std::iter::once(1.0).chain(others)
    }

    fn eigenvector(&self, eigenvalue: f64) -> Vec<f64> {
        let mut entries: Vec<f64> = self.entries_upwards(eigenvalue).collect();
        entries.reverse();
        entries
    }

    /// The size of the last entry of the unit eigenvector.
    fn last_component(&self, eigenvalue: f64) -> f64 {
        1.0 / self.entries_upwards(eigenvalue).map(|entry| entry * entry).sum::<f64>().sqrt()
    }
}
