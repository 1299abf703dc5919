//! Whether the rows that are called standard look it.
//!
//! Standard functions of a nodal basis add up to 1, which has no energy. So the standard entries of
//! a row cancel, except beside Dirichlet nodes. A split is in doubt if another makes more rows cancel.

use super::clean::Clean;
use crate::linear::row;

pub(super) fn warning(clean: &Clean) -> Option<String> {
    let (size, origin) = (clean.matrix.nrows(), &clean.origin);
    let cancelling = |is_standard: &dyn Fn(usize) -> bool| {
        let cancels = |&i: &usize| {
            let entries = row(&clean.matrix, i).filter(|entry| is_standard(entry.0));
            let (sum, total) = entries
                .fold((0.0, 0.0), |(sum, total), (_, value)| (sum + value, total + value.abs()));
            total > 0.0 && clean.cancels(i, sum, total)
        };
        (0..size).filter(cancels).count()
    };
    let enriched = &origin[clean.standard..];
    let prefix = best_prefix(clean);
    let single = best_flip(clean);
    let count = enriched.len();
    let side = if single < clean.standard { "enriched" } else { "standard" };
    let rivals = [
        (
            cancelling(&|j| origin[j] < prefix),
            format!("the first {prefix} rows are the standard ones"),
        ),
        (
            cancelling(&|j| origin[j] >= count),
            format!("the first {count} rows are the enriched ones"),
        ),
        (
            cancelling(&|j| enriched.binary_search(&(origin[j] + 1)).is_err()),
            "`enriched` counts from 1, where it must count from 0".into(),
        ),
        (
            cancelling(&|j| (j < clean.standard) != (j == single)),
            format!("row {}, counted from 0, is {side}", origin[single]),
        ),
    ];
    // One row may cancel by chance.
    let (most, rival) = rivals.into_iter().rev().max_by_key(|rival| rival.0)?;
    (most > cancelling(&|j| j < clean.standard) + 1).then(|| {
        format!(
            "the split into standard and enriched rows looks wrong: by the row sums, {rival}. \
             Only in a hierarchical basis is that no fault"
        )
    })
}

/// The number of leading rows of the given matrix over whose columns most rows cancel.
fn best_prefix(clean: &Clean) -> usize {
    let end = clean.origin.iter().max().map_or(0, |last| last + 1);
    let mut changes = vec![0_isize; end + 2];
    for i in 0..clean.matrix.nrows() {
        let mut entries: Vec<_> =
            row(&clean.matrix, i).map(|(j, value)| (clean.origin[j], value)).collect();
        entries.sort_by_key(|entry| entry.0);
        let (mut sum, mut total) = (0.0, 0.0);
        for (k, &(column, value)) in entries.iter().enumerate() {
            (sum, total) = (sum + value, total + value.abs());
            if clean.cancels(i, sum, total) {
                changes[column + 1] += 1;
                changes[entries.get(k + 1).map_or(end, |next| next.0) + 1] -= 1;
            }
        }
    }
    let counts = changes.iter().scan(0, |count, change| {
        *count += change;
        Some(*count)
    });
    counts
        .enumerate()
        .max_by_key(|&(prefix, count)| (count, std::cmp::Reverse(prefix)))
        .map_or(0, |best| best.0)
}

/// The row whose move to the other side gains the most rows that cancel.
fn best_flip(clean: &Clean) -> usize {
    let mut gains = vec![0_isize; clean.matrix.nrows()];
    for i in 0..clean.matrix.nrows() {
        let standard =
            || row(&clean.matrix, i).filter(|entry| entry.0 < clean.standard).map(|entry| entry.1);
        let (sum, total): (f64, f64) = (standard().sum(), standard().map(f64::abs).sum());
        for (j, value) in row(&clean.matrix, i) {
            let flipped = if j < clean.standard { sum - value } else { sum + value };
            gains[j] += isize::from(clean.cancels(i, flipped, total))
                - isize::from(clean.cancels(i, sum, total));
        }
    }
    (0..gains.len()).max_by_key(|&j| gains[j]).unwrap_or(0)
}
