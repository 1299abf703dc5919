//! A sparse matrix that is summed from entries in any order.

use super::Csr;

/// Each row is kept sorted and merged, which is faster and smaller than a list of triplets. All rows lie in
/// one pool, and take up room only from their first entry on.
pub(crate) struct RowSums {
    rows: Vec<Row>,
    column_count: usize,
    usual: usize,
    columns: Vec<u32>,
    values: Vec<f64>,
}

/// Where a row lies in the pool.
#[derive(Clone, Copy, Default)]
struct Row {
    start: usize,
    length: u32,
    room: u32,
}

impl RowSums {
    /// The zero matrix. A row first gets room for `usual` entries.
    pub fn new([rows, column_count]: [usize; 2], usual: usize) -> Self {
        assert!(u32::try_from(column_count).is_ok(), "no mesh has that many functions");
        let (columns, values) =
            (Vec::with_capacity(rows * usual), Vec::with_capacity(rows * usual));
        Self { rows: vec![Row::default(); rows], column_count, usual, columns, values }
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.add_row(row, &[(column, value)]);
    }

    /// Adds `entries`, whose columns strictly ascend, to one row.
    pub fn add_row(&mut self, index: usize, entries: &[(usize, f64)]) {
        let Row { start, length, .. } = self.rows[index];
        let old = &self.columns[start..][..length as usize];
        let (mut place, mut new) = (0, 0);
        for &(column, _) in entries {
            while old.get(place).is_some_and(|&own| (own as usize) < column) {
                place += 1;
            }
            new += usize::from(old.get(place) != Some(&(column as u32)));
        }
        let (mut unmoved, mut end) = (old.len(), old.len() + new);
        let start = self.lengthen(index, end);
        let (columns, values) =
            (&mut self.columns[start..][..end], &mut self.values[start..][..end]);
        // From the back, each entry moves straight to its new place.
        for &(column, mut value) in entries.iter().rev() {
            while unmoved > 0 && columns[unmoved - 1] as usize > column {
                (unmoved, end) = (unmoved - 1, end - 1);
                (columns[end], values[end]) = (columns[unmoved], values[unmoved]);
            }
            if unmoved > 0 && columns[unmoved - 1] as usize == column {
                unmoved -= 1;
                value += values[unmoved];
            }
            end -= 1;
            (columns[end], values[end]) = (column as u32, value);
        }
    }

    /// Gives a row this `length`, and returns its start. If it has no room, it moves to the end of the pool.
    #[inline]
    fn lengthen(&mut self, index: usize, length: usize) -> usize {
        let row = &mut self.rows[index];
        if length > row.room as usize {
            let (old, start) = (row.start..row.start + row.length as usize, self.columns.len());
            let room = length.max(self.usual).max(2 * row.room as usize);
            self.columns.resize(start + room, 0);
            self.values.resize(start + room, 0.0);
            if !old.is_empty() {
                self.columns.copy_within(old.clone(), start);
                self.values.copy_within(old, start);
            }
            (row.start, row.room) = (start, room as u32);
        }
        row.length = length as u32;
        row.start
    }

    /// The entries of a row, with their columns ascending.
    #[inline]
    pub fn row(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        let Row { start, length, .. } = self.rows[index];
        let own = self.columns[start..][..length as usize].iter().zip(&self.values[start..]);
        own.map(|(&column, &value)| (column as usize, value))
    }

    pub fn into_matrix(self) -> Csr {
        let count = self.rows.iter().map(|row| row.length as usize).sum();
        let mut matrix = CsrRows::with_capacity(self.rows.len(), count);
        (0..self.rows.len()).for_each(|index| matrix.push(self.row(index)));
        matrix.finish(self.column_count)
    }

    /// The sum with another matrix, which has at most `count` entries. `other` sets its argument to one of
    /// its rows, with the columns ascending.
    pub fn into_sum(
        self,
        count: usize,
        mut other: impl FnMut(usize, &mut Vec<(usize, f64)>),
    ) -> Csr {
        let own_count: usize = self.rows.iter().map(|row| row.length as usize).sum();
        let mut matrix = CsrRows::with_capacity(self.rows.len(), own_count + count);
        let mut entries = Vec::new();
        for index in 0..self.rows.len() {
            other(index, &mut entries);
            for (column, value) in self.row(index) {
                match entries.binary_search_by_key(&column, |entry| entry.0) {
                    Ok(place) => entries[place].1 += value,
                    Err(place) => entries.insert(place, (column, value)),
                }
            }
            matrix.push(entries.iter().copied());
        }
        matrix.finish(self.column_count)
    }
}

/// A matrix that is made a whole row at a time, in room that is asked for once.
struct CsrRows {
    offsets: Vec<usize>,
    entries: (Vec<usize>, Vec<f64>),
}

impl CsrRows {
    fn with_capacity(rows: usize, entries: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { offsets, entries: (Vec::with_capacity(entries), Vec::with_capacity(entries)) }
    }

    #[inline]
    fn push(&mut self, row: impl Iterator<Item = (usize, f64)>) {
        self.entries.extend(row);
        self.offsets.push(self.entries.0.len());
    }

    fn finish(self, column_count: usize) -> Csr {
        let (rows, (columns, values)) = (self.offsets.len() - 1, self.entries);
        Csr::try_from_csr_data(rows, column_count, self.offsets, columns, values)
            .expect("the columns of a row ascend")
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    #[test]
    fn rows_that_outgrow_their_room_add_up_as_in_a_dense_matrix() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut sums, mut dense) = (RowSums::new([9, 40], 2), DMatrix::zeros(9, 40));
        for _ in 0..100 {
            let row = random.usize(1..9);
            let entry = |column| (random.f64() < 0.1).then(|| (column, random.f64()));
            let entries: Vec<(usize, f64)> = (0..40).filter_map(entry).collect();
            sums.add_row(row, &entries);
            entries.iter().for_each(|&(column, value)| dense[(row, column)] += value);
        }
        assert_eq!(DMatrix::from(&sums.into_matrix()), dense);
    }
}
