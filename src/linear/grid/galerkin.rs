//! The coarse matrix PᵀK P. Where the rows of K repeat, so do its rows, and they are copied.

use super::Transfer;
use crate::linear::banded::SLICE;
use crate::linear::{Banded, Csr, SparseSum, from_rows_in_parts};
use crate::parallel::portion;

impl Transfer {
    /// The rows of P are taken as 0 where `inverse` is.
    pub fn galerkin(&self, matrix: &Banded, inverse: &[f64]) -> Csr {
        let (coarse, is_repeat) = (self.coarse, self.repeating_slices(matrix, inverse));
        let is_free = |&(function, _): &(usize, f64)| inverse[function] != 0.0;
        let rows = coarse.line_length() * portion(coarse.lines(), self.fine.size());
        from_rows_in_parts([coarse.size(); 2], rows, &|rows, entries| {
            let mut row_by_k = SparseSum::new(self.fine.size());
            let mut row_by_p = SparseSum::new(coarse.size());
            for function in rows {
                if self.repeats_earlier_row(function, &is_repeat) {
                    entries.repeat_row(SLICE * coarse.components);
                    continue;
                }
                for (fine, weight) in self.column(function).filter(is_free) {
                    matrix.row(fine).for_each(|(j, value)| row_by_k.add(j, weight * value));
                }
                row_by_k.drain(|fine, value| {
                    if inverse[fine] != 0.0 {
                        self.row(fine).for_each(|(j, weight)| row_by_p.add(j, value * weight));
                    }
                });
                row_by_p.move_into_row(entries);
            }
        })
    }

    /// The entries of a row of P. Those with the same column add up.
    #[inline]
    pub(super) fn row(&self, fine: usize) -> impl Iterator<Item = (usize, f64)> {
        let [line, node, component] = self.fine.locate(fine);
        self.of_fine[line].iter().map(move |link| {
            (self.coarse.place([(node + link.shift) / 2, link.coarse, 0]) + component, link.weight)
        })
    }

    /// The same for a column.
    #[inline]
    fn column(&self, coarse: usize) -> impl Iterator<Item = (usize, f64)> {
        let [line, node, component] = self.coarse.locate(coarse);
        self.of_coarse[line].iter().flat_map(move |link| {
            let end = self.fine.width.min(2 * node + 2 - link.shift);
            ((2 * node).saturating_sub(link.shift)..end)
                .map(move |i| (self.fine.place([i, link.fine, 0]) + component, link.weight))
        })
    }

    /// For each slice of K, whether it is the one 16 nodes before it, and no fixed function is near
    /// either.
    fn repeating_slices(&self, matrix: &Banded, inverse: &[f64]) -> Vec<bool> {
        let (count, period) = (inverse.len().div_ceil(SLICE), 2 * self.fine.components);
        let mut is_clear = vec![true; count];
        for fixed in (0..inverse.len()).filter(|&function| inverse[function] == 0.0) {
            for (neighbour, _) in matrix.row(fixed) {
                is_clear[fixed / SLICE] = false;
                is_clear[neighbour / SLICE] = false;
            }
        }
        let repeats = |slice: usize| {
            let is_like = |before| is_clear[before] && matrix.are_alike(slice, before);
            is_clear[slice] && slice.checked_sub(period).is_some_and(is_like)
        };
        (0..count).map(repeats).collect()
    }

    /// Whether a coarse row is the one 8 nodes before it, since all fine rows that it sums repeat.
    #[inline]
    fn repeats_earlier_row(&self, coarse: usize, is_repeat: &[bool]) -> bool {
        let [line, node, component] = self.coarse.locate(coarse);
        let is_inner = node > SLICE && 2 * node + 1 < self.fine.width;
        // Three nodes reach into two slices at most.
        let repeats_on = |line: usize| {
            let slice = |i: usize| (self.fine.place([i, line, 0]) + component) / SLICE;
            is_repeat[slice(2 * node - 1)] && is_repeat[slice(2 * node + 1)]
        };
        is_inner && self.of_coarse[line].iter().all(|link| repeats_on(link.fine))
    }
}
