//! Kernels on sparse matrices.

use std::ops::Range;

use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

use crate::parallel::{for_each, map, portion, ranges};

pub(crate) type Csr = nalgebra_sparse::CsrMatrix<f64>;

/// The columns and values of one row.
#[inline]
pub(crate) fn row(matrix: &Csr, index: usize) -> impl Iterator<Item = (usize, f64)> {
    let (offsets, columns, values) = matrix.csr_data();
    let range = offsets[index]..offsets[index + 1];
    columns[range.clone()].iter().copied().zip(values[range].iter().copied())
}

/// The transpose as faer takes it: by columns, which are our rows.
pub(crate) fn transposed_view(matrix: &Csr) -> SparseColMatRef<'_, usize, f64> {
    let (offsets, indices, values) = matrix.csr_data();
    let (rows, columns) = (matrix.ncols(), matrix.nrows());
    let pattern = SymbolicSparseColMatRef::new_checked(rows, columns, offsets, None, indices);
    SparseColMatRef::new(pattern, values)
}

/// y = matrix·x.
pub(crate) fn multiply(matrix: &Csr, x: &[f64], y: &mut [f64]) {
    combine_rows(matrix, x, y, |_, _, product| product);
}

/// y_i = combine(i, y_i, (matrix·x)_i).
pub(crate) fn combine_rows(
    matrix: &Csr,
    x: &[f64],
    y: &mut [f64],
    combine: impl Fn(usize, f64, f64) -> f64 + Sync,
) {
    let (offsets, columns, values) = matrix.csr_data();
    let rows = portion(y.len(), matrix.nnz());
    for_each(y.chunks_mut(rows).enumerate(), |(index, y)| {
        let ends = offsets[index * rows..].windows(2);
        for (i, (y, ends)) in y.iter_mut().zip(ends).enumerate() {
            let entries = columns[ends[0]..ends[1]].iter().zip(&values[ends[0]..ends[1]]);
            let product = entries.fold(0.0, |sum, (&column, value)| sum + value * x[column]);
            *y = combine(index * rows + i, *y, product);
        }
    });
}

/// left·right, without the entries that come out as 0.
pub(crate) fn product(left: &Csr, right: &Csr) -> Csr {
    let length = portion(left.nrows(), left.nnz());
    from_rows_in_parts([left.nrows(), right.ncols()], length, &|rows, entries| {
        let mut sum = SparseSum::new(right.ncols());
        for index in rows {
            for (middle, factor) in row(left, index).filter(|entry| entry.1 != 0.0) {
                row(right, middle).for_each(|(column, value)| sum.add(column, factor * value));
            }
            sum.move_into_row(entries);
        }
    })
}

/// A sparse row that is summed in any order.
pub(super) struct SparseSum {
    sums: Vec<f64>,
    is_met: Vec<bool>,
    met: Vec<usize>,
}

impl SparseSum {
    pub fn new(columns: usize) -> Self {
        Self { sums: vec![0.0; columns], is_met: vec![false; columns], met: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, column: usize, value: f64) {
        if !std::mem::replace(&mut self.is_met[column], true) {
            self.met.push(column);
        }
        self.sums[column] += value;
    }

    /// Visits the entries that are not 0, in the order in which they were met, and forgets them.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        for column in self.met.drain(..) {
            self.is_met[column] = false;
            if self.sums[column] != 0.0 {
                visit(column, std::mem::take(&mut self.sums[column]));
            }
        }
    }

    /// Makes those entries the next row of a matrix.
    pub fn move_into_row(&mut self, entries: &mut RowEntries) {
        self.met.sort_unstable();
        self.drain(|column, value| entries.push(column, value));
        entries.end_row();
    }
}

/// Builds a matrix row by row. `fill` pushes a row's entries with their columns ascending.
pub(crate) fn from_rows(
    [rows, columns]: [usize; 2],
    mut fill: impl FnMut(usize, &mut RowEntries),
) -> Csr {
    let mut entries = RowEntries::with_room(rows, 8 * rows);
    for index in 0..rows {
        fill(index, &mut entries);
        entries.end_row();
    }
    entries.into_matrix(columns)
}

/// The same on all threads. `fill` is given `length` rows at a time, and ends each.
pub(super) fn from_rows_in_parts(
    [rows, columns]: [usize; 2],
    length: usize,
    fill: &(dyn Fn(Range<usize>, &mut RowEntries) + Sync),
) -> Csr {
    let mut parts = map(ranges(rows, length), |rows| {
        let mut entries = RowEntries::with_room(rows.len(), 8 * rows.len());
        fill(rows, &mut entries);
        entries
    });
    if parts.len() == 1 {
        return parts.remove(0).into_matrix(columns);
    }
    let mut all = RowEntries::with_room(rows, parts.iter().map(|part| part.columns.len()).sum());
    for part in parts {
        all.offsets.extend(part.offsets[1..].iter().map(|end| all.columns.len() + end));
        all.columns.extend(part.columns);
        all.values.extend(part.values);
    }
    all.into_matrix(columns)
}

/// The rows of a matrix so far.
pub(crate) struct RowEntries {
    offsets: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl RowEntries {
    fn with_room(rows: usize, entries: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { offsets, columns: Vec::with_capacity(entries), values: Vec::with_capacity(entries) }
    }

    #[inline]
    pub fn push(&mut self, column: usize, value: f64) {
        self.columns.push(column);
        self.values.push(value);
    }

    #[inline]
    fn end_row(&mut self) {
        self.offsets.push(self.columns.len());
    }

    /// Adds a copy of the row that lies `distance` before, moved as far along the diagonal.
    #[inline]
    pub(super) fn repeat_row(&mut self, distance: usize) {
        let earlier = self.offsets.len() - 1 - distance;
        for k in self.offsets[earlier]..self.offsets[earlier + 1] {
            self.push(self.columns[k] + distance, self.values[k]);
        }
        self.end_row();
    }

    fn into_matrix(self, columns: usize) -> Csr {
        let rows = self.offsets.len() - 1;
        Csr::try_from_csr_data(rows, columns, self.offsets, self.columns, self.values)
            .expect("rows are filled with ascending columns")
    }
}

/// The diagonal block of `matrix` on the rows and columns in `range`.
pub(crate) fn block(matrix: &Csr, range: Range<usize>) -> Csr {
    from_rows([range.len(); 2], |index, entries| {
        let inside = row(matrix, range.start + index).filter(|(column, _)| range.contains(column));
        inside.for_each(|(column, value)| entries.push(column - range.start, value));
    })
}

/// The rows and columns of `matrix` that are `kept`, which must be ascending.
pub(crate) fn submatrix(matrix: &Csr, kept: &[usize]) -> Csr {
    let places = places(matrix.nrows(), kept);
    from_rows([kept.len(); 2], |index, entries| {
        let inside = row(matrix, kept[index]).filter(|entry| places[entry.0] > 0);
        inside.for_each(|(column, value)| entries.push(places[column] as usize - 1, value));
    })
}

/// For each index below `size`, its place in `listed`, counted from 1; 0 if it is not there.
pub(crate) fn places(size: usize, listed: &[usize]) -> Vec<u32> {
    let mut places = vec![0; size];
    listed.iter().zip(1..).for_each(|(&index, place)| places[index] = place);
    places
}

/// Multiplies each entry (i, j) by `factor(i, j)`.
pub(crate) fn scale_entries(matrix: &mut Csr, factor: impl Fn(usize, usize) -> f64) {
    let (offsets, columns, values) = matrix.csr_data_mut();
    for (i, ends) in offsets.windows(2).enumerate() {
        (ends[0]..ends[1]).for_each(|k| values[k] *= factor(i, columns[k]));
    }
}

/// `matrix` with its diagonal raised by this share of itself, from row `first` on.
pub(crate) fn raised(matrix: &Csr, first: usize, share: f64) -> Csr {
    let mut raised = matrix.clone();
    scale_entries(&mut raised, |i, j| if i == j && i >= first { 1.0 + share } else { 1.0 });
    raised
}

/// `matrix` + `shift`·I.
pub(crate) fn shifted(matrix: &Csr, shift: f64) -> Csr {
    matrix + Csr::identity(matrix.nrows()) * shift
}

/// The entry in a row and a column.
pub(crate) fn entry(matrix: &Csr, index: usize, column: usize) -> f64 {
    row(matrix, index).find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
}

/// The columns below `end` that hold entries, and those columns as the rows of a matrix.
pub(crate) fn used_columns(matrix: &Csr, end: usize) -> (Vec<usize>, Csr) {
    let mut is_used = vec![false; matrix.ncols()];
    matrix.col_indices().iter().for_each(|&column| is_used[column] = true);
    let used: Vec<usize> = (0..end).filter(|&column| is_used[column]).collect();
    let places = places(end, &used);
    let packed = from_rows([matrix.nrows(), used.len()], |index, entries| {
        for (column, value) in row(matrix, index).take_while(|entry| entry.0 < end) {
            entries.push(places[column] as usize - 1, value);
        }
    });
    (used, packed.transpose())
}
