//! Which rows of a matrix are true unknowns.

use crate::error::{Error, require};
use crate::linear::{Csr, from_rows, row};

/// Numbers that another code meant to be equal differ by at most this, relative to the diagonal.
pub(super) const ALIKE: f64 = 1e-9;

/// A diagonal entry this many times the rest of its row is a penalty that fixes the unknown.
const PENALTY: f64 = 1e8;

/// For each row, whether `enriched` lists it.
pub(super) fn marked(enriched: &[usize], size: usize) -> Result<Vec<bool>, Error> {
    let mut is_enriched = vec![false; size];
    for &index in enriched {
        require(index < size, || {
            format!("`enriched` lists row {index}, but rows count from 0 and the matrix has {size}")
        })?;
        require(!is_enriched[index], || format!("`enriched` lists row {index} twice"))?;
        is_enriched[index] = true;
    }
    Ok(is_enriched)
}

/// Whether no entry off the diagonal has a mirror image.
pub(super) fn is_triangle(matrix: &Csr) -> bool {
    !matrix
        .triplet_iter()
        .any(|(i, j, &value)| i != j && value != 0.0 && entry(matrix, j, i) != 0.0)
}

/// The rows and columns `kept` of `matrix`, in that order.
pub(super) fn restricted(matrix: &Csr, kept: &[usize]) -> Csr {
    let mut place = vec![None; matrix.nrows()];
    kept.iter().enumerate().for_each(|(new, &old)| place[old] = Some(new));
    let mut sorted = Vec::new();
    from_rows([kept.len(); 2], |index, entries| {
        sorted.extend(row(matrix, kept[index]).filter_map(|(j, value)| Some((place[j]?, value))));
        sorted.sort_by_key(|entry| entry.0);
        sorted
            .drain(..)
            .filter(|entry| entry.1 != 0.0)
            .for_each(|(j, value)| entries.push(j, value));
    })
}

pub(super) fn entry(matrix: &Csr, i: usize, j: usize) -> f64 {
    matrix.get_entry(i, j).map_or(0.0, |entry| entry.into_value())
}

/// The rows of true unknowns, and notes on the others.
///
/// Dirichlet data leave a row that is zero or has only its diagonal, with or without its column.
/// An enriched function may well be orthogonal to all others, so its lone diagonal counts as
/// Dirichlet data only if it is exactly 1, in a matrix that is not scaled.
pub(super) fn free_rows(
    matrix: &Csr,
    is_enriched: &[bool],
    must_stay: &dyn Fn(usize) -> bool,
) -> (Vec<usize>, Vec<String>) {
    let size = matrix.nrows();
    let (mut diagonal, mut in_row, mut in_column) =
        (vec![0.0; size], vec![0.0_f64; size], vec![0.0_f64; size]);
    for (i, j, &value) in matrix.triplet_iter() {
        if i == j {
            diagonal[i] = value;
        } else {
            in_row[i] = in_row[i].max(value.abs());
            in_column[j] = in_column[j].max(value.abs());
        }
    }
    // The second test tells a penalty from a function that is merely scaled up.
    let is_alone = |i: usize| {
        let is_weak = |(j, value): (usize, f64)| {
            j == i || value == 0.0 || PENALTY * value * value < diagonal[i] * diagonal[j]
        };
        diagonal[i] > PENALTY * in_row[i] && row(matrix, i).all(is_weak)
    };
    let has_coupling = (0..size).any(|i| !is_enriched[i] && diagonal[i] != 0.0 && !is_alone(i));
    let is_scaled = diagonal.iter().all(|&value| value == 0.0 || (value - 1.0).abs() < ALIKE);
    // A triangle passed off as the whole matrix also ends in a lone diagonal, and must be refused.
    let is_mirrored = !is_triangle(matrix);
    let is_zero = |i: usize| diagonal[i] == 0.0 && in_row[i] == 0.0 && !must_stay(i);
    let is_fixed = |i: usize| {
        let is_marked = !is_enriched[i]
            || in_row[i] == 0.0 && (in_column[i] > 0.0 || diagonal[i] == 1.0 && !is_scaled);
        has_coupling && is_mirrored && is_alone(i) && is_marked
    };
    let note = |is_kind: &dyn Fn(usize) -> bool, kind: &str| {
        let (first, count) =
            ((0..size).find(|&i| is_kind(i))?, (0..size).filter(|&i| is_kind(i)).count());
        Some(format!(
            "{count} of {size} rows dropped, the first being row {} counted from 1: {kind}",
            first + 1
        ))
    };
    let notes = [
        note(&is_zero, "all zero"),
        note(&is_fixed, "only a diagonal, as Dirichlet data leave it"),
    ];
    (
        (0..size).filter(|&i| !is_zero(i) && !is_fixed(i)).collect(),
        notes.into_iter().flatten().collect(),
    )
}
