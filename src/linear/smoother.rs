//! Gauss-Seidel sweeps on a sparse matrix.
//!
//! The rows are cut into blocks of a fixed length, and blocks that share no entry get one colour.
//! Threads take the blocks of a colour at once, so the order depends on the matrix alone.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::stencil::Sweep;
use super::{Csr, row};
use crate::parallel::{for_each, ranges};

/// About this many entries make a block.
const BLOCK_ENTRIES: usize = 40_000;

pub(crate) struct Smoother {
    colours: Vec<Vec<Range<usize>>>,
}

impl Smoother {
    /// Goes through the rows one after the other.
    pub fn in_order(matrix: &Csr) -> Self {
        Self { colours: vec![ranges(matrix.nrows(), matrix.nrows().max(1)).collect()] }
    }

    pub fn coloured(matrix: &Csr) -> Self {
        let length = matrix.nrows().div_ceil(matrix.nnz() / BLOCK_ENTRIES + 1).max(1);
        let (mut colours, mut colour_of) = (Vec::<Vec<_>>::new(), Vec::new());
        for rows in ranges(matrix.nrows(), length) {
            let mut is_taken = vec![false; colours.len() + 1];
            let entries = matrix.row_offsets()[rows.start]..matrix.row_offsets()[rows.end];
            for &column in
                matrix.col_indices()[entries].iter().filter(|&&column| column < rows.start)
            {
                is_taken[colour_of[column / length]] = true;
            }
            let colour = is_taken.iter().take_while(|&&is_taken| is_taken).count();
            colours.resize(colours.len().max(colour + 1), Vec::new());
            colours[colour].push(rows);
            colour_of.push(colour);
        }
        Self { colours }
    }

    /// So many `sweeps`. The entries of x whose `inverse` diagonal is 0 stay as they are.
    pub fn relax(
        &self,
        matrix: &Csr,
        inverse: &[f64],
        b: &[f64],
        x: &mut [f64],
        sweep: Sweep,
        sweeps: usize,
    ) {
        // No block of a colour reads what another writes. Atomics only tell the compiler so; with
        // relaxed ordering they are plain loads and stores.
        let shared: Vec<AtomicU64> = x.iter().map(|x| AtomicU64::new(x.to_bits())).collect();
        let value = |j: usize| f64::from_bits(shared[j].load(Relaxed));
        let relax_row = |i: usize| {
            if inverse[i] != 0.0 {
                let product = row(matrix, i).fold(0.0, |sum, (j, entry)| sum + entry * value(j));
                shared[i].store((value(i) + inverse[i] * (b[i] - product)).to_bits(), Relaxed);
            }
        };
        for _ in 0..sweeps {
            match sweep {
                Sweep::Forward => self.colours.iter().for_each(|blocks| {
                    for_each(blocks.iter(), |rows| rows.clone().for_each(relax_row));
                }),
                Sweep::Backward => self.colours.iter().rev().for_each(|blocks| {
                    for_each(blocks.iter().rev(), |rows| rows.clone().rev().for_each(relax_row));
                }),
            }
        }
        x.iter_mut().enumerate().for_each(|(j, x)| *x = value(j));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::{from_rows, random_unit_vector};

    #[test]
    fn coloured_sweeps_agree_with_plain_ones_in_their_order() {
        let size = 60_000;
        let matrix = from_rows([size; 2], |i, entries| {
            for j in [i.wrapping_sub(9000), i.wrapping_sub(1), i, i + 1, i + 9000] {
                if j < size {
                    entries.push(j, if i == j { 5.0 } else { -1.0 });
                }
            }
        });
        let (smoother, b) = (Smoother::coloured(&matrix), random_unit_vector(size));
        assert!(smoother.colours.len() > 1 && smoother.colours[0].len() > 1);
        let mut order: Vec<usize> = smoother.colours.concat().into_iter().flatten().collect();
        let (mut tuned, mut plain) = (vec![0.0; size], vec![0.0; size]);
        for sweep in [Sweep::Forward, Sweep::Backward] {
            smoother.relax(&matrix, &vec![0.2; size], &b, &mut tuned, sweep, 1);
            for &i in &order {
                let product: f64 = row(&matrix, i).map(|(j, entry)| entry * plain[j]).sum();
                plain[i] += 0.2 * (b[i] - product);
            }
            assert!(tuned == plain);
            order.reverse();
        }
    }
}
