//! A small sparse matrix laid out for many products.
//!
//! A short row is one chain of additions, and a loop whose length the processor cannot guess. Here
//! rows of about equal length go through one loop, four at a time.

use super::{Csr, row};

pub(crate) struct Packed {
    /// The rows of each group, and where its entries end. The last group may repeat a row.
    groups: Vec<([u32; 4], usize)>,
    /// One column and one value for each row of a group; the value 0 pads the shorter rows.
    entries: Vec<([u16; 4], [f64; 4])>,
}

impl Packed {
    /// None if the matrix is large enough to share its products among threads.
    pub fn new(matrix: &Csr) -> Option<Self> {
        if matrix.nnz() > 60_000 || matrix.ncols() > usize::from(u16::MAX) {
            return None;
        }
        let length = |index: usize| matrix.row_offsets()[index + 1] - matrix.row_offsets()[index];
        let mut order: Vec<usize> = (0..matrix.nrows()).collect();
        order.sort_by_key(|&index| length(index));
        let (mut groups, mut entries) = (Vec::new(), Vec::with_capacity(matrix.nnz() / 3));
        for group in order.chunks(4) {
            let (rows, start) =
                ([0, 1, 2, 3].map(|k| group[k.min(group.len() - 1)]), entries.len());
            entries.resize(start + length(rows[3]), ([0; 4], [0.0; 4]));
            for (lane, &index) in rows.iter().enumerate() {
                for ((columns, values), (column, value)) in
                    entries[start..].iter_mut().zip(row(matrix, index))
                {
                    (columns[lane], values[lane]) = (column as u16, value);
                }
            }
            groups.push((rows.map(|index| index as u32), entries.len()));
        }
        Some(Self { groups, entries })
    }

    /// y = matrix·x.
    pub fn multiply(&self, x: &[f64], y: &mut [f64]) {
        let mut start = 0;
        for &(rows, end) in &self.groups {
            let mut sums = [0.0; 4];
            for (columns, values) in &self.entries[start..end] {
                for lane in 0..4 {
                    sums[lane] += values[lane] * x[usize::from(columns[lane])];
                }
            }
            for lane in 0..4 {
                y[rows[lane] as usize] = sums[lane];
            }
            start = end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::{from_rows, multiply, random_unit_vector};

    #[test]
    fn its_products_are_those_of_the_plain_matrix() {
        for size in [1, 4, 7, 62] {
            let matrix = from_rows([size; 2], |i, entries| {
                (i % 5..size).step_by(1 + i % 7).for_each(|j| entries.push(j, (i + 2 * j) as f64));
            });
            let (x, mut tuned, mut plain) =
                (random_unit_vector(size), vec![1.0; size], vec![2.0; size]);
            Packed::new(&matrix).unwrap().multiply(&x, &mut tuned);
            multiply(&matrix, &x, &mut plain);
            assert_eq!(tuned, plain);
        }
    }
}
