//! The largest ratio xᵀB x / xᵀK x, by the locally optimal preconditioned conjugate gradient method.
//!
//! K is positive definite. Each step takes the best combination of x, the preconditioned residual
//! and the last step. It costs one V-cycle, where a step of Lanczos on K⁻¹ costs a whole solve.

use nalgebra::DMatrix;

use super::operator::{Operator, TOLERANCE};
use crate::error::Error;
use crate::linear::{dot, part_dot};
use crate::parallel::{sum_parts, update};
use crate::solve::Preconditioner;

/// The products are updated by recurrence. If fresh ones give a ratio that differs by this share,
/// rounding has taken over.
const MOST_DRIFT: f64 = 1e-3;

/// The share of its energy that a member must have apart from the others: √ε, which leaves their
/// Gram matrix half its digits.
const APART: f64 = 1e-8;

/// B, which is 0 outside the rows and columns from `first` on.
pub(super) struct Numerator<'a, 'b> {
    pub first: usize,
    /// Takes a whole vector, and gives those rows of its product.
    pub apply: &'a mut Operator<'b>,
}

/// A vector with its products by K and by B.
struct Member {
    x: Vec<f64>,
    by_k: Vec<f64>,
    by_b: Vec<f64>,
}

pub(super) struct Lopcg<'a, 'b> {
    numerator: Numerator<'a, 'b>,
    denominator: &'a mut Operator<'b>,
    /// The best vector so far, of unit energy; the search direction; and the last step.
    members: [Member; 3],
    /// The ratio at the start and after each step. It never falls.
    values: Vec<f64>,
}

impl<'a, 'b> Lopcg<'a, 'b> {
    pub fn new(
        numerator: Numerator<'a, 'b>,
        denominator: &'a mut Operator<'b>,
        start: Vec<f64>,
    ) -> Result<Self, Error> {
        let size = start.len();
        let zeros = |first: usize| vec![0.0; size - first];
        let members = [start, zeros(0), zeros(0)].map(|x| Member {
            x,
            by_k: zeros(0),
            by_b: zeros(numerator.first),
        });
        let mut search = Self { numerator, denominator, members, values: Vec::new() };
        search.multiply(0)?;
        search.values.push(search.quotient());
        Ok(search)
    }

    /// A bound from below, which rises with each step.
    pub fn estimate(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// The best vector so far.
    pub fn into_vector(self) -> Vec<f64> {
        let [best, ..] = self.members;
        best.x
    }

    fn multiply(&mut self, member: usize) -> Result<(), Error> {
        let Member { x, by_k, by_b } = &mut self.members[member];
        (self.denominator)(x, by_k)?;
        (self.numerator.apply)(x, by_b)
    }

    fn quotient(&self) -> f64 {
        let Member { x, by_k, by_b } = &self.members[0];
        dot(&x[self.numerator.first..], by_b) / dot(x, by_k)
    }

    /// The largest ratio, if at most `steps` more steps settle it.
    pub fn converge(
        &mut self,
        preconditioner: &mut Preconditioner,
        steps: usize,
    ) -> Result<Option<f64>, Error> {
        for _ in 0..steps {
            let residual = self.search(preconditioner)?;
            if self.step().is_none() {
                return Ok(None);
            }
            let (value, count) = (self.estimate(), self.values.len());
            // As for Lanczos: in a cluster the value settles long before the residual is small.
            let rise = value - self.values[count / 2];
            let has_settled =
                count >= 30 && rise <= TOLERANCE * value && residual <= TOLERANCE.sqrt();
            if residual <= TOLERANCE || has_settled {
                self.multiply(0)?;
                let fresh = self.quotient();
                return Ok(((fresh - value).abs() < MOST_DRIFT * value).then_some(fresh));
            }
        }
        Ok(None)
    }

    /// Finds the next direction. Returns the relative residual in the preconditioner's norm; some
    /// eigenvalue is about that near.
    fn search(&mut self, preconditioner: &mut Preconditioner) -> Result<f64, Error> {
        let (value, first) = (self.estimate(), self.numerator.first);
        let [best, Member { x: direction, by_k: residual, .. }, _] = &mut self.members;
        update(residual, |part, r| r.iter_mut().zip(&best.by_k[part]).for_each(|(r, k)| *r = -k));
        update(&mut residual[first..], |part, r| {
            r.iter_mut().zip(&best.by_b[part]).for_each(|(r, b)| *r += b / value);
        });
        preconditioner.apply(residual, direction);
        let relative = (dot(residual, direction).abs() / dot(&best.x, &best.by_k)).sqrt();
        self.multiply(1)?;
        Ok(relative)
    }

    /// Moves to the best combination of the members. None where K is not definite on them.
    fn step(&mut self) -> Option<()> {
        let first = self.numerator.first;
        let xs = self.members.each_ref().map(|member| &member.x[..]);
        let energies = gram(xs, self.members.each_ref().map(|member| &member.by_k[..]));
        let numerators =
            gram(xs.map(|x| &x[first..]), self.members.each_ref().map(|member| &member.by_b[..]));
        // The last step is left out where it is 0, or all but a combination of the other two.
        let (value, weights) =
            (1..=3).rev().find_map(|count| best_of(count, &numerators, &energies))?;
        let [best, direction, step] = &mut self.members;
        combine(weights, &mut best.x, &direction.x, &mut step.x);
        combine(weights, &mut best.by_k, &direction.by_k, &mut step.by_k);
        combine(weights, &mut best.by_b, &direction.by_b, &mut step.by_b);
        self.values.push(value);
        Some(())
    }
}

/// The symmetric matrix of the dot products of `vectors` with their `images`.
fn gram(vectors: [&[f64]; 3], images: [&[f64]; 3]) -> DMatrix<f64> {
    let pairs = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)];
    let sums = sum_parts(vectors[0].len(), [], &|part, []| {
        pairs.map(|(i, j)| part_dot(&vectors[i][part.clone()], &images[j][part.clone()]))
    });
    DMatrix::from_fn(3, 3, |i, j| sums[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)])
}

/// The largest ratio among combinations of the first `count` members, and one of unit energy that
/// has it. None unless those members are well apart.
fn best_of(
    count: usize,
    numerators: &DMatrix<f64>,
    energies: &DMatrix<f64>,
) -> Option<(f64, [f64; 3])> {
    let product = |matrix: &DMatrix<f64>, a: &[f64; 3], b: &[f64; 3]| -> f64 {
        (0..9).map(|k| a[k / 3] * matrix[(k / 3, k % 3)] * b[k % 3]).sum()
    };
    let mut basis: Vec<[f64; 3]> = Vec::new();
    for k in 0..count {
        let mut next = [0, 1, 2].map(|i| f64::from(i == k));
        for unit in &basis {
            let along = product(energies, unit, &next);
            (0..3).for_each(|i| next[i] -= along * unit[i]);
        }
        let energy = Some(product(energies, &next, &next))
            .filter(|&e| e > APART * energies[(k, k)].abs())?;
        basis.push(next.map(|weight| weight / energy.sqrt()));
    }
    let reduced = DMatrix::from_fn(count, count, |i, j| product(numerators, &basis[i], &basis[j]));
    let eigen = Some(reduced)
        .filter(|matrix| matrix.iter().all(|entry| entry.is_finite()))?
        .symmetric_eigen();
    let top = (0..count).max_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]))?;
    let weights =
        [0, 1, 2].map(|i| (0..count).map(|k| eigen.eigenvectors[(k, top)] * basis[k][i]).sum());
    Some((product(numerators, &weights, &weights), weights))
}

fn combine([own, new, last]: [f64; 3], best: &mut [f64], direction: &[f64], step: &mut [f64]) {
    sum_parts(best.len(), [best, step], &|part, [best, step]| {
        for ((best, step), direction) in best.iter_mut().zip(step).zip(&direction[part]) {
            *step = new * direction + last * *step;
            *best = own * *best + *step;
        }
        []
    });
}
