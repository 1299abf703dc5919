//! A matrix whose entries lie on a few diagonals, as those of a structured grid do.
//!
//! Eight consecutive rows form a *slice*, which stores the diagonals that it has entries on. A product
//! then reads consecutive entries of x and no column numbers. Where the coefficient is constant a
//! slice repeats an earlier one and shares its storage, so the matrix stays in the cache.

use std::ops::Range;

use crate::parallel::{for_each, portion, vectorised};

/// The rows in a slice.
pub(super) const SLICE: usize = 8;

/// So many slices that are alike are multiplied together, which reads their diagonals once.
const GROUP: usize = 4;

/// Products are finished in parts of so many rows, while those are in the nearest cache.
const PART: usize = 16 * SLICE;

pub(crate) struct Banded {
    size: usize,
    /// For each slice, its part of `diagonals`, in which the offsets ascend.
    slices: Vec<Range<u32>>,
    diagonals: Vec<Diagonal>,
}

/// The entries (i, i + `offset`) of a slice's rows.
struct Diagonal {
    offset: isize,
    values: [f64; SLICE],
}

impl Banded {
    /// From the columns and values of each `row`. A slice is compared with those that lie `periods`
    /// slices before it.
    pub fn new<Row>(size: usize, periods: [usize; 2], row: impl Fn(usize) -> Row) -> Self
    where
        Row: Iterator<Item = (usize, f64)>,
    {
        let by_offsets = |i: usize| row(i).map(move |(j, value)| (j as isize - i as isize, value));
        let mut matrix = Self { size, slices: Vec::new(), diagonals: Vec::new() };
        let mut own: Vec<Diagonal> = Vec::new();
        for slice in 0..size.div_ceil(SLICE) {
            let rows = slice * SLICE..size.min((slice + 1) * SLICE);
            let repeats = |&period: &usize| {
                let is_same = |i: usize| by_offsets(i).eq(by_offsets(i - period * SLICE));
                period <= slice && rows.len() == SLICE && rows.clone().all(is_same)
            };
            if let Some(period) = periods.into_iter().find(repeats) {
                matrix.slices.push(matrix.slices[slice - period].clone());
                continue;
            }
            for i in rows {
                for (offset, value) in by_offsets(i) {
                    let place = own.partition_point(|diagonal| diagonal.offset < offset);
                    if own.get(place).is_none_or(|diagonal| diagonal.offset != offset) {
                        own.insert(place, Diagonal { offset, values: [0.0; SLICE] });
                    }
                    own[place].values[i % SLICE] = value;
                }
            }
            let first = if own.is_empty() { 0 } else { matrix.diagonals.len() as u32 };
            matrix.slices.push(first..first + own.len() as u32);
            matrix.diagonals.append(&mut own);
        }
        matrix
    }

    #[inline(always)]
    fn diagonals_of(&self, slice: usize) -> &[Diagonal] {
        let Range { start, end } = self.slices[slice];
        &self.diagonals[start as usize..end as usize]
    }

    /// Whether two slices are known to have the same diagonals.
    #[inline]
    pub(super) fn are_alike(&self, slice: usize, other: usize) -> bool {
        self.slices[slice] == self.slices[other]
    }

    /// The columns and values of row i that are not 0.
    #[inline]
    pub(super) fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        let entry = move |diagonal: &Diagonal| {
            (i.wrapping_add_signed(diagonal.offset), diagonal.values[i % SLICE])
        };
        self.diagonals_of(i / SLICE).iter().map(entry).filter(|entry| entry.1 != 0.0)
    }

    /// For each row 1/Σ_j |K_ij|, or 0 unless K_ii is positive.
    pub fn inverse_row_sums(&self) -> Vec<f64> {
        let mut inverses = vec![0.0; self.size];
        for (slice, inverses) in inverses.chunks_mut(SLICE).enumerate() {
            let diagonals = self.diagonals_of(slice);
            let Some(main) = diagonals.iter().find(|diagonal| diagonal.offset == 0) else {
                continue;
            };
            let mut sums = [0.0; SLICE];
            for diagonal in diagonals {
                sums.iter_mut().zip(diagonal.values).for_each(|(sum, value)| *sum += value.abs());
            }
            for ((inverse, sum), own) in inverses.iter_mut().zip(sums).zip(main.values) {
                *inverse = if own > 0.0 { 1.0 / sum } else { 0.0 };
            }
        }
        inverses
    }

    /// y = K x.
    pub fn multiply(&self, x: &[f64], y: &mut [f64]) {
        self.by_parts(x, y, false, |_, _| {});
    }

    /// Sets each part of y to that of K x, and lets `finish` change it. Parts whose rows are all empty,
    /// as outside a domain, are left as they are.
    #[inline]
    pub fn multiply_then(
        &self,
        x: &[f64],
        y: &mut [f64],
        finish: impl Fn(Range<usize>, &mut [f64]) + Sync,
    ) {
        self.by_parts(x, y, true, finish);
    }

    #[inline]
    fn by_parts(
        &self,
        x: &[f64],
        y: &mut [f64],
        skips_empty: bool,
        finish: impl Fn(Range<usize>, &mut [f64]) + Sync,
    ) {
        let length = PART * portion(self.size.div_ceil(PART), 2 * self.size);
        for_each(y.chunks_mut(length).enumerate(), |(index, y)| {
            vectorised(
                #[inline(always)]
                || {
                    for (y, first) in y.chunks_mut(PART).zip((index * length..).step_by(PART)) {
                        let slices = &self.slices[first / SLICE..][..y.len().div_ceil(SLICE)];
                        if !(skips_empty && slices.iter().all(Range::is_empty)) {
                            self.multiply_part(first, x, y);
                            finish(first..first + y.len(), y);
                        }
                    }
                },
            );
        });
    }

    /// y = the rows of K x from `first` on.
    #[inline(always)]
    fn multiply_part(&self, first: usize, x: &[f64], y: &mut [f64]) {
        let (whole, rest) = y.as_chunks_mut::<SLICE>();
        let mut start = first;
        for group in whole.chunks_mut(GROUP) {
            let slice = start / SLICE;
            if group.len() == GROUP
                && (1..GROUP).all(|k| self.are_alike(slice, slice + k))
                && let Some(sums) = self.multiply_slices::<GROUP>(start, x)
            {
                group.copy_from_slice(&sums);
                start += GROUP * SLICE;
                continue;
            }
            for y in group {
                [*y] = self
                    .multiply_slices(start, x)
                    .unwrap_or_else(|| [self.multiply_rows(start, x)]);
                start += SLICE;
            }
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&self.multiply_rows(start, x)[..rest.len()]);
        }
    }

    /// N slices of K x from row `start` on, which must be alike; None if a diagonal sticks out of the matrix.
    #[inline(always)]
    fn multiply_slices<const N: usize>(
        &self,
        start: usize,
        x: &[f64],
    ) -> Option<[[f64; SLICE]; N]> {
        let (mut sums, last) = ([[0.0; SLICE]; N], x.len().checked_sub(N * SLICE)?);
        for Diagonal { offset, values } in self.diagonals_of(start / SLICE) {
            let column = Some(start.wrapping_add_signed(*offset)).filter(|&j| j <= last)?;
            let x = &x[column..][..N * SLICE];
            for (slice, sums) in sums.iter_mut().enumerate() {
                for k in 0..SLICE {
                    sums[k] += values[k] * x[slice * SLICE + k];
                }
            }
        }
        Some(sums)
    }

    /// One slice, a row at a time.
    #[cold]
    fn multiply_rows(&self, start: usize, x: &[f64]) -> [f64; SLICE] {
        std::array::from_fn(|k| self.row(start + k).fold(0.0, |sum, (j, value)| sum + value * x[j]))
    }
}
